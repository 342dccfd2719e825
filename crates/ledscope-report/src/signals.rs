//! `signals`: what a file holds, and which pins would be chosen.

use ledscope_check::{Error, Wiring};
use ledscope_wave::Signal;
use serde_json::{Value, json};

use crate::table::{BOLD, Table};
use crate::{json, setup};

/// A table of `signals` with their `rises`, and the choice of pins.
pub fn signals_text(
    signals: &[Signal],
    rises: &[Option<u64>],
    wiring: &Result<Wiring, Error>,
) -> String {
    let mut table = Table::new("<>>", ["signal", "width", "rises"]);
    for (signal, rises) in signals.iter().zip(rises) {
        let width = if signal.is_logic() {
            signal.width().to_string()
        } else {
            "-".into()
        };
        table.row([
            signal.path(),
            width,
            rises.map(|rises| rises.to_string()).unwrap_or_default(),
        ]);
    }
    let choice = match wiring {
        Ok(wiring) => setup::pins(wiring).join("\n  "),
        Err(error) => format!("none chosen; {error}"),
    };
    format!("{}\n{BOLD}pins{BOLD:#}\n  {choice}\n", table.render(""))
}

/// The same as JSON.
pub fn signals_json(
    signals: &[Signal],
    rises: &[Option<u64>],
    wiring: &Result<Wiring, Error>,
) -> String {
    let entry = |(signal, rises): (&Signal, _)| {
        json::compact(json!({"path": signal.path(), "width": signal.width(), "rises": rises}))
            .to_string()
    };
    let (key, pins) = wiring.as_ref().map_or_else(
        |error| ("pins_error", Value::from(error.to_string())),
        |wiring| ("pins", json::pins(wiring)),
    );
    format!(
        "{{\"signals\":[{}],\"{key}\":{pins}}}\n",
        signals
            .iter()
            .zip(rises)
            .map(entry)
            .collect::<Vec<_>>()
            .join(",")
    )
}
