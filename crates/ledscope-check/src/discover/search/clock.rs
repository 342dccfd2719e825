//! Candidates for CLK. The usual rival is the system clock, which never stops.

use super::evidence::{Evidence, Trust};
use super::latch;
use super::pair::{Lead, Pair};
use super::preferences::{self as prefer, Preference, keep_best};
use crate::base::layout::Role;
use crate::base::words::counted;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::name::Kinship;
use crate::discover::names::vocabulary::Strength;
use crate::discover::waves::rhythm::{LEAST_FRAME_CLOCKS, Motion};

/// Among clocks that are trusted alike.
const PREFERENCES: &[Preference] = &[
    prefer::is_port,
    prefer::has_prefix,
    is_named_as_pin,
    shifts_frames,
    shifts_at_all,
    is_near_a_bare_latch,
    prefer::is_not_inner,
    prefer::points_like_latch,
    prefer::is_about_leds,
    prefer::has_same_family,
    is_named_for_shifting_unseen,
    prefer::is_not_foreign,
    shifts_whole_chips,
];

/// A latch with each of its likeliest clocks by name.
pub fn by_name<'a>(lead: &Lead<'a>) -> Vec<Pair<'a>> {
    if let Some(given) = lead.evidence.given.candidate(Role::Clk) {
        return vec![lead.with(given.clone())];
    }
    let rank = |clock: &Candidate<'_>| {
        (
            clock.name.family.kinship(&lead.latch.name.family),
            clock.name.strength,
        )
    };
    let clocks = lead
        .evidence
        .waves
        .shortlist(lead.named(lead.scope, Role::Clk), rank);
    clocks.into_iter().map(|clock| lead.with(clock)).collect()
}

/// The best of a latch's named clocks, or else, if `may_be_unnamed`, a spare line that moves like its clock.
pub fn best<'a>(lead: &Lead<'a>, mut pairs: Vec<Pair<'a>>, may_be_unnamed: bool) -> Vec<Pair<'a>> {
    let has_spares = || !lead.scope.spare_lines(&lead.latch.name.family).is_empty();
    let is_doubtful = |pair: &Pair<'_>| !pair.clock.is_given() && trust(pair) == Trust::Low;
    if may_be_unnamed
        && latch::is_convincing(&lead.latch)
        && has_spares()
        && pairs.iter().all(is_doubtful)
    {
        // Against a named clock, only bursts count.
        let least = if pairs.is_empty() {
            Motion::Possible
        } else {
            Motion::Frames
        };
        if let Some(unnamed) = unnamed_clocks_of(lead, least) {
            pairs = unnamed;
        }
    }

    keep_best(&mut pairs, trust);
    for preference in PREFERENCES {
        keep_best(&mut pairs, |pair| preference(pair, &pair.clock));
    }
    let rivals: Vec<_> = pairs.iter().map(|pair| pair.clock.clone()).collect();
    keep_best(&mut pairs, |pair| {
        prefer::is_last_stage(pair, &pair.clock, &rivals)
    });
    pairs
}

/// The trust in a clock, against the others of its scope.
fn trust(pair: &Pair<'_>) -> Trust {
    let clock = &pair.clock;
    let is_unnamed = clock.name.strength == Strength::Unnamed;
    let is_for_shifting = is_named_for_shifting(pair, clock);
    if pair.rhythm().never_stops {
        let is_meant = is_unnamed || is_for_shifting || is_named_as_pin(pair, clock);
        return if is_meant { Trust::Fair } else { Trust::Low };
    }
    // A pin that is faulty or dead is still the pin.
    if is_named_as_pin(pair, clock) {
        return Trust::High;
    }
    match pair.rhythm().motion() {
        Motion::Frames if !is_unnamed => Trust::High,
        Motion::Possible if is_for_shifting => Trust::High,
        Motion::Frames | Motion::Possible => Trust::Fair,
        Motion::None if is_for_shifting => Trust::Fair,
        Motion::None => Trust::Low,
    }
}

/// The trust in a scope's best clock, against other scopes'. `None` if it is surely the system's.
pub fn final_trust(pair: &Pair<'_>, lanes: &Candidate<'_>) -> Option<Trust> {
    // A pin must not lose to a register further in for having a fault, not even for running on.
    if is_named_as_pin(pair, &pair.clock) {
        return Some(Trust::High);
    }
    let [clock, latch] = [&pair.clock.name, &pair.latch().name];
    let is_named_alike = clock.strength >= Strength::Plain && clock.family == latch.family;
    let rhythm = pair.rhythm();
    if is_named_alike && latch.strength >= Strength::Strong && !rhythm.never_stops {
        return Some(Trust::High);
    }
    if !rhythm.never_stops || trust(pair) > Trust::Low {
        return Some(trust(pair));
    }

    // A plain `clk` that never stops is the shift clock if the data keeps up with it.
    let waves = pair.waves(lanes);
    let verdicts: Vec<bool> = waves
        .iter()
        .filter_map(|wave| rhythm.outruns(wave))
        .collect();
    if verdicts.contains(&false) {
        let is_likely = latch.strength >= Strength::Plain || pair.evidence().is_sampled();
        return Some(if is_likely { Trust::Fair } else { Trust::Low });
    }
    let is_the_systems = pair.scope().has_reset && verdicts.contains(&true);
    (!is_the_systems).then_some(Trust::Low)
}

