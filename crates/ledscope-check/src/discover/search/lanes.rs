//! Candidates for SDI: one data line, or the lanes that share a clock.

use std::cmp::Reverse;

use super::choice::Pair;
use super::evidence::{Evidence, Trust, keep_best};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::name::Kinship;
use crate::discover::names::vocabulary::{Direction, Strength};
use crate::discover::waves::rhythm::{DataMotion, Motion, Rhythm};

/// The named candidates that are tried with one clock and latch.
const SHORTLIST: usize = 8;
/// A vector with a weak name and more bits is a word of data.
const WIDEST_WEAK_VECTOR: usize = 24;

/// The likeliest lanes by name. `sdo` and `dout` count too, since names are often the controller's.
pub fn shortlist<'a>(
    evidence: &Evidence<'a>,
    pair: &Pair<'a>,
    is_of_another_bus: impl Fn(&Candidate<'_>) -> bool,
) -> Vec<Candidate<'a>> {
    if let Some(given) = evidence.given.candidate(Role::Sdi) {
        return vec![given.clone()];
    }
    let inputs = evidence.named(pair.scope, Role::Sdi);
    let outputs = evidence.named(pair.scope, Role::Sdo);
    let outputs = outputs.filter(|output| output.name.strength >= Strength::Plain);
    let mut lanes: Vec<_> = inputs.chain(outputs).collect();
    lanes.retain(|lanes| {
        let is_taken = lanes.overlaps(pair.clock.first()) || lanes.overlaps(pair.latch.first());
        let is_word = is_weak_vector(lanes) && lanes.lines.len() > WIDEST_WEAK_VECTOR;
        !is_taken && !is_word && !is_of_another_bus(lanes)
    });
    lanes.sort_by_cached_key(|lanes| {
        let kinship = pair.kinship(lanes);
        Reverse((
            kinship.is_close(),
            !is_weak_vector(lanes),
            kinship,
            lanes.name.strength,
        ))
    });
    lanes.into_iter().take(SHORTLIST).cloned().collect()
}

/// Such as `data[7:0]`, which is more often a word to be sent than eight lanes.
fn is_weak_vector(lanes: &Candidate<'_>) -> bool {
    let is_strong_input = lanes.name.role == Role::Sdi && lanes.name.strength >= Strength::Strong;
    let is_colour = lanes.is_colour && lanes.name.strength >= Strength::Plain;
    lanes.lines.len() > 1 && lanes.first().signal.width() > 1 && !is_strong_input && !is_colour
}

fn motion(evidence: &Evidence<'_>, pair: &Pair<'_>, lanes: &Candidate<'_>) -> DataMotion {
    let rhythm = pair.rhythm(evidence);
    let waves = evidence.waves.all(lanes);
    let moving = waves.iter().filter(|wave| wave.moves());
    let motions = moving.map(|wave| rhythm.data_motion(wave));
    motions.max().unwrap_or(DataMotion::Quiet)
}

/// `None` if they cannot be this bus's lanes.
pub fn trust(evidence: &Evidence<'_>, pair: &Pair<'_>, lanes: &Candidate<'_>) -> Option<Trust> {
    let name = &lanes.name;
    let kinship = pair.kinship(lanes);
    let is_within = || motion(evidence, pair, lanes) == DataMotion::WithinFrames;
    if lanes.is_given() {
        return Some(Trust::High);
    }
    if name.strength == Strength::Unnamed {
        return Some(Trust::Fair);
    }
    if name.role == Role::Sdo && !is_controllers_output(evidence, pair, lanes) {
        return None;
    }
    if is_weak_vector(lanes) {
        let is_panel = lanes.lines.len().is_multiple_of(3);
        return match (kinship.is_close(), is_panel) {
            (true, true) => Some(Trust::High),
            _ if !is_within() || is_shift_register(evidence, pair, lanes) => None,
            (true, false) | (false, true) => Some(Trust::High),
            (false, false) => (lanes.lines.len() <= 4).then_some(Trust::Fair),
        };
    }

    let is_plain = name.strength >= Strength::Plain;
    let is_own = kinship.is_close() || (is_plain && kinship != Kinship::Foreign);
    if is_own || is_within() {
        Some(Trust::High)
    } else if kinship != Kinship::Foreign {
        Some(Trust::Fair)
    } else {
        (name.strength == Strength::Strong).then_some(Trust::Low)
    }
}

