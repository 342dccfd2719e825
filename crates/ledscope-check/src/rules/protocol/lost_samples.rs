//! Recordings with something missing, and the findings that this puts in doubt.

use ledscope_wave::Time;

use crate::base::layout::Role;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::record::tally::{Proof, Tally};
use crate::rules::spec::{Example, RuleSpec};
use crate::scan::pulses::PulseCounter;
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Inconclusive,
    checks: "The trace has a gap, its file is cut off, or its clock is too fast for the sample rate. \
        Each other finding that could come from the loss is then inconclusive too.",
    why: "Nothing is known of what was not recorded, so the trace cannot pass.",
    fix: "Record again without a break, at four samples or more for each clock period. If the gaps \
        are intended, allow the rule.",
    needs: &[],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "oe on", "gap 1us", "frame 5678", "wait 1us"],
        good: &["frame 1234", "oe on", "wait 1us", "frame 5678", "wait 1us"],
    },
};

/// Rules that fire because something never came, which may have come in a gap.
const DOUBTED_BY_A_GAP: &[Rule] = &[Rule::NeverLit];

/// The same for what may have come after the end of the file.
const DOUBTED_BY_A_CUT: &[Rule] = &[Rule::NeverLit, Rule::UnlatchedData, Rule::DetectUnfinished];

/// Rules that count clocks, or rest on the bits that the clocks shifted.
const DOUBTED_BY_LOST_CLOCKS: &[Rule] = &[
    Rule::SdoDelay,
    Rule::SdoMismatch,
    Rule::FrameShort,
    Rule::FrameMismatch,
    Rule::ModeSequence,
    Rule::KeyTiming,
    Rule::DetectClocks,
    Rule::DetectTime,
    Rule::DetectRepeat,
    Rule::StrayResume,
    Rule::DetectPattern,
    Rule::DetectUnread,
    Rule::DetectUnfinished,
    Rule::LedFault,
    Rule::WakeUp,
    Rule::LatchMidBurst,
    Rule::DetectUnknown,
    Rule::LeLength,
    Rule::LockedWrite,
    Rule::DataCount,
    Rule::ExtraClock,
];

#[derive(Default)]
pub struct Losses {
    pub first_gap: Option<Time>,
    /// The latest gap. It is reported once time has gone on, since many testbenches stop the dump
    /// as they finish, which loses nothing.
    unreported_gap: Option<Place>,
    pub is_cut_off: bool,
}

impl Losses {
    pub fn on_gap(&mut self, context: &mut RuleContext<'_>, at: Place) {
        self.on_time(context, at);
        self.unreported_gap.get_or_insert(at);
    }

    /// The trace has reached `now`.
    fn on_time(&mut self, context: &mut RuleContext<'_>, now: Place) {
        if let Some(gap) = self.unreported_gap.take_if(|gap| gap.time < now.time) {
            self.first_gap.get_or_insert(gap.time);
            context.flag(Rule::LostSamples, now.dated(gap.time), || {
                "the recording has a gap here".into()
            });
        }
    }

    pub fn on_end(&mut self, context: &mut RuleContext<'_>, at: Place) {
        self.on_time(context, at);
        if self.is_cut_off {
            context.flag(Rule::LostSamples, at, || "the file is cut off here".into());
        }
    }

    /// Makes the findings inconclusive that a loss could have caused. Call when all are in the tally.
    /// `frames_are_whole`: the user gave the chain's length, and no frame is short of it.
    pub fn cast_doubt(
        &self,
        plan: &Plan,
        tally: &mut Tally,
        pulses: &PulseCounter,
        frames_are_whole: bool,
    ) {
        let mut doubt = |rules: &[Rule], from: Time| {
            for &rule in rules {
                tally.make_inconclusive(plan, rule, from);
            }
        };
        if self.first_gap.is_some() {
            doubt(DOUBTED_BY_A_GAP, Time::MIN);
        }
        if self.is_cut_off {
            doubt(DOUBTED_BY_A_CUT, Time::MIN);
        }
        let (Some(sampling), Some(from)) = (plan.sampling, pulses.clock_unresolved_from()) else {
            return;
        };
        if frames_are_whole {
            return;
        }
        doubt(DOUBTED_BY_LOST_CLOCKS, from);
        // A frame looks long if an LE pulse is lost, or if the chain was inferred from too few clocks.
        if plan.options.chain.is_none() || pulses.has_spikes(Role::Le) {
            doubt(&[Rule::FrameLong, Rule::UnlatchedData], from);
        }
        let at = Place {
            time: from,
            step: u64::MAX,
        };
        tally.flag(plan, Rule::LostSamples, Proof::Certain, at, || {
            format!(
                "the clock is too fast for {}, or noisy: pulses last one sample, so others may be lost",
                sampling.period
            )
        });
    }
}
