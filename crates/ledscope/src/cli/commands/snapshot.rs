//! `ledscope snapshot`.

use std::path::{Path, PathBuf};

use ledscope_check::{Error, Outcome};
use ledscope_report::{Snapshot, Transcript};
use ledscope_wave::Trace;
use rayon::prelude::*;

use crate::cli::files::{self, Draft};
use crate::cli::progress::{self, Watch};
use crate::cli::status::{FAILED, PASSED, UNABLE};
use crate::cli::{console, search};
use crate::settings::{Config, Settings};

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders to search
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// Write the snapshots instead of failing
    #[arg(long)]
    update: bool,
    /// Record times too [default: as the stored snapshot does, or else not]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL", hide_possible_values = true)]
    times: Option<bool>,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    let paths = search::traces(&args.traces)?;
    let results: Vec<_> = progress::showing(&paths, |watch| {
        paths
            .par_iter()
            .with_max_len(1)
            .map(|path| compare(path, args, config, watch))
            .collect()
    });
    for result in &results {
        match result {
            Ok((_, text, outcomes)) => {
                outcomes
                    .iter()
                    .for_each(|outcome| console::notes(&outcome.bus.title(), &outcome.notes));
                console::print(text)?;
            }
            Err(error) => console::error(&error.to_string()),
        }
    }
    let outcomes: Vec<_> = results
        .iter()
        .flatten()
        .flat_map(|result| &result.2)
        .collect();
    for warning in config.unused_waivers(&outcomes) {
        console::warning(&warning);
    }
    Ok(results
        .iter()
        .map(|result| result.as_ref().map_or(UNABLE, |result| result.0))
        .max()
        .unwrap_or(PASSED))
}

/// The exit status, the text and the outcomes.
fn compare(
    path: &Path,
    args: &Args,
    config: &Config,
    watch: &Watch,
) -> Result<(u8, String, Vec<Outcome>), Error> {
    if path == Path::new("-") {
        return Err(Error::new(
            "a snapshot is stored beside its trace, so it needs a file and not standard input",
        ));
    }
    let stored_path = path.components().as_path().with_added_extension("snap");
    let name = files::name(&stored_path);
    let stored = stored_path
        .exists()
        .then(|| Snapshot::parse(&name, &files::read_text(&stored_path)?))
        .transpose()?;
    let plan = config.plan(path, &args.settings)?;
    let trace = Trace::open(path, &plan.open)?;
    watch.add(&trace);
    let buses: Vec<(Outcome, Transcript)> =
        crate::run::observe_all(trace, plan.buses.into_iter().map(|bus| bus.options))?;
    let times = args
        .times
        .or(stored.as_ref().map(Snapshot::has_times))
        .unwrap_or(false);
    let fresh = Snapshot::new(
        buses
            .iter()
            .map(|(outcome, transcript)| (outcome, transcript)),
        times,
    );
    let fresh = match &stored {
        Some(stored) if args.settings.only_bus().is_some() && stored.has_times() != times => {
            return Err(Error::new(format!(
                "{name}: --times changes every bus of a snapshot; leave out --bus"
            )));
        }
        Some(stored) if args.settings.only_bus().is_some() => fresh.among_buses_of(stored),
        _ => fresh,
    };
    let (status, text) = match (stored.map(|stored| stored.difference(&fresh)), args.update) {
        (Some(None), _) => (PASSED, format!("ok {name}\n")),
        (difference, true) => {
            Draft::new(&stored_path)?.finish_with(fresh.to_string().as_bytes())?;
            (
                PASSED,
                format!("wrote {name}\n{}", difference.flatten().unwrap_or_default()),
            )
        }
        (None, false) => (FAILED, format!("MISSING {name}; --update writes it\n")),
        (Some(Some(difference)), false) => (
            FAILED,
            format!(
                "DIFFERENT {name} (- stored, + now); --update accepts the change\n{difference}"
            ),
        ),
    };
    Ok((status, text, buses.into_iter().map(|bus| bus.0).collect()))
}
