//! A file for each command, with its arguments.

pub mod check;
pub mod decode;
pub mod diff;
pub mod generate;
pub mod init;
pub mod parts;
pub mod plot;
pub mod prove;
pub mod reference;
mod results;
pub mod signals;
pub mod sim;
pub mod snapshot;

use std::path::{Path, PathBuf};

use ledscope_check::{Bus, Error, Observer, Options, Outcome};
use ledscope_wave::Trace;

use super::console;
use super::files::{self, Draft};

/// Finds a bus for a command that has no use for true times, and tells the user what was chosen.
fn find_and_tell(trace: &Trace, options: &Options) -> Result<Bus, Error> {
    let bus = Bus::find(trace, options).map_err(|error| crate::run::with_origin(error, options))?;
    console::aside(&ledscope_report::describe_bus(&bus));
    if let Some(why) = &trace.info().untimed {
        let note = format!("times assume 1 ns a tick, since {why}");
        console::note(trace.name(), &note);
    }
    Ok(bus)
}

/// Starts a report now, if one is wanted, so that a wrong path is known before the work.
fn start_report(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Option<Draft>, Error> {
    path.map(|path| files::draft(path, files::HTML, inputs))
        .transpose()
}

/// For a command whose output does not describe the bus.
fn tell_origin(subject: &str, options: &Options) {
    if let Some(origin) = &options.origin {
        console::note(subject, &origin.to_string());
    }
}

/// Runs one bus, and passes its notes on.
fn observe(trace: Trace, bus: Bus, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    let outcome = crate::run::observe(trace, bus, observer)?;
    console::notes(&outcome.bus.title(), &outcome.notes);
    Ok(outcome)
}
