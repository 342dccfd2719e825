//! `signals`: what a file holds, and which pins would be chosen.

use ledscope_check::{Error, Wiring};
use ledscope_wave::Signal;
use serde::Serialize;

use crate::json::{self, PinJson};
use crate::style::BOLD;
use crate::table::Align::{Left, Right};
use crate::table::Table;
use crate::wording;

/// A table of `signals` with their `rises`, and the choice of pins.
pub fn signals_text(
    signals: &[Signal],
    rises: &[Option<u64>],
    wiring: &Result<Wiring, Error>,
) -> String {
    let mut table = Table::new([("signal", Left), ("width", Right), ("rises", Right)]);
    for (signal, rises) in signals.iter().zip(rises) {
        let width = if signal.is_logic() {
            signal.width().to_string()
        } else {
            "-".into()
        };
        let rises = rises.map(|rises| rises.to_string()).unwrap_or_default();
        table.row([signal.path(), width, rises]);
    }
    let choice = match wiring {
        Ok(wiring) => wording::pins(wiring).join("\n  "),
        Err(error) => format!("none chosen; {error}"),
    };
    format!("{}\n{BOLD}pins{BOLD:#}\n  {choice}\n", table.render(""))
}

#[derive(Serialize)]
struct Document<'a> {
    signals: Vec<SignalJson>,
    #[serde(flatten)]
    choice: Choice<'a>,
}

#[derive(Serialize)]
struct SignalJson {
    path: String,
    width: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    rises: Option<u64>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Choice<'a> {
    Pins(Vec<PinJson<'a>>),
    PinsError(String),
}

/// The same as JSON.
pub fn signals_json(
    signals: &[Signal],
    rises: &[Option<u64>],
    wiring: &Result<Wiring, Error>,
) -> String {
    let signals = signals
        .iter()
        .zip(rises)
        .map(|(signal, &rises)| SignalJson {
            path: signal.path(),
            width: signal.width(),
            rises,
        });
    let document = Document {
        signals: signals.collect(),
        choice: match wiring {
            Ok(wiring) => Choice::Pins(json::pins(wiring)),
            Err(error) => Choice::PinsError(error.to_string()),
        },
    };
    serde_json::to_string(&document).expect("every key is a string") + "\n"
}
