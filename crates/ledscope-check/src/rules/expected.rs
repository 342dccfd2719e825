//! Frames against the expectation.

use ledscope_model::{Bit, Bits};
use ledscope_wave::{Time, printable};

use super::Text;
use crate::base::error::Error;
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::expect::align::{Edit, align};
use crate::expect::expectation::Expected;
use crate::expect::frame_list::FrameList;
use crate::record::event::Frame;
use crate::record::tally::{Proof, Tally};
use crate::setup::plan::Plan;

pub const MISMATCH: Text = Text {
    checks: "The frames differ from --expect. Each wrong, missing or extra frame is one finding.",
    why: "The LEDs show something other than what was meant.",
    fix: "Send the last chip's highest output first. If the display refreshes the same frame, use --fold-repeats.",
};

/// Frames beyond twice the expected number and this many more are only counted, so that memory stays bounded.
const SPARE_FRAMES: usize = 100_000;
/// How many frames a guess at the cause is tried on.
const TRIED_FRAMES: usize = 200;

/// The trace's frames, held until they can be lined up with the expected ones.
pub struct FrameComparison {
    expected: Expected,
    frames: FrameList,
    /// In a sampled trace: the bits that changed in their clock's sample.
    doubt: FrameList,
    /// Each frame's index and time.
    places: Vec<(u64, Time)>,
    fold_repeats: bool,
    /// By frame: how many repeats were folded into it.
    repeats: Vec<u32>,
    /// The frames past the bound: the latest, and their number.
    surplus: (Vec<Bits>, u64),
}

fn hex(lanes: &[Bits]) -> String {
    let text = lanes
        .iter()
        .map(Bits::to_string)
        .collect::<Vec<_>>()
        .join(" ");
    if text.len() > 72 {
        format!("{}…{}", &text[..32], &text[text.len() - 32..])
    } else {
        text
    }
}

impl FrameComparison {
    pub fn for_plan(plan: &Plan) -> Result<Option<Self>, Error> {
        let Some(expectation) = &plan.options.expectation else {
            return Ok(None);
        };
        let (lanes, fold_repeats) = (plan.layout.lanes, plan.options.fold_repeats);
        let expected = expectation.for_bus(lanes, plan.bits, fold_repeats)?;
        let (frames, doubt) = (
            FrameList::new(lanes, expected.width),
            FrameList::new(lanes, expected.width),
        );
        Ok(Some(Self {
            expected,
            frames,
            doubt,
            places: Vec::new(),
            fold_repeats,
            repeats: Vec::new(),
            surplus: Default::default(),
        }))
    }

    pub fn push(&mut self, frame: &Frame) {
        if self.places.len() >= 2 * self.expected.lines.len() + SPARE_FRAMES {
            self.surplus.1 += u64::from(!self.fold_repeats || self.surplus.0 != frame.data);
            return self.surplus.0.clone_from(&frame.data);
        }
        self.frames.push(&frame.data);
        if self.fold_repeats && self.frames.fold_last() {
            self.repeats
                .last_mut()
                .into_iter()
                .for_each(|repeats| *repeats = repeats.saturating_add(1));
        } else {
            self.doubt.push(&frame.doubt);
            self.places.push((frame.index, frame.time));
            self.repeats.extend(self.fold_repeats.then_some(0));
        }
    }

    /// The first bit that differs, as lane and bit, leaving out doubtful ones if `certain`.
    fn difference(&self, wanted: usize, seen: usize, certain: bool) -> Option<(usize, usize)> {
        let doubt = if certain && self.doubt.len() > 0 {
            self.doubt.get(seen)
        } else {
            &[]
        };
        let pairs = self
            .expected
            .frames
            .get(wanted)
            .iter()
            .zip(self.frames.get(seen))
            .enumerate();
        let (at, bits) = pairs
            .map(|(at, (wanted, &seen))| {
                (
                    at,
                    wanted.conflicts(seen) & !doubt.get(at).map_or(0, |word| word.ones),
                )
            })
            .find(|word| word.1 != 0)?;
        let lane_words = self.expected.width.div_ceil(64);
        Some((
            at / lane_words,
            at % lane_words * 64 + bits.trailing_zeros() as usize,
        ))
    }

