//! The order of keys.

use ledscope_model::{Chain, Mode};

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};

pub const SEQUENCE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "An entry key arrives in detection mode, on a part whose keys must alternate.",
    why: "The datasheet forbids two equal keys in a row, and does not say what the chip then \
        does.",
    fix: "Send the resume key after every detection, also when it is aborted.",
    needs: &[Need::Detection, Need::AlternatingKeys, Need::Oe],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &[
            "frame 1234",
            "show 1us",
            "key enter",
            "key enter",
            "key resume",
        ],
        good: &["frame 1234", "show 1us", "key enter", "key resume"],
    },
};

pub const STRAY_RESUME: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "A resume key arrives in normal mode, other than as the trace's first key. On parts \
        that allow this, it fires only if the key swallows an LE pulse.",
    why: "It is usually an accident: dimming with OE while shifting spells the key. With LE in \
        the wrong place, the same accident enters detection mode.",
    fix: "Never let an OE pulse span exactly one rising CLK: make it longer, or keep it clear \
        of shifting.",
    needs: &[Need::Detection, Need::Oe],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &[
            "frame 1234",
            "show 1us",
            "key enter",
            "key resume",
            "key resume",
        ],
        good: &["frame 1234", "show 1us", "key enter", "key resume"],
    },
};

pub const UNFINISHED: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "The trace ends in detection mode.",
    why: "The chips stay there, and the next OE pulse with clocks overwrites the register.",
    fix: "Send the resume key, or let the simulation run until it has been sent.",
    needs: &[Need::Detection, Need::Oe],
    doubted_by: &[Loss::CutOff, Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "show 1us", "key enter"],
        good: &["frame 1234", "show 1us", "key enter", "key resume"],
    },
};

#[derive(Default)]
pub struct KeyOrder {
    had_key: bool,
}

impl KeyOrder {
    /// A key that asks for mode `key` ended at `at`, while the chips were in mode `before`.
    pub fn on_key(&mut self, context: &mut RuleContext<'_>, before: Mode, key: Mode, at: Place) {
        let is_first = !self.had_key;
        self.had_key = true;
        if key != before || !context.plan.keys_alternate() {
            return;
        }
        if key == Mode::Detection {
            context.flag(Rule::ModeSequence, at, || {
                "an entry key arrives in detection mode".into()
            });
        } else if !is_first {
            context.flag(Rule::StrayResume, at, || {
                "a resume key arrives in normal mode".into()
            });
        }
    }
}

/// A key that holds the latch took an LE pulse that no clock saw.
pub fn on_swallowed_pulse(context: &mut RuleContext<'_>, at: Place) {
    context.flag(Rule::StrayResume, at, || {
        "an OE pulse spells a key, and this LE pulse inside it latches nothing".into()
    });
}

pub fn on_end(context: &mut RuleContext<'_>, chain: &Chain, at: Place) {
    if chain.mode() == Mode::Detection {
        context.flag(Rule::DetectUnfinished, at, || {
            "the trace ends in detection mode".into()
        });
    }
}
