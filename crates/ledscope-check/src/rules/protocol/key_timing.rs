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
use crate::rules::spec::{Example, LimitSpec, Loss, RuleSpec, if_given};
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "For parts with such limits (TI's TLC591x and TLC592x): OE or LE changes too close to a clock at \
        which a key samples it.",
    why: "The chip may miss the key, or take the other mode.",
    fix: "Change OE and LE on the falling edge of CLK.",
    needs: &[Need::Detection, Need::Oe],
    doubted_by: &[Loss::Clocks],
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
            "part tlc5926",
            "frame 1234",
            "show 1us",
            "key resume period=2us clk-high=1495ns key-oe-width=1us",
        ],
        good: &[
            "part tlc5926",
            "frame 1234",
            "show 1us",
            "key resume period=2us key-oe-width=1us",
        ],
    },
};

/// The most clocks that a key has.
const LONGEST_KEY: usize = 5;

/// A pin that a key samples, and its limits there.
struct SampledPin {
    mask: u64,
    setup: Limit,
    hold: Limit,
}

const SAMPLED_PINS: [SampledPin; 2] = [
    SampledPin {
        mask: OE,
        setup: Limit::KeyOeSetup,
        hold: Limit::KeyOeHold,
    },
    SampledPin {
        mask: LE,
        setup: Limit::KeyLeSetup,
        hold: Limit::KeyLeHold,
    },
];

impl SampledPin {
    /// The clocks of a key at which this pin's level counts, numbered from 1.
    fn clocks(&self, plan: &Plan) -> RangeInclusive<u64> {
        match (plan.key_clocks(), self.mask) {
            (4, OE) => 1..=3,
            (4, _) => 4..=4,
            (all, _) => 1..=all,
        }
    }
}

/// A pin's first and last change between two clocks. No other can be the closest to either.
#[derive(Clone, Copy)]
struct OuterChanges {
    first: Time,
    last: Time,
    last_in_clock_sample: bool,
}

/// The time between two rising clocks, in which LE or OE changed.
struct BetweenClocks {
    clocks_before: u64,
    last_clock: Option<Time>,
    next_clock: Option<Time>,
    /// For each of [`SAMPLED_PINS`].
    changes: [Option<OuterChanges>; 2],
}

/// Whether clocks were a key shows only at the last of them, so this remembers the latest changes.
#[derive(Default)]
pub struct KeyTiming {
    recent: VecDeque<BetweenClocks>,
    /// The pins whose hold after the latest clock, a key's last, has yet to be measured.
    holding: u64,
}

impl KeyTiming {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        plan.runs(Rule::KeyTiming).then(Self::default)
    }

    pub fn on_change(
        &mut self,
        context: &mut RuleContext<'_>,
        change: PinChange,
        clocks_before: u64,
        last_clock: Option<Time>,
    ) {
        let mut between = match self
            .recent
            .pop_back_if(|between| between.clocks_before == clocks_before)
        {
            Some(between) => between,
            None => BetweenClocks {
                clocks_before,
                last_clock,
                next_clock: None,
                changes: [None; 2],
            },
        };
        let now = change.at.time;
        for (pin, outer) in SAMPLED_PINS.iter().zip(&mut between.changes) {
            if (change.rose | change.fell) & pin.mask == 0 {
                continue;
            }
            *outer = Some(OuterChanges {
                first: outer.map_or(now, |outer| outer.first),
                last: now,
                last_in_clock_sample: change.is_in_clock_sample(context.plan),
            });
            if self.holding & pin.mask != 0
                && let Some(clock) = last_clock
            {
                self.holding &= !pin.mask;
                context.measure(pin.hold, now - clock, change.at);
            }
        }
        if self.recent.len() == LONGEST_KEY {
            self.recent.pop_front();
        }
        self.recent.push_back(between);
    }

    /// The first clock of a burst.
    #[inline]
    pub fn on_clock(&mut self, time: Time) {
        self.holding = 0;
        if let Some(between) = self.recent.back_mut() {
            between.next_clock.get_or_insert(time);
        }
    }

    /// The trace's clock number `clocks`, at `at`, has ended a key.
    pub fn on_key(&mut self, context: &mut RuleContext<'_>, clocks: u64, at: Place) {
        let plan = context.plan;
        let clocks_before_key = clocks - plan.key_clocks();
        for between in &self.recent {
            // The number in the key of the clock before these changes; 0 is the one before the key.
            let Some(number) = between.clocks_before.checked_sub(clocks_before_key) else {
                continue;
            };
            for (pin, outer) in SAMPLED_PINS.iter().zip(between.changes) {
                let Some(outer) = outer else {
                    continue;
                };
                if pin.clocks(plan).contains(&number)
                    && let Some(clock) = between.last_clock
                {
                    context.measure(pin.hold, outer.first - clock, at.dated(outer.first));
                }
                if pin.clocks(plan).contains(&(number + 1))
                    && let Some(clock) = between.next_clock
                {
                    if outer.last_in_clock_sample {
                        context.doubt(pin.setup, clock - outer.last, at.dated(clock));
                    } else {
                        context.measure(pin.setup, clock - outer.last, at.dated(clock));
                    }
                }
            }
        }
        for pin in &SAMPLED_PINS {
            if pin.clocks(plan).contains(&plan.key_clocks()) {
                self.holding |= pin.mask;
            }
        }
    }
}
