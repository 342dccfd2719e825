//! Takes a trace through a checker for each of its buses, in one pass.

use std::ops::ControlFlow;

use ledscope_wave::{Batch, Levels, MAX_PROBES, Step, Trace};

use crate::base::error::Error;
use crate::engine::checker::Checker;
use crate::record::event::Observer;
use crate::record::outcome::Outcome;
use crate::setup::bus::Bus;

/// Checks all `buses` in one pass over the trace, each with its observer.
pub fn run(trace: Trace, buses: Vec<(Bus, &mut dyn Observer)>) -> Result<Vec<Outcome>, Error> {
    let (mut probes, mut checkers) = (Vec::new(), Vec::new());
    for (bus, observer) in buses {
        // Several parts may be tried on the same pins.
        let own = bus.wiring.probes();
        let first_pin = probes
            .windows(own.len())
            .position(|pins| pins == own)
            .unwrap_or(probes.len());
        let pins = first_pin..first_pin + own.len();
        probes.extend(own.into_iter().take(pins.end.saturating_sub(probes.len())));
        checkers.push((pins, Checker::new(bus, observer)?));
    }
    if probes.len() > MAX_PROBES {
        return Err(Error::new(format!(
            "{}: the buses have {} pins together; the limit is {MAX_PROBES}",
            trace.name(),
            probes.len()
        )));
    }
    let ending = trace.read(&probes, &|batch| match &checkers[..] {
        [(_, checker)] => checker.feed(batch),
        // Each must get the batch even if another stops, or its turnstiles would jam.
        several => match several
            .iter()
            .filter(|(pins, checker)| feed_part(checker, batch, pins).is_break())
            .count()
        {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        },
    })?;
    let finish = |(_, checker): (_, Checker<'_>)| {
        let mut outcome = checker.finish(ending.time);
        outcome.notes.splice(..0, ending.notes.iter().cloned());
        outcome
    };
    Ok(checkers.into_iter().map(finish).collect())
}

/// Gives a checker the steps that move its own pins.
fn feed_part(
    checker: &Checker<'_>,
    batch: Batch<'_>,
    pins: &std::ops::Range<usize>,
) -> ControlFlow<()> {
    let own = |plane: u64| plane >> pins.start & ((1 << pins.len()) - 1);
    let part = |levels: Levels| Levels {
        high: own(levels.high),
        unknown: own(levels.unknown),
    };
    let matters = |&(at, step): &(usize, &Step)| {
        step.is_gap() || part(step.levels()) != part(batch.levels_before(at))
    };
    let steps: Vec<Step> = batch
        .steps
        .iter()
        .enumerate()
        .filter(matters)
        .map(|(_, step)| step.with_levels(part(step.levels())))
        .collect();
    checker.feed(Batch::new(batch.index, part(batch.before), &steps))
}
