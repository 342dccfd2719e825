//! `ledscope plot`.

use std::path::PathBuf;

use clap::ValueEnum;
use ledscope_check::{Bus, Error, Rule};
use ledscope_report::{PlotKind, Recorder};
use ledscope_wave::Trace;

use crate::cli::status::PASSED;
use crate::cli::{console, files, progress};
use crate::settings::{Config, Settings};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    /// The pins with the frames above them; choose a range with --from and --to
    Waveform,
    /// The table of limits
    Margins,
    /// The measurements of each limit
    #[value(alias = "histogram")]
    Histograms,
    /// Findings over time
    Findings,
    /// A timing diagram of each rule's first finding
    First,
    /// A timing diagram of each rule's worst finding
    Worst,
    /// Modes and power states over time
    Modes,
    /// Channels over time
    Frames,
    /// Detection results by chip and channel
    Detection,
    /// Each channel's duty
    Duty,
    /// The picture that a multiplexed panel showed
    Panel,
}

impl From<Kind> for PlotKind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Waveform => Self::Waveform,
            Kind::Margins => Self::Margins,
            Kind::Histograms => Self::Histograms,
            Kind::Findings => Self::Findings,
            Kind::First => Self::First,
            Kind::Worst => Self::Worst,
            Kind::Modes => Self::Modes,
            Kind::Frames => Self::Frames,
            Kind::Detection => Self::Detection,
            Kind::Duty => Self::Duty,
            Kind::Panel => Self::Panel,
        }
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// A file, or - for standard input
    trace: PathBuf,
    /// The picture to write
    #[arg(long, short, value_name = "FILE.svg|png")]
    output: PathBuf,
    /// What to draw
    #[arg(long, default_value = "waveform")]
    kind: Kind,
    /// Only this rule's histograms or diagram
    #[arg(long)]
    rule: Option<Rule>,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    let ending = files::ending(&args.output);
    if ending != "svg" && ending != "png" {
        return Err(Error::new(format!(
            "{}: the name must end in .svg or .png",
            files::name(&args.output)
        )));
    }
    let mut setup = config.plan(&args.trace, &args.settings)?.single()?;
    let is_waveform = args.kind == Kind::Waveform;
    setup.options.detail = !is_waveform;
    // The waveform's frames need the clocks before its range, so the recorder skips them, and not
    // the reader.
    let shown_from = if is_waveform {
        setup.open.from.take()
    } else {
        None
    };
    let mut recorder = Recorder::new(shown_from);

    let draft = files::draft(&args.output, files::PICTURE, [&args.trace])?;
    let trace = Trace::open(&args.trace, &setup.open)?;
    let bus = Bus::find_timed(&trace, &setup.options)?;
    console::aside(&ledscope_report::describe_bus(&bus));
    let outcome = progress::showing(std::slice::from_ref(&args.trace), |watch| {
        watch.add(&trace);
        if is_waveform {
            super::observe(trace, bus, &mut recorder)
        } else {
            super::observe(trace, bus, &mut ())
        }
    })?;

    let picture = ledscope_report::plot(&outcome, &recorder, args.kind.into(), args.rule)?;
    if ending == "png" {
        draft.finish_with(&picture.png())?;
    } else {
        draft.finish_with(picture.svg().as_bytes())?;
    }
    Ok(PASSED)
}
