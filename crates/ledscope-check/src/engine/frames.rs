//! The frame decoder: turns LE pulses into frames.

use ledscope_model::{Bit, Bits, Chain, Latched, Mode, ShiftRegister};
use ledscope_wave::Time;

use crate::base::place::Place;
use crate::base::words::counted;
use crate::record::context::RuleContext;
use crate::record::event::{Event, Frame};
use crate::rules::protocol::frame_length::{self, FrameClocks};
use crate::rules::protocol::unlatched_data;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

/// What has happened since the last frame.
#[derive(Clone, Copy, Default)]
struct SinceFrame {
    clocks: u64,
    clocks_since_mode_change: u64,
    has_key: bool,
    /// The frame before is in the trace, so no clock was missed.
    is_whole: bool,
    /// The first clock shares a sample with that frame's LE edge.
    first_clock_in_doubt: bool,
}

/// An LE pulse that has latched, but that one more clock can make part of a key.
#[derive(Clone, Copy)]
struct PendingLatch {
    latched: Latched,
    in_clock_sample: bool,
}

pub(crate) struct FrameDecoder {
    since_frame: SinceFrame,
    /// The latest frame. Its buffers are reused.
    frame: Frame,
    pending: Option<PendingLatch>,
    /// The frames so far.
    pub count: u64,
    pub has_known_frame: bool,
    /// Whether a latch has followed as many clocks as the chain has bits, and whether one has
    /// followed fewer.
    has_full_frame: bool,
    has_short_frame: bool,
    le_is_tied: bool,
    /// The latches that reach the chain's length only with the clocks up to a key.
    latches_padded_by_key: u64,
    first_padded_by_key: Option<Time>,
}

impl FrameDecoder {
    pub fn new(plan: &Plan) -> Self {
        let lanes = vec![Bits::filled(plan.bits, Bit::Zero); plan.layout.lanes];
        let frame = Frame {
            time: Time::ZERO,
            index: 0,
            clocks: 0,
            doubt: if plan.is_sampled() {
                lanes.clone()
            } else {
                Vec::new()
            },
            data: lanes,
            open: false,
            clocks_in_mode: 0,
            has_key: false,
        };
        Self {
            since_frame: SinceFrame::default(),
            frame,
            pending: None,
            count: 0,
            has_known_frame: false,
            has_full_frame: false,
            has_short_frame: false,
            le_is_tied: plan.le_is_tied,
            latches_padded_by_key: 0,
            first_padded_by_key: None,
        }
    }

    #[inline]
    pub fn on_clocks(&mut self, count: u32) {
        self.since_frame.clocks += u64::from(count);
        self.since_frame.clocks_since_mode_change += u64::from(count);
    }

    pub fn on_key(&mut self, changed_mode: bool) {
        self.since_frame.has_key = true;
        if changed_mode {
            self.since_frame.clocks_since_mode_change = 0;
        }
    }

    /// A chip select has fallen, so the clocks so far were another device's.
    pub fn on_select(&mut self) {
        self.since_frame.clocks = 0;
        self.since_frame.clocks_since_mode_change = 0;
    }

    pub fn on_gap(&mut self) {
        self.since_frame = SinceFrame::default();
    }

    /// The file ends while the latch is open, so clocks that the frame lacks may be beyond the cut.
    pub fn on_cut(&mut self, plan: &Plan) {
        self.since_frame.is_whole &= self.since_frame.clocks >= plan.bits as u64;
    }

    /// Holds what `chain` has latched until [`release`](Self::release) or [`discard`](Self::discard).
    /// `in_clock_sample`: a clock shares this sample, and may have come first.
    #[inline]
    pub fn hold(
        &mut self,
        chain: &Chain,
        doubt: &[ShiftRegister],
        latched: Latched,
        time: Time,
        in_clock_sample: bool,
    ) {
        for (lane, data) in self.frame.data.iter_mut().enumerate() {
            data.clone_from(&chain.latch(lane, latched));
        }
        for (register, bits) in doubt.iter().zip(&mut self.frame.doubt) {
            register.copy_to(bits);
        }
        self.frame.time = time;
        self.frame.open = !self.le_is_tied && chain.transparent() != Latched::Nothing;
        self.pending = Some(PendingLatch {
            latched,
            in_clock_sample,
        });
    }

    /// The held LE pulse has turned out to be a key's.
    pub fn discard(&mut self) {
        self.pending = None;
    }

