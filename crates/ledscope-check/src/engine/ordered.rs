//! The ordered pass: all that has to see a trace's batches one after the other.

use std::ops::ControlFlow;

use ledscope_wave::{Batch, Levels, Time};

use crate::base::error::Error;
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::diagnose::evidence::CauseEvidence;
use crate::engine::pictures::PictureStream;
use crate::engine::protocol::Protocol;
use crate::record::context::RuleContext;
use crate::record::event::Observer;
use crate::record::excerpt::Excerpts;
use crate::record::history::History;
use crate::record::shown::Pictures;
use crate::record::tally::Tally;
use crate::rules::protocol::ratings;
use crate::rules::protocol::zero_width_pulse;
use crate::rules::table::rule_spec;
use crate::scan::packed_clocks::PackedClocks;
use crate::setup::plan::Plan;

pub(crate) struct OrderedPass<'a> {
    pub protocol: Protocol,
    pub tally: Tally,
    pub history: History,
    pub excerpts: Excerpts,
    pub evidence: CauseEvidence,
    picture_stream: Option<PictureStream>,
    /// Once the trace has ended.
    pub pictures: Pictures,
    observer: &'a mut dyn Observer,
    /// The time of the first step.
    pub start: Option<Time>,
    /// The time of the latest step, and at last the end of the trace.
    pub end: Time,
    levels: Levels,
    steps: u64,
}

impl<'a> OrderedPass<'a> {
    pub fn new(plan: &Plan, observer: &'a mut dyn Observer) -> Result<Self, Error> {
        let tally = Tally::new(plan);
        Ok(Self {
            protocol: Protocol::new(plan, &tally)?,
            tally,
            history: History::new(plan),
            excerpts: Excerpts::default(),
            evidence: CauseEvidence::default(),
            picture_stream: PictureStream::for_plan(plan)?,
            pictures: Pictures::default(),
            observer,
            start: None,
            end: Time::ZERO,
            levels: plan.layout.unknown(),
            steps: 0,
        })
    }

    /// Takes the next batch, with what the timing pass made of it.
    pub fn take(
        &mut self,
        plan: &Plan,
        batch: Batch<'_>,
        packed: &PackedClocks,
        timing: Tally,
    ) -> ControlFlow<()> {
        let first_step = self.steps;
        self.tally.merge(timing, first_step);
        self.observer.timing_findings(&self.tally.log);
        let (protocol, mut context) = self.protocol_and_context(plan);
        protocol.run(&mut context, batch, packed, first_step);
        if let Some(last) = batch.steps.last() {
            zero_width_pulse::check(&mut context, batch.steps, first_step, last.time());
        }
        self.evidence.gather(plan, batch);
        let flow = self.hand_to_observer(batch);
        self.hand_on_pictures(plan);

        if let (Some(first), Some(last)) = (batch.steps.first(), batch.steps.last()) {
            self.start.get_or_insert(first.time());
            self.end = last.time();
            self.levels = last.levels();
        }
        self.steps += batch.steps.len() as u64;
        flow
    }

    /// Ends the trace at `end`, or at its last step.
    pub fn finish(&mut self, plan: &Plan, end: Option<Time>, is_cut_off: bool) {
        self.protocol.losses.is_cut_off = is_cut_off;
        if let Some(end) = end {
            self.end = self.end.max(end);
        }
        let levels = self.levels;
        let start = self.start.unwrap_or_default();
        let at = Place {
            time: self.end,
            step: self.steps,
        };
        let (protocol, mut context) = self.protocol_and_context(plan);
        protocol.finish(&mut context, levels, at);
        zero_width_pulse::check(&mut context, &[], at.step, at.time);
        // There is nothing left to stop.
        let _ = self.hand_to_observer(Batch::new(0, levels, &[]));

        let (protocol, mut context) = self.protocol_and_context(plan);
        if let Some(lights) = &mut protocol.lights {
            lights.finish();
            ratings::on_end(&mut context, lights, start, at.time);
        }
        self.hand_on_pictures(plan);
        if let (Some(stream), Some(lights)) = (self.picture_stream.take(), &self.protocol.lights) {
            self.pictures = stream.finish(plan, &mut self.tally, lights, self.end);
        }
        if let Some(comparison) = self.protocol.comparison.take() {
            let aligned = comparison.finish(plan, &mut self.tally, self.end, is_cut_off);
            self.evidence.expectation = Some(aligned);
        }
        self.doubt_what_a_loss_explains(plan);
    }

    fn doubt_what_a_loss_explains(&mut self, plan: &Plan) {
        let frames_are_whole = plan.options.chain.is_some() && self.protocol.frames.are_all_full();
        let pulses = &self.evidence.pulses;
        let losses = &self.protocol.losses;
        for (loss, from) in losses.conclude(plan, &mut self.tally, pulses, frames_are_whole) {
            for &rule in Rule::ALL {
                if rule_spec(rule).doubted_by.contains(&loss) {
                    self.tally.make_inconclusive(plan, rule, from);
                }
            }
        }
    }

    fn hand_on_pictures(&mut self, plan: &Plan) {
        let (Some(stream), Some(lights)) = (&mut self.picture_stream, &mut self.protocol.lights)
        else {
            return;
        };
        let of_levels = self.history.new_pictures.drain(..);
        for shown in of_levels.chain(lights.take_pictures()) {
            stream.take(plan, &mut self.tally, shown);
        }
    }

    fn protocol_and_context<'s>(
        &'s mut self,
        plan: &'s Plan,
    ) -> (&'s mut Protocol, RuleContext<'s>) {
        let context = RuleContext {
            plan,
            tally: &mut self.tally,
            history: &mut self.history,
            observer: &mut *self.observer,
        };
        (&mut self.protocol, context)
    }

    fn hand_to_observer(&mut self, batch: Batch<'_>) -> ControlFlow<()> {
        self.excerpts.capture(&self.tally, batch, self.steps);
        if let Some(waveforms) = &mut self.history.waveforms {
            let comparison = self.protocol.comparison.as_ref();
            if let Some(step) = comparison.and_then(|frames| frames.first_suspect) {
                waveforms.suspect(step);
            }
            let flagged = || self.tally.highlights().map(|finding| finding.at.step);
            waveforms.capture(batch.steps, self.steps, flagged);
        }
        self.tally.log.sort_unstable();
        let flow = self.observer.steps(batch.steps, &self.tally.log);
        self.tally.log.clear();
        flow
    }
}
