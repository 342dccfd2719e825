//! `ledscope diff`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Parser;
use ledscope_check::{Error, Outcome};
use ledscope_report::{ComparisonReport, DiffOptions, Transcript, compare_traces};
use ledscope_wave::Trace;

use crate::cli::{console, flags};
use crate::input;
use crate::settings::{Config, Group, Key, Settings};

#[derive(clap::Args)]
pub struct Args {
    /// A trace
    a: PathBuf,
    /// Another, in any format
    b: PathBuf,
    /// Compare each frame's brightness too: the share of its time for which it is lit
    #[arg(long)]
    brightness: bool,
    /// Also write a report with both traces side by side, as one file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Options for B alone, such as the pins of a capture; B then shares only the options on chips
    #[arg(last = true, value_name = "OPTIONS FOR B")]
    for_b: Vec<OsString>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Parser)]
#[command(name = "ledscope diff A B --", no_binary_name = true)]
struct ForB {
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    flags::warn_of_useless("diff", &args.settings, |key| {
        flags::is_for_verdicts(key) && key.name != "fold-repeats"
    });
    let settings_b = if args.for_b.is_empty() {
        args.settings.clone()
    } else {
        let own = ForB::parse_from(&args.for_b).settings;
        let is_dropped = |key: &Key| {
            key.group != Group::Chips && !flags::is_for_verdicts(key) && !own.has(key.name)
        };
        if let Some(flags) = flags::given(&args.settings, is_dropped) {
            let note = format!("it has options of its own after --, so it is read without {flags}");
            console::note(&input::name(&args.b), &note);
        }
        args.settings.chips_only().overridden_by(own)
    };
    let draft = super::start_report(args.report.as_deref(), &[args.a.clone(), args.b.clone()])?;
    let (outcome_a, transcript_a) = transcribe(&args.a, &args.settings, config)?;
    let (outcome_b, transcript_b) = transcribe(&args.b, &settings_b, config)?;
    let mut options = DiffOptions::default();
    options.fold_repeats = outcome_a.bus.options.fold_repeats || outcome_b.bus.options.fold_repeats;
    options.brightness = args.brightness;
    let sides = [(&outcome_a, &transcript_a), (&outcome_b, &transcript_b)];
    let comparison = compare_traces(sides, options);
    console::print(&comparison.to_string())?;
    if let Some(draft) = draft {
        let mut report = ComparisonReport::default();
        report.add(&comparison);
        draft.finish_with(report.finish().as_bytes())?;
    }
    Ok(comparison.status())
}

fn transcribe(
    path: &Path,
    settings: &Settings,
    config: &Config,
) -> Result<(Outcome, Transcript), Error> {
    let mut setup = config.plan(path, settings)?.single()?;
    setup.options.expectation = None;
    setup.options.panel.expected = None;
    let trace = Trace::open(path, &setup.open)?;
    let bus = super::find_and_tell(&trace, &setup.options)?;
    let mut transcript = Transcript::default();
    let outcome = super::observe(trace, bus, &mut transcript)?;
    Ok((outcome, transcript))
}
