//! The ordered pass: takes each [`PackedClocks`] through the model, and runs the rules that need its state.

use ledscope_model::{Bit, Chain, Latched, Mode, Parameter, ShiftRegister, Word};
use ledscope_wave::{Batch, Levels, Time};

use crate::base::layout::{CLK, LE, OE, Role, bit};
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::record::event::{Event, Observer};
use crate::record::history::History;
use crate::record::lights::Lights;
use crate::record::tally::{Proof, Tally};
use crate::rules::detection::Detections;
use crate::rules::enable::{self, PowerUp};
use crate::rules::expected::FrameComparison;
use crate::rules::frames::FrameDecoder;
use crate::rules::key_timing::KeyTiming;
use crate::rules::panel::Ghosts;
use crate::rules::power::PowerSaving;
use crate::rules::{levels, sdo};
use crate::scan::packed_clocks::PackedClocks;
use crate::setup::plan::Plan;

/// Where rules put what they find.
pub(crate) struct RuleContext<'a> {
    pub plan: &'a Plan,
    pub tally: &'a mut Tally,
    pub history: &'a mut History,
    pub seen: Option<&'a mut FrameComparison>,
    pub observer: &'a mut dyn Observer,
}

impl RuleContext<'_> {
    pub fn flag(&mut self, rule: Rule, at: Place, message: impl FnOnce() -> String) {
        self.flag_unless(false, rule, at, message);
    }

    #[inline]
    pub fn flag_unless(
        &mut self,
        inconclusive: bool,
        rule: Rule,
        at: Place,
        message: impl FnOnce() -> String,
    ) {
        self.tally
            .flag(self.plan, rule, Proof::unless(inconclusive), at, message);
    }

    #[inline]
    pub fn emit(&mut self, event: Event<'_>, now: Place) {
        self.history.record(event);
        if let (Some(seen), Event::Frame(frame)) = (&mut self.seen, event) {
            seen.push(frame);
        }
        self.observer.event(event, now.step);
    }
}

/// Up to 64 clocks in a row, with no control change between them.
pub(crate) struct ClockBurst<'a> {
    pub digest: &'a PackedClocks,
    pub first: usize,
    pub count: u32,
    batch: Batch<'a>,
    first_step: u64,
    clock_before: Option<Time>,
}

impl ClockBurst<'_> {
    fn step(&self, clock: u32) -> usize {
        self.digest.rises[self.first + clock as usize] as usize
    }

    #[inline]
    pub fn at(&self, clock: u32) -> Place {
        Place {
            time: self.batch.steps[self.step(clock)].time(),
            step: self.first_step + self.step(clock) as u64,
        }
    }

    /// The time since the clock before.
    pub fn period(&self, clock: u32) -> Option<Time> {
        Some(
            self.at(clock).time
                - clock
                    .checked_sub(1)
                    .map(|before| self.at(before).time)
                    .or(self.clock_before)?,
        )
    }

    /// The pins that changed in a clock's step.
    pub fn changed(&self, clock: u32) -> u64 {
        self.batch.steps[self.step(clock)]
            .levels()
            .changes(self.batch.levels_before(self.step(clock)))
    }
}

pub(crate) struct Protocol {
    chain: Chain,
    /// In a sampled trace, these carry the mark "changed in its clock's sample" along with each bit.
    doubt: Vec<ShiftRegister>,
    pub frames: FrameDecoder,
    sdo: sdo::SdoComparison,
    detections: Detections,
    power_up: PowerUp,
    power: Option<PowerSaving>,
    key_timing: Option<KeyTiming>,
    ghosts: Option<Ghosts>,
    pub lights: Option<Lights>,
    pub clocks: u64,
    last_clock: Option<Time>,
    /// The value of `clocks` when LE rose.
    le_rose_after: u64,
    /// The lanes whose SDI has been unknown at every clock.
    silent_lanes: u64,
}

impl Protocol {
    pub fn new(plan: &Plan) -> Self {
        let mut chain = Chain::new(plan.part(), plan.bits, plan.layout.lanes);
        if !plan.starts_at_power_up() {
            chain.forget();
        }
        let doubt_lanes = if plan.is_sampled() {
            plan.layout.lanes
        } else {
            0
        };
        Self {
            doubt: vec![ShiftRegister::new(plan.bits, Word::default()); doubt_lanes],
            frames: FrameDecoder::new(plan),
            sdo: sdo::SdoComparison::new(plan),
            detections: Detections::default(),
            power_up: PowerUp {
                watching: plan.starts_at_power_up() && plan.layout.has_oe,
            },
            power: PowerSaving::for_plan(plan, &chain),
            key_timing: KeyTiming::for_plan(plan),
            ghosts: (plan.layout.row_lines > 0 && plan.layout.has_oe).then(Ghosts::default),
            lights: plan.options.detail.then(|| Lights::new(plan)),
            clocks: 0,
            last_clock: None,
            le_rose_after: 0,
            silent_lanes: (1 << plan.layout.lanes) - 1,
            chain,
        }
    }

