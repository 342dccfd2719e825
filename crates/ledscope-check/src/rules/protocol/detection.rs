//! The OE pulse of a detection, in which the chips test their outputs.

use ledscope_model::{Bit, Bits, Chain, Clocked, Latched, OePulse, Parameter};
use ledscope_wave::Time;

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::record::context::RuleContext;
use crate::record::tally::Proof;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, LimitSpec, Loss, RuleSpec, guaranteed};
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const CLOCKS: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "In detection mode, before the result is loaded, OE is low for no clock or for two. \
        One clock may start a key, and after a write to TI's configuration latch a pulse \
        without a clock only shows the LEDs.",
    why: "The register needs three clocks with OE low to take a valid result.",
    fix: "Give at least three clocks while OE is low, and stop OE dimming while in detection \
        mode.",
    needs: &[Need::Detection, Need::Oe],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &[
            "frame 1234",
            "key enter",
            "frame ffff",
            "oe on",
            "wait 1us",
            "clocks 2",
            "oe off",
            "clocks 16",
            "key resume",
        ],
        good: &[
            "frame 1234",
            "key enter",
            "frame ffff",
            "oe on",
            "wait 1us",
            "clocks 3",
            "oe off",
            "clocks 16",
            "key resume",
        ],
    },
};

pub const TIME: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "The last OE-low clock of a detection comes sooner after OE fell than the part's \
        detection time.",
    why: "The outputs have not settled, so good LEDs can read as faulty and faulty ones as \
        good.",
    fix: "Wait for the detection time between lowering OE and the last of the three clocks.",
    needs: &[Need::Detection],
    doubted_by: &[Loss::Clocks],
    limits: &[LimitSpec {
        limit: Limit::DetectTime,
        name: "detection time",
        edges: (Role::Oe, Role::Clk),
        message: "the last clock of a detection comes {} after OE fell",
        figure: |plan| guaranteed(plan, Parameter::DetectTime),
    }],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "detect detect-time=500ns"],
        good: &["frame 1234", "detect detect-time=1us"],
    },
};

pub const REPEAT: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "After a detection, OE is low for two clocks or more again before the resume key, on \
        a part that allows one detection for each entry.",
    why: "The datasheet does not say what a second detection gives.",
    fix: "Resume normal mode and enter detection mode again.",
    needs: &[Need::Detection, Need::AlternatingKeys, Need::Oe],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &[
            "frame 1234",
            "key enter",
            "frame ffff",
            "oe on",
            "wait 1us",
            "clocks 3",
            "oe off",
            "clocks 16",
            "oe on",
            "clocks 3",
            "oe off",
            "key resume",
        ],
        good: &["frame 1234", "detect", "detect"],
    },
};

pub const PATTERN: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "A detection runs with a zero in the latch.",
    why: "An output that is off is not tested. It is assumed to read 0, like a fault.",
    fix: "Latch all ones before pulling OE low.",
    needs: &[Need::Detection, Need::Oe],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &[
            "frame 1234",
            "key enter",
            "frame 00ff",
            "oe on",
            "wait 1us",
            "clocks 3",
            "oe off",
            "clocks 16",
            "key resume",
        ],
        good: &[
            "frame 1234",
            "key enter",
            "frame ffff",
            "oe on",
            "wait 1us",
            "clocks 3",
            "oe off",
            "clocks 16",
            "key resume",
        ],
    },
};

const LEAST_CLOCKS: u32 = 3;

/// The current or latest OE-low pulse.
#[derive(Default, Clone, Copy)]
struct LowPulse {
    fell: Time,
    /// OE fell in a clock's sample, so that clock may not have seen it low.
    first_clock_in_doubt: bool,
    last_clock: Option<Time>,
    has_loaded: bool,
}

#[derive(Default)]
pub struct DetectionPulse {
    pulse: LowPulse,
    /// The configuration was written after the last key, so OE may only be showing the new current.
    adjusts_current: bool,
}

impl DetectionPulse {
    #[inline]
    pub fn on_oe_fall(&mut self, plan: &Plan, change: PinChange) {
        self.pulse = LowPulse {
            fell: change.at.time,
            first_clock_in_doubt: change.is_in_clock_sample(plan),
            ..LowPulse::default()
        };
    }

