//! Turns LE pulses into frames, and checks how many clocks each had.

use ledscope_model::{Bit, Bits, Chain, Latched, ShiftRegister};
use ledscope_wave::Time;

use super::Text;
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::base::words::counted;
use crate::engine::protocol::RuleContext;
use crate::record::event::{Event, Frame};
use crate::setup::plan::Plan;

pub const SHORT: Text = Text {
    checks: "A frame other than the first follows at least one clock, but fewer than the chain has bits.",
    why: "The far end of the chain shows bits of the frame before.",
    fix: "Shift the whole chain before each latch; look for a bit counter that ends one early. If the chain is shorter, correct --chain.",
};

pub const LONG: Text = Text {
    checks: "A frame other than the first follows more clocks than the chain has bits, with no key among them.",
    why: "The first bits fall out of the far end. That is harmless if they are padding, and shifts the picture if not.",
    fix: "Send exactly the chain's bits. If the chain is longer, correct --chain; if the padding is intended, allow the rule.",
};

/// The clocks before a frame.
#[derive(Clone, Copy, Default)]
struct Span {
    clocks: u64,
    since_mode_change: u64,
    has_key: bool,
    /// The frame before is in the trace.
    complete: bool,
    /// Its first clock shares a sample with the LE edge before.
    tied: bool,
}

pub struct FrameDecoder {
    span: Span,
    /// The latest frame. Its buffers are reused.
    frame: Frame,
    /// It is not reported yet, since one more clock can make its LE pulse part of a key.
    pending: Option<(Latched, bool)>,
    pub count: u64,
    /// The latches that reach the chain's length only with the clocks up to a key: their number and first time.
    pub padded_by_key: Option<(u64, Time)>,
}

impl FrameDecoder {
    pub fn new(plan: &Plan) -> Self {
        let lanes = |count| vec![Bits::filled(plan.bits, Bit::Zero); count];
        let (data, doubt) = (
            lanes(plan.layout.lanes),
            lanes(if plan.is_sampled() {
                plan.layout.lanes
            } else {
                0
            }),
        );
        let frame = Frame {
            time: Time::ZERO,
            index: 0,
            clocks: 0,
            data,
            open: false,
            doubt,
            clocks_in_mode: 0,
            has_key: false,
        };
        Self {
            span: Span::default(),
            frame,
            pending: None,
            count: 0,
            padded_by_key: None,
        }
    }

    #[inline]
    pub fn on_clocks(&mut self, count: u32) {
        self.span.clocks += u64::from(count);
        self.span.since_mode_change += u64::from(count);
    }

    /// The pending LE pulse has turned out to be a key's.
    pub fn discard(&mut self) {
        self.pending = None;
    }

    pub fn on_key(&mut self, changed_mode: bool) {
        self.span.has_key = true;
        if changed_mode {
            self.span.since_mode_change = 0;
        }
    }

    /// `tied`: a clock shares this sample, and may have come first.
    #[inline]
    pub fn on_latch(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        doubt: &[ShiftRegister],
        latched: Latched,
        at: Place,
        tied: bool,
    ) {
        for (lane, data) in self.frame.data.iter_mut().enumerate() {
            data.clone_from(&chain.latch(lane, latched));
        }
        doubt
            .iter()
            .zip(&mut self.frame.doubt)
            .for_each(|(register, bits)| register.copy_to(bits));
        (self.frame.time, self.frame.open) = (at.time, chain.transparent() != Latched::Nothing);
        self.pending = Some((latched, tied));
        if !chain.awaits_fifth_edge() {
            self.release(context, at);
        }
    }

    /// Reports the pending frame, if there is one.
    #[inline]
    pub fn release(&mut self, context: &mut RuleContext<'_>, now: Place) {
        let Some((latched, tied)) = self.pending.take() else {
            return;
        };
        let span = std::mem::replace(
            &mut self.span,
            Span {
                complete: true,
                tied,
                ..Span::default()
            },
        );
        let frame = &mut self.frame;
        (
            frame.index,
            frame.clocks,
            frame.clocks_in_mode,
            frame.has_key,
        ) = (
            self.count,
            span.clocks,
            span.since_mode_change,
            span.has_key,
        );
        let (bits, at) = (
            context.plan.bits as u64,
            Place {
                time: frame.time,
                ..now
            },
        );
        if span.complete && span.clocks != bits && span.clocks > 0 {
            let possible = span.clocks - u64::from(span.tied)..=span.clocks + u64::from(tied);
            let rule = if span.clocks < bits {
                Rule::FrameShort
            } else {
                Rule::FrameLong
            };
            if span.clocks < bits || !span.has_key {
                context.flag_unless(
                    possible.contains(&bits) || possible.contains(&0),
                    rule,
                    at,
                    || {
                        let subject = if latched == Latched::Outputs {
                            format!("frame {}", frame.index)
                        } else {
                            "a configuration".into()
                        };
                        format!(
                            "{subject} follows {}, but the chain has {bits} bits",
                            counted(span.clocks, "clock")
                        )
                    },
                );
            }
        }
        if span.has_key && span.clocks >= bits && (1..bits).contains(&span.since_mode_change) {
            self.padded_by_key.get_or_insert((0, frame.time)).0 += 1;
        }
        if latched == Latched::Outputs {
            self.count += 1;
            context.emit(Event::Frame(frame), now);
        } else {
            context.emit(Event::Configuration(frame), now);
        }
    }

    pub fn on_gap(&mut self) {
        self.span = Span::default();
    }
}
