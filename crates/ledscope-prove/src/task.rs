//! What the user asks to have proved.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use ledscope_check::Options;
use ledscope_sim::sources::Sources;
use ledscope_wave::SamplePeriod;

/// The design's clock, written `PORT=RATE`.
#[derive(Debug, Clone)]
pub struct Clock {
    pub(crate) port: String,
    pub(crate) period: SamplePeriod,
}

impl FromStr for Clock {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((port, rate)) = text.split_once('=') else {
            return Err("a clock is a port and its rate, such as clk=25MHz".into());
        };
        let period: SamplePeriod = rate.trim().parse()?;
        if !(1e3..=1e10).contains(&period.hertz()) {
            return Err("a clock's rate is from 1 kHz to 10 GHz, such as clk=25MHz".into());
        }
        Ok(Self {
            port: port.trim().into(),
            period,
        })
    }
}

/// A reset input, written `PORT`, or `!PORT` if it is active low.
#[derive(Debug, Clone)]
pub struct Reset {
    pub(crate) port: String,
    pub(crate) is_active_low: bool,
}

impl FromStr for Reset {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let inverted = text.strip_prefix('!');
        match inverted.unwrap_or(text) {
            "" => Err("a reset is a port, with ! in front if it is active low".into()),
            port => Ok(Self {
                port: port.into(),
                is_active_low: inverted.is_some(),
            }),
        }
    }
}

/// A design, the conditions that it runs in, and the chips that it drives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Task {
    /// The files and the top module, as for a simulation.
    #[doc(hidden)]
    pub sources: Sources,
    /// The one clock.
    pub clock: Clock,
    /// The inputs that are active for the first cycles only.
    pub resets: Vec<Reset>,
    /// For how many cycles they are.
    pub reset_cycles: usize,
    /// Registers without an initial value start at zero, as in most FPGAs, rather than at any value.
    pub starts_at_zero: bool,
    /// The name and the text of a file of assumptions: a Verilog expression on each line.
    pub assumptions: Option<(String, String)>,
    /// The rules that are open after this long are undecided.
    pub time_limit: Duration,
    /// The part, the chain, the pins and the rules' levels. SDO names inputs of the design.
    pub options: Options,
}

impl Task {
    /// Four cycles pass a reset through the usual synchroniser of two or three registers.
    pub const RESET_CYCLES: usize = 4;
    /// The time limit unless the user sets another.
    pub const TIME_LIMIT: Duration = Duration::from_secs(120);

    /// A task for an STP16DP05 at 3.3 V, with no reset and no assumptions.
    pub fn new(
        files: impl IntoIterator<Item = impl Into<PathBuf>>,
        top: &str,
        clock: Clock,
    ) -> Self {
        let mut sources = Sources::default();
        sources.files.extend(files.into_iter().map(Into::into));
        sources.top = Some(top.into());
        Self::for_sources(sources, clock)
    }

    #[doc(hidden)]
    pub fn for_sources(sources: Sources, clock: Clock) -> Self {
        Self {
            sources,
            clock,
            resets: Vec::new(),
            reset_cycles: Self::RESET_CYCLES,
            starts_at_zero: false,
            assumptions: None,
            time_limit: Self::TIME_LIMIT,
            options: Options::default(),
        }
    }
}
