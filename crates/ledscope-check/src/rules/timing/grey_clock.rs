//! The shape of the grey-scale clock.

use ledscope_model::Parameter;

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::Severity;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, RuleSpec, guaranteed, if_given};
use crate::rules::timing::clock::ClockLimits;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "The grey-scale clock is too fast, or one of its pulses is too short. That clock is \
        GSCLK, or on a chip with frame memory the OE pin.",
    why: "The chip's PWM counter may miss pulses, so levels are wrong and scan lines slip.",
    fix: "Divide the clock further. A chip that is set to count both edges takes half the rate.",
    needs: &[Need::GreyClock],
    doubted_by: &[],
    limits: &[
        LimitSpec {
            limit: Limit::GreyPeriod,
            name: "grey clock period",
            edges: (Role::GreyClock, Role::GreyClock),
            message: "the grey-scale clock's period is {}",
            figure: |plan| guaranteed(plan, Parameter::GreyPeriod),
        },
        LimitSpec {
            limit: Limit::GreyDoubledPeriod,
            name: "grey clock period when doubled",
            edges: (Role::GreyClock, Role::GreyClock),
            message: "the grey-scale clock's period is {} while both edges count",
            figure: |plan| if_given(plan, Parameter::GreyDoubledPeriod),
        },
        LimitSpec {
            limit: Limit::GreyHigh,
            name: "grey clock high",
            edges: (Role::GreyClock, Role::GreyClock),
            message: "the grey-scale clock is high for {}",
            figure: |plan| guaranteed(plan, Parameter::GreyWidth),
        },
        LimitSpec {
            limit: Limit::GreyLow,
            name: "grey clock low",
            edges: (Role::GreyClock, Role::GreyClock),
            message: "the grey-scale clock is low for {}",
            figure: |plan| guaranteed(plan, Parameter::GreyWidth),
        },
    ],
    example: Example::Script {
        options: "--part tlc5940",
        bad: &[
            "part tlc5940",
            "levels 100",
            "oe on",
            "grey 4096 grey-period=25ns",
            "oe off",
        ],
        good: &[
            "part tlc5940",
            "levels 100",
            "oe on",
            "grey 4096 grey-period=40ns",
            "oe off",
        ],
    },
};

/// The doubled period depends on a register, so the ordered pass measures that one.
pub const LIMITS: ClockLimits = ClockLimits {
    periods: &[Limit::GreyPeriod],
    lows: &[Limit::GreyLow],
    high: Limit::GreyHigh,
};
