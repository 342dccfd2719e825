//! `ledscope prove`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use ledscope_check::{Error, Proof, Verdict};
use ledscope_prove::{Clock, Reset, Task};

use super::results::{Format, append_step_summary};
use super::sim::real_time;
use super::sim::sources::SourceArgs;
use crate::cli::files::{self, Draft};
use crate::cli::{console, flags, interrupts, status};
use crate::input::read_text;
use crate::settings::{Config, Group, Key, Scope, Settings};

const DESIGN: &str = "Design";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum PowerUp {
    /// Any value, as in an ASIC
    Any,
    /// Zero, as in most FPGAs
    Zero,
}

#[derive(clap::Args)]
#[command(mut_args = |arg| flags::hide_if(arg, is_for_traces))]
#[command(mut_arg("sources", |arg| arg.required_unless_present("file_list")))]
pub struct Args {
    #[command(flatten)]
    sources: SourceArgs,
    /// The design's clock input and its rate, such as clk=25MHz
    #[arg(long, required = true, value_name = "PORT=RATE", help_heading = DESIGN)]
    clock: Vec<Clock>,
    /// An input that is active in the first cycles only; ! in front if it is active low. Repeatable
    #[arg(long, value_name = "[!]PORT", help_heading = DESIGN)]
    reset: Vec<Reset>,
    /// For how many cycles the reset is active
    #[arg(long, value_name = "N", default_value_t = Task::RESET_CYCLES as u16, value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = DESIGN)]
    reset_cycles: u16,
    /// What a register without an initial value starts with
    #[arg(long, default_value = "any", help_heading = DESIGN)]
    power_up: PowerUp,
    /// Constrain the inputs: a file with a Verilog expression on each line
    #[arg(long, value_name = "FILE", help_heading = DESIGN)]
    assume: Option<PathBuf>,
    /// Call the rules undecided that are still open after this long [default: 120s]
    #[arg(long, value_name = "DURATION", value_parser = real_time, help_heading = None::<&str>)]
    timeout: Option<Duration>,
    /// Keep the counterexample, with the inputs that lead to it
    #[arg(long, value_name = "FILE.vcd")]
    wave: Option<PathBuf>,
    /// Prove nothing, but write the rules as a Verilog module with assertions, for SymbiYosys
    #[arg(long, value_name = "FILE.sv", conflicts_with_all = ["wave", "report"])]
    write_monitor: Option<PathBuf>,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also write a report with diagrams, as one file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Print only findings, undecided rules and the verdict
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    settings: Settings,
}

fn is_for_traces(key: &Key) -> bool {
    let is_about_data = matches!(key.name, "expect" | "fold-repeats" | "sdo-after");
    key.scope == Scope::File || key.group == Group::Board || is_about_data
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    interrupts::prepare_for_tools();
    let task = task(args, config)?;
    let inputs: Vec<&PathBuf> = task.sources.files.iter().chain(&args.assume).collect();
    let start = |path: &Option<PathBuf>, kind| match path {
        Some(path) => files::draft(path, kind, inputs.iter().copied()).map(Some),
        None => Ok(None),
    };
    if let Some(draft) = start(&args.write_monitor, files::MONITOR)? {
        draft.finish_with(ledscope_prove::monitor(&task)?.as_bytes())?;
        return Ok(status::PASSED);
    }
    let wave = start(&args.wave, files::VCD)?;
    let report = start(&args.report, files::HTML)?;

    let proof = ledscope_prove::prove(&task)?;
    console::notes(&proof.bus.title(), &proof.notes);
    print(&proof, args, &files::name(inputs[0]))?;
    if args.format == Format::Github {
        append_step_summary(&ledscope_report::proof_step_summary(&proof))?;
    }
    if let Some(draft) = report {
        draft.finish_with(ledscope_report::proof_html(&proof).as_bytes())?;
    }
    if let (Some(draft), Some(path)) = (wave, &args.wave) {
        keep_waveform(&proof, draft, path)?;
    }
    Ok(match proof.verdict() {
        Verdict::Pass => status::PASSED,
        Verdict::Fail => status::FAILED,
        _ => status::UNABLE,
    })
}

fn task(args: &Args, config: &Config) -> Result<Task, Error> {
    let [clock] = &args.clock[..] else {
        return Err(Error::new(
            "--clock is given more than once, and a proof covers one clock; give the one that drives the pins",
        ));
    };
    if let Some(key) = args.settings.keys().find(|key| is_for_traces(key)) {
        return Err(Error::new(format!(
            "--{} is for a trace, and has no effect on a proof",
            key.name
        )));
    }
    let setup = config.plain(&args.settings)?;
    // The [sim] table is about a testbench, so it does not apply.
    let mut task = Task::for_sources(args.sources.read(&Config::default())?, clock.clone());
    task.resets.clone_from(&args.reset);
    task.reset_cycles = args.reset_cycles.into();
    task.starts_at_zero = args.power_up == PowerUp::Zero;
    if let Some(path) = &args.assume {
        task.assumptions = Some((files::name(path), read_text(path)?));
    }
    task.time_limit = args.timeout.unwrap_or(Task::TIME_LIMIT);
    task.options = setup.options;
    task.options.detail = args.report.is_some();
    Ok(task)
}

/// GitHub's annotations go to `source`.
fn print(proof: &Proof, args: &Args, source: &str) -> Result<(), Error> {
    console::print(&match args.format {
        Format::Text => ledscope_report::proof_text(proof, args.quiet),
        Format::Json => ledscope_report::proof_json(proof),
        Format::Github => ledscope_report::proof_github(proof, source),
        Format::Junit => {
            // The XML goes to a file, so the log gets the text.
            console::aside(&ledscope_report::proof_text(proof, true));
            ledscope_report::proof_junit(proof)
        }
    })
}

fn keep_waveform(proof: &Proof, draft: Draft, path: &Path) -> Result<(), Error> {
    let (title, name) = (proof.bus.title(), files::name(path));
    let Some(example) = proof.counterexamples.first() else {
        console::note(
            &title,
            &format!("there is no counterexample, so {name} was not written"),
        );
        return Ok(());
    };
    draft.finish_with(&example.waveform)?;
    if proof.counterexamples.len() > 1 {
        let rules: Vec<&str> = example
            .outcome
            .findings
            .iter()
            .map(|finding| finding.rule.name())
            .collect();
        let text = format!(
            "{name} has the run that breaks {}; to keep another rule's run, --allow these",
            rules.join(", ")
        );
        console::note(&title, &text);
    }
    Ok(())
}
