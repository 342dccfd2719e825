//! `ledscope snapshot`.

use std::path::{Path, PathBuf};

use ledscope_check::{Error, Outcome};
use ledscope_report::{Comparison, ComparisonReport, Snapshot, Transcript};
use ledscope_wave::Trace;

use crate::cli::files::{self, Draft};
use crate::cli::progress::{self, Watch};
use crate::cli::status::PASSED;
use crate::cli::{console, stored};
use crate::settings::{Config, Settings};
use crate::{input, run};

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders to search
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// Write the snapshots instead of failing, and bring those of an earlier format up to date
    #[arg(long)]
    update: bool,
    /// Record times too [default: as the stored snapshot does, or else not]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL", hide_possible_values = true)]
    times: Option<bool>,
    /// Record each frame's brightness too: the share of its time for which it is lit [default: as
    /// the stored snapshot does, or else not]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL", hide_possible_values = true)]
    brightness: Option<bool>,
    /// Also write a report with the stored and the present lines side by side, as one file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

/// What came of one trace.
struct Compared {
    comparison: Comparison,
    outcomes: Vec<Outcome>,
    /// On a stored snapshot of an earlier format.
    note: Option<String>,
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    let survey = stored::survey(&args.traces)?;
    let draft = super::start_report(args.report.as_deref(), &survey.traces)?;
    let mut report = ComparisonReport::default();
    let mut status = PASSED;
    let mut deliver = |comparison: Comparison| {
        status = status.max(comparison.status());
        if draft.is_some() {
            report.add(&comparison);
        }
        console::print(&comparison.to_string())
    };

    let work = |path: &Path, watch: &Watch| (input::name(path), compare(path, args, config, watch));
    progress::in_order(&survey.traces, work, |(name, result)| match result {
        Ok(compared) => {
            for outcome in &compared.outcomes {
                super::tell_origin(&outcome.bus.title(), &outcome.bus.options);
                console::notes(&outcome.bus.title(), &outcome.notes);
                config.note_outcome(outcome);
            }
            console::notes(&name, compared.note.as_slice());
            deliver(compared.comparison)
        }
        Err(error) => {
            console::error(&error.to_string());
            deliver(Comparison::of_failure(&name, &error.to_string()))
        }
    })?;
    for trace in &survey.gone {
        deliver(Comparison::of_orphan(
            &input::name(&stored::path_for(trace)),
            &input::name(trace),
        ))?;
    }
    if let Some(draft) = draft {
        draft.finish_with(report.finish().as_bytes())?;
    }
    Ok(status)
}

fn compare(path: &Path, args: &Args, config: &Config, watch: &Watch) -> Result<Compared, Error> {
    if input::is_dash(path) {
        return Err(Error::new(
            "a snapshot is stored beside its trace, so it needs a file and not standard input",
        ));
    }
    let stored_path = stored::path_for(path);
    let name = files::name(&stored_path);
    // Reading a pipe of that name would wait for ever.
    if stored_path.exists() && !stored_path.is_file() {
        return Err(Error::new(format!(
            "{name}: a snapshot must be a plain file"
        )));
    }
    let stored = if stored_path.exists() {
        Some(Snapshot::parse(&name, &input::read_text(&stored_path)?)?)
    } else {
        None
    };
    let stored = stored.as_ref();

    let plan = config.plan(path, &args.settings)?;
    let trace = Trace::open(path, &plan.open)?;
    watch.add(&trace);
    let buses = run::observe_all(trace, plan.buses.into_iter().map(|bus| bus.options))?;
    let fresh = fresh_snapshot(&buses, stored, args, &name)?;
    let outcomes: Vec<Outcome> = buses.into_iter().map(|(outcome, _)| outcome).collect();
    let buses = || outcomes.iter().map(|outcome| &outcome.bus);

    let mut comparison = Comparison::of_snapshots(&name, stored, &fresh, buses());
    let is_outdated = stored.is_some_and(|stored| stored.format() < fresh.format());
    let mut note = None;
    if args.update && (comparison.status() != PASSED || is_outdated) {
        Draft::new(&stored_path)?.finish_with(fresh.to_string().as_bytes())?;
        comparison = Comparison::of_update(&name, stored, &fresh, buses());
    } else if let Some(stored) = stored {
        note = stored.note_on_format(&fresh);
    }
    Ok(Compared {
        comparison,
        outcomes,
        note,
    })
}

/// What should be stored now. With `--bus`, the other buses stay as they are in `stored`.
fn fresh_snapshot(
    buses: &[(Outcome, Transcript)],
    stored: Option<&Snapshot>,
    args: &Args,
    name: &str,
) -> Result<Snapshot, Error> {
    let mut detail = stored.map(Snapshot::detail).unwrap_or_default();
    detail.times = args.times.unwrap_or(detail.times);
    detail.brightness = args.brightness.unwrap_or(detail.brightness);
    let buses = buses
        .iter()
        .map(|(outcome, transcript)| (outcome, transcript));
    let fresh = Snapshot::current(buses, detail);
    let Some(stored) = stored else {
        return Ok(fresh);
    };
    if args.settings.only_bus().is_none() {
        return Ok(fresh);
    }
    if detail != stored.detail() {
        let option = if detail.times == stored.has_times() {
            "--brightness"
        } else {
            "--times"
        };
        return Err(Error::new(format!(
            "{name}: {option} changes every bus of a snapshot; leave out --bus"
        )));
    }
    Ok(fresh.among_buses_of(stored))
}
