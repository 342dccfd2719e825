//! Picks one bus among the proposals, and completes it.

use std::cmp::Reverse;

use super::choice::{Choice, Proposal};
use super::evidence::{Evidence, Trust, keep_best};
use super::{enable, output, outward, rows};
use crate::base::error::Error;
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::Kinship;
use crate::discover::names::vocabulary::Strength;
use crate::discover::waves::look::equal_throughout;
use crate::discover::waves::rhythm::Motion;
use crate::setup::wiring::SPOKEN;

const REQUIRED: [Role; 3] = [Role::Clk, Role::Sdi, Role::Le];
/// The ties that are completed and compared.
const MOST_RIVALS: usize = 12;

/// The best buses. More than one means that they differ and nothing decides.
pub fn best<'a>(
    evidence: &Evidence<'a>,
    proposals: &[Proposal<'a>],
) -> Result<Vec<Choice<'a>>, Error> {
    let links = links(evidence, proposals);
    let mut best: Vec<&Proposal<'a>> = proposals.iter().collect();
    keep_best(&mut best, |proposal| {
        !links
            .iter()
            .any(|&link| proposal.choice.lanes.overlaps(link))
    });
    keep_likeliest(evidence, &mut best);

    let mut choices = Vec::new();
    for proposal in best.into_iter().take(MOST_RIVALS) {
        choices.extend(complete(evidence, &proposal.choice, proposals, &links));
    }
    choices.truncate(MOST_RIVALS);
    keep_best(&mut choices, |choice| {
        outward::count_ports(evidence, choice)
    });
    let mut choices = distinct(evidence, choices)?;
    if let [choice] = &mut choices[..] {
        note_other_bus(evidence, choice, proposals, &links);
        note_other_lanes(evidence, choice);
        outward::follow(evidence, choice);
    }
    Ok(choices)
}

fn keep_likeliest(evidence: &Evidence<'_>, all: &mut Vec<&Proposal<'_>>) {
    let names = |proposal: &Proposal<'_>| {
        let Choice { pair, lanes, .. } = &proposal.choice;
        [&pair.latch, &pair.clock, lanes].map(|pins| pins.name.clone())
    };
    let motion = |proposal: &&Proposal<'_>| proposal.choice.pair.rhythm(evidence).motion();

    keep_best(all, |proposal| proposal.trust);
    keep_best(all, |proposal| {
        agreement_with_given(evidence, &proposal.choice)
    });
    keep_best(all, |proposal| Reverse(proposal.choice.pair.scope.depth));
    keep_best(all, |proposal| motion(proposal) != Motion::None);
    keep_best(all, |proposal| {
        names(proposal).iter().filter(|name| !name.is_inner).count()
    });
    keep_best(all, |proposal| latch_kinship(&proposal.choice));
    keep_best(all, |proposal| names(proposal)[0].direction);
    // Between two buses, the more regular one is no likelier: the other may be the one with the fault.
    if all.windows(2).all(|two| {
        is_same(
            evidence,
            &two[0].choice,
            &two[1].choice,
            &[Role::Clk, Role::Sdi],
        )
    }) {
        keep_best(all, motion);
    }
    keep_best(all, |proposal| {
        names(proposal).map(|name| name.strength >= Strength::Plain)
    });
}

/// For how many of the given pins this is the right scope, and for how many the right family.
fn agreement_with_given(evidence: &Evidence<'_>, choice: &Choice<'_>) -> (usize, usize) {
    let given = || evidence.given.candidates();
    let in_scope = given().filter(|pins| choice.pair.scope.alias(pins.first()).is_some());
    let found = choice.roles().filter(|(_, pins)| !pins.is_given());
    let in_family = found.filter(|(_, pins)| evidence.given.is_kin_of(pins));
    (in_scope.count(), in_family.count())
}

