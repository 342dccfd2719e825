//! The fast path, for the lines that simulators write by the million: `#123`, `1!` and `b0101 !`.
//!
//! It takes a window of text in three passes with no branch that depends on the data: masks find each line's id, a
//! table applies each change, and the time stamps are read last. A window with anything else in it, valid or not, is
//! left untouched for the tokenizer, which alone decides what is an error.

use std::hint::select_unpredictable;

use super::ids::Ids;
use super::pins::{Pins, Target};
use super::stamps::{Stamps, ZEROS, eight_digits};
use super::vector::{self, Index, Kernel, Lanes, WINDOW};
use crate::builder::Stamp;
use crate::step::{Levels, Step, Value};
use crate::time::Time;

/// A window's text, with whatever follows it.
pub(super) type Window = [u8; WINDOW + 64];
/// High pins, then unknown pins, then [`IRREGULAR`] fit one word.
const MAX_PINS: u32 = 31;
const IRREGULAR: u64 = 1 << 63;

// What the byte before an id says; 0 to 3 are the values.
const VECTOR: u8 = 4;
const STAMP: u8 = 5;
const OTHER: u8 = 6;

const KINDS: [u8; 256] = {
    let (mut kinds, mut byte) = ([OTHER; 256], 0);
    while byte < 256 {
        kinds[byte] = match (byte as u8, Value::from_char(byte as u8)) {
            (_, Some(value)) => value as u8,
            (b' ', _) => VECTOR,
            (b'#', _) => STAMP,
            _ => OTHER,
        };
        byte += 1;
    }
    kinds
};

fn pack(levels: Levels) -> u64 {
    levels.high | levels.unknown << 32
}

fn unpack(state: u64) -> Levels {
    Levels {
        high: state & 0xffff_ffff,
        unknown: state >> 32,
    }
}

pub(super) struct Lines {
    stamps: Stamps,
    /// By an id's bytes and the line end after it, as far as they fit: its row of `effects`. 0 is undeclared.
    rows: Vec<u8>,
    effects: Box<Effects>,
}

/// In one allocation, so that the loop needs one register for them.
struct Effects {
    kinds: [u8; 256],
    /// By row plus kind: the bits of the state to keep, and those to set.
    keep: [u64; 256],
    set: [u64; 256],
}

/// Each worker's room for a window.
pub(super) struct Scratch {
    index: Index,
    /// For each time stamp: where it is, and the state before it.
    places: [u16; WINDOW],
    states: [u64; WINDOW],
    /// The time before the first stamp, and each stamp's.
    times: [i64; WINDOW],
}

impl Scratch {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            index: [0; _],
            places: [0; _],
            states: [0; _],
            times: [0; _],
        })
    }
}

impl Lines {
    /// `None` if there are too many pins. `targets` are those of `nets`.
    pub fn new(
        ids: &Ids,
        nets: &[u32],
        targets: &[Target],
        unknown: Levels,
        stamps: Stamps,
    ) -> Option<Self> {
        if unknown.unknown >> MAX_PINS != 0 || nets.len() > 30 {
            return None;
        }
        let mut effects = Box::new(Effects {
            kinds: KINDS,
            keep: [!0; 256],
            set: [IRREGULAR; 256],
        });
        effects
            .set
            .iter_mut()
            .skip(STAMP.into())
            .step_by(8)
            .for_each(|set| *set = 0);
        effects.set[8..=8 + usize::from(VECTOR)].fill(0);
        for (row, target) in (16..).step_by(8).zip(targets) {
            effects.keep[row..row + 4].fill(!pack(Levels {
                high: !target.other_pins,
                unknown: !target.other_pins,
            }));
            effects.set[row..row + 4].copy_from_slice(&target.by_value.map(pack));
        }
        // Pages of the larger table that no id touches are never mapped.
        let key_bytes = if ids.iter().any(|(id, _)| id.len() == 3) {
            3
        } else {
            2
        };
        let mut rows = vec![0; 1 << (8 * key_bytes)];
        for (id, net) in ids.iter().filter(|(id, _)| id.len() <= key_bytes) {
            for line_end in [b'\n', b'\r'] {
                let key = id
                    .iter()
                    .chain([&line_end])
                    .take(key_bytes)
                    .enumerate()
                    .fold(0, |key, (at, &byte)| key | usize::from(byte) << (8 * at));
                rows[key] = 8 * nets.binary_search(&net).map_or(1, |slot| slot as u8 + 2);
            }
        }
        Some(Self {
            stamps,
            rows,
            effects,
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
        let Scratch {
            index,
            places,
            states,
            times,
        } = scratch;
        let job = Job {
            lines: self,
            window,
            length,
            places,
            states,
            times,
            pins,
        };
        !job.pins.open.gap && vector::run(job, index).is_some()
    }
}

struct Job<'a, 'p> {
    lines: &'a Lines,
    window: &'a Window,
    length: usize,
    places: &'a mut [u16; WINDOW],
    states: &'a mut [u64; WINDOW],
    times: &'a mut [i64; WINDOW],
    pins: &'a mut Pins<'p>,
}

impl Kernel for Job<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L, index: &mut Index) -> Option<()> {
        let rows = &self.lines.rows[..];
        let (stamps, state) = if let Ok(rows) = <&[u8; 1 << 16]>::try_from(rows) {
            let count = self.find_ids::<2>(lanes, index)?;
            self.apply(&index[..count], |key| rows[usize::from(key as u16)])
        } else {
            let (count, rows) = (
                self.find_ids::<3>(lanes, index)?,
                <&[u8; 1 << 24]>::try_from(rows).ok()?,
            );
            self.apply(&index[..count], |key| {
                rows[select_unpredictable((key >> 8) as u8 <= b' ', key & 0xffff, key) as usize]
            })
        };
        (state & IRREGULAR == 0).then_some(())?;
        self.close_steps(stamps, state)
    }
}

