//! SDO against the model.

use ledscope_model::{Bit, Parameter, Word};
use ledscope_wave::Time;

use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};
use crate::scan::burst::ClockBurst;
use crate::setup::bound::Thresholds;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "SDO differs from the model at the next rising CLK. If that edge comes before the \
        maximum delay has passed, the bit before passes too.",
    why: "The chain does not hold what was sent: it has another length, loses clocks, or has a \
        broken link.",
    fix: "Check --chain, --sdo-after and --readout first; then look for ringing on CLK and for \
        a bad joint between chips.",
    needs: &[Need::Sdo],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "--chain 1",
        bad: &[
            "bits 17",
            "shift 1234",
            "latch",
            "shift 5678",
            "latch",
            "show 1us",
        ],
        good: &[
            "bits 16",
            "shift 1234",
            "latch",
            "shift 5678",
            "latch",
            "show 1us",
        ],
    },
};

pub struct SdoComparison {
    /// By lane: what the model had on SDO in the burst before.
    previous: Vec<Word>,
    /// The clock periods in which SDO can settle at 0 and at 1. `None` if the part has no figure.
    time_to_fall: Option<Thresholds>,
    time_to_rise: Option<Thresholds>,
}

impl SdoComparison {
    pub fn new(plan: &Plan) -> Self {
        let time_for = |parameter| {
            let delay = plan.part().value(parameter)?;
            Some(Thresholds::new(delay.0, plan.sampling))
        };
        Self {
            previous: vec![Word::UNKNOWN; plan.layout.lanes],
            time_to_fall: time_for(Parameter::SdoFall),
            time_to_rise: time_for(Parameter::SdoRise),
        }
    }

    /// `expected` is what the model had on SDO before each clock of the burst, and `doubt` marks the
    /// bits of it that changed in their clock's sample.
    #[inline]
    pub fn compare(
        &mut self,
        context: &mut RuleContext<'_>,
        burst: &ClockBurst<'_>,
        lane: usize,
        expected: Word,
        doubt: u64,
    ) {
        let seen = burst.sdo(lane);
        let expected = expected.lowest(burst.count);
        let previous = std::mem::replace(&mut self.previous[lane], expected);
        let mut wrong = seen.conflicts(expected);
        while wrong != 0 {
            // The highest bit is the earliest.
            let position = wrong.ilog2();
            wrong ^= 1 << position;
            let clock = burst.count - 1 - position;
            let wanted = expected.get(position);
            let bit_before = match clock {
                0 => previous.get(0),
                _ => expected.get(position + 1),
            };

            let mut in_doubt = (doubt >> position) & 1 == 1;
            if bit_before != wanted
                && let Some(period) = time_since_sdo_edge(context.plan, burst, clock)
                && let Some(time_to_settle) = self.time_to_settle(wanted)
            {
                if time_to_settle.fails(period.ps()) {
                    continue;
                }
                in_doubt |= !time_to_settle.passes(period.ps());
            }
            let plan = context.plan;
            context.flag_as(
                Proof::unless(in_doubt),
                Rule::SdoMismatch,
                burst.at(clock),
                || {
                    let lane = plan.in_lane(lane);
                    format!(
                        "SDO{lane} is {} where the model has {wanted}",
                        seen.get(position)
                    )
                },
            );
        }
    }

    fn time_to_settle(&self, level: Bit) -> Option<Thresholds> {
        if level == Bit::One {
            self.time_to_rise
        } else {
            self.time_to_fall
        }
    }
}

/// From the CLK edge that moved SDO to the rising one that reads it.
fn time_since_sdo_edge(plan: &Plan, burst: &ClockBurst<'_>, clock: u32) -> Option<Time> {
    if plan.part().sdo_on_falling_clock {
        burst.low_time(clock)
    } else {
        burst.period(clock)
    }
}
