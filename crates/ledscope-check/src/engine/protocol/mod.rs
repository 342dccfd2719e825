//! Takes a batch's clocks and control changes through the model, and calls the rules that need its state.
//!
//! This file has the state and the loop. A rule keeps its own state in a field here, and is called
//! from `clocks`, `controls` or `ending`. What it remembers must be reset at a gap.

mod clocks;
mod controls;
mod ending;
mod tied_le;

use ledscope_model::{Bit, Chain, Mode, ShiftRegister, Word};
use ledscope_wave::{Batch, Time};

use crate::base::error::Error;
use crate::base::place::Place;
use crate::diagnose::le_lengths::LeLengths;
use crate::engine::families::FamilyRules;
use crate::engine::frames::FrameDecoder;
use crate::engine::late_start::UnknownMode;
use crate::engine::modes::ModeRules;
use crate::engine::pauses::ClockPauses;
use crate::record::context::RuleContext;
use crate::record::exercised::Exercised;
use crate::record::lights::Lights;
use crate::record::tally::Tally;
use crate::rules::protocol::frame_mismatch::FrameComparison;
use crate::rules::protocol::latch_mid_burst::BurstWatch;
use crate::rules::protocol::lit::LitOutputs;
use crate::rules::protocol::lost_samples::Losses;
use crate::rules::protocol::no_activity::Activity;
use crate::rules::protocol::panel::Ghosts;
use crate::rules::protocol::sdo_mismatch::SdoComparison;
use crate::rules::protocol::unlatched_enable::UnlatchedEnable;
use crate::rules::protocol::wake_up::PowerSaving;
use crate::rules::timing::unknown_level::UnknownRow;
use crate::scan::burst::ClockBurst;
use crate::scan::packed_clocks::PackedClocks;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub(crate) struct Protocol {
    chain: Chain,
    /// By lane, in a sampled trace: carries the mark "changed in its clock's sample" along with each bit.
    doubt: Vec<ShiftRegister>,
    /// The rising clocks so far, and the time of the last.
    pub clocks: u64,
    last_clock: Option<Time>,
    clocks_at_le_rise: u64,
    /// The clocks that went straight into the output latch.
    pub clocks_into_open_latch: u64,
    le_lengths: LeLengths,
    pub frames: FrameDecoder,
    /// Unless the chips only shift and latch.
    family: Option<Box<FamilyRules>>,
    /// With LE tied high.
    pauses: Option<ClockPauses>,
    unknown_mode: Option<UnknownMode>,
    pub exercised: Exercised,
    pub losses: Losses,
    lit: LitOutputs,
    bursts: BurstWatch,
    pub lights: Option<Lights>,
    pub comparison: Option<FrameComparison>,
    activity: Activity,
    unlatched_enable: UnlatchedEnable,
    sdo: SdoComparison,
    modes: ModeRules,
    power: Option<PowerSaving>,
    ghosts: Option<Ghosts>,
    unknown_row: UnknownRow,
}

impl Protocol {
    /// Fails if the expectation does not fit the bus.
    pub fn new(plan: &Plan, tally: &Tally) -> Result<Self, Error> {
        let mut chain = Chain::new(plan.part(), plan.bits, plan.layout.lanes);
        if !plan.starts_at_power_up() {
            chain.forget();
        }
        if plan.le_is_tied {
            chain.set_le(Bit::One);
        }
        if plan.oe_is_tied || !plan.layout.has_oe {
            chain.bypass_second_latch();
            chain.set_oe(Bit::Zero);
        }
        let mut doubt = Vec::new();
        if plan.is_sampled() {
            doubt.resize(
                plan.layout.lanes,
                ShiftRegister::new(plan.bits, Word::default()),
            );
        }
        Ok(Self {
            doubt,
            clocks: 0,
            last_clock: None,
            clocks_at_le_rise: 0,
            clocks_into_open_latch: 0,
            le_lengths: LeLengths::default(),
            frames: FrameDecoder::new(plan),
            family: FamilyRules::for_plan(plan),
            pauses: plan.le_is_tied.then(ClockPauses::default),
            unknown_mode: (!plan.starts_at_power_up()).then(|| UnknownMode::new(tally)),
            exercised: Exercised::new(plan),
            losses: Losses::default(),
            lit: LitOutputs::new(plan),
            bursts: BurstWatch::default(),
            lights: Lights::for_plan(plan),
            comparison: FrameComparison::for_plan(plan)?,
            activity: Activity::new(plan),
            unlatched_enable: UnlatchedEnable::default(),
            sdo: SdoComparison::new(plan),
            modes: ModeRules::new(plan),
            power: PowerSaving::for_plan(plan, &chain),
            ghosts: Ghosts::for_plan(plan),
            unknown_row: UnknownRow::default(),
            chain,
        })
    }

    /// `first_step` is the number of the batch's first step in the trace.
    pub fn run(
        &mut self,
        context: &mut RuleContext<'_>,
        batch: Batch<'_>,
        packed: &PackedClocks,
        first_step: u64,
    ) {
        let plan = context.plan;
        let mut burst = ClockBurst {
            packed,
            batch,
            first_step,
            first: 0,
            count: 0,
            clock_before: None,
        };
        for control in &packed.controls {
            self.clock_until(context, &mut burst, control.clocks_before as usize);
            if let Some(family) = &mut self.family {
                family
                    .grey
                    .pulse_until(context, &self.chain, &burst, control.step);
            }
            let index = control.step as usize;
            let mut change = PinChange::in_step(plan, batch, control.step);
            change.at.step += first_step;
            if batch.steps[index].is_gap() {
                self.on_gap(context, batch.levels_before(index), change.at);
            }
            self.on_control(context, change);
        }
        self.clock_until(context, &mut burst, packed.rises.len());
        if let Some(family) = &mut self.family {
            family.grey.end_batch(context, &self.chain, &burst);
        }
    }

    #[inline]
    fn release_frame(&mut self, context: &mut RuleContext<'_>, now: Place) {
        let Some(frame) = self.frames.release(context, now) else {
            return;
        };
        if let Some(comparison) = &mut self.comparison {
            comparison.push(frame, now.step);
        }
        if let Some(lights) = &mut self.lights {
            lights.on_frame(frame);
        }
        if self.chain.mode() == Mode::Normal && !context.plan.part().has_levels() {
            self.exercised.record(&frame.data);
        }
        self.bursts.on_frame(context, frame, self.clocks, now);
        self.unknown_mode
            .take_if(|unknown| !unknown.survives_latch());
    }

    #[inline]
    fn follow_power(&mut self, context: &mut RuleContext<'_>, at: Place) {
        if let Some(power) = &mut self.power {
            power.follow(context, &self.chain, at);
        }
    }

    fn settle_lights(&mut self, now: Time) {
        if let Some(lights) = &mut self.lights {
            lights.settle(&self.chain, now);
        }
    }

    /// The frames, or for chips with levels the pictures.
    pub fn frame_count(&self) -> u64 {
        let pictures = self.family.as_ref().map_or(0, |family| family.pictures());
        self.frames.count.max(pictures)
    }

    /// `suggests_parts`: no note says yet that the part may be another.
    pub fn notes(&self, plan: &Plan, suggests_parts: bool) -> Vec<String> {
        let mut notes = Vec::from_iter(self.frames.note(plan));
        if let Some(family) = &self.family {
            notes.extend(family.notes(plan, &self.chain));
        } else if suggests_parts {
            notes.extend(self.le_lengths.note());
        }
        notes
    }
}
