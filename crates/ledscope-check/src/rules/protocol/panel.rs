//! What makes a multiplexed panel show ghosts: a change of row or latch that is not in the dark.

use ledscope_model::{Chain, Latched};
use ledscope_wave::{Levels, Time};

use crate::base::layout::{LE, OE, Role};
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, NoFigure, Requirement, RuleSpec};
use crate::scan::pin_change::PinChange;
use crate::setup::obstacle::{Obstacle, ObstacleKind};
use crate::setup::plan::Plan;

pub const GHOST_ROW: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "On a panel, a row address line changes while OE is low.",
    why: "For a moment the data lights another row, which shows as a faint copy of the \
        picture.",
    fix: "Raise OE, change the row, and lower OE again.",
    needs: &[Need::RowLines, Need::OeLevel],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--row row",
        bad: &[
            "row 0",
            "frame 1234",
            "oe on",
            "wait 1us",
            "row 1",
            "wait 1us",
            "oe off",
        ],
        good: &[
            "row 0",
            "frame 1234",
            "show 1us",
            "row 1",
            "wait 100ns",
            "show 1us",
        ],
    },
};

pub const GHOST_LATCH: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "On a panel, LE rises while OE is low, or OE falls while the latch is open.",
    why: "The next row's data, or the next bit plane, appears on the row that is still lit.",
    fix: "Pulse LE only while OE is high.",
    needs: &[
        Need::OutputLatch,
        Need::SingleLatch,
        Need::RowLines,
        Need::Le,
        Need::OeLevel,
    ],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--row row",
        bad: &["row 0", "frame 1234", "oe on", "frame 5678", "oe off"],
        good: &[
            "row 0",
            "frame 1234",
            "oe on",
            "shift 5678",
            "oe off",
            "wait 100ns",
            "latch",
            "show 1us",
        ],
    },
};

pub const BLANKING: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "On a panel with a --blanking limit, the outputs are dark for less than that before \
        or after a change of row or latch.",
    why: "Row drivers and outputs turn off slowly, and the row's capacitance must drain.",
    fix: "Add idle cycles between OE and the change, on both sides.",
    needs: &[Need::OutputLatch, Need::RowLines],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::DarkBeforeRow,
            name: "dark before a row change",
            edges: (Role::Oe, Role::Row),
            message: "the row changes {} after the outputs went dark",
            figure: dark_time,
        },
        LimitSpec {
            limit: Limit::DarkAfterRow,
            name: "dark after a row change",
            edges: (Role::Row, Role::Oe),
            message: "the outputs light {} after the row changed",
            figure: dark_time,
        },
        LimitSpec {
            limit: Limit::DarkBeforeLatch,
            name: "dark before a latch",
            edges: (Role::Oe, Role::Le),
            message: "the latch opens {} after the outputs went dark",
            figure: dark_time_for_latch,
        },
        LimitSpec {
            limit: Limit::DarkAfterLatch,
            name: "dark after a latch",
            edges: (Role::Le, Role::Oe),
            message: "the outputs light {} after the latch changed",
            figure: dark_time_for_latch,
        },
    ],
    example: Example::Script {
        options: "--row row --blanking 200ns",
        bad: &[
            "row 0",
            "frame 1234",
            "wait 200ns",
            "show 1us",
            "row 1",
            "wait 200ns",
            "show 1us",
        ],
        good: &[
            "row 0",
            "frame 1234",
            "wait 200ns",
            "show 1us",
            "wait 200ns",
            "row 1",
            "wait 200ns",
            "show 1us",
        ],
    },
};

fn dark_time(plan: &Plan) -> Result<Requirement, NoFigure> {
    match plan.options.blanking {
        Some(time) => Ok(Requirement::new(time, "--blanking".into())),
        None => Ok(Requirement::unset(Obstacle::new(
            ObstacleKind::NotAskedFor,
            "no --blanking limit is set",
        ))),
    }
}

