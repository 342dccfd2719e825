//! Picks one bus among the proposals, and completes it.

use std::cmp::Reverse;

use super::choice::{Choice, OPTIONAL, REQUIRED};
use super::preferences::keep_best;
use super::{enable, output, rows};
use crate::base::error::Error;
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::name::{Kinship, Name};
use crate::discover::names::vocabulary::Strength;
use crate::discover::waves::look::equal_throughout;
use crate::discover::waves::rhythm::Motion;

/// The ties that are completed and compared.
const MOST_RIVALS: usize = 12;

/// The best buses. More than one means that they differ and nothing decides.
pub fn best<'a>(proposals: &[Choice<'a>]) -> Result<Vec<Choice<'a>>, Error> {
    let (fed, heads): (Vec<_>, Vec<_>) = proposals
        .iter()
        .partition(|choice| is_fed(choice, proposals));
    let mut best = heads.clone();
    keep_likeliest(&mut best);

    let mut choices = Vec::new();
    for head in best.into_iter().take(MOST_RIVALS) {
        let mut choice = head.clone();
        choice.links = fed.iter().map(|chip| chip.lanes.first()).collect();
        for other in &heads {
            let is_new = choice
                .views
                .iter()
                .all(|view| view.path != other.pair.scope().path);
            if is_new && choice.is_like(other, &REQUIRED) {
                choice.views.push(other.pair.scope());
            }
        }
        choices.extend(complete(choice));
    }
    choices.truncate(MOST_RIVALS);
    distinct(choices)
}

/// Whether this is a chip's model further down a chain, whose data comes from another's SDO.
fn is_fed(choice: &Choice<'_>, proposals: &[Choice<'_>]) -> bool {
    let scope = choice.pair.scope();
    let waves = &choice.pair.evidence().waves;
    let is_input = |pins: &Candidate<'_>| waves.are_copies(pins.first(), choice.lanes.first());
    proposals.iter().any(|other| {
        let other_scope = other.pair.scope();
        other_scope.path != scope.path
            && !scope.encloses(other_scope)
            && other.lanes.name.role == Role::Sdi
            && other_scope.named(Role::Sdo).take(4).any(is_input)
            && !is_input(&other.lanes)
            && choice.is_like(other, &[Role::Clk, Role::Le])
    })
}

fn keep_likeliest(all: &mut Vec<&Choice<'_>>) {
    keep_best(all, |choice| choice.trust);
    keep_best(all, |choice| given_pins_in_scope(choice));
    keep_best(all, |choice| kin_of_given_pins(choice));
    keep_best(all, |choice| Reverse(choice.pair.scope().depth));
    keep_best(all, |choice| choice.pair.rhythm().motion() != Motion::None);
    keep_best(all, |choice| has_port_as_latch(choice));
    keep_best(all, |choice| count_names(choice, |name| !name.is_inner));
    keep_best(all, |choice| latch_kinship(choice) != Kinship::Foreign);
    keep_best(all, |choice| has_one_family(choice));
    keep_best(all, |choice| choice.pair.latch().name.direction);
    // Between two buses, the more regular one is no likelier: the other may be the one with the fault.
    let differ_in_latch_only =
        |two: &[&Choice<'_>]| two[0].is_like(two[1], &[Role::Clk, Role::Sdi]);
    if all.windows(2).all(differ_in_latch_only) {
        keep_best(all, |choice| choice.pair.rhythm().motion());
    }
    keep_best(all, |choice| {
        count_names(choice, |name| name.strength >= Strength::Plain)
    });
}

fn given_pins_in_scope(choice: &Choice<'_>) -> usize {
    let given = choice.pair.evidence().given.candidates();
    given
        .filter(|pins| choice.pair.scope().has_alias(pins.first()))
        .count()
}

fn kin_of_given_pins(choice: &Choice<'_>) -> usize {
    let given = choice.pair.evidence().given;
    let found = choice.roles().filter(|(_, pins)| !pins.is_given());
    found.filter(|(_, pins)| given.is_kin_of(pins)).count()
}

fn has_port_as_latch(choice: &Choice<'_>) -> bool {
    let pair = &choice.pair;
    pair.evidence().is_port(pair.scope(), pair.latch().first())
}

fn count_names(choice: &Choice<'_>, test: impl Fn(&Name) -> bool) -> usize {
    choice.roles().filter(|(_, pins)| test(&pins.name)).count()
}

/// How well the latch's name fits the clock's or the lanes'.
fn latch_kinship(choice: &Choice<'_>) -> Kinship {
    let family = &choice.pair.latch().name.family;
    let to_clock = family.kinship(&choice.pair.clock.name.family);
    to_clock.max(family.kinship(&choice.lanes.name.family))
}

/// The latch shares a prefix with another pin, or none of them has one.
fn has_one_family(choice: &Choice<'_>) -> bool {
    latch_kinship(choice) >= Kinship::Overlapping
        || count_names(choice, |name| !name.family.is_empty()) == 0
}

/// Adds the optional pins. There is a choice for each way to do that.
fn complete(choice: Choice<'_>) -> Vec<Choice<'_>> {
    let mut choices = vec![choice];
    for role in OPTIONAL {
        let mut longer = Vec::new();
        for choice in choices {
            let candidates = candidates_for(&choice, role);
            if candidates.is_empty() {
                longer.push(choice.clone());
            }
            for candidate in candidates {
                let mut with_role = choice.clone();
                with_role.set(role, candidate);
                longer.push(with_role);
            }
        }
        longer.truncate(MOST_RIVALS);
        choices = longer;
    }
    choices
}

fn candidates_for<'a>(choice: &Choice<'a>, role: Role) -> Vec<Candidate<'a>> {
    let given = choice.pair.evidence().given;
    match role {
        _ if given.has(role) => given.candidate(role).into_iter().cloned().collect(),
        Role::Oe => enable::best(choice),
        Role::Sdo => output::best(choice),
        _ => rows::best(choice),
    }
}

/// Keeps one of each set of choices that have the same waveforms, to the end of the trace.
fn distinct(mut choices: Vec<Choice<'_>>) -> Result<Vec<Choice<'_>>, Error> {
    choices.sort_by_key(|choice| Reverse(choice.roles().count()));
    let mut kept: Vec<Choice<'_>> = Vec::new();
    for choice in choices {
        let mut is_new = true;
        for known in &kept {
            is_new = is_new && !is_covered_by(&choice, known)?;
        }
        if is_new {
            kept.push(choice);
        }
    }
    Ok(kept)
}

/// Whether `known` has an equal line for each of a choice's.
fn is_covered_by<'a>(choice: &Choice<'a>, known: &Choice<'a>) -> Result<bool, Error> {
    // Buses that do nothing are all alike, and yet not one.
    if !choice.is_like(known, &[Role::Clk, Role::Le]) {
        return Ok(false);
    }
    let mut pairs: Vec<[Line<'a>; 2]> = Vec::new();
    for (role, own) in choice.roles() {
        let Some(other) = known
            .get(role)
            .filter(|other| other.lines.len() == own.lines.len())
        else {
            return Ok(false);
        };
        let both = own.lines.iter().zip(&other.lines);
        pairs.extend(both.map(|(&own, &other)| [own, other]));
    }
    equal_throughout(choice.pair.evidence().trace, &pairs)
}