    pub fn run(
        &mut self,
        context: &mut RuleContext<'_>,
        batch: Batch<'_>,
        digest: &PackedClocks,
        first_step: u64,
    ) {
        let mut run = ClockBurst {
            digest,
            first: 0,
            count: 0,
            batch,
            first_step,
            clock_before: None,
        };
        for control in &digest.controls {
            self.clock_until(context, &mut run, control.clocks_before as usize);
            let (index, step) = (control.step as usize, batch.steps[control.step as usize]);
            let (at, mut before) = (
                Place {
                    time: step.time(),
                    step: first_step + index as u64,
                },
                batch.levels_before(index),
            );
            if step.is_gap() {
                self.break_off(context, before, at);
                before = context.plan.layout.unknown();
            }
            self.control(context, before, step.levels(), at);
        }
        self.clock_until(context, &mut run, digest.rises.len());
    }

    #[inline]
    fn clock_until(&mut self, context: &mut RuleContext<'_>, run: &mut ClockBurst<'_>, end: usize) {
        while run.first < end {
            let lit = enable::shows_passing_data(&self.chain);
            let plain = self.chain.only_shifts()
                && self.detections.readout.is_none()
                && !(lit && self.lights.is_some());
            (run.count, run.clock_before) = (
                if plain {
                    (end - run.first).min(64) as u32
                } else {
                    1
                },
                self.last_clock,
            );
            if let Some(key_timing) = &mut self.key_timing {
                key_timing.on_clock(context, run.at(0));
            }
            if lit {
                enable::on_lit_clocks(context, run);
            }
            if self.silent_lanes != 0 {
                let known = |lane: usize| {
                    run.digest.sdi[lane].get(run.first, run.count)
                        != Word::UNKNOWN.lowest(run.count)
                };
                self.silent_lanes &= !(0..run.digest.sdi.len())
                    .fold(0, |lanes, lane| lanes | u64::from(known(lane)) << lane);
            }
            self.clocks += u64::from(run.count);
            if plain {
                self.shift(context, run)
            } else {
                self.single_clock(context, run)
            }
            self.last_clock = Some(run.at(run.count - 1).time);
            run.first += run.count as usize;
        }
    }

    #[inline]
    fn shift(&mut self, context: &mut RuleContext<'_>, run: &ClockBurst<'_>) {
        self.chain.shift(run.count, |lane| {
            run.digest.sdi[lane].get(run.first, run.count)
        });
        self.doubt
            .iter_mut()
            .zip(&run.digest.doubt)
            .for_each(|(doubt, plane)| doubt.shift(plane.get(run.first, run.count), run.count));
        self.frames.on_clocks(run.count);
        self.detections.on_plain_clocks(run.count);
        self.compare_sdo(context, run, context.plan.sdo_depth);
    }

    /// The run's bits on SDO are those from `depth` on in the register.
    #[inline]
    fn compare_sdo(&mut self, context: &mut RuleContext<'_>, run: &ClockBurst<'_>, depth: usize) {
        for lane in 0..run.digest.sdo.len() {
            let doubt = self
                .doubt
                .get(lane)
                .map_or(0, |doubt| doubt.peek(depth).ones);
            self.sdo.compare(
                context,
                run,
                lane,
                self.chain.register(lane).peek(depth),
                doubt,
            );
        }
    }

    fn single_clock(&mut self, context: &mut RuleContext<'_>, run: &ClockBurst<'_>) {
        let (at, mode, awaited, was_open) = (
            run.at(0),
            self.chain.mode(),
            self.chain.awaits_fifth_edge(),
            self.chain.transparent(),
        );
        self.compare_sdo(context, run, context.plan.sdo_depth - 1);
        if let Some(lights) = self.lights.as_mut().filter(|_| self.chain.le() == Bit::One) {
            lights.settle(&self.chain, at.time);
        }
        let clocked = self
            .chain
            .clock(|lane| run.digest.sdi[lane].get(run.first, 1).get(0));
        for (doubt, plane) in self.doubt.iter_mut().zip(&run.digest.doubt) {
            if clocked.loaded {
                doubt.fill(Word::default())
            } else {
                doubt.shift(plane.get(run.first, 1), 1)
            }
        }
        if awaited && clocked.key.is_some() {
            self.frames.discard();
        }
        self.frames.release(context, at);
        self.frames.on_clocks(1);
        if let Some(key) = clocked.key {
            self.frames.on_key(key != mode);
            self.key_timing
                .iter_mut()
                .for_each(|key_timing| key_timing.on_key(self.clocks));
        }
        self.detections
            .on_clock(context, &self.chain, run, clocked, mode);
        if self.chain.transparent() != was_open {
            self.follow_power(context, at);
        }
    }

