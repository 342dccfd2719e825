//! Candidates for a multiplexed panel's row lines.

use std::cmp::Reverse;

use super::choice::Choice;
use super::pair::Pair;
use super::preferences::{self as prefer, Preference, narrow};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::vocabulary::{self, Strength};
use crate::setup::wiring::MAX_ROW_LINES;

const PREFERENCES: &[Preference] = &[
    prefer::is_port,
    prefer::has_prefix,
    is_slow,
    prefer::is_not_inner,
    prefer::is_output,
    prefer::is_not_input,
    prefer::has_strong_name,
    prefer::is_not_foreign,
    prefer::is_about_leds,
    prefer::has_plain_name,
    prefer::has_same_family,
    moves,
];

/// Several are a tie.
pub fn best<'a>(choice: &Choice<'a>) -> Vec<Candidate<'a>> {
    let pair = &choice.pair;
    let is_own = if is_panel(choice) {
        selects_a_panels_row
    } else {
        selects_a_chains_row
    };
    let by_name = |scope| {
        let mut named = choice.named(scope, Role::Row);
        named.retain(|rows| rows.lines.len() <= MAX_ROW_LINES && is_own(pair, rows));
        narrow(pair, &mut named, PREFERENCES);
        (!named.is_empty()).then_some(named)
    };
    let counting = || {
        let rows = by_movement(choice)?;
        let is_on_board = rows.lines.iter().all(|&line| pair.is_on_board(line));
        (is_on_board || is_panel(choice)).then(|| vec![rows])
    };

    let own = by_name(pair.scope());
    if own
        .as_ref()
        .is_some_and(|own| prefer::is_port(pair, &own[0]))
    {
        return own.unwrap_or_default();
    }
    // The named lines may be a counter inside the design, and the pins a row behind it.
    let on_ports = counting().filter(|rows| prefer::is_port(pair, &rows[0]));
    let elsewhere = || choice.views[1..].iter().find_map(|&scope| by_name(scope));
    on_ports.or(own).or_else(elsewhere).unwrap_or_default()
}

/// Lines that may select rows although they were not taken: they count, are named so, or are slow pins of the board.
pub fn plausible<'a>(choice: &Choice<'a>) -> Option<Candidate<'a>> {
    let pair = &choice.pair;
    let is_telling = |rows: &Candidate<'_>| is_panel(choice) || prefer::has_plain_name(pair, rows);
    let mut named = choice.named(pair.scope(), Role::Row);
    named.retain(|rows| is_telling(rows) && moves(pair, rows) && is_slow(pair, rows));
    if let Some(rows) = named.into_iter().next().or_else(|| by_movement(choice)) {
        return Some(rows);
    }

    let mut lines = slow_spares(choice);
    lines.retain(|&line| {
        let wave = pair.wave(line);
        pair.is_on_board(line) && wave.edges.len() >= 2 && !pair.rhythm().is_enable(&wave)
    });
    lines.truncate(MAX_ROW_LINES);
    (!lines.is_empty()).then(|| Candidate::unnamed(lines, Role::Row, ""))
}

fn is_panel(choice: &Choice<'_>) -> bool {
    let is_named_so = choice.pair.family().has(vocabulary::is_about_panels);
    choice.lanes.is_colour || choice.lanes.lines.len().is_multiple_of(3) || is_named_so
}

fn selects_a_panels_row(pair: &Pair<'_>, rows: &Candidate<'_>) -> bool {
    let has_prefix = prefer::has_prefix(pair, rows);
    let is_vague = !prefer::is_not_foreign(pair, rows) || rows.name.strength == Strength::Weak;
    if is_vague && !has_prefix {
        return !rows.name.is_inner
            && is_slow(pair, rows)
            && pair.rhythm().counts(&pair.waves(rows));
    }
    let is_named_as_pin =
        has_prefix && prefer::has_plain_name(pair, rows) && prefer::is_not_input(pair, rows);
    prefer::has_strong_name(pair, rows) || is_named_as_pin || is_slow(pair, rows)
}

/// A plain chain's driver may count rows too, and shift them out with the columns. So the name must be a pin's.
fn selects_a_chains_row(pair: &Pair<'_>, rows: &Candidate<'_>) -> bool {
    let needs: [Preference; 3] = [
        prefer::has_plain_name,
        prefer::is_not_foreign,
        prefer::is_not_inner,
    ];
    let marks: [Preference; 3] = [
        prefer::has_strong_name,
        prefer::has_prefix,
        prefer::is_output,
    ];
    needs.iter().all(|need| need(pair, rows))
        && marks.iter().any(|mark| mark(pair, rows))
        && moves(pair, rows)
        && is_slow(pair, rows)
}

fn moves(pair: &Pair<'_>, rows: &Candidate<'_>) -> bool {
    pair.moves(rows)
}

/// A memory's address changes with every pixel.
fn is_slow(pair: &Pair<'_>, rows: &Candidate<'_>) -> bool {
    let waves = pair.waves(rows);
    waves.iter().all(|wave| pair.rhythm().is_slow(wave))
}

/// The spare lines that change once a frame at most, the busiest first.
fn slow_spares<'a>(choice: &Choice<'a>) -> Vec<Line<'a>> {
    let pair = &choice.pair;
    let mut lines = choice.spares();
    lines.retain(|&line| pair.rhythm().is_slow(&pair.wave(line)));
    lines.sort_by_key(|&line| Reverse(pair.wave(line).edges.len()));
    lines
}

/// The most lines that together count the frames.
fn by_movement<'a>(choice: &Choice<'a>) -> Option<Candidate<'a>> {
    let pair = &choice.pair;
    let slow = slow_spares(choice);
    for &lowest in slow.iter().take(MAX_ROW_LINES) {
        let mut lines = vec![lowest];
        for &line in &slow {
            let longer = lines.iter().chain([&line]);
            let waves: Vec<_> = longer.map(|&line| pair.wave(line)).collect();
            if lines.len() < MAX_ROW_LINES && pair.rhythm().counts(&waves) {
                lines.push(line);
            }
        }
        if lines.len() >= 2 {
            let reason = "they count up or down from frame to frame";
            return Some(Candidate::unnamed(lines, Role::Row, reason));
        }
    }
    None
}
