//! `ledscope check`.

use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_report::{Board, Checked};
use ledscope_wave::Trace;
use rayon::prelude::*;

use super::results::Output;
use crate::cli::progress::{self, Watch};
use crate::cli::{files, search};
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
    let results: Vec<Checked> = progress::showing(&paths, |watch| {
        let each = |path: &PathBuf| {
            check(path, args, config, watch).unwrap_or_else(|error| {
                vec![Checked::Unreadable {
                    path: files::name(path),
                    message: error.to_string(),
                }]
            })
        };
        // One small trace is done sooner than a pool of threads starts.
        if let [path] = &paths[..] {
            each(path)
        } else {
            paths
                .par_iter()
                .with_max_len(1)
                .flat_map_iter(each)
                .collect()
        }
    });
    args.output.deliver(&results, report, config)
}

fn check(path: &Path, args: &Args, config: &Config, watch: &Watch) -> Result<Vec<Checked>, Error> {
    let plan = config.plan(path, &args.settings)?;
    let boards: Vec<Board> = plan.buses.iter().map(|bus| bus.board.clone()).collect();
    let buses = plan
        .buses
        .into_iter()
        .zip(&boards)
        .map(|(bus, board)| args.output.prepare(bus.options, board))
        .collect::<Result<Vec<_>, _>>()?;
    let trace = Trace::open(path, &plan.open)?;
    watch.add(&trace);
    Ok(crate::run::observe_all(trace, buses)?
        .into_iter()
        .zip(&boards)
        .map(|((outcome, ()), board)| args.output.checked(outcome, board))
        .collect())
}