/// How well the latch's name fits the clock's and the lanes', in three grades.
fn latch_kinship(choice: &Choice<'_>) -> (bool, bool) {
    let family = &choice.pair.latch.name.family;
    let kinships =
        [&choice.pair.clock, &choice.lanes].map(|pins| family.kinship(&pins.name.family));
    let is_all_bare =
        family.is_empty() && choice.pair.family().is_empty() && choice.lanes.name.family.is_empty();
    let best = kinships[0].max(kinships[1]);
    (best != Kinship::Foreign, best.is_close() || is_all_bare)
}

fn is_same(evidence: &Evidence<'_>, one: &Choice<'_>, other: &Choice<'_>, roles: &[Role]) -> bool {
    roles
        .iter()
        .all(|&role| match (one.get(role), other.get(role)) {
            (Some(one), Some(other)) => {
                let is_alike = |(&one, &other): (&Line<'_>, &Line<'_>)| {
                    let is_still = |line| !evidence.waves.of(line).moves();
                    evidence.waves.are_copies(one, other)
                        || (role == Role::Sdi && is_still(one) && is_still(other))
                };
                one.lines.len() == other.lines.len()
                    && one.lines.iter().zip(&other.lines).all(is_alike)
            }
            (one, other) => one.is_none() && other.is_none(),
        })
}

/// The data lines that one chip's model hands to the next.
fn links<'a>(evidence: &Evidence<'a>, proposals: &[Proposal<'a>]) -> Vec<Line<'a>> {
    let mut links = Vec::new();
    for Proposal { choice, .. } in proposals {
        let input = choice.lanes.first();
        let feeds = |other: &Proposal<'_>| {
            let other = &other.choice;
            let is_fed = |output: &Candidate<'_>| evidence.waves.are_copies(output.first(), input);
            other.pair.scope.path != choice.pair.scope.path
                && other.lanes.name.role == Role::Sdi
                && !evidence.waves.are_copies(other.lanes.first(), input)
                && is_same(evidence, choice, other, &[Role::Clk, Role::Le])
                && other.pair.scope.named(Role::Sdo).take(4).any(is_fed)
                && !choice.pair.scope.encloses(other.pair.scope)
        };
        if proposals.iter().any(feeds) {
            links.push(input);
        }
    }
    links
}

/// Adds the optional pins. There is a choice for each way to do that.
fn complete<'a>(
    evidence: &Evidence<'a>,
    choice: &Choice<'a>,
    proposals: &[Proposal<'a>],
    links: &[Line<'a>],
) -> Vec<Choice<'a>> {
    let mut views: Vec<&Scope<'a>> = Vec::new();
    for Proposal { choice: other, .. } in proposals {
        if other.pair.scope.path != choice.pair.scope.path
            && is_same(evidence, choice, other, &REQUIRED)
        {
            views.push(other.pair.scope);
        }
    }

    let mut choices = vec![choice.clone()];
    for role in [Role::Oe, Role::Sdo, Role::Row] {
        let add = |mut choice: Choice<'a>| match (evidence.given.candidate(role), role) {
            (Some(given), _) => {
                choice.set(role, given.clone());
                vec![choice]
            }
            (None, _) if evidence.given.has(role) => vec![choice],
            (None, Role::Oe) => enable::add(evidence, choice, &views),
            (None, Role::Sdo) => output::add(evidence, choice, &views, links),
            (None, _) => rows::add(evidence, choice),
        };
        choices = choices
            .into_iter()
            .flat_map(add)
            .take(MOST_RIVALS)
            .collect();
    }
    choices
}

/// Keeps one of each set of choices that have the same waveforms, to the end of the trace.
fn distinct<'a>(
    evidence: &Evidence<'a>,
    mut choices: Vec<Choice<'a>>,
) -> Result<Vec<Choice<'a>>, Error> {
    choices.sort_by_key(|choice| Reverse(choice.roles().count()));
    let mut kept: Vec<Choice<'a>> = Vec::new();
    'choices: for choice in choices {
        for known in &kept {
            if is_covered_by(evidence, &choice, known)? {
                continue 'choices;
            }
        }
        kept.push(choice);
    }
    Ok(kept)
}

