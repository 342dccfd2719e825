//! Says why no pins were chosen, and what to type.

use super::choice::{Choice, REQUIRED};
use super::evidence::Evidence;
use super::pair::Pair;
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, option};
use crate::discover::names::vocabulary::Strength;
use crate::setup::wiring::SPOKEN;

const LISTED_RIVALS: usize = 6;
const LISTED_SIGNALS: usize = 12;

/// Lists the rivals by the roles in which they differ.
pub fn rivals(choices: &[Choice<'_>]) -> String {
    let differs = |role: &Role| {
        let options = |choice: &Choice<'_>| choice.as_options(&[*role]);
        choices
            .iter()
            .any(|choice| options(choice) != options(&choices[0]))
    };
    let mut roles: Vec<Role> = SPOKEN.into_iter().filter(differs).collect();
    // A bus's optional pins follow from its required ones.
    if REQUIRED.iter().all(differs) {
        roles = REQUIRED.into();
    }

    let count = choices.len();
    let mut lines = vec![match roles[..] {
        [role] => format!("{count} signals fit equally as {role}; choose one:"),
        _ => format!("{count} sets of pins fit equally; choose one:"),
    }];
    let listed = choices.iter().take(LISTED_RIVALS);
    lines.extend(listed.map(|choice| choice.as_options(&roles)));
    if roles.first() == Some(&Role::Sdi) && !roles.contains(&Role::Le) {
        lines.push(
            "if they are lanes, give them all; if one is the chain's far end, give it as --sdo"
                .into(),
        );
    }
    lines.join("\n  ")
}

/// Names the roles that nothing fills, and the signals to choose from.
pub fn not_found(evidence: &Evidence<'_>, without_lanes: Option<&Pair<'_>>) -> String {
    let mut open = REQUIRED.to_vec();
    open.retain(|&role| !evidence.given.has(role));
    let mut missing = open.clone();
    missing.retain(|&role| match without_lanes {
        Some(_) => role == Role::Sdi,
        None => first_named(evidence, role, Strength::Plain).is_none(),
    });

    let options = |roles: &[Role]| listed(roles.iter().map(|&role| option(role)));
    let mut lines = Vec::new();
    if missing.is_empty() {
        lines.push(format!(
            "no signals work together as CLK, SDI and LE; use {}",
            options(&open)
        ));
        lines
            .push("a clock that never stops and outruns the data is taken for the system's".into());
    } else {
        let roles = listed(missing.iter().map(Role::to_string));
        lines.push(format!("cannot find {roles}; use {}", options(&missing)));
    }
    if missing.contains(&Role::Le) {
        lines.push("no signal pulses like a latch, briefly and between bursts of clocks".into());
        if let Some(latch) = first_named(evidence, Role::Le, Strength::Weak) {
            lines.push(format!(
                "by its name it may be {}",
                latch.as_options(Role::Le)
            ));
        }
    } else if missing.contains(&Role::Sdi) {
        lines.push("no signal changes within a frame, as data would".into());
        if let Some(output) = first_named(evidence, Role::Sdo, Strength::Plain) {
            let option = output.as_options(Role::Sdi);
            lines.push(format!(
                "if the names are the controller's, its output is the chips' SDI: {option}"
            ));
        }
    }
    if let Some(pair) = without_lanes {
        let clock = pair.clock.as_options(Role::Clk);
        let latch = pair.latch().as_options(Role::Le);
        lines.push(format!("the other pins seem to be {clock} {latch}"));
    }
    lines.push(signals_to_choose_from(evidence));
    lines.join("\n  ")
}

/// Any one-bit name will do for data.
fn first_named<'a>(
    evidence: &Evidence<'a>,
    role: Role,
    least: Strength,
) -> Option<&'a Candidate<'a>> {
    let mut named = evidence
        .scopes
        .iter()
        .flat_map(|scope| evidence.named(scope, role));
    named.find(|pins| pins.name.strength >= least || (role == Role::Sdi && pins.lines.len() == 1))
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn signals_to_choose_from(evidence: &Evidence<'_>) -> String {
    let signals = evidence.scopes.iter().flat_map(|scope| &scope.signals);
    let bits: Vec<_> = signals.filter(|signal| signal.width() == 1).collect();
    let first = listed(bits.iter().take(LISTED_SIGNALS).map(|signal| signal.path()));
    match bits.len() {
        0 => "the file has no one-bit signal; a bit of a vector is written 'bus[3]'".into(),
        1 if first == "Channel" => {
            "a Saleae export has a file for each channel; name its folder".into()
        }
        1..=LISTED_SIGNALS => format!("the one-bit signals are {first}"),
        count => {
            let more = count - LISTED_SIGNALS;
            format!("the one-bit signals are {first} and {more} more; `ledscope signals` lists all")
        }
    }
}
