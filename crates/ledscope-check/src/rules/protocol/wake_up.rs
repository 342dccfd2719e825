//! Auto power-saving.

use ledscope_model::{Chain, Parameter, Power};
use ledscope_wave::Time;

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::Severity;
use crate::record::context::RuleContext;
use crate::record::event::Event;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, Loss, RuleSpec, guaranteed};
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "On a part with auto power-saving, an OE pulse ends sooner than the wake-up time after the \
        LE rise, or the clock with LE high, that woke a chip.",
    why: "A chip that has latched all zeros is shut down. It may still be starting when the \
        pulse ends, so dim frames flicker or stay dark.",
    fix: "Wait for the wake-up time between LE and the end of the first OE pulse.",
    needs: &[Need::PowerSaving],
    doubted_by: &[Loss::Clocks],
    limits: &[LimitSpec {
        limit: Limit::WakeUp,
        name: "wake-up",
        edges: (Role::Le, Role::Oe),
        message: "an OE pulse ends {} after LE woke a chip",
        figure: |plan| guaranteed(plan, Parameter::WakeUp),
    }],
    example: Example::Script {
        options: "--part stp16dps05",
        bad: &["part stp16dps05", "frame 1234", "show 200ns"],
        good: &["part stp16dps05", "frame 1234", "wait 1us", "show 200ns"],
    },
};

pub struct PowerSaving {
    /// By lane and chip, as last reported.
    states: Vec<Vec<Power>>,
    /// When a chip last woke, until an OE pulse has ended late enough after that.
    woke: Option<Time>,
}

impl PowerSaving {
    /// `None` for a part without it.
    pub fn for_plan(plan: &Plan, chain: &Chain) -> Option<Self> {
        if !plan.part().power_saving {
            return None;
        }
        let lanes = 0..plan.layout.lanes;
        Some(Self {
            states: lanes.map(|lane| chain.power(lane).collect()).collect(),
            woke: None,
        })
    }

    /// Reports the chips whose state the latch has changed. Call as soon as it may have.
    pub fn follow(&mut self, context: &mut RuleContext<'_>, chain: &Chain, at: Place) {
        for (lane, states) in self.states.iter_mut().enumerate() {
            for (chip, state) in chain.power(lane).enumerate() {
                let before = std::mem::replace(&mut states[chip], state);
                if state == before || state == Power::Unknown {
                    continue;
                }
                if before == Power::Shutdown {
                    self.woke = Some(at.time);
                }
                let event = Event::Power {
                    time: at.time,
                    lane,
                    chip,
                    shutdown: state == Power::Shutdown,
                };
                context.emit(event, at);
            }
        }
    }

    pub fn on_oe_rise(&mut self, context: &mut RuleContext<'_>, at: Place) {
        let (Some(woke), Some(bound)) = (self.woke, context.plan.bound(Limit::WakeUp)) else {
            return;
        };
        let awake_for = at.time - woke;
        context.measure(Limit::WakeUp, awake_for, at);
        if bound.thresholds.passes(awake_for.ps()) {
            self.woke = None;
        }
    }
}
