//! Candidates for SDI: one data line, or the lanes that share a clock.

use std::rc::Rc;

use super::evidence::Trust;
use super::pair::Pair;
use super::preferences::{self as prefer, Preference, keep_best, narrow};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::vocabulary::{self, Direction, Strength};
use crate::discover::waves::rhythm::{DataMotion, Motion};
use crate::discover::waves::wave::Wave;

/// A vector with a weak name is taken for lanes only up to two panels' worth, or four chains.
const MOST_PANEL_LANES: usize = 12;
const MOST_CHAIN_LANES: usize = 4;

/// Among candidates that are trusted alike.
const PREFERENCES: &[Preference] = &[
    prefer::is_port,
    prefer::has_prefix,
    prefer::points_like_latch,
    keeps_step,
    is_no_weak_vector,
    prefer::is_not_foreign,
    prefer::is_not_inner,
    is_strongly_named_input,
    changes_within_frames,
    prefer::is_output,
    prefer::is_not_input,
    is_not_numbered,
    is_plainly_named_input,
    prefer::is_about_leds,
    prefer::has_same_family,
];

/// The likeliest lanes by name. `sdo` and `dout` count too, since names are often the controller's.
pub fn by_name<'a>(pair: &Pair<'a>) -> Vec<Candidate<'a>> {
    if let Some(given) = pair.evidence().given.candidate(Role::Sdi) {
        return vec![given.clone()];
    }
    let mut all = pair.lead.named(pair.scope(), Role::Sdo);
    all.retain(|output| output.name.strength >= Strength::Plain);
    all.splice(..0, pair.lead.named(pair.scope(), Role::Sdi));
    all.retain(|lanes| !lanes.overlaps(pair.clock.first()) && !is_too_wide(pair, lanes));

    // `sdi_b` is no rival of `sdi_r`, `sdi_g` and `sdi_b`.
    let colours: Vec<_> = all
        .iter()
        .copied()
        .filter(|lanes| lanes.is_colour)
        .take(8)
        .collect();
    all.retain(|lanes| {
        lanes.is_colour || !colours.iter().any(|group| group.overlaps(lanes.first()))
    });

    let rank = |lanes: &Candidate<'_>| {
        let has_prefix = prefer::has_prefix(pair, lanes);
        (
            has_prefix,
            is_no_weak_vector(pair, lanes),
            pair.kinship(lanes),
            lanes.name.strength,
        )
    };
    pair.evidence().waves.shortlist(all, rank)
}

/// The best lanes for a clock and latch, each with the trust in it. Spare lines are tried if `may_be_unnamed`.
pub fn best<'a>(pair: &Pair<'a>, may_be_unnamed: bool) -> Vec<(Candidate<'a>, Trust)> {
    let mut all = by_name(pair);
    keep_likeliest(pair, &mut all);
    let is_sure = |lanes: &Candidate<'_>| {
        lanes.name.role == Role::Sdi && trust(pair, lanes) == Some(Trust::High)
    };
    if may_be_unnamed && !all.iter().any(is_sure) {
        all.extend(by_movement(pair));
        keep_likeliest(pair, &mut all);
    }

    let finish = |mut lanes: Candidate<'a>| {
        let trust = trust(pair, &lanes)?;
        if are_links(pair, &lanes) {
            lanes.lines.truncate(1);
        }
        if lanes.name.role == Role::Sdo {
            lanes.reason = Some("the name is the controller's".into());
        }
        Some((lanes, trust))
    };
    all.into_iter().filter_map(finish).collect()
}

fn keep_likeliest(pair: &Pair<'_>, all: &mut Vec<Candidate<'_>>) {
    all.retain(|lanes| trust(pair, lanes).is_some());
    // Where `sdo` is the controller's output, `sdi` is its input.
    let outputs: Vec<_> = all
        .iter()
        .filter(|lanes| lanes.name.role == Role::Sdo)
        .cloned()
        .collect();
    all.retain(|lanes| {
        let is_input = lanes.name.role == Role::Sdi && lanes.name.direction != Direction::Out;
        !(is_input && outputs.iter().any(|output| lanes.is_twin_of(output)))
    });
    let firsts: Vec<Line<'_>> = all.iter().map(Candidate::first).collect();
    keep_best(all, |lanes| {
        let may_be_far_end = lanes.lines.len() == 1 && !is_strongly_named_input(pair, lanes);
        !(may_be_far_end && is_downstream(pair, &firsts, lanes.first()))
    });
    keep_best(all, |lanes| trust(pair, lanes));
    narrow(pair, all, PREFERENCES);
}

/// `None` if they cannot be this bus's lanes.
fn trust(pair: &Pair<'_>, lanes: &Candidate<'_>) -> Option<Trust> {
    match lanes.name.strength {
        Strength::Given => return Some(Trust::High),
        Strength::Unnamed => return Some(Trust::Fair),
        _ => {}
    }
    if lanes.name.role == Role::Sdo && !is_controllers_output(pair, lanes) {
        return None;
    }
    if !is_no_weak_vector(pair, lanes) {
        return trust_in_vector(pair, lanes);
    }

    let is_near = prefer::is_not_foreign(pair, lanes);
    let is_own =
        prefer::has_prefix(pair, lanes) || (is_near && prefer::has_plain_name(pair, lanes));
    if is_own || changes_within_frames(pair, lanes) {
        Some(Trust::High)
    } else if is_near {
        Some(Trust::Fair)
    } else {
        prefer::has_strong_name(pair, lanes).then_some(Trust::Low)
    }
}

