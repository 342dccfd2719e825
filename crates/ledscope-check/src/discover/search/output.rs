//! Candidates for SDO.

use ledscope_wave::Level;

use super::choice::Choice;
use super::preferences::{self as prefer, Preference, narrow};
use crate::base::layout::Role;
use crate::base::words::counted;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::vocabulary::{Direction, Strength};
use crate::discover::waves::rhythm::DataMotion;

const PREFERENCES: &[Preference] = &[
    prefer::has_prefix,
    prefer::is_not_inner,
    prefer::has_strong_name,
    prefer::has_plain_name,
    prefer::is_about_leds,
    prefer::has_same_family,
];

/// Several are a tie.
pub fn best<'a>(choice: &Choice<'a>) -> Vec<Candidate<'a>> {
    let pair = &choice.pair;
    for &scope in &choice.views {
        let mut all = named(choice, scope);
        if scope.path == pair.scope().path {
            all.retain(|output| is_named_as_far_end(choice, output) || may_repeat(choice, output));
        } else {
            all.retain(|output| {
                is_named_as_far_end(choice, output) && prefer::has_strong_name(pair, output)
            });
        }
        narrow(pair, &mut all, PREFERENCES);
        if !all.is_empty() {
            return all;
        }
    }
    let is_surely_a_pin = |output: &Candidate<'_>| {
        pair.is_on_board(output.first()) || prefer::has_prefix(pair, output)
    };
    by_movement(choice)
        .into_iter()
        .filter(is_surely_a_pin)
        .collect()
}

/// A signal that may be SDO although it was not taken, and what it does.
pub fn plausible<'a>(choice: &Choice<'a>) -> Option<(Candidate<'a>, &'static str)> {
    let pair = &choice.pair;
    if let Some(output) = by_movement(choice) {
        return Some((output, "moves like SDO"));
    }
    let mut scopes = pair.evidence().scopes.iter();
    let has_link = |scope: &Scope<'_>| {
        choice
            .links
            .iter()
            .any(|link| link.signal.scope() == scope.path)
    };
    if let Some(output) =
        scopes.find_map(|scope| has_link(scope).then(|| named(choice, scope).pop())?)
    {
        return Some((output, "may be the chain's far end"));
    }
    let is_near = |output: &Candidate<'_>| {
        let motion = pair.rhythm().data_motion(&pair.wave(output.first()));
        prefer::is_not_foreign(pair, output) && motion != DataMotion::OutOfStep
    };
    if let Some(output) = named(choice, pair.scope()).into_iter().find(is_near) {
        return Some((output, "does not repeat SDI, as SDO would"));
    }
    let mut data = spare_data(choice).into_iter();
    let line = data.find(|&line| pair.is_on_board(line))?;
    let output = Candidate::unnamed(vec![line], Role::Sdo, "");
    Some((output, "moves like data, and may be SDO or a lane"))
}

fn named<'a>(choice: &Choice<'a>, scope: &'a Scope<'a>) -> Vec<Candidate<'a>> {
    let lanes = &choice.lanes;
    let mut all = choice.named(scope, Role::Sdo);
    // If the names are the controller's, its input comes from the chips.
    if lanes.name.role == Role::Sdo {
        for mut input in choice.named(scope, Role::Sdi) {
            if input.is_twin_of(lanes) {
                input.reason = lanes.reason.clone();
                all.push(input);
            }
        }
    }
    let waves = &choice.pair.evidence().waves;
    all.retain(|output| {
        output.lines.len() == lanes.lines.len()
            && !waves.has_copy(output.first(), &choice.links)
            && !is_the_input(choice, output)
    });
    all
}

/// Whether the name is enough. A faulty SDO repeats nothing either, and must be checked.
fn is_named_as_far_end(choice: &Choice<'_>, output: &Candidate<'_>) -> bool {
    let input = &choice.lanes.name;
    let name = &output.name;
    let is_kin = name.family == input.family;
    match (name.role, name.strength) {
        (Role::Sdi, strength) => name.direction == Direction::In && strength == Strength::Strong,
        (_, Strength::Strong) => is_kin || prefer::is_not_foreign(&choice.pair, output),
        (_, Strength::Plain) => is_kin && input.strength == Strength::Plain,
        _ => false,
    }
}

/// The controller's `sdo` may be the very line that the chips call `sdi`.
fn is_the_input(choice: &Choice<'_>, output: &Candidate<'_>) -> bool {
    let input = choice.lanes.first();
    let is_elsewhere = output.first().signal.scope() != input.signal.scope();
    let is_suspect =
        is_elsewhere || output.name.is_inner || output.name.strength < Strength::Strong;
    is_suspect
        && choice
            .pair
            .evidence()
            .waves
            .are_copies(input, output.first())
}

/// Whether a `miso` repeats SDI, or the trace cannot tell. Often another chip drives it, or none.
fn may_repeat(choice: &Choice<'_>, output: &Candidate<'_>) -> bool {
    let pair = &choice.pair;
    let rhythm = pair.rhythm();
    let [input, wave] = [&choice.lanes, output].map(|pins| pair.wave(pins.first()));
    if rhythm.delay(&input, &wave).is_some() {
        return true;
    }
    if output.name.family != choice.lanes.name.family {
        return false;
    }
    let after_frame = rhythm.compare(&input, &wave, rhythm.frame_clocks());
    let is_nearly_right = after_frame.differences * 8 <= after_frame.bits;
    is_nearly_right || after_frame.is_inverse() || has_key(choice)
}

/// After a key, which is an OE pulse of one clock, SDO shows the result of a detection.
fn has_key(choice: &Choice<'_>) -> bool {
    let Some(enable) = choice.get(Role::Oe) else {
        return false;
    };
    let wave = choice.pair.wave(enable.first());
    let mut pulses = wave.pulses(Level::Low);
    pulses.any(|pulse| choice.pair.rhythm().clocks_in(pulse) == 1)
}

/// The spare lines that move like data, on a bus of one lane.
fn spare_data<'a>(choice: &Choice<'a>) -> Vec<Line<'a>> {
    if choice.lanes.lines.len() > 1 {
        return Vec::new();
    }
    let pair = &choice.pair;
    let is_data = |&line: &Line<'_>| {
        let wave = pair.wave(line);
        pair.rhythm().is_data(&wave) && !pair.rhythm().holds_for_frames(&wave)
    };
    choice.spares().into_iter().filter(is_data).collect()
}

fn by_movement<'a>(choice: &Choice<'a>) -> Option<Candidate<'a>> {
    let pair = &choice.pair;
    let data = spare_data(choice);
    let input = || pair.wave(choice.lanes.first());

    let delayed = |&line: &Line<'a>| {
        let output = pair.wave(line);
        let delay = pair.rhythm().delay(&input(), &output)?;
        pair.rhythm()
            .is_downstream(&input(), &output)
            .then_some((delay, line))
    };
    // Of several probes along a chain, the last.
    if let Some((delay, line)) = data
        .iter()
        .filter_map(delayed)
        .max_by_key(|(delay, _)| *delay)
    {
        let reason = format!("it repeats SDI {} later", counted(delay as u64, "clock"));
        return Some(Candidate::unnamed(vec![line], Role::Sdo, reason));
    }

    let [line] = data[..] else {
        return None;
    };
    let reason = "it changes just after CLK rises, as a chip's output does";
    let answers = pair.rhythm().answers(&input(), &pair.wave(line)) && pair.is_on_board(line);
    answers.then(|| Candidate::unnamed(vec![line], Role::Sdo, reason))
}