/// Whether `known` has an equal line for each of a choice's.
fn is_covered_by(
    evidence: &Evidence<'_>,
    choice: &Choice<'_>,
    known: &Choice<'_>,
) -> Result<bool, Error> {
    // Buses that do nothing are all alike, and yet not one.
    if !is_same(evidence, choice, known, &[Role::Clk, Role::Le]) {
        return Ok(false);
    }
    let mut pairs = Vec::new();
    for (role, own) in choice.roles() {
        match known.get(role) {
            Some(other) if other.lines.len() == own.lines.len() => {
                pairs.extend(
                    own.lines
                        .iter()
                        .zip(&other.lines)
                        .map(|(&own, &other)| [own, other]),
                );
            }
            _ => return Ok(false),
        }
    }
    Ok(!equal_throughout(evidence.trace, &pairs)?.contains(&false))
}

fn note_other_bus(
    evidence: &Evidence<'_>,
    choice: &mut Choice<'_>,
    proposals: &[Proposal<'_>],
    links: &[Line<'_>],
) {
    if REQUIRED.iter().any(|&role| evidence.given.has(role)) {
        return;
    }
    let scope = choice.pair.scope;
    let is_other = |proposal: &&Proposal<'_>| {
        let other = &proposal.choice;
        let is_akin = |role| {
            let lines = |choice: &Choice<'_>| {
                choice
                    .get(role)
                    .map(|pins| evidence.waves.all(pins))
                    .unwrap_or_default()
            };
            let (own, theirs) = (lines(choice), lines(other));
            is_same(evidence, choice, other, &[role])
                || own
                    .iter()
                    .zip(&theirs)
                    .any(|(own, theirs)| own.is_akin_to(theirs))
        };
        let is_beside = !scope.encloses(other.pair.scope) && scope.path != other.pair.scope.path;
        let is_running = || other.pair.rhythm(evidence).motion() == Motion::Frames;
        let is_inner = other.roles().any(|(_, pins)| pins.name.is_inner);
        proposal.trust >= Trust::Fair
            && !is_inner
            && !links.iter().any(|&link| other.lanes.overlaps(link))
            && !is_akin(Role::Sdi)
            && (is_beside || !is_akin(Role::Le))
            && (is_running()
                || (proposal.trust == Trust::High && other.pair.scope.depth == scope.depth))
    };
    if let Some(other) = proposals.iter().find(is_other) {
        let options = other.choice.as_options(&REQUIRED);
        choice
            .notes
            .push(format!("another set of pins is not checked: {options}"));
    }
}

/// `sdi2` beside `sdi` may be a second lane, or the link to the next chip.
fn note_other_lanes<'a>(evidence: &Evidence<'a>, choice: &mut Choice<'a>) {
    let lanes = &choice.lanes;
    if lanes.is_given() || lanes.lines.len() > 1 {
        return;
    }
    let own = lanes.first().signal.name();
    let is_sibling = |other: &&Candidate<'_>| {
        let mark = other
            .first()
            .signal
            .name()
            .strip_prefix(own.trim_end_matches(|c: char| c.is_ascii_digit()));
        let is_marked = mark.is_some_and(|mark| mark.trim_start_matches('_').len() == 1);
        is_marked && other.lines.len() == 1 && !other.name.is_inner && !choice.uses(other)
    };
    let mut all = lanes.clone();
    let siblings = evidence
        .named(choice.pair.scope, Role::Sdi)
        .filter(is_sibling);
    all.lines
        .extend(siblings.take(SPOKEN.len()).map(Candidate::first));
    if all.lines.len() > 1 {
        let (only, options) = (lanes.first().path(), all.as_options(Role::Sdi));
        choice.notes.push(format!(
            "only {only} is checked as data; if there are more lanes: {options}"
        ));
    }
}
