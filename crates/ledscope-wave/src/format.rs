//! What the readers have in common.

use std::ops::ControlFlow;
use std::sync::Mutex;

use crate::builder::{Batcher, Consumer};
use crate::error::Result;
use crate::limits::MAX_PROBES;
use crate::signal::Signal;
use crate::step::Probe;
use crate::time::{SamplePeriod, Time, Timescale};

/// What the user knows about a file that it may not say itself.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// Replaces the file's unit of time.
    pub timescale: Option<Timescale>,
    /// Makes the trace a sampled one.
    pub sample_period: Option<SamplePeriod>,
    /// Skips what comes earlier.
    pub from: Option<Time>,
    /// Stops here.
    pub to: Option<Time>,
    /// Drops pulses shorter than this.
    pub deglitch: Option<Time>,
    /// Someone is watching a pipe: cut look-aheads short rather than wait for data.
    pub live: bool,
    /// The unit of parallel work. Results do not depend on it.
    pub chunk_bytes: Option<usize>,
}

/// Who says what the sample period is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PeriodOrigin {
    /// The file.
    Stated,
    /// The user.
    Given,
    /// The spacing of the file's times.
    Inferred,
}

/// How an analyzer took a trace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampling {
    /// The time between samples.
    pub period: SamplePeriod,
    /// Where the period comes from.
    pub origin: PeriodOrigin,
    /// How coarsely the file rounds sample times.
    pub resolution: Time,
}

impl Sampling {
    /// The user's period if there is one, or else the file's.
    pub(crate) fn choose(
        options: &OpenOptions,
        stated: Option<SamplePeriod>,
        resolution: Time,
    ) -> Option<Self> {
        let given = options
            .sample_period
            .map(|period| (period, PeriodOrigin::Given));
        let (period, origin) = given.or(stated.map(|period| (period, PeriodOrigin::Stated)))?;
        Some(Self {
            period,
            origin,
            resolution,
        })
    }
}

/// What a file's header says.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Info {
    /// The format's name.
    pub format: &'static str,
    /// `None` for a simulator's exact trace.
    pub sampling: Option<Sampling>,
    /// Set if the times mean nothing: why, and which option mends it. A tick then counts as 1 ns.
    pub untimed: Option<String>,
    /// Everything that the file declares.
    pub signals: Vec<Signal>,
    /// What had to be assumed. Each pass repeats it.
    pub(crate) notes: Vec<String>,
}

impl Info {
    /// For a file that counts samples. Returns the period to compute its times with.
    pub(crate) fn count_samples(
        &mut self,
        options: &OpenOptions,
        stated: Option<SamplePeriod>,
    ) -> SamplePeriod {
        let resolution = Time::from_ps(1);
        let nominal = Sampling {
            period: SamplePeriod::NOMINAL,
            origin: PeriodOrigin::Inferred,
            resolution,
        };
        let sampling = Sampling::choose(options, stated, resolution);
        if sampling.is_none() {
            self.untimed = Some(
                "it counts samples but states no rate; give one, such as --sample-rate 100MHz"
                    .into(),
            );
        }
        self.sampling.insert(sampling.unwrap_or(nominal)).period
    }
}

/// One pass over a file.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub probes: &'a [Probe],
    pub consumer: Consumer<'a>,
    pub chunk_bytes: usize,
    /// Whether the consumer can make use of several threads.
    pub parallel: bool,
}

pub(crate) const CHUNK_BYTES: usize = 256 << 10;

impl<'a> Pass<'a> {
    pub fn serial(probes: &'a [Probe], consumer: Consumer<'a>) -> Self {
        Self {
            probes,
            consumer,
            chunk_bytes: CHUNK_BYTES / 4,
            parallel: false,
        }
    }

    pub fn batcher(&self) -> Batcher<'a> {
        Batcher::new(self.probes, (self.chunk_bytes / 32).max(1), self.consumer)
    }
}

/// How a file ended.
pub(crate) struct End {
    pub time: Time,
    pub cut: Option<Cut>,
}

/// Why a file may not hold the whole run.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Cut {
    /// It breaks off in this line.
    Line(u64),
    /// Its writer says that `$dumplimit` ended it.
    DumpLimit,
}

impl Cut {
    pub fn note(self) -> String {
        match self {
            Self::Line(line) => {
                format!("the file stops in the middle of line {line}, so it may be truncated; it was read up to there")
            }
            Self::DumpLimit => {
                "the simulator stopped writing at its $dumplimit, so the rest of the run is not in the file".into()
            }
        }
    }
}

impl From<Time> for End {
    fn from(time: Time) -> Self {
        Self { time, cut: None }
    }
}

pub(crate) trait Reader: Send + Sync {
    fn read(&self, pass: Pass<'_>) -> Result<End>;

    /// The rising edges of each of `nets`, which are one bit wide.
    fn count_rises(&self, nets: &[u32]) -> Result<(Vec<u64>, End)> {
        let (mut all, mut end) = (Vec::new(), End::from(Time::ZERO));
        for group in nets.chunks(MAX_PROBES) {
            let probes: Vec<_> = group.iter().map(|&net| Probe::new(net, 0)).collect();
            let counts = Mutex::new(vec![0; group.len()]);
            end = self.read(Pass::serial(&probes, &|batch| {
                let mut counts = counts.lock().expect("one thread counts");
                for (at, step) in batch
                    .steps
                    .iter()
                    .enumerate()
                    .filter(|(_, step)| !step.is_gap())
                {
                    let mut rose = batch.levels_before(at).low() & step.levels().high;
                    while rose != 0 {
                        counts[rose.trailing_zeros() as usize] += 1;
                        rose &= rose - 1;
                    }
                }
                ControlFlow::Continue(())
            }))?;
            all.extend(counts.into_inner().expect("one thread counts"));
        }
        Ok((all, end))
    }
}

pub(crate) type Opened = (Info, Box<dyn Reader>);
