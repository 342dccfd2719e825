use std::io::Read;
use std::path::Path;

use ledscope_check::{Bus, ChainLength, Error, Expectation, Options, RuleLevel};
use ledscope_model::{Part, Readout};
use ledscope_report::Transcript;
use ledscope_wave::{OpenOptions, Trace};

use crate::{Bench, Report};

/// What to check against. Each method is the command line's option of the same name, and takes the same text. A wrong
/// value is reported by [`file`](Self::file), [`reader`](Self::reader) or [`bench`](Self::bench).
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Check {
    options: Options,
    open: OpenOptions,
    vdd: Option<f64>,
    readout: Option<Readout>,
    mistake: Option<Error>,
}

impl Check {
    /// An STP16DP05 at 3.3 V, with pins and chain length found in the trace.
    pub fn new() -> Self {
        Self::default()
    }

    fn with<T>(mut self, value: Result<T, impl ToString>, set: impl FnOnce(&mut Self, T)) -> Self {
        match value {
            Ok(value) => set(&mut self, value),
            Err(error) => _ = self.mistake.get_or_insert(Error::new(error.to_string())),
        }
        self
    }

    fn set(mut self, set: impl FnOnce(&mut Options)) -> Self {
        set(&mut self.options);
        self
    }

    /// A built-in part, by name or order code.
    pub fn part(self, name: &str) -> Self {
        self.with(Part::built_in(name), |check, part| {
            check.options.part = part
        })
    }

    /// A part of your own, from the text of its file.
    pub fn part_toml(self, text: &str) -> Self {
        let part = Part::from_toml(text)
            .map_err(|error| Error::at("part", text, error.span, &error.message));
        self.with(part, |check, part| check.options.part = part)
    }

    /// The supply voltage.
    pub fn vdd(self, volts: f64) -> Self {
        Self {
            vdd: Some(volts),
            ..self
        }
    }

    /// The chips in the chain.
    pub fn chain(self, chips: usize) -> Self {
        self.set(|options| options.chain = Some(ChainLength::Chips(chips)))
    }

    /// The bits in the chain.
    pub fn bits(self, bits: usize) -> Self {
        self.set(|options| options.chain = Some(ChainLength::Bits(bits)))
    }

    /// `"late"` or `"early"`.
    pub fn readout(self, readout: &str) -> Self {
        self.with(readout.parse(), |check, readout| {
            check.readout = Some(readout)
        })
    }

    /// The clock's signal.
    pub fn clk(self, signal: &str) -> Self {
        self.set(|options| options.pins.clk = Some(signal.into()))
    }

    /// A lane's data signal; call it once for each.
    pub fn sdi(self, signal: &str) -> Self {
        self.set(|options| options.pins.sdi.push(signal.into()))
    }

    /// The latch's signal.
    pub fn le(self, signal: &str) -> Self {
        self.set(|options| options.pins.le = Some(signal.into()))
    }

    /// The enable's signal, or `"none"`.
    pub fn oe(self, signal: &str) -> Self {
        self.set(|options| options.pins.oe = Some(signal.into()))
    }

    /// A lane's output signal, or `"none"`.
    pub fn sdo(self, signal: &str) -> Self {
        self.set(|options| options.pins.sdo.push(signal.into()))
    }

    /// The trace is sampled at this rate, such as `"24MHz"`.
    pub fn sample_rate(self, rate: &str) -> Self {
        self.with(rate.parse(), |check, period| {
            check.open.sample_period = Some(period)
        })
    }

    /// The length of the file's tick, such as `"1ns"`.
    pub fn timescale(self, tick: &str) -> Self {
        self.with(tick.parse(), |check, timescale| {
            check.open.timescale = Some(timescale)
        })
    }

    /// The frames that the trace should show, as the text of an `--expect` file.
    pub fn expect(self, frames: &str) -> Self {
        self.with(
            Expectation::parse("expected", frames),
            |check, expectation| check.options.expectation = Some(expectation),
        )
    }

    /// Leaves a rule's findings out.
    pub fn allow(self, rule: &str) -> Self {
        self.with(rule.parse(), |check, rule| {
            _ = check.options.levels.insert(rule, RuleLevel::Allow)
        })
    }

    /// Makes a rule, all `"warnings"` or all `"inconclusive"` results fail the trace.
    pub fn deny(self, rule: &str) -> Self {
        match rule {
            "warnings" => self.set(|options| options.deny_warnings = true),
            "inconclusive" => self.set(|options| options.deny_inconclusive = true),
            _ => self.with(rule.parse(), |check, rule| {
                _ = check.options.levels.insert(rule, RuleLevel::Deny)
            }),
        }
    }

    fn options(&self) -> Result<Options, Error> {
        let part = self
            .options
            .part
            .clone()
            .configured(self.vdd, self.readout)
            .map_err(Error::new);
        let mut options = self.options.clone();
        options.part = self.mistake.clone().map_or(part, Err)?;
        Ok(options)
    }

    fn trace(&self, trace: Trace) -> Result<Report, Error> {
        let (bus, mut transcript) = (
            Bus::find_timed(&trace, &self.options()?)?,
            Transcript::default(),
        );
        let outcome = ledscope_check::run(trace, vec![(bus, &mut transcript)])?.remove(0);
        Ok(Report::new(outcome, transcript))
    }

    /// Checks a trace in any format that ledscope reads.
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Report, Error> {
        self.trace(Trace::open(path.as_ref(), &self.open)?)
    }

    /// Checks a trace that is not in a file.
    pub fn reader(&self, input: impl Read + Send + 'static) -> Result<Report, Error> {
        self.trace(Trace::from_reader("trace", input, &self.open)?)
    }

    /// A chain to drive pin by pin; of one chip, unless [`chain`](Self::chain) says otherwise.
    pub fn bench(&self) -> Result<Bench, Error> {
        Bench::new(Bus::live("bench", &self.options()?)?)
    }
}
