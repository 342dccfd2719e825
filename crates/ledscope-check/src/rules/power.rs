//! Auto power-saving.

use ledscope_model::{Chain, Power};
use ledscope_wave::Time;

use super::Text;
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::engine::protocol::RuleContext;
use crate::record::event::Event;
use crate::setup::plan::Plan;

pub const WAKE_UP: Text = Text {
    checks: "On a part with auto power-saving, an OE pulse ends sooner than the wake-up time after the LE rise that woke a chip.",
    why: "A chip that has latched all zeros is shut down. It may still be starting when the pulse ends, so dim frames flicker or stay dark.",
    fix: "Wait for the wake-up time between LE and the end of the first OE pulse.",
};

pub struct PowerSaving {
    /// By lane and chip.
    states: Vec<Vec<Power>>,
    le_rose: Time,
    woke: Option<Time>,
}

impl PowerSaving {
    pub fn for_plan(plan: &Plan, chain: &Chain) -> Option<Self> {
        let states = || {
            (0..plan.layout.lanes)
                .map(|lane| chain.power(lane).collect())
                .collect()
        };
        plan.part().power_saving.then(|| Self {
            states: states(),
            le_rose: Time::ZERO,
            woke: None,
        })
    }

    pub fn on_le_rise(&mut self, time: Time) {
        self.le_rose = time;
    }

    /// Reports the chips whose state the latch has changed.
    pub fn follow(&mut self, context: &mut RuleContext<'_>, chain: &Chain, at: Place) {
        for (lane, states) in self.states.iter_mut().enumerate() {
            for (chip, (known, state)) in states
                .iter_mut()
                .zip(chain.power(lane))
                .enumerate()
                .filter(|(_, (known, state))| **known != *state)
            {
                if (*known, state) == (Power::Shutdown, Power::Active) {
                    self.woke = Some(self.le_rose);
                }
                *known = state;
                if state != Power::Unknown {
                    context.emit(
                        Event::Power {
                            time: at.time,
                            lane,
                            chip,
                            shutdown: state == Power::Shutdown,
                        },
                        at,
                    );
                }
            }
        }
    }

    pub fn on_oe_rise(&mut self, context: &mut RuleContext<'_>, at: Place) {
        let (Some(woke), Some(bound)) = (self.woke, context.plan.bound(Limit::WakeUp)) else {
            return;
        };
        context
            .tally
            .measure(context.plan, Limit::WakeUp, at.time - woke, at, 0);
        self.woke = self
            .woke
            .filter(|_| (at.time - woke).ps() < bound.passes_from);
    }
}
