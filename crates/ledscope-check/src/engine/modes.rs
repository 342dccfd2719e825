//! Follows keys and detections, and calls the rules about them.

use ledscope_model::{Bit, Chain, Clocked, Mode, OePulse, Parameter};
use ledscope_wave::{Levels, Time};

use crate::base::layout::{Role, bit};
use crate::base::place::Place;
use crate::record::context::RuleContext;
use crate::record::event::Event;
use crate::rules::protocol::detection::DetectionPulse;
use crate::rules::protocol::key_timing::KeyTiming;
use crate::rules::protocol::keys::KeyOrder;
use crate::rules::protocol::readout::ResultReader;
use crate::scan::burst::ClockBurst;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub(crate) struct ModeRules {
    key_order: KeyOrder,
    pub key_timing: Option<KeyTiming>,
    pub pulse: DetectionPulse,
    pub reader: ResultReader,
}

impl ModeRules {
    pub fn new(plan: &Plan) -> Self {
        Self {
            key_order: KeyOrder::default(),
            key_timing: KeyTiming::for_plan(plan),
            pulse: DetectionPulse::default(),
            reader: ResultReader::default(),
        }
    }

    /// A single clock that `chain` has just taken.
    pub fn on_clock(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        burst: &ClockBurst<'_>,
        clocked: Clocked,
    ) {
        self.reader.count_clocks(1);
        self.reader.on_clock(context, chain, burst, clocked);
        if chain.oe() == Bit::Zero {
            let has_result = self.reader.has_result();
            self.pulse
                .on_low_clock(context, clocked, has_result, burst.at(0));
        }
    }

    /// The trace's clock number `clocks` ended a key that asks for mode `key`, in mode `before`.
    pub fn on_key(
        &mut self,
        context: &mut RuleContext<'_>,
        before: Mode,
        key: Mode,
        clocks: u64,
        at: Place,
    ) {
        if let Some(key_timing) = &mut self.key_timing {
            key_timing.on_key(context, clocks, at);
        }
        self.pulse.on_key();
        self.key_order.on_key(context, before, key, at);
        if key == before {
            return;
        }
        if before == Mode::Detection {
            let low_clock = self.pulse.last_clock().unwrap_or(at.time);
            self.reader.on_resume(context, low_clock, at);
        }
        context.emit(
            Event::Mode {
                time: at.time,
                mode: key,
            },
            at,
        );
    }

    /// An OE pulse has ended in detection mode.
    pub fn on_pulse_end(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        pulse: OePulse,
        change: PinChange,
    ) {
        if let Some(tested) = self.pulse.on_oe_rise(context, chain, pulse, change) {
            self.reader.start(context.plan, tested);
        }
    }

    /// The recording stops with the pins at `levels`, `since_clock` after the last rising CLK. If
    /// SDO has settled by then, it shows one more bit of a result.
    pub fn on_stop(
        &mut self,
        context: &mut RuleContext<'_>,
        levels: Levels,
        since_clock: Option<Time>,
        at: Place,
    ) {
        let plan = context.plan;
        let delay = |parameter| plan.part().value(parameter).map_or(0, |delay| delay.0);
        let longest_delay = delay(Parameter::SdoRise).max(delay(Parameter::SdoFall));
        if plan.layout.has_sdo && since_clock.is_some_and(|time| time.ps() >= longest_delay) {
            let first_sdo = plan.layout.pins(Role::Sdo).start;
            self.reader
                .read_bit(|lane| bit(levels, 1 << (first_sdo + lane)));
        }
        self.reader.finish(context, at);
    }
}
