//! Where in the clock's cycle a pin changes, and how fast that clock runs.

use ledscope_wave::Time;

use crate::base::layout::{CLK, LE, falling, rising};
use crate::diagnose::evidence::CauseEvidence;
use crate::scan::clocking::median;
use crate::scan::pulses::longest_spike;
use crate::setup::plan::Plan;

/// Fewer changes than this show no habit.
const FEWEST_CHANGES: usize = 4;

/// CLK's edges in the opening, in picoseconds.
pub struct ClockEdges<'a> {
    plan: &'a Plan,
    evidence: &'a CauseEvidence,
    rises: Vec<i64>,
    falls: Vec<i64>,
}

impl<'a> ClockEdges<'a> {
    pub fn new(plan: &'a Plan, evidence: &'a CauseEvidence) -> Self {
        Self {
            plan,
            evidence,
            rises: evidence.times(|before, after| rising(before, after) & CLK),
            falls: evidence.times(|before, after| falling(before, after) & CLK),
        }
    }

    /// Whether SDI is driven by the edge that also takes it in.
    pub fn data_follows_rising_edge(&self) -> bool {
        let sdi = self.plan.sdi_pins;
        let changes = self
            .evidence
            .times(|before, after| (rising(before, after) | falling(before, after)) & sdi);
        self.are_on_rising_edges(&changes)
    }

    /// Whether LE is raised by a rising edge of CLK.
    pub fn latch_follows_rising_edge(&self) -> bool {
        let rises = self
            .evidence
            .times(|before, after| rising(before, after) & LE);
        self.are_on_rising_edges(&rises)
    }

    /// A change belongs to a rising edge if it comes at most a little later, and clearly before
    /// the falling one. A capture that is too slow to tell the two edges apart has no such changes.
    fn are_on_rising_edges(&self, changes: &[i64]) -> bool {
        let mut on_edge = 0;
        let mut in_same_step = 0;
        for &change in changes {
            let Some(rise) =
                self.rises[..self.rises.partition_point(|&rise| rise <= change)].last()
            else {
                continue;
            };
            let Some(fall) = self
                .falls
                .get(self.falls.partition_point(|fall| fall < rise))
            else {
                continue;
            };
            let delay = change - rise;
            let high_time = fall - rise;
            let is_on_edge = match self.plan.sampling {
                Some(sampling) => {
                    let one_sample = longest_spike(sampling).ps();
                    high_time - delay > one_sample && delay <= one_sample.max(high_time / 4)
                }
                None => delay <= high_time / 4,
            };
            on_edge += usize::from(is_on_edge);
            in_same_step += usize::from(is_on_edge && delay == 0);
        }
        // Data that is mostly a sample late may well have its hold time.
        let is_prompt = match self.plan.sampling {
            Some(sampling) if sampling.period.duration() > Time::from_ps(10_000) => {
                in_same_step * 2 >= changes.len()
            }
            _ => true,
        };
        on_edge >= FEWEST_CHANGES && on_edge * 4 >= changes.len() * 3 && is_prompt
    }

    /// The mean of the periods within a burst. In a capture that is far more exact than any one.
    pub fn usual_period(&self) -> Option<Time> {
        let mut periods: Vec<i64> = self
            .rises
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .collect();
        let median = median(periods.clone())?;
        let jitter = self
            .plan
            .sampling
            .map_or(0, |sampling| longest_spike(sampling).ps());
        periods.retain(|period| (period - median).abs() <= jitter);
        Some(Time::from_ps(
            periods.iter().sum::<i64>() / periods.len() as i64,
        ))
    }
}
