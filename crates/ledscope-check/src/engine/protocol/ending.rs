//! Where the recording stops: at a gap, or at the end of the trace.

use ledscope_model::{Latched, Mode};
use ledscope_wave::Levels;

use super::Protocol;
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::base::words::counted;
use crate::engine::late_start::UnknownMode;
use crate::engine::modes::ModeRules;
use crate::record::context::RuleContext;
use crate::record::event::Event;
use crate::rules::protocol::keys;
use crate::rules::protocol::latch_mid_burst::BurstWatch;
use crate::rules::protocol::panel::Ghosts;
use crate::rules::protocol::sdo_mismatch::SdoComparison;
use crate::rules::protocol::wake_up::PowerSaving;
use crate::rules::timing::unknown_level::UnknownRow;

impl Protocol {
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
    pub(super) fn on_gap(&mut self, context: &mut RuleContext<'_>, levels: Levels, at: Place) {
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
}
