//! Frames against the expectation.

mod comparison;

use ledscope_model::{Bit, Bits};
use ledscope_wave::Time;

pub use self::comparison::{Compared, FrameComparison, Pair};
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::expect::align::Edit;
use crate::record::doubt::Doubt;
use crate::record::event::ComparedFrames;
use crate::record::tally::{Observed, Proof, Tally};
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};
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
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "--expect <(echo 1234)",
        bad: &["frame 2c48", "show 1us"],
        good: &["frame 1234", "show 1us"],
    },
};

/// A longer frame is shown by its two ends.
const LONGEST_HEX: usize = 72;
const HEX_AT_EACH_END: usize = 32;

/// A finished comparison, in which a cause can be looked for.
pub struct AlignedFrames {
    pub frames: FrameComparison,
    pub edits: Vec<Edit>,
    /// The frames at a late start that match only as far as their bits are known.
    pub partly_unknown: u64,
}

impl FrameComparison {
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
            is_cut_off,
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
    is_cut_off: bool,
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
                let proof = self.proof_of_frame();
                self.flag_pair(proof, |frames| {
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
                    let proof = self.proof_unless_lost(may_be_lost);
                    self.flag(proof, |frames| {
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
                let proof = self.proof_of_frame();
                self.flag(proof, |frames| {
                    let seen = frames.describe_seen(plan, pair.seen);
                    format!("{seen}, an extra frame that is not in {}", frames.file)
                });
                self.next.seen += 1;
            }
        }
    }

    /// A latch that is open where the file is cut off may have gone on to take other bits.
    fn proof_of_frame(&mut self) -> Proof {
        self.proof_unless_lost(self.is_cut_off && self.frames.facts[self.next.seen].is_open)
    }

    fn proof_unless_lost(&mut self, may_be_lost: bool) -> Proof {
        if may_be_lost {
            self.tally
                .explain_doubt(Rule::FrameMismatch, Doubt::LostSamples);
        }
        Proof::unless(may_be_lost)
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
        let at = Place::without_step(
            frames
                .facts
                .get(self.next.seen)
                .map_or(self.end, |frame| frame.time),
        );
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
