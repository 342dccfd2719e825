//! A file for each command, with its arguments.

pub mod check;
pub mod decode;
pub mod diff;
pub mod generate;
pub mod plot;
pub mod reference;
mod results;
pub mod signals;
pub mod sim;
pub mod snapshot;

use ledscope_check::{Bus, Error, Observer, Options, Outcome};
use ledscope_wave::Trace;

use super::console;

/// Finds a bus for a command that has no use for true times, and tells the user what was chosen.
fn find_and_tell(trace: &Trace, options: &Options) -> Result<Bus, Error> {
    let bus = Bus::find(trace, options)?;
    console::aside(&ledscope_report::describe_bus(&bus));
    console::notes(
        trace.name(),
        trace
            .info()
            .untimed
            .as_ref()
            .map(|why| format!("times assume 1 ns a tick, since {why}"))
            .as_slice(),
    );
    Ok(bus)
}

/// Runs one bus, and passes its notes on.
fn observe(trace: Trace, bus: Bus, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    let outcome = ledscope_check::run(trace, vec![(bus, observer)])?.remove(0);
    console::notes(&outcome.bus.title(), &outcome.notes);
    Ok(outcome)
}

/// Runs every bus of a trace in one pass, each with an observer of its own.
fn observe_all<O: Observer + Default>(
    trace: Trace,
    buses: impl IntoIterator<Item = Options>,
) -> Result<Vec<(Outcome, O)>, Error> {
    let buses = buses
        .into_iter()
        .map(|options| Bus::find_timed(&trace, &options))
        .collect::<Result<Vec<_>, _>>()?;
    let mut observers: Vec<O> = buses.iter().map(|_| O::default()).collect();
    let outcomes = ledscope_check::run(
        trace,
        buses
            .into_iter()
            .zip(observers.iter_mut().map(|observer| observer as _))
            .collect(),
    )?;
    Ok(outcomes.into_iter().zip(observers).collect())
}
