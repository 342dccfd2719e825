//! Chips that shift and latch, after sections 5 and 7 of the STP16DP05 datasheet (DocID13093).
//!
//! LE copies the shift register to a latch, and OE shows it. Some parts also have a detection mode,
//! which a key enters and leaves. ST's keys are in [`st`], and TI's in [`ti`].

mod detector;
mod history;
mod keys;
mod st;
mod ti;

use std::borrow::Cow;

use self::detector::{Detector, Input};
use self::keys::Keys;
use crate::bits::{Bit, Bits, Word};
use crate::led::Led;
use crate::part::{Detection, Latch, Part};
use crate::response::{Clocked, Latched, Mode, OePulse};
use crate::shifter::Shifter;

#[derive(Debug, Clone)]
struct Lane {
    outputs: Bits,
    configuration: Bits,
    /// What the detector says of each channel when it is on; `None` if the LEDs are not known.
    leds: Option<Bits>,
    /// The latest detection's result.
    result: Bits,
}

impl Lane {
    /// A channel reads one only if it is on and its LED is good.
    fn detect(&mut self) {
        let Some(leds) = &self.leds else {
            self.result.fill(Bit::Unknown);
            return;
        };
        let pairs = self.outputs.words().iter().zip(leds.words());
        for (result, (on, good)) in self.result.words.iter_mut().zip(pairs) {
            *result = on.and(*good);
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct ShiftAndLatch {
    latch: Latch,
    detection: Option<Detection>,
    lanes: Vec<Lane>,
    mode: Mode,
    keys: Keys,
    detector: Detector,
    /// The latch that is transparent now.
    open: Latched,
    /// The register has moved on since the open latch last copied it.
    is_stale: bool,
    /// What the current LE pulse has written.
    written: Latched,
    /// The outputs have not been latched since power-up.
    is_fresh: bool,
}

impl ShiftAndLatch {
    pub fn new(part: &Part, shifter: &Shifter) -> Self {
        let unknown = Bits::filled(shifter.bits, Bit::Unknown);
        let lane = Lane {
            outputs: unknown.clone(),
            configuration: unknown.clone(),
            leds: None,
            result: unknown,
        };
        Self {
            latch: part.latch,
            detection: part.detection.clone(),
            lanes: vec![lane; shifter.lanes.len()],
            mode: Mode::Normal,
            keys: Keys::new(part.detection.as_ref().map(|detection| detection.key)),
            detector: Detector::default(),
            open: Latched::Nothing,
            is_stale: false,
            written: Latched::Nothing,
            is_fresh: true,
        }
    }

    pub fn forget(&mut self) {
        for lane in &mut self.lanes {
            lane.outputs.fill(Bit::Unknown);
            lane.configuration.fill(Bit::Unknown);
        }
        self.mode = Mode::Normal;
        self.keys.forget();
        self.detector = Detector::default();
        self.open = Latched::Nothing;
        self.is_stale = false;
        self.written = Latched::Nothing;
        self.is_fresh = false;
    }

    pub fn connect(&mut self, lane: usize, bit: usize, led: Led) {
        let verdict = match &self.detection {
            Some(detection) => led.verdict(detection),
            None => Bit::One,
        };
        let lane = &mut self.lanes[lane];
        let all_good = || Bits::filled(lane.outputs.width(), Bit::One);
        lane.leds.get_or_insert_with(all_good).set(bit, verdict);
    }

    pub fn clock(&mut self, shifter: &mut Shifter, sdi: impl Fn(usize) -> Word) -> Clocked {
        let input = match (&self.detection, self.mode) {
            (Some(detection), Mode::Detection) => self.detector.clock(detection, shifter.oe),
            (None, Mode::Detection) | (_, Mode::Normal) => Input::Serial,
        };
        match input {
            Input::Serial => shifter.shift(1, sdi),
            Input::Detector => self.load(shifter, Lane::detect),
            Input::HeldResult => self.load(shifter, |_| {}),
            Input::Undefined => self.load(shifter, |lane| lane.result.fill(Bit::Unknown)),
        }
        self.after_clocks(shifter, 1);

        let key = self.keys.completed();
        if let Some(mode) = key
            && mode != self.mode
        {
            self.mode = mode;
            self.detector = Detector::default();
        }
        self.follow_le(shifter);
        Clocked {
            key,
            loaded: input != Input::Serial,
        }
    }

    /// Loads each lane's register with its result, once `update_result` has had its say.
    fn load(&mut self, shifter: &mut Shifter, update_result: fn(&mut Lane)) {
        self.refresh(shifter);
        for (lane, register) in self.lanes.iter_mut().zip(&mut shifter.lanes) {
            update_result(lane);
            register.load(&lane.result);
        }
    }

    #[inline]
    pub fn after_clocks(&mut self, shifter: &Shifter, count: u32) {
        self.keys.record(shifter.oe, shifter.le, count);
        self.is_stale = true;
    }

    #[inline]
    pub fn only_shifts(&self, shifter: &Shifter) -> bool {
        if self.keys.in_progress(shifter.oe) {
            return false;
        }
        match self.mode {
            Mode::Normal => true,
            Mode::Detection => self.detector.only_shifts(shifter.oe),
        }
    }

    /// LE has gone from `before` to the shifter's level.
    pub fn on_le(&mut self, shifter: &Shifter, before: Bit) -> Option<Latched> {
        match self.latch {
            Latch::RisingEdge => self.on_le_of_edge_latch(shifter, before),
            Latch::Transparent => self.on_le_of_transparent_latch(shifter, before),
        }
    }

    fn on_le_of_edge_latch(&mut self, shifter: &Shifter, before: Bit) -> Option<Latched> {
        if (before, shifter.le) != (Bit::Zero, Bit::One) {
            return None;
        }
        for (lane, register) in self.lanes.iter_mut().zip(&shifter.lanes) {
            register.copy_to(&mut lane.outputs);
        }
        self.is_fresh = false;
        Some(Latched::Outputs)
    }

    fn on_le_of_transparent_latch(&mut self, shifter: &Shifter, before: Bit) -> Option<Latched> {
        self.follow_le(shifter);
        if shifter.le == Bit::One {
            return None;
        }
        if shifter.le == Bit::Unknown && before != Bit::Unknown {
            for lane in &mut self.lanes {
                lane.outputs.fill(Bit::Unknown);
            }
        }
        let written = std::mem::replace(&mut self.written, Latched::Nothing);
        let fell = before == Bit::One && shifter.le == Bit::Zero;
        fell.then_some(written)
    }

    /// The latch that should be transparent now.
    fn latch_to_open(&self, le: Bit) -> Latched {
        if le != Bit::One || self.latch != Latch::Transparent || self.keys.holds_latch() {
            return Latched::Nothing;
        }
        match (&self.detection, self.mode) {
            (Some(detection), Mode::Detection) if detection.configuration_latch => {
                Latched::Configuration
            }
            (_, Mode::Detection | Mode::Normal) => Latched::Outputs,
        }
    }

    /// Opens or closes a transparent latch.
    fn follow_le(&mut self, shifter: &Shifter) {
        let open = self.latch_to_open(shifter.le);
        if open == self.open {
            return;
        }
        self.refresh(shifter);
        self.open = open;
        self.is_stale = true;
        if open == Latched::Nothing {
            return;
        }
        if open == Latched::Outputs {
            self.is_fresh = false;
        }
        self.written = open;
        self.refresh(shifter);
    }

    /// Brings the transparent latch up to date. Doing so at each clock would make a clock's cost
    /// grow with the chain.
    #[inline]
    fn refresh(&mut self, shifter: &Shifter) {
        if self.open == Latched::Nothing || !self.is_stale {
            return;
        }
        self.is_stale = false;
        for (lane, register) in self.lanes.iter_mut().zip(&shifter.lanes) {
            match self.open {
                Latched::Outputs => register.copy_to(&mut lane.outputs),
                Latched::Configuration => register.copy_to(&mut lane.configuration),
                Latched::Nothing => {}
            }
        }
    }

    /// OE has gone from `before` to the shifter's level.
    pub fn on_oe(&mut self, shifter: &Shifter, before: Bit) -> Option<OePulse> {
        let pulse_ends = before == Bit::Zero && shifter.oe != Bit::Zero;
        if !pulse_ends || self.mode != Mode::Detection {
            return None;
        }
        Some(self.detector.end_pulse(self.detection.as_ref()?))
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn transparent(&self) -> Latched {
        self.open
    }

    pub fn awaits_fifth_edge(&self) -> bool {
        self.keys.awaits_fifth_edge()
    }

    pub fn is_fresh(&self) -> bool {
        self.is_fresh
    }

    #[inline]
    pub fn latch(&self, shifter: &Shifter, lane: usize, which: Latched) -> Cow<'_, Bits> {
        let mut bits = Cow::Borrowed(match which {
            Latched::Outputs | Latched::Nothing => &self.lanes[lane].outputs,
            Latched::Configuration => &self.lanes[lane].configuration,
        });
        if self.is_stale && self.open == which && which != Latched::Nothing {
            shifter.lanes[lane].copy_to(bits.to_mut());
        }
        bits
    }
}
