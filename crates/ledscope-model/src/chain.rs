//! The golden model. It shifts, and leaves the rest to the part's family.

use std::borrow::Cow;

use crate::bits::{Bit, Bits, Word};
use crate::family::Chips;
use crate::led::Led;
use crate::part::Part;
use crate::register::ShiftRegister;
use crate::response::{Clocked, Latched, Mode, OePulse, Power};
use crate::shifter::Shifter;

/// The longest chain: 65,536 chips of 16 channels.
pub const MAX_BITS: usize = 1 << 20;

/// Lanes of cascaded chips that share CLK, LE and OE. Register, latch and pins start unknown.
#[derive(Debug, Clone)]
pub struct Chain {
    shifter: Shifter,
    chips: Chips,
    /// The outputs of one chip.
    channels: usize,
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
        }
    }

    /// Makes everything unknown, as when a recording starts at an arbitrary moment.
    pub fn forget(&mut self) {
        self.shifter.forget();
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.forget(),
        }
    }

    /// Says what hangs on one output; the lane's other LEDs are then good. Without this, the results
    /// of a detection are unknown.
    pub fn connect(&mut self, lane: usize, bit: usize, led: Led) {
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.connect(lane, bit, led),
        }
    }

    /// A rising CLK, with the level of SDI for each lane.
    pub fn clock(&mut self, sdi: impl Fn(usize) -> Bit) -> Clocked {
        let sdi = |lane| Word::from(sdi(lane));
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.clock(&mut self.shifter, sdi),
        }
    }

    /// Whether every clock from now on only shifts, as long as LE and OE stay as they are.
    #[inline]
    pub fn only_shifts(&self) -> bool {
        match &self.chips {
            Chips::ShiftAndLatch(chips) => chips.only_shifts(&self.shifter),
        }
    }

    /// `count` rising clocks at once, 1 to 64, with each lane's first bit highest. Needs
    /// [`only_shifts`](Self::only_shifts).
    #[inline]
    pub fn shift(&mut self, count: u32, sdi: impl Fn(usize) -> Word) {
        self.shifter.shift(count, sdi);
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.after_clocks(&self.shifter, count),
        }
    }

    /// Changes LE. Returns what was latched if this ends a pulse, or for an edge latch starts one.
    pub fn set_le(&mut self, le: Bit) -> Option<Latched> {
        let before = std::mem::replace(&mut self.shifter.le, le);
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.on_le(&self.shifter, before),
        }
    }

    /// Changes OE, which is active low. Returns the pulse that this ends in detection mode.
    pub fn set_oe(&mut self, oe: Bit) -> Option<OePulse> {
        let before = std::mem::replace(&mut self.shifter.oe, oe);
        match &mut self.chips {
            Chips::ShiftAndLatch(chips) => chips.on_oe(&self.shifter, before),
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
        match &self.chips {
            Chips::ShiftAndLatch(chips) => chips.mode(),
        }
    }

    /// The latch that is transparent now.
    #[inline]
    pub fn transparent(&self) -> Latched {
        match &self.chips {
            Chips::ShiftAndLatch(chips) => chips.transparent(),
        }
    }

    /// Whether the last four clocks were those of an entry key whose LE pulse latches.
    pub fn awaits_fifth_edge(&self) -> bool {
        match &self.chips {
            Chips::ShiftAndLatch(chips) => chips.awaits_fifth_edge(),
        }
    }

    /// A lane's shift register.
    #[inline]
    pub fn register(&self, lane: usize) -> &ShiftRegister {
        &self.shifter.lanes[lane]
    }

    /// The last chip's SDO.
    pub fn sdo(&self, lane: usize) -> Bit {
        self.register(lane).peek(self.bits() - 1).get(0)
    }

    /// A lane's output latch, or its configuration latch.
    #[inline]
    pub fn latch(&self, lane: usize, which: Latched) -> Cow<'_, Bits> {
        match &self.chips {
            Chips::ShiftAndLatch(chips) => chips.latch(&self.shifter, lane, which),
        }
    }

    /// Which of a lane's LEDs are lit while OE is low.
    #[inline]
    pub fn shown(&self, lane: usize) -> Cow<'_, Bits> {
        self.latch(lane, Latched::Outputs)
    }

    /// Whether what is [`shown`](Self::shown) is the shift register itself.
    #[doc(hidden)]
    pub fn shows_register(&self) -> bool {
        self.transparent() == Latched::Outputs
    }

    /// Which of a lane's LEDs are lit.
    pub fn outputs(&self, lane: usize) -> Bits {
        let latch = self.latch(lane, Latched::Outputs);
        let enabled = Word::filled(match self.oe() {
            Bit::Zero => Bit::One,
            Bit::One => Bit::Zero,
            Bit::Unknown => Bit::Unknown,
        });
        let words = latch.words().iter().map(|word| word.and(enabled));
        Bits::from_words(latch.width(), words)
    }

    /// The state of each of a lane's chips, if the part has auto power-saving.
    pub fn power(&self, lane: usize) -> impl Iterator<Item = Power> + '_ {
        let is_fresh = match &self.chips {
            Chips::ShiftAndLatch(chips) => chips.is_fresh(),
        };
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