/// `data[5:0]` may be six lanes, but more often it is a word to be sent, or the register that shifts it.
fn trust_in_vector(pair: &Pair<'_>, lanes: &Candidate<'_>) -> Option<Trust> {
    let has_prefix = prefer::has_prefix(pair, lanes);
    let fits_panel = lanes.lines.len().is_multiple_of(3);
    if has_prefix && fits_panel && lanes.name.family.has(vocabulary::is_about_panels) {
        return Some(Trust::High);
    }
    if !changes_within_frames(pair, lanes) || pair.rhythm().is_shift_register(&pair.waves(lanes)) {
        return None;
    }
    if has_prefix || fits_panel {
        return Some(Trust::High);
    }
    (lanes.lines.len() <= MOST_CHAIN_LANES).then_some(Trust::Fair)
}

fn is_too_wide(pair: &Pair<'_>, lanes: &Candidate<'_>) -> bool {
    let is_for_panels = lanes.name.family.has(vocabulary::is_about_panels);
    lanes.lines.len() > MOST_PANEL_LANES && !is_no_weak_vector(pair, lanes) && !is_for_panels
}

/// Whether a signal called `sdo` or `dout` goes to the chips, rather than comes from them.
fn is_controllers_output(pair: &Pair<'_>, output: &Candidate<'_>) -> bool {
    let pins = [&pair.clock, pair.latch(), output];
    if pins.iter().all(|pin| pin.name.direction == Direction::Out) {
        return true;
    }
    let rhythm = pair.rhythm();
    let inputs = pair.lead.named(pair.scope(), Role::Sdi);
    let Some(input) = inputs.into_iter().find(|input| input.is_twin_of(output)) else {
        return rhythm.motion() != Motion::None;
    };
    let wave = pair.wave(output.first());
    (!pair.moves(input) || !keeps_step(pair, input))
        && rhythm.motion() == Motion::Frames
        && rhythm.is_data(&wave)
        && rhythm.is_set_by_controller(&wave)
}

fn is_downstream(pair: &Pair<'_>, inputs: &[Line<'_>], line: Line<'_>) -> bool {
    let feeds_it = |&input: &Line<'_>| {
        pair.rhythm()
            .is_downstream(&pair.wave(input), &pair.wave(line))
    };
    inputs.iter().any(feeds_it)
}

/// Numbered data lines may be the links from one chip to the next. Then only the first is an input.
fn are_links(pair: &Pair<'_>, lanes: &Candidate<'_>) -> bool {
    let is_named = matches!(lanes.name.strength, Strength::Plain | Strength::Strong);
    let is_link = |two: &[Rc<Wave>]| pair.rhythm().is_downstream(&two[0], &two[1]);
    is_named && !is_not_numbered(pair, lanes) && pair.waves(lanes).windows(2).all(is_link)
}

fn motion(pair: &Pair<'_>, lanes: &Candidate<'_>) -> DataMotion {
    let waves = pair.waves(lanes);
    let moving = waves.iter().filter(|wave| wave.moves());
    let motions = moving.map(|wave| pair.rhythm().data_motion(wave));
    motions.max().unwrap_or(DataMotion::Quiet)
}

fn keeps_step(pair: &Pair<'_>, lanes: &Candidate<'_>) -> bool {
    motion(pair, lanes) != DataMotion::OutOfStep
}

fn changes_within_frames(pair: &Pair<'_>, lanes: &Candidate<'_>) -> bool {
    motion(pair, lanes) == DataMotion::WithinFrames
}

/// Anything but `data[7:0]` or `red[7:0]`.
fn is_no_weak_vector(pair: &Pair<'_>, lanes: &Candidate<'_>) -> bool {
    let is_vector = lanes.lines.len() > 1 && lanes.first().signal.width() > 1;
    let is_colours = lanes.is_colour && prefer::has_plain_name(pair, lanes);
    !is_vector || is_colours || is_strongly_named_input(pair, lanes)
}

/// `sdi` beside `sdi1` and `sdi2` feeds a chain.
fn is_not_numbered(_: &Pair<'_>, lanes: &Candidate<'_>) -> bool {
    lanes.is_colour || lanes.lines.len() == 1
}

fn is_strongly_named_input(pair: &Pair<'_>, lanes: &Candidate<'_>) -> bool {
    lanes.name.role == Role::Sdi && prefer::has_strong_name(pair, lanes)
}

fn is_plainly_named_input(pair: &Pair<'_>, lanes: &Candidate<'_>) -> bool {
    lanes.name.role == Role::Sdi && prefer::has_plain_name(pair, lanes)
}

/// The spare lines that move like data. Three or more on a board are lanes, and other rivals are a tie.
fn by_movement<'a>(pair: &Pair<'a>) -> Vec<Candidate<'a>> {
    let mut data = pair.moving_spares(&[pair.clock.first(), pair.latch().first()]);
    data.retain(|&line| pair.rhythm().is_data(&pair.wave(line)));
    keep_best(&mut data, |&line| {
        !pair.rhythm().is_enable(&pair.wave(line))
    });
    keep_best(&mut data, |&line| {
        !pair.rhythm().holds_for_frames(&pair.wave(line))
    });
    let all = data.clone();
    keep_best(&mut data, |&line| !is_downstream(pair, &all, line));

    // A detection, noise or a broken chain keeps SDO from repeating SDI.
    if let [one, other] = data[..] {
        let answers = |output, input| pair.rhythm().answers(&pair.wave(input), &pair.wave(output));
        data.retain(|&line| !answers(line, one) && !answers(line, other));
    }

    let reason = "it changes between clocks, within frames";
    if data.len() >= 3 && data.iter().all(|&line| pair.is_on_board(line)) {
        return vec![Candidate::unnamed(data, Role::Sdi, reason)];
    }
    let candidate = |line| Candidate::unnamed(vec![line], Role::Sdi, reason);
    data.into_iter().map(candidate).collect()
}
