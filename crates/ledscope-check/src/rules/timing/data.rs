//! SDI around a rising CLK.

use std::ops::Range;

use ledscope_model::Parameter;

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::Severity;
use crate::record::tally::Tally;
use crate::rules::spec::{Example, LimitSpec, RuleSpec, guaranteed};
use crate::rules::timing::same_sample;
use crate::scan::by_pin::ListedStep;
use crate::scan::clocked_steps::ClockedSteps;
use crate::scan::last_edges::DataEdges;

pub const SETUP: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "The last SDI change before a rising CLK is closer to it than the setup time.",
    why: "The chip may take the old bit or the new one, depending on temperature and supply.",
    fix: "Change SDI on the falling edge of CLK (SPI mode 0), or slow the clock.",
    needs: &[],
    doubted_by: &[],
    limits: &[LimitSpec {
        limit: Limit::SdiSetup,
        name: "SDI setup",
        edges: (Role::Sdi, Role::Clk),
        message: "SDI changes {} before CLK rises",
        figure: |plan| guaranteed(plan, Parameter::SdiSetup),
    }],
    example: Example::Script {
        options: "",
        bad: &["frame 1234 sdi-setup=7ns", "show 1us"],
        good: &["frame 1234 sdi-setup=10ns", "show 1us"],
    },
};

pub const HOLD: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "The first SDI change after a rising CLK is closer to it than the hold time. In an \
        exact trace, a change in the same step is a hold of 0.",
    why: "A simulator takes the old bit, but on a board the new one can win, and the frame \
        arrives shifted by one.",
    fix: "Change SDI on the falling edge of CLK (SPI mode 0), not in the cycle that raises it.",
    needs: &[],
    doubted_by: &[],
    limits: &[LimitSpec {
        limit: Limit::SdiHold,
        name: "SDI hold",
        edges: (Role::Clk, Role::Sdi),
        message: "SDI changes {} after CLK rises",
        figure: |plan| guaranteed(plan, Parameter::SdiHold),
    }],
    example: Example::Script {
        options: "",
        bad: &["frame 1234 sdi-hold=0", "show 1us"],
        good: &["frame 1234 sdi-hold=5ns", "show 1us"],
    },
};

/// `changes` are those of SDI in any lane.
pub fn check(
    stretch: ClockedSteps<'_>,
    changes: &[ListedStep],
    carried: &mut DataEdges,
    tally: &mut Tally,
) {
    let plan = stretch.plan;
    let safe_setup = plan
        .bound(Limit::SdiSetup)
        .map_or(i64::MIN, |bound| bound.thresholds.passes_from);
    // A local copy stays in registers.
    let mut edges = *carried;
    let mut clocks_done = 0;
    for &listed in changes {
        let change = stretch.change(listed);
        let clocks_before = stretch.clocks_before(listed);
        // In an exact trace, a clock in the change's own step comes first.
        let clocks_so_far = clocks_before + usize::from(change.with_clock);
        if change.is_in_clock_sample(plan) {
            check_setup(
                stretch,
                clocks_done..clocks_before,
                safe_setup,
                &mut edges,
                tally,
            );
            same_sample::judge(plan, tally, Limit::SdiSetup, Limit::SdiHold, change);
        } else {
            check_setup(
                stretch,
                clocks_done..clocks_so_far,
                safe_setup,
                &mut edges,
                tally,
            );
            if edges.is_clocked
                && let Some(hold) = stretch.since_clock(clocks_so_far, change.at.time)
            {
                let pins = change.changed & plan.sdi_pins;
                tally.measure(plan, Limit::SdiHold, hold, change.at, pins);
            }
        }
        edges.on_change(plan, change);
        clocks_done = clocks_so_far;
    }
    check_setup(
        stretch,
        clocks_done..stretch.clocks(),
        safe_setup,
        &mut edges,
        tally,
    );
    *carried = edges;
}

/// Measures at the first clock after a change, and at later ones for as long as they are closer to
/// it than `safe_setup` picoseconds.
#[inline(always)]
fn check_setup(
    stretch: ClockedSteps<'_>,
    clocks: Range<usize>,
    safe_setup: i64,
    edges: &mut DataEdges,
    tally: &mut Tally,
) {
    for clock in clocks {
        let rise = stretch.rise(clock);
        let is_first = !edges.is_clocked;
        edges.on_clock();
        let Some(setup) = edges.change.until(rise.time) else {
            return;
        };
        let is_safe = setup.ps() >= safe_setup;
        if is_first || !is_safe {
            tally.measure(stretch.plan, Limit::SdiSetup, setup, rise, edges.pins);
        }
        if is_safe {
            return;
        }
    }
}
