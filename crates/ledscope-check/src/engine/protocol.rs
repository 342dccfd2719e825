//! Takes a batch's clocks and control changes through the model, and calls the rules that need its state.

use ledscope_model::{Bit, Chain, Latched, Mode, ShiftRegister, Word};
use ledscope_wave::{Batch, Levels, Time};

use crate::base::error::Error;
use crate::base::layout::{LE, OE, bit};
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::base::words::counted;
use crate::diagnose::le_lengths::LeLengths;
use crate::engine::families::FamilyRules;
use crate::engine::frames::FrameDecoder;
use crate::engine::late_start::UnknownMode;
use crate::engine::modes::ModeRules;
use crate::engine::pauses::ClockPauses;
use crate::record::context::RuleContext;
use crate::record::event::Event;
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
use crate::rules::protocol::{keys, transparent_latch};
use crate::rules::timing::unknown_level::UnknownRow;
use crate::scan::burst::ClockBurst;
use crate::scan::packed_clocks::PackedClocks;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

/// The most clocks that the model shifts at once.
const WORD_CLOCKS: usize = 64;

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

    /// Takes the batch's clocks from `burst.first` up to `end`, in bursts as long as can be.
    #[inline]
    fn clock_until(
        &mut self,
        context: &mut RuleContext<'_>,
        burst: &mut ClockBurst<'_>,
        end: usize,
    ) {
        while burst.first < end {
            let is_open = self.chain.transparent() == Latched::Outputs;
            let shows_data = transparent_latch::shows_passing_data(&self.chain);
            // Each clock into an open latch can wake a chip, end a pause or change the on-times.
            let each_clock_matters = (is_open && (self.power.is_some() || self.pauses.is_some()))
                || (shows_data && self.lights.is_some());
            let only_shifts =
                self.chain.only_shifts() && !self.modes.reader.is_reading() && !each_clock_matters;
            let longest = if only_shifts { WORD_CLOCKS } else { 1 };
            burst.count = (end - burst.first).min(longest) as u32;
            burst.clock_before = self.last_clock;

            if let Some(key_timing) = &mut self.modes.key_timing {
                key_timing.on_clock(burst.at(0).time);
            }
            if shows_data {
                transparent_latch::on_lit_clocks(context, burst);
            }
            if self.pauses.is_some() {
                self.on_clock_without_le(context, burst);
            }
            if is_open {
                self.clocks_into_open_latch += u64::from(burst.count);
                self.lit.on_open_clocks();
            }
            if let Some(family) = &mut self.family {
                family.on_clocks(context, burst);
            }
            self.activity.on_clocks(context.plan, burst);
            self.bursts.on_clocks(context.tally, burst, self.clocks);
            self.clocks += u64::from(burst.count);
            if only_shifts {
                self.shift(context, burst);
            } else {
                self.clock_once(context, burst);
            }

            self.last_clock = Some(burst.at(burst.count - 1).time);
            burst.first += burst.count as usize;
        }
    }

    #[inline]
    fn shift(&mut self, context: &mut RuleContext<'_>, burst: &ClockBurst<'_>) {
        self.chain.shift(burst.count, |lane| burst.sdi(lane));
        for (lane, doubt) in self.doubt.iter_mut().enumerate() {
            doubt.shift(burst.doubt(lane), burst.count);
        }
        self.frames.on_clocks(burst.count);
        self.modes.reader.count_clocks(burst.count);
        self.compare_sdo(context, burst, context.plan.sdo_depth);
    }

    /// A clock that may do more than shift: end a key, or load or read a result.
    fn clock_once(&mut self, context: &mut RuleContext<'_>, burst: &ClockBurst<'_>) {
        let at = burst.at(0);
        let mode_before = self.chain.mode();
        let open_before = self.chain.transparent();
        let may_end_entry_key = self.chain.awaits_fifth_edge();
        self.compare_sdo(context, burst, context.plan.sdo_depth - 1);
        if self.chain.le() == Bit::One {
            self.settle_lights(at.time);
        }

        let clocked = self.chain.clock(|lane| burst.sdi(lane).get(0));
        for (lane, doubt) in self.doubt.iter_mut().enumerate() {
            if clocked.loaded {
                doubt.fill(Word::default());
            } else {
                doubt.shift(burst.doubt(lane), 1);
            }
        }

        if may_end_entry_key && clocked.key.is_some() {
            self.frames.discard();
        }
        self.release_frame(context, at);
        self.frames.on_clocks(1);
        self.modes.on_clock(context, &self.chain, burst, clocked);
        if let Some(key) = clocked.key {
            // The first key of a late start may leave a mode that the model never saw entered.
            self.frames
                .on_key(key != mode_before || self.unknown_mode.is_some());
            self.modes
                .on_key(context, mode_before, key, self.clocks, at);
            if let Some(unknown_mode) = self.unknown_mode.take() {
                unknown_mode.on_first_key(context.tally, key);
            }
        }
        if open_before == Latched::Outputs || self.chain.transparent() == Latched::Outputs {
            self.lit.on_open_clocks();
            self.follow_power(context, at);
        }
    }

    /// The burst's bits on SDO are those from `depth` on in the register.
    #[inline]
    fn compare_sdo(&mut self, context: &mut RuleContext<'_>, burst: &ClockBurst<'_>, depth: usize) {
        for lane in 0..burst.packed.sdo.len() {
            // While VPRG is high, each chip's register is shorter.
            let depth = match self.chain.active_bits() {
                bits if bits == context.plan.bits => depth,
                bits => depth * bits / context.plan.bits,
            };
            let expected = self.chain.register(lane).peek(depth);
            let doubt = self
                .doubt
                .get(lane)
                .map_or(0, |doubt| doubt.peek(depth).ones);
            self.sdo.compare(context, burst, lane, expected, doubt);
        }
    }

    /// A step in which LE, OE or a row line changes.
    #[inline]
    fn on_control(&mut self, context: &mut RuleContext<'_>, change: PinChange) {
        if let Some(lights) = &mut self.lights {
            lights.on_control(
                context.plan,
                &self.chain,
                change.changed,
                change.after,
                change.at.time,
            );
        }
        if let Some(key_timing) = &mut self.modes.key_timing {
            key_timing.on_change(context, change, self.clocks, self.last_clock);
        }
        self.lit
            .on_control(context, &self.chain, change, self.clocks);

        let latches = if self.family.is_some() {
            self.on_pins_of_family(context, change)
        } else {
            // An OE pulse that ends as LE rises is over before that LE can wake a chip.
            if bit(change.after, OE) != self.chain.oe() {
                self.on_oe(context, change);
            }
            bit(change.after, LE) != self.chain.le() && self.on_le(context, change)
        };
        let loads_second_latch = change.changed & OE != 0 && context.plan.part().second_latch;
        if latches || loads_second_latch || change.changed & change.after.unknown & LE != 0 {
            self.lit.on_new_content();
        }

        self.unlatched_enable
            .on_control(context, &self.chain, change.at);
        if let Some(ghosts) = &mut self.ghosts {
            self.unknown_row
                .on_control(context, change.after, latches, change.at);
            ghosts.on_control(context, &self.chain, change, latches);
        }
    }

    /// For chips with commands or grey scale. Returns whether the output latch took the register.
    fn on_pins_of_family(&mut self, context: &mut RuleContext<'_>, change: PinChange) -> bool {
        let Some(family) = &mut self.family else {
            return false;
        };
        let plan = context.plan;
        let pictures_before = family.pictures();
        let latched = family.on_control(
            context,
            &mut self.chain,
            &mut self.frames,
            self.last_clock,
            change,
        );
        if family.pictures() != pictures_before {
            self.exercised.record_picture(self.chain.picture());
            if let Some(lights) = &mut self.lights {
                lights.on_picture(plan, &self.chain, change.at.time);
            }
        }
        if let Some(latched) = latched {
            let in_clock_sample = change.is_in_clock_sample(plan);
            self.frames.hold(
                &self.chain,
                &self.doubt,
                latched,
                change.at.time,
                in_clock_sample,
            );
            self.release_frame(context, change.at);
        }
        latched.is_some()
    }

    #[inline]
    fn on_oe(&mut self, context: &mut RuleContext<'_>, change: PinChange) {
        let oe = bit(change.after, OE);
        if oe == Bit::Zero {
            self.modes.pulse.on_oe_fall(context.plan, change);
        }
        if self.chain.oe() == Bit::Zero
            && let Some(power) = &mut self.power
        {
            power.on_oe_rise(context, change.at);
        }
        if self.pauses.is_some() {
            self.on_oe_without_le(context, change);
        }
        if let Some(pulse) = self.chain.set_oe(oe) {
            self.modes.on_pulse_end(context, &self.chain, pulse, change);
        }
    }

    /// Returns whether LE rose and the output latch took the register.
    #[inline]
    fn on_le(&mut self, context: &mut RuleContext<'_>, change: PinChange) -> bool {
        let at = change.at;
        let le = bit(change.after, LE);
        self.release_frame(context, at);
        if le == Bit::One {
            self.clocks_at_le_rise = self.clocks;
        }

        let latched = self.chain.set_le(le);
        // A pulse that began before any clock may be a reset's, or cut off by the trace's start.
        if change.fell & LE != 0 && self.clocks_at_le_rise > 0 {
            self.le_lengths.record(self.clocks - self.clocks_at_le_rise);
        }
        let pulse_had_clocks = self.clocks != self.clocks_at_le_rise;
        if le != Bit::Zero {
            self.follow_power(context, at);
        }
        if latched == Some(Latched::Configuration) {
            self.modes.pulse.on_configuration();
        }
        match latched {
            None => {}
            Some(Latched::Nothing) if pulse_had_clocks => {}
            Some(Latched::Nothing) => keys::on_swallowed_pulse(context, at),
            Some(latched) => {
                let in_clock_sample = change.is_in_clock_sample(context.plan);
                self.frames
                    .hold(&self.chain, &self.doubt, latched, at.time, in_clock_sample);
                if !self.chain.awaits_fifth_edge() {
                    self.release_frame(context, at);
                }
            }
        }
        if le == Bit::Zero && context.plan.is_shared {
            self.frames.on_select();
        }
        le == Bit::One && latched.unwrap_or(self.chain.transparent()) == Latched::Outputs
    }

    #[inline]
    fn release_frame(&mut self, context: &mut RuleContext<'_>, now: Place) {
        let Some(frame) = self.frames.release(context, now) else {
            return;
        };
        if let Some(comparison) = &mut self.comparison {
            comparison.push(frame);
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

    /// With LE tied high, a frame is what lit outputs show while the clock pauses.
    fn on_clock_without_le(&mut self, context: &mut RuleContext<'_>, burst: &ClockBurst<'_>) {
        self.end_frame_at_pause(context, burst.at(0));
        if let (Some(pauses), Some(period)) = (&mut self.pauses, burst.period(0)) {
            pauses.on_period(period);
        }
    }

    /// It is also what they show as they come on.
    fn on_oe_without_le(&mut self, context: &mut RuleContext<'_>, change: PinChange) {
        if change.fell & OE != 0 {
            self.end_frame_without_le(context, change.at.time, change.at);
        } else {
            self.end_frame_at_pause(context, change.at);
        }
    }

    fn end_frame_at_pause(&mut self, context: &mut RuleContext<'_>, now: Place) {
        let clocks = self.frames.clocks_since_frame();
        if let (Some(pauses), Some(last_clock)) = (&mut self.pauses, self.last_clock)
            && self.chain.oe() == Bit::Zero
            && pauses.ends_frame(context.plan, now.time - last_clock, clocks)
        {
            self.end_frame_without_le(context, last_clock, now);
        }
    }

    fn end_frame_without_le(&mut self, context: &mut RuleContext<'_>, time: Time, now: Place) {
        if self.frames.clocks_since_frame() > 0 {
            self.frames
                .hold(&self.chain, &self.doubt, Latched::Outputs, time, false);
            self.release_frame(context, now);
            self.lit
                .on_frame(context, &self.chain, now.dated(time), now);
        }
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

    /// Reports what is unfinished when the recording stops with the pins at `levels`.
    fn on_stop(&mut self, context: &mut RuleContext<'_>, levels: Levels, at: Place) {
        self.release_frame(context, at);
        self.end_frame_at_pause(context, at);
        self.lit.look(context, &self.chain, at);
        let since_clock = self.last_clock.map(|clock| at.time - clock);
        self.modes.on_stop(context, levels, since_clock, at);
        if let Some(family) = &mut self.family {
            family.on_stop(context, &self.chain, at);
        }
        self.settle_lights(at.time);
    }

    /// Forgets the chips' state, since anything may have happened.
    fn on_gap(&mut self, context: &mut RuleContext<'_>, levels: Levels, at: Place) {
        let plan = context.plan;
        self.on_stop(context, levels, at);
        if self.chain.mode() != Mode::Normal {
            context.history.record(Event::Mode {
                time: at.time,
                mode: Mode::Normal,
            });
        }
        self.chain.forget();
        self.last_clock = None;
        self.frames.on_gap();
        if let Some(family) = &mut self.family {
            family.on_gap();
        }
        if let Some(lights) = &mut self.lights {
            lights.on_gap(at.time);
        }
        if let Some(comparison) = &mut self.comparison {
            comparison.on_gap();
        }
        self.losses.on_gap(context, at);
        self.unknown_mode = Some(UnknownMode::new(context.tally));
        self.lit.on_gap();
        self.bursts = BurstWatch::default();
        self.unlatched_enable.on_gap();
        self.sdo = SdoComparison::new(plan);
        self.modes = ModeRules::new(plan);
        self.power = PowerSaving::for_plan(plan, &self.chain);
        self.ghosts = Ghosts::for_plan(plan);
        self.unknown_row = UnknownRow::default();
    }

    /// The trace ends with the pins at `levels`.
    pub fn finish(&mut self, context: &mut RuleContext<'_>, levels: Levels, at: Place) {
        self.on_stop(context, levels, at);
        let open = match &mut self.family {
            Some(family) => family.on_end(context, &mut self.chain, at),
            None => self.chain.transparent(),
        };
        if context.plan.le_is_tied {
            let fills_chain = self.frames.clocks_since_frame() >= context.plan.bits as u64;
            if fills_chain && let Some(last_clock) = self.last_clock {
                self.end_frame_without_le(context, last_clock, at);
            }
        } else if open != Latched::Nothing {
            if self.losses.is_cut_off {
                self.frames.on_cut(context.plan);
            }
            self.frames
                .hold(&self.chain, &self.doubt, open, at.time, false);
            self.release_frame(context, at);
        }
        keys::on_end(context, &self.chain, at);
        self.frames.on_end(context, self.chain.mode(), at);
        self.lit.on_end(context, at);
        self.losses.on_end(context, at);
        self.check_activity(context, at);
    }

    fn check_activity(&self, context: &mut RuleContext<'_>, at: Place) {
        let plan = context.plan;
        let Some(family) = self
            .family
            .as_ref()
            .filter(|_| plan.part().frame_memory().is_some())
        else {
            let frames = &self.frames;
            return self.activity.on_end(
                context,
                self.clocks,
                frames.count,
                frames.has_known_frame,
                at,
            );
        };
        match family.lack_of_activity(plan) {
            Some(lack) if self.clocks > 0 => context.flag(Rule::NoActivity, at, || {
                format!("{} but {lack}", counted(self.clocks, "clock"))
            }),
            // Only the clock and the lanes are left to judge.
            Some(_) | None => self.activity.on_end(context, self.clocks, 1, true, at),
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
