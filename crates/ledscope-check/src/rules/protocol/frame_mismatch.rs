//! Frames against the expectation.

use ledscope_model::{Bit, Bits};
use ledscope_wave::{Time, printable};

use crate::base::error::Error;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::expect::align::{Edit, align};
use crate::expect::expectation::Expected;
use crate::expect::frame_list::FrameList;
use crate::record::event::{ComparedFrames, Frame, unknown_bits};
use crate::record::outcome::Doubt;
use crate::record::tally::{Observed, Proof, Tally};
use crate::rules::needs::Need;
use crate::rules::spec::{Example, RuleSpec};
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "The frames differ from --expect. Each wrong, missing or extra frame is one finding. An \
        expected bit that meets an unknown one is inconclusive, except at the start of a trace that is \
        not from power-up.",
    why: "The LEDs show something other than what was meant.",
    fix: "Send the last chip's highest output first. If the display refreshes the same frame, \
        use --fold-repeats.",
    needs: &[Need::Expectation],
    limits: &[],
    example: Example::Script {
        options: "--expect <(echo 1234)",
        bad: &["frame 2c48", "show 1us"],
        good: &["frame 1234", "show 1us"],
    },
};

/// Frames beyond twice the expected number and this many more are only counted, so that memory
/// stays bounded.
const SPARE_FRAMES: usize = 100_000;

/// A longer frame is shown by its two ends.
const LONGEST_HEX: usize = 72;
const HEX_AT_EACH_END: usize = 32;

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
struct FrameFacts {
    index: u64,
    time: Time,
    /// How many repeats were folded into it.
    repeats: u32,
}

/// The trace's frames, held until they can be lined up with the expected ones.
pub struct FrameComparison {
    pub expected: Expected,
    /// The name of the expectation's file, fit for messages.
    file: String,
    bits: usize,
    pub seen: FrameList,
    /// In a sampled trace: the bits that changed in their clock's sample.
    doubt: FrameList,
    facts: Vec<FrameFacts>,
    fold_repeats: bool,
    /// The frames past the bound, and the latest of them.
    surplus: u64,
    last_surplus: Vec<Bits>,
    /// The frames with no clock before them and no known bit. They are left out of `seen`.
    blank_at_start: usize,
    blank_later: usize,
    /// The first frames of `seen` that still hold bits from before a late start.
    partial_at_start: usize,
    /// How many clocks it takes until no such bit is left.
    clocks_to_fill: u64,
    /// How many of `seen` came before the first gap.
    seen_before_gap: Option<usize>,
    /// The time of the first frame that differs from the line of its number. The first finding will
    /// most likely be there.
    pub first_suspect: Option<Time>,
}

/// A finished comparison, in which a cause can be looked for.
pub struct AlignedFrames {
    pub frames: FrameComparison,
    pub edits: Vec<Edit>,
    /// The frames at a late start that match only as far as their bits are known.
    pub partly_unknown: u64,
}

