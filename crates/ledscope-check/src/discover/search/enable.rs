//! Gives a bus its OE.

use super::choice::Choice;
use super::evidence::{Evidence, keep_best};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::Kinship;
use crate::discover::names::vocabulary::{Direction, Strength};

/// The named candidates that get a look.
const SHORTLIST: usize = 8;

/// Returns a choice for each candidate that ties. `views` are the other scopes that show the same bus.
pub fn add<'a>(
    evidence: &Evidence<'a>,
    mut choice: Choice<'a>,
    views: &[&'a Scope<'a>],
) -> Vec<Choice<'a>> {
    for scope in [choice.pair.scope].iter().chain(views) {
        let found = by_name(evidence, &choice, scope);
        if !found.is_empty() {
            return choice.with_each(Role::Oe, found);
        }
    }

    let (taken, others): (Vec<_>, Vec<_>) = by_movement(evidence, &choice)
        .into_iter()
        .partition(|candidate| is_surely_a_pin(evidence, &choice, candidate));
    if taken.is_empty() {
        for candidate in others.iter().take(2) {
            choice.point_out(Role::Oe, candidate, "moves like OE");
        }
        if others.is_empty()
            && let Some(dimmer) = dimmer(evidence, &choice)
        {
            choice.point_out(Role::Oe, &dimmer, "may be OE");
        }
    }
    choice.with_each(Role::Oe, taken)
}

fn by_name<'a>(
    evidence: &Evidence<'a>,
    choice: &Choice<'a>,
    scope: &'a Scope<'a>,
) -> Vec<Candidate<'a>> {
    let pair = &choice.pair;
    let is_own = |enable: &&Candidate<'_>| {
        let is_registered_alike = !enable.name.is_inner
            || pair.latch.name.is_inner
            || enable.name.strength == Strength::Strong;
        enable.name.strength >= Strength::Plain
            && pair.kinship(enable) != Kinship::Foreign
            && is_registered_alike
    };
    let mut all: Vec<_> = evidence.named(scope, Role::Oe).filter(is_own).collect();
    all.retain(|enable| !is_another_buses(choice, scope, enable));

    let direction = pair.latch.name.direction;
    keep_best(&mut all, |enable| pair.kinship(enable).is_close());
    keep_best(&mut all, |enable| !enable.name.is_inner);
    keep_best(&mut all, |enable| {
        direction != Direction::Unmarked && enable.name.direction == direction
    });
    keep_best(&mut all, |enable| enable.name.direction);
    keep_best(&mut all, |enable| pair.kinship(enable));
    keep_best(&mut all, |enable| enable.name.strength);
    all.into_iter().take(SHORTLIST).cloned().collect()
}

/// Whether another latch in the scope has the candidate's family.
fn is_another_buses(choice: &Choice<'_>, scope: &Scope<'_>, enable: &Candidate<'_>) -> bool {
    let family = &enable.name.family;
    let is_its_latch = |latch: &Candidate<'_>| latch.name.family == *family && !choice.uses(latch);
    !family.is_empty() && family != choice.pair.family() && scope.named(Role::Le).any(is_its_latch)
}

/// The signals that are named as some OE, but not clearly as this one.
fn doubtful_names<'a>(evidence: &Evidence<'a>, choice: &Choice<'a>) -> Vec<Candidate<'a>> {
    let scope = choice.pair.scope;
    let named = evidence.named(scope, Role::Oe);
    let named =
        named.filter(|enable| enable.name.strength >= Strength::Plain && !choice.uses(enable));
    let own = named
        .take(SHORTLIST)
        .filter(|enable| !is_another_buses(choice, scope, enable));
    own.cloned().collect()
}

fn by_movement<'a>(evidence: &Evidence<'a>, choice: &Choice<'a>) -> Vec<Candidate<'a>> {
    let reason = "it is high while LE pulses, and low in between";
    let unnamed = |line: Line<'a>| Candidate::unnamed(vec![line], Role::Oe, reason);
    let mut all = doubtful_names(evidence, choice);
    evidence.waves.expect(all.iter().map(Candidate::first));
    all.extend(choice.spares(evidence).into_iter().map(unnamed));
    all.retain(|enable| {
        let rhythm = choice.pair.rhythm(evidence);
        rhythm.is_enable(&evidence.waves.of(enable.first()))
    });
    keep_best(&mut all, |enable| enable.name.strength);
    all
}

/// Inside a design, many flags move as OE does.
fn is_surely_a_pin(evidence: &Evidence<'_>, choice: &Choice<'_>, enable: &Candidate<'_>) -> bool {
    let is_named = enable.name.strength >= Strength::Plain;
    let is_kin = choice.pair.kinship(enable).is_close();
    evidence.is_channel(enable.first()) || ((is_named || is_kin) && !enable.name.is_inner)
}

/// An OE that does not keep step with the frames: one with a fitting name, or a channel with a rate of its own.
fn dimmer<'a>(evidence: &Evidence<'a>, choice: &Choice<'a>) -> Option<Candidate<'a>> {
    let scope = choice.pair.scope;
    let is_own_weak_name = |enable: &&Candidate<'_>| {
        let kinship = choice.pair.kinship(enable);
        let moves = || evidence.waves.of(enable.first()).edges.len() > 2;
        !choice.uses(enable)
            && !enable.name.is_inner
            && (kinship.is_close()
                || (kinship != Kinship::Foreign && evidence.is_sampled() && moves()))
    };
    if let Some(named) = evidence.named(scope, Role::Oe).find(is_own_weak_name) {
        return Some(named.clone());
    }
    let moves = |enable: &Candidate<'_>| evidence.waves.of(enable.first()).edges.len() > 2;
    if let Some(named) = doubtful_names(evidence, choice).into_iter().find(moves) {
        return Some(named);
    }
    let runs_freely = |&line: &Line<'_>| {
        let rhythm = choice.pair.rhythm(evidence);
        let wave = evidence.waves.of(line);
        let is_on_board = evidence.is_sampled() || evidence.is_channel(line);
        is_on_board
            && rhythm.runs_freely(&wave)
            && wave.period > rhythm.clock.period
            && !rhythm.is_slow(&wave)
    };
    let line = choice.spares(evidence).into_iter().find(runs_freely)?;
    Some(Candidate::unnamed(vec![line], Role::Oe, ""))
}
