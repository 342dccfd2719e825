//! The order of keys, and the steps of a detection.

use ledscope_model::{Bit, Chain, Clocked, KeyStyle, Latched, Mode, OePulse};
use ledscope_wave::Time;

use super::Text;
use super::readout::Readout;
use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::base::words::counted;
use crate::engine::protocol::{ClockBurst, RuleContext};
use crate::record::event::Event;

pub const SEQUENCE: Text = Text {
    checks: "An entry key arrives in detection mode, on a part whose keys must alternate.",
    why: "The datasheet forbids two equal keys in a row, and does not say what the chip then does.",
    fix: "Send the resume key after every detection, also when it is aborted.",
};

pub const CLOCKS: Text = Text {
    checks: "In detection mode, before the result is loaded, OE is low for no clock or for two. One clock may start a key, and after a write to TI's configuration latch a pulse without a clock only shows the LEDs.",
    why: "The register needs three clocks with OE low to take a valid result.",
    fix: "Give at least three clocks while OE is low, and stop OE dimming while in detection mode.",
};

pub const TIME: Text = Text {
    checks: "The last OE-low clock of a detection comes sooner after OE fell than the part's detection time.",
    why: "The outputs have not settled, so good LEDs can read as faulty and faulty ones as good.",
    fix: "Wait for the detection time between lowering OE and the last of the three clocks.",
};

pub const REPEAT: Text = Text {
    checks: "After a detection, OE is low for two clocks or more again before the resume key, on a part that allows one detection for each entry.",
    why: "The datasheet does not say what a second detection gives.",
    fix: "Resume normal mode and enter detection mode again.",
};

pub const STRAY_RESUME: Text = Text {
    checks: "A resume key arrives in normal mode, other than as the trace's first key. On parts that allow this, it fires only if the key swallows an LE pulse.",
    why: "It is usually an accident: dimming with OE while shifting spells the key. With LE in the wrong place, the same accident enters detection mode.",
    fix: "Never let an OE pulse span exactly one rising CLK: make it longer, or keep it clear of shifting.",
};

pub const PATTERN: Text = Text {
    checks: "A detection runs with a zero in the latch.",
    why: "An output that is off is not tested. It is assumed to read 0, like a fault.",
    fix: "Latch all ones before pulling OE low.",
};

pub const UNREAD: Text = Text {
    checks: "There are fewer clocks than the chain has bits between OE rising after a detection and the resume key's OE-low clock.",
    why: "The results of the chips nearest to the controller are never read.",
    fix: "Clock out the whole chain before the resume key.",
};

pub const UNFINISHED: Text = Text {
    checks: "The trace ends in detection mode.",
    why: "The chips stay there, and the next OE pulse with clocks overwrites the register.",
    fix: "Send the resume key, or let the simulation run until it has been sent.",
};

pub const LED_FAULT: Text = Text {
    checks: "A detection's result shows a fault on a channel that was on. Each channel is one finding.",
    why: "The LED is open or shorted, or its output is shorted to ground or to the LED supply.",
    fix: "Inspect that LED. If many fail, check the LED supply: too high a voltage at the output reads as a short, too little current as open.",
};

const LEAST_CLOCKS: u32 = 3;

/// The current or latest OE-low pulse in detection mode.
#[derive(Default, Clone, Copy)]
struct Pulse {
    fell: Time,
    /// OE fell in a clock's sample.
    tied: bool,
    last_clock: Option<Place>,
    loaded: bool,
}

#[derive(Default)]
pub struct Detections {
    had_key: bool,
    /// The configuration was written after the last key.
    pub adjusts_current: bool,
    pulse: Pulse,
    /// Since OE rose after a detection.
    clocks_after_result: Option<u64>,
    pub readout: Option<Readout>,
}

impl Detections {
    #[inline]
    pub fn on_plain_clocks(&mut self, count: u32) {
        self.clocks_after_result
            .iter_mut()
            .for_each(|clocks| *clocks += u64::from(count));
    }

