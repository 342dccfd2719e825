//! What a rule can need of the part, the pins, the options and the trace.

use ledscope_model::Latch;

use crate::base::layout::{CLK, Role};
use crate::setup::obstacle::{Obstacle, ObstacleKind};
use crate::setup::plan::Plan;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    /// A part with a detection mode, and so with keys.
    Detection,
    /// A part whose keys must alternate, with one detection between them.
    AlternatingKeys,
    TransparentLatch,
    PowerSaving,
    /// Two chips or more.
    Cascade,
    /// An LE that the controller drives.
    Le,
    /// An OE that the controller drives.
    Oe,
    /// To know when the outputs are on: from OE in the trace, or from its being tied low.
    OeLevel,
    Sdo,
    /// Some pin, or CLK, from an oscilloscope.
    Volts,
    ClockInVolts,
    /// Volts are read with a low and a high threshold.
    TwoThresholds,
    RowLines,
    /// A running simulation that tells of pulses within a time step.
    LivePulses,
    /// `--expect`.
    Expectation,
    /// A trace that begins as the chips power up.
    PowerUp,
    /// `--expect` with a PNG.
    ExpectedImage,
    /// `--rext`, and the part's table for it.
    Rext,
    /// `--vled` and `--vf`.
    LedSupply,
    /// The part's absolute maxima of current, voltage and temperature.
    Maxima,
}

impl Need {
    /// Whether a rule still runs in part without it.
    pub fn is_optional(self) -> bool {
        matches!(self, Self::LedSupply | Self::Maxima)
    }

    /// What stands in the way, if the bus does not meet this need.
    pub fn obstacle(self, plan: &Plan) -> Option<Obstacle> {
        let part = plan.part();
        let part_must = |has_feature: bool, otherwise: &str| {
            let reason = format!("the {} {otherwise}", part.name);
            Obstacle::unless(has_feature, ObstacleKind::NotApplicable, reason)
        };
        match self {
            Self::Detection => part_must(part.detection.is_some(), "has no detection mode"),
            Self::AlternatingKeys => part_must(plan.keys_alternate(), "takes keys in any order"),
            Self::TransparentLatch => {
                part_must(part.latch == Latch::Transparent, "has no transparent latch")
            }
            Self::PowerSaving => part_must(part.power_saving, "has no auto power-saving"),
            Self::Cascade => Obstacle::unless(
                plan.bits > part.channels(),
                ObstacleKind::NotApplicable,
                "only one chip",
            ),
            Self::Le => Obstacle::unless(
                !plan.le_is_tied,
                ObstacleKind::NotApplicable,
                "LE is tied high",
            ),
            Self::Oe => missing_pin(plan, Role::Oe),
            // A board that ties both pins shows its data in passing by design.
            Self::OeLevel if plan.oe_is_tied && !plan.le_is_tied => None,
            Self::OeLevel => missing_pin(plan, Role::Oe),
            Self::Sdo => missing_pin(plan, Role::Sdo),
            Self::Volts => Obstacle::unless(
                plan.analog_pins != 0,
                ObstacleKind::NotApplicable,
                "the trace has no volts",
            ),
            Self::ClockInVolts => Obstacle::unless(
                plan.analog_pins & CLK != 0,
                ObstacleKind::NotApplicable,
                "the trace has no volts for CLK",
            ),
            Self::TwoThresholds => Obstacle::unless(
                !plan.input_thresholds.is_single(),
                ObstacleKind::MissingFigure,
                "--threshold gives only one voltage",
            ),
            Self::RowLines => {
                // Most buses are no panel, but whoever sets a blanking time thinks that this one is.
                let kind = match plan.options.blanking {
                    Some(_) => ObstacleKind::MissingPin,
                    None => ObstacleKind::NotApplicable,
                };
                Obstacle::unless(plan.layout.row_lines > 0, kind, "no row lines")
            }
            Self::LivePulses => Obstacle::unless(
                plan.zero_width_pulses.is_some(),
                ObstacleKind::NotApplicable,
                "a waveform has one level for each time step",
            ),
            Self::Expectation => Obstacle::unless(
                plan.options.expectation.is_some(),
                ObstacleKind::NotAskedFor,
                "no --expect",
            ),
            Self::ExpectedImage => Obstacle::unless(
                plan.options.panel.expected.is_some(),
                ObstacleKind::NotApplicable,
                "no --expect with a PNG",
            ),
            // Most runs are not about power, so its rules are not worth a mention there.
            Self::Rext if plan.options.board.rext_ohm.is_none() => {
                Some(Obstacle::new(ObstacleKind::NotApplicable, "no --rext"))
            }
            Self::Rext => Obstacle::unless(
                part.electrical.is_some(),
                ObstacleKind::MissingFigure,
                format!("the {} has no R-EXT table", part.name),
            ),
            Self::LedSupply => Obstacle::unless(
                plan.options.board.vled.is_some(),
                ObstacleKind::NotAskedFor,
                "no --vled and --vf for voltages and heat",
            ),
            Self::Maxima => {
                let missing = part.electrical.as_ref()?.missing_maximum()?;
                let reason = format!("the {} has no maximum for {missing}", part.name);
                Some(Obstacle::new(ObstacleKind::MissingFigure, reason))
            }
            Self::PowerUp => Obstacle::unless(
                plan.starts_at_power_up(),
                ObstacleKind::NotFromPowerUp,
                "the trace may start after power-up",
            ),
        }
    }
}

pub(crate) fn missing_pin(plan: &Plan, role: Role) -> Option<Obstacle> {
    if role == Role::Oe && plan.oe_is_tied {
        return Some(Obstacle::new(ObstacleKind::NotApplicable, "OE is tied low"));
    }
    let is_there = match role {
        Role::Oe => plan.layout.has_oe,
        Role::Clk | Role::Le | Role::Sdi | Role::Sdo | Role::Row => {
            !plan.layout.pins(role).is_empty()
        }
    };
    Obstacle::unless(is_there, ObstacleKind::MissingPin, format!("no {role}"))
}
