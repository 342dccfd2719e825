//! Takes a trace through the checker.

use ledscope_check::{Bus, Error, Observer, Options, Outcome};
use ledscope_wave::Trace;

/// Runs one bus.
pub fn observe(trace: Trace, bus: Bus, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    Ok(ledscope_check::run(trace, vec![(bus, observer)])?.remove(0))
}

/// Finds every bus of a trace, and runs them in one pass, each with an observer of its own.
pub fn observe_all<O: Observer + Default>(
    trace: Trace,
    buses: impl IntoIterator<Item = Options>,
) -> Result<Vec<(Outcome, O)>, Error> {
    let mut found = Vec::new();
    for options in buses {
        let bus = Bus::find_timed(&trace, &options);
        found.push(bus.map_err(|error| with_origin(error, &options))?);
    }
    observe_buses(trace, found)
}

/// Adds where the settings come from, since a file that the user forgot may be the cause.
pub fn with_origin(error: Error, options: &Options) -> Error {
    match &options.origin {
        Some(origin) => Error::new(format!("{error}\n  {origin}")),
        None => error,
    }
}

/// As [`observe_all`], for buses that are already found.
pub fn observe_buses<O: Observer + Default>(
    trace: Trace,
    found: Vec<Bus>,
) -> Result<Vec<(Outcome, O)>, Error> {
    let mut observers: Vec<O> = found.iter().map(|_| O::default()).collect();
    let mut observed: Vec<(Bus, &mut dyn Observer)> = Vec::new();
    for (bus, observer) in found.into_iter().zip(&mut observers) {
        observed.push((bus, observer));
    }
    let outcomes = ledscope_check::run(trace, observed)?;
    Ok(outcomes.into_iter().zip(observers).collect())
}
