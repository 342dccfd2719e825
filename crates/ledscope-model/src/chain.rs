//! The golden model, after sections 5 and 7 of the STP16DP05 datasheet (DocID13093).

use std::borrow::Cow;

use crate::bits::{Bit, Bits, Word};
use crate::detector::{Detector, Input, Led, OePulse};
use crate::keys::{Keys, Mode};
use crate::part::{Detection, Latch, Part};
use crate::register::ShiftRegister;

/// The longest chain: 65,536 chips of 16 channels.
pub const MAX_BITS: usize = 1 << 20;

/// Whether a chip with auto power-saving is awake.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Power {
    /// It has latched a one.
    Active,
    /// It has latched only zeros, or nothing since power-up.
    Shutdown,
    /// Its latch is not known.
    Unknown,
}

/// What an LE pulse wrote.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Latched {
    /// The output latch.
    Outputs,
    /// The configuration latch.
    Configuration,
    /// Nothing: a key had taken LE over.
    Nothing,
}

/// What a rising clock did besides shifting.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clocked {
    /// It ended a key that asks for this mode.
    pub key: Option<Mode>,
    /// The register loaded from the detector instead of shifting.
    pub loaded: bool,
}

#[derive(Debug, Clone)]
struct Lane {
    register: ShiftRegister,
    outputs: Bits,
    configuration: Bits,
    /// What the detector says of each channel when it is on; `None` if the LEDs are not known.
    leds: Option<Bits>,
    result: Bits,
}

/// Lanes of cascaded chips that share CLK, LE and OE. Register, latch and pins start unknown.
#[derive(Debug, Clone)]
pub struct Chain {
    latch: Latch,
    detection: Option<Detection>,
    channels: usize,
    lanes: Vec<Lane>,
    le: Bit,
    oe: Bit,
    mode: Mode,
    keys: Keys,
    detector: Detector,
    /// The latch that is transparent now, and whether the register has moved on from its copy.
    open: Latched,
    stale: bool,
    /// What the current LE pulse has written.
    written: Latched,
    fresh_from_power_up: bool,
}

impl Chain {
    /// `lanes` chains of `bits` bits each, just powered up.
    ///
    /// # Panics
    /// If there is no lane, or `bits` is 0 or over [`MAX_BITS`].
    pub fn new(part: &Part, bits: usize, lanes: usize) -> Self {
        assert!(
            (1..=MAX_BITS).contains(&bits) && lanes > 0,
            "a chain of {bits} bits in {lanes} lanes"
        );
        let unknown = Bits::filled(bits, Bit::Unknown);
        let register = ShiftRegister::new(bits, Word::UNKNOWN);
        let lane = Lane {
            register,
            outputs: unknown.clone(),
            configuration: unknown.clone(),
            leds: None,
            result: unknown,
        };
        Self {
            latch: part.latch,
            detection: part.detection.clone(),
            channels: part.channels,
            lanes: vec![lane; lanes],
            le: Bit::Unknown,
            oe: Bit::Unknown,
            mode: Mode::Normal,
            keys: Keys::new(part.detection.as_ref().map(|detection| detection.key)),
            detector: Detector::default(),
            open: Latched::Nothing,
            stale: false,
            written: Latched::Nothing,
            fresh_from_power_up: true,
        }
    }

    /// Makes everything unknown, as when a recording starts at an arbitrary moment.
    pub fn forget(&mut self) {
        for lane in &mut self.lanes {
            lane.register.fill(Word::UNKNOWN);
            lane.register.copy_to(&mut lane.outputs);
            lane.register.copy_to(&mut lane.configuration);
        }
        (self.le, self.oe, self.mode, self.detector) = Default::default();
        self.keys = Keys::new(self.detection.as_ref().map(|detection| detection.key));
        (
            self.open,
            self.written,
            self.stale,
            self.fresh_from_power_up,
        ) = (Latched::Nothing, Latched::Nothing, false, false);
    }

