//! How many grey-scale clocks each row of a panel with frame memory gets.

use ledscope_model::Chain;

use crate::base::rule::{Rule, Severity};
use crate::base::words::{counted, listed};
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, RuleSpec};
use crate::scan::grey_pulses::GreyPulses;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "On a chip with frame memory, the row lines change after another number of grey-scale \
        clocks than the chip gives a row. A row that a swap cuts short is not judged.",
    why: "The chip counts these clocks to move to its next scan line. If the row lines keep another \
        pace, the picture rolls or smears over its rows.",
    fix: "Give each row exactly the chip's number of clocks; `ledscope parts NAME` has it. Make \
        both from one counter, not from two timers.",
    needs: &[
        Need::FrameMemory,
        Need::RowClocks,
        Need::GreyClock,
        Need::ScanRows,
    ],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--part icn2053 --row row",
        bad: &[
            "part icn2053",
            "scan-lines 2",
            "frame 1234",
            "row 1",
            "grey 128",
            "row 0",
        ],
        good: &[
            "part icn2053",
            "scan-lines 2",
            "frame 1234",
            "row 1",
            "grey 138",
            "row 0",
        ],
    },
};

#[derive(Default)]
pub struct RowClocks {
    /// Where the current row began, if it is judged.
    row_start: Option<RowStart>,
    /// The pulses up to the latest swap.
    at_swap: Option<u64>,
    /// The pulses between the first two swaps that made no whole number of rows.
    uneven_scan: Option<u64>,
}

#[derive(Clone, Copy)]
struct RowStart {
    pulses: u64,
    /// A pulse rose in the same sample, and may belong to the row before.
    in_doubt: bool,
}

impl RowClocks {
    /// A row line has changed, or turned known or unknown.
    pub fn on_row_change(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        pulses: &GreyPulses,
        change: PinChange,
    ) {
        let plan = context.plan;
        let are_rows_known = (change.before.unknown | change.after.unknown) & plan.row_pins == 0;
        let next = RowStart {
            pulses: pulses.count,
            in_doubt: plan.is_sampled() && change.rose & plan.grey_pin != 0,
        };
        let ended = std::mem::replace(&mut self.row_start, are_rows_known.then_some(next));
        let Some(start) = ended.filter(|_| are_rows_known) else {
            return;
        };
        // Address lines that change one after the other make rows without a clock.
        let count = pulses.count - start.pulses;
        let allowed = allowed_counts(plan, chain);
        if count == 0 || allowed.contains(&count) {
            return;
        }
        let fewest = count - u64::from(start.in_doubt);
        let most = if pulses.may_be_lost(plan) {
            u64::MAX
        } else {
            count + u64::from(next.in_doubt)
        };
        let may_be_right = fewest == 0 || allowed.iter().any(|it| (fewest..=most).contains(it));
        context.flag_as(
            Proof::unless(may_be_right),
            Rule::RowClocks,
            change.at,
            || {
                format!(
                    "a row gets {}, but the {} moves on after {}",
                    counted(count, "grey-scale clock"),
                    plan.part().name,
                    listed(&allowed, "or")
                )
            },
        );
    }

    /// The chips' scan starts again, which cuts short a row that has begun.
    pub fn on_reset(&mut self, pulses: &GreyPulses) {
        self.row_start.take_if(|start| start.pulses != pulses.count);
        self.at_swap = None;
    }

    pub fn on_swap(&mut self, plan: &Plan, chain: &Chain, pulses: &GreyPulses) {
        let earlier = self.at_swap;
        self.on_reset(pulses);
        self.at_swap = Some(pulses.count);
        let Some(earlier) = earlier else {
            return;
        };
        let count = pulses.count - earlier;
        let allowed = allowed_counts(plan, chain);
        if !allowed.is_empty() && !allowed.iter().any(|&row| count.is_multiple_of(row)) {
            self.uneven_scan.get_or_insert(count);
        }
    }

    /// What can be said without the row lines.
    pub fn note(&self, plan: &Plan, chain: &Chain) -> Option<String> {
        let count = self.uneven_scan.filter(|_| plan.layout.row_lines == 0)?;
        Some(format!(
            "two swaps are {} apart, which is no whole number of rows of {}; with a row line in \
             the trace, row-clocks would judge that",
            counted(count, "grey-scale clock"),
            listed(allowed_counts(plan, chain), "or")
        ))
    }
}

/// Two, if the trace does not show the register that chooses between them.
fn allowed_counts(plan: &Plan, chain: &Chain) -> Vec<u64> {
    let Some(table) = plan.part().frame_memory() else {
        return Vec::new();
    };
    let counts = match chain.doubles_grey_clock() {
        Some(false) => [table.row_clocks, None],
        Some(true) => [table.doubled_row_clocks(), None],
        None => [table.row_clocks, table.doubled_row_clocks()],
    };
    counts.into_iter().flatten().map(u64::from).collect()
}
