//! `ledscope plot`.

use std::path::PathBuf;

use clap::ValueEnum;
use ledscope_check::{Bus, Error, Outcome, Rule, counted};
use ledscope_report::{AnimationFormat, PlotKind, Recorder};
use ledscope_wave::Trace;

use crate::cli::status::PASSED;
use crate::cli::{console, files, progress};
use crate::settings::{Config, Settings};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    /// The pins with the frames above them; choose a range with --from and --to
    Waveform,
    /// How far each worst interval is from its limit
    Margins,
    /// The measurements of each limit
    #[value(alias = "histogram")]
    Histograms,
    /// Findings over time
    Findings,
    /// Each rule's first finding: its timing diagram, bits, key or chips
    First,
    /// The same for each rule's worst finding
    Worst,
    /// Modes and power states over time
    Modes,
    /// Channels over time
    Frames,
    /// Detection results by chip and channel
    Detection,
    /// Each channel's duty
    Duty,
    /// What a panel showed: the mean of the trace, one --picture, or all with --animate
    Panel,
    /// A panel's picture beside the PNG of --expect, and their difference
    Difference,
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
            Kind::Difference => Self::Difference,
        }
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// A file, or - for standard input
    trace: PathBuf,
    /// The picture to write
    #[arg(long, short, value_name = "FILE.svg|png|gif")]
    output: PathBuf,
    /// What to draw
    #[arg(long, default_value = "waveform")]
    kind: Kind,
    /// Only this rule's histograms or diagram
    #[arg(long)]
    rule: Option<Rule>,
    /// Write all of a panel's pictures as an animated PNG; a .gif implies it
    #[arg(long)]
    animate: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy)]
enum Format {
    Svg,
    Png,
    Animation(AnimationFormat),
}

impl Args {
    fn format(&self) -> Result<Format, Error> {
        let format = match (files::ending(&self.output).as_str(), self.animate) {
            ("svg", false) => Ok(Format::Svg),
            ("png", false) => Ok(Format::Png),
            ("png", true) => Ok(Format::Animation(AnimationFormat::Png)),
            ("gif", _) => Ok(Format::Animation(AnimationFormat::Gif)),
            (_, false) => Err("the name must end in .svg or .png"),
            (_, true) => Err("the name of an animation must end in .png or .gif"),
        };
        let refusal = |cause| Error::new(format!("{}: {cause}", files::name(&self.output)));
        match format.map_err(refusal)? {
            Format::Animation(_) if self.kind != Kind::Panel => Err(refusal(
                "only --kind panel can be an animation; else write .svg or .png",
            )),
            format => Ok(format),
        }
    }

    fn warn_of_useless(&self) {
        let takes_rule = matches!(self.kind, Kind::Histograms | Kind::First | Kind::Worst);
        if self.rule.is_some() && !takes_rule {
            console::warning("--rule has no effect but with --kind histograms, first or worst");
        }
        let is_of_panel = matches!(self.kind, Kind::Panel | Kind::Difference);
        if self.settings.has("picture") && !is_of_panel {
            console::warning("--picture has no effect but with --kind panel or difference");
        }
    }
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    let format = args.format()?;
    args.warn_of_useless();
    let mut setup = config.plan(&args.trace, &args.settings)?.single()?;
    let is_waveform = args.kind == Kind::Waveform;
    setup.options.detail = !is_waveform;
    let panel = &mut setup.options.panel;
    panel.keeps_pictures = args.kind == Kind::Panel
        && (panel.picture.is_some() || matches!(format, Format::Animation(_)));
    // The waveform's frames need the clocks before its range, so the recorder skips them, and not
    // the reader.
    let shown_from = if is_waveform {
        setup.open.from.take()
    } else {
        None
    };
    let mut recorder = Recorder::new(shown_from);

    let draft = files::draft(
        &args.output,
        files::PICTURE,
        setup.inputs.iter().chain([&args.trace]),
    )?;
    let trace = Trace::open(&args.trace, &setup.open)?;
    let bus = Bus::find_timed(&trace, &setup.options)
        .map_err(|error| crate::run::with_origin(error, &setup.options))?;
    console::aside(&ledscope_report::describe_bus(&bus));
    let outcome = progress::showing(std::slice::from_ref(&args.trace), |watch| {
        watch.add(&trace);
        if is_waveform {
            super::observe(trace, bus, &mut recorder)
        } else {
            super::observe(trace, bus, &mut ())
        }
    })?;

    console::notes(
        &outcome.bus.title(),
        &ledscope_report::data_caveats(&outcome, true),
    );
    if setup.options.panel.keeps_pictures {
        tell_of_pictures(&outcome)?;
    }
    let picture = || ledscope_report::plot(&outcome, &recorder, args.kind.into(), args.rule);
    match format {
        Format::Svg => draft.finish_with(picture()?.svg().as_bytes())?,
        Format::Png => draft.finish_with(&picture()?.png())?,
        Format::Animation(format) => draft.finish(|file| {
            let output = std::io::BufWriter::new(file);
            ledscope_report::animation(&outcome.pictures.kept, format, output)
        })?,
    }
    Ok(PASSED)
}

/// Fails if the trace lacks those that were asked for.
fn tell_of_pictures(outcome: &Outcome) -> Result<(), Error> {
    let pictures = &outcome.pictures;
    let title = outcome.bus.title();
    let shown = format!("the panel shows {}", counted(pictures.count, "picture"));
    if pictures.kept.is_empty() {
        let advice = if pictures.count == 0 {
            "--row names the address lines"
        } else {
            "they count from 0"
        };
        return Err(Error::new(format!(
            "{title}: nothing to plot: {shown}; {advice}"
        )));
    }
    console::note(&title, &shown);
    if pictures.is_cut_short {
        let kept = pictures.kept.len();
        console::warning(&format!(
            "the animation ends after {kept} different pictures; --from skips ahead"
        ));
    }
    Ok(())
}
