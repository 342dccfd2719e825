//! The commands and their help.

use std::path::PathBuf;

use clap::{Parser, Subcommand};
use ledscope_check::Rule;

use super::commands::{
    check, decode, diff, generate, init, parts, plot, prove, signals, sim, snapshot,
};

/// Checks and decodes traces of STP16DP05 and compatible LED drivers, and simulates RTL against their model
#[derive(Parser)]
#[command(name = "ledscope", version, max_term_width = 110)]
#[command(
    after_help = "Exit status: 0 passed, 1 the trace has errors or differs, 2 ledscope could not do its job."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use; the output is the same for any number [default: all cores]
    #[arg(long, short, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "General")]
    pub jobs: Option<u16>,
    /// Settings to use instead of the nearest ledscope.toml
    #[arg(long, global = true, value_name = "FILE", help_heading = "General")]
    pub config: Option<PathBuf>,
    /// Ignore ledscope.toml
    #[arg(
        long,
        global = true,
        conflicts_with = "config",
        help_heading = "General"
    )]
    pub no_config: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Give a verdict, findings and timing margins
    Check(check::Args),
    /// List frames, mode changes, detections and power states
    Decode(decode::Args),
    /// List a file's signals, and the pins that would be chosen
    Signals(signals::Args),
    /// Write a ledscope.toml with the pins, part and chain that a trace shows
    Init(init::Args),
    /// Compare traces with their stored snapshots, TRACE.snap
    Snapshot(snapshot::Args),
    /// Compare two traces by what the chips saw
    Diff(diff::Args),
    /// Draw a waveform or one of the report's pictures, as SVG or PNG
    Plot(plot::Args),
    /// Simulate RTL with the model in the loop
    Sim(Box<sim::Args>),
    /// Run your own simulation command with the model in the loop
    Attach(sim::AttachArgs),
    /// Write the sources of ledscope_chain, for your own build
    SimFiles {
        /// Where to put them
        folder: PathBuf,
    },
    /// Prove the rules for all inputs of a design, with no testbench
    Prove(Box<prove::Args>),
    /// Write a trace from a short script
    Generate(generate::Args),
    /// List the parts, show one, or find those that a trace fits
    Parts(parts::Args),
    /// Say what a rule checks, why, and how to fix it; or list the rules
    Explain {
        /// Such as sdi-hold
        rule: Option<Rule>,
        /// Print every rule's text as Markdown
        #[arg(long, conflicts_with = "rule")]
        markdown: bool,
    },
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page, or write one for each command
    Man {
        /// Where to write all pages
        folder: Option<PathBuf>,
    },
}
