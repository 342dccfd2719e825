//! Holds a trace's frames beside the expected ones, and lines the two lists up.

use ledscope_model::Bits;
use ledscope_wave::{Time, printable};

use crate::base::error::Error;
use crate::expect::align::{Edit, align};
use crate::expect::expectation::Expected;
use crate::expect::frame_list::FrameList;
use crate::record::event::{Frame, unknown_bits};
use crate::setup::plan::Plan;

/// Frames beyond twice the expected number and this many more are only counted, so that memory
/// stays bounded.
const SPARE_FRAMES: usize = 100_000;

/// An expected frame and one of the trace, by their places in their lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pair {
    pub wanted: usize,
    pub seen: usize,
}

/// Which bits of a frame a comparison looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compared {
    AllKnownBits,
    /// Not those that changed in their clock's sample.
    CertainBits,
}

/// What is known of a frame of the trace, besides its bits.
pub(super) struct FrameFacts {
    pub(super) index: u64,
    pub(super) time: Time,
    /// LE was still high when the trace ended.
    pub(super) is_open: bool,
    /// How many repeats were folded into it.
    repeats: u32,
}

/// The trace's frames, held until they can be lined up with the expected ones.
pub struct FrameComparison {
    pub expected: Expected,
    /// The name of the expectation's file, fit for messages.
    pub(super) file: String,
    pub(super) bits: usize,
    pub seen: FrameList,
    /// In a sampled trace: the bits that changed in their clock's sample.
    doubt: FrameList,
    pub(super) facts: Vec<FrameFacts>,
    fold_repeats: bool,
    /// The frames past the bound, and the latest of them.
    pub(super) surplus: u64,
    last_surplus: Vec<Bits>,
    /// The frames with no clock before them and no known bit. They are left out of `seen`.
    blank_at_start: usize,
    blank_later: usize,
    /// The first frames of `seen` that still hold bits from before a late start.
    pub(super) partial_at_start: usize,
    /// How many clocks it takes until no such bit is left.
    clocks_to_fill: u64,
    /// How many of `seen` came before the first gap.
    pub(super) seen_before_gap: Option<usize>,
    /// The step that ended the first frame that differs from the line of its number. The first
    /// finding will most likely be there.
    pub first_suspect: Option<u64>,
}

impl FrameComparison {
    /// `None` without an expectation. Fails if it does not fit the bus.
    pub fn for_plan(plan: &Plan) -> Result<Option<Self>, Error> {
        let Some(expectation) = &plan.options.expectation else {
            return Ok(None);
        };
        if plan.part().frame_memory().is_some() {
            return Err(Error::new(format!(
                "{}: the {} stores pictures and latches no frames; give --expect a PNG, or use `snapshot`",
                printable(expectation.name()),
                plan.part().name
            )));
        }
        let lanes = plan.layout.lanes;
        let fold_repeats = plan.options.fold_repeats;
        let expected = expectation.for_bus(lanes, plan.bits, fold_repeats)?;
        Ok(Some(Self {
            file: printable(expectation.name()).into_owned(),
            bits: plan.bits,
            seen: FrameList::new(lanes, expected.width),
            doubt: FrameList::new(lanes, expected.width),
            facts: Vec::new(),
            fold_repeats,
            surplus: 0,
            last_surplus: Vec::new(),
            blank_at_start: 0,
            blank_later: 0,
            partial_at_start: 0,
            clocks_to_fill: if plan.starts_at_power_up() {
                0
            } else {
                plan.bits as u64
            },
            seen_before_gap: None,
            first_suspect: None,
            expected,
        }))
    }

    pub fn on_gap(&mut self) {
        self.seen_before_gap.get_or_insert(self.facts.len());
    }

    pub fn push(&mut self, frame: &Frame, step: u64) {
        if frame.is_blank() {
            match self.facts.len() {
                0 => self.blank_at_start += 1,
                _ => self.blank_later += 1,
            }
            return;
        }
        if self.facts.len() >= 2 * self.expected.lines.len() + SPARE_FRAMES {
            if !self.fold_repeats || self.last_surplus != frame.data {
                self.surplus += 1;
            }
            self.last_surplus.clone_from(&frame.data);
            return;
        }
        self.clocks_to_fill = self.clocks_to_fill.saturating_sub(frame.clocks);
        self.seen.push(&frame.data);
        if self.fold_repeats
            && self.seen.fold_last()
            && let Some(repeated) = self.facts.last_mut()
        {
            repeated.repeats = repeated.repeats.saturating_add(1);
            return;
        }
        self.partial_at_start += usize::from(self.clocks_to_fill > 0);
        self.doubt.push(&frame.doubt);
        self.facts.push(FrameFacts {
            index: frame.index,
            time: frame.time,
            is_open: frame.open,
            repeats: 0,
        });
        if self.first_suspect.is_none() && !self.matches_in_order(self.facts.len() - 1) {
            self.first_suspect = Some(step);
        }
    }

    fn matches_in_order(&self, seen: usize) -> bool {
        let pair = Pair { wanted: seen, seen };
        seen < self.expected.lines.len() && self.difference(pair, Compared::CertainBits).is_none()
    }

