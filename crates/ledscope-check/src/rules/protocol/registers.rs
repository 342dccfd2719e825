//! Registers that are not written: not at all, or without their unlock.

use ledscope_model::{Bit, Chain, Latched};

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::listed;
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};
use crate::setup::plan::Plan;

pub const UNCONFIGURED: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "A chip that needs its registers written is told to light an LED before they are.",
    why: "It stays dark, however good the frames are.",
    fix: "Write the registers once after power-up. Most HUB75 libraries have an option for it, \
        named after the FM6126A.",
    needs: &[Need::RequiredRegisters, Need::PowerUp],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--part fm6126a",
        bad: &["part fm6126a", "set-up off", "frame 1234", "show 1us"],
        good: &[
            "part fm6126a",
            "register 1 7fff",
            "register 2 0040",
            "frame 1234",
            "show 1us",
        ],
    },
};

pub const LOCKED_WRITE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "A register is written, but the command right before it was not the unlock.",
    why: "The chip ignores the write, and keeps its old scan lines and gain.",
    fix: "Send the unlock, which datasheets call pre-active, before every single write.",
    needs: &[Need::Unlock],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "--part icn2053",
        bad: &["part icn2053", "frame ffff 6", "frame 1234", "show 1us"],
        good: &[
            "part icn2053",
            "command 14",
            "frame ffff 6",
            "frame 1234",
            "show 1us",
        ],
    },
};

pub fn on_locked_write(context: &mut RuleContext<'_>, number: u8, proof: Proof, at: Place) {
    let Some(commands) = context.plan.part().commands() else {
        return;
    };
    context.flag_as(proof, Rule::LockedWrite, at, || {
        format!(
            "register {number} is written without an LE pulse of {} clocks right before, so the \
             chip ignores it",
            commands.unlock[0]
        )
    });
}

/// Watches for a one that would be lit, but for the registers.
pub struct Unconfigured {
    /// The rule has fired, or no longer can.
    is_over: bool,
}

impl Unconfigured {
    pub fn new(plan: &Plan) -> Self {
        Self {
            is_over: !plan.runs(Rule::Unconfigured),
        }
    }

    /// `chain` has taken the step.
    #[inline]
    pub fn on_control(&mut self, context: &mut RuleContext<'_>, chain: &Chain, at: Place) {
        if self.is_over {
            return;
        }
        let missing = unwritten(context.plan, chain, true);
        if missing.is_empty() {
            self.is_over = true;
        } else if asks_for_light(context.plan, chain) {
            self.is_over = true;
            let name = &context.plan.part().name;
            context.flag(Rule::Unconfigured, at, || {
                format!(
                    "LEDs should be lit, but the {name} stays dark: {}",
                    never_written(&missing)
                )
            });
        }
    }
}

fn asks_for_light(plan: &Plan, chain: &Chain) -> bool {
    if plan.part().frame_memory().is_some() {
        let mut levels = chain.picture().iter().flatten().flatten();
        return levels.any(|&level| level > Some(0));
    }
    let has_one = |lane| chain.latch(lane, Latched::Outputs).ones().next().is_some();
    chain.oe() == Bit::Zero && (0..plan.layout.lanes).any(has_one)
}

/// For a chip that is not known to need its registers, if the trace shows that none was written.
pub fn note(plan: &Plan, chain: &Chain) -> Option<String> {
    let missing = unwritten(plan, chain, false);
    let registers = &plan.part().commands()?.registers;
    if missing.is_empty() || missing.len() < registers.len() {
        return None;
    }
    Some(format!(
        "{}, so the {} runs with its power-up settings",
        never_written(&missing),
        plan.part().name
    ))
}

/// The numbers of the unwritten registers that are required, or of those that are not.
fn unwritten(plan: &Plan, chain: &Chain, required: bool) -> Vec<u8> {
    let registers = plan
        .part()
        .commands()
        .map_or(&[][..], |table| &table.registers);
    let is_meant = |&number: &u8| {
        let mut specs = registers.iter();
        specs.any(|spec| spec.number == number && spec.required == required)
    };
    chain.unwritten_registers().filter(is_meant).collect()
}

fn never_written(numbers: &[u8]) -> String {
    match numbers {
        [number] => format!("register {number} has not been written"),
        _ => format!("registers {} have not been written", listed(numbers, "and")),
    }
}
