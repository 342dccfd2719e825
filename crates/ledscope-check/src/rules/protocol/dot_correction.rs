//! VPRG, which switches a chip between levels and dot correction.

use ledscope_model::{Bit, Chain, Parameter};
use ledscope_wave::Time;

use crate::base::layout::{LE, Role};
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, Loss, RuleSpec, guaranteed};
use crate::scan::pin_change::PinChange;

pub const VPRG_TIMING: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "VPRG changes too close to a rising CLK or to an XLAT pulse, or inside that pulse.",
    why: "A bit or a latch may go to the levels instead of the dot correction, or the other way.",
    fix: "Change VPRG while CLK and XLAT are idle, and wait before the next edge of either.",
    needs: &[Need::Vprg],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::VprgToClk,
            name: "VPRG setup to CLK",
            edges: (Role::Vprg, Role::Clk),
            message: "VPRG changes {} before CLK rises",
            figure: |plan| guaranteed(plan, Parameter::VprgSetup),
        },
        LimitSpec {
            limit: Limit::VprgToLe,
            name: "VPRG setup to XLAT",
            edges: (Role::Vprg, Role::Le),
            message: "VPRG changes {} before XLAT rises",
            figure: |plan| guaranteed(plan, Parameter::VprgSetup),
        },
        LimitSpec {
            limit: Limit::ClkToVprg,
            name: "VPRG hold after CLK",
            edges: (Role::Clk, Role::Vprg),
            message: "VPRG changes {} after CLK rises",
            figure: |plan| guaranteed(plan, Parameter::VprgHold),
        },
        LimitSpec {
            limit: Limit::LeToVprg,
            name: "VPRG hold after XLAT",
            edges: (Role::Le, Role::Vprg),
            message: "VPRG changes {} after XLAT falls",
            figure: |plan| guaranteed(plan, Parameter::VprgHold),
        },
    ],
    example: Example::Script {
        options: "--part tlc5940",
        bad: &[
            "part tlc5940",
            "levels 0",
            "vprg on",
            "clocks 96",
            "wait 50ns",
            "le on",
            "wait 50ns",
            "le off",
            "vprg off",
        ],
        good: &[
            "part tlc5940",
            "levels 0",
            "vprg on",
            "clocks 96",
            "latch",
            "vprg off",
        ],
    },
};

pub const EXTRA_CLOCK: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "The first levels after a dot correction are not followed by one more clock.",
    why: "The datasheet requires that clock to complete the update.",
    fix: "Send one clock after that XLAT pulse. A spare clock before every update does no harm.",
    needs: &[Need::ExtraClock, Need::Vprg],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "--part tlc5940",
        bad: &[
            "part tlc5940",
            "dot-correction 63",
            "clocks 192",
            "latch",
            "levels 100",
            "show 1us",
        ],
        good: &[
            "part tlc5940",
            "dot-correction 63",
            "clocks 192",
            "latch",
            "clocks 1",
            "levels 100",
            "show 1us",
        ],
    },
};

#[derive(Default)]
pub struct VprgTiming {
    /// A change of VPRG, until the next rising CLK and until the next XLAT.
    awaits_clock: Option<Time>,
    awaits_xlat: Option<Time>,
    xlat_fell: Option<Time>,
}

impl VprgTiming {
    /// The first rising CLK since the last change of a control pin.
    #[inline]
    pub fn on_clock(&mut self, context: &mut RuleContext<'_>, rise: Place) {
        if let Some(changed) = self.awaits_clock.take() {
            context.measure(Limit::VprgToClk, rise.time - changed, rise);
        }
    }

    /// Call before the model takes the change.
    pub fn on_control(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        last_clock: Option<Time>,
        change: PinChange,
    ) {
        let at = change.at;
        if change.fell & LE != 0 {
            self.xlat_fell = Some(at.time);
        }
        if (change.rose | change.fell) & context.plan.vprg_pin != 0 {
            self.awaits_clock = Some(at.time);
            self.awaits_xlat = Some(at.time);
            if let Some(clock) = last_clock {
                context.measure(Limit::ClkToVprg, at.time - clock, at);
            }
            if chain.le() == Bit::One && change.fell & LE == 0 {
                context.flag(Rule::VprgTiming, at, || {
                    "VPRG changes while XLAT is high".into()
                });
            } else if let Some(fell) = self.xlat_fell {
                context.measure(Limit::LeToVprg, at.time - fell, at);
            }
        }
        if change.rose & LE != 0
            && let Some(changed) = self.awaits_xlat.take()
        {
            context.measure(Limit::VprgToLe, at.time - changed, at);
        }
    }
}

/// What the last latches were.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub enum ExtraClock {
    #[default]
    NotOwed,
    AfterCorrection,
    /// Levels have followed a dot correction, so the next latch must come a clock late.
    Owed,
}

impl ExtraClock {
    /// `spare_clocks`: those since the latch before, beyond what the register holds.
    pub fn on_latch(
        &mut self,
        context: &mut RuleContext<'_>,
        is_correction: bool,
        spare_clocks: Option<u64>,
        proof: Proof,
        at: Place,
    ) {
        if *self == Self::Owed && spare_clocks == Some(0) {
            context.flag_as(proof, Rule::ExtraClock, at, || {
                "the first levels after the dot correction got no extra clock before this data"
                    .into()
            });
        }
        *self = match *self {
            _ if is_correction => Self::AfterCorrection,
            Self::AfterCorrection => Self::Owed,
            Self::Owed | Self::NotOwed => Self::NotOwed,
        };
    }
}
