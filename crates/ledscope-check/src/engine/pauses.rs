//! With LE tied high no edge ends a frame. This finds the pauses of the clock that do.

use ledscope_wave::Time;

use crate::setup::plan::Plan;

/// A pause of this many clock periods ends a frame that has filled the chain.
const SHORT_PAUSE: i64 = 4;
/// A pause of this many ends any frame.
const LONG_PAUSE: i64 = 32;

#[derive(Default)]
pub(crate) struct ClockPauses {
    shortest_period: Option<Time>,
    /// The latest pause that ended no frame, and the frame's clocks before it.
    inner_pause: Option<(Time, u64)>,
}

impl ClockPauses {
    /// The time between the latest two clocks.
    pub fn on_period(&mut self, period: Time) {
        self.shortest_period = Some(
            self.shortest_period
                .map_or(period, |shortest| shortest.min(period)),
        );
    }

    /// Whether `gap` without a clock ends a frame that has had `clocks` clocks.
    pub fn ends_frame(&mut self, plan: &Plan, gap: Time, clocks: u64) -> bool {
        let Some(period) = self.shortest_period else {
            return false;
        };
        let periods = gap.ps() / period.ps().max(1);
        if periods < SHORT_PAUSE || clocks == 0 {
            return false;
        }

        // An SPI unit rests between its bytes, and about as long each time.
        let is_byte_gap = self
            .inner_pause
            .is_some_and(|(length, before)| clocks == before + 8 && gap < length + length);
        let fills_chain = clocks >= plan.bits as u64;
        let ends = periods >= LONG_PAUSE || (fills_chain && !is_byte_gap);
        self.inner_pause = if ends { None } else { Some((gap, clocks)) };
        ends
    }
}
