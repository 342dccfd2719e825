//! `ledscope parts`, `explain`, `completions` and `man`.

use std::path::{Path, PathBuf};

use clap::CommandFactory;
use ledscope_check::{Bus, ChainLength, Error, Outcome, Rule, RuleLevel, Verdict};
use ledscope_model::Part;
use ledscope_wave::Trace;

use crate::cli::args::Cli;
use crate::cli::config::Config;
use crate::cli::settings::{Settings, load_part};
use crate::cli::{FAILED, PASSED, console, files};

#[derive(clap::Args)]
pub struct PartsArgs {
    /// A part's name or order code, or a part file
    name: Option<String>,
    /// Print the built-in part's file, as a start for your own
    #[arg(long, requires = "name")]
    toml: bool,
    /// List the parts and supplies whose limits this trace meets
    #[arg(long, value_name = "TRACE", conflicts_with = "name")]
    fit: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

pub fn parts(
    args: &PartsArgs,
    config: impl FnOnce() -> Result<Config, Error>,
) -> Result<u8, Error> {
    let text = match (
        &args.fit,
        args.name
            .as_ref()
            .or(args.settings.part.as_ref().map(|part| part.get_ref())),
    ) {
        (Some(trace), _) => return fit(trace, &args.settings, &config()?),
        (_, Some(name)) if args.toml => Part::built_in_toml(name).map_err(Error::new)?.into(),
        (_, Some(name)) => ledscope_report::part_sheet(&load_part(name)?),
        (_, None) => ledscope_report::part_table(&Part::all()),
    };
    console::print(&text).map(|()| PASSED)
}

/// Tries every part, and the user's own, in one pass.
fn fit(path: &Path, settings: &Settings, config: &Config) -> Result<u8, Error> {
    let (open, mut options) = config.plan(path, settings)?.single()?;
    let trace = Trace::open(path, &open)?;
    console::aside(&ledscope_report::describe_bus(&Bus::find_timed(
        &trace, &options,
    )?));
    let (mut parts, own_channels) = (Part::all(), options.part.channels());
    parts.extend(
        parts
            .iter()
            .all(|part| part.name != options.part.name)
            .then(|| options.part.clone()),
    );
    let given_bits = options.chain.map(|chain| match chain {
        ChainLength::Chips(chips) => chips.saturating_mul(own_channels),
        ChainLength::Bits(bits) => bits,
    });
    // A chain that is too fast for its cascade does not fit. The SDO in the trace is the present chip's, so its delay
    // says nothing of another's.
    options
        .levels
        .entry(Rule::CascadePeriod)
        .or_insert(RuleLevel::Deny);
    options.pins.sdo = vec!["none".into()];
    options.sdo_after = None;
    let supplied = |part: Part| {
        [3.3, 5.0]
            .into_iter()
            .filter_map(move |vdd| part.clone().at_vdd(vdd).ok())
    };
    let candidates = parts.into_iter().flat_map(supplied).map(|part| {
        let mut options = options.clone();
        options.chain = given_bits.map(|bits| ChainLength::Chips(bits.div_ceil(part.channels())));
        options.part = part;
        options
    });
    let outcomes: Vec<Outcome> = super::observe_all(trace, candidates)?
        .into_iter()
        .map(|(outcome, ())| outcome)
        .collect();
    console::print(&ledscope_report::fit_table(&outcomes))?;
    Ok(
        if outcomes
            .iter()
            .all(|outcome| outcome.verdict() == Verdict::Fail)
        {
            FAILED
        } else {
            PASSED
        },
    )
}

pub fn explain(rule: Option<Rule>, markdown: bool) -> Result<u8, Error> {
    let all = if markdown {
        ledscope_report::rule_manual
    } else {
        ledscope_report::rule_table
    };
    console::print(&rule.map_or_else(all, ledscope_report::explain)).map(|()| PASSED)
}

pub fn completions(shell: clap_complete::Shell) -> Result<u8, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "ledscope", &mut script);
    console::print(&String::from_utf8_lossy(&script)).map(|()| PASSED)
}

pub fn man(folder: Option<&Path>) -> Result<u8, Error> {
    match folder {
        Some(folder) => std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), folder))
            .map_err(|error| files::failure(folder, "write", &error))?,
        None => console::written(
            clap_mangen::Man::new(Cli::command()).render(&mut std::io::stdout().lock()),
        )?,
    }
    Ok(PASSED)
}
