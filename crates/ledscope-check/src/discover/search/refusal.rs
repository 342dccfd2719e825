//! Says why no pins were chosen, and what to type.

use super::choice::{Choice, Pair};
use super::evidence::Evidence;
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, option};
use crate::discover::names::vocabulary::Strength;
use crate::setup::wiring::SPOKEN;

const LISTED_RIVALS: usize = 6;
const LISTED_SIGNALS: usize = 12;

/// Lists the rivals by the roles in which they differ.
pub fn rivals(choices: &[Choice<'_>]) -> String {
    let differs = |&role: &Role| {
        let options = |choice: &Choice<'_>| choice.as_options(&[role]);
        choices
            .iter()
            .any(|choice| options(choice) != options(&choices[0]))
    };
    let roles: Vec<Role> = SPOKEN.into_iter().filter(differs).collect();
    let required = [Role::Clk, Role::Sdi, Role::Le];
    // The other pins follow from a bus's own.
    let shown: Vec<Role> = if required.iter().all(|role| roles.contains(role)) {
        required.into()
    } else {
        roles
    };

    let mut message = match shown[..] {
        [role] => format!(
            "{} signals fit equally as {role}; choose one:",
            choices.len()
        ),
        _ => format!("{} sets of pins fit equally; choose one:", choices.len()),
    };
    for choice in choices.iter().take(LISTED_RIVALS) {
        message += &format!("\n  {}", choice.as_options(&shown));
    }
    if shown.first() == Some(&Role::Sdi) && !shown.contains(&Role::Le) {
        message +=
            "\n  if they are lanes, give them all; if one is the chain's far end, give it as --sdo";
    }
    message
}

/// Names the roles that nothing fills, and the signals to choose from.
pub fn not_found(evidence: &Evidence<'_>, without_lanes: Option<&Pair<'_>>) -> String {
    let open = [Role::Clk, Role::Sdi, Role::Le].into_iter();
    let open: Vec<Role> = open.filter(|&role| !evidence.given.has(role)).collect();
    let first_named = |role| {
        let mut named = evidence
            .scopes
            .iter()
            .flat_map(|scope| evidence.named(scope, role));
        named.find(|pins| {
            pins.name.strength >= Strength::Plain || (role == Role::Sdi && pins.lines.len() == 1)
        })
    };
    let unnamed: Vec<Role> = open
        .iter()
        .copied()
        .filter(|&role| first_named(role).is_none())
        .collect();
    let unnamed = if without_lanes.is_some() {
        vec![Role::Sdi]
    } else {
        unnamed
    };
    let list = |roles: &[Role], show: fn(Role) -> String| {
        roles
            .iter()
            .map(|&role| show(role))
            .collect::<Vec<_>>()
            .join(", ")
    };

    let mut message = if unnamed.is_empty() {
        format!(
            "no signals work together as CLK, SDI and LE; use {}\n  a clock that never stops and outruns the data is taken for the system's",
            list(&open, option)
        )
    } else {
        let roles = list(&unnamed, |role| role.to_string());
        format!("cannot find {roles}; use {}", list(&unnamed, option))
    };
    if unnamed.contains(&Role::Le) {
        message += "\n  no signal pulses like a latch, briefly and between bursts of clocks";
        let mut weak = evidence
            .scopes
            .iter()
            .flat_map(|scope| evidence.named(scope, Role::Le));
        if let Some(latch) = weak.next() {
            message += &format!("\n  by its name it may be {}", latch.as_options(Role::Le));
        }
    } else if unnamed.contains(&Role::Sdi) {
        message += "\n  no signal changes within a frame, as data would";
        if let Some(output) =
            first_named(Role::Sdo).map(|output: &Candidate<'_>| output.as_options(Role::Sdi))
        {
            message += &format!(
                "\n  if the names are the controller's, its output is the chips' SDI: {output}"
            );
        }
    }
    if let Some(Pair { clock, latch, .. }) = without_lanes {
        let (clock, latch) = (clock.as_options(Role::Clk), latch.as_options(Role::Le));
        message += &format!("\n  the other pins seem to be {clock} {latch}");
    }
    format!("{message}\n  {}", signals_to_choose_from(evidence))
}

fn signals_to_choose_from(evidence: &Evidence<'_>) -> String {
    let signals = evidence.scopes.iter().flat_map(|scope| &scope.signals);
    let bits: Vec<_> = signals.filter(|signal| signal.width() == 1).collect();
    match bits[..] {
        [] => "the file has no one-bit signal; a bit of a vector is written 'bus[3]'".into(),
        [only] if only.name() == "Channel" => {
            "a Saleae export has a file for each channel; name its folder".into()
        }
        _ => {
            let listed = bits.iter().take(LISTED_SIGNALS);
            let listed: Vec<String> = listed.map(|signal| signal.path()).collect();
            let mut text = format!("the one-bit signals are {}", listed.join(", "));
            if bits.len() > listed.len() {
                text += &format!(
                    " and {} more; `ledscope signals` lists all",
                    bits.len() - listed.len()
                );
            }
            text
        }
    }
}
