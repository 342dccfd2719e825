//! Takes the batches of one bus through both passes.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use ledscope_wave::{Batch, Levels, Time, Turnstile};

use crate::base::error::Error;
use crate::base::place::Place;
use crate::diagnose::causes::CauseEvidence;
use crate::engine::protocol::{Protocol, RuleContext};
use crate::engine::{timing, verdict};
use crate::record::event::Observer;
use crate::record::excerpt::Excerpts;
use crate::record::history::History;
use crate::record::outcome::Outcome;
use crate::record::tally::Tally;
use crate::rules::expected::FrameComparison;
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
    spare_buffers: Mutex<Vec<(StepsByPin, PackedClocks)>>,
}

/// What has to see the trace in order.
pub(crate) struct OrderedPass<'a> {
    pub protocol: Protocol,
    pub tally: Tally,
    pub history: History,
    pub excerpts: Excerpts,
    pub clues: CauseEvidence,
    seen: Option<FrameComparison>,
    observer: &'a mut dyn Observer,
    /// The times of the first and the latest step.
    pub span: Option<(Time, Time)>,
    levels: Levels,
    steps: u64,
}

impl OrderedPass<'_> {
    fn split<'s>(&'s mut self, plan: &'s Plan) -> (&'s mut Protocol, RuleContext<'s>) {
        let Self {
            protocol,
            tally,
            history,
            seen,
            observer,
            ..
        } = self;
        (
            protocol,
            RuleContext {
                plan,
                tally,
                history,
                seen: seen.as_mut(),
                observer: &mut **observer,
            },
        )
    }

    fn hand_over(&mut self, batch: Batch<'_>) -> ControlFlow<()> {
        self.excerpts.capture(&self.tally, batch, self.steps);
        self.tally.log.sort_unstable();
        let flow = self.observer.steps(batch.steps, &self.tally.log);
        self.tally.log.clear();
        flow
    }
}

impl<'a> Checker<'a> {
    /// Fails if the bus's expectation does not fit it.
    pub fn new(bus: Bus, observer: &'a mut dyn Observer) -> Result<Self, Error> {
        let plan = Plan::new(&bus, observer.wants_findings());
        let ordered = OrderedPass {
            protocol: Protocol::new(&plan),
            tally: Tally::new(&plan),
            history: History::new(&plan),
            excerpts: Excerpts::default(),
            clues: CauseEvidence::default(),
            seen: FrameComparison::for_plan(&plan)?,
            observer,
            span: None,
            levels: plan.layout.unknown(),
            steps: 0,
        };
        Ok(Self {
            bus,
            plan,
            edges: Turnstile::default(),
            ordered: Turnstile::new(ordered),
            spare_buffers: Mutex::default(),
        })
    }

    /// Takes a batch whose pins are in the order of the bus's [`Layout`](crate::Layout). Every earlier batch must have
    /// been given to some thread.
    pub fn feed(&self, batch: Batch<'_>) -> ControlFlow<()> {
        let plan = &self.plan;
        let spare = || {
            self.spare_buffers
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let ((mut moves, mut digest), mut tally) =
            (spare().pop().unwrap_or_default(), Tally::new(plan));
        digest.clear();
        // A steady batch's last edges can be read off its lists, so the next batch need not wait for its rules.
        let steady = moves.sort_steady(plan, batch);
        let mut edges = self.edges.pass(batch.index, |edges| {
            let before = *edges;
            if steady {
                edges.skip(plan, batch, &moves)
            } else {
                timing::run_any(plan, batch, &mut moves, edges, &mut tally, &mut digest)
            }
            before
        });
        if steady {
            timing::run(plan, batch, &moves, &mut edges, &mut tally, &mut digest);
        }
        digest.pack(plan, batch, steady);

        let flow = self.ordered.pass(batch.index, |ordered| {
            let first_step = ordered.steps;
            ordered.tally.merge(tally, first_step);
            let (protocol, mut context) = ordered.split(plan);
            protocol.run(&mut context, batch, &digest, first_step);
            ordered.clues.gather(plan, batch);
            let flow = ordered.hand_over(batch);
            if let (Some(first), Some(last)) = (batch.steps.first(), batch.steps.last()) {
                ordered.span = Some((
                    ordered.span.map_or(first.time(), |span| span.0),
                    last.time(),
                ));
                ordered.levels = last.levels();
            }
            ordered.steps += batch.steps.len() as u64;
            flow
        });
        spare().push((moves, digest));
        flow
    }

    /// Ends the trace at `end`, or at its last step.
    pub fn finish(self, end: Option<Time>) -> Outcome {
        let Self {
            bus, plan, ordered, ..
        } = self;
        let mut ordered = ordered.into_inner();
        let (start, last) = ordered.span.unwrap_or_default();
        let (levels, at) = (
            ordered.levels,
            Place {
                time: end.unwrap_or(last).max(last),
                step: ordered.steps,
            },
        );
        ordered.span = Some((start, at.time));
        let (protocol, mut context) = ordered.split(&plan);
        protocol.finish(&mut context, levels, at);
        let _ = ordered.hand_over(Batch::new(0, levels, &[]));
        if let Some(seen) = ordered.seen.take() {
            (ordered.clues.expectation, ordered.clues.open_frames) =
                seen.compare(&plan, &mut ordered.tally, at.time);
        }
        verdict::assemble(bus, &plan, ordered)
    }
}
