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
    /// A part to which LE lengths are commands.
    Commands,
    /// A part that is dark until its registers are written.
    RequiredRegisters,
    /// A part whose registers must be unlocked.
    Unlock,
    FrameMemory,
    /// The figures of a part with frame memory.
    RowClocks,
    MemoryClocks,
    /// The row lines, of a part that always has them.
    ScanRows,
    /// A part with a grey-scale clock, and that pin.
    GreyClock,
    /// A part whose PWM cycle runs from BLANK and GSCLK.
    PwmCycle,
    /// A part with dot correction, and its VPRG pin.
    Vprg,
    ExtraClock,
    /// A part whose LEDs show a new frame as soon as it is latched.
    SingleLatch,
    /// A part whose LEDs show the output latch, and not a frame memory.
    OutputLatch,
    /// The OE pin, also where it is the grey-scale clock.
    OePin,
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
        let figure_must = |is_given: bool| {
            let reason = format!("no document gives a figure for the {}", part.name);
            Obstacle::unless(is_given, ObstacleKind::MissingFigure, reason)
        };
        let commands = part.commands();
        let memory = part.frame_memory();
        match self {
            Self::Detection => part_must(part.detection.is_some(), "has no detection mode"),
            Self::AlternatingKeys => part_must(plan.keys_alternate(), "takes keys in any order"),
            Self::TransparentLatch => {
                let is_transparent = part.latch == Latch::Transparent && commands.is_none();
                part_must(is_transparent, "has no transparent latch")
            }
            Self::PowerSaving => part_must(part.power_saving, "has no auto power-saving"),
            Self::Cascade => Obstacle::unless(
                plan.bits > part.register_bits(),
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
            Self::OeLevel if plan.oe_is_tied && !plan.le_is_tied && memory.is_none() => None,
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
            Self::Commands => part_must(commands.is_some(), "has no commands"),
            Self::RequiredRegisters => part_must(
                commands.is_some_and(|table| table.registers.iter().any(|it| it.required)),
                "is not known to need a register written",
            ),
            Self::Unlock => part_must(
                commands.is_some_and(|table| !table.unlock.is_empty()),
                "has no unlock command",
            ),
            Self::FrameMemory => part_must(memory.is_some(), "has no frame memory"),
            Self::RowClocks => figure_must(memory.is_some_and(|table| table.row_clocks.is_some())),
            Self::MemoryClocks => figure_must(memory.is_some_and(|table| {
                table.clocks_before_swap.is_some() || table.max_period_ratio.is_some()
            })),
            Self::ScanRows => Obstacle::unless(
                plan.layout.row_lines > 0,
                ObstacleKind::MissingPin,
                "no row lines",
            ),
            Self::GreyClock => part_must(part.has_grey_clock(), "has no grey-scale clock")
                .or_else(|| missing_pin(plan, Role::GreyClock)),
            Self::PwmCycle => part_must(part.has_gsclk(), "has no GSCLK pin"),
            Self::Vprg => part_must(part.has_vprg(), "has no dot correction")
                .or_else(|| missing_pin(plan, Role::Vprg)),
            Self::ExtraClock => part_must(
                part.grey_scale().is_some_and(|table| table.extra_clock),
                "needs no extra clock",
            ),
            Self::SingleLatch => part_must(!part.second_latch, "has a second latch"),
            Self::OePin if memory.is_some() => missing_pin(plan, Role::GreyClock),
            Self::OePin => missing_pin(plan, Role::Oe),
            Self::OutputLatch => part_must(memory.is_none(), "shows its frame memory"),
        }
    }
}

pub(crate) fn missing_pin(plan: &Plan, role: Role) -> Option<Obstacle> {
    if role == Role::Oe && plan.oe_is_tied {
        return Some(Obstacle::new(ObstacleKind::NotApplicable, "OE is tied low"));
    }
    let part = plan.part();
    let is_there = match role {
        Role::Oe if part.frame_memory().is_some() => {
            let reason = format!("the {}'s OE pin is its grey-scale clock", part.name);
            return Some(Obstacle::new(ObstacleKind::NotApplicable, reason));
        }
        Role::GreyClock if part.frame_memory().is_some() => {
            return Obstacle::unless(plan.layout.has_oe, ObstacleKind::MissingPin, "no OE");
        }
        Role::Oe => plan.layout.has_oe,
        Role::Clk | Role::Le | Role::Sdi | Role::Sdo | Role::Row | Role::GreyClock | Role::Vprg => {
            !plan.layout.pins(role).is_empty()
        }
    };
    Obstacle::unless(is_there, ObstacleKind::MissingPin, format!("no {role}"))
}