    /// Whether an expected line that found no frame is met by a folded repeat of a frame beside its place. `spare` counts those.
    fn is_folded(&self, wanted: usize, seen: usize, spare: &mut [u32]) -> bool {
        let lines = &self.expected.frames;
        let has_twin = [wanted.wrapping_sub(1), wanted + 1]
            .iter()
            .any(|&line| line < lines.len() && lines.get(line) == lines.get(wanted));
        [seen.wrapping_sub(1), seen].into_iter().any(|frame| {
            frame < spare.len()
                && self.difference(wanted, frame, false).is_none()
                && (has_twin
                    || spare[frame]
                        .checked_sub(1)
                        .map(|left| spare[frame] = left)
                        .is_some())
        })
    }

    /// Whether the trace leaves bits open that the expectation names.
    fn is_open(&self, wanted: usize, seen: usize) -> bool {
        self.expected
            .frames
            .get(wanted)
            .iter()
            .zip(self.frames.get(seen))
            .any(|(wanted, seen)| seen.unknown & !wanted.unknown != 0)
    }

    /// Records the findings. Returns their likely cause, and how many frames matched only as far as they are known.
    pub fn compare(self, plan: &Plan, tally: &mut Tally, end: Time) -> (Option<String>, u64) {
        let edits = align(
            &self.expected.frames.hashes(),
            &self.frames.hashes(),
            |wanted, seen| self.difference(wanted, seen, true).is_none(),
        );
        let file = printable(
            plan.options
                .expectation
                .as_ref()
                .map_or("", |expectation| expectation.name()),
        )
        .into_owned();
        let at = |seen: usize| Place {
            time: self.places.get(seen).map_or(end, |place| place.1),
            step: u64::MAX,
        };
        let wanted_text = |wanted: usize| {
            format!(
                "{} ({file}:{})",
                hex(&self.expected.frames.lanes(wanted, self.expected.width)),
                self.expected.lines[wanted]
            )
        };
        let seen_text = |seen: usize| {
            format!(
                "frame {} is {}",
                self.places[seen].0,
                hex(&self.frames.lanes(seen, plan.bits))
            )
        };
        let changed = |wanted, seen, certain| {
            let detail = match self.difference(wanted, seen, certain).unwrap_or_default() {
                (_, bit) if bit >= plan.bits => format!("the chain has only {} bits", plan.bits),
                (lane, bit) => format!(
                    "{} should be {}",
                    plan.channel_name(lane, bit),
                    if self.frames.lanes(seen, plan.bits)[lane].get(bit) == Bit::One {
                        "off"
                    } else {
                        "on"
                    }
                ),
            };
            format!(
                "{}, expected {}: {detail}",
                seen_text(seen),
                wanted_text(wanted)
            )
        };
        let mut flag = |proof, seen, message: &dyn Fn() -> String| {
            tally.flag(plan, Rule::FrameMismatch, proof, at(seen), message)
        };
        let (mut next, mut open, mut spare) = ((0, 0), 0, self.repeats.clone());
        for edit in edits.iter().copied().map(Some).chain([None]) {
            let (Edit::Changed(wanted, seen)
            | Edit::OnlyLeft(wanted, seen)
            | Edit::OnlyRight(wanted, seen)) =
                edit.unwrap_or(Edit::Changed(self.expected.lines.len(), 0));
            for (wanted, seen) in (next.0..wanted).zip(next.1..) {
                open += u64::from(self.is_open(wanted, seen));
                if self.difference(wanted, seen, false).is_some() {
                    flag(Proof::Inconclusive, seen, &|| {
                        format!(
                            "{}, but it changed in its clock's sample",
                            changed(wanted, seen, false)
                        )
                    });
                }
            }
            let Some(edit) = edit else { break };
            if !(matches!(edit, Edit::OnlyLeft(..)) && self.is_folded(wanted, seen, &mut spare)) {
                flag(Proof::Certain, seen, &|| match edit {
                    Edit::Changed(..) => changed(wanted, seen, true),
                    Edit::OnlyLeft(..) => {
                        format!("the expected frame {} is missing", wanted_text(wanted))
                    }
                    Edit::OnlyRight(..) => {
                        format!("{}, an extra frame that is not in {file}", seen_text(seen))
                    }
                });
            }
            next = match edit {
                Edit::Changed(..) => (wanted + 1, seen + 1),
                Edit::OnlyLeft(..) => (wanted + 1, seen),
                Edit::OnlyRight(..) => (wanted, seen + 1),
            };
        }
        (0..self.surplus.1).for_each(|_| {
            flag(Proof::Certain, usize::MAX, &|| {
                format!("an extra frame that is not in {file}")
            })
        });
        (self.cause(plan, &edits), open)
    }

