//! Pulses of no width. A step holds only each pin's last level, so a simulator tells of them on the side.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ledscope_wave::Time;

use crate::base::layout::Role;

/// A queue from a running simulation to its checker. Clones share it.
#[derive(Debug, Clone, Default)]
pub struct ZeroWidthPulses(Arc<Mutex<VecDeque<(Role, Time)>>>);

impl ZeroWidthPulses {
    /// Call it in the order of time, and before the checker gets a later step.
    pub fn add(&self, pin: Role, time: Time) {
        self.queue().push_back((pin, time));
    }

    /// Removes the earliest, unless it is after `end`.
    pub(crate) fn take_until(&self, end: Time) -> Option<(Role, Time)> {
        self.queue().pop_front_if(|(_, time)| *time <= end)
    }

    fn queue(&self) -> MutexGuard<'_, VecDeque<(Role, Time)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
