use std::io::Read;
use std::path::Path;

use ledscope_check::{Bus, Error, Options};
use ledscope_report::Transcript;
use ledscope_wave::{Trace, printable};

use crate::bench::Bench;
use crate::report::Report;
use crate::settings::values::Value;
use crate::settings::{Config, Settings, find_key};
use crate::{fit, run};

/// What to check against.
///
/// Each method is the command line's option of the same name, and takes the same text;
/// [`option`](Self::option) reaches the rest. A wrong value is reported by [`file`](Self::file),
/// [`reader`](Self::reader), [`fit`](Self::fit) or [`bench`](Self::bench).
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Check {
    config: Config,
    settings: Settings,
    first_mistake: Option<Error>,
}

impl Check {
    /// An STP16DP05 at 3.3 V, with pins and chain length found in the trace. No `ledscope.toml` is
    /// read.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes settings from a `ledscope.toml`. The other methods override it, as flags do.
    pub fn config(mut self, path: impl AsRef<Path>) -> Self {
        match Config::read(path.as_ref()) {
            Ok(config) => self.config = config,
            Err(error) => self.remember(error),
        }
        self
    }

    /// Any option that `ledscope check` takes for chips, pins, trace, rules or board, such as
    /// `option("skew", "2ns")`. Call it once for each item of a list.
    pub fn option(self, name: &str, value: &str) -> Self {
        self.set(name, Value::new(value))
    }

    fn set(mut self, name: &str, value: Value) -> Self {
        let Some(key) = find_key(name) else {
            let name = printable(name);
            self.remember(Error::new(format!("there is no option `{name}`")));
            return self;
        };
        match key.validate(&value) {
            Ok(()) => self.settings.push(key, value),
            Err(error) => self.remember(error),
        }
        self
    }

    fn remember(&mut self, mistake: Error) {
        self.first_mistake.get_or_insert(mistake);
    }

    /// A built-in part, by name or order code.
    pub fn part(self, name: &str) -> Self {
        self.option("part", name)
    }

    /// A part of your own, from the text of its file.
    pub fn part_toml(self, text: &str) -> Self {
        self.set("part", Value::in_memory("part", text))
    }

    /// The supply voltage.
    pub fn vdd(self, volts: f64) -> Self {
        self.option("vdd", &volts.to_string())
    }

    /// The chips in the chain.
    pub fn chain(self, chips: usize) -> Self {
        self.option("chain", &chips.to_string())
    }

    /// The bits in the chain.
    pub fn bits(self, bits: usize) -> Self {
        self.option("bits", &bits.to_string())
    }

    /// `"late"` or `"early"`.
    pub fn readout(self, readout: &str) -> Self {
        self.option("readout", readout)
    }

    /// The clock's signal.
    pub fn clk(self, signal: &str) -> Self {
        self.option("clk", signal)
    }

    /// A lane's data signal; call it once for each.
    pub fn sdi(self, signal: &str) -> Self {
        self.option("sdi", signal)
    }

    /// The latch's signal.
    pub fn le(self, signal: &str) -> Self {
        self.option("le", signal)
    }

    /// The enable's signal, or `"none"`.
    pub fn oe(self, signal: &str) -> Self {
        self.option("oe", signal)
    }

    /// A lane's output signal, or `"none"`.
    pub fn sdo(self, signal: &str) -> Self {
        self.option("sdo", signal)
    }

    /// The trace is sampled at this rate, such as `"24MHz"`.
    pub fn sample_rate(self, rate: &str) -> Self {
        self.option("sample-rate", rate)
    }

    /// The length of the file's tick, such as `"1ns"`.
    pub fn timescale(self, tick: &str) -> Self {
        self.option("timescale", tick)
    }

    /// The frames that the trace should show, as the text of an `--expect` file.
    pub fn expect(self, frames: &str) -> Self {
        self.set("expect", Value::in_memory("expected", frames))
    }

    /// Leaves a rule's findings out.
    pub fn allow(self, rule: &str) -> Self {
        self.option("allow", rule)
    }

    /// Makes a rule, all `"warnings"` or all `"inconclusive"` results fail the trace.
    pub fn deny(self, rule: &str) -> Self {
        self.option("deny", rule)
    }

    /// Checks a trace in any format that ledscope reads.
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Report, Error> {
        let (trace, options) = self.open(path.as_ref())?;
        report(trace, &options)
    }

    /// Checks a trace that is not in a file.
    pub fn reader(&self, input: impl Read + Send + 'static) -> Result<Report, Error> {
        let plan = self.config.plan(Path::new("-"), self.settings()?)?;
        let setup = plan.single()?;
        let trace = Trace::from_reader("trace", input, &setup.open)?;
        report(trace, &setup.options)
    }

    /// Checks a trace against every part at each usual supply, your own first, as `ledscope parts --fit` does.
    /// [`Report::part`] and [`Report::vdd`] tell the reports apart.
    pub fn fit(&self, path: impl AsRef<Path>) -> Result<Vec<Report>, Error> {
        let (trace, options) = self.open(path.as_ref())?;
        let results = fit::try_parts(trace, &options)?.results;
        let reports = results
            .into_iter()
            .map(|(outcome, transcript)| Report::new(outcome, transcript));
        Ok(reports.collect())
    }

    /// A chain to drive pin by pin; of one chip, unless [`chain`](Self::chain) says otherwise.
    pub fn bench(&self) -> Result<Bench, Error> {
        let setup = self.config.plain(self.settings()?)?;
        setup.options.board.validate(&setup.options.part)?;
        Bench::new(Bus::live("bench", &setup.options)?)
    }

    fn settings(&self) -> Result<&Settings, Error> {
        match &self.first_mistake {
            Some(mistake) => Err(mistake.clone()),
            None => Ok(&self.settings),
        }
    }

    fn open(&self, path: &Path) -> Result<(Trace, Options), Error> {
        let setup = self.config.plan(path, self.settings()?)?.single()?;
        Ok((Trace::open(path, &setup.open)?, setup.options))
    }
}

fn report(trace: Trace, options: &Options) -> Result<Report, Error> {
    options.board.validate(&options.part)?;
    let bus = Bus::find_timed(&trace, options)?;
    let mut transcript = Transcript::default();
    let outcome = run::observe(trace, bus, &mut transcript)?;
    Ok(Report::new(outcome, transcript))
}
