//! Follows a bus from the scope that names it to the outermost one, where its pins may have no telling names.

use ledscope_wave::{MAX_PROBES, Time};

use super::choice::Choice;
use super::evidence::Evidence;
use crate::base::layout::Role;
use crate::discover::names::candidate::Line;
use crate::discover::names::header::Scope;
use crate::discover::names::{vocabulary, words};

/// The lines of one scope that get a look.
const MOST_LINES: usize = 2 * MAX_PROBES;
/// A wider vector holds no pins, unless it is named as a connector.
const WIDEST_VECTOR: u32 = 16;
/// An output stage delays a pin by no more clocks than this.
const LONGEST_LAG: i64 = 8;

/// How a line shows in an outer scope.
enum Outside<'a> {
    Missing,
    Same,
    /// Through a register or an inverter.
    Changed(Line<'a>),
}

/// The scopes around a bus's, the outermost first.
fn outer_scopes<'a>(
    evidence: &Evidence<'a>,
    choice: &Choice<'a>,
) -> impl Iterator<Item = &'a Scope<'a>> {
    let own = choice.pair.scope;
    let scopes = evidence.scopes.iter();
    scopes.filter(move |scope| scope.encloses(own) && !scope.signals.is_empty())
}

fn possible_pins<'a>(scope: &Scope<'a>) -> Vec<Line<'a>> {
    let mut signals = scope.signals.clone();
    signals.retain(|signal| {
        signal.width() <= WIDEST_VECTOR || words::any(signal.name(), vocabulary::is_connector)
    });
    signals.sort_by_key(|signal| signal.width());
    let lines = signals.into_iter().flat_map(Line::all);
    lines.take(MOST_LINES).collect()
}

/// The number of a bus's roles that show unchanged in an outer scope, as ports do and inner signals do not.
pub fn count_ports(evidence: &Evidence<'_>, choice: &Choice<'_>) -> usize {
    let outer: Vec<Line<'_>> = outer_scopes(evidence, choice)
        .flat_map(possible_pins)
        .collect();
    evidence.waves.expect(outer.iter().copied());
    let is_port = |line: &Line<'_>| {
        outer
            .iter()
            .any(|&other| evidence.waves.are_copies(*line, other))
    };
    let roles = choice.roles();
    roles
        .filter(|(_, pins)| pins.lines.iter().any(is_port))
        .count()
}

/// Replaces each pin that leaves the design later or inverted by the line that does.
pub fn follow<'a>(evidence: &Evidence<'a>, choice: &mut Choice<'a>) {
    let scopes: Vec<_> = outer_scopes(evidence, choice).collect();
    for scope in scopes {
        let is_aliased = |line: Line<'_>| scope.alias(line).is_some();
        let is_settled = |role| {
            choice
                .get(role)
                .is_some_and(|pins| pins.is_given() || pins.lines.iter().copied().all(is_aliased))
        };
        if choice.roles().all(|(role, _)| is_settled(role)) || follow_into(evidence, choice, scope)
        {
            return;
        }
    }
}

/// Returns whether the bus shows in `scope`. A lone look-alike there, such as a `done` flag, proves nothing.
fn follow_into<'a>(evidence: &Evidence<'a>, choice: &mut Choice<'a>, scope: &'a Scope<'a>) -> bool {
    let outer = possible_pins(scope);
    evidence.waves.expect(outer.iter().copied());
    let inner = choice.lines();
    let longest = Time::from_ps(
        choice
            .pair
            .rhythm(evidence)
            .clock
            .period
            .ps()
            .saturating_mul(LONGEST_LAG),
    );
    let outside = |line| find_outside(evidence, line, &outer, &inner, longest);

    let shows = |&line: &Line<'a>| !matches!(outside(line), Outside::Missing);
    let required = [&choice.pair.clock, &choice.pair.latch, &choice.lanes];
    if !required.iter().all(|pins| pins.lines.iter().any(shows)) {
        return false;
    }

    let open: Vec<_> = choice
        .roles()
        .filter(|(_, pins)| !pins.is_given())
        .map(|(role, pins)| (role, pins.clone()))
        .collect();
    for (role, mut pins) in open {
        for line in &mut pins.lines {
            // The system clock is any endless clock's look-alike.
            if let Outside::Changed(pin) = outside(*line)
                && !(role == Role::Clk && evidence.waves.of(pin).is_endless())
            {
                *line = pin;
                pins.reason = Some(format!(
                    "the named signal in {} leaves the design here, later or inverted",
                    choice.pair.scope.path
                ));
            }
        }
        choice.set(role, pins);
    }
    true
}

fn find_outside<'a>(
    evidence: &Evidence<'a>,
    line: Line<'a>,
    outer: &[Line<'a>],
    inner: &[Line<'a>],
    longest_lag: Time,
) -> Outside<'a> {
    let waves = &evidence.waves;
    if outer.iter().any(|&other| waves.are_copies(line, other)) {
        return Outside::Same;
    }
    let source = waves.of(line);
    let lag = |&other: &Line<'a>| {
        let lag = waves.of(other).lag_behind(&source)?;
        let is_another_pin = inner.iter().any(|&pin| waves.are_copies(pin, other));
        (lag <= longest_lag && !is_another_pin).then_some((lag, other))
    };
    match outer.iter().filter_map(lag).min_by_key(|found| found.0) {
        Some((_, pin)) => Outside::Changed(pin),
        None => Outside::Missing,
    }
}
