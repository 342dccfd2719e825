//! The fast path, for the lines that simulators write by the million: `#123`, `1!` and `b0101 !`.
//!
//! It takes a window of text in three passes with no branch that depends on the data: masks find each line's id, a
//! table applies each change, and the time stamps are read last. A window with anything else in it, valid or not, is
//! left untouched for the tokenizer, which alone decides what is an error.

use super::super::ids::Ids;
use super::super::pins::Pins;
use super::super::stamps::{Stamps, Unit};
use super::dispatch;
use super::effects::{Effects, MAX_TARGETS, Rows, StampList, State, three_byte_key};
use super::lanes::{Index, Kernel, Lanes, WINDOW, Window};
use super::shapes::find_marks;
use super::times::read_ticks;
use crate::builder::Stamp;
use crate::selection::Selection;
use crate::step::Step;
use crate::time::Time;

pub struct LineScanner {
    stamps: Stamps,
    rows: Rows,
    effects: Box<Effects>,
}

/// Each worker's room for a window.
pub struct Scratch {
    index: Index,
    stamps: StampList,
    /// The time before the first stamp, and each stamp's.
    times: [i64; WINDOW],
}

impl Scratch {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            index: [0; _],
            stamps: StampList {
                places: [0; _],
                states: [State::default(); _],
                count: 0,
            },
            times: [0; _],
        })
    }
}

impl LineScanner {
    /// `None` if there are too many pins.
    pub fn new(ids: &Ids, selection: &Selection, stamps: Stamps) -> Option<Self> {
        let pins = selection.unknown.unknown;
        if pins >> State::MAX_PINS != 0 || selection.nets.len() > MAX_TARGETS {
            return None;
        }
        Some(Self {
            stamps,
            rows: Rows::new(ids, &selection.nets),
            effects: Effects::new(&selection.targets),
        })
    }

    /// Takes `window[..length]`, which is whole lines. Returns false, with nothing changed, if it is not all regular.
    pub fn scan(
        &self,
        window: &Window,
        length: usize,
        scratch: &mut Scratch,
        pins: &mut Pins<'_>,
    ) -> bool {
        if pins.open.gap {
            return false;
        }
        let job = Job {
            scanner: self,
            window,
            length,
            stamps: &mut scratch.stamps,
            times: &mut scratch.times,
            pins,
        };
        dispatch::run(job, &mut scratch.index).is_some()
    }
}

struct Job<'a, 'p> {
    scanner: &'a LineScanner,
    window: &'a Window,
    length: usize,
    stamps: &'a mut StampList,
    times: &'a mut [i64; WINDOW],
    pins: &'a mut Pins<'p>,
}

impl Kernel for Job<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L, index: &mut Index) -> Option<()> {
        let effects = &*self.scanner.effects;
        let before = State::new(self.pins.open.levels);
        let after = match &self.scanner.rows {
            Rows::TwoBytes(rows) => {
                let count = find_marks::<2>(lanes, self.window, self.length, index)?;
                let row_of = |bytes: u32| rows[usize::from(bytes as u16)];
                effects.apply(self.window, &index[..count], row_of, before, self.stamps)?
            }
            Rows::ThreeBytes(rows) => {
                let count = find_marks::<3>(lanes, self.window, self.length, index)?;
                let row_of = |bytes: u32| rows[three_byte_key(bytes)];
                effects.apply(self.window, &index[..count], row_of, before, self.stamps)?
            }
        };
        let unit = self.read_times()?;
        self.close_steps(unit);
        self.pins.open.levels = after.levels();
        Some(())
    }
}

impl Job<'_, '_> {
    /// Fills `times`. `None` unless they ascend.
    #[inline(always)]
    fn read_times(&mut self) -> Option<Unit> {
        let count = self.stamps.count;
        let times = &mut self.times[..=count];
        read_ticks(self.window, &self.stamps.places[..count], &mut times[1..])?;
        let unit = self.scanner.stamps.scale_all(&mut times[1..])?;
        times[0] = match self.pins.open.stamp {
            // The first stamp of a block has nothing before it.
            Stamp::EARLIEST => -1,
            stamp => unit.count_of(stamp)?,
        };
        let mut ascend = true;
        for (before, after) in times.iter().zip(&times[1..]) {
            ascend &= before < after;
        }
        ascend.then_some(unit)
    }

    /// Each stamp ends a step, which has the time before that stamp and the state before it.
    #[inline(always)]
    fn close_steps(&mut self, unit: Unit) {
        let Pins { open, steps, .. } = &mut *self.pins;
        let states = &self.stamps.states[..self.stamps.count];
        let Some(last) = states.last() else {
            return;
        };
        let mut closed = State::new(open.closed);
        let mut all_change = states[0] != closed;
        for (before, after) in states.iter().zip(&states[1..]) {
            all_change &= before != after;
        }
        let timed_states = self.times.iter().zip(states);
        if all_change && unit == Unit::Picoseconds {
            steps.extend(
                timed_states.map(|(&ps, state)| Step::new(Time::from_ps(ps), state.levels())),
            );
        } else {
            for (&time, &state) in timed_states {
                if state != closed {
                    let stamp = unit.stamp_of(time);
                    let flags = u64::from(stamp.fs != 0) * Step::ROUNDED;
                    steps.push(Step::flagged(stamp.time, state.levels(), flags));
                    closed = state;
                }
            }
        }
        open.closed = last.levels();
        open.stamp = unit.stamp_of(self.times[states.len()]);
    }
}
