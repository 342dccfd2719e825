//! How many clocks a frame has.

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::spec::{Example, Loss, RuleSpec};

pub const SHORT: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "A frame other than the first follows at least one clock, but fewer than the chain \
        has bits.",
    why: "The far end of the chain shows bits of the frame before.",
    fix: "Shift the whole chain before each latch; look for a bit counter that ends one early. \
        If the chain is shorter, correct --chain.",
    needs: &[],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "--chain 1",
        bad: &["frame 1234", "shift 5678 15", "latch", "show 1us"],
        good: &["frame 1234", "shift 5678 16", "latch", "show 1us"],
    },
};

pub const LONG: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "A frame other than the first follows more clocks than the chain has bits, with no \
        key among them.",
    why: "The first bits fall out of the far end. That is harmless if they are padding, and \
        shifts the picture if not.",
    fix: "Send exactly the chain's bits. If the chain is longer, correct --chain; if the \
        padding is intended, allow the rule.",
    needs: &[],
    doubted_by: &[Loss::Latches],
    limits: &[],
    example: Example::Script {
        options: "--chain 1",
        bad: &["frame 1234", "shift 5678", "clocks 1", "latch", "show 1us"],
        good: &["frame 1234", "shift 5678", "latch", "show 1us"],
    },
};

/// The clocks between two latches that are both in the trace.
pub struct FrameClocks {
    pub count: u64,
    /// The length of the register that they fill.
    pub bits: u64,
    /// A key, or a command without data, brings clocks of its own.
    pub has_key: bool,
    /// The first of them shares a sample with the latch before, and may belong to that frame.
    pub first_in_doubt: bool,
    /// The clock after them shares a sample with this latch, and may belong to this frame.
    pub next_in_doubt: bool,
}

/// `subject` names what was latched, such as `frame 3`.
#[inline]
pub fn check(
    context: &mut RuleContext<'_>,
    clocks: FrameClocks,
    at: Place,
    subject: impl FnOnce() -> String,
) {
    let bits = clocks.bits;
    if clocks.count == bits || clocks.count == 0 {
        return;
    }
    if clocks.count > bits && clocks.has_key {
        return;
    }
    let rule = if clocks.count < bits {
        Rule::FrameShort
    } else {
        Rule::FrameLong
    };
    let fewest = clocks.count - u64::from(clocks.first_in_doubt);
    let most = clocks.count + u64::from(clocks.next_in_doubt);
    let may_be_right = fewest == 0 || (fewest..=most).contains(&bits);
    context.flag_as(Proof::unless(may_be_right), rule, at, || {
        let clocks = counted(clocks.count, "clock");
        format!(
            "{} follows {clocks}, but the chain has {bits} bits",
            subject()
        )
    });
}
