//! What makes a multiplexed panel show ghosts.

use ledscope_wave::{Levels, Time};

use super::Text;
use crate::base::layout::OE;
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::engine::protocol::RuleContext;

pub const ROW: Text = Text {
    checks: "On a panel, a row address line changes while OE is low.",
    why: "For a moment the data lights another row, which shows as a faint copy of the picture.",
    fix: "Raise OE, change the row, and lower OE again.",
};

pub const LATCH: Text = Text {
    checks: "On a panel, LE rises while OE is low, or OE falls while the latch is open.",
    why: "The next row's data, or the next bit plane, appears on the row that is still lit.",
    fix: "Pulse LE only while OE is high.",
};

pub const BLANKING: Text = Text {
    checks: "On a panel with a --blanking limit, the outputs are dark for less than that before or after a change of row or latch.",
    why: "Row drivers and outputs turn off slowly, and the row's capacitance must drain.",
    fix: "Add idle cycles between OE and the change, on both sides.",
};

#[derive(Default)]
pub struct Ghosts {
    /// When the outputs went dark; for the row and for the latch, until it first changes.
    dark_since: [Option<Time>; 2],
    /// When the row and the latch last changed in the dark.
    changed: [Option<Time>; 2],
    /// Before the first latch, a controller may still be in reset.
    has_latched: bool,
    /// The outputs are lit and an address line is unknown.
    is_lost: bool,
}

impl Ghosts {
    /// `latches`: LE rose and the latch took the register. `open`: it is still transparent.
    pub fn on_control(
        &mut self,
        context: &mut RuleContext<'_>,
        before: Levels,
        after: Levels,
        latches: bool,
        open: bool,
        at: Place,
    ) {
        let plan = context.plan;
        let (was_lit, lit) = (before.low() & OE != 0, after.low() & OE != 0);
        if was_lit && !lit {
            self.dark_since = [Some(at.time); 2];
        }
        self.has_latched |= latches;
        let lost = after.unknown & plan.row_pins;
        let was_lost = std::mem::replace(&mut self.is_lost, self.has_latched && lit && lost != 0);
        if self.is_lost && !was_lost {
            let line = lost.trailing_zeros() - plan.row_pins.trailing_zeros();
            context.flag(Rule::UnknownLevel, at, || {
                format!("row line {line} is unknown while the outputs are lit")
            });
        }
        let row_changes =
            (before.high & after.low() | before.low() & after.high) & plan.row_pins != 0;
        let kinds = [
            (
                row_changes,
                Rule::GhostRow,
                "the row changes while the outputs are lit",
                Limit::DarkBeforeRow,
                Limit::DarkAfterRow,
            ),
            (
                latches,
                Rule::GhostLatch,
                "the latch changes while the outputs are lit",
                Limit::DarkBeforeLatch,
                Limit::DarkAfterLatch,
            ),
        ];
        for (kind, (changes, rule, message, dark_before, dark_after)) in
            kinds.into_iter().enumerate()
        {
            let lights = lit && !was_lit;
            if changes && (was_lit && lit || plan.is_sampled() && was_lit != lit) {
                // In one sample with OE, the change may have come in the dark.
                context.flag_unless(was_lit != lit, rule, at, || message.into());
            } else if rule == Rule::GhostLatch && lights && open && !changes {
                context.flag(rule, at, || {
                    "the outputs light while the latch is open".into()
                });
            }
            if changes && !(was_lit && lit) {
                self.dark_since[kind].take().inspect(|&since| {
                    context
                        .tally
                        .measure(plan, dark_before, at.time - since, at, 0)
                });
                self.changed[kind] = Some(at.time);
            }
            if lights {
                self.changed[kind].take().inspect(|&since| {
                    context
                        .tally
                        .measure(plan, dark_after, at.time - since, at, 0)
                });
            }
        }
    }
}
