//! What a file says about itself before its first step.

use crate::options::OpenOptions;
use crate::signal::Signal;
use crate::time::{SamplePeriod, Time};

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
