//! Setup and hold of OE and LE at the clocks of a key, for parts whose datasheet gives them.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use ledscope_model::Parameter;
use ledscope_wave::Time;

use crate::base::layout::{LE, OE, Role};
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, RuleSpec, if_given};
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "For parts with such limits (TI's TLC59xx): OE or LE changes too close to a clock at \
        which a key samples it.",
    why: "The chip may miss the key, or take the other mode.",
    fix: "Change OE and LE on the falling edge of CLK.",
    needs: &[Need::Detection],
    limits: &[
        LimitSpec {
            limit: Limit::KeyLeSetup,
            name: "LE setup in a key",
            edges: (Role::Le, Role::Clk),
            message: "in a key, LE changes {} before CLK rises",
            figure: |plan| if_given(plan, Parameter::KeyLeSetup),
        },
        LimitSpec {
            limit: Limit::KeyLeHold,
            name: "LE hold in a key",
            edges: (Role::Clk, Role::Le),
            message: "in a key, LE changes {} after CLK rises",
            figure: |plan| if_given(plan, Parameter::KeyHold),
        },
        LimitSpec {
            limit: Limit::KeyOeSetup,
            name: "OE setup in a key",
            edges: (Role::Oe, Role::Clk),
            message: "in a key, OE changes {} before CLK rises",
            figure: |plan| if_given(plan, Parameter::KeyOeSetup),
        },
        LimitSpec {
            limit: Limit::KeyOeHold,
            name: "OE hold in a key",
            edges: (Role::Clk, Role::Oe),
            message: "in a key, OE changes {} after CLK rises",
            figure: |plan| if_given(plan, Parameter::KeyHold),
        },
    ],
    example: Example::Script {
        options: "--part tlc5926",
        bad: &[
            "frame 1234",
            "show 1us",
            "key resume period=2us clk-high=1495ns key-oe-width=1us",
        ],
        good: &[
            "frame 1234",
            "show 1us",
            "key resume period=2us key-oe-width=1us",
        ],
    },
};

/// A key has four edges of OE and LE; the rest is room for stray ones.
const KEPT: usize = 16;

/// A pin, the clocks of a key that sample it, counted from 1, and its limits there.
struct SampledPin {
    mask: u64,
    clocks: RangeInclusive<u64>,
    setup: Limit,
    hold: Limit,
}

const SAMPLED_PINS: [SampledPin; 2] = [
    SampledPin {
        mask: OE,
        clocks: 1..=3,
        setup: Limit::KeyOeSetup,
        hold: Limit::KeyOeHold,
    },
    SampledPin {
        mask: LE,
        clocks: 4..=4,
        setup: Limit::KeyLeSetup,
        hold: Limit::KeyLeHold,
    },
];

struct RecentChange {
    change: PinChange,
    clocks_before: u64,
    last_clock: Option<Time>,
    next_clock: Option<Time>,
}

#[derive(Default)]
pub struct KeyTiming {
    changes: VecDeque<RecentChange>,
    /// The number of a key's fourth clock, until its fifth.
    fourth_clock: Option<u64>,
}

impl KeyTiming {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        plan.runs(Rule::KeyTiming).then(Self::default)
    }

    pub fn on_change(&mut self, change: PinChange, clocks_before: u64, last_clock: Option<Time>) {
        if self.changes.len() == KEPT {
            self.changes.pop_front();
        }
        self.changes.push_back(RecentChange {
            change,
            clocks_before,
            last_clock,
            next_clock: None,
        });
    }

    pub fn on_key(&mut self, clocks: u64) {
        self.fourth_clock = Some(clocks);
    }

    /// The first clock after any change.
    pub fn on_clock(&mut self, context: &mut RuleContext<'_>, at: Place) {
        for recent in self.changes.iter_mut().rev() {
            if recent.next_clock.is_some() {
                break;
            }
            recent.next_clock = Some(at.time);
        }
        let Some(fourth) = self.fourth_clock.take() else {
            return;
        };
        for recent in &self.changes {
            let change = recent.change;
            // The key's clock that comes next after the change.
            let next = (recent.clocks_before + 5).saturating_sub(fourth);
            for pin in SAMPLED_PINS
                .iter()
                .filter(|pin| change.changed & pin.mask != 0)
            {
                if pin.clocks.contains(&next)
                    && let Some(clock) = recent.next_clock
                {
                    if change.is_in_clock_sample(context.plan) {
                        context.doubt(pin.setup, clock - change.at.time, at.dated(clock));
                    } else {
                        context.measure(pin.setup, clock - change.at.time, at.dated(clock));
                    }
                }
                if pin.clocks.contains(&next.saturating_sub(1))
                    && let Some(clock) = recent.last_clock
                {
                    context.measure(pin.hold, change.at.time - clock, at.dated(change.at.time));
                }
            }
        }
    }
}
