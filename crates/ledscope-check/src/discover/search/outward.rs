//! Follows pins from the scope that names them to the outermost one, where they may have no telling names.

use super::choice::{Choice, REQUIRED};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;

/// How a line shows in an outer scope.
enum Outside<'a> {
    Missing,
    Same,
    /// Through a register or an inverter.
    Changed(Line<'a>),
}

/// Replaces each pin that leaves the design later or inverted by the line that does.
pub fn follow(choice: &mut Choice<'_>) {
    let own = choice.pair.scope();
    let mut outer = choice.pair.evidence().around(own);
    // The bus's own scope is outside those that an optional pin may have come from.
    let outermost = outer.find(|scope| shows_bus(choice, scope)).unwrap_or(own);

    let mut changed = Vec::new();
    for (role, pins) in choice.roles() {
        if !pins.is_given() {
            changed.push((role, followed(choice, role, pins, outermost)));
        }
    }
    for (role, pins) in changed {
        choice.set(role, pins);
    }
}

/// A lone look-alike, such as a `done` flag for the latch, proves nothing.
fn shows_bus<'a>(choice: &Choice<'a>, scope: &'a Scope<'a>) -> bool {
    let shows = |&line: &Line<'a>| !matches!(find_outside(choice, line, scope), Outside::Missing);
    let mut required = REQUIRED.iter().filter_map(|&role| choice.get(role));
    required.all(|pins| pins.lines.iter().any(shows))
}

fn followed<'a>(
    choice: &Choice<'a>,
    role: Role,
    pins: &Candidate<'a>,
    scope: &'a Scope<'a>,
) -> Candidate<'a> {
    let mut followed = pins.clone();
    for line in &mut followed.lines {
        let Outside::Changed(pin) = find_outside(choice, *line, scope) else {
            continue;
        };
        // The system clock is any endless clock's look-alike.
        if role == Role::Clk && choice.pair.wave(pin).is_endless() {
            continue;
        }
        *line = pin;
        let named = pins.paths().join(" ");
        followed.reason = Some(format!("{named} leaves the design here, later or inverted"));
    }
    followed
}

fn find_outside<'a>(choice: &Choice<'a>, line: Line<'a>, scope: &'a Scope<'a>) -> Outside<'a> {
    let pair = &choice.pair;
    let waves = &pair.evidence().waves;
    if scope.has_alias(line) || waves.has_copy(line, &scope.narrow_lines) {
        return Outside::Same;
    }
    let source = waves.of(line);
    let pins = choice.lines();
    let lag = |&outer: &Line<'a>| {
        let lag = pair.rhythm().stage_lag(&source, &waves.of(outer))?;
        (!waves.has_copy(outer, &pins)).then_some((lag, outer))
    };
    match scope
        .narrow_lines
        .iter()
        .filter_map(lag)
        .min_by_key(|(lag, _)| *lag)
    {
        Some((_, pin)) => Outside::Changed(pin),
        None => Outside::Missing,
    }
}
