//! Finds a bus's pins: from the user's names, from the signals' names, or from how the channels behave.

mod behaviour;
mod bus;
mod hub75;
mod lanes;
mod lookup;
mod sets;
mod words;

use ledscope_wave::{Level, MAX_PROBES, Signal, Trace};

use crate::base::error::Error;
use crate::base::layout::Role;
use crate::setup::options::{Options, PinNames};
use crate::setup::wiring::{Pin, SPOKEN, Wiring};

/// Eight lines address 256 rows.
const MAX_ROW_LINES: usize = 8;

/// What is settled so far, by role: `None` is open, and no pins means that the bus has none.
#[derive(Debug, Clone, Default)]
struct Choice([Option<Vec<Pin>>; 6]);

const ROLES: [Role; 6] = [
    Role::Clk,
    Role::Le,
    Role::Oe,
    Role::Sdi,
    Role::Sdo,
    Role::Row,
];
const REQUIRED: [Role; 3] = [Role::Clk, Role::Sdi, Role::Le];

impl Choice {
    fn get(&self, role: Role) -> Option<&[Pin]> {
        self.0[role as usize].as_deref()
    }

    fn set(&mut self, role: Role, pins: Vec<Pin>) {
        self.0[role as usize] = Some(pins);
    }

    fn pins(&self) -> impl Iterator<Item = &Pin> {
        SPOKEN
            .into_iter()
            .filter_map(|role| self.get(role))
            .flatten()
    }

    fn missing(&self) -> Vec<Role> {
        REQUIRED
            .into_iter()
            .filter(|&role| self.get(role).is_none())
            .collect()
    }

    /// The options that make this choice.
    fn as_options(&self) -> String {
        let plain = |name: &str| {
            name.chars()
                .all(|c| c.is_alphanumeric() || "_./".contains(c))
        };
        let quoted = |name: &str| {
            if plain(name) {
                name.to_owned()
            } else {
                format!("'{}'", name.replace('\'', r"'\''"))
            }
        };
        self.pins()
            .map(|pin| format!("{} {}", option(pin.role), quoted(&pin.signal)))
            .collect::<Vec<_>>()
            .join(" ")
    }
}

fn option(role: Role) -> String {
    format!("--{role}").to_lowercase()
}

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
