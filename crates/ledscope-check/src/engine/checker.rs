//! Takes the batches of one bus through both passes.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ledscope_wave::{Batch, Time, Turnstile};

use crate::base::error::Error;
use crate::engine::ordered::OrderedPass;
use crate::engine::timing::TimingPass;
use crate::engine::{tied, verdict};
use crate::record::event::Observer;
use crate::record::outcome::Outcome;
use crate::record::tally::Tally;
use crate::rules::select::plan_for;
use crate::rules::timing::voltage;
use crate::scan::by_pin::StepsByPin;
use crate::scan::last_edges::LastEdges;
use crate::scan::packed_clocks::PackedClocks;
use crate::setup::bus::Bus;
use crate::setup::plan::Plan;

/// Checks one bus. [`feed`](Self::feed) may run on many threads; the result is that of one.
pub struct Checker<'a> {
    bus: Bus,
    plan: Plan,
    edges: Turnstile<LastEdges>,
    ordered: Turnstile<OrderedPass<'a>>,
    spare_buffers: Mutex<Vec<BatchBuffers>>,
}

/// What a thread needs for one batch. It is reused, to save the allocations.
#[derive(Default)]
struct BatchBuffers {
    by_pin: StepsByPin,
    packed: PackedClocks,
}

impl<'a> Checker<'a> {
    /// Fails if the bus's expectation does not fit it.
    pub fn new(bus: Bus, observer: &'a mut dyn Observer) -> Result<Self, Error> {
        observer.begin(&bus);
        let plan = plan_for(&bus, observer.wants_findings());
        let ordered = OrderedPass::new(&plan, observer)?;
        Ok(Self {
            bus,
            plan,
            edges: Turnstile::default(),
            ordered: Turnstile::new(ordered),
            spare_buffers: Mutex::default(),
        })
    }

    /// Takes a batch whose pins are in the order of the bus's [`Layout`](crate::Layout). Every
    /// earlier batch must have been given to some thread.
    pub fn feed(&self, batch: Batch<'_>) -> ControlFlow<()> {
        if self.plan.le_is_tied {
            let (before, steps) = tied::with_le_high(batch);
            let mut with_le = Batch::new(batch.index, before, &steps);
            with_le.transits = batch.transits;
            return self.feed_all_pins(with_le);
        }
        self.feed_all_pins(batch)
    }

    fn feed_all_pins(&self, batch: Batch<'_>) -> ControlFlow<()> {
        let mut buffers = self.spare_buffers().pop().unwrap_or_default();
        let tally = self.check_timing(batch, &mut buffers);
        let flow = self.ordered.pass(batch.index, |ordered| {
            ordered.take(&self.plan, batch, &buffers.packed, tally)
        });
        self.spare_buffers().push(buffers);
        flow
    }

    /// Also leaves the batch's packed clocks in `buffers`.
    fn check_timing(&self, batch: Batch<'_>, buffers: &mut BatchBuffers) -> Tally {
        let plan = &self.plan;
        let BatchBuffers { by_pin, packed } = buffers;
        packed.clear();
        let mut tally = Tally::new(plan);
        let mut timing = TimingPass {
            plan,
            batch,
            tally: &mut tally,
            packed,
        };

        let is_steady = by_pin.sort_if_steady(plan, batch);
        if is_steady {
            // Its last edges can be read off its lists, so the next batch need not wait for its rules.
            let mut edges = self.edges.pass(batch.index, |edges| {
                let at_start = *edges;
                edges.skip_batch(plan, batch, by_pin);
                at_start
            });
            timing.run_stretch(by_pin, &mut edges);
        } else {
            self.edges
                .pass(batch.index, |edges| timing.run_unsteady(by_pin, edges));
        }
        voltage::check(plan, batch, &mut tally);
        packed.pack(plan, batch, is_steady);
        tally
    }

    fn spare_buffers(&self) -> MutexGuard<'_, Vec<BatchBuffers>> {
        self.spare_buffers
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the trace at `end`, or at its last step.
    pub fn finish(self, end: Option<Time>) -> Outcome {
        self.finish_file(end, false)
    }

    /// `is_cut_off`: the file does not hold the whole run.
    pub(crate) fn finish_file(self, end: Option<Time>, is_cut_off: bool) -> Outcome {
        let mut ordered = self.ordered.into_inner();
        ordered.finish(&self.plan, end, is_cut_off);
        verdict::assemble(self.bus, &self.plan, ordered)
    }
}
