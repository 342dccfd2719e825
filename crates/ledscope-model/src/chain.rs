//! The golden model. It shifts, and leaves the rest to the part's family.

use std::borrow::Cow;

use crate::bits::{Bit, Bits, Word};
use crate::family::Chips;
use crate::led::Led;
use crate::level::lit_outputs;
use crate::part::Part;
use crate::register::ShiftRegister;
use crate::response::{Clocked, Effect, Filling, Latched, Mode, OePulse, Power};
use crate::shifter::Shifter;
use crate::tables::Command;

/// The longest chain: 65,536 chips of 16 channels.
pub const MAX_BITS: usize = 1 << 20;

/// The number under which a chip's dot correction counts as a register.
pub const DOT_CORRECTION: u8 = 1;

/// Lanes of cascaded chips that share CLK, LE and OE. Register, latch and pins start unknown.
#[derive(Debug, Clone)]
pub struct Chain {
    shifter: Shifter,
    chips: Chips,
    /// The outputs of one chip.
    channels: usize,
    /// By lane, for a part that has one.
    second_latch: Option<Vec<Bits>>,
}

impl Chain {
    /// `lanes` chains of `bits` register bits each, just powered up.
    ///
    /// # Panics
    /// If there is no lane, or `bits` is 0 or over [`MAX_BITS`].
    pub fn new(part: &Part, bits: usize, lanes: usize) -> Self {
        assert!(
            (1..=MAX_BITS).contains(&bits) && lanes > 0,
            "a chain of {bits} bits in {lanes} lanes"
        );
        let shifter = Shifter::new(bits, lanes);
        Self {
            chips: Chips::new(part, &shifter),
            shifter,
            channels: part.channels,
            second_latch: part
                .second_latch
                .then(|| vec![Bits::filled(bits, Bit::Unknown); lanes]),
        }
    }

    /// For a recording without OE: shows the first latch, since nothing says when the second one
    /// copies it.
    pub fn bypass_second_latch(&mut self) {
        self.second_latch = None;
    }

