//! Candidates for OE.

use super::choice::Choice;
use super::latch;
use super::pair::Pair;
use super::preferences::{self as prefer, Preference, keep_best, narrow};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::vocabulary::{self, Strength};
use crate::discover::names::words;

const PREFERENCES: &[Preference] = &[
    prefer::is_port,
    prefer::has_prefix,
    prefer::is_not_inner,
    prefer::points_like_latch,
    prefer::is_output,
    prefer::is_not_input,
    prefer::is_about_leds,
    prefer::has_same_family,
    is_marked_active_low,
    prefer::has_strong_name,
];

/// Several are a tie.
pub fn best<'a>(choice: &Choice<'a>) -> Vec<Candidate<'a>> {
    let pair = &choice.pair;
    for &scope in &choice.views {
        let mut named = choice.named(scope, Role::Oe);
        named.retain(|enable| is_named_as_own(pair, enable));
        narrow(pair, &mut named, PREFERENCES);
        if !named.is_empty() {
            return named;
        }
    }

    let mut moving = unproven(choice);
    moving.retain(|enable| moves_like_enable(pair, enable) && is_surely_a_pin(pair, enable));
    keep_best(&mut moving, |enable| enable.name.strength);
    moving
}

/// A signal that may be OE although it was not taken: it moves like one, or could be a dimmer.
pub fn plausible<'a>(choice: &Choice<'a>) -> Option<Candidate<'a>> {
    let pair = &choice.pair;
    let all = unproven(choice);
    let moving = all.iter().find(|enable| moves_like_enable(pair, enable));
    moving
        .or_else(|| all.iter().find(|enable| could_dim(pair, enable)))
        .cloned()
}

/// An OE that dims at a rate of its own shows nothing but that it moves.
fn could_dim(pair: &Pair<'_>, enable: &Candidate<'_>) -> bool {
    let wave = pair.wave(enable.first());
    let pulses = wave.edges.len() > 2;
    if enable.name.strength >= Strength::Weak {
        return !enable.name.is_inner && (pulses || prefer::has_prefix(pair, enable));
    }
    let rhythm = pair.rhythm();
    let is_another_kind =
        rhythm.is_slow(&wave) || rhythm.is_data(&wave) || wave.period <= rhythm.clock.period;
    pulses && !is_another_kind && pair.is_on_board(enable.first())
}

fn is_named_as_own(pair: &Pair<'_>, enable: &Candidate<'_>) -> bool {
    // `blank_r` beside `le_o` is only the design's wish to blank.
    let could_be_pin = !enable.name.is_inner
        || pair.latch().name.is_inner
        || prefer::has_strong_name(pair, enable);
    could_be_pin && prefer::has_plain_name(pair, enable) && prefer::is_not_foreign(pair, enable)
}

/// The signals whose names do not settle it: `ram_oe`, `enable`, and those that say nothing.
fn unproven<'a>(choice: &Choice<'a>) -> Vec<Candidate<'a>> {
    let pair = &choice.pair;
    let mut all = choice.named(pair.scope(), Role::Oe);
    all.retain(|enable| {
        prefer::has_plain_name(pair, enable) || prefer::is_not_foreign(pair, enable)
    });
    let is_latch = |line| pair.evidence().waves.are_copies(line, pair.latch().first());
    all.retain(|enable| !is_latch(enable.first()));

    let mut spares = choice.spares();
    spares.retain(|&line| !all.iter().any(|named| named.overlaps(line)));
    let unnamed = |line: Line<'a>| Candidate::unnamed(vec![line], Role::Oe, "");
    all.extend(spares.into_iter().map(unnamed));
    all.retain(|enable| !latch::is_chip_select(enable));
    for enable in &mut all {
        enable.reason = Some("it is high while LE pulses, and low in between".into());
    }
    all
}

fn moves_like_enable(pair: &Pair<'_>, enable: &Candidate<'_>) -> bool {
    pair.rhythm().is_enable(&pair.wave(enable.first()))
}

/// Inside a design, many flags move as OE does.
fn is_surely_a_pin(pair: &Pair<'_>, enable: &Candidate<'_>) -> bool {
    let is_named = prefer::has_plain_name(pair, enable) || prefer::has_prefix(pair, enable);
    (is_named && !enable.name.is_inner) || pair.is_on_board(enable.first())
}

/// The pin is `oe_n`, and `oe` its inverse inside the design.
fn is_marked_active_low(_: &Pair<'_>, enable: &Candidate<'_>) -> bool {
    words::any(enable.first().signal.name(), vocabulary::is_active_low)
}
