//! Setup and hold of OE and LE at the clocks of a key, for parts whose datasheet gives them.

use std::collections::VecDeque;

use ledscope_wave::Time;

use super::Text;
use crate::base::layout::{LE, OE};
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::engine::protocol::RuleContext;
use crate::setup::plan::Plan;

pub const TEXT: Text = Text {
    checks: "For parts with such limits (TI's TLC59xx): OE or LE changes too close to a clock at which a key samples it.",
    why: "The chip may miss the key, or take the other mode.",
    fix: "Change OE and LE on the falling edge of CLK.",
};

/// A key has four edges of OE and LE; the rest is room for stray ones.
const KEPT: usize = 16;

struct Change {
    pins: u64,
    time: Time,
    /// The clocks before it, the time of the last one, and that of the next.
    clocks: u64,
    after: Option<Time>,
    before: Option<Time>,
    tied: bool,
}

#[derive(Default)]
pub struct KeyTiming {
    changes: VecDeque<Change>,
    /// The number of a key's fourth clock, until its fifth.
    fourth_clock: Option<u64>,
}

impl KeyTiming {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        [Limit::KeyLeSetup, Limit::KeyOeSetup, Limit::KeyLeHold]
            .iter()
            .any(|&limit| plan.bound(limit).is_some())
            .then(Self::default)
    }

    pub fn on_change(
        &mut self,
        pins: u64,
        time: Time,
        clocks: u64,
        last_clock: Option<Time>,
        tied: bool,
    ) {
        self.changes
            .drain(..usize::from(self.changes.len() == KEPT));
        self.changes.push_back(Change {
            pins,
            time,
            clocks,
            after: last_clock,
            before: None,
            tied,
        });
    }

    pub fn on_key(&mut self, clocks: u64) {
        self.fourth_clock = Some(clocks);
    }

    /// The first clock after any change.
    pub fn on_clock(&mut self, context: &mut RuleContext<'_>, at: Place) {
        self.changes
            .iter_mut()
            .rev()
            .take_while(|change| change.before.is_none())
            .for_each(|change| change.before = Some(at.time));
        let Some(fourth) = self.fourth_clock.take() else {
            return;
        };
        let sampled_at = [
            (OE, 1..=3, Limit::KeyOeSetup, Limit::KeyOeHold),
            (LE, 4..=4, Limit::KeyLeSetup, Limit::KeyLeHold),
        ];
        for change in &self.changes {
            // The key's clock that comes next after the change.
            let next = (change.clocks + 5).saturating_sub(fourth);
            for (_, clocks, setup, hold) in sampled_at.iter().filter(|pin| change.pins & pin.0 != 0)
            {
                if let Some(clock) = change.before.filter(|_| clocks.contains(&next)) {
                    let judge = if change.tied {
                        crate::record::tally::Tally::doubt
                    } else {
                        crate::record::tally::Tally::measure
                    };
                    judge(
                        context.tally,
                        context.plan,
                        *setup,
                        clock - change.time,
                        Place { time: clock, ..at },
                        0,
                    );
                }
                if let Some(clock) = change
                    .after
                    .filter(|_| clocks.contains(&next.saturating_sub(1)))
                {
                    context.tally.measure(
                        context.plan,
                        *hold,
                        change.time - clock,
                        Place {
                            time: change.time,
                            ..at
                        },
                        0,
                    );
                }
            }
        }
    }
}
