//! The fast path, for the lines that simulators write by the million: `#123`, `1!` and `b0101 !`.
//!
//! It takes a window of text in three passes with no branch that depends on the data: masks find each line's id, a
//! table applies each change, and the time stamps are read last. A change that the table does not know goes to the
//! tokenizer by itself. A window with anything else in it, valid or not, is left untouched for the tokenizer, which
//! alone decides what is an error.

use memchr::{memchr, memrchr};

use super::super::pins::Pins;
use super::super::stamps::Unit;
use super::super::tokenizer::Tokenizer;
use super::dispatch;
use super::effects::{Effects, LineList, MAX_TARGETS, StampList, State};
use super::lanes::{Index, Kernel, Lanes, WINDOW, Window};
use super::rows::{LongIds, Rest, ShortIds};
use super::shapes::find_marks;
use super::times::read_ticks;
use crate::builder::Stamp;
use crate::selection::Selection;
use crate::step::Step;
use crate::time::Time;

pub struct LineScanner<'a> {
    tokenizer: Tokenizer<'a>,
    line_end: &'static [u8],
    ids: IdTable,
    effects: Box<Effects>,
}

/// The quickest table that holds the file's ids.
enum IdTable {
    Short(Box<ShortIds>),
    UpTo8Bytes(LongIds<u64>),
    UpTo16Bytes(LongIds<u128>),
}

/// Each worker's room for a window.
pub struct Scratch {
    index: Index,
    lists: Lists,
}

struct Lists {
    lines: LineList,
    stamps: StampList,
    /// The time before the first stamp, and each stamp's.
    times: [i64; WINDOW],
    heads: [u64; WINDOW],
}

impl Scratch {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            index: [0; _],
            lists: Lists {
                lines: LineList::new(),
                stamps: StampList {
                    places: [0; _],
                    states: [State::default(); _],
                    count: 0,
                },
                times: [0; _],
                heads: [0; _],
            },
        })
    }
}

impl<'a> LineScanner<'a> {
    /// `None` if there are too many pins.
    pub fn new(
        tokenizer: Tokenizer<'a>,
        selection: &Selection,
        line_end: &'static [u8],
    ) -> Option<Self> {
        let pins = selection.unknown.unknown;
        if pins >> State::MAX_PINS != 0 || selection.nets.len() > MAX_TARGETS {
            return None;
        }
        let slots = tokenizer.slots;
        let fits_a_word = |id: &[u8]| id.len() - 1 + line_end.len() <= <u64 as Rest>::BYTES;
        let ids = if let Some(table) = ShortIds::new(slots, line_end) {
            IdTable::Short(table)
        } else if slots.iter().all(|(id, _)| fits_a_word(id)) {
            IdTable::UpTo8Bytes(LongIds::new(slots, line_end))
        } else {
            IdTable::UpTo16Bytes(LongIds::new(slots, line_end))
        };
        Some(Self {
            tokenizer,
            line_end,
            ids,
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
        let before = pins.open.levels;
        let job = Job {
            scanner: self,
            window,
            length,
            lists: &mut scratch.lists,
            pins,
        };
        let is_regular = dispatch::run(job, &mut scratch.index).is_some();
        if !is_regular {
            pins.open.levels = before;
        }
        is_regular
    }
}

struct Job<'a, 'p> {
    scanner: &'a LineScanner<'a>,
    window: &'a Window,
    length: usize,
    lists: &'a mut Lists,
    pins: &'a mut Pins<'p>,
}

impl Kernel for Job<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L, index: &mut Index) -> Option<()> {
        let count = find_marks(lanes, self.window, self.length, index)?;
        let marks = &index[..count];
        let effects = &*self.scanner.effects;
        let lines = &mut self.lists.lines;
        let notable = match &self.scanner.ids {
            IdTable::Short(rows) => effects.sort(lanes, self.window, marks, &**rows, lines),
            IdTable::UpTo8Bytes(rows) => effects.sort(lanes, self.window, marks, rows, lines),
            IdTable::UpTo16Bytes(rows) => effects.sort(lanes, self.window, marks, rows, lines),
        };
        self.apply(index, notable)?;
        if self.lists.stamps.count > 0 {
            let unit = self.read_times()?;
            self.close_steps(unit);
        }
        Some(())
    }
}

impl Job<'_, '_> {
    /// Brings the open step's levels to the window's end, and lists the stamps.
    #[inline(always)]
    fn apply(&mut self, marks: &Index, notable: usize) -> Option<()> {
        self.lists.stamps.count = 0;
        let mut done = 0;
        loop {
            let Lists { lines, stamps, .. } = self.lists;
            let mut state = State::new(self.pins.open.levels);
            let unusual =
                self.scanner
                    .effects
                    .apply(marks, lines, done..notable, &mut state, stamps);
            self.pins.open.levels = state.levels();
            let Some(at) = unusual else {
                return Some(());
            };
            let mark = marks[usize::from(lines.notable[at])];
            self.take_unusual_line(mark.into())?;
            done = at + 1;
        }
    }

