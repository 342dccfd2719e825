//! Data that is right, but comes some clocks late or early.

use ledscope_model::{Bit, Bits};

/// A shift by one is common enough to be believed. Among all the others, one could fit by chance,
/// unless the bits that it explains change this often.
const CHANGES_FOR_ANY_SHIFT: usize = 6;
/// A guess is first tried at this many changes, which rules out nearly all wrong ones at once.
const PROBED_CHANGES: usize = 16;
/// Bounds the work on data that repeats itself.
const MOST_FULL_COMPARISONS: usize = 64;

/// Expected bits and the bits that were seen instead, both in the order of the wire.
pub struct Streams {
    wanted: Vec<Bit>,
    seen: Vec<Bit>,
    /// Where a known bit of `wanted` differs from the known bit before it.
    changes: Vec<usize>,
}

impl Streams {
    /// Joins one lane's frames, of which the lowest `bits` count.
    pub fn new(wanted: &[&Bits], seen: &[&Bits], bits: usize) -> Self {
        let join = |frames: &[&Bits]| -> Vec<Bit> {
            let on_wire = frames
                .iter()
                .flat_map(|frame| (0..bits).rev().map(|bit| frame.get(bit)));
            on_wire.collect()
        };
        let wanted = join(wanted);
        let changes = (1..wanted.len()).filter(|&at| differ(wanted[at - 1], wanted[at]));
        Self {
            changes: changes.collect(),
            seen: join(seen),
            wanted,
        }
    }

    /// What was seen `delay` clocks after expected bit `at` was due.
    fn seen_late(&self, at: usize, delay: isize) -> Bit {
        let seen = at
            .checked_add_signed(delay)
            .and_then(|at| self.seen.get(at));
        seen.copied().unwrap_or(Bit::Unknown)
    }

    fn may_fit(&self, delay: isize) -> bool {
        let first = self.changes.partition_point(|&at| at as isize + delay < 1);
        let mut probed = self.changes[first..].iter().take(PROBED_CHANGES);
        probed.all(|&at| self.agrees(at - 1, delay) && self.agrees(at, delay))
    }

    fn agrees(&self, at: usize, delay: isize) -> bool {
        !differ(self.wanted[at], self.seen_late(at, delay))
    }

    /// The changes of the expected bits that were seen as well.
    fn changes_seen(&self, delay: isize) -> impl Iterator<Item = &usize> {
        let first = self.changes.partition_point(|&at| at as isize + delay < 1);
        let in_reach = self.changes[first..]
            .iter()
            .take_while(move |&&at| at as isize + delay < self.seen.len() as isize);
        in_reach
            .filter(move |&&at| differ(self.seen_late(at - 1, delay), self.seen_late(at, delay)))
    }
}

fn differ(one: Bit, other: Bit) -> bool {
    one != other && one != Bit::Unknown && other != Bit::Unknown
}

/// The shortest delay of up to `most` clocks either way that makes all `streams` agree. It is
/// negative if the data comes early.
pub fn find(streams: &[Streams], most: usize) -> Option<isize> {
    let delays = (1..=most as isize).flat_map(|clocks| [clocks, -clocks]);
    let is_telling = |delay: isize| {
        let needed = if delay.abs() == 1 {
            1
        } else {
            CHANGES_FOR_ANY_SHIFT
        };
        let changes = streams.iter().flat_map(|stream| stream.changes_seen(delay));
        changes.take(needed).count() == needed
    };
    let fits =
        |stream: &Streams, delay| (0..stream.wanted.len()).all(|at| stream.agrees(at, delay));
    delays
        .filter(|&delay| streams.iter().all(|stream| stream.may_fit(delay)) && is_telling(delay))
        .take(MOST_FULL_COMPARISONS)
        .find(|&delay| streams.iter().all(|stream| fits(stream, delay)))
}
