//! Turns what LE does to chips with commands, grey scale or frame memory into events, and calls the
//! rules of those families. A chip that only shifts and latches has none of this.

use ledscope_model::{Bit, Chain, Command, DOT_CORRECTION, Effect, Family, Filling, Latched};
use ledscope_wave::Time;

use crate::base::layout::{LE, OE, bit};
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::engine::frames::FrameDecoder;
use crate::engine::grey::GreyClockRules;
use crate::record::context::RuleContext;
use crate::record::event::{Event, GreyPicture, RegisterWrite};
use crate::record::tally::Proof;
use crate::rules::protocol::data_count;
use crate::rules::protocol::dot_correction::{ExtraClock, VprgTiming};
use crate::rules::protocol::le_length::{self, ToleratedLatches};
use crate::rules::protocol::registers::{self, Unconfigured};
use crate::scan::burst::ClockBurst;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub(crate) struct FamilyRules {
    pub grey: GreyClockRules,
    vprg: VprgTiming,
    extra_clock: ExtraClock,
    unconfigured: Unconfigured,
    tolerated: ToleratedLatches,
    /// The period of the latest clock; `None` before the second.
    clk_period: Option<Time>,
    has_clocked: bool,
    /// An edge of an LE pulse shared a sample with a clock, so its length may be one off: of this
    /// pulse, of the one before, and of any since the last swap.
    length_in_doubt: bool,
    last_length_in_doubt: bool,
    picture_in_doubt: bool,
    pictures: u64,
    data_latches: u64,
    has_known_picture: bool,
    /// When a level above zero first took effect, and whether the outputs were allowed on with one.
    first_bright_picture: Option<Time>,
    has_enabled_picture: bool,
}

impl FamilyRules {
    pub fn for_plan(plan: &Plan) -> Option<Box<Self>> {
        if plan.part().family == Family::ShiftAndLatch {
            return None;
        }
        Some(Box::new(Self {
            grey: GreyClockRules::default(),
            vprg: VprgTiming::default(),
            extra_clock: ExtraClock::default(),
            unconfigured: Unconfigured::new(plan),
            tolerated: ToleratedLatches::default(),
            clk_period: None,
            has_clocked: false,
            length_in_doubt: false,
            last_length_in_doubt: false,
            picture_in_doubt: false,
            pictures: 0,
            data_latches: 0,
            has_known_picture: false,
            first_bright_picture: None,
            has_enabled_picture: false,
        }))
    }

    pub fn on_clocks(&mut self, context: &mut RuleContext<'_>, burst: &ClockBurst<'_>) {
        self.vprg.on_clock(context, burst.at(0));
        self.clk_period = burst.period(burst.count - 1);
        self.has_clocked = true;
    }

    /// Gives the model a change of its control pins. Returns [`Latched::Outputs`] if the output latch
    /// took the register, which the caller then treats as it does any frame.
    pub fn on_control(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &mut Chain,
        frames: &mut FrameDecoder,
        last_clock: Option<Time>,
        change: PinChange,
    ) -> Option<Latched> {
        let plan = context.plan;
        self.grey.on_control(context, chain, change);
        if plan.vprg_pin != 0 {
            self.vprg.on_control(context, chain, last_clock, change);
        }

        // LE comes first, so that a second latch that loads in this step gets the new frame.
        let mut latched = None;
        if bit(change.after, LE) != chain.le() {
            latched = self.on_le(context, chain, frames, change);
        }
        // The grey-scale clock's pulses are only counted, so a frame memory's OE stands at "on".
        let is_clock = plan.part().frame_memory().is_some();
        chain.set_oe(if is_clock {
            Bit::Zero
        } else {
            bit(change.after, OE)
        });
        if plan.vprg_pin != 0 {
            chain.set_vprg(bit(change.after, plan.vprg_pin));
        }

        self.unconfigured.on_control(context, chain, change.at);
        self.has_enabled_picture |= self.first_bright_picture.is_some() && !chain.is_kept_dark();
        latched
    }