    /// A blank frame may stand for a line of only `x`, and a partial one at the start for any line
    /// that it fits, but neither has to. This tries each way, and returns where the best one starts
    /// and its differences.
    pub(super) fn best_alignment(&self) -> (Pair, Vec<Edit>) {
        let lines = 0..self.expected.lines.len().min(self.blank_at_start);
        let blank_lines = lines.take_while(|&wanted| self.is_only_x(wanted)).count();
        let mut starts = Vec::new();
        for seen in [0, self.partial_at_start.min(1), self.partial_at_start] {
            for wanted in [blank_lines, blank_lines.saturating_sub(1), 0] {
                if !starts.contains(&Pair { wanted, seen }) {
                    starts.push(Pair { wanted, seen });
                }
            }
        }

        let mut best = (starts[0], self.align_from(starts[0]));
        for &start in &starts[1..] {
            if best.1.is_empty() {
                break;
            }
            let edits = self.align_from(start);
            if edits.len() < best.1.len() {
                best = (start, edits);
            }
        }
        best
    }

    fn align_from(&self, start: Pair) -> Vec<Edit> {
        let wanted_hashes = &self.expected.frames.hashes()[start.wanted..];
        let seen_hashes = &self.seen.hashes()[start.seen..];
        let edits = align(wanted_hashes, seen_hashes, |wanted, seen| {
            let pair = Pair {
                wanted: start.wanted + wanted,
                seen: start.seen + seen,
            };
            self.difference(pair, Compared::CertainBits).is_none()
        });
        let from_start = |edit| match edit {
            Edit::Changed(wanted, seen) => Edit::Changed(start.wanted + wanted, start.seen + seen),
            Edit::OnlyLeft(wanted, seen) => {
                Edit::OnlyLeft(start.wanted + wanted, start.seen + seen)
            }
            Edit::OnlyRight(wanted, seen) => {
                Edit::OnlyRight(start.wanted + wanted, start.seen + seen)
            }
        };
        edits.into_iter().map(from_start).collect()
    }

    fn is_only_x(&self, wanted: usize) -> bool {
        let lanes = self.expected.frames.lanes(wanted, self.bits);
        lanes.iter().all(|lane| unknown_bits(lane) == self.bits)
    }

    /// Whether an expected line that found no frame is met by a blank one, which that uses up.
    pub(super) fn take_blank_frame(&mut self, wanted: usize) -> bool {
        let is_met = self.blank_later > 0 && self.is_only_x(wanted);
        self.blank_later -= usize::from(is_met);
        is_met
    }

    /// The first bit that differs, as lane and bit.
    pub fn difference(&self, pair: Pair, compared: Compared) -> Option<(usize, usize)> {
        let wanted = self.expected.frames.get(pair.wanted);
        let seen = self.seen.get(pair.seen);
        let skips_doubt = compared == Compared::CertainBits && self.doubt.len() > 0;
        for (index, (wanted, &seen)) in wanted.iter().zip(seen).enumerate() {
            let mut conflicts = wanted.conflicts(seen);
            if skips_doubt {
                conflicts &= !self.doubt.get(pair.seen)[index].ones;
            }
            if conflicts != 0 {
                return Some(self.lane_and_bit(index, conflicts));
            }
        }
        None
    }

    /// Where the lowest one of `mask` is, in word `index` of a frame.
    fn lane_and_bit(&self, index: usize, mask: u64) -> (usize, usize) {
        let words_in_lane = self.expected.width.div_ceil(64);
        let bit = index % words_in_lane * 64 + mask.trailing_zeros() as usize;
        (index / words_in_lane, bit)
    }

    /// The first bit that the expectation names and the trace leaves unknown, as lane and bit.
    pub(super) fn first_unknown(&self, pair: Pair) -> Option<(usize, usize)> {
        let wanted = self.expected.frames.get(pair.wanted);
        for (index, (wanted, seen)) in wanted.iter().zip(self.seen.get(pair.seen)).enumerate() {
            let unknown = seen.unknown & !wanted.unknown;
            if unknown != 0 {
                return Some(self.lane_and_bit(index, unknown));
            }
        }
        None
    }

    /// Whether an expected line that found no frame is met by a folded repeat of a frame beside its
    /// place. That uses the repeat up, unless the line only repeats its neighbour.
    pub(super) fn take_folded_repeat(&mut self, missing: Pair) -> bool {
        if !self.fold_repeats {
            return false;
        }
        let lines = &self.expected.frames;
        let is_twin = |line| line < lines.len() && lines.get(line) == lines.get(missing.wanted);
        let has_twin =
            missing.wanted.checked_sub(1).is_some_and(is_twin) || is_twin(missing.wanted + 1);

        let frames_beside = missing.seen.saturating_sub(1)..self.facts.len().min(missing.seen + 1);
        for seen in frames_beside {
            if self
                .difference(Pair { seen, ..missing }, Compared::AllKnownBits)
                .is_some()
            {
                continue;
            }
            if has_twin {
                return true;
            }
            if self.facts[seen].repeats > 0 {
                self.facts[seen].repeats -= 1;
                return true;
            }
        }
        false
    }
}