/// Whether a signal called `sdo` or `dout` goes to the chips, rather than comes from them.
fn is_controllers_output(evidence: &Evidence<'_>, pair: &Pair<'_>, output: &Candidate<'_>) -> bool {
    if [&pair.clock, &pair.latch, output].map(|pin| pin.name.direction) == [Direction::Out; 3] {
        return true;
    }
    let rhythm = pair.rhythm(evidence);
    let mut inputs = evidence.named(pair.scope, Role::Sdi);
    let is_twin = |input: &&Candidate<'_>| {
        let is_alike = input.lines.len() == output.lines.len() && !input.name.is_inner;
        is_alike
            && input.name.strength >= Strength::Plain
            && input.name.family == output.name.family
    };
    match inputs.find(is_twin) {
        None => rhythm.motion() != Motion::None,
        Some(input) => {
            let wave = evidence.waves.of(output.first());
            let is_idle = !evidence.waves.all(input).iter().any(|wave| wave.moves());
            (is_idle || motion(evidence, pair, input) == DataMotion::OutOfStep)
                && rhythm.motion() == Motion::Frames
                && rhythm.is_data(&wave)
                && rhythm.is_set_by_controller(&wave)
        }
    }
}

/// Whether one bit of a vector has what its neighbour had a clock before.
fn is_shift_register(evidence: &Evidence<'_>, pair: &Pair<'_>, lanes: &Candidate<'_>) -> bool {
    let rhythm = pair.rhythm(evidence);
    let waves = evidence.waves.all(lanes);
    let shifts = |from: usize, to: usize| {
        let comparison = rhythm.compare(&waves[from], &waves[to], 1);
        // Each load of the register breaks the rule once.
        let is_copy = waves[from].is_copy_of(&waves[to]);
        !is_copy && waves[to].moves() && comparison.differences * 6 < comparison.bits
    };
    let steps = || 1..waves.len();
    waves.len() > 3
        && (steps().all(|bit| shifts(bit - 1, bit)) || steps().all(|bit| shifts(bit, bit - 1)))
}

/// Keeps the best of several candidates for one clock and latch.
pub fn keep_likeliest(evidence: &Evidence<'_>, pair: &Pair<'_>, all: &mut Vec<Candidate<'_>>) {
    let is_strong = |lanes: &Candidate<'_>| {
        lanes.name.role == Role::Sdi && lanes.name.strength >= Strength::Strong
    };
    let direction = pair.latch.name.direction;

    all.retain(|lanes| trust(evidence, pair, lanes).is_some());
    // `sdi_b` is no rival of `sdi_r`, `sdi_g` and `sdi_b`.
    let colours: Vec<Candidate<'_>> = all
        .iter()
        .filter(|lanes| lanes.is_colour)
        .cloned()
        .collect();
    all.retain(|lanes| {
        lanes.is_colour || !colours.iter().any(|group| group.overlaps(lanes.first()))
    });
    let firsts: Vec<Line<'_>> = all.iter().map(Candidate::first).collect();
    keep_best(all, |lanes| {
        let rhythm = pair.rhythm(evidence);
        let wave = evidence.waves.of(lanes.first());
        let feeds = |&other: &Line<'_>| rhythm.is_downstream(&evidence.waves.of(other), &wave);
        is_strong(lanes) || lanes.lines.len() > 1 || !firsts.iter().any(feeds)
    });
    keep_best(all, |lanes| trust(evidence, pair, lanes));
    keep_best(all, |lanes| pair.kinship(lanes).is_close());
    keep_best(all, |lanes| {
        direction != Direction::Unmarked && lanes.name.direction == direction
    });
    keep_best(all, |lanes| {
        motion(evidence, pair, lanes) != DataMotion::OutOfStep
    });
    keep_best(all, |lanes| !is_weak_vector(lanes));
    keep_best(all, |lanes| pair.kinship(lanes) != Kinship::Foreign);
    keep_best(all, |lanes| !lanes.name.is_inner);
    keep_best(all, is_strong);
    keep_best(all, |lanes| motion(evidence, pair, lanes));
    keep_best(all, |lanes| lanes.name.direction);
    // `sdi` beside `sdi1` and `sdi2` feeds a chain.
    keep_best(all, |lanes| lanes.is_colour || lanes.lines.len() == 1);
    keep_best(all, |lanes| {
        lanes.name.role == Role::Sdi && lanes.name.strength >= Strength::Plain
    });
    keep_best(all, |lanes| pair.kinship(lanes));

    for lanes in all {
        drop_links(evidence, pair, lanes);
        if lanes.name.role == Role::Sdo {
            lanes.reason = Some("the name is the controller's".into());
        }
    }
}

