use ledscope_check::{Bus, Checker, Error, Replay, Role};
use ledscope_model::{Bit, Led};
use ledscope_report::Transcript;
use ledscope_wave::{Batch, Level, Levels, Step, Time};

use crate::report::Report;

const BATCH_STEPS: usize = 4096;

/// A chain driven pin by pin. It starts at time 0 with CLK, SDI and LE low and OE high.
///
/// Changes with no wait between them are one step, as in a trace, and take effect when time passes. SDO and the
/// outputs then answer at once. The steps are kept until [`finish`](Self::finish).
#[derive(Debug, Clone)]
pub struct Bench {
    bus: Bus,
    replay: Replay,
    now: Time,
    levels: Levels,
    steps: Vec<Step>,
}

impl Bench {
    pub(crate) fn new(bus: Bus) -> Result<Self, Error> {
        Checker::new(bus.clone(), &mut ())?;
        let mut replay = Replay::new(&bus);
        replay.chain.connect(0, 0, Led::Good);
        let mut bench = Self {
            levels: replay.levels(),
            bus,
            replay,
            now: Time::from_ps(-1),
            steps: Vec::new(),
        };
        // The idle levels stand just before time 0, so that a first change at 0 is an edge.
        bench.clk(false).sdi(false).le(false).oe_n(true).wait_ps(1);
        Ok(bench)
    }

    fn set(&mut self, pin: Role, high: bool) -> &mut Self {
        let level = if high { Level::High } else { Level::Low };
        self.levels.set(self.pin(pin), level);
        self
    }

    fn pin(&self, role: Role) -> usize {
        self.bus.wiring.layout().pins(role).start
    }

    /// Drives CLK.
    pub fn clk(&mut self, high: bool) -> &mut Self {
        self.set(Role::Clk, high)
    }

    /// Drives SDI.
    pub fn sdi(&mut self, high: bool) -> &mut Self {
        self.set(Role::Sdi, high)
    }

    /// Drives LE.
    pub fn le(&mut self, high: bool) -> &mut Self {
        self.set(Role::Le, high)
    }

    /// Drives OE, which lights the LEDs when it is low.
    pub fn oe_n(&mut self, high: bool) -> &mut Self {
        self.set(Role::Oe, high)
    }

    /// Lets nanoseconds pass.
    pub fn wait_ns(&mut self, ns: u64) -> &mut Self {
        self.wait_ps(ns.saturating_mul(1000))
    }

    /// Lets picoseconds pass.
    pub fn wait_ps(&mut self, ps: u64) -> &mut Self {
        if ps > 0 && self.levels != self.replay.levels() {
            self.take_step();
        }
        self.now = Time::from_ps(self.now.ps().saturating_add_unsigned(ps)).min(Time::MAX);
        self
    }

    /// Gives the model the pins as they are now, and records them with its answer on SDO.
    fn take_step(&mut self) {
        self.replay.step(Step::new(self.now, self.levels));
        let sdo = match self.sdo() {
            Some(true) => Level::High,
            Some(false) => Level::Low,
            None => Level::Unknown,
        };
        self.levels.set(self.pin(Role::Sdo), sdo);
        let step = Step::new(self.now, self.levels);
        self.replay.step(step);
        self.steps.push(step);
    }

    /// Says what hangs on an output: a fault, or a measured current and voltage. All LEDs start good.
    ///
    /// # Panics
    /// If the chain has no such output.
    pub fn led(&mut self, chip: usize, channel: usize, led: Led) -> &mut Self {
        let channels = self.bus.options.part.channels();
        assert!(
            channel < channels && chip < self.bus.chips(),
            "the chain has no chip {chip} with OUT{channel}"
        );
        self.replay.chain.connect(0, chip * channels + channel, led);
        self
    }

    /// The last chip's SDO, or `None` if it is unknown.
    pub fn sdo(&self) -> Option<bool> {
        match self.replay.chain.sdo(0) {
            Bit::One => Some(true),
            Bit::Zero => Some(false),
            Bit::Unknown => None,
        }
    }

    /// The LEDs that are lit, in hexadecimal like a frame.
    pub fn outputs(&self) -> String {
        self.replay.chain.outputs(0).to_string()
    }

    /// Checks everything that was driven.
    pub fn finish(mut self) -> Report {
        let end = self.now;
        let mut transcript = Transcript::default();
        self.wait_ps(1);
        let mut before = self.bus.wiring.layout().unknown();
        let checker = Checker::new(self.bus, &mut transcript)
            .expect("the same bus was accepted when the bench was made");
        for (index, steps) in (0..).zip(self.steps.chunks(BATCH_STEPS)) {
            let _ = checker.feed(Batch::new(index, before, steps));
            before = steps[steps.len() - 1].levels();
        }
        Report::new(checker.finish(Some(end)), transcript)
    }
}
