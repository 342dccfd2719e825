//! `ledscope check`.

use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_report::Checked;
use ledscope_wave::Trace;

use super::results::Output;
use crate::cli::progress::{self, Watch};
use crate::cli::{files, search};
use crate::run;
use crate::settings::{Config, Settings};

#[derive(clap::Args)]
pub struct Args {
    /// Files, folders to search, or - for standard input
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    let paths = search::traces(&args.traces)?;
    let report = args.output.start_report(&paths)?;
    let mut delivery = args.output.start(report, config, paths.len() == 1);
    let work = |path: &Path, watch: &Watch| {
        check(path, args, config, watch).unwrap_or_else(|error| {
            vec![Checked::Unreadable {
                path: files::name(path),
                message: error.to_string(),
            }]
        })
    };
    progress::in_order(&paths, work, |results| {
        results.iter().try_for_each(|checked| delivery.add(checked))
    })?;
    delivery.finish()
}

fn check(path: &Path, args: &Args, config: &Config, watch: &Watch) -> Result<Vec<Checked>, Error> {
    let plan = config.plan(path, &args.settings)?;
    let mut buses = Vec::new();
    for bus in plan.buses {
        buses.push(args.output.prepare(bus.options)?);
    }
    let trace = Trace::open(path, &plan.open)?;
    watch.add(&trace);
    let outcomes = run::observe_all(trace, buses)?.into_iter();
    Ok(outcomes
        .map(|(outcome, ())| args.output.checked(outcome))
        .collect())
}