/// Numbered data lines may be the links from one chip to the next. Then only the first is an input.
fn drop_links(evidence: &Evidence<'_>, pair: &Pair<'_>, lanes: &mut Candidate<'_>) {
    if lanes.lines.len() < 2
        || lanes.is_colour
        || lanes.is_given()
        || lanes.name.strength < Strength::Plain
    {
        return;
    }
    let rhythm = pair.rhythm(evidence);
    let waves = evidence.waves.all(lanes);
    let is_link = |pair: &[std::rc::Rc<_>]| rhythm.is_downstream(&pair[0], &pair[1]);
    if waves.windows(2).all(is_link) {
        lanes.lines.truncate(1);
    }
}

/// The spare lines that move like data. Three or more on a board are lanes, and other rivals are a tie.
pub fn by_movement<'a>(evidence: &Evidence<'a>, pair: &Pair<'a>) -> Vec<Candidate<'a>> {
    let taken = [pair.clock.first(), pair.latch.first()];
    let mut data = evidence.moving_spares(pair.scope, pair.family(), &taken);
    if data.is_empty() {
        return Vec::new();
    }
    let rhythm = pair.rhythm(evidence);
    let wave = |line: &Line<'_>| evidence.waves.of(*line);
    data.retain(|line| rhythm.is_data(&wave(line)));
    keep_best(&mut data, |line| !rhythm.is_enable(&wave(line)));
    drop_outputs(evidence, &rhythm, &mut data);

    let reason = "it changes between clocks, within frames";
    let is_on_board = |&line: &Line<'_>| evidence.is_sampled() || evidence.is_channel(line);
    if data.len() >= 3 && data.iter().all(is_on_board) {
        return vec![Candidate::unnamed(data, Role::Sdi, reason)];
    }
    let candidate = |line| Candidate::unnamed(vec![line], Role::Sdi, reason);
    data.into_iter().map(candidate).collect()
}

fn drop_outputs(evidence: &Evidence<'_>, rhythm: &Rhythm, data: &mut Vec<Line<'_>>) {
    let wave = |line: &Line<'_>| evidence.waves.of(*line);
    let all: Vec<_> = data.iter().map(wave).collect();
    keep_best(data, |line| {
        !all.iter()
            .any(|input| rhythm.is_downstream(input, &wave(line)))
    });
    // A detection, noise or a broken chain keeps SDO from repeating SDI.
    if let [one, other] = &data[..] {
        let lead = rhythm.promptness(&wave(one)) - rhythm.promptness(&wave(other));
        if lead.abs() > 0.8 {
            data.remove(if lead > 0.0 { 0 } else { 1 });
        }
    }
}
