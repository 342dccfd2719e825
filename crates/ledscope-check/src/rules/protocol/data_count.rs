//! How many data latches a picture in a frame memory has.

use ledscope_model::Filling;

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "On a chip with frame memory, a picture has other than one data latch for each output \
        of each scan line. Where the trace does not show the register that sets the scan lines, the \
        picture before gives their number.",
    why: "Levels land on the wrong outputs and lines, or some keep those of an old picture.",
    fix: "Send every output of every line before each swap, and write the panel's number of scan \
        lines, less one, to the register.",
    needs: &[Need::FrameMemory],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "--part icn2053",
        bad: &[
            "part icn2053",
            "scan-lines 2",
            "frame 1234",
            "levels 100",
            "swap",
            "show 1us",
        ],
        good: &[
            "part icn2053",
            "scan-lines 2",
            "frame 1234",
            "levels 100",
            "levels 200",
            "swap",
            "show 1us",
        ],
    },
};

/// A swap that did not show a whole picture.
pub fn on_broken_swap(context: &mut RuleContext<'_>, filling: Filling, proof: Proof, at: Place) {
    // A swap without data only restarts the scan, and a capture may start inside a picture.
    let is_judged = filling.is_counted_from_start || overflows(context.plan, filling);
    if filling.latches > 0 && is_judged {
        flag(context, filling, "before this swap", proof, at);
    }
}

/// The recording stops.
pub fn on_stop(context: &mut RuleContext<'_>, filling: Filling, proof: Proof, at: Place) {
    if overflows(context.plan, filling) {
        flag(context, filling, "without a swap", proof, at);
    }
}

fn overflows(plan: &Plan, filling: Filling) -> bool {
    let part = plan.part();
    let most_lines = part.frame_memory().map(|table| table.max_scan_lines());
    let lines = filling.set_lines.or(filling.earlier_lines).or(most_lines);
    lines.is_some_and(|lines| filling.latches > lines * part.channels())
}

fn flag(context: &mut RuleContext<'_>, filling: Filling, when: &str, proof: Proof, at: Place) {
    let part = context.plan.part();
    let outputs = part.channels();
    context.flag_as(proof, Rule::DataCount, at, || {
        let wanted = match (filling.set_lines, filling.earlier_lines) {
            (Some(lines), _) => format!(
                "the chips are set to {} and so need {}",
                counted(lines as u64, "scan line"),
                lines * outputs
            ),
            (None, Some(lines)) => format!("the picture before had {}", lines * outputs),
            (None, None) => {
                let most = part
                    .frame_memory()
                    .map_or(1, |table| table.max_scan_lines());
                format!("a picture needs {outputs} for each of 1 to {most} scan lines")
            }
        };
        let latches = match filling.latches {
            1 => "1 data latch comes".into(),
            latches => format!("{latches} data latches come"),
        };
        format!("{latches} {when}, but {wanted}")
    });
}
