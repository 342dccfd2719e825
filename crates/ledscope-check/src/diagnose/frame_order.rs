//! Why the frames may differ from the expectation.

use ledscope_model::{Bit, Bits};

use crate::expect::align::Edit;
use crate::record::event::unknown_bits;
use crate::rules::protocol::frame_mismatch::{AlignedFrames, Compared, FrameComparison, Pair};
use crate::setup::plan::Plan;

/// How many frames a guess is tried on.
const TRIED_FRAMES: usize = 200;

/// A way in which a controller mixes up the bits of every frame.
#[derive(Clone, Copy)]
enum Mixup {
    Reversed,
    ReversedInChips,
    ChipsReversed,
    BytesSwappedInWords,
    BytesReversed,
    Inverted,
    OneTooFar,
    OneShort,
}

impl Mixup {
    /// In the order in which they are tried.
    const ALL: [Self; 8] = [
        Self::Reversed,
        Self::ReversedInChips,
        Self::ChipsReversed,
        Self::BytesSwappedInWords,
        Self::BytesReversed,
        Self::Inverted,
        Self::OneTooFar,
        Self::OneShort,
    ];

    fn describe(self) -> &'static str {
        match self {
            Self::Reversed => "bit-reversed: the controller sends the lowest bit first",
            Self::ReversedInChips => {
                "bit-reversed within each chip: the controller sends OUT0 first"
            }
            Self::ChipsReversed => "chip-reversed: the controller sends the nearest chip first",
            Self::BytesSwappedInWords => "byte-swapped within each 16 bits",
            Self::BytesReversed => {
                "byte-swapped as a whole: the controller sends the lowest byte first"
            }
            Self::Inverted => "inverted: a one turns an LED on",
            Self::OneTooFar => "shifted by one: each bit has gone one output too far",
            Self::OneShort => "shifted by one: each bit has stopped one output short",
        }
    }

    /// What the controller meant for output `index`, if this is how it came to send `seen`.
    fn meant(self, seen: &Bits, channels: usize, index: usize) -> Bit {
        let bits = seen.width();
        let reversed_groups =
            |size: usize| (bits.div_ceil(size) - 1 - index / size) * size + index % size;
        match self {
            Self::Reversed => seen.get(bits - 1 - index),
            Self::ReversedInChips => {
                let chip_start = index - index % channels;
                seen.get(chip_start + channels - 1 - index % channels)
            }
            Self::ChipsReversed => seen.get(reversed_groups(channels)),
            Self::BytesSwappedInWords => seen.get(index ^ 8),
            Self::BytesReversed => seen.get(reversed_groups(8)),
            Self::Inverted => match seen.get(index) {
                Bit::Zero => Bit::One,
                Bit::One => Bit::Zero,
                Bit::Unknown => Bit::Unknown,
            },
            Self::OneTooFar if index + 1 < bits => seen.get(index + 1),
            Self::OneShort if index > 0 => seen.get(index - 1),
            Self::OneTooFar | Self::OneShort => Bit::Unknown,
        }
    }

    fn explains(self, plan: &Plan, frames: &FrameComparison, pairs: &[Pair]) -> bool {
        pairs.iter().any(|&pair| is_telling(plan, frames, pair))
            && pairs.iter().all(|&pair| self.fits(plan, frames, pair))
    }

    fn fits(self, plan: &Plan, frames: &FrameComparison, pair: Pair) -> bool {
        let wanted = frames.expected.frames.lanes(pair.wanted, plan.bits);
        let seen = frames.seen.lanes(pair.seen, plan.bits);
        wanted.iter().zip(&seen).all(|(wanted, seen)| {
            let channels = plan.part().channels();
            let meant = Bits::from_fn(plan.bits, |index| self.meant(seen, channels, index));
            let mut words = meant.words().iter().zip(wanted.words());
            words.all(|(meant, &wanted)| meant.conflicts(wanted) == 0)
        })
    }
}

/// Whether the frames differ, and are known well enough not to fit just any guess.
fn is_telling(plan: &Plan, frames: &FrameComparison, pair: Pair) -> bool {
    let lanes = frames.seen.lanes(pair.seen, plan.bits);
    let unknown: usize = lanes.iter().map(unknown_bits).sum();
    let is_mostly_known = unknown * 2 <= plan.bits * lanes.len();
    is_mostly_known && frames.difference(pair, Compared::CertainBits).is_some()
}

pub fn cause(plan: &Plan, aligned: &AlignedFrames) -> Option<String> {
    let AlignedFrames { frames, edits, .. } = aligned;
    if !edits.is_empty() && edits.iter().all(|&edit| is_extra_repeat(frames, edit)) {
        let cause = "the extra frames only repeat the one before; --fold-repeats counts them once";
        return Some(cause.into());
    }
    let expected_frames = frames.expected.lines.len().min(TRIED_FRAMES);
    if (0..expected_frames).any(|wanted| is_wider_than_chain(plan, frames, wanted)) {
        let cause = "the expected frames are wider than the chain: the design sends too few bits, \
                     or --chain is wrong";
        return Some(cause.into());
    }

    let mut as_aligned = Vec::new();
    for &edit in edits {
        if let Edit::Changed(wanted, seen) = edit
            && as_aligned.len() < TRIED_FRAMES
        {
            as_aligned.push(Pair { wanted, seen });
        }
    }
    // A mix-up can make a frame equal another expected one, which misleads the alignment.
    let in_order: Vec<_> = (0..expected_frames.min(frames.seen.len()))
        .map(|index| Pair {
            wanted: index,
            seen: index,
        })
        .collect();
    let mixup = Mixup::ALL.into_iter().find(|mixup| {
        mixup.explains(plan, frames, &in_order) || mixup.explains(plan, frames, &as_aligned)
    })?;
    Some(format!("the frames would match if {}", mixup.describe()))
}

fn is_extra_repeat(frames: &FrameComparison, edit: Edit) -> bool {
    let Edit::OnlyRight(_, seen) = edit else {
        return false;
    };
    seen > 0 && frames.seen.get(seen) == frames.seen.get(seen - 1)
}

fn is_wider_than_chain(plan: &Plan, frames: &FrameComparison, wanted: usize) -> bool {
    let lanes = frames.expected.frames.lanes(wanted, frames.expected.width);
    lanes
        .iter()
        .flat_map(Bits::ones)
        .any(|index| index >= plan.bits)
}
