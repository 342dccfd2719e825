//! The command line: arguments and files in, an exit status out.

mod args;
mod commands;
mod console;
mod files;
mod flags;
mod interrupts;
mod progress;
mod search;
mod status;
mod stored;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use ledscope_check::Error;

use self::args::{Cli, Command};
use crate::settings::Config;

/// The whole of the `ledscope` command.
pub fn run_command_line() -> ExitCode {
    match run(Cli::parse()) {
        Ok(status) => status.into(),
        Err(error) => {
            console::error(&error.to_string());
            status::UNABLE.into()
        }
    }
}

fn run(cli: Cli) -> Result<u8, Error> {
    if let Some(jobs) = cli.jobs {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs.into())
            .build_global();
        pool.map_err(|error| Error::new(format!("--jobs {jobs}: {error}")))?;
    }
    let reads_settings = match &cli.command {
        Command::Parts(args) => args.reads_settings(),
        Command::Init(_)
        | Command::SimFiles { .. }
        | Command::Explain { .. }
        | Command::Completions { .. }
        | Command::Man { .. } => false,
        _ => true,
    };
    let config = match &cli.config {
        _ if cli.no_config || !reads_settings => Config::default(),
        Some(path) => Config::read(path)?,
        None => Config::nearest()?,
    };
    let status = run_command(cli.command, &config);
    for warning in config.warnings() {
        console::warning(&warning);
    }
    status
}

fn run_command(command: Command, config: &Config) -> Result<u8, Error> {
    match command {
        Command::Check(args) => commands::check::run(&args, config),
        Command::Decode(args) => commands::decode::run(&args, config),
        Command::Signals(args) => commands::signals::run(&args, config),
        Command::Init(args) => commands::init::run(&args),
        Command::Snapshot(args) => commands::snapshot::run(&args, config),
        Command::Diff(args) => commands::diff::run(&args, config),
        Command::Plot(args) => commands::plot::run(&args, config),
        Command::Sim(args) => commands::sim::run(*args, config),
        Command::Attach(args) => commands::sim::attach(&args, config),
        Command::SimFiles { folder } => commands::sim::write_files(&folder),
        Command::Prove(args) => commands::prove::run(&args, config),
        Command::Generate(args) => commands::generate::run(&args, config),
        Command::Parts(args) => commands::parts::run(&args, config),
        Command::Explain { rule, markdown } => commands::reference::explain(rule, markdown),
        Command::Completions { shell } => commands::reference::completions(Cli::command(), shell),
        Command::Man { folder } => commands::reference::man(Cli::command(), folder.as_deref()),
    }
}