impl FrameComparison {
    /// `None` without an expectation. Fails if it does not fit the bus.
    pub fn for_plan(plan: &Plan) -> Result<Option<Self>, Error> {
        let Some(expectation) = &plan.options.expectation else {
            return Ok(None);
        };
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

    pub fn push(&mut self, frame: &Frame) {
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
            repeats: 0,
        });
        if self.first_suspect.is_none() && !self.matches_in_order(self.facts.len() - 1) {
            self.first_suspect = Some(frame.time);
        }
    }

    fn matches_in_order(&self, seen: usize) -> bool {
        let pair = Pair { wanted: seen, seen };
        seen < self.expected.lines.len() && self.difference(pair, Compared::CertainBits).is_none()
    }

    /// Lines the frames up and records the findings. The trace ended at `end`.
    pub fn finish(
        mut self,
        plan: &Plan,
        tally: &mut Tally,
        end: Time,
        is_cut_off: bool,
    ) -> AlignedFrames {
        let (start, edits) = self.best_alignment();
        let may_be_lost_from = self
            .seen_before_gap
            .or(is_cut_off.then_some(self.facts.len()));
        let mut reporter = MismatchReporter {
            frames: &mut self,
            plan,
            tally,
            end,
            may_be_lost_from,
            next: start,
            partly_unknown: 0,
        };
        for &edit in &edits {
            reporter.on_edit(edit);
        }
        reporter.on_end();
        AlignedFrames {
            partly_unknown: reporter.partly_unknown,
            frames: self,
            edits,
        }
    }

    /// A blank frame may stand for a line of only `x`, and a partial one at the start for any line
    /// that it fits, but neither has to. This tries each way, and returns where the best one starts
    /// and its differences.
    fn best_alignment(&self) -> (Pair, Vec<Edit>) {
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
    fn take_blank_frame(&mut self, wanted: usize) -> bool {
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
    fn first_unknown(&self, pair: Pair) -> Option<(usize, usize)> {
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
    fn take_folded_repeat(&mut self, missing: Pair) -> bool {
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

    /// Such as `beef (frames.txt:3)`.
    fn describe_wanted(&self, wanted: usize) -> String {
        let lanes = self.expected.frames.lanes(wanted, self.expected.width);
        format!(
            "{} ({}:{})",
            hex(&lanes),
            self.file,
            self.expected.lines[wanted]
        )
    }

    /// Such as `frame 2 is beef`.
    fn describe_seen(&self, plan: &Plan, seen: usize) -> String {
        let lanes = self.seen.lanes(seen, plan.bits);
        format!("frame {} is {}", self.facts[seen].index, hex(&lanes))
    }

    fn describe_difference(&self, plan: &Plan, pair: Pair, compared: Compared) -> String {
        let (lane, bit) = self.difference(pair, compared).unwrap_or_default();
        let detail = if bit >= plan.bits {
            format!("the chain has only {} bits", plan.bits)
        } else {
            let is_on = self.seen.lanes(pair.seen, plan.bits)[lane].get(bit) == Bit::One;
            let wanted = if is_on { "off" } else { "on" };
            format!("{} should be {wanted}", plan.channel_name(lane, bit))
        };
        let seen = self.describe_seen(plan, pair.seen);
        format!(
            "{seen}, expected {}: {detail}",
            self.describe_wanted(pair.wanted)
        )
    }
}

/// Walks along both lists of frames, and makes a finding of each difference.
struct MismatchReporter<'a> {
    frames: &'a mut FrameComparison,
    plan: &'a Plan,
    tally: &'a mut Tally,
    end: Time,
    /// From this frame of the trace on, a missing one may be in a gap or after the end of the file.
    may_be_lost_from: Option<usize>,
    /// The first frames that have not been looked at.
    next: Pair,
    partly_unknown: u64,
}

impl MismatchReporter<'_> {
    fn on_edit(&mut self, edit: Edit) {
        let plan = self.plan;
        let (Edit::Changed(wanted, _) | Edit::OnlyLeft(wanted, _) | Edit::OnlyRight(wanted, _)) =
            edit;
        self.pass_matches_before(wanted);
        let pair = self.next;
        match edit {
            Edit::Changed(..) => {
                self.flag_pair(Proof::Certain, |frames| {
                    frames.describe_difference(plan, pair, Compared::CertainBits)
                });
                self.next.wanted += 1;
                self.next.seen += 1;
            }
            Edit::OnlyLeft(..) => {
                if !self.frames.take_folded_repeat(pair)
                    && !self.frames.take_blank_frame(pair.wanted)
                {
                    let may_be_lost = self.may_be_lost_from.is_some_and(|from| pair.seen >= from);
                    if may_be_lost {
                        self.tally
                            .explain_doubt(Rule::FrameMismatch, Doubt::LostSamples);
                    }
                    self.flag(Proof::unless(may_be_lost), |frames| {
                        let wanted = frames.describe_wanted(pair.wanted);
                        let excuse = if may_be_lost {
                            ", or was not recorded"
                        } else {
                            ""
                        };
                        format!("the expected frame {wanted} is missing{excuse}")
                    });
                }
                self.next.wanted += 1;
            }
            Edit::OnlyRight(..) => {
                self.flag(Proof::Certain, |frames| {
                    let seen = frames.describe_seen(plan, pair.seen);
                    format!("{seen}, an extra frame that is not in {}", frames.file)
                });
                self.next.seen += 1;
            }
        }
    }

    fn on_end(&mut self) {
        self.pass_matches_before(self.frames.expected.lines.len());
        for _ in 0..self.frames.surplus {
            self.flag(Proof::Certain, |frames| {
                format!("an extra frame that is not in {}", frames.file)
            });
        }
    }

    /// The pairs up to expected frame `wanted` agree in all bits that are certain.
    fn pass_matches_before(&mut self, wanted: usize) {
        let plan = self.plan;
        while self.next.wanted < wanted {
            let pair = self.next;
            if self
                .frames
                .difference(pair, Compared::AllKnownBits)
                .is_some()
            {
                self.flag_pair(Proof::Inconclusive, |frames| {
                    let difference = frames.describe_difference(plan, pair, Compared::AllKnownBits);
                    format!("{difference}, but it changed in its clock's sample")
                });
            } else if let Some((lane, bit)) = self.frames.first_unknown(pair) {
                self.on_unknown_bit(lane, bit);
            }
            self.next.wanted += 1;
            self.next.seen += 1;
        }
    }

    fn on_unknown_bit(&mut self, lane: usize, bit: usize) {
        let plan = self.plan;
        let pair = self.next;
        if pair.seen < self.frames.partial_at_start {
            self.partly_unknown += 1;
            return;
        }
        self.tally
            .explain_doubt(Rule::FrameMismatch, Doubt::UnknownBits);
        self.flag_pair(Proof::Inconclusive, |frames| {
            let seen = frames.describe_seen(plan, pair.seen);
            let wanted = frames.describe_wanted(pair.wanted);
            format!(
                "{seen}, expected {wanted}: {} is unknown",
                plan.channel_name(lane, bit)
            )
        });
    }

    fn flag(&mut self, proof: Proof, message: impl FnOnce(&FrameComparison) -> String) {
        self.record(proof, |frames| Observed::Message(message(frames)));
    }

    /// For a finding about the next frame of both lists.
    fn flag_pair(&mut self, proof: Proof, message: impl FnOnce(&FrameComparison) -> String) {
        let pair = self.next;
        self.record(proof, |frames| {
            let both = ComparedFrames {
                expected: frames
                    .expected
                    .frames
                    .lanes(pair.wanted, frames.expected.width),
                seen: frames.seen.lanes(pair.seen, frames.bits),
            };
            Observed::Frames(message(frames), Box::new(both))
        });
    }

    /// Records a finding at the trace's next frame, or at its end.
    fn record(&mut self, proof: Proof, what: impl FnOnce(&FrameComparison) -> Observed) {
        let frames = &*self.frames;
        let at = Place {
            time: frames
                .facts
                .get(self.next.seen)
                .map_or(self.end, |frame| frame.time),
            // The steps are long gone, so there is no excerpt.
            step: u64::MAX,
        };
        self.tally
            .flag_observed(self.plan, Rule::FrameMismatch, proof, at, || what(frames));
    }
}

fn hex(lanes: &[Bits]) -> String {
    let lanes: Vec<String> = lanes.iter().map(Bits::to_string).collect();
    let text = lanes.join(" ");
    if text.len() <= LONGEST_HEX {
        return text;
    }
    let tail = &text[text.len() - HEX_AT_EACH_END..];
    format!("{}…{tail}", &text[..HEX_AT_EACH_END])
}