    /// Says what hangs on one output; the lane's other LEDs are then good. Without this, results are unknown.
    pub fn connect(&mut self, lane: usize, bit: usize, led: Led) {
        let (width, verdict) = (
            self.bits(),
            self.detection
                .as_ref()
                .map_or(Bit::One, |detection| led.verdict(detection)),
        );
        self.lanes[lane]
            .leds
            .get_or_insert_with(|| Bits::filled(width, Bit::One))
            .set(bit, verdict);
    }

    /// A rising CLK, with the level of SDI for each lane.
    pub fn clock(&mut self, sdi: impl Fn(usize) -> Bit) -> Clocked {
        let input = match (&self.detection, self.mode) {
            (Some(detection), Mode::Detection) => self.detector.clock(detection, self.oe),
            _ => Input::Serial,
        };
        if input == Input::Serial {
            self.shift(1, |lane| sdi(lane).into());
        } else {
            self.load(input);
        }
        let key = self.keys.completed();
        if let Some(mode) = key.filter(|&mode| mode != self.mode) {
            (self.mode, self.detector) = (mode, Detector::default());
        }
        self.follow_le();
        Clocked {
            key,
            loaded: input != Input::Serial,
        }
    }

    fn load(&mut self, input: Input) {
        self.refresh();
        for lane in &mut self.lanes {
            match (input, &lane.leds) {
                (Input::HeldResult, _) => {}
                (Input::Detector, Some(leds)) => {
                    for ((result, on), led) in lane
                        .result
                        .words
                        .iter_mut()
                        .zip(lane.outputs.words())
                        .zip(leds.words())
                    {
                        let ones = on.ones & led.ones;
                        *result = Word {
                            ones,
                            unknown: (on.ones | on.unknown) & (led.ones | led.unknown) & !ones,
                        };
                    }
                }
                _ => lane.result.words.fill(Word::UNKNOWN),
            }
            lane.register.load(&lane.result);
        }
        self.keys.record(self.oe, self.le, 1);
        self.stale = true;
    }

    /// Whether every clock from now on only shifts, as long as LE and OE stay as they are.
    #[inline]
    pub fn only_shifts(&self) -> bool {
        !self.keys.in_progress(self.oe)
            && (self.mode == Mode::Normal || self.detector.only_shifts(self.oe))
    }

    /// `count` rising clocks at once, 1 to 64, with each lane's first bit highest. Needs
    /// [`only_shifts`](Self::only_shifts).
    #[inline]
    pub fn shift(&mut self, count: u32, sdi: impl Fn(usize) -> Word) {
        for (number, lane) in self.lanes.iter_mut().enumerate() {
            lane.register.shift(sdi(number), count);
        }
        self.keys.record(self.oe, self.le, count);
        self.stale = true;
    }

    /// Changes LE. Returns what was latched if this ends a pulse, or for an edge latch starts one.
    pub fn set_le(&mut self, le: Bit) -> Option<Latched> {
        let edge = (std::mem::replace(&mut self.le, le), le);
        if self.latch == Latch::RisingEdge {
            return (edge == (Bit::Zero, Bit::One)).then(|| {
                (self.open, self.stale, self.fresh_from_power_up) = (Latched::Outputs, true, false);
                self.refresh();
                std::mem::replace(&mut self.open, Latched::Nothing)
            });
        }
        self.follow_le();
        if le == Bit::Unknown && edge.0 != Bit::Unknown {
            self.lanes
                .iter_mut()
                .for_each(|lane| lane.outputs = Bits::filled(lane.outputs.width(), Bit::Unknown));
        }
        let written = if le == Bit::One {
            self.written
        } else {
            std::mem::replace(&mut self.written, Latched::Nothing)
        };
        (edge == (Bit::One, Bit::Zero)).then_some(written)
    }