    fn cause(&self, plan: &Plan, edits: &[Edit]) -> Option<String> {
        let repeats = |edit: &Edit| matches!(*edit, Edit::OnlyRight(_, seen) if seen > 0 && self.frames.get(seen) == self.frames.get(seen - 1));
        if !edits.is_empty() && edits.iter().all(repeats) {
            return Some(
                "the extra frames only repeat the one before; --fold-repeats counts them once"
                    .into(),
            );
        }
        let overflows = |wanted| {
            self.expected
                .frames
                .lanes(wanted, self.expected.width)
                .iter()
                .flat_map(Bits::ones)
                .any(|bit| bit >= plan.bits)
        };
        if (0..self.expected.lines.len().min(TRIED_FRAMES)).any(overflows) {
            return Some(
                "the expected frames are wider than the chain: the design sends too few bits, or --chain is wrong"
                    .into(),
            );
        }
        let aligned: Vec<_> = edits
            .iter()
            .filter_map(|edit| {
                if let Edit::Changed(wanted, seen) = *edit {
                    Some((wanted, seen))
                } else {
                    None
                }
            })
            .take(TRIED_FRAMES)
            .collect();
        // A reordering can make a frame equal another expected one, which misleads the alignment.
        let in_order: Vec<_> = (0..self
            .expected
            .lines
            .len()
            .min(self.places.len())
            .min(TRIED_FRAMES))
            .map(|at| (at, at))
            .collect();
        let (bits, chip) = (plan.bits, plan.part().channels());
        type Source<'a> = &'a dyn Fn(&Bits, usize) -> Bit;
        let guesses: [(&str, Source<'_>); 8] = [
            (
                "bit-reversed: the controller sends the lowest bit first",
                &|seen, bit| seen.get(bits - 1 - bit),
            ),
            (
                "bit-reversed within each chip: the controller sends OUT0 first",
                &|seen, bit| seen.get(bit / chip * chip + chip - 1 - bit % chip),
            ),
            (
                "chip-reversed: the controller sends the nearest chip first",
                &|seen, bit| seen.get((bits.div_ceil(chip) - 1 - bit / chip) * chip + bit % chip),
            ),
            ("byte-swapped within each 16 bits", &|seen, bit| {
                seen.get(bit ^ 8)
            }),
            (
                "byte-swapped as a whole: the controller sends the lowest byte first",
                &|seen, bit| seen.get((bits.div_ceil(8) - 1 - bit / 8) * 8 + bit % 8),
            ),
            ("inverted: a one turns an LED on", &|seen, bit| {
                if seen.get(bit) == Bit::Unknown {
                    Bit::Unknown
                } else {
                    (seen.get(bit) == Bit::Zero).into()
                }
            }),
            (
                "shifted by one: each bit has gone one output too far",
                &|seen, bit| {
                    if bit + 1 < bits {
                        seen.get(bit + 1)
                    } else {
                        Bit::Unknown
                    }
                },
            ),
            (
                "shifted by one: each bit has stopped one output short",
                &|seen, bit| bit.checked_sub(1).map_or(Bit::Unknown, |bit| seen.get(bit)),
            ),
        ];
        let explains = |source: Source<'_>, pairs: &[(usize, usize)]| {
            let matches = |(wanted, seen): (Bits, Bits)| {
                Bits::from_fn(bits, |bit| source(&seen, bit))
                    .words()
                    .iter()
                    .zip(wanted.words())
                    .all(|(word, &wanted)| word.conflicts(wanted) == 0)
            };
            // A frame that is mostly unknown fits any guess.
            let unknown = |seen| {
                self.frames
                    .get(seen)
                    .iter()
                    .map(|word| word.unknown.count_ones() as usize)
                    .sum::<usize>()
            };
            pairs.iter().any(|&(wanted, seen)| {
                self.difference(wanted, seen, true).is_some()
                    && unknown(seen) * 2 <= bits * plan.layout.lanes
            }) && pairs.iter().all(|&(wanted, seen)| {
                self.expected
                    .frames
                    .lanes(wanted, bits)
                    .into_iter()
                    .zip(self.frames.lanes(seen, bits))
                    .all(matches)
            })
        };
        let fitting = guesses
            .into_iter()
            .find(|(_, source)| explains(source, &in_order) || explains(source, &aligned));
        fitting.map(|(how, _)| format!("the frames would match if {how}"))
    }
}
