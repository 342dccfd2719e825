//! Makes steps from samples in which some pins are volts.

use std::collections::BTreeMap;

use super::comparator::{Comparator, Sample};
use crate::builder::Output;
use crate::step::{Level, Levels, Probe, Step, set_bits};
use crate::time::Time;
use crate::volts::{Thresholds, Transit, Volts};

/// No more steps than this wait for an undecided edge. That edge is then dated late.
const MAX_HELD_STEPS: usize = 1 << 16;

pub(crate) struct Digitizer {
    inputs: Vec<Input>,
    /// The pins that are not volts, and their levels in the last sample.
    digital_pins: u64,
    digital: Levels,
    unknown: Levels,
    /// Changes that wait, by sample number, because an undecided edge may come before them.
    held: BTreeMap<u64, Change>,
    /// The levels after the last released step.
    released: Levels,
    last: Sample,
    /// By pin: when it last went high.
    last_rises: Vec<Time>,
}

struct Input {
    pin: usize,
    probe: Probe,
    comparator: Comparator,
    /// The last sample had no voltage for it, though an earlier one had.
    is_missing: bool,
    has_started: bool,
}

/// New levels for some pins.
struct Change {
    time: Time,
    pins: u64,
    levels: Levels,
    is_gap: bool,
}

impl Digitizer {
    /// `analog_pins` has a bit for each probe that follows volts. `given` replaces the probes' thresholds.
    pub fn new(probes: &[Probe], analog_pins: u64, given: Option<Thresholds>) -> Self {
        let input = |pin: usize| Input {
            pin,
            probe: probes[pin],
            comparator: Comparator::new(pin, given.unwrap_or(probes[pin].thresholds)),
            is_missing: false,
            has_started: false,
        };
        let unknown = Levels::unknown_for(probes);
        Self {
            inputs: set_bits(analog_pins).map(input).collect(),
            digital_pins: !analog_pins,
            digital: unknown,
            unknown,
            held: BTreeMap::new(),
            last_rises: vec![Time::MIN; probes.len()],
            released: unknown,
            last: Sample {
                number: 0,
                time: Time::MIN,
            },
        }
    }

    pub fn analog_pin_count(&self) -> usize {
        self.inputs.len()
    }

    /// Takes one sample: the levels of the other pins, and a voltage for each analog pin in order. `after_gap` says
    /// that samples were lost before it.
    pub fn push(
        &mut self,
        time: Time,
        digital: Levels,
        volts: &[Option<Volts>],
        after_gap: bool,
        output: &mut Output,
    ) {
        let now = Sample {
            number: self.last.number + 1,
            time,
        };
        // Blanks at the start or end of a column lose nothing, but a hole in it does.
        let resumes =
            |(input, volts): (&Input, &Option<Volts>)| input.is_missing && volts.is_some();
        if after_gap || self.inputs.iter().zip(volts).any(resumes) {
            self.break_off(output);
            self.digital = self.unknown;
            let change = change_at(&mut self.held, now);
            change.pins = u64::MAX;
            change.levels = self.unknown;
            change.is_gap = true;
        }

        for pin in set_bits(digital.changes(self.digital) & self.digital_pins) {
            self.set(pin, digital.get(pin), now);
        }
        self.digital = digital;
        let first_transit = output.transits.len();
        for (at, &volts) in volts.iter().enumerate() {
            let input = &mut self.inputs[at];
            input.is_missing = input.has_started && volts.is_none();
            input.has_started |= volts.is_some();
            if let Some(volts) = volts
                && let Some(edge) = input.comparator.push(now, volts, &mut output.transits)
            {
                let pin = input.pin;
                let level = input.probe.reads(edge.high.into());
                self.set(pin, level, edge.at);
            }
        }
        self.note_rises(&mut output.transits[first_transit..]);
        self.last = now;
        if !self.held.is_empty() {
            self.release(output);
        }
    }

    fn set(&mut self, pin: usize, level: Level, at: Sample) {
        let change = change_at(&mut self.held, at);
        change.pins |= 1 << pin;
        change.levels.set(pin, level);
        if level == Level::High {
            self.last_rises[pin] = at.time;
        }
    }

    fn note_rises(&self, transits: &mut [Transit]) {
        for transit in transits {
            for (pin, &rise) in self.last_rises.iter().enumerate() {
                transit.rose_meanwhile |= u64::from(rise >= transit.time) << pin;
            }
        }
    }

    /// The samples stop here, for good or for a while.
    pub fn break_off(&mut self, output: &mut Output) {
        let first_transit = output.transits.len();
        for input in &mut self.inputs {
            let left_between = input.comparator.break_off(self.last);
            output.transits.extend(left_between);
        }
        self.note_rises(&mut output.transits[first_transit..]);
        self.release(output);
    }

    fn release(&mut self, output: &mut Output) {
        if self.held.len() > MAX_HELD_STEPS {
            for input in &mut self.inputs {
                input.comparator.forget_crossing();
            }
        }
        let comparators = self.inputs.iter().map(|input| &input.comparator);
        let undecided = comparators.filter_map(Comparator::undecided_since).min();
        while let Some(first) = self.held.first_entry()
            && undecided.is_none_or(|number| *first.key() < number)
        {
            let change = first.remove();
            self.released = self.released.with(change.pins, change.levels);
            let flags = if change.is_gap { Step::GAP } else { 0 };
            let step = Step::flagged(change.time, self.released, flags);
            output.steps.push(step);
        }
    }
}

fn change_at(held: &mut BTreeMap<u64, Change>, sample: Sample) -> &mut Change {
    held.entry(sample.number).or_insert(Change {
        time: sample.time,
        pins: 0,
        levels: Levels::default(),
        is_gap: false,
    })
}
