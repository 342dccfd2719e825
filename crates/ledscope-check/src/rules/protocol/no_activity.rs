//! Buses without life.

use ledscope_model::Word;

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::record::context::RuleContext;
use crate::rules::spec::{Example, RuleSpec};
use crate::scan::burst::ClockBurst;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "The trace has no rising CLK, no frame with a known bit, or a lane whose SDI is never known.",
    why: "A dead or wrongly mapped bus breaks no other rule, and must not pass.",
    fix: "Check the pins that were chosen (`ledscope signals` counts each signal's edges), and \
        that the run is long enough.",
    needs: &[],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["shift 1234"],
        good: &["shift 1234", "latch", "show 1us"],
    },
};

pub struct Activity {
    /// A bit for each lane whose SDI has been unknown at every clock.
    silent_lanes: u64,
}

impl Activity {
    pub fn new(plan: &Plan) -> Self {
        Self {
            silent_lanes: (1 << plan.layout.lanes) - 1,
        }
    }

    #[inline]
    pub fn on_clocks(&mut self, plan: &Plan, burst: &ClockBurst<'_>) {
        if self.silent_lanes == 0 {
            return;
        }
        for lane in 0..plan.layout.lanes {
            if burst.sdi(lane) != Word::UNKNOWN.lowest(burst.count) {
                self.silent_lanes &= !(1 << lane);
            }
        }
    }

    pub fn on_end(
        &self,
        context: &mut RuleContext<'_>,
        clocks: u64,
        frames: u64,
        has_known_frame: bool,
        at: Place,
    ) {
        let message = if clocks == 0 {
            "CLK never rises".into()
        } else if frames == 0 && context.plan.le_is_tied {
            let clocks = counted(clocks, "clock");
            format!("{clocks} but no frame: the outputs never show the register at rest")
        } else if frames == 0 {
            let clocks = counted(clocks, "clock");
            format!("{clocks} but no frame: LE latches nothing")
        } else if self.silent_lanes != 0 {
            let lane = context
                .plan
                .in_lane(self.silent_lanes.trailing_zeros() as usize);
            format!("SDI{lane} is unknown at every clock")
        } else if !has_known_frame {
            let clocks = counted(clocks, "clock");
            format!("{clocks} but no frame with a known bit: LE latches none of the data")
        } else {
            return;
        };
        context.flag(Rule::NoActivity, at, || message);
    }
}