    fn on_le(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &mut Chain,
        frames: &mut FrameDecoder,
        change: PinChange,
    ) -> Option<Latched> {
        let plan = context.plan;
        let at = change.at;
        self.length_in_doubt |= change.is_in_clock_sample(plan);
        let effect = chain.set_le_for_effect(bit(change.after, LE))?;
        let in_doubt = std::mem::take(&mut self.length_in_doubt);
        let earlier_in_doubt = std::mem::replace(&mut self.last_length_in_doubt, in_doubt);
        self.picture_in_doubt |= in_doubt;

        match effect {
            Effect::Unseen => frames.end_command(plan, change),
            // LE is often high in reset.
            Effect::NoCommand { .. } if !self.has_clocked => {}
            Effect::NoCommand { length } => {
                le_length::on_no_command(context, length, Proof::unless(in_doubt), at);
                frames.end_ignored(context, change);
            }
            Effect::Locked { number } => {
                let proof = Proof::unless(in_doubt || earlier_in_doubt);
                registers::on_locked_write(context, number, proof, at);
                frames.end_ignored(context, change);
            }
            Effect::Command { length, command } => {
                return self.on_command(context, chain, frames, length, command, change);
            }
            Effect::EndedDetection => frames.end_command(plan, change),
            Effect::Swap { filling, is_whole } => {
                frames.end_command(plan, change);
                self.on_swap(context, chain, filling, is_whole, change);
            }
            Effect::Levels => {
                self.count_extra_clock(context, chain, frames, false, change);
                self.emit_picture(context, chain, at);
                return Some(Latched::Outputs);
            }
            Effect::DotCorrection => {
                self.count_extra_clock(context, chain, frames, true, change);
                frames.end_data(context, chain.active_bits(), change, || {
                    "a dot correction".into()
                });
                emit_register(context, chain, DOT_CORRECTION, at);
            }
        }
        None
    }

    fn on_command(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        frames: &mut FrameDecoder,
        length: u32,
        command: Command,
        change: PinChange,
    ) -> Option<Latched> {
        let plan = context.plan;
        match command {
            Command::Latch => {
                self.tolerated.on_latch(plan.part().commands()?, length);
                if plan.part().frame_memory().is_none() {
                    return Some(Latched::Outputs);
                }
                self.data_latches += 1;
                self.grey.on_data_latch(self.clk_period);
                frames.end_data(context, plan.bits, change, || "a data latch".into());
            }
            Command::Write(number) => {
                frames.end_data(context, plan.bits, change, || {
                    format!("a write of register {number}")
                });
                emit_register(context, chain, number, change.at);
            }
            Command::Reset => {
                self.grey.on_reset();
                frames.end_command(plan, change);
            }
            Command::Read(_)
            | Command::Swap
            | Command::Unlock
            | Command::OutputsOn
            | Command::OutputsOff
            | Command::Detect => frames.end_command(plan, change),
        }
        None
    }

    fn on_swap(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        filling: Filling,
        is_whole: bool,
        change: PinChange,
    ) {
        let proof = Proof::unless(std::mem::take(&mut self.picture_in_doubt));
        self.grey.on_swap(context, chain, change);
        if is_whole {
            self.emit_picture(context, chain, change.at);
        } else {
            data_count::on_broken_swap(context, filling, proof, change.at);
        }
    }

    /// A chip that asks for an extra clock may have one before any latch.
    fn count_extra_clock(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        frames: &mut FrameDecoder,
        is_correction: bool,
        change: PinChange,
    ) {
        let plan = context.plan;
        if !plan
            .part()
            .grey_scale()
            .is_some_and(|table| table.extra_clock)
        {
            return;
        }
        let spare_clocks = frames
            .clocks_since_frame()
            .checked_sub(chain.active_bits() as u64);
        if spare_clocks == Some(1) {
            frames.drop_first_clock();
        }
        let proof = Proof::unless(change.is_in_clock_sample(plan));
        self.extra_clock
            .on_latch(context, is_correction, spare_clocks, proof, change.at);
    }

