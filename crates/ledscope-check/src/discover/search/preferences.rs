//! The preferences that several roles share, and the way to apply a list of them.

use super::pair::Pair;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::name::Kinship;
use crate::discover::names::vocabulary::{Direction, Strength};

/// A candidate that has it beats those that do not.
pub type Preference = fn(&Pair<'_>, &Candidate<'_>) -> bool;

/// Keeps the items with the greatest key. A lone item's key is not asked for, which can save a look at the waveforms.
pub fn keep_best<T, K: Ord>(items: &mut Vec<T>, key: impl Fn(&T) -> K) {
    if items.len() < 2 {
        return;
    }
    let keys: Vec<K> = items.iter().map(key).collect();
    let best = keys.iter().max();
    let mut keys = keys.iter();
    items.retain(|_| keys.next() == best);
}

/// Applies each preference in turn. What is left is a tie.
pub fn narrow(pair: &Pair<'_>, candidates: &mut Vec<Candidate<'_>>, preferences: &[Preference]) {
    for preference in preferences {
        keep_best(candidates, |candidate| preference(pair, candidate));
    }
    let rivals = candidates.clone();
    keep_best(candidates, |candidate| {
        is_last_stage(pair, candidate, &rivals)
    });
}

/// A signal that a rival repeats a little later is the register before the pin.
pub fn is_last_stage(pair: &Pair<'_>, candidate: &Candidate<'_>, rivals: &[Candidate<'_>]) -> bool {
    let waves = pair.waves(candidate);
    let repeats_it = |&line: &Line<'_>| {
        let later = pair.wave(line);
        let mut lags = waves
            .iter()
            .filter_map(|wave| pair.rhythm().stage_lag(wave, &later));
        !candidate.overlaps(line) && lags.any(|lag| lag.ps() > 0)
    };
    !rivals.iter().flat_map(|rival| &rival.lines).any(repeats_it)
}

/// It is seen outside its scope. That counts only if the latch is, and cannot be told of a still line.
pub fn is_port(pair: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    let is_port = |&line: &Line<'_>| pair.evidence().is_port(pair.scope(), line);
    !is_port(&pair.latch().first()) || !pair.moves(candidate) || candidate.lines.iter().any(is_port)
}

/// `led_oe` beside `led_le`.
pub fn has_prefix(pair: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    pair.kinship(candidate) >= Kinship::Overlapping
}

/// `led_a_oe` rather than `led_b_oe`, beside `led_a_le`.
pub fn has_same_family(pair: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    pair.kinship(candidate) == Kinship::Same
}

/// `panel_oe`.
pub fn is_about_leds(pair: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    pair.kinship(candidate) >= Kinship::AboutLeds
}

/// Anything but `ram_oe`.
pub fn is_not_foreign(pair: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    pair.kinship(candidate) != Kinship::Foreign
}

/// Anything but `oe_q`.
pub fn is_not_inner(_: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    !candidate.name.is_inner
}

/// `oe_o` beside `le_o`, and `oe_i` beside `le_i`.
pub fn points_like_latch(pair: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    let direction = pair.latch().name.direction;
    direction != Direction::Unmarked && candidate.name.direction == direction
}

pub fn is_output(_: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    candidate.name.direction == Direction::Out
}

pub fn is_not_input(_: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    candidate.name.direction != Direction::In
}

pub fn has_strong_name(_: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    candidate.name.strength >= Strength::Strong
}

pub fn has_plain_name(_: &Pair<'_>, candidate: &Candidate<'_>) -> bool {
    candidate.name.strength >= Strength::Plain
}
