//! Gives a multiplexed panel its row lines.

use std::cmp::Reverse;

use super::choice::Choice;
use super::evidence::{Evidence, keep_best};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::name::Kinship;
use crate::discover::names::vocabulary::{self, Direction, Strength};
use crate::setup::wiring::MAX_ROW_LINES;

/// The named candidates that get a look.
const SHORTLIST: usize = 6;

/// Returns a choice for each candidate that ties.
pub fn add<'a>(evidence: &Evidence<'a>, mut choice: Choice<'a>) -> Vec<Choice<'a>> {
    let pair = choice.pair.clone();
    let mut named: Vec<_> = evidence.named(pair.scope, Role::Row).collect();
    named.retain(|rows| !choice.uses(rows) && rows.lines.len() <= MAX_ROW_LINES);
    named.sort_by_cached_key(|rows| Reverse((pair.kinship(rows), rows.name.strength)));
    named.truncate(SHORTLIST);
    evidence
        .waves
        .expect(named.iter().flat_map(|rows| rows.lines.clone()));

    let is_own = |rows: &&Candidate<'_>| is_own(evidence, &choice, rows);
    let mut taken: Vec<_> = named.iter().copied().filter(is_own).cloned().collect();
    keep_best(&mut taken, |rows| pair.kinship(rows).is_close());
    keep_best(&mut taken, |rows| is_slow(evidence, &choice, rows));
    keep_best(&mut taken, |rows| !rows.name.is_inner);
    keep_best(&mut taken, |rows| rows.name.direction);
    keep_best(&mut taken, |rows| rows.name.strength);
    keep_best(&mut taken, |rows| pair.kinship(rows));
    keep_best(&mut taken, |rows| moves(evidence, rows));
    if !taken.is_empty() {
        return choice.with_each(Role::Row, taken);
    }

    if let Some(rows) = by_movement(evidence, &choice) {
        let is_on_board = |&line: &Line<'_>| evidence.is_sampled() || evidence.is_channel(line);
        if rows.lines.iter().all(is_on_board) || is_panel(&choice) {
            choice.set(Role::Row, rows);
        } else {
            choice.point_out(Role::Row, &rows, "counts like a panel's row");
        }
        return vec![choice];
    }
    let is_plausible = |rows: &&Candidate<'_>| {
        let is_telling = is_panel(&choice) || rows.name.strength >= Strength::Plain;
        is_telling && moves(evidence, rows) && is_slow(evidence, &choice, rows)
    };
    let plausible = named.into_iter().find(is_plausible).cloned();
    if let Some(rows) = plausible.or_else(|| slow_channels(evidence, &choice)) {
        choice.point_out(Role::Row, &rows, "may select a panel's row");
    }
    vec![choice]
}

fn is_panel(choice: &Choice<'_>) -> bool {
    let lanes = &choice.lanes;
    let is_named_so = choice.pair.family().has(vocabulary::is_about_panels);
    lanes.is_colour || lanes.lines.len().is_multiple_of(3) || is_named_so
}

fn moves(evidence: &Evidence<'_>, rows: &Candidate<'_>) -> bool {
    evidence.waves.all(rows).iter().any(|wave| wave.moves())
}

/// A memory's address changes with every pixel.
fn is_slow(evidence: &Evidence<'_>, choice: &Choice<'_>, rows: &Candidate<'_>) -> bool {
    let rhythm = choice.pair.rhythm(evidence);
    let waves = evidence.waves.all(rows);
    waves.iter().all(|wave| rhythm.is_slow(wave))
}

fn is_own(evidence: &Evidence<'_>, choice: &Choice<'_>, rows: &Candidate<'_>) -> bool {
    let kinship = choice.pair.kinship(rows);
    let name = &rows.name;
    let is_slow = || is_slow(evidence, choice, rows);
    let counts = || {
        choice
            .pair
            .rhythm(evidence)
            .counts(&evidence.waves.all(rows))
    };
    if !is_panel(choice) {
        // A plain chain's driver may count rows too, and shift them out with the columns.
        let is_pin = name.strength == Strength::Strong
            || kinship.is_close()
            || name.direction == Direction::Out;
        let is_named =
            name.strength >= Strength::Plain && kinship != Kinship::Foreign && !name.is_inner;
        return is_pin && is_named && moves(evidence, rows) && is_slow();
    }
    match (kinship, name.strength) {
        (Kinship::Foreign, _) | (_, Strength::Weak) if !kinship.is_close() => {
            !name.is_inner && is_slow() && counts()
        }
        (_, Strength::Strong) => true,
        (_, Strength::Plain) if kinship.is_close() && name.direction != Direction::In => true,
        _ => is_slow(),
    }
}

/// The spare lines that change between frames only, the busiest first.
fn slow_spares<'a>(evidence: &Evidence<'a>, choice: &Choice<'a>) -> Vec<Line<'a>> {
    let mut lines = choice.spares(evidence);
    lines.retain(|&line| {
        choice
            .pair
            .rhythm(evidence)
            .is_slow(&evidence.waves.of(line))
    });
    lines.sort_by_key(|&line| Reverse(evidence.waves.of(line).edges.len()));
    lines
}

/// The most lines that together count the frames.
fn by_movement<'a>(evidence: &Evidence<'a>, choice: &Choice<'a>) -> Option<Candidate<'a>> {
    let slow = slow_spares(evidence, choice);
    for &lowest in slow.iter().take(MAX_ROW_LINES) {
        let rhythm = choice.pair.rhythm(evidence);
        let mut lines = vec![lowest];
        for &line in &slow {
            let longer = lines.iter().chain([&line]);
            let waves: Vec<_> = longer.map(|&line| evidence.waves.of(line)).collect();
            if lines.len() < MAX_ROW_LINES && rhythm.counts(&waves) {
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

/// On a board, lines that do not count may still select rows: one of them, or one for each row.
fn slow_channels<'a>(evidence: &Evidence<'a>, choice: &Choice<'a>) -> Option<Candidate<'a>> {
    let mut lines = slow_spares(evidence, choice);
    lines.retain(|&line| {
        let is_on_board = evidence.is_sampled() || evidence.is_channel(line);
        let wave = evidence.waves.of(line);
        is_on_board && wave.edges.len() >= 2 && !choice.pair.rhythm(evidence).is_enable(&wave)
    });
    lines.truncate(MAX_ROW_LINES);
    (!lines.is_empty()).then(|| Candidate::unnamed(lines, Role::Row, ""))
}
