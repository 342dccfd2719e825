//! Latches that do not wait for the end of a transfer.
//!
//! Each frame may have the right number of clocks and still be out of step with the transfers. Then
//! the clock runs on across the latch, and pauses at the same place inside every frame.

use ledscope_wave::Time;

use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::record::context::RuleContext;
use crate::record::event::Frame;
use crate::record::tally::Tally;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};
use crate::scan::burst::ClockBurst;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "The clock comes in regular bursts, and latches keep falling inside them rather than at \
        an end. The clock must rest for less than 8 periods at the latch and four times as long \
        between bursts, and it takes three equal bursts in a row.",
    why: "Each frame is made of the end of one transfer and the start of the next, so the picture is \
        shifted although every frame has the right length.",
    fix: "Wait until the last bit is out before the latch. An SPI unit reports an empty buffer a \
        whole word before that.",
    needs: &[Need::Le],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "--chain 1",
        bad: &[
            "frame 0000",
            "oe on",
            "repeat 5",
            "shift 34",
            "wait 5us",
            "shift 12",
            "latch",
            "end",
        ],
        good: &[
            "frame 0000",
            "oe on",
            "repeat 5",
            "shift 12",
            "shift 34",
            "latch",
            "wait 5us",
            "end",
        ],
    },
};

/// A latch is at the end of a burst if the clock rests there for this many periods.
const REST_PERIODS: i64 = 8;
/// A pause ends a burst if it is this many times the time between the two clocks around a latch.
const PAUSE_RATIO: i64 = 4;
/// How many bursts in a row make a habit.
const REGULAR_BURSTS: u64 = 3;

/// The longest pause inside a frame.
#[derive(Clone, Copy)]
struct InnerPause {
    length: Time,
    /// The clocks before it: since the latch, and in the whole trace.
    after_latch: u64,
    in_trace: u64,
}

/// Bursts in a row that each ended the same number of clocks after a latch.
#[derive(Clone, Copy)]
struct Habit {
    last: InnerPause,
    /// The clocks of each burst, once there have been two.
    burst_clocks: Option<u64>,
    bursts: u64,
}

#[derive(Default)]
pub struct BurstWatch {
    /// The latest latch and the trace's clocks before it, unless it is known to end a burst.
    latch: Option<(Time, u64)>,
    /// The time between the two clocks around that latch, once the second has come.
    gap_at_latch: Option<Time>,
    last_period: Option<Time>,
    pause: Option<InnerPause>,
    habit: Option<Habit>,
}

impl BurstWatch {
    /// The trace had `clocks_before` clocks before this burst.
    #[inline]
    pub fn on_clocks(&mut self, tally: &Tally, burst: &ClockBurst<'_>, clocks_before: u64) {
        let period_before = std::mem::replace(&mut self.last_period, burst.period(burst.count - 1));
        let (Some((_, clocks_at_latch)), Some(first_period)) = (self.latch, burst.period(0)) else {
            return;
        };
        let rests = |period: Time| first_period.ps() >= period.ps().saturating_mul(REST_PERIODS);
        if self.gap_at_latch.is_none() && period_before.is_some_and(rests) {
            self.latch = None;
            self.habit = None;
            return;
        }
        let gap_at_latch = *self.gap_at_latch.get_or_insert(first_period);
        if let Some(habit) = self.habit
            && gap_at_latch.ps().saturating_mul(PAUSE_RATIO) > habit.last.length.ps()
        {
            self.habit = None;
        }

        let least_pause = gap_at_latch.ps().saturating_mul(PAUSE_RATIO).max(1);
        if first_period.ps().max(longest_possible_period(tally, burst)) < least_pause {
            return;
        }
        for clock in 0..burst.count {
            let length = burst.period(clock).unwrap_or_default();
            if length.ps() >= least_pause && self.pause.is_none_or(|pause| length > pause.length) {
                let in_trace = clocks_before + u64::from(clock);
                self.pause = Some(InnerPause {
                    length,
                    after_latch: in_trace - clocks_at_latch,
                    in_trace,
                });
            }
        }
    }

    /// A frame has been latched, after `clocks` clocks of the trace.
    #[inline]
    pub fn on_frame(
        &mut self,
        context: &mut RuleContext<'_>,
        frame: &Frame,
        clocks: u64,
        now: Place,
    ) {
        // A key's clocks have a rhythm of their own.
        if let Some(pause) = self.pause.take().filter(|_| !frame.has_key)
            && let Some((latch_time, _)) = self.latch
        {
            self.on_burst_end(context, pause, now.dated(latch_time));
        }
        self.latch = Some((frame.time, clocks));
        self.gap_at_latch = None;
    }

    /// `latch` is the one inside the burst that `pause` ended.
    fn on_burst_end(&mut self, context: &mut RuleContext<'_>, pause: InnerPause, latch: Place) {
        let mut habit = Habit {
            last: pause,
            burst_clocks: None,
            bursts: 1,
        };
        if let Some(before) = self.habit
            && before.last.after_latch == pause.after_latch
        {
            let clocks = pause.in_trace - before.last.in_trace;
            habit.burst_clocks = Some(clocks);
            habit.bursts = if before.burst_clocks == Some(clocks) {
                before.bursts + 1
            } else {
                2
            };
        }
        self.habit = Some(habit);

        if let (REGULAR_BURSTS.., Some(clocks)) = (habit.bursts, habit.burst_clocks) {
            context.flag(Rule::LatchMidBurst, latch, || {
                let left = counted(pause.after_latch, "clock");
                format!("the latch comes {left} before the end of a burst of {clocks}")
            });
        }
    }
}

/// An upper bound on the periods inside a burst, in picoseconds, that does not look at each clock:
/// all others are at least as long as the trace's shortest.
#[inline]
fn longest_possible_period(tally: &Tally, burst: &ClockBurst<'_>) -> i64 {
    let span = burst.at(burst.count - 1).time - burst.at(0).time;
    // The tally may have rounded a period up by a picosecond.
    let shortest = tally
        .of_limit(Limit::ClkPeriod)
        .worst
        .map_or(0, |(ps, _)| ps - 1);
    span.ps() - shortest * i64::from(burst.count.saturating_sub(2))
}
