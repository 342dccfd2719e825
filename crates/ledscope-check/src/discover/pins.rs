//! Finds a bus's pins: from the user's names, from the signals' names, or from how the channels behave.

use ledscope_wave::{Level, MAX_PROBES, Signal, Trace};

use super::choice::{Choice, REQUIRED, ROLES, option};
use super::{behaviour, lanes, lookup, sets};
use crate::base::error::Error;
use crate::base::layout::Role;
use crate::setup::options::{Options, PinNames};
use crate::setup::wiring::{Pin, Wiring};

/// Eight lines address 256 rows.
const MAX_ROW_LINES: usize = 8;

impl Wiring {
    /// Returns the pins, and notes on the choice.
    pub fn find(trace: &Trace, options: &Options) -> Result<(Self, Vec<String>), Error> {
        let signals = &trace.info().signals;
        let failed = |cause: String| Error::new(format!("{}: {cause}", trace.name()));
        let given = given(signals, &options.pins).map_err(failed)?;
        let none_given = given.missing().len() == REQUIRED.len();
        let (mut choice, mut notes) = sets::complete(signals, given).map_err(failed)?;
        notes.extend(
            options
                .pins
                .sdi
                .is_empty()
                .then(|| lanes::note(signals, &choice))
                .flatten(),
        );
        if behaviour::applies(trace, &choice) {
            notes.extend(
                behaviour::complete(trace, &mut choice)?
                    .map_err(|cause| failed(not_found(signals, &choice, Some(&cause))))?,
            );
        } else if choice.missing().is_empty() {
            notes.extend(behaviour::add_optional(trace, &mut choice, none_given));
        }
        if options.blanking.is_some() && choice.get(Role::Row).is_none() {
            notes.push("--blanking needs a panel's address lines; name them with --row".into());
        }
        if !choice.missing().is_empty() {
            return Err(failed(not_found(signals, &choice, None)));
        }
        let mut wiring = Self {
            pins: choice.pins().cloned().collect(),
        };
        let (lanes, outputs, rows) = (
            wiring.of(Role::Sdi).count(),
            wiring.of(Role::Sdo).count(),
            wiring.of(Role::Row).count(),
        );
        if outputs != 0 && outputs != lanes {
            return Err(failed(format!(
                "SDI has {lanes} pins and SDO has {outputs}; give one --sdo for each lane, or none"
            )));
        }
        if wiring.layout().width() > MAX_PROBES || rows > MAX_ROW_LINES {
            return Err(failed(format!(
                "the limit is {MAX_PROBES} pins with OE, of which {MAX_ROW_LINES} may be row lines"
            )));
        }
        for pin in wiring
            .pins
            .iter_mut()
            .filter(|_| options.part.pull_resistors)
        {
            pin.probe.floating = match pin.role {
                Role::Oe => Level::High,
                Role::Le => Level::Low,
                _ => Level::Unknown,
            };
        }
        Ok((wiring, notes))
    }
}

fn given(signals: &[Signal], names: &PinNames) -> Result<Choice, String> {
    let mut choice = Choice::default();
    let by_role = [
        names.clk.as_slice(),
        names.le.as_slice(),
        names.oe.as_slice(),
        &names.sdi,
        &names.sdo,
        &names.rows,
    ];
    for (role, names) in ROLES
        .into_iter()
        .zip(by_role)
        .filter(|(_, names)| !names.is_empty())
    {
        let mut pins = Vec::new();
        for name in names
            .iter()
            .filter(|name| REQUIRED.contains(&role) || !name.eq_ignore_ascii_case("none"))
        {
            pins.extend(lookup::find(signals, role, name).map_err(|cause| {
                format!(
                    "{} {}: {cause}",
                    option(role),
                    ledscope_wave::printable(name)
                )
            })?);
        }
        if let (Role::Clk | Role::Le | Role::Oe, [first, _, ..]) = (role, &pins[..]) {
            return Err(format!(
                "{} needs one bit, not {}; pick one, such as '{}'",
                option(role),
                pins.len(),
                first.signal
            ));
        }
        let clock = choice.get(Role::Clk).unwrap_or_default();
        for (at, pin) in pins.iter().enumerate() {
            let rivals = match role {
                Role::Sdi => clock,
                Role::Sdo => choice
                    .get(Role::Sdi)
                    .and_then(|lanes| lanes.get(at..=at))
                    .unwrap_or_default(),
                Role::Row => &pins[..at],
                _ => &[],
            };
            if let Some(rival) = rivals.iter().find(|rival| rival.wire() == pin.wire()) {
                return Err(format!(
                    "{} {}: {} has this signal already",
                    option(role),
                    pin.signal,
                    option(rival.role)
                ));
            }
        }
        choice.set(role, pins);
    }
    Ok(choice)
}

fn not_found(signals: &[Signal], choice: &Choice, behaviour: Option<&str>) -> String {
    let missing = choice.missing();
    let list = |items: Vec<String>| items.join(", ");
    let mut message = match missing[..] {
        [] => "cannot tell which channels are the other pins".into(),
        _ => format!(
            "cannot find {}; use {}",
            list(missing.iter().map(Role::to_string).collect()),
            list(missing.iter().map(|&role| option(role)).collect())
        ),
    };
    message.extend(behaviour.map(|cause| format!("\n  {cause}")));
    if let (true, Some(outputs)) = (missing.contains(&Role::Sdi), choice.get(Role::Sdo))
        && sets::reading_of(Some(outputs)).is_some()
    {
        let mut swapped = Choice::default();
        swapped.set(
            Role::Sdi,
            outputs
                .iter()
                .map(|pin| Pin {
                    role: Role::Sdi,
                    ..pin.clone()
                })
                .collect(),
        );
        message += &format!(
            "\n  if the names are the controller's, its output is the chips' SDI: {}",
            swapped.as_options()
        );
    }
    let lanes = missing
        .contains(&Role::Sdi)
        .then(|| lanes::suggestion(signals))
        .flatten();
    message.extend(lanes.map(|lanes| format!("\n  {lanes}")));
    let bits: Vec<_> = signals
        .iter()
        .filter(|signal| signal.is_logic() && signal.width() == 1)
        .collect();
    match bits.len() {
        0 => message
            .push_str("\n  the file has no one-bit signal; a bit of a vector is written 'bus[3]'"),
        1 if bits[0].name() == "Channel" => {
            message.push_str("\n  a Saleae export has a file for each channel; name its folder")
        }
        count => {
            let more = if count > 12 {
                format!(" and {} more; `ledscope signals` lists all", count - 12)
            } else {
                String::new()
            };
            message += &format!(
                "\n  the one-bit signals are {}{more}",
                list(bits.iter().take(12).map(|signal| signal.path()).collect())
            );
        }
    }
    message
}
