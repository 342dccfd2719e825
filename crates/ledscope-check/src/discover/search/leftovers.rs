//! Points out what is not checked although it may belong to the bus, or be another.

use super::choice::{Choice, REQUIRED};
use super::evidence::Trust;
use super::{enable, output, rows};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, option};
use crate::discover::names::words;
use crate::discover::waves::rhythm::Motion;

pub fn notes<'a>(choice: &Choice<'a>, proposals: &[Choice<'a>]) -> Vec<String> {
    let given = choice.pair.evidence().given;
    let is_open = |role| !given.has(role) && choice.get(role).is_none();
    let mut notes = Vec::new();
    if is_open(Role::Oe)
        && let Some(enable) = enable::plausible(choice)
    {
        notes.push(left_out(Role::Oe, &enable, "may be OE"));
    }
    if is_open(Role::Sdo)
        && let Some((output, what)) = output::plausible(choice)
    {
        notes.push(left_out(Role::Sdo, &output, what));
    }
    if is_open(Role::Row)
        && let Some(rows) = rows::plausible(choice)
    {
        notes.push(left_out(Role::Row, &rows, "may select a panel's row"));
    }
    notes.extend(other_lanes(choice));

    if !REQUIRED.iter().any(|&role| given.has(role))
        && let Some(other) = proposals.iter().find(|other| is_another_bus(choice, other))
    {
        let options = other.as_options(&REQUIRED);
        notes.push(format!("another set of pins is not checked: {options}"));
    }
    notes
}

fn left_out(role: Role, candidate: &Candidate<'_>, what: &str) -> String {
    format!(
        "{} {what}; it is not checked: take it with {}, or say {} none",
        candidate.paths().join(" "),
        candidate.as_options(role),
        option(role)
    )
}

/// `sdi2` beside `sdi` may be a second lane, or the link to the next chip.
fn other_lanes(choice: &Choice<'_>) -> Option<String> {
    let [only] = choice.lanes.lines[..] else {
        return None;
    };
    if choice.lanes.is_given() {
        return None;
    }
    let stem = words::stem(only.signal.name());
    let mut all = choice.lanes.clone();
    for other in choice.named(choice.pair.scope(), Role::Sdi) {
        let mark = other.first().signal.name().strip_prefix(stem);
        let is_marked = mark.is_some_and(|mark| mark.trim_start_matches('_').len() == 1);
        if is_marked && other.lines.len() == 1 && !other.name.is_inner {
            all.lines.push(other.first());
        }
    }
    let options = all.as_options(Role::Sdi);
    let note = format!(
        "only {} is checked as data; if there are more lanes: {options}",
        only.path()
    );
    (all.lines.len() > 1).then_some(note)
}

/// Most proposals that lose are the winner's own pins, seen further inside the design.
fn is_another_bus(choice: &Choice<'_>, other: &Choice<'_>) -> bool {
    if other.trust == Trust::Low || other.roles().any(|(_, pins)| pins.name.is_inner) {
        return false;
    }
    if choice.links.iter().any(|&link| other.lanes.overlaps(link))
        || is_akin(choice, other, Role::Sdi)
    {
        return false;
    }
    let [scope, other_scope] = [choice, other].map(|bus| bus.pair.scope());
    let is_within = scope.path == other_scope.path || scope.encloses(other_scope);
    if is_within && is_akin(choice, other, Role::Le) {
        return false;
    }
    let is_idle_peer = other.trust == Trust::High && other_scope.depth == scope.depth;
    is_idle_peer || other.pair.rhythm().motion() == Motion::Frames
}

/// Whether one bus's pins for a role are the other's, perhaps delayed or inverted.
fn is_akin(choice: &Choice<'_>, other: &Choice<'_>, role: Role) -> bool {
    let waves = |bus: &Choice<'_>| {
        bus.get(role)
            .map(|pins| bus.pair.waves(pins))
            .unwrap_or_default()
    };
    choice.is_like(other, &[role])
        || waves(choice)
            .iter()
            .zip(&waves(other))
            .any(|(own, theirs)| own.is_akin_to(theirs))
}