/// A mask moved one byte on, across blocks.
#[derive(Default)]
struct Next(u64);

impl Next {
    #[inline(always)]
    fn of(&mut self, mask: u64) -> u64 {
        mask << 1 | std::mem::replace(&mut self.0, mask) >> 63
    }
}

impl Job<'_, '_> {
    /// Lists the byte before each line's id or digits, if every line has the shape of one change or one stamp.
    #[inline(always)]
    fn find_ids<const ID_BYTES: usize>(
        &self,
        lanes: impl Lanes,
        index: &mut Index,
    ) -> Option<usize> {
        let (mut line, mut after_return, mut carry) = (Next(!0), Next::default(), false);
        let (mut id, mut second, mut third, mut fourth) = <(Next, Next, Next, Next)>::default();
        let (mut irregular, mut count) = (0, 0);
        for (number, block) in self.window.as_chunks().0[..self.length.div_ceil(64)]
            .iter()
            .enumerate()
        {
            let inside = u64::MAX >> (64 * (number + 1)).saturating_sub(self.length);
            let (blanks, feeds, spaces) = (
                lanes.at_most(block, b' '),
                lanes.equal(block, b'\n', 0),
                lanes.equal(block, b' ', 0),
            );
            let (returns, starts) = (lanes.equal(block, b'\r', 0), line.of(feeds));
            // `b` or `r`. Adding carries each such start along to the first blank after it, which must be a space.
            let values = starts & lanes.equal(block, b'b', 0x10);
            let carried;
            (carried, carry) = values.carrying_add(!blanks, carry);
            let kinds = (starts & !values) | spaces;
            let goes_on = third
                .of(second.of(id.of(kinds & !lanes.equal(block, b'#', 0))) & !blanks)
                & !blanks;
            let too_long = if ID_BYTES == 2 {
                goes_on
            } else {
                fourth.of(goes_on) & !blanks
            };
            irregular |= ((carried & blanks) ^ spaces
                | blanks ^ (feeds | spaces | returns)
                | after_return.of(returns) & !feeds
                | too_long)
                & inside;
            count = lanes.append(kinds & inside, number as u16 * 64, index, count);
        }
        (irregular == 0).then_some(count)
    }

    /// Returns the number of time stamps, and the state at the end.
    #[inline(always)]
    fn apply(&mut self, index: &[u16], row_of: impl Fn(u32) -> u8) -> (usize, u64) {
        let (window, effects, places, states) = (
            self.window,
            &*self.lines.effects,
            &mut *self.places,
            &mut *self.states,
        );
        let (mut stamps, mut state) = (0, pack(self.pins.open.levels));
        for &place in index {
            let word = u32::from_le_bytes(
                *window[usize::from(place) % WINDOW..]
                    .first_chunk()
                    .expect("the window is padded"),
            );
            let kind = effects.kinds[usize::from(word as u8)];
            let effect = usize::from(row_of(word >> 8) | kind);
            (places[stamps % WINDOW], states[stamps % WINDOW]) = (place, state);
            state = state & effects.keep[effect] | effects.set[effect];
            stamps += usize::from(kind == STAMP);
        }
        (stamps, state)
    }