    /// Makes everything unknown, as when a recording starts at an arbitrary moment.
    pub fn forget(&mut self) {
        self.shifter.forget();
        for lane in self.second_latch.iter_mut().flatten() {
            lane.fill(Bit::Unknown);
        }
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.forget(),
            Chips::Commands(chips) => chips.forget(),
            Chips::GreyScale(chips) => chips.forget(),
            Chips::FrameMemory(chips) => chips.forget(),
        }
    }

    /// Says what hangs on one output; the lane's other LEDs are then good. Without this, the results
    /// of a detection are unknown.
    pub fn connect(&mut self, lane: usize, bit: usize, led: Led) {
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.connect(lane, bit, led),
            // What these report of their LEDs is modelled as unknown.
            Chips::Commands(_) | Chips::GreyScale(_) | Chips::FrameMemory(_) => {}
        }
    }

    /// A rising CLK, with the level of SDI for each lane.
    pub fn clock(&mut self, sdi: impl Fn(usize) -> Bit) -> Clocked {
        let sdi = |lane| Word::from(sdi(lane));
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.clock(&mut self.shifter, sdi),
            Chips::Commands(_) | Chips::GreyScale(_) | Chips::FrameMemory(_) => {
                self.shift(1, sdi);
                Clocked::default()
            }
        }
    }

    /// Whether every clock from now on only shifts, as long as LE and OE stay as they are.
    #[inline]
    pub fn only_shifts(&self) -> bool {
        self.chips
            .with_keys()
            .is_none_or(|chips| chips.only_shifts(&self.shifter))
    }

    /// `count` rising clocks at once, 1 to 64, with each lane's first bit highest. Needs
    /// [`only_shifts`](Self::only_shifts).
    #[inline]
    pub fn shift(&mut self, count: u32, sdi: impl Fn(usize) -> Word) {
        self.shifter.shift(count, sdi);
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.after_clocks(&self.shifter, count),
            Chips::Commands(chips) => chips.decoder.after_clocks(&mut self.shifter, count),
            Chips::FrameMemory(chips) => chips.decoder.after_clocks(&mut self.shifter, count),
            Chips::GreyScale(_) => {}
        }
    }

    /// Changes LE. Returns what was latched if this ends a pulse, or for an edge latch starts one.
    pub fn set_le(&mut self, le: Bit) -> Option<Latched> {
        if let Chips::ShiftAndLatch(chips) = &mut self.chips {
            let before = std::mem::replace(&mut self.shifter.le, le);
            return chips.on_le(&self.shifter, before);
        }
        let latched = match self.set_le_for_effect(le)? {
            Effect::Levels | Effect::Swap { is_whole: true, .. } => Latched::Outputs,
            Effect::DotCorrection
            | Effect::Command {
                command: Command::Write(_),
                ..
            } => Latched::Configuration,
            Effect::Command {
                command: Command::Latch,
                ..
            } if self.filling().is_none() => Latched::Outputs,
            Effect::Command { .. }
            | Effect::Swap { .. }
            | Effect::Unseen
            | Effect::NoCommand { .. }
            | Effect::Locked { .. }
            | Effect::EndedDetection => Latched::Nothing,
        };
        Some(latched)
    }

    /// Like [`set_le`](Self::set_le), with all that a chip with commands or grey scale did.
    #[doc(hidden)]
    pub fn set_le_for_effect(&mut self, le: Bit) -> Option<Effect> {
        let before = std::mem::replace(&mut self.shifter.le, le);
        match &mut self.chips {
            Chips::Commands(chips) => chips.on_le(&mut self.shifter, before),
            Chips::GreyScale(chips) => chips.on_le(&mut self.shifter, before),
            Chips::FrameMemory(chips) => chips.on_le(&mut self.shifter, before),
            Chips::ShiftAndLatch(chips) => {
                chips.on_le(&self.shifter, before);
                None
            }
        }
    }

    /// Changes OE, which is active low; on a chip with frame memory, the grey-scale clock. Returns
    /// the pulse that this ends in detection mode.
    pub fn set_oe(&mut self, oe: Bit) -> Option<OePulse> {
        let before = std::mem::replace(&mut self.shifter.oe, oe);
        if self.second_latch.is_some() && oe != before && oe != Bit::One {
            self.load_second_latch();
        }
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => return chips.on_oe(&self.shifter, before),
            Chips::FrameMemory(chips) => chips.on_grey_clock(&self.shifter, before),
            Chips::Commands(_) | Chips::GreyScale(_) => {}
        }
        None
    }

    fn load_second_latch(&mut self) {
        let mut lanes = self.second_latch.take();
        for (lane, bits) in lanes.iter_mut().flatten().enumerate() {
            bits.clone_from(&self.latch(lane, Latched::Outputs));
        }
        self.second_latch = lanes;
    }

    /// Changes VPRG, which starts low. Only a chip with dot correction has that pin.
    pub fn set_vprg(&mut self, vprg: Bit) {
        match &mut self.chips {
            Chips::GreyScale(chips) => chips.set_vprg(&mut self.shifter, vprg),
            Chips::ShiftAndLatch(_) | Chips::Commands(_) | Chips::FrameMemory(_) => {}
        }
    }

    /// The bits between SDI and SDO now: fewer than [`bits`](Self::bits) while VPRG is high.
    #[inline]
    pub fn active_bits(&self) -> usize {
        match &self.chips {
            Chips::GreyScale(chips) => chips.active_bits(&self.shifter),
            Chips::ShiftAndLatch(_) | Chips::Commands(_) | Chips::FrameMemory(_) => self.bits(),
        }
    }

    /// The bits in a lane's shift register.
    #[inline]
    pub fn bits(&self) -> usize {
        self.shifter.bits
    }

    /// The level of LE.
    #[inline]
    pub fn le(&self) -> Bit {
        self.shifter.le
    }

    /// The level of OE.
    #[inline]
    pub fn oe(&self) -> Bit {
        self.shifter.oe
    }

    /// The mode.
    #[inline]
    pub fn mode(&self) -> Mode {
        self.chips
            .with_keys()
            .map_or(Mode::Normal, |chips| chips.mode())
    }

    /// The latch that is transparent now.
    #[inline]
    pub fn transparent(&self) -> Latched {
        match &self.chips {
            Chips::ShiftAndLatch(chips) => chips.transparent(),
            Chips::GreyScale(chips) => chips.transparent(&self.shifter),
            Chips::Commands(_) | Chips::FrameMemory(_) => Latched::Nothing,
        }
    }

    /// Whether the last four clocks were those of an entry key whose LE pulse latches.
    pub fn awaits_fifth_edge(&self) -> bool {
        self.chips
            .with_keys()
            .is_some_and(|chips| chips.awaits_fifth_edge())
    }

    /// A lane's shift register.
    #[inline]
    pub fn register(&self, lane: usize) -> &ShiftRegister {
        &self.shifter.lanes[lane]
    }

    /// The last chip's SDO, once it has settled after the latest clock.
    pub fn sdo(&self, lane: usize) -> Bit {
        self.register(lane).peek(self.active_bits() - 1).get(0)
    }

    /// A lane's output latch, or its configuration latch.
    ///
    /// With grey scale, it has all bits of the levels; with frame memory, a one for each level above
    /// zero in the line that is being scanned. Both have [`registers`](Self::registers) in place of
    /// a configuration latch, and so has a chip with commands.
    #[inline]
    pub fn latch(&self, lane: usize, which: Latched) -> Cow<'_, Bits> {
        match &self.chips {
            Chips::ShiftAndLatch(chips) => chips.latch(&self.shifter, lane, which),
            Chips::Commands(chips) => Cow::Borrowed(&chips.outputs[lane]),
            Chips::GreyScale(chips) => Cow::Borrowed(&chips.latched[lane]),
            Chips::FrameMemory(chips) => Cow::Owned(chips.scanned_outputs(lane)),
        }
    }

    /// Which of a lane's LEDs are lit while OE is low: a bit for each output.
    #[inline]
    pub fn shown(&self, lane: usize) -> Cow<'_, Bits> {
        let mut shown = if let Some(lanes) = &self.second_latch {
            Cow::Borrowed(&lanes[lane])
        } else if let Chips::GreyScale(chips) = &self.chips {
            Cow::Owned(lit_outputs(&chips.picture[lane][0]))
        } else {
            self.latch(lane, Latched::Outputs)
        };
        if self.is_kept_dark() {
            shown.to_mut().fill(Bit::Zero);
        }
        shown
    }

    /// Whether what is [`shown`](Self::shown) is the shift register itself.
    #[doc(hidden)]
    pub fn shows_register(&self) -> bool {
        self.second_latch.is_none()
            && self
                .chips
                .with_keys()
                .is_some_and(|chips| chips.transparent() == Latched::Outputs)
    }

    /// Whether a command, or a register that has not been written, keeps the outputs off.
    #[inline]
    pub fn is_kept_dark(&self) -> bool {
        self.chips
            .decoder()
            .is_some_and(|decoder| decoder.keeps_dark())
    }

    /// Which of a lane's LEDs are lit. One with a level counts as lit if that is above zero.
    pub fn outputs(&self, lane: usize) -> Bits {
        let shown = self.shown(lane);
        if self.chips.with_frame_memory().is_some() {
            return shown.into_owned();
        }
        let enabled = Word::filled(match self.oe() {
            Bit::Zero => Bit::One,
            Bit::One => Bit::Zero,
            Bit::Unknown => Bit::Unknown,
        });
        let words = shown.words().iter().map(|word| word.and(enabled));
        Bits::from_words(shown.width(), words)
    }

    /// The levels in effect: by lane, scan line, and output in wire order. `None` is an unknown
    /// level. It is empty for outputs that are only on or off.
    pub fn picture(&self) -> &[Vec<Vec<Option<u16>>>] {
        match &self.chips {
            Chips::GreyScale(chips) => &chips.picture,
            Chips::FrameMemory(chips) => &chips.picture,
            Chips::ShiftAndLatch(_) | Chips::Commands(_) => &[],
        }
    }

    /// The register with this number, by lane; empty if the part has none. The dot correction is
    /// number [`DOT_CORRECTION`].
    pub fn registers(&self, number: u8) -> &[Bits] {
        match &self.chips {
            Chips::Commands(chips) => chips.decoder.register(number),
            Chips::FrameMemory(chips) => chips.decoder.register(number),
            Chips::GreyScale(chips) if number == DOT_CORRECTION => &chips.dot_correction,
            Chips::GreyScale(_) | Chips::ShiftAndLatch(_) => &[],
        }
    }

    /// The numbers of the registers that no command has written since power-up.
    pub fn unwritten_registers(&self) -> impl Iterator<Item = u8> + '_ {
        self.chips
            .decoder()
            .into_iter()
            .flat_map(|decoder| decoder.unwritten())
    }

    /// How much of the next picture the frame memory has, if there is one.
    #[doc(hidden)]
    pub fn filling(&self) -> Option<Filling> {
        Some(self.chips.with_frame_memory()?.filling())
    }

    /// Whether both edges of the grey-scale clock count; `None` if the register that says so is not
    /// known.
    pub fn doubles_grey_clock(&self) -> Option<bool> {
        self.chips
            .with_frame_memory()
            .map_or(Some(false), |chips| chips.doubles())
    }

    /// The state of each of a lane's chips, if the part has auto power-saving.
    pub fn power(&self, lane: usize) -> impl Iterator<Item = Power> + '_ {
        let is_fresh = self.chips.with_keys().is_some_and(|chips| chips.is_fresh());
        let latch = self.latch(lane, Latched::Outputs);
        (0..latch.width()).step_by(self.channels).map(move |first| {
            let chip = latch.field(first, self.channels as u32);
            if is_fresh || chip == Word::default() {
                Power::Shutdown
            } else if chip.ones != 0 {
                Power::Active
            } else {
                Power::Unknown
            }
        })
    }
}
