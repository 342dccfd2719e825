//! `ledscope diff`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Parser;
use ledscope_check::{Error, Outcome};
use ledscope_report::Transcript;
use ledscope_wave::Trace;

use crate::cli::console;
use crate::cli::status::{FAILED, PASSED};
use crate::settings::{Config, Settings, Setup};

#[derive(clap::Args)]
pub struct Args {
    /// A trace
    a: PathBuf,
    /// Another, in any format
    b: PathBuf,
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

fn transcribe(
    path: &Path,
    settings: &Settings,
    config: &Config,
) -> Result<(Outcome, Transcript), Error> {
    let Setup {
        open, mut options, ..
    } = config.plan(path, settings)?.single()?;
    options.expectation = None;
    let (trace, mut transcript) = (Trace::open(path, &open)?, Transcript::default());
    let bus = super::find_and_tell(&trace, &options)?;
    Ok((super::observe(trace, bus, &mut transcript)?, transcript))
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    let shared = &args.settings;
    let for_b = if args.for_b.is_empty() {
        shared.clone()
    } else {
        let own = ForB::parse_from(&args.for_b).settings;
        shared.chips_only().overridden_by(own)
    };
    let (a, b) = (
        transcribe(&args.a, shared, config)?,
        transcribe(&args.b, &for_b, config)?,
    );
    let (text, same) = ledscope_report::diff(
        [(&a.0, &a.1), (&b.0, &b.1)],
        a.0.bus.options.fold_repeats || b.0.bus.options.fold_repeats,
    );
    console::print(&text).map(|()| if same { PASSED } else { FAILED })
}
