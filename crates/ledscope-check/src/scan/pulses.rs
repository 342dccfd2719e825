//! Counts the pulses of a sampled trace that are only one sample long.

use ledscope_wave::{Batch, Sampling, Time};

use crate::base::layout::Role;

/// The pins whose pulses are counted. They are the lowest bits of a step, in this order.
pub(crate) const COUNTED_PINS: [Role; 4] = [Role::Clk, Role::Le, Role::Oe, Role::Sdi];

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PulseCount {
    pub changes: u64,
    /// Pulses of one sample.
    pub spikes: u64,
}

#[derive(Default)]
pub(crate) struct PulseCounter {
    /// For each of [`COUNTED_PINS`].
    pub counts: [PulseCount; COUNTED_PINS.len()],
    /// The time of the latest step, and the known pins that it changed.
    last_time: Time,
    last_changed: u64,
}

/// The longest time that is still one sample, however a file rounds it.
pub(crate) fn longest_spike(sampling: Sampling) -> Time {
    Time::from_ps(sampling.period.duration().ps() * 3 / 2)
}

impl PulseCounter {
    pub fn count(&mut self, batch: Batch<'_>, sampling: Sampling) {
        let longest_spike = longest_spike(sampling);
        let mut before = batch.before;
        for step in batch.steps {
            let changed = before.changes(step.levels());
            let is_next_sample = step.time() - self.last_time <= longest_spike;
            let spiked = if is_next_sample {
                changed & self.last_changed
            } else {
                0
            };
            for (pin, count) in self.counts.iter_mut().enumerate() {
                count.changes += (changed >> pin) & 1;
                count.spikes += (spiked >> pin) & 1;
            }
            self.last_time = step.time();
            self.last_changed = changed & !before.unknown;
            before = step.levels();
        }
    }
}
