//! Takes a trace through a checker for each of its buses, in one pass.

use std::ops::{ControlFlow, Range};

use ledscope_wave::{Batch, Levels, MAX_PROBES, Probe, Trace, Transit};

use crate::base::error::Error;
use crate::engine::checker::Checker;
use crate::record::event::Observer;
use crate::record::outcome::Outcome;
use crate::setup::bus::Bus;

/// A checker, and where its pins lie among those of the pass.
struct Listener<'a> {
    checker: Checker<'a>,
    pins: Range<usize>,
}

/// Checks all `buses` in one pass over the trace, each with its observer.
pub fn run(trace: Trace, buses: Vec<(Bus, &mut dyn Observer)>) -> Result<Vec<Outcome>, Error> {
    let mut probes = Vec::new();
    let mut listeners = Vec::new();
    for (bus, observer) in buses {
        let pins = find_or_append(&mut probes, &bus.probes());
        let checker = Checker::new(bus, observer)?;
        listeners.push(Listener { checker, pins });
    }
    if probes.len() > MAX_PROBES {
        return Err(Error::new(format!(
            "{}: the buses have {} pins together; the limit is {MAX_PROBES}",
            trace.name(),
            probes.len()
        )));
    }

    let ending = trace.read(&probes, &|batch| feed_all(&listeners, batch))?;
    let mut outcomes = Vec::new();
    for listener in listeners {
        let mut outcome = listener.checker.finish_file(ending.time, ending.is_cut_off);
        outcome.notes.splice(..0, ending.notes.iter().cloned());
        outcomes.push(outcome);
    }
    Ok(outcomes)
}

/// Several parts may be tried on the same pins, which are then read once.
fn find_or_append(probes: &mut Vec<Probe>, own: &[Probe]) -> Range<usize> {
    if let Some(first) = probes.windows(own.len()).position(|pins| pins == own) {
        return first..first + own.len();
    }
    probes.extend(own);
    probes.len() - own.len()..probes.len()
}

fn feed_all(listeners: &[Listener<'_>], batch: Batch<'_>) -> ControlFlow<()> {
    if let [only] = listeners {
        return only.checker.feed(batch);
    }
    // Each must get the batch even if another stops, or its turnstiles would jam.
    let mut flow = ControlFlow::Continue(());
    for listener in listeners {
        if listener.feed_own_pins(batch).is_break() {
            flow = ControlFlow::Break(());
        }
    }
    flow
}

impl Listener<'_> {
    /// Gives the checker the steps that move its pins.
    fn feed_own_pins(&self, batch: Batch<'_>) -> ControlFlow<()> {
        let before = self.own_levels(batch.before);
        let mut latest = before;
        let mut steps = Vec::new();
        for step in batch.steps {
            let levels = self.own_levels(step.levels());
            if levels != latest || step.is_gap() {
                steps.push(step.with_levels(levels));
            }
            latest = levels;
        }
        let transits = self.own_transits(batch);
        let mut own = Batch::new(batch.index, before, &steps);
        own.transits = &transits;
        self.checker.feed(own)
    }

    fn own_transits(&self, batch: Batch<'_>) -> Vec<Transit> {
        let mut transits = batch.transits.to_vec();
        transits.retain(|transit| self.pins.contains(&transit.pin));
        for transit in &mut transits {
            transit.pin -= self.pins.start;
            transit.rose_meanwhile = self.own_bits(transit.rose_meanwhile);
        }
        transits
    }

    fn own_levels(&self, levels: Levels) -> Levels {
        Levels {
            high: self.own_bits(levels.high),
            unknown: self.own_bits(levels.unknown),
        }
    }

    fn own_bits(&self, pins: u64) -> u64 {
        (pins >> self.pins.start) & ((1 << self.pins.len()) - 1)
    }
}
