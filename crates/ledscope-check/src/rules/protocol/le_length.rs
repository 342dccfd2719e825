//! LE pulses whose length is no command.

use std::collections::BTreeMap;

use ledscope_model::Commands;

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::{counted, listed};
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "On a chip with commands, LE is high for a number of clocks that the chip ignores or \
        reserves.",
    why: "Nothing is latched, so the LEDs keep their old data. What a reserved length does is not \
        documented.",
    fix: "Set the driver for this chip, or correct --part. `ledscope parts NAME` lists a chip's \
        lengths.",
    needs: &[Need::Commands],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "--part mbi5124",
        bad: &["part mbi5124", "frame 1234 1", "frame 5678 3", "show 1us"],
        good: &["part mbi5124", "frame 1234 1", "frame 5678 1", "show 1us"],
    },
};

/// `proof` is inconclusive if an edge of the pulse shares a sample with a clock.
pub fn on_no_command(context: &mut RuleContext<'_>, length: u32, proof: Proof, at: Place) {
    let part = context.plan.part();
    let Some(commands) = part.commands() else {
        return;
    };
    context.flag_as(proof, Rule::LeLength, at, || {
        let clocks = counted(length, "clock");
        let fate = if commands.ignores_others {
            format!("which the {} ignores", part.name)
        } else {
            format!("a length that the {} reserves", part.name)
        };
        let wanted = listed(&commands.latch, "or");
        format!("LE is high for {clocks}, {fate}; it latches data with {wanted}")
    });
}

/// Counts the latches that go against the datasheet, in the way that working drivers do.
#[derive(Default)]
pub struct ToleratedLatches(BTreeMap<u32, u64>);

impl ToleratedLatches {
    pub fn on_latch(&mut self, commands: &Commands, length: u32) {
        if !commands.latch.contains(&length) {
            *self.0.entry(length).or_default() += 1;
        }
    }

    pub fn note(&self, commands: &Commands) -> Option<String> {
        let count: u64 = self.0.values().sum();
        let lengths: Vec<u32> = self.0.keys().copied().collect();
        (count > 0).then(|| {
            format!(
                "{} latched with an LE length of {}; the datasheet asks for {}, but working drivers \
                 do the same",
                counted(count, "frame"),
                listed(&lengths, "or"),
                listed(&commands.latch, "or")
            )
        })
    }
}