    pub fn on_configuration(&mut self) {
        self.adjusts_current = true;
    }

    pub fn on_key(&mut self) {
        self.adjusts_current = false;
    }

    /// A clock with OE low. `has_result`: there has been a detection since the entry key.
    pub fn on_low_clock(
        &mut self,
        context: &mut RuleContext<'_>,
        clocked: Clocked,
        has_result: bool,
        at: Place,
    ) {
        self.pulse.last_clock = Some(at.time);
        if !clocked.loaded || self.pulse.has_loaded {
            return;
        }
        self.pulse.has_loaded = true;
        if has_result {
            let proof = Proof::unless(self.pulse.first_clock_in_doubt);
            context.flag_as(proof, Rule::DetectRepeat, at, || {
                "a second detection starts before the resume key".into()
            });
        }
    }

    /// The last clock that saw OE low.
    pub fn last_clock(&self) -> Option<Time> {
        self.pulse.last_clock
    }

    /// OE has risen in detection mode. If that ends a detection, returns each lane's latch in it.
    pub fn on_oe_rise(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        pulse: OePulse,
        change: PinChange,
    ) -> Option<Vec<Bits>> {
        let plan = context.plan;
        if pulse.after_result && plan.keys_alternate() {
            return None;
        }
        self.check_clocks(context, pulse, change);
        if !pulse.loaded {
            return None;
        }
        let last_clock = change.at.dated(self.pulse.last_clock?);
        self.check_time(context, last_clock, change);

        let latch = |lane| chain.latch(lane, Latched::Outputs).into_owned();
        let latches: Vec<Bits> = (0..plan.layout.lanes).map(latch).collect();
        check_pattern(context, &latches, last_clock);
        Some(latches)
    }

    fn check_clocks(&self, context: &mut RuleContext<'_>, pulse: OePulse, oe_rise: PinChange) {
        let may_have_no_clock = pulse.after_result || self.adjusts_current;
        let is_wrong = |clocks| clocks == LEAST_CLOCKS - 1 || (clocks == 0 && !may_have_no_clock);

        // A clock in the sample of either edge of OE may have been on its other side.
        let fewest = pulse
            .clocks
            .saturating_sub(self.pulse.first_clock_in_doubt.into());
        let most = pulse
            .clocks
            .saturating_add(oe_rise.is_in_clock_sample(context.plan).into());
        let may_be_wrong = pulse.loaded && (fewest..=most).any(is_wrong);
        if !is_wrong(pulse.clocks) && !may_be_wrong {
            return;
        }
        let proof = Proof::unless(!(fewest..=most).all(is_wrong));
        context.flag_as(proof, Rule::DetectClocks, oe_rise.at, || {
            let clocks = counted(pulse.clocks, "clock");
            format!("OE is low for {clocks} in detection mode; a detection needs {LEAST_CLOCKS}")
        });
    }

    fn check_time(&self, context: &mut RuleContext<'_>, last_clock: Place, oe_rise: PinChange) {
        let Some(bound) = context.plan.bound(Limit::DetectTime) else {
            return;
        };
        let time = last_clock.time - self.pulse.fell;
        // A clock in the sample of OE's rise may be the detection's true last one.
        let to_next_clock = oe_rise.at.time - self.pulse.fell;
        let next_clock_may_pass =
            oe_rise.is_in_clock_sample(context.plan) && !bound.thresholds.fails(to_next_clock.ps());
        if next_clock_may_pass && !bound.thresholds.passes(time.ps()) {
            context.doubt(Limit::DetectTime, time, last_clock);
        } else {
            context.measure(Limit::DetectTime, time, last_clock);
        }
    }
}

fn check_pattern(context: &mut RuleContext<'_>, latches: &[Bits], at: Place) {
    let plan = context.plan;
    for (lane, latch) in latches.iter().enumerate() {
        if let Some(bit) = (0..plan.bits).find(|&bit| latch.get(bit) == Bit::Zero) {
            context.flag(Rule::DetectPattern, at, || {
                let channel = plan.channel_name(lane, bit);
                format!("{channel} is latched off during a detection")
            });
            return;
        }
    }
}
