//! What is kept of a trace, in bounded memory, to explain its findings.

use ledscope_wave::{Batch, Sampling, Step, Time};

use crate::base::layout::{CLK, Role};
use crate::rules::protocol::frame_mismatch::AlignedFrames;
use crate::scan::clocking::Clocking;
use crate::setup::plan::Plan;

/// The opening holds a few frames of any chain, within these numbers of steps.
const OPENING_STEPS_FOR_EACH_BIT: usize = 16;
const FEWEST_OPENING_STEPS: usize = 8192;
const MOST_OPENING_STEPS: usize = 200_000;

/// The pins whose pulses are counted. They are the lowest bits of a step, in this order.
pub const COUNTED_PINS: [Role; 4] = [Role::Clk, Role::Le, Role::Oe, Role::Sdi];

#[derive(Debug, Clone, Copy, Default)]
pub struct PulseCount {
    pub changes: u64,
    /// Pulses of one sample.
    pub spikes: u64,
}

#[derive(Default)]
pub(crate) struct CauseEvidence {
    /// The trace's first steps.
    opening: Vec<Step>,
    /// The pins that have had a level.
    pub known: u64,
    /// In a sampled trace, for each of [`COUNTED_PINS`].
    pub pulses: [PulseCount; COUNTED_PINS.len()],
    /// The time of the latest step, and the known pins that it changed.
    last_time: Time,
    last_changed: u64,
    /// With `--expect`, once the trace has ended.
    pub expectation: Option<AlignedFrames>,
}

/// The longest time that is still one sample, however a file rounds it.
pub fn longest_spike(sampling: Sampling) -> Time {
    Time::from_ps(sampling.period.duration().ps() * 3 / 2)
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
            self.count_pulses(batch, longest_spike(sampling));
        }
    }

    fn count_pulses(&mut self, batch: Batch<'_>, longest_spike: Time) {
        let mut before = batch.before;
        for step in batch.steps {
            let changed = before.changes(step.levels());
            let is_next_sample = step.time() - self.last_time <= longest_spike;
            let spiked = if is_next_sample {
                changed & self.last_changed
            } else {
                0
            };
            for (pin, count) in self.pulses.iter_mut().enumerate() {
                count.changes += (changed >> pin) & 1;
                count.spikes += (spiked >> pin) & 1;
            }
            self.last_time = step.time();
            self.last_changed = changed & !before.unknown;
            before = step.levels();
        }
    }

    /// The opening, as CLK's rising edges see it.
    pub fn clocking(&self, plan: &Plan) -> Clocking<'_> {
        Clocking::of(&self.opening, CLK, plan.is_sampled())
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