    /// Opens or closes a transparent latch.
    fn follow_le(&mut self) {
        let configuring = self.mode == Mode::Detection
            && self
                .detection
                .as_ref()
                .is_some_and(|d| d.configuration_latch);
        let open = match self.le == Bit::One
            && self.latch == Latch::Transparent
            && !self.keys.holds_latch()
        {
            false => Latched::Nothing,
            true if configuring => Latched::Configuration,
            true => Latched::Outputs,
        };
        if open != self.open {
            self.refresh();
            (self.open, self.stale) = (open, true);
            if open != Latched::Nothing {
                self.written = open;
                self.fresh_from_power_up &= configuring;
                self.refresh();
            }
        }
    }

    /// Brings the transparent latch up to date. Doing so at each clock would make its cost grow with the chain.
    #[inline]
    fn refresh(&mut self) {
        if self.open != Latched::Nothing && std::mem::take(&mut self.stale) {
            for lane in &mut self.lanes {
                lane.register.copy_to(if self.open == Latched::Outputs {
                    &mut lane.outputs
                } else {
                    &mut lane.configuration
                });
            }
        }
    }

    /// Changes OE, which is active low. Returns the pulse that this ends in detection mode.
    pub fn set_oe(&mut self, oe: Bit) -> Option<OePulse> {
        let ends = std::mem::replace(&mut self.oe, oe) == Bit::Zero
            && oe != Bit::Zero
            && self.mode == Mode::Detection;
        self.detection
            .as_ref()
            .filter(|_| ends)
            .map(|detection| self.detector.end_pulse(detection))
    }

    /// The bits in a lane.
    pub fn bits(&self) -> usize {
        self.lanes[0].outputs.width()
    }

    /// The level of LE.
    pub fn le(&self) -> Bit {
        self.le
    }

    /// The level of OE.
    pub fn oe(&self) -> Bit {
        self.oe
    }

    /// The mode.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The latch that is transparent now.
    pub fn transparent(&self) -> Latched {
        self.open
    }

    /// Whether the last four clocks were those of an entry key whose LE pulse latches.
    pub fn awaits_fifth_edge(&self) -> bool {
        self.keys.awaits_fifth_edge()
    }

    /// A lane's shift register.
    pub fn register(&self, lane: usize) -> &ShiftRegister {
        &self.lanes[lane].register
    }

    /// The last chip's SDO.
    pub fn sdo(&self, lane: usize) -> Bit {
        self.register(lane).peek(self.bits() - 1).get(0)
    }

    /// A lane's output latch, or its configuration latch.
    #[inline]
    pub fn latch(&self, lane: usize, which: Latched) -> Cow<'_, Bits> {
        let lane = &self.lanes[lane];
        let mut bits = Cow::Borrowed(if which == Latched::Configuration {
            &lane.configuration
        } else {
            &lane.outputs
        });
        if self.stale && self.open == which && which != Latched::Nothing {
            lane.register.copy_to(bits.to_mut());
        }
        bits
    }

    /// Which of a lane's LEDs are lit.
    pub fn outputs(&self, lane: usize) -> Bits {
        let latch = self.latch(lane, Latched::Outputs);
        match self.oe {
            Bit::Zero => latch.into_owned(),
            Bit::One => Bits::filled(self.bits(), Bit::Zero),
            Bit::Unknown => Bits::from_words(
                self.bits(),
                latch.words().iter().map(|word| Word {
                    ones: 0,
                    unknown: word.ones | word.unknown,
                }),
            ),
        }
    }

    /// The state of each of a lane's chips, if the part has auto power-saving.
    pub fn power(&self, lane: usize) -> impl Iterator<Item = Power> + '_ {
        let latch = self.latch(lane, Latched::Outputs);
        (0..self.bits()).step_by(self.channels).map(move |first| {
            let word = |at: usize| latch.words().get(at).copied().unwrap_or_default();
            let chip = word(first / 64).zip(word(first / 64 + 1), |low, high| {
                low >> (first % 64) | high << 1 << (63 - first % 64)
            });
            match chip.lowest(self.channels as u32) {
                _ if self.fresh_from_power_up => Power::Shutdown,
                Word { ones: 1.., .. } => Power::Active,
                Word { unknown: 0, .. } => Power::Shutdown,
                _ => Power::Unknown,
            }
        })
    }
}