    #[inline(never)]
    fn take_unusual_line(&mut self, mark: usize) -> Option<()> {
        let start = memrchr(b'\n', &self.window[..mark]).map_or(0, |feed| feed + 1);
        let end = mark + memchr(b'\n', &self.window[mark..])?;
        let line = &self.window[start..end];
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        self.scanner.tokenizer.one_change(line, self.pins)
    }

    /// Fills the list of times. `None` unless they ascend.
    #[inline(always)]
    fn read_times(&mut self) -> Option<Unit> {
        let Lists {
            stamps,
            times,
            heads,
            ..
        } = self.lists;
        let places = &stamps.places[..stamps.count];
        let times = &mut times[..=stamps.count];
        read_ticks(
            self.window,
            places,
            self.scanner.line_end,
            &mut times[1..],
            heads,
        )?;
        let unit = self.scanner.tokenizer.stamps.scale_all(&mut times[1..])?;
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
        let Lists { stamps, times, .. } = self.lists;
        let states = &mut stamps.states[..stamps.count];
        let closed = State::new(open.closed);
        open.closed = states[states.len() - 1].levels();
        open.stamp = unit.stamp_of(times[states.len()]);

        let count = keep_changes(closed, states, times);
        let timed_states = times[..count].iter().zip(&states[..count]);
        match unit {
            Unit::Picoseconds => steps.extend(
                timed_states.map(|(&ps, state)| Step::new(Time::from_ps(ps), state.levels())),
            ),
            Unit::Femtoseconds => steps.extend(timed_states.map(|(&fs, state)| {
                let stamp = Unit::Femtoseconds.stamp_of(fs);
                Step::flagged(
                    stamp.time,
                    state.levels(),
                    u64::from(stamp.fs != 0) * Step::ROUNDED,
                )
            })),
        }
    }
}

/// Moves the states that differ from the one before to the front, with their times, and returns how many they are.
#[inline(always)]
fn keep_changes(mut before: State, states: &mut [State], times: &mut [i64]) -> usize {
    let mut all_change = states[0] != before;
    for (earlier, later) in states.iter().zip(&states[1..]) {
        all_change &= earlier != later;
    }
    if all_change {
        return states.len();
    }
    let times = &mut times[..states.len()];
    let mut count = 0;
    for at in 0..states.len() {
        let state = states[at];
        states[count] = state;
        times[count] = times[at];
        count += usize::from(state != before);
        before = state;
    }
    count
}

#[cfg(test)]
mod tests {
    use super::super::super::ids::Ids;
    use super::super::super::stamps::{Stamps, Ticks};
    use super::*;
    use crate::step::Probe;
    use crate::time::Timescale;

    /// The results are held to the plain path's elsewhere. This shows that the fast path is the one that gives them.
    #[test]
    fn ids_of_any_length_stay_on_the_fast_path() {
        for length in 1..=20 {
            for line_end in ["\n", "\r\n"] {
                let [pin, bus, other] = ["a", "b", "c"].map(|letter| letter.repeat(length));
                let mut ids = Ids::default();
                let probes = [
                    Probe::new(ids.declare(pin.as_bytes(), 1), 0),
                    Probe::new(ids.declare(bus.as_bytes(), 2), 1),
                ];
                ids.declare(other.as_bytes(), 8);
                let text = format!(
                    "#99\n1{pin}\nb10 {bus}\nb1x {other}\n#100\nsIDLE {other}\nz{pin}\n#101\n"
                )
                .replace('\n', line_end);
                let mut window: Window = [0; _];
                window[..text.len()].copy_from_slice(text.as_bytes());

                let selection = Selection::new(&probes);
                let tokenizer = Tokenizer {
                    slots: &ids.select(&selection.nets),
                    stamps: Stamps::new(Ticks::Scaled(Timescale::NOMINAL)),
                };
                let scanner = LineScanner::new(tokenizer, &selection, line_end.as_bytes()).unwrap();
                let mut pins = Pins::new(&selection, &ids);
                assert!(
                    scanner.scan(&window, text.len(), &mut Scratch::new(), &mut pins),
                    "{text}"
                );
                let highs: Vec<_> = pins.steps.iter().map(|step| step.levels().high).collect();
                assert_eq!(highs, [0b11, 0b10], "{text}");
            }
        }
    }
}
