//! Remembers what the cells after a row's time meant, since a table of levels repeats a few of them without end.
//!
//! The rows `0.25,0,1` and `0.75,0,1` share the tail `,0,1`. Only the first is split and parsed.

use rustc_hash::FxHashMap;

use super::timeline::Timeline;
use crate::decimal::Decimal;
use crate::step::Levels;
use crate::time::Time;

/// With these, one thread's memo stays in its cache.
const MAX_TAILS: usize = 1024;
const MAX_TAIL_BYTES: usize = 128;

pub(super) struct Memo<'a> {
    timeline: &'a Timeline,
    delimiter: u8,
    tails: FxHashMap<Box<[u8]>, Levels>,
}

impl<'a> Memo<'a> {
    /// `None` if the time is not in the first column.
    pub fn new(timeline: &'a Timeline, delimiter: u8) -> Option<Self> {
        matches!(timeline.place(), None | Some(0)).then(|| Self {
            timeline,
            delimiter,
            tails: FxHashMap::default(),
        })
    }

    /// The time and levels of a line whose tail is known. Any other line is for the plain path, which words the errors.
    #[inline]
    pub fn recall(&self, line: &[u8]) -> Option<(Time, Levels)> {
        let (time, tail) = self.split(line)?;
        Some((time, *self.tails.get(tail)?))
    }

    /// Keeps what the plain path made of a line.
    pub fn remember(&mut self, line: &[u8], levels: Levels) {
        if self.tails.len() < MAX_TAILS
            && let Some((_, tail)) = self.split(line)
            && tail.len() <= MAX_TAIL_BYTES
        {
            self.tails.insert(tail.into(), levels);
        }
    }

    /// `None` unless the time is a plain number.
    #[inline]
    fn split<'l>(&self, line: &'l [u8]) -> Option<(Time, &'l [u8])> {
        if let Timeline::Rows { .. } = self.timeline {
            return Some((Time::ZERO, line));
        }
        let end = line.iter().position(|&byte| byte == self.delimiter)?;
        let (cell, tail) = line.split_at(end);
        let time = self.timeline.time_of_plain(Decimal::parse(cell)?)?;
        Some((time, tail))
    }
}
