//! `ledscope signals`.

use std::path::PathBuf;

use clap::ValueEnum;
use ledscope_check::{Error, Wiring};
use ledscope_wave::Trace;

use crate::cli::status::PASSED;
use crate::cli::{console, flags, progress};
use crate::settings::{Config, Settings};

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct Args {
    /// A file, or - for standard input
    trace: PathBuf,
    /// How to print the list
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    flags::warn_of_useless("signals", &args.settings, flags::is_for_verdicts);
    let plan = config.plan(&args.trace, &args.settings)?;
    let trace = Trace::open(&args.trace, &plan.open)?;
    let name = trace.name().to_owned();
    let signals = trace.info().signals.clone();
    let options = &plan.buses[0].options;
    super::tell_origin(&name, options);
    // Pins that cannot be found are part of the answer, not a failure.
    let wiring = match Wiring::find(&trace, options) {
        Ok((wiring, notes)) => {
            console::notes(&name, &notes);
            Ok(wiring)
        }
        Err(error) => Err(error),
    };
    if let Some(bus) = &options.name {
        console::note(&name, &format!("the pins are those of the bus {bus:?}"));
    }
    let (rises, ending) = progress::showing(std::slice::from_ref(&args.trace), |watch| {
        watch.add(&trace);
        trace.count_rises()
    })?;
    console::notes(&name, &ending.notes);
    let render = match args.format {
        Format::Text => ledscope_report::signals_text,
        Format::Json => ledscope_report::signals_json,
    };
    console::print(&render(&signals, &rises, &wiring))?;
    Ok(PASSED)
}
