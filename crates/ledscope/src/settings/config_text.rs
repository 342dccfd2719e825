//! Writes what was found in a trace as a commented `ledscope.toml`.

use ledscope_check::{Bus, ChainOrigin, Role};
use ledscope_wave::printable;

use super::key::{Form, Key};
use super::keys::{KEYS, find_key};
use super::layer::Settings;

/// The roles that are set to `none` if the trace lacks them, so that a later trace cannot bring a guess back.
const OPTIONAL_ROLES: [Role; 3] = [Role::Oe, Role::Sdo, Role::Row];

/// The settings under which nothing about `bus` is left to be found, and all else that the user `gave`.
pub fn config_text(bus: &Bus, given: &Settings) -> String {
    let mut file = Text::default();
    file.comment(&format!("What `ledscope init` found in {}.", bus.trace));
    file.comment("It applies to every trace that is checked from this folder or below.");
    file.text += "format = 1\n";
    for note in &bus.notes {
        file.comment(&format!("Note: {note}"));
    }

    file.heading("The chips");
    chips(&mut file, bus, given);
    file.heading("The pins. A leading ! inverts one.");
    pins(&mut file, bus);

    let mut others: Vec<&Key> = KEYS.iter().collect();
    others.retain(|key| given.has(key.name) && !file.keys.contains(&key.name));
    if !others.is_empty() {
        file.heading("Your other options");
    }
    for key in others {
        file.set(key.name, given.texts(key.name), "");
    }
    file.text
}

fn chips(file: &mut Text, bus: &Bus, given: &Settings) {
    let part = &bus.options.part;
    let remark = if given.has("part") {
        ""
    } else if bus.options.part_is_default {
        "only the default; `ledscope parts` lists the others"
    } else {
        "recognised from the trace"
    };
    let name = given
        .get("part")
        .map_or(part.name.to_lowercase(), |name| name.text());
    file.set("part", vec![name], remark);

    let remark = if given.has("vdd") {
        ""
    } else {
        "volts; only the default, and the limits depend on it"
    };
    file.set("vdd", vec![part.vdd().to_string()], remark);

    let remark = match bus.origin {
        ChainOrigin::Inferred(clocks) => format!("most frames have {clocks} clocks"),
        ChainOrigin::Assumed => "a guess, since the trace starts with no frame".into(),
        _ => String::new(),
    };
    if given.has("bits") {
        file.set("bits", vec![bus.bits.to_string()], "");
    } else {
        file.set("chain", vec![bus.chips().to_string()], &remark);
    }
}

fn pins(file: &mut Text, bus: &Bus) {
    let key = |role: Role| role.to_string().to_lowercase();
    for pins in bus.wiring.pins().chunk_by(|a, b| a.role == b.role) {
        let signals = pins.iter().map(|pin| pin.signal.clone()).collect();
        let reason = pins[0].reason.as_deref().unwrap_or_default();
        file.set(&key(pins[0].role), signals, reason);
    }
    for role in OPTIONAL_ROLES {
        if bus.wiring.of(role).next().is_none() {
            let remark = "without it, its rules are not checked";
            file.set(&key(role), vec!["none".into()], remark);
        }
    }
}

#[derive(Default)]
struct Text {
    text: String,
    /// Those that are set.
    keys: Vec<&'static str>,
}

impl Text {
    fn comment(&mut self, comment: &str) {
        self.text += &format!("# {}\n", printable(comment));
    }

    fn heading(&mut self, heading: &str) {
        self.text.push('\n');
        self.comment(heading);
    }

    fn set(&mut self, name: &str, values: Vec<String>, remark: &str) {
        let key = find_key(name).expect("each role has an option");
        self.keys.push(key.name);
        let values: Vec<String> = values
            .into_iter()
            .map(|value| as_toml(key, value))
            .collect();
        self.text += &match &values[..] {
            [value] => format!("{name} = {value}"),
            _ => format!("{name} = [\n    {},\n]", values.join(",\n    ")),
        };
        if remark.is_empty() {
            self.text.push('\n');
        } else {
            self.text += "  ";
            self.comment(remark);
        }
    }
}

fn as_toml(key: &Key, value: String) -> String {
    let is_number = matches!(key.name, "vdd" | "chain" | "bits");
    if is_number || key.form == Form::Switch {
        value
    } else {
        toml::Value::String(value).to_string()
    }
}
