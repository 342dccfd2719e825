//! Gives a bus its SDO.

use ledscope_wave::Level;

use super::choice::Choice;
use super::evidence::{Evidence, keep_best};
use crate::base::layout::Role;
use crate::base::words::counted;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::Kinship;
use crate::discover::names::vocabulary::{Direction, Strength};

/// The named candidates that get a look.
const SHORTLIST: usize = 8;

/// Returns a choice for each candidate that ties. `views` are the other scopes that show the same bus, and `links` the
/// lines that go on into further chips.
pub fn add<'a>(
    evidence: &Evidence<'a>,
    mut choice: Choice<'a>,
    views: &[&'a Scope<'a>],
    links: &[Line<'a>],
) -> Vec<Choice<'a>> {
    let mut named = shortlist(evidence, &choice, choice.pair.scope);
    for view in views {
        if named.is_empty() {
            named = shortlist(evidence, &choice, view);
            named.retain(|output| {
                output.name.strength == Strength::Strong && is_named_as_far_end(&choice, output)
            });
        }
    }
    let is_link = |output: &Candidate<'_>| {
        links
            .iter()
            .any(|&link| evidence.waves.are_copies(link, output.first()))
    };
    named.retain(|output| !is_link(output) && !is_the_input(evidence, &choice, output));

    let (mut taken, doubtful): (Vec<_>, Vec<_>) = named.into_iter().partition(|output| {
        is_named_as_far_end(&choice, output) || may_repeat(evidence, &choice, output)
    });
    keep_best(&mut taken, |output| choice.pair.kinship(output).is_close());
    keep_best(&mut taken, |output| !output.name.is_inner);
    keep_best(&mut taken, |output| output.name.strength);
    keep_best(&mut taken, |output| choice.pair.kinship(output));
    if !taken.is_empty() {
        return choice.with_each(Role::Sdo, taken);
    }

    if let Some(output) = by_movement(evidence, &choice) {
        if evidence.is_channel(output.first()) || choice.pair.kinship(&output).is_close() {
            choice.set(Role::Sdo, output);
        } else {
            choice.point_out(Role::Sdo, &output, "moves like SDO");
        }
    } else if let Some(output) = doubtful
        .iter()
        .find(|output| choice.pair.kinship(output) != Kinship::Foreign)
    {
        choice.notes.push(format!(
            "{} does not repeat SDI, so it is not taken for SDO; {} takes it, and --sdo none drops this note",
            output.paths().join(" "),
            output.as_options(Role::Sdo)
        ));
    }
    vec![choice]
}

fn shortlist<'a>(
    evidence: &Evidence<'a>,
    choice: &Choice<'a>,
    scope: &'a Scope<'a>,
) -> Vec<Candidate<'a>> {
    let mut all: Vec<_> = evidence.named(scope, Role::Sdo).cloned().collect();
    // If the names are the controller's, its input comes from the chips.
    if choice.lanes.name.role == Role::Sdo {
        let is_twin = |input: &&Candidate<'_>| {
            input.name.strength >= Strength::Plain && input.name.family == choice.lanes.name.family
        };
        for input in evidence.named(scope, Role::Sdi).filter(is_twin) {
            let mut output = input.clone();
            output.reason = choice.lanes.reason.clone();
            all.push(output);
        }
    }
    all.retain(|output| output.lines.len() == choice.lanes.lines.len() && !choice.uses(output));
    all.sort_by_cached_key(|output| std::cmp::Reverse(choice.pair.kinship(output)));
    all.truncate(SHORTLIST);
    evidence.waves.expect(all.iter().map(Candidate::first));
    all
}

/// Whether the name is enough. A faulty SDO repeats nothing either, and must be checked.
fn is_named_as_far_end(choice: &Choice<'_>, output: &Candidate<'_>) -> bool {
    let input = &choice.lanes.name;
    let name = &output.name;
    if name.role == Role::Sdi {
        return name.direction == Direction::In && name.strength == Strength::Strong;
    }
    match name.strength {
        Strength::Strong => {
            choice.pair.kinship(output) != Kinship::Foreign || name.family == input.family
        }
        Strength::Plain => input.strength == Strength::Plain && name.family == input.family,
        _ => false,
    }
}

/// The controller's `sdo` may be the very line that the chips call `sdi`.
fn is_the_input(evidence: &Evidence<'_>, choice: &Choice<'_>, output: &Candidate<'_>) -> bool {
    let is_elsewhere = output.first().signal.scope() != choice.lanes.first().signal.scope();
    let is_suspect =
        is_elsewhere || output.name.is_inner || output.name.strength < Strength::Strong;
    is_suspect
        && evidence
            .waves
            .are_copies(choice.lanes.first(), output.first())
}

/// Whether a `miso` repeats SDI, or the trace cannot tell. Often another chip drives it, or none.
fn may_repeat(evidence: &Evidence<'_>, choice: &Choice<'_>, output: &Candidate<'_>) -> bool {
    let rhythm = choice.pair.rhythm(evidence);
    let [input, wave] = [&choice.lanes, output].map(|pins| evidence.waves.of(pins.first()));
    if rhythm.delay(&input, &wave).is_some() {
        return true;
    }
    if output.name.family != choice.lanes.name.family {
        return false;
    }
    let after_frame = rhythm.compare(&input, &wave, rhythm.frame_clocks());
    let is_nearly_right = after_frame.differences * 8 <= after_frame.bits;
    // After a key, which is an OE pulse of one clock, SDO shows the result of a detection.
    let has_key = choice.enable.as_ref().is_some_and(|enable| {
        let enable = evidence.waves.of(enable.first());
        enable
            .pulses(Level::Low)
            .any(|pulse| rhythm.clocks_in(pulse) == 1)
    });
    is_nearly_right || after_frame.is_inverse() || has_key
}

fn by_movement<'a>(evidence: &Evidence<'a>, choice: &Choice<'a>) -> Option<Candidate<'a>> {
    let [input] = choice.lanes.lines[..] else {
        return None;
    };
    let mut spares = choice.spares(evidence);
    if spares.is_empty() {
        return None;
    }
    let rhythm = choice.pair.rhythm(evidence);
    let wave = |line: &Line<'_>| evidence.waves.of(*line);
    let input = wave(&input);
    spares.retain(|line| rhythm.is_data(&wave(line)));

    // Of several probes along a chain, the last.
    let delayed = |line: &Line<'a>| Some((rhythm.delay(&input, &wave(line))?, *line));
    let downstream = spares
        .iter()
        .filter(|line| rhythm.is_downstream(&input, &wave(line)));
    if let Some((delay, line)) = downstream.filter_map(delayed).max_by_key(|found| found.0) {
        let reason = format!("it repeats SDI {} later", counted(delay as u64, "clock"));
        return Some(Candidate::unnamed(vec![line], Role::Sdo, reason));
    }
    let [line] = spares[..] else {
        return None;
    };
    let is_on_board = evidence.is_sampled() || evidence.is_channel(line);
    let answers = rhythm.promptness(&wave(&line)) > rhythm.promptness(&input) + 0.8;
    let reason = "it changes just after CLK rises, as a chip's output does";
    (is_on_board && answers).then(|| Candidate::unnamed(vec![line], Role::Sdo, reason))
}
