//! Candidates for CLK. The usual rival is the system clock, which never stops.

use std::cmp::Reverse;

use super::choice::Pair;
use super::evidence::{Evidence, Trust, keep_best};
use crate::base::layout::Role;
use crate::base::words::counted;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::Kinship;
use crate::discover::names::vocabulary::{Direction, Strength};
use crate::discover::waves::rhythm::{LEAST_FRAME_CLOCKS, Motion};

/// The named clocks that are tried with one latch.
const SHORTLIST: usize = 8;

/// The likeliest clocks for a latch by name, without those that have a latch of their own.
pub fn shortlist<'a>(
    evidence: &Evidence<'a>,
    scope: &'a Scope<'a>,
    latch: &Candidate<'_>,
    is_of_another_bus: impl Fn(&Candidate<'_>) -> bool,
) -> Vec<Candidate<'a>> {
    if let Some(given) = evidence.given.candidate(Role::Clk) {
        return vec![given.clone()];
    }
    let mut clocks: Vec<_> = evidence.named(scope, Role::Clk).collect();
    clocks.retain(|clock| !is_of_another_bus(clock) && !clock.overlaps(latch.first()));
    clocks.sort_by_cached_key(|clock| {
        let name = &clock.name;
        Reverse((name.family.kinship(&latch.name.family), name.strength))
    });
    clocks.into_iter().take(SHORTLIST).cloned().collect()
}

fn kinship(pair: &Pair<'_>) -> Kinship {
    pair.clock.name.family.kinship(&pair.latch.name.family)
}

/// Whether the name says that it is this bus's pin, as `led_clk` beside `led_le` and `clk_o` beside `le_o` do.
pub fn is_named_as_pin(pair: &Pair<'_>) -> bool {
    let name = &pair.clock.name;
    let is_output = name.direction == Direction::Out && kinship(pair) != Kinship::Foreign;
    let is_named = name.strength >= Strength::Plain && !name.is_inner;
    pair.clock.is_given() || (is_named && (kinship(pair).is_close() || is_output))
}

/// Whether the name says more than "a clock", as `sclk` and `shift_clk` do.
fn is_named_for_shifting(pair: &Pair<'_>) -> bool {
    match kinship(pair) {
        Kinship::Foreign => false,
        Kinship::Bare => pair.clock.name.strength == Strength::Strong,
        _ => pair.clock.name.strength >= Strength::Plain,
    }
}

pub fn trust(evidence: &Evidence<'_>, pair: &Pair<'_>) -> Trust {
    let rhythm = pair.rhythm(evidence);
    let is_named = pair.clock.name.strength >= Strength::Weak;
    if rhythm.never_stops {
        let is_meant = is_named_as_pin(pair) || is_named_for_shifting(pair) || !is_named;
        return if is_meant { Trust::Fair } else { Trust::Low };
    }
    // A pin that is faulty or dead is still the pin.
    if is_named_as_pin(pair) {
        return Trust::High;
    }
    match rhythm.motion() {
        Motion::Frames if is_named => Trust::High,
        Motion::Possible if is_named_for_shifting(pair) => Trust::High,
        Motion::Frames | Motion::Possible => Trust::Fair,
        Motion::None if is_named_for_shifting(pair) => Trust::Fair,
        Motion::None => Trust::Low,
    }
}

/// Keeps the best of several clocks for one latch.
pub fn keep_likeliest(evidence: &Evidence<'_>, pairs: &mut Vec<Pair<'_>>) {
    keep_best(pairs, |pair| trust(evidence, pair));
    keep_best(pairs, |pair| kinship(pair).is_close());
    keep_best(pairs, is_named_as_pin);
    keep_best(pairs, |pair| pair.rhythm(evidence).motion());
    // Beside `led_le`, a bare `clk` is no nearer than `spi_sck`.
    keep_best(pairs, |pair| {
        pair.latch.name.family.is_empty() && kinship(pair) != Kinship::Foreign
    });
    keep_best(pairs, |pair| !pair.clock.name.is_inner);
    keep_best(pairs, |pair| {
        pair.clock.name.direction == pair.latch.name.direction
    });
    keep_best(pairs, is_named_for_shifting);
    keep_best(pairs, |pair| pair.clock.name.strength);
    keep_best(pairs, kinship);
    keep_best(pairs, |pair| {
        pair.rhythm(evidence).frame_clocks().is_multiple_of(8)
    });
}

/// The spare lines that move like a clock: the busiest, since data can rise at most every second clock. If that never
/// stops, the busiest one with even bursts comes before it. Lines that are about equally busy are a tie.
pub fn by_movement<'a>(evidence: &Evidence<'a>, spares: &[Line<'a>]) -> Vec<Vec<Candidate<'a>>> {
    let wave = |line: &Line<'_>| evidence.waves.of(*line);
    let is_endless = |line: &Line<'_>| wave(line).is_endless();
    let busiest = |mut lines: Vec<Line<'a>>| {
        let rises = |line: &Line<'_>| wave(line).rises.len();
        let most = lines.iter().map(rises).max().unwrap_or(0);
        lines.retain(|line| rises(line) >= LEAST_FRAME_CLOCKS && 3 * rises(line) > 2 * most);
        lines
    };

    let (endless, others): (Vec<_>, Vec<_>) = spares.iter().partition(|line| is_endless(line));
    let mut rounds = vec![busiest(others)];
    let overall = busiest(spares.to_vec());
    if overall.iter().any(is_endless) {
        rounds[0].retain(|line| wave(line).is_even());
        rounds.push(busiest(endless));
    }
    let candidate = |line: Line<'a>| {
        let rises = counted(wave(&line).rises.len() as u64, "rising edge");
        let reason = if overall.iter().any(|own| own.overlaps(line)) {
            format!("the busiest channel, with {rises}")
        } else {
            format!("the busiest channel that ever stops, with {rises}")
        };
        Candidate::unnamed(vec![line], Role::Clk, reason)
    };
    let candidates = |lines: Vec<Line<'a>>| lines.into_iter().map(candidate).collect();
    rounds.into_iter().map(candidates).collect()
}