    /// Reports the held latch, if there is one. Returns it if it is a frame of the outputs.
    #[inline]
    pub fn release(&mut self, context: &mut RuleContext<'_>, now: Place) -> Option<&Frame> {
        let pending = self.pending.take()?;
        let before = self.restart(pending.in_clock_sample, self.frame.time);
        self.frame.index = self.count;
        self.frame.clocks = before.clocks;
        self.frame.clocks_in_mode = before.clocks_since_mode_change;
        self.frame.has_key = before.has_key;

        let is_frame = pending.latched == Latched::Outputs;
        let has_levels = context.plan.part().has_levels();
        if before.is_whole {
            let clocks = FrameClocks {
                count: before.clocks,
                bits: context.plan.bits as u64,
                has_key: before.has_key,
                first_in_doubt: before.first_clock_in_doubt,
                next_in_doubt: pending.in_clock_sample,
            };
            frame_length::check(context, clocks, now.dated(self.frame.time), || {
                if is_frame && has_levels {
                    format!("picture {}", self.count)
                } else if is_frame {
                    format!("frame {}", self.count)
                } else {
                    "a configuration".into()
                }
            });
        }
        let bits = context.plan.bits as u64;
        self.has_full_frame |= before.clocks >= bits;
        self.has_short_frame |= before.is_whole && (1..bits).contains(&before.clocks);
        let is_short_without_key = (1..bits).contains(&before.clocks_since_mode_change);
        if before.has_key && before.clocks >= bits && is_short_without_key {
            self.latches_padded_by_key += 1;
            self.first_padded_by_key.get_or_insert(self.frame.time);
        }

        if !is_frame {
            context.emit(Event::Configuration(&self.frame), now);
            return None;
        }
        self.count += 1;
        self.has_known_frame = self.has_known_frame || self.frame.has_known_bit();
        if has_levels {
            // Its picture is the event.
            context
                .observer
                .data_latched(before.clocks, before.is_whole);
        } else {
            context.emit(Event::Frame(&self.frame), now);
        }
        Some(&self.frame)
    }

    /// An LE pulse has taken `bits` bits that are no frame, such as a register's.
    pub fn end_data(
        &mut self,
        context: &mut RuleContext<'_>,
        bits: usize,
        change: PinChange,
        subject: impl FnOnce() -> String,
    ) {
        let plan = context.plan;
        let before = self.restart(change.is_in_clock_sample(plan), change.at.time);
        let clocks = FrameClocks {
            count: before.clocks,
            bits: bits as u64,
            has_key: before.has_key,
            first_in_doubt: before.first_clock_in_doubt,
            next_in_doubt: self.since_frame.first_clock_in_doubt,
        };
        if before.is_whole {
            frame_length::check(context, clocks, change.at, subject);
        }
        self.has_full_frame |= before.clocks >= bits as u64;
        self.has_short_frame |= before.is_whole && before.clocks < bits as u64;
        let whole_chain = before.clocks * plan.bits as u64 / bits as u64;
        context
            .observer
            .data_latched(whole_chain, before.is_whole && !before.has_key);
    }

    /// An LE pulse was a command without data, after which drivers often send idle clocks.
    pub fn end_command(&mut self, plan: &Plan, change: PinChange) {
        self.restart(change.is_in_clock_sample(plan), change.at.time);
        self.since_frame.has_key = true;
    }

    /// The chip has ignored an LE pulse. Its clocks may still tell the chain's length.
    pub fn end_ignored(&mut self, context: &mut RuleContext<'_>, change: PinChange) {
        context
            .observer
            .data_latched(self.since_frame.clocks, false);
        self.end_command(context.plan, change);
    }

    /// Returns what came before the LE pulse.
    fn restart(&mut self, in_clock_sample: bool, time: Time) -> SinceFrame {
        self.frame.time = time;
        let after = SinceFrame {
            is_whole: true,
            first_clock_in_doubt: in_clock_sample,
            ..SinceFrame::default()
        };
        std::mem::replace(&mut self.since_frame, after)
    }

    /// The first clock since the last latch was that latch's extra one.
    pub fn drop_first_clock(&mut self) {
        self.since_frame.clocks -= 1;
        self.since_frame.clocks_since_mode_change -= 1;
    }

    pub fn clocks_since_frame(&self) -> u64 {
        self.since_frame.clocks
    }

    /// Whether there are frames, and none of them lacks a clock.
    pub fn are_all_full(&self) -> bool {
        self.has_full_frame && !self.has_short_frame
    }

    /// The trace ends in `mode`.
    pub fn on_end(&self, context: &mut RuleContext<'_>, mode: Mode, at: Place) {
        let idles_after_command =
            self.since_frame.has_key && context.plan.part().commands().is_some();
        if self.since_frame.is_whole && !idles_after_command {
            let clocks = self.since_frame.clocks_since_mode_change;
            unlatched_data::on_end(context, mode, clocks, self.frame.time, at);
        }
    }

    pub fn note(&self, plan: &Plan) -> Option<String> {
        let first = self.first_padded_by_key?;
        let pulses = counted(self.latches_padded_by_key, "LE pulse");
        Some(format!(
            "{pulses}, first at {first}, came fewer than {} clocks after a key, and latched bits \
             from before it",
            plan.bits
        ))
    }
}
