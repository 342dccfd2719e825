//! Counts the pulses of a sampled trace that are only one sample long.

use ledscope_wave::{Batch, Sampling, Time};

use crate::base::layout::{CLK, Role};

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
    first_time: Option<Time>,
    /// The time of the latest step, and the known pins that it changed.
    last_time: Time,
    last_changed: u64,
    /// A bit for each of CLK's last 16 edges: whether it ended a spike.
    recent_clock_spikes: u16,
    /// The first of those spikes, or of an unbroken run that leads up to them.
    spikes_since: Time,
    dense_spikes_since: Option<Time>,
}

/// So many spikes among 16 edges of CLK are no noise.
const DENSE_SPIKES: u32 = 4;

/// The longest time that is still one sample, however a file rounds it.
pub(crate) fn longest_spike(sampling: Sampling) -> Time {
    Time::from_ps(sampling.period.duration().ps() * 3 / 2)
}

impl PulseCounter {
    pub fn count(&mut self, batch: Batch<'_>, sampling: Sampling) {
        let longest_spike = longest_spike(sampling);
        if let Some(first) = batch.steps.first() {
            self.first_time.get_or_insert(first.time());
        }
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
            if changed & CLK != 0 && self.dense_spikes_since.is_none() {
                self.on_clock_edge(spiked & CLK != 0);
            }
            self.last_time = step.time();
            self.last_changed = changed & !before.unknown;
            before = step.levels();
        }
    }

    #[inline]
    fn on_clock_edge(&mut self, ends_spike: bool) {
        if self.recent_clock_spikes == 0 {
            self.spikes_since = self.last_time;
        }
        self.recent_clock_spikes = (self.recent_clock_spikes << 1) | u16::from(ends_spike);
        if ends_spike && self.recent_clock_spikes.count_ones() >= DENSE_SPIKES {
            self.dense_spikes_since = Some(self.spikes_since);
        }
    }

    fn of(&self, role: Role) -> PulseCount {
        let index = COUNTED_PINS.iter().position(|&counted| counted == role);
        index.map(|index| self.counts[index]).unwrap_or_default()
    }

    pub fn has_spikes(&self, role: Role) -> bool {
        self.of(role).spikes > 0
    }

    /// From when the samples may have missed pulses of CLK.
    pub fn clock_unresolved_from(&self) -> Option<Time> {
        // A clock near the sample rate shows as a slow and clean one, which its data then outruns.
        let sdi = self.of(Role::Sdi);
        let clocks = self.of(Role::Clk).changes / 2;
        let data_outruns_clock = sdi.changes > clocks && sdi.spikes * 8 >= sdi.changes;
        if data_outruns_clock && sdi.spikes >= u64::from(DENSE_SPIKES) {
            return self.first_time;
        }
        self.dense_spikes_since
    }
}