    /// A single clock that the model has just taken, in mode `before`.
    pub fn on_clock(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        run: &ClockBurst<'_>,
        clocked: Clocked,
        before: Mode,
    ) {
        let Some(detection) = &context.plan.part().detection else {
            return;
        };
        let at = run.at(0);
        self.on_plain_clocks(1);
        if self
            .readout
            .as_mut()
            .is_some_and(|readout| readout.on_clock(chain, run, clocked))
        {
            self.finish_readout(context, at);
        }
        if chain.oe() == Bit::Zero {
            self.pulse.last_clock = Some(at);
            if clocked.loaded
                && !std::mem::replace(&mut self.pulse.loaded, true)
                && self.clocks_after_result.is_some()
                && detection.once_per_entry
            {
                context.flag_unless(self.pulse.tied, Rule::DetectRepeat, at, || {
                    "a second detection starts before the resume key".into()
                });
            }
        }
        let Some(key) = clocked.key else { return };
        self.adjusts_current = false;
        let first_key = !std::mem::replace(&mut self.had_key, true);
        match (before, key) {
            (Mode::Detection, Mode::Normal) => {
                self.finish_readout(context, at);
                let clocks_from_oe_low = if detection.key == KeyStyle::FiveEdge {
                    4
                } else {
                    3
                };
                let (read, bits) = (
                    self.clocks_after_result
                        .take()
                        .map(|clocks| clocks.saturating_sub(clocks_from_oe_low)),
                    context.plan.bits,
                );
                if let Some(read) = read.filter(|&read| read < bits as u64) {
                    let at = Place {
                        time: self.pulse.last_clock.unwrap_or(at).time,
                        ..at
                    };
                    context.flag(Rule::DetectUnread, at, || {
                        format!(
                            "the resume key starts after {} of a {bits}-bit result",
                            counted(read, "clock")
                        )
                    });
                }
            }
            (Mode::Detection, _) if detection.once_per_entry => {
                context.flag(Rule::ModeSequence, at, || {
                    "an entry key arrives in detection mode".into()
                })
            }
            (_, Mode::Normal) if detection.once_per_entry && !first_key => {
                context.flag(Rule::StrayResume, at, || {
                    "a resume key arrives in normal mode".into()
                })
            }
            _ => {}
        }
        if key != before {
            context.emit(
                Event::Mode {
                    time: at.time,
                    mode: key,
                },
                at,
            );
        }
    }

    #[inline]
    pub fn on_oe_fall(&mut self, at: Place, tied: bool) {
        self.pulse = Pulse {
            fell: at.time,
            tied,
            last_clock: None,
            loaded: false,
        };
    }

    /// `tied`: a clock shares this sample, and may still have seen OE low.
    pub fn on_pulse_end(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        pulse: OePulse,
        at: Place,
        tied: bool,
    ) {
        let plan = context.plan;
        if pulse.after_result
            && plan
                .part()
                .detection
                .as_ref()
                .is_some_and(|detection| detection.once_per_entry)
        {
            return;
        }
        let is_wrong = |clocks| {
            clocks == LEAST_CLOCKS - 1
                || clocks == 0 && !pulse.after_result && !self.adjusts_current
        };
        let mut possible = pulse.clocks.saturating_sub(self.pulse.tied.into())
            ..=pulse.clocks.saturating_add(tied.into());
        if is_wrong(pulse.clocks) || pulse.loaded && possible.clone().any(is_wrong) {
            context.flag_unless(!possible.all(is_wrong), Rule::DetectClocks, at, || {
                format!(
                    "OE is low for {} in detection mode; a detection needs {LEAST_CLOCKS}",
                    counted(pulse.clocks, "clock")
                )
            });
        }
        let Some(last) = self.pulse.last_clock.filter(|_| pulse.loaded) else {
            return;
        };
        let (time, last) = (
            last.time - self.pulse.fell,
            Place {
                time: last.time,
                ..at
            },
        );
        let could_pass = |bound: &crate::base::limit::Bound| {
            time.ps() < bound.passes_from && (at.time - self.pulse.fell).ps() >= bound.fails_below
        };
        if tied && plan.bound(Limit::DetectTime).is_some_and(could_pass) {
            context.tally.doubt(plan, Limit::DetectTime, time, last, 0);
        } else {
            context
                .tally
                .measure(plan, Limit::DetectTime, time, last, 0);
        }
        let latches: Vec<_> = (0..plan.layout.lanes)
            .map(|lane| chain.latch(lane, Latched::Outputs).into_owned())
            .collect();
        let mut channels = latches
            .iter()
            .enumerate()
            .flat_map(|(lane, latch)| (0..plan.bits).map(move |bit| (lane, bit, latch.get(bit))));
        if let Some((lane, bit, _)) = channels.find(|channel| channel.2 == Bit::Zero) {
            context.flag(Rule::DetectPattern, last, || {
                format!(
                    "{} is latched off during a detection",
                    plan.channel_name(lane, bit)
                )
            });
        }
        (self.readout, self.clocks_after_result) = (Some(Readout::new(plan, latches)), Some(0));
    }

    /// A key that holds the latch took an LE pulse that no clock saw.
    pub fn on_swallowed_pulse(&mut self, context: &mut RuleContext<'_>, at: Place) {
        context.flag(Rule::StrayResume, at, || {
            "an OE pulse spells a key, and this LE pulse inside it latches nothing".into()
        });
    }

    pub fn finish_readout(&mut self, context: &mut RuleContext<'_>, at: Place) {
        if let Some(readout) = self.readout.take() {
            readout.report(context, at);
        }
    }

    pub fn on_end(&mut self, context: &mut RuleContext<'_>, chain: &Chain, at: Place) {
        if chain.mode() == Mode::Detection {
            context.flag(Rule::DetectUnfinished, at, || {
                "the trace ends in detection mode".into()
            });
        }
    }
}
