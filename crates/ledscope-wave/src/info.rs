//! What a file says about itself before its first step.

use crate::options::OpenOptions;
use crate::signal::Signal;
use crate::time::{SamplePeriod, Time};
use crate::volts::Thresholds;

/// The kinds of file that there is a reader for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Vcd,
    Fst,
    Sigrok,
    DsView,
    Saleae,
    Kingst,
    VivadoIla,
    Csv,
}

impl Format {
    fn name(self) -> &'static str {
        match self {
            Self::Vcd => "VCD",
            Self::Fst => "FST",
            Self::Sigrok => "sigrok",
            Self::DsView => "DSView",
            Self::Saleae => "Saleae binary",
            Self::Kingst => "KingstVIS",
            Self::VivadoIla => "Vivado ILA",
            Self::Csv => "CSV",
        }
    }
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
        let (period, origin) = match options.sample_period {
            Some(given) => (given, PeriodOrigin::Given),
            None => (stated?, PeriodOrigin::Stated),
        };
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
    /// When a simulator began to dump: the first time of a VCD or FST. Zero for other formats.
    pub start: Time,
    /// Everything that the file declares.
    pub signals: Vec<Signal>,
    /// [`OpenOptions::thresholds`], which replace those of every probe.
    pub thresholds: Option<Thresholds>,
    /// What had to be assumed. Each pass repeats it.
    pub(crate) notes: Vec<String>,
}

impl Info {
    pub(crate) fn new(format: Format, signals: Vec<Signal>) -> Self {
        Self {
            format: format.name(),
            signals,
            ..Self::default()
        }
    }

    /// For a file that counts samples. Returns the period to compute its times with.
    pub(crate) fn count_samples(
        &mut self,
        options: &OpenOptions,
        stated: Option<SamplePeriod>,
    ) -> SamplePeriod {
        let resolution = Time::from_ps(1);
        let sampling = Sampling::choose(options, stated, resolution).unwrap_or_else(|| {
            self.untimed = Some(
                "it counts samples but states no rate; give one, such as --sample-rate 100MHz"
                    .into(),
            );
            Sampling {
                period: SamplePeriod::NOMINAL,
                origin: PeriodOrigin::Inferred,
                resolution,
            }
        });
        self.sampling = Some(sampling);
        sampling.period
    }
}
