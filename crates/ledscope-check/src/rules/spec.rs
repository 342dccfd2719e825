//! What a rule's file says about the rule, besides its check.

use ledscope_model::Parameter;
use ledscope_wave::Time;

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::Severity;
use crate::rules::needs::Need;
use crate::setup::obstacle::{Obstacle, ObstacleKind};
use crate::setup::plan::Plan;

pub(crate) struct RuleSpec {
    pub level: Severity,
    /// When it fires. The first sentence stands alone in the list of rules.
    pub checks: &'static str,
    pub why: &'static str,
    pub fix: &'static str,
    /// The first need that a bus does not meet is the reason that users read, so the part's come
    /// first. The pins of the limits need not be listed.
    pub needs: &'static [Need],
    /// The losses that could make it fire on a good bus. After one, its findings are inconclusive.
    pub doubted_by: &'static [Loss],
    /// The intervals that it measures. If there are any, it runs only where one of them has a figure.
    pub limits: &'static [LimitSpec],
    pub example: Example,
}

/// What a recording can lose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Loss {
    /// All that happened in a gap.
    Gap,
    /// All that came after the end of a cut-off file.
    CutOff,
    /// Pulses of a clock that is too fast for the sample rate.
    Clocks,
    /// With such a clock: pulses of LE, or the chain's true length.
    Latches,
}

/// Something that breaks a rule, and the same thing mended. Both are given as their lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Example {
    /// Scripts for `ledscope generate`.
    Script {
        /// The options for `ledscope check`, as they are typed in a shell.
        options: &'static str,
        /// Breaks the rule.
        bad: &'static [&'static str],
        /// Has no finding.
        good: &'static [&'static str],
    },
    /// CSV tables, for a rule about volts.
    Table {
        /// The options for `ledscope check`, as they are typed in a shell.
        options: &'static str,
        /// Breaks the rule.
        bad: &'static [&'static str],
        /// Has no finding.
        good: &'static [&'static str],
    },
    /// Verilog modules named `tb`, for a rule that only `ledscope sim` can check.
    Testbench {
        /// Breaks the rule.
        bad: &'static [&'static str],
        /// Has no finding.
        good: &'static [&'static str],
    },
}

impl Example {
    /// The lines of the bad file, and those of the good one.
    pub fn bad_and_good(self) -> (&'static [&'static str], &'static [&'static str]) {
        match self {
            Self::Script { bad, good, .. }
            | Self::Table { bad, good, .. }
            | Self::Testbench { bad, good } => (bad, good),
        }
    }

    /// Where [`command`](Self::command) expects either of them.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Script { .. } => "example.txt",
            Self::Table { .. } => "example.csv",
            Self::Testbench { .. } => "tb.v",
        }
    }

    /// The line of bash that checks the file.
    pub fn command(self) -> String {
        let file = self.file_name();
        let command = match self {
            Self::Script { options, .. } => {
                format!("ledscope generate {file} -o - | ledscope check - {options}")
            }
            Self::Table { options, .. } => format!("ledscope check {file} {options}"),
            Self::Testbench { .. } => format!("ledscope sim {file} --top tb"),
        };
        command.trim_end().into()
    }
}

pub(crate) struct LimitSpec {
    pub limit: Limit,
    /// Its name in the table of margins.
    pub name: &'static str,
    /// The pins of its first and its second edge.
    pub edges: (Role, Role),
    /// A measurement in words, with `{}` for the interval.
    pub message: &'static str,
    pub figure: fn(&Plan) -> Result<Requirement, NoFigure>,
}

impl LimitSpec {
    pub fn describe(&self, measured: Time) -> String {
        self.message.replace("{}", &measured.to_string())
    }
}

/// The value of a limit for one bus, and where it comes from.
pub(crate) struct Requirement {
    pub time: Time,
    /// The true value is a fraction of a picosecond less.
    pub rounded: bool,
    pub citation: String,
    /// Why there is no value, for an interval that is measured only to be shown.
    pub unset: Option<Obstacle>,
}

impl Requirement {
    pub fn new(time: Time, citation: String) -> Self {
        Self {
            time,
            rounded: false,
            citation,
            unset: None,
        }
    }

    /// The interval appears among the margins, and its rule does not run.
    pub fn unset(obstacle: Obstacle) -> Self {
        let nothing = Self::new(Time::ZERO, obstacle.reason.clone());
        Self {
            unset: Some(obstacle),
            ..nothing
        }
    }
}

/// Why a limit has no value for a bus.
pub(crate) enum NoFigure {
    /// The interval means nothing for this part.
    Irrelevant,
    /// It matters, and users must hear that it is not checked.
    Because(Obstacle),
}

/// A figure that every datasheet should guarantee.
pub(crate) fn guaranteed(plan: &Plan, parameter: Parameter) -> Result<Requirement, NoFigure> {
    let part = plan.part();
    let missing = |reason| NoFigure::Because(Obstacle::new(ObstacleKind::MissingFigure, reason));
    let datasheet_gives = |what: &str| missing(format!("the {} datasheet gives {what}", part.name));
    let Some(figure) = part.figure(parameter) else {
        if Parameter::ALL.iter().all(|&any| part.figure(any).is_none()) {
            return Err(missing(format!(
                "no document gives a figure for the {}",
                part.name
            )));
        }
        return Err(datasheet_gives("no limit"));
    };
    if let Some(volts) = part.timing_from_volts().filter(|&volts| part.vdd() < volts) {
        return Err(datasheet_gives(&format!("no limit below {volts} V")));
    }
    let Some(limit) = part.limit(parameter) else {
        return Err(datasheet_gives("only a typical figure"));
    };
    Ok(Requirement {
        time: Time::from_ps(limit.0),
        rounded: figure.rounded[part.supply_column()],
        citation: figure.citation(),
        unset: None,
    })
}

/// A figure that only some parts have.
pub(crate) fn if_given(plan: &Plan, parameter: Parameter) -> Result<Requirement, NoFigure> {
    match plan.part().figure(parameter) {
        Some(figure) if !figure.typical => guaranteed(plan, parameter),
        Some(_) | None => Err(NoFigure::Irrelevant),
    }
}
