//! Drops the pulses that are shorter than `--deglitch`.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use crate::step::{Level, Levels, Step, set_bits};
use crate::time::Time;

/// Holds steps back until they are too old to be the start of a glitch.
pub(super) struct Deglitch {
    shortest: Time,
    held: VecDeque<HeldStep>,
    /// The number of the first held step.
    released: u64,
    /// By pin.
    last_change: [Option<Change>; 64],
    /// The levels after the last step that came in, and after the last that went out.
    input: Levels,
    output: Levels,
    /// Dropped pulses count only inside this range.
    counted: RangeInclusive<Time>,
    dropped: u64,
}

struct HeldStep {
    step: Step,
    /// The pins whose change in it still stands.
    standing: u64,
}

#[derive(Clone, Copy)]
struct Change {
    step_number: u64,
    from: Level,
}

impl Deglitch {
    pub fn new(shortest: Time, unknown: Levels, counted: RangeInclusive<Time>) -> Self {
        Self {
            shortest,
            held: VecDeque::new(),
            released: 0,
            last_change: [None; 64],
            input: unknown,
            output: unknown,
            counted,
            dropped: 0,
        }
    }

    pub fn push(&mut self, step: Step, emit: &mut impl FnMut(Step)) {
        if step.is_gap() {
            self.release(Time::MAX, emit);
        } else {
            self.release(step.time() - self.shortest, emit);
        }
        let step_number = self.released + self.held.len() as u64;
        let mut standing = self.input.changes(step.levels());
        for pin in set_bits(standing) {
            if let Some(start) = self.last_change[pin]
                && start.step_number >= self.released
                && start.from == step.levels().get(pin)
            {
                // The pin is back where it was, and its last change is still held: undo both.
                self.held[(start.step_number - self.released) as usize].standing &= !(1 << pin);
                standing &= !(1 << pin);
                self.last_change[pin] = None;
                self.dropped += u64::from(self.counted.contains(&step.time()));
            } else {
                let from = self.input.get(pin);
                self.last_change[pin] = Some(Change { step_number, from });
            }
        }
        self.input = step.levels();
        self.held.push_back(HeldStep { step, standing });
    }

    /// Emits the held steps up to a time.
    pub fn release(&mut self, up_to: Time, emit: &mut impl FnMut(Step)) {
        while let Some(HeldStep { step, standing }) =
            self.held.pop_front_if(|held| held.step.time() <= up_to)
        {
            for pin in set_bits(standing) {
                self.output.set(pin, step.levels().get(pin));
            }
            if standing != 0 || step.is_gap() {
                emit(step.with_levels(self.output));
            }
            self.released += 1;
        }
    }

    pub fn note(&self) -> String {
        let plural = if self.dropped == 1 { "" } else { "s" };
        format!(
            "dropped {} pulse{plural} shorter than {}",
            self.dropped, self.shortest
        )
    }
}
