//! `ledscope snapshot`.

use std::path::{Path, PathBuf};

use ledscope_check::{Error, Outcome};
use ledscope_report::{Snapshot, Transcript};
use ledscope_wave::Trace;

use crate::cli::files::Draft;
use crate::cli::progress::{self, Watch};
use crate::cli::status::{FAILED, PASSED, UNABLE};
use crate::cli::{console, search};
use crate::settings::{Config, Settings};
use crate::{input, run};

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

/// What came of one trace.
struct Comparison {
    status: u8,
    text: String,
    outcomes: Vec<Outcome>,
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    let paths = search::traces(&args.traces)?;
    let mut status = PASSED;
    let work = |path: &Path, watch: &Watch| compare(path, args, config, watch);
    progress::in_order(&paths, work, |result| {
        match result {
            Ok(comparison) => {
                for outcome in &comparison.outcomes {
                    super::tell_origin(&outcome.bus.title(), &outcome.bus.options);
                    console::notes(&outcome.bus.title(), &outcome.notes);
                    config.note_outcome(outcome);
                }
                console::print(&comparison.text)?;
                status = status.max(comparison.status);
            }
            Err(error) => {
                console::error(&error.to_string());
                status = UNABLE;
            }
        }
        Ok(())
    })?;
    Ok(status)
}

fn compare(path: &Path, args: &Args, config: &Config, watch: &Watch) -> Result<Comparison, Error> {
    if input::is_dash(path) {
        return Err(Error::new(
            "a snapshot is stored beside its trace, so it needs a file and not standard input",
        ));
    }
    // `components` drops the slash after an export folder's name.
    let stored_path = path.components().as_path().with_added_extension("snap");
    let name = input::name(&stored_path);
    let stored = if stored_path.exists() {
        Some(Snapshot::parse(&name, &input::read_text(&stored_path)?)?)
    } else {
        None
    };

    let plan = config.plan(path, &args.settings)?;
    let trace = Trace::open(path, &plan.open)?;
    watch.add(&trace);
    let buses = run::observe_all(trace, plan.buses.into_iter().map(|bus| bus.options))?;
    let fresh = fresh_snapshot(&buses, stored.as_ref(), args, &name)?;

    let difference = stored.as_ref().and_then(|stored| stored.difference(&fresh));
    let (status, text) = if stored.is_some() && difference.is_none() {
        (PASSED, format!("ok {name}\n"))
    } else if args.update {
        Draft::new(&stored_path)?.finish_with(fresh.to_string().as_bytes())?;
        let change = difference.unwrap_or_default();
        (PASSED, format!("wrote {name}\n{change}"))
    } else if let Some(change) = difference {
        let headline = format!("DIFFERENT {name} (- stored, + now); --update accepts the change");
        (FAILED, format!("{headline}\n{change}"))
    } else {
        (FAILED, format!("MISSING {name}; --update writes it\n"))
    };
    Ok(Comparison {
        status,
        text,
        outcomes: buses.into_iter().map(|(outcome, _)| outcome).collect(),
    })
}

/// What should be stored now. With `--bus`, the other buses stay as they are in `stored`.
fn fresh_snapshot(
    buses: &[(Outcome, Transcript)],
    stored: Option<&Snapshot>,
    args: &Args,
    name: &str,
) -> Result<Snapshot, Error> {
    let stored_has_times = stored.is_some_and(Snapshot::has_times);
    let times = args.times.unwrap_or(stored_has_times);
    let buses = buses
        .iter()
        .map(|(outcome, transcript)| (outcome, transcript));
    let fresh = Snapshot::new(buses, times);
    let Some(stored) = stored else {
        return Ok(fresh);
    };
    if args.settings.only_bus().is_none() {
        return Ok(fresh);
    }
    if times != stored_has_times {
        return Err(Error::new(format!(
            "{name}: --times changes every bus of a snapshot; leave out --bus"
        )));
    }
    Ok(fresh.among_buses_of(stored))
}
