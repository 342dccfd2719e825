//! How the circuit's steps relate to time.

use ledscope_wave::{SamplePeriod, Time};

const FS_PER_PS: u128 = 1000;

/// A step is a cycle of the clock, or half of one if the design uses both edges.
///
/// Step 0 is the time before the first rising edge.
#[derive(Debug, Clone, Copy)]
pub struct Steps {
    period: SamplePeriod,
    pub are_half_cycles: bool,
}

impl Steps {
    pub fn new(period: SamplePeriod, are_half_cycles: bool) -> Self {
        Self {
            period,
            are_half_cycles,
        }
    }

    pub fn per_cycle(self) -> usize {
        if self.are_half_cycles { 2 } else { 1 }
    }

    /// `count` steps last exactly `ps` picoseconds.
    fn fraction(self) -> (u128, u128) {
        let (ps, cycles) = self.period.fraction();
        (ps.into(), u128::from(cycles) * self.per_cycle() as u128)
    }

    /// The fewest steps that meet a minimum. A limit is rounded up to whole picoseconds, so a
    /// fraction of one less still meets it: one cycle of 30 MHz meets 33,334 ps.
    pub fn at_least(self, minimum: Time) -> u64 {
        let (ps, count) = self.fraction();
        match u128::try_from(minimum.ps() - 1) {
            Ok(too_short) => (too_short * count / ps + 1) as u64,
            Err(_) => 0,
        }
    }

    /// When a step begins, in femtoseconds.
    pub fn start_fs(self, step: usize) -> u128 {
        self.half_step_fs(2 * step)
    }

    /// When a step is half over.
    pub fn middle_fs(self, step: usize) -> u128 {
        self.half_step_fs(2 * step + 1)
    }

    fn half_step_fs(self, halves: usize) -> u128 {
        let (ps, count) = self.fraction();
        (halves as u128 * ps * FS_PER_PS + count) / (2 * count)
    }

    pub fn start(self, step: usize) -> Time {
        Time::from_ps(((self.start_fs(step) + FS_PER_PS / 2) / FS_PER_PS) as i64)
    }

    /// The coarser of picoseconds and femtoseconds in which every edge has an exact time.
    pub fn tick_fs(self) -> u128 {
        let (ps, cycles) = self.period.fraction();
        if ps % (2 * cycles) == 0 { FS_PER_PS } else { 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps_for(rate: &str, are_half_cycles: bool, ps: i64) -> u64 {
        Steps::new(rate.parse().unwrap(), are_half_cycles).at_least(Time::from_ps(ps))
    }

    #[test]
    fn a_limit_that_is_met_exactly_takes_no_further_step() {
        assert_eq!(steps_for("100MHz", false, 10_000), 1);
        assert_eq!(steps_for("100MHz", false, 10_001), 2);
        assert_eq!(steps_for("100MHz", true, 10_000), 2);
        assert_eq!(steps_for("30MHz", false, 33_334), 1);
        assert_eq!(steps_for("30MHz", false, 100_000), 3);
        assert_eq!(steps_for("25MHz", false, 0), 0);
    }
}