    /// Reads the time stamps, each of which ends a step.
    #[inline(always)]
    fn close_steps(&mut self, stamps: usize, state: u64) -> Option<()> {
        let (open, scale) = (self.pins.open, self.lines.stamps);
        let (earlier, times) = self.times[..=stamps].split_first_mut()?;
        read_counts(self.window, &self.places[..stamps], times)?;
        let fractional = scale.scale_all(times)?;
        let unit = if fractional { 1000 } else { 1 };
        // The first stamp of a block has nothing before it.
        *earlier = if open.stamp == Stamp::EARLIEST {
            -1
        } else {
            open.stamp
                .time
                .ps()
                .checked_mul(unit)?
                .checked_add(open.stamp.fs.into())?
        };
        let times = &self.times[..=stamps];
        times
            .iter()
            .zip(&times[1..])
            .fold(true, |ascend, (before, after)| ascend & (before < after))
            .then_some(())?;

        let stamp = |time: i64| {
            if fractional {
                Stamp {
                    time: Time::from_ps(time / 1000),
                    fs: (time % 1000) as u16,
                }
            } else {
                Time::from_ps(time).into()
            }
        };
        let step = |(&time, &state): (&i64, &u64)| {
            Step::flagged(
                stamp(time).time,
                unpack(state),
                u64::from(stamp(time).fs != 0) * Step::ROUNDED,
            )
        };
        let (states, closed) = (&self.states[..stamps], pack(open.closed));
        let all_change = states.first() != Some(&closed)
            && states
                .iter()
                .zip(states.iter().skip(1))
                .fold(true, |all, (before, after)| all & (before != after));
        if all_change && !fractional {
            let whole =
                |(&time, &state): (&i64, &u64)| Step::new(Time::from_ps(time), unpack(state));
            self.pins.steps.extend(times.iter().zip(states).map(whole));
        } else {
            let mut before = closed;
            self.pins.steps.extend(
                times
                    .iter()
                    .zip(states)
                    .filter(|(_, state)| std::mem::replace(&mut before, **state) != **state)
                    .map(step),
            );
        }
        let open = &mut self.pins.open;
        (open.levels, open.closed) = (
            unpack(state),
            unpack(states.last().copied().unwrap_or(closed)),
        );
        if stamps > 0 {
            open.stamp = stamp(times[stamps]);
        }
        Some(())
    }
}

/// Reads stamps of up to 16 digits, in runs that differ only in their last eight.
#[inline(always)]
fn read_counts(window: &Window, mut places: &[u16], mut counts: &mut [i64]) -> Option<()> {
    let word =
        |at: usize| u64::from_le_bytes(*window[at..].first_chunk().expect("the window is padded"));
    while let Some(&first) = places.first() {
        let start = usize::from(first) + 1;
        let length = window[start..]
            .iter()
            .position(|&byte| byte <= b' ')
            .filter(|length| (1..=16).contains(length))?;
        let (leading, missing) = (
            length.saturating_sub(8) % 16,
            8 * 8usize.saturating_sub(length) as u32,
        );
        let mask = u64::MAX.unbounded_shr(64 - 8 * leading as u32);
        let (shared, mut run) = (word(start) & mask, 0);
        for (&place, count) in places.iter().zip(&mut *counts) {
            let start = usize::from(place) % WINDOW + 1;
            if word(start) & mask != shared || window[start + length % 32] > b' ' {
                break;
            }
            (*count, run) = (word(start + leading) as i64, run + 1);
        }
        // Digits are moved to the top of their word, and zeros put before them.
        let padded = |bytes: u64, missing: u32| {
            bytes.unbounded_shl(missing) | ZEROS.unbounded_shr(64 - missing)
        };
        let (base, mut wrong) = eight_digits(padded(shared, 64 - 8 * leading as u32));
        for count in &mut counts[..run] {
            let (last, not_digits) = eight_digits(padded(*count as u64, missing));
            (*count, wrong) = (
                base.wrapping_mul(100_000_000).wrapping_add(last) as i64,
                wrong | not_digits,
            );
        }
        (wrong == 0).then_some(())?;
        (places, counts) = (&places[run..], &mut counts[run..]);
    }
    Some(())
}
