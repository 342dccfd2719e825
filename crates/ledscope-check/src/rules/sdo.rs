//! SDO against the part's delay and the model.

use ledscope_model::{Parameter, Word};
use ledscope_wave::Time;

use super::Text;
use crate::base::limit::{Bound, Limit};
use crate::base::rule::Rule;
use crate::engine::protocol::{ClockBurst, RuleContext};
use crate::engine::timing::ClockedSteps;
use crate::record::tally::Tally;
use crate::scan::by_pin::Change;
use crate::setup::plan::Plan;

pub const DELAY: Text = Text {
    checks: "SDO changes later after a rising CLK than the part may.",
    why: "Either this is not the chip's SDO, or its load is so heavy that the next chip's setup time is at risk.",
    fix: "Check that the signal is the chip's own output, that --vdd is right, and that a chip model's delays are the part's.",
};

pub const MISMATCH: Text = Text {
    checks: "SDO differs from the model at the next rising CLK. If that edge comes before the maximum delay has passed, the bit before passes too.",
    why: "The chain does not hold what was sent: it has another length, loses clocks, or has a broken link.",
    fix: "Check --chain, --sdo-after and --readout first; then look for ringing on CLK and for a bad joint between chips.",
};

/// `changes` are those of SDO in any lane.
pub fn check_delays(stretch: ClockedSteps<'_>, changes: &[Change], tally: &mut Tally) {
    let plan = stretch.plan;
    for &change in changes {
        let now = stretch.describe(change);
        let since_clock = stretch.since_clock(now.clocks, now.at.time);
        for (limit, pins) in [
            (Limit::SdoRise, now.rose & plan.sdo_pins),
            (Limit::SdoFall, now.fell & plan.sdo_pins),
        ] {
            // In one sample with CLK, this may be a late answer to the clock before.
            let may_be_late = |delay: Time| {
                plan.is_sampled()
                    && plan
                        .bound(limit)
                        .is_some_and(|bound| -delay.ps() < bound.passes_from)
            };
            match (since_clock, now.tied) {
                _ if pins == 0 => {}
                (Some(delay), false) => tally.measure(plan, limit, delay, now.at, pins),
                (Some(delay), true) if may_be_late(delay) => {
                    tally.doubt(plan, limit, Time::ZERO, now.at, pins)
                }
                (_, true) => tally.measure(plan, limit, Time::ZERO, now.at, pins),
                (None, false) => {}
            }
        }
    }
}

pub struct SdoComparison {
    /// By lane: what the model had on SDO before the last clock.
    previous: Vec<Word>,
    /// By the new bit: when SDO has surely settled. `None` if the part gives no maximum.
    settling: [Option<Bound>; 2],
}

impl SdoComparison {
    pub fn new(plan: &Plan) -> Self {
        let settling = [Parameter::SdoFall, Parameter::SdoRise].map(|parameter| {
            let delay = Time::from_ps(plan.part().value(parameter)?.0);
            Some(Bound::new(
                Limit::ClkPeriod,
                delay,
                false,
                String::new(),
                plan.sampling,
            ))
        });
        Self {
            previous: vec![Word::UNKNOWN; plan.layout.lanes],
            settling,
        }
    }

    /// `expected` is what the model had on SDO before each clock of the run, and `doubt` marks the bits of it that
    /// changed in their clock's sample.
    #[inline]
    pub fn compare(
        &mut self,
        context: &mut RuleContext<'_>,
        run: &ClockBurst<'_>,
        lane: usize,
        expected: Word,
        doubt: u64,
    ) {
        let (seen, expected) = (
            run.digest.sdo[lane].get(run.first, run.count),
            expected.lowest(run.count),
        );
        let previous = std::mem::replace(&mut self.previous[lane], expected);
        let mut wrong = seen.conflicts(expected);
        while wrong != 0 {
            let place = wrong.ilog2();
            wrong ^= 1 << place;
            let (clock, bit) = (run.count - 1 - place, seen.get(place));
            let earlier = if clock == 0 {
                previous.get(0)
            } else {
                expected.get(place + 1)
            };
            let mut doubtful = doubt >> place & 1 == 1;
            if earlier != expected.get(place)
                && let (Some(period), Some(settling)) = (
                    run.period(clock),
                    &self.settling[(expected.ones >> place & 1) as usize],
                )
            {
                if period.ps() < settling.fails_below {
                    continue;
                }
                doubtful |= period.ps() < settling.passes_from;
            }
            let plan = context.plan;
            context.flag_unless(doubtful, Rule::SdoMismatch, run.at(clock), || {
                format!(
                    "SDO{} is {bit} where the model has {}",
                    plan.in_lane(lane),
                    expected.get(place)
                )
            });
        }
    }
}
