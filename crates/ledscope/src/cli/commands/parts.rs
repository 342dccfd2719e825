//! `ledscope parts`.

use std::path::{Path, PathBuf};

use ledscope_check::{Bus, Error, Outcome, Verdict};
use ledscope_model::Part;
use ledscope_wave::Trace;

use crate::cli::status::{FAILED, PASSED};
use crate::cli::{console, flags};
use crate::fit;
use crate::settings::values::Value;
use crate::settings::{Config, Settings};

#[derive(clap::Args)]
pub struct Args {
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

impl Args {
    /// A mistake in the settings need not hide the list of parts.
    pub fn reads_settings(&self) -> bool {
        self.fit.is_some()
    }
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    if let Some(trace) = &args.fit {
        return list_fitting(trace, &args.settings, config);
    }
    flags::warn_of_useless("parts", &args.settings, |key| {
        key.name != "part" || args.name.is_some()
    });
    let named = args.name.as_ref().map(Value::new);
    let text = match named.as_ref().or(args.settings.get("part")) {
        Some(name) if args.toml => Part::built_in_toml(&name.text())
            .map_err(Error::new)?
            .into(),
        Some(name) => ledscope_report::part_sheet(&name.part()?),
        None => ledscope_report::part_table(&Part::all()),
    };
    console::print(&text)?;
    Ok(PASSED)
}

fn list_fitting(path: &Path, settings: &Settings, config: &Config) -> Result<u8, Error> {
    let setup = config.plan(path, settings)?.single()?;
    let trace = Trace::open(path, &setup.open)?;
    let bus = Bus::find_timed(&trace, &setup.options)?;
    console::aside(&ledscope_report::describe_bus(&bus));

    flags::warn_of_useless("parts --fit", settings, fit::leaves_out);
    let fit = fit::try_parts(trace, &setup.options)?;
    console::notes(&bus.title(), &fit.untried);
    let outcomes: Vec<Outcome> = fit
        .results
        .into_iter()
        .map(|(outcome, ())| outcome)
        .collect();
    console::print(&ledscope_report::fit_table(&outcomes))?;
    let any_fits = outcomes
        .iter()
        .any(|outcome| outcome.verdict() != Verdict::Fail);
    Ok(if any_fits { PASSED } else { FAILED })
}