/// `led_clk` beside `led_le`, or `clk_o`.
fn is_named_as_pin(pair: &Pair<'_>, clock: &Candidate<'_>) -> bool {
    let is_own_output = prefer::is_output(pair, clock) && prefer::is_not_foreign(pair, clock);
    let is_named = clock.name.strength >= Strength::Plain && !clock.name.is_inner;
    clock.is_given() || (is_named && (is_own_output || prefer::has_prefix(pair, clock)))
}

/// `sclk` or `shift_clk`: more than "a clock".
fn is_named_for_shifting(pair: &Pair<'_>, clock: &Candidate<'_>) -> bool {
    match pair.kinship(clock) {
        Kinship::Foreign => false,
        Kinship::Bare => clock.name.strength == Strength::Strong,
        _ => clock.name.strength >= Strength::Plain,
    }
}

/// The word decides only where the waveforms cannot. Two clocks that both shift frames are a tie.
fn is_named_for_shifting_unseen(pair: &Pair<'_>, clock: &Candidate<'_>) -> bool {
    let is_named = is_named_for_shifting(pair, clock) || prefer::has_strong_name(pair, clock);
    is_named && !shifts_frames(pair, clock)
}

/// Beside `le`, `clk` is nearer than `spi_sck`. Beside `led_le` it is not.
fn is_near_a_bare_latch(pair: &Pair<'_>, clock: &Candidate<'_>) -> bool {
    pair.latch().name.family.is_empty() && prefer::is_not_foreign(pair, clock)
}

fn shifts_frames(pair: &Pair<'_>, _: &Candidate<'_>) -> bool {
    pair.rhythm().motion() == Motion::Frames
}

fn shifts_at_all(pair: &Pair<'_>, _: &Candidate<'_>) -> bool {
    pair.rhythm().motion() != Motion::None
}

fn shifts_whole_chips(pair: &Pair<'_>, _: &Candidate<'_>) -> bool {
    pair.rhythm().has_whole_chips()
}

fn unnamed_clocks_of<'a>(lead: &Lead<'a>, least: Motion) -> Option<Vec<Pair<'a>>> {
    let latch = &lead.latch;
    let spares = lead
        .evidence
        .moving_spares(lead.scope, &latch.name.family, &latch.lines);
    by_movement(lead.evidence, &spares)
        .into_iter()
        .find_map(|clocks| {
            let mut pairs: Vec<_> = clocks.into_iter().map(|clock| lead.with(clock)).collect();
            pairs.retain(|pair| pair.rhythm().motion() >= least);
            (!pairs.is_empty()).then_some(pairs)
        })
}

/// The spare lines that move like a clock, as groups of ties to be tried in order. The clock is the busiest line,
/// since data can rise at most every second clock. If that one never stops, one with even bursts comes first.
pub fn by_movement<'a>(evidence: &Evidence<'a>, spares: &[Line<'a>]) -> Vec<Vec<Candidate<'a>>> {
    let wave = |line: &Line<'_>| evidence.waves.of(*line);
    let busiest = |lines: &[Line<'a>], what: &str| -> Vec<Candidate<'a>> {
        let rises = |line: &Line<'_>| wave(line).rises.len();
        let most = lines.iter().map(rises).max().unwrap_or(0);
        let is_as_busy =
            |line: &&Line<'_>| rises(line) >= LEAST_FRAME_CLOCKS && 3 * rises(line) > 2 * most;
        let candidate = |line: &Line<'a>| {
            let reason = format!(
                "{what}, with {}",
                counted(rises(line) as u64, "rising edge")
            );
            Candidate::unnamed(vec![*line], Role::Clk, reason)
        };
        lines.iter().filter(is_as_busy).map(candidate).collect()
    };

    let overall = busiest(spares, "the busiest channel");
    if !overall
        .iter()
        .any(|clock| wave(&clock.first()).is_endless())
    {
        return vec![overall];
    }
    let mut stopping = spares.to_vec();
    stopping.retain(|line| !wave(line).is_endless());
    let mut bursts = busiest(&stopping, "the busiest channel that ever stops");
    bursts.retain(|clock| wave(&clock.first()).is_even());
    vec![bursts, overall]
}