/// A second latch keeps the first from the LEDs.
fn dark_time_for_latch(plan: &Plan) -> Result<Requirement, NoFigure> {
    if plan.part().second_latch {
        return Err(NoFigure::Irrelevant);
    }
    dark_time(plan)
}

/// What the outputs do in one step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outputs {
    StayDark,
    LightUp,
    StayLit,
    GoDark,
}

impl Outputs {
    fn between(before: Levels, after: Levels) -> Self {
        let is_lit = |levels: Levels| levels.low() & OE != 0;
        match (is_lit(before), is_lit(after)) {
            (false, false) => Self::StayDark,
            (false, true) => Self::LightUp,
            (true, true) => Self::StayLit,
            (true, false) => Self::GoDark,
        }
    }
}

/// Follows something that may change only in the dark: the row, or the latch.
struct DarkWindow {
    ghost: Rule,
    message: &'static str,
    dark_before: Limit,
    dark_after: Limit,
    /// When the outputs went dark, until the first change after that.
    dark_since: Option<Time>,
    /// The last change in the dark, until the outputs light.
    changed_at: Option<Time>,
}

impl DarkWindow {
    #[inline]
    fn on_step(
        &mut self,
        context: &mut RuleContext<'_>,
        outputs: Outputs,
        changes: bool,
        at: Place,
    ) {
        if outputs == Outputs::GoDark {
            self.dark_since = Some(at.time);
        }
        if changes {
            self.on_change(context, outputs, at);
        }
        if outputs == Outputs::LightUp
            && let Some(changed_at) = self.changed_at.take()
        {
            context.measure(self.dark_after, at.time - changed_at, at);
        }
    }

    fn on_change(&mut self, context: &mut RuleContext<'_>, outputs: Outputs, at: Place) {
        if outputs == Outputs::StayLit {
            context.flag(self.ghost, at, || self.message.into());
            return;
        }
        // In one sample with an edge of OE, the change may have come on the lit side of it.
        if outputs != Outputs::StayDark && context.plan.is_sampled() {
            context.flag_as(Proof::Inconclusive, self.ghost, at, || self.message.into());
        }
        if let Some(dark_since) = self.dark_since.take() {
            context.measure(self.dark_before, at.time - dark_since, at);
        }
        self.changed_at = Some(at.time);
    }
}

pub struct Ghosts {
    row: DarkWindow,
    latch: DarkWindow,
}

impl Ghosts {
    /// `None` unless the bus is a panel with OE.
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        let row = DarkWindow {
            ghost: Rule::GhostRow,
            message: "the row changes while the outputs are lit",
            dark_before: Limit::DarkBeforeRow,
            dark_after: Limit::DarkAfterRow,
            dark_since: None,
            changed_at: None,
        };
        let latch = DarkWindow {
            ghost: Rule::GhostLatch,
            message: "the latch changes while the outputs are lit",
            dark_before: Limit::DarkBeforeLatch,
            dark_after: Limit::DarkAfterLatch,
            ..row
        };
        plan.runs(Rule::GhostRow).then_some(Self { row, latch })
    }

    /// `chain` has taken the step. `latches`: LE rose in it and the output latch took the register.
    pub fn on_control(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        change: PinChange,
        latches: bool,
    ) {
        let at = change.at;
        let outputs = Outputs::between(change.before, change.after);
        let driver = context.plan.options.panel.row_driver;
        let row_changes = driver.changes_row(context.plan.layout, change.before, change.after);
        self.row.on_step(context, outputs, row_changes, at);
        // A trace that starts with LE high does not show when it rose.
        let latches = latches && change.rose & LE != 0;
        self.latch.on_step(context, outputs, latches, at);

        if outputs == Outputs::LightUp && !latches && chain.transparent() == Latched::Outputs {
            context.flag(Rule::GhostLatch, at, || {
                "the outputs light while the latch is open".into()
            });
        }
    }
}
