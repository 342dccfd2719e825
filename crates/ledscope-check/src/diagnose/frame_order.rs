//! Why the frames may differ from the expectation.

use ledscope_model::{Bit, Bits};

use crate::base::words::counted;
use crate::diagnose::delay::{self, Streams};
use crate::expect::align::Edit;
use crate::expect::frame_list::FrameList;
use crate::record::event::unknown_bits;
use crate::rules::protocol::frame_mismatch::{AlignedFrames, Compared, FrameComparison, Pair};
use crate::setup::plan::Plan;

/// How many frames a guess is tried on.
const TRIED_FRAMES: usize = 200;
/// A delay is looked for in about this many bits, and is at most this many frames.
const DELAY_BITS: usize = 1 << 20;
const MOST_FRAMES_LATE: usize = 4;

/// A way in which a controller mixes up the bits of every frame.
#[derive(Clone, Copy)]
enum Mixup {
    Reversed,
    ReversedInChips,
    ChipsReversed,
    BytesSwappedInWords,
    BytesReversed,
    Inverted,
}

impl Mixup {
    /// In the order in which they are tried.
    const ALL: [Self; 6] = [
        Self::Reversed,
        Self::ReversedInChips,
        Self::ChipsReversed,
        Self::BytesSwappedInWords,
        Self::BytesReversed,
        Self::Inverted,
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
        }
    }

    /// What the controller meant for output `index`, if this is how it came to send `seen`.
    fn meant(self, seen: &Bits, chip_bits: usize, index: usize) -> Bit {
        let bits = seen.width();
        let reversed_groups =
            |size: usize| (bits.div_ceil(size) - 1 - index / size) * size + index % size;
        match self {
            Self::Reversed => seen.get(bits - 1 - index),
            Self::ReversedInChips => {
                let chip_start = index - index % chip_bits;
                seen.get(chip_start + chip_bits - 1 - index % chip_bits)
            }
            Self::ChipsReversed => seen.get(reversed_groups(chip_bits)),
            Self::BytesSwappedInWords => seen.get(index ^ 8),
            Self::BytesReversed => seen.get(reversed_groups(8)),
            Self::Inverted => match seen.get(index) {
                Bit::Zero => Bit::One,
                Bit::One => Bit::Zero,
                Bit::Unknown => Bit::Unknown,
            },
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
            let chip_bits = plan.part().register_bits();
            let meant = Bits::from_fn(plan.bits, |index| self.meant(seen, chip_bits, index));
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

    // A mix-up can make a frame equal another expected one, which misleads the alignment. So the
    // frames are first taken in order.
    let in_order: Vec<_> = (0..expected_frames.min(frames.seen.len()))
        .map(|index| Pair {
            wanted: index,
            seen: index,
        })
        .collect();
    let mixup_in = |pairs: &[Pair]| {
        let mut mixups = Mixup::ALL.into_iter();
        let mixup = mixups.find(|mixup| mixup.explains(plan, frames, pairs))?;
        Some(mixup.describe().to_owned())
    };
    if let Some(how) = mixup_in(&in_order)
        .or_else(|| shift_in(plan, frames, &in_order))
        .or_else(|| delay_across_frames(plan, frames))
    {
        return Some(format!("the frames would match if {how}"));
    }

    let mut changed = Vec::new();
    for &edit in edits {
        if let Edit::Changed(wanted, seen) = edit
            && changed.len() < TRIED_FRAMES
        {
            changed.push(Pair { wanted, seen });
        }
    }
    let how = mixup_in(&changed).or_else(|| shift_in(plan, frames, &changed))?;
    Some(format!("the frames that differ would match if {how}"))
}

/// A shift that is the same in every frame, whatever comes in at its end.
fn shift_in(plan: &Plan, frames: &FrameComparison, pairs: &[Pair]) -> Option<String> {
    if !pairs.iter().any(|&pair| is_telling(plan, frames, pair)) {
        return None;
    }
    let mut streams = Vec::new();
    for pair in pairs.iter().take(frames_for_delay(plan)) {
        let wanted = frames.expected.frames.lanes(pair.wanted, plan.bits);
        let seen = frames.seen.lanes(pair.seen, plan.bits);
        for (wanted, seen) in wanted.iter().zip(&seen) {
            streams.push(Streams::new(&[wanted], &[seen], plan.bits));
        }
    }
    delay::find(&streams, plan.bits - 1).map(|delay| describe_delay(plan, delay))
}

/// Bits that miss their frame and turn up in another, as behind a pipeline that LE does not share.
fn delay_across_frames(plan: &Plan, frames: &FrameComparison) -> Option<String> {
    // Other than that, frames are missing or extra, and the findings say which.
    let count = frames.expected.lines.len();
    if count != frames.seen.len() {
        return None;
    }
    let tried = 0..count.min(frames_for_delay(plan));
    let lanes_of = |list: &FrameList| -> Vec<Vec<Bits>> {
        tried
            .clone()
            .map(|index| list.lanes(index, plan.bits))
            .collect()
    };
    let wanted = lanes_of(&frames.expected.frames);
    let seen = lanes_of(&frames.seen);
    let mut streams = Vec::new();
    for lane in 0..plan.layout.lanes {
        let wanted: Vec<&Bits> = wanted.iter().map(|lanes| &lanes[lane]).collect();
        let seen: Vec<&Bits> = seen.iter().map(|lanes| &lanes[lane]).collect();
        streams.push(Streams::new(&wanted, &seen, plan.bits));
    }
    let most = plan.bits * MOST_FRAMES_LATE.min(tried.len() / 2);
    delay::find(&streams, most).map(|delay| describe_delay(plan, delay))
}

fn frames_for_delay(plan: &Plan) -> usize {
    (DELAY_BITS / (plan.bits * plan.layout.lanes)).clamp(2, TRIED_FRAMES)
}

fn describe_delay(plan: &Plan, delay: isize) -> String {
    let clocks = delay.unsigned_abs();
    let when = if delay > 0 { "late" } else { "early" };
    if clocks.is_multiple_of(plan.bits) {
        let frames = counted((clocks / plan.bits) as u64, "frame");
        return format!("shifted by {clocks} bits: the data comes {frames} {when} for its latch");
    }
    let (amount, outputs) = match clocks {
        1 => ("one".into(), "one output".into()),
        _ => (format!("{clocks} bits"), format!("{clocks} outputs")),
    };
    let effect = if delay > 0 {
        format!("stopped {outputs} short")
    } else {
        format!("gone {outputs} too far")
    };
    let by = counted(clocks as u64, "clock");
    format!("shifted by {amount}: each bit has {effect}, as the data comes {by} {when}")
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