    fn emit_picture(&mut self, context: &mut RuleContext<'_>, chain: &Chain, at: Place) {
        let picture = GreyPicture {
            time: at.time,
            index: self.pictures,
            full_scale: u16::MAX >> (u16::BITS - context.plan.part().level_bits()),
            data: chain.picture().to_vec(),
        };
        let mut known_levels = picture.data.iter().flatten().flatten().flatten().peekable();
        self.has_known_picture |= known_levels.peek().is_some();
        if self.first_bright_picture.is_none() && known_levels.any(|&level| level > 0) {
            self.first_bright_picture = Some(at.time);
        }
        self.pictures += 1;
        context.emit(Event::Levels(&picture), at);
    }

    pub fn pictures(&self) -> u64 {
        self.pictures
    }

    /// The recording stops.
    pub fn on_stop(&mut self, context: &mut RuleContext<'_>, chain: &Chain, at: Place) {
        self.grey.on_stop(context, at);
        if let Some(filling) = chain.filling() {
            data_count::on_stop(context, filling, Proof::unless(self.picture_in_doubt), at);
        }
    }

    pub fn on_gap(&mut self) {
        self.grey.on_gap();
        self.vprg = VprgTiming::default();
        self.extra_clock = ExtraClock::default();
        self.clk_period = None;
        self.has_clocked = true;
    }

    /// The trace ends. Levels that pass through an open latch count as the last picture, and then
    /// this returns [`Latched::Outputs`].
    pub fn on_end(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &mut Chain,
        at: Place,
    ) -> Latched {
        let open = chain.transparent();
        if open != Latched::Nothing {
            chain.set_le(Bit::Zero);
        }
        if open == Latched::Outputs {
            self.emit_picture(context, chain, at);
        }
        self.check_darkness(context, at);
        if open == Latched::Configuration {
            emit_register(context, chain, DOT_CORRECTION, at);
            return Latched::Nothing;
        }
        open
    }

    /// What only these chips can do to stay dark.
    fn check_darkness(&self, context: &mut RuleContext<'_>, at: Place) {
        let Some(first) = self.first_bright_picture else {
            return;
        };
        let cause = if self.grey.is_dead(context.plan) {
            "the grey-scale clock never pulses"
        } else if !self.has_enabled_picture {
            "the chips' outputs are turned off"
        } else {
            return;
        };
        context.flag(Rule::NeverLit, at, || {
            format!("no LED ever lights: levels above zero take effect at {first}, but {cause}")
        });
    }

    /// For a chip with frame memory: what `no-activity` has to say, if anything. A capture may be
    /// too short for a whole picture, but a run from power-up must show one.
    pub fn lack_of_activity(&self, plan: &Plan) -> Option<String> {
        if self.data_latches == 0 {
            return Some("no data latch: LE stores nothing".into());
        }
        if self.pictures == 0 && plan.starts_at_power_up() {
            return Some("no whole picture: the data never takes effect".into());
        }
        (self.pictures > 0 && !self.has_known_picture)
            .then(|| "no picture with a known level".into())
    }

    pub fn notes(&self, plan: &Plan, chain: &Chain) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(commands) = plan.part().commands() {
            notes.extend(self.tolerated.note(commands));
        }
        notes.extend(registers::note(plan, chain));
        notes.extend(self.grey.notes(plan, chain));
        if self.pictures == 0 && self.data_latches > 0 && !plan.starts_at_power_up() {
            notes.push("the trace has data latches, but no whole picture with its swap".into());
        }
        notes
    }
}

fn emit_register(context: &mut RuleContext<'_>, chain: &Chain, number: u8, at: Place) {
    let write = RegisterWrite {
        time: at.time,
        number,
        data: chain.registers(number).to_vec(),
    };
    context.emit(Event::Register(&write), at);
}
