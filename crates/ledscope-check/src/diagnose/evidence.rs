//! What is kept of a trace, in bounded memory, to explain its findings.

use ledscope_wave::{Batch, Levels, Step};

use crate::base::layout::CLK;
use crate::rules::protocol::frame_mismatch::AlignedFrames;
use crate::scan::clocking::Clocking;
use crate::scan::pulses::PulseCounter;
use crate::setup::plan::Plan;

/// The opening holds a few frames of any chain, within these numbers of steps.
const OPENING_STEPS_FOR_EACH_BIT: usize = 16;
const FEWEST_OPENING_STEPS: usize = 8192;
const MOST_OPENING_STEPS: usize = 200_000;

#[derive(Default)]
pub(crate) struct CauseEvidence {
    /// The trace's first steps.
    opening: Vec<Step>,
    /// The pins that have had a level.
    pub known: u64,
    /// In a sampled trace.
    pub pulses: PulseCounter,
    /// With `--expect`, once the trace has ended.
    pub expectation: Option<AlignedFrames>,
}

impl CauseEvidence {
    pub fn gather(&mut self, plan: &Plan, batch: Batch<'_>) {
        let wanted = (plan.bits * OPENING_STEPS_FOR_EACH_BIT)
            .clamp(FEWEST_OPENING_STEPS, MOST_OPENING_STEPS);
        let room = wanted - self.opening.len();
        self.opening.extend(batch.steps.iter().take(room));

        if plan.layout.unknown().unknown & !self.known != 0 {
            for step in batch.steps {
                self.known |= !step.levels().unknown;
            }
        }
        if let Some(sampling) = plan.sampling {
            self.pulses.count(batch, sampling);
        }
    }

    /// The opening, as CLK's rising edges see it.
    pub fn clocking(&self, plan: &Plan) -> Clocking<'_> {
        self.clocking_by(plan, CLK)
    }

    /// The same, if another pin were the clock.
    pub fn clocking_by(&self, plan: &Plan, clock: u64) -> Clocking<'_> {
        Clocking::of(&self.opening, clock, plan.is_sampled())
    }

    pub fn opening(&self) -> &[Step] {
        &self.opening
    }

    /// The picoseconds of the opening's steps in which `edges` finds a pin.
    pub fn times(&self, edges: impl Fn(Levels, Levels) -> u64) -> Vec<i64> {
        let pairs = self.opening.windows(2);
        let found = pairs.filter(|pair| edges(pair[0].levels(), pair[1].levels()) != 0);
        found.map(|pair| pair[1].time().ps()).collect()
    }

    /// How often any of these pins leaves a known level in the opening.
    pub fn moves(&self, pins: u64) -> usize {
        let moved = |pair: &&[Step]| {
            let before = pair[0].levels();
            before.changes(pair[1].levels()) & !before.unknown & pins != 0
        };
        self.opening.windows(2).filter(moved).count()
    }
}
