//! Plays a chain: takes its pins, and says what SDO and the outputs do, and when.

use ledscope_check::{Bus, Replay};
use ledscope_model::{Bit, Bits, Family, Latched, Mode, Parameter, Part, Word};
use ledscope_wave::{Step, Time};

use super::link::{Answer, LaneAnswer, OutputChange, Shortcuts};
use crate::board::{delay, with_leds};
use crate::fault::LedFault;

pub(super) struct Player {
    part: Part,
    lanes: usize,
    replay: Replay,
    /// The pin that the outputs follow in the latest step.
    cause: Cause,
    /// The last value that the simulator got for the outputs.
    shown: Bits,
    answer: Answer,
}

#[derive(Clone, Copy)]
enum Cause {
    Clk,
    Le,
    Oe,
}

impl Player {
    pub fn new(bus: &Bus, faults: &[LedFault]) -> Self {
        let lanes = bus.wiring.layout().lanes;
        Self {
            lanes,
            part: bus.options.part.clone(),
            replay: with_leds(bus, faults),
            cause: Cause::Clk,
            shown: Bits::filled(lanes * bus.outputs(), Bit::Zero),
            answer: Answer::default(),
        }
    }

    /// Returns what follows from the step, if the simulator `asks`.
    pub fn step(&mut self, step: Step, asks: bool) -> Option<&Answer> {
        let le_before = self.replay.chain.le();
        let oe_before = self.replay.chain.oe();
        self.replay.step(step);
        self.cause = if self.replay.chain.oe() != oe_before {
            Cause::Oe
        } else if self.replay.chain.le() != le_before {
            Cause::Le
        } else {
            Cause::Clk
        };
        if asks {
            return Some(self.answer());
        }
        // The only change of OE that the glue does not ask about is one that turns the outputs off.
        if matches!(self.cause, Cause::Oe) {
            self.shown = Bits::filled(self.shown.width(), Bit::Zero);
        }
        None
    }

    fn answer(&mut self) -> &Answer {
        self.answer.outputs = self.output_changes();

        // If clocks will do nothing but shift, the bits that stand behind SDO in the register are its forecast.
        let chain = &self.replay.chain;
        let behind_sdo = chain.active_bits() - 1;
        let clocks = behind_sdo.min(64);
        let is_simple_in_the_dark = self.is_simple_in_the_dark();
        let only_shifts = if is_simple_in_the_dark && chain.oe() == Bit::One {
            true
        } else {
            // VPRG can change the register's length between two clocks.
            chain.only_shifts() && chain.transparent() == Latched::Nothing && !self.part.has_vprg()
        };
        self.answer.forecast_clocks = if only_shifts { clocks as u32 } else { 0 };
        self.answer.shortcuts = Shortcuts {
            dark_delay: is_simple_in_the_dark.then(|| delay(&self.part, Parameter::OeToOff)),
            dark_forecast_clocks: clocks as u32,
            forecasts_are_whole: self.part.family == Family::ShiftAndLatch && clocks == behind_sdo,
        };
        self.answer.lanes.clear();
        for lane in 0..self.lanes {
            self.answer.lanes.push(LaneAnswer {
                sdo: chain.sdo(lane),
                forecast: chain.register(lane).peek(behind_sdo - clocks),
            });
        }
        &self.answer
    }

    /// Whether clocks would only shift, and LE would change nothing that can be seen, if OE were high.
    fn is_simple_in_the_dark(&self) -> bool {
        let chain = &self.replay.chain;
        if self.part.family != Family::ShiftAndLatch || chain.mode() != Mode::Normal {
            return false;
        }
        if chain.oe() == Bit::One {
            return chain.only_shifts();
        }
        let mut dark = chain.clone();
        dark.set_oe(Bit::One);
        dark.only_shifts()
    }

    /// Those of all lanes, lane 0 lowest.
    fn outputs(&self) -> Bits {
        let chain = &self.replay.chain;
        if self.lanes == 1 {
            return chain.outputs(0);
        }
        let lanes: Vec<Bits> = (0..self.lanes).map(|lane| chain.outputs(lane)).collect();
        let width = self.shown.width() / self.lanes;
        Bits::from_fn(self.shown.width(), |bit| {
            lanes[bit / width].get(bit % width)
        })
    }

    /// LEDs turn on and off with different delays, so one step can change the outputs twice.
    fn output_changes(&mut self) -> Vec<OutputChange> {
        let target = self.outputs();
        if target == self.shown {
            return Vec::new();
        }
        let (on, off) = self.delays_to_on_and_off();
        let words = self.shown.words().iter().zip(target.words());
        let halfway = words.map(|(&old, &new)| {
            let brighter = brighter_bits(old, new);
            let faster = if on <= off { brighter } else { !brighter };
            old.zip(new, |old, new| (old & !faster) | (new & faster))
        });
        let halfway = Bits::from_words(target.width(), halfway);

        let mut changes = Vec::new();
        for (delay, value) in [(on.min(off), halfway), (on.max(off), target)] {
            if value != self.shown {
                self.shown.clone_from(&value);
                changes.push(OutputChange { delay, value });
            }
        }
        changes
    }

    fn delays_to_on_and_off(&self) -> (Time, Time) {
        let (on, off) = match self.cause {
            Cause::Clk => (Parameter::ClkToOn, Parameter::ClkToOff),
            Cause::Le => (Parameter::LeToOn, Parameter::LeToOff),
            Cause::Oe => (Parameter::OeToOn, Parameter::OeToOff),
        };
        (delay(&self.part, on), delay(&self.part, off))
    }
}

/// A mask of the bits that turn to one, or from zero to unknown.
fn brighter_bits(old: Word, new: Word) -> u64 {
    let was_zero = !(old.ones | old.unknown);
    (new.ones & !old.ones) | (new.unknown & was_zero)
}
