//! The distance of the grey-scale clock from BLANK, XLAT and the swap.

use ledscope_model::Parameter;
use ledscope_wave::Time;

use crate::base::layout::{LE, OE, Role};
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::Severity;
use crate::record::context::RuleContext;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, NoFigure, Requirement, RuleSpec, guaranteed};
use crate::scan::grey_pulses::GreyPulses;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "The grey-scale clock rises too close to an edge of BLANK or XLAT, or does not rest for \
        long enough around a swap.",
    why: "The chip's counter may miss a clock or start from the wrong count, so levels flicker or \
        lines are out of step.",
    fix: "Stop the grey-scale clock before BLANK rises or the swap begins, and start it a while \
        after.",
    needs: &[Need::GreyClock],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::OeToGrey,
            name: "BLANK falling to grey clock",
            edges: (Role::Oe, Role::GreyClock),
            message: "the grey-scale clock rises {} after BLANK falls",
            figure: |plan| with_gsclk(plan, Parameter::OeToGrey),
        },
        LimitSpec {
            limit: Limit::GreyToOe,
            name: "grey clock to BLANK rising",
            edges: (Role::GreyClock, Role::Oe),
            message: "BLANK rises {} after the grey-scale clock",
            figure: |plan| with_gsclk(plan, Parameter::GreyToOe),
        },
        LimitSpec {
            limit: Limit::LeToGrey,
            name: "XLAT to grey clock",
            edges: (Role::Le, Role::GreyClock),
            message: "the grey-scale clock rises {} after XLAT",
            figure: |plan| with_gsclk(plan, Parameter::LeToGrey),
        },
        LimitSpec {
            limit: Limit::GreyToSwap,
            name: "grey clock to swap",
            edges: (Role::GreyClock, Role::Le),
            message: "a swap ends {} after the grey-scale clock's last edge",
            figure: |plan| with_memory(plan, Parameter::GreyToSwap),
        },
        LimitSpec {
            limit: Limit::SwapToGrey,
            name: "swap to grey clock",
            edges: (Role::Le, Role::GreyClock),
            message: "the grey-scale clock rises {} after a swap",
            figure: |plan| with_memory(plan, Parameter::SwapToGrey),
        },
    ],
    example: Example::Script {
        options: "--part mbi5153",
        bad: &[
            "part mbi5153",
            "levels 100",
            "grey 50",
            "wait 1us",
            "command 2",
            "grey 513",
        ],
        good: &[
            "part mbi5153",
            "levels 100",
            "grey 50",
            "wait 1us",
            "command 2",
            "wait 2us",
            "grey 513",
        ],
    },
};

fn with_gsclk(plan: &Plan, parameter: Parameter) -> Result<Requirement, NoFigure> {
    if !plan.part().has_gsclk() {
        return Err(NoFigure::Irrelevant);
    }
    guaranteed(plan, parameter)
}

fn with_memory(plan: &Plan, parameter: Parameter) -> Result<Requirement, NoFigure> {
    if plan.part().frame_memory().is_none() {
        return Err(NoFigure::Irrelevant);
    }
    guaranteed(plan, parameter)
}

/// The edges that wait for the next pulse.
#[derive(Default)]
pub struct GreyTiming {
    blank_fell: Option<Time>,
    xlat_rose: Option<Time>,
    swapped: Option<Time>,
    /// BLANK is high, so the chip's counter is held and takes no pulse.
    is_blanked: bool,
}

impl GreyTiming {
    /// The first pulse since the last change of a control pin.
    pub fn on_pulse(&mut self, context: &mut RuleContext<'_>, rise: Place) {
        if self.is_blanked {
            return;
        }
        for (limit, since) in [
            (Limit::OeToGrey, self.blank_fell.take()),
            (Limit::LeToGrey, self.xlat_rose.take()),
            (Limit::SwapToGrey, self.swapped.take()),
        ] {
            if let Some(since) = since {
                context.measure(limit, rise.time - since, rise);
            }
        }
    }

    /// For a chip with BLANK and GSCLK.
    pub fn on_control(
        &mut self,
        context: &mut RuleContext<'_>,
        pulses: &GreyPulses,
        change: PinChange,
    ) {
        let now = change.at.time;
        self.is_blanked = change.after.high & OE != 0;
        if change.fell & OE != 0 {
            self.blank_fell = Some(now);
        }
        if change.rose & LE != 0 {
            self.xlat_rose = Some(now);
        }
        if change.rose & OE != 0 {
            let rises_too = change.rose & context.plan.grey_pin != 0;
            let last_rise = if rises_too {
                Some(now)
            } else {
                pulses.last_rise
            };
            if let Some(rise) = last_rise {
                context.measure(Limit::GreyToOe, now - rise, change.at);
            }
        }
    }

    pub fn on_swap(
        &mut self,
        context: &mut RuleContext<'_>,
        pulses: &GreyPulses,
        change: PinChange,
    ) {
        let now = change.at.time;
        let moves_too = change.changed & context.plan.grey_pin != 0;
        let last_edge = if moves_too {
            Some(now)
        } else {
            pulses.last_edge
        };
        if let Some(edge) = last_edge {
            context.measure(Limit::GreyToSwap, now - edge, change.at);
        }
        self.swapped = Some(now);
    }
}
