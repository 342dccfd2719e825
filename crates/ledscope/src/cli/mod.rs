//! The command line: arguments and files in, an exit status out.

mod args;
mod commands;
mod config;
mod console;
mod files;
mod progress;
mod search;
mod settings;
mod values;

use clap::Parser;
use ledscope_check::Error;

use self::args::{Cli, Command};

/// The trace passed, or the command did its job.
const PASSED: u8 = 0;
/// The trace has errors, or differs.
const FAILED: u8 = 1;
/// The tool could not do its job.
const UNABLE: u8 = 2;

pub fn main() -> u8 {
    silence_caught_panics();
    run(Cli::parse()).unwrap_or_else(|error| {
        console::error(&error.to_string());
        UNABLE
    })
}

fn run(cli: Cli) -> Result<u8, Error> {
    if let Some(jobs) = cli.jobs {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs.into())
            .build_global();
        pool.map_err(|error| Error::new(format!("--jobs {jobs}: {error}")))?;
    }
    let config = || config::Config::load(cli.config.as_deref(), cli.no_config);
    match cli.command {
        Command::Check(args) => commands::check::run(&args, &config()?),
        Command::Decode(args) => commands::decode::run(&args, &config()?),
        Command::Signals(args) => commands::signals::run(&args, &config()?),
        Command::Snapshot(args) => commands::snapshot::run(&args, &config()?),
        Command::Diff(args) => commands::diff::run(&args, &config()?),
        Command::Plot(args) => commands::plot::run(&args, &config()?),
        Command::Sim(args) => commands::sim::run(args, &config()?),
        Command::Attach(args) => commands::sim::attach(&args, &config()?),
        Command::SimFiles { folder } => commands::sim::write_files(&folder),
        Command::Generate(args) => commands::generate::run(&args, &config()?),
        Command::Parts(args) => commands::reference::parts(&args, config),
        Command::Explain { rule, markdown } => commands::reference::explain(rule, markdown),
        Command::Completions { shell } => commands::reference::completions(shell),
        Command::Man { folder } => commands::reference::man(folder.as_deref()),
    }
}

/// `fst-reader` panics on some damaged files. That is caught and reported as an error, so it needs no second message.
fn silence_caught_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !ledscope_wave::is_catching_panics() {
            report(panic);
        }
    }));
}