    #[inline]
    fn control(&mut self, context: &mut RuleContext<'_>, before: Levels, after: Levels, at: Place) {
        let (plan, changed) = (context.plan, before.changes(after));
        let tied = plan.is_sampled() && before.low() & after.high & CLK != 0;
        let (le, oe) = (bit(after, LE), bit(after, OE));
        if let Some(lights) = &mut self.lights {
            lights.on_control(plan, &self.chain, changed, after, at.time);
        }
        if let Some(key_timing) = &mut self.key_timing {
            key_timing.on_change(changed, at.time, self.clocks, self.last_clock, tied);
        }
        // An OE pulse that ends as LE rises is over before that LE can wake a chip.
        if oe != self.chain.oe() {
            if oe == Bit::Zero {
                self.detections.on_oe_fall(at, tied);
            } else if let Some(power) = self.power.as_mut().filter(|_| self.chain.oe() == Bit::Zero)
            {
                if self.chain.transparent() == Latched::Outputs {
                    power.follow(context, &self.chain, at);
                }
                power.on_oe_rise(context, at);
            }
            if let Some(pulse) = self.chain.set_oe(oe) {
                self.detections
                    .on_pulse_end(context, &self.chain, pulse, at, tied);
            }
        }
        let mut latches = false;
        if le != self.chain.le() {
            self.frames.release(context, at);
            if le == Bit::One {
                self.le_rose_after = self.clocks;
                self.power
                    .iter_mut()
                    .for_each(|power| power.on_le_rise(at.time));
            }
            let latched = self.chain.set_le(le);
            latches =
                le == Bit::One && latched.unwrap_or(self.chain.transparent()) == Latched::Outputs;
            if le != Bit::Zero || self.clocks != self.le_rose_after {
                self.follow_power(context, at);
            }
            self.detections.adjusts_current |= latched == Some(Latched::Configuration);
            match latched {
                Some(Latched::Nothing) if self.clocks == self.le_rose_after => {
                    self.detections.on_swallowed_pulse(context, at)
                }
                Some(Latched::Nothing) | None => {}
                Some(latched) => {
                    self.frames
                        .on_latch(context, &self.chain, &self.doubt, latched, at, tied)
                }
            }
        }
        self.power_up.on_control(context, &self.chain, at);
        if let Some(ghosts) = &mut self.ghosts {
            ghosts.on_control(
                context,
                before,
                after,
                latches,
                self.chain.transparent() == Latched::Outputs,
                at,
            );
        }
    }

    #[inline]
    fn follow_power(&mut self, context: &mut RuleContext<'_>, at: Place) {
        if let Some(power) = &mut self.power {
            power.follow(context, &self.chain, at);
        }
    }

    /// Reports what is unfinished when the recording stops with the pins at `levels`.
    fn wind_up(&mut self, context: &mut RuleContext<'_>, levels: Levels, at: Place) {
        let plan = context.plan;
        self.frames.release(context, at);
        let delay = Time::from_ps(
            plan.part()
                .value(Parameter::SdoRise)
                .max(plan.part().value(Parameter::SdoFall))
                .map_or(0, |ps| ps.0),
        );
        let settled = plan.layout.has_sdo
            && self
                .last_clock
                .is_some_and(|clock| at.time - clock >= delay);
        if let Some(readout) = self.detections.readout.as_mut().filter(|_| settled) {
            readout.take(|lane| bit(levels, 1 << (plan.layout.pins(Role::Sdo).start + lane)));
        }
        self.detections.finish_readout(context, at);
        self.lights
            .iter_mut()
            .for_each(|lights| lights.settle(&self.chain, at.time));
    }

    fn break_off(&mut self, context: &mut RuleContext<'_>, levels: Levels, at: Place) {
        let plan = context.plan;
        self.wind_up(context, levels, at);
        if self.chain.mode() != Mode::Normal {
            context.history.record(Event::Mode {
                time: at.time,
                mode: Mode::Normal,
            });
        }
        self.chain.forget();
        self.frames.on_gap();
        self.lights
            .iter_mut()
            .for_each(|lights| lights.on_gap(at.time));
        (self.sdo, self.detections) = (sdo::SdoComparison::new(plan), Detections::default());
        (self.power, self.key_timing) = (
            PowerSaving::for_plan(plan, &self.chain),
            KeyTiming::for_plan(plan),
        );
        self.ghosts
            .iter_mut()
            .for_each(|ghosts| *ghosts = Ghosts::default());
        (self.power_up.watching, self.last_clock) = (false, None);
    }

    pub fn finish(&mut self, context: &mut RuleContext<'_>, levels: Levels, at: Place) {
        self.wind_up(context, levels, at);
        if self.chain.transparent() != Latched::Nothing {
            self.follow_power(context, at);
            self.frames.on_latch(
                context,
                &self.chain,
                &self.doubt,
                self.chain.transparent(),
                at,
                false,
            );
            self.frames.release(context, at);
        }
        self.detections.on_end(context, &self.chain, at);
        let silent_lane =
            (self.silent_lanes != 0).then(|| self.silent_lanes.trailing_zeros() as usize);
        levels::on_end(context, at, self.clocks, self.frames.count, silent_lane);
    }
}
