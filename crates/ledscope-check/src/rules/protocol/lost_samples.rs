//! Recordings with something missing, and the findings that this puts in doubt.

use ledscope_wave::Time;

use crate::base::layout::Role;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::record::tally::{Proof, Tally};
use crate::rules::spec::{Example, Loss, RuleSpec};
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
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "oe on", "gap 1us", "frame 5678", "wait 1us"],
        good: &["frame 1234", "oe on", "wait 1us", "frame 5678", "wait 1us"],
    },
};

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

    /// Each loss with the time from which it counts. This also reports a clock that is too fast.
    /// `frames_are_whole`: the user gave the chain's length, and no frame is short of it.
    pub fn conclude(
        &self,
        plan: &Plan,
        tally: &mut Tally,
        pulses: &PulseCounter,
        frames_are_whole: bool,
    ) -> Vec<(Loss, Time)> {
        let mut losses = Vec::new();
        if self.first_gap.is_some() {
            losses.push((Loss::Gap, Time::MIN));
        }
        if self.is_cut_off {
            losses.push((Loss::CutOff, Time::MIN));
        }
        if !frames_are_whole
            && let Some(sampling) = plan.sampling
            && let Some(time) = pulses.clock_unresolved_from()
        {
            losses.push((Loss::Clocks, time));
            if plan.options.chain.is_none() || pulses.has_spikes(Role::Le) {
                losses.push((Loss::Latches, time));
            }
            let at = Place::without_step(time);
            tally.flag(plan, Rule::LostSamples, Proof::Certain, at, || {
                let rate = sampling.period;
                format!(
                    "the clock is too fast for {rate}, or noisy: pulses last one sample, so others \
                     may be lost"
                )
            });
        }
        losses
    }
}
