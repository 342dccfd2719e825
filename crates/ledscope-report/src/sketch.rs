//! A few lines of waveform around a finding. Steps are evenly spaced, so that the closest edges stay apart.

use ledscope_check::{Instance, Role, Wiring};
use ledscope_wave::{Level, Step};

const COLUMNS_A_STEP: usize = 4;
const CONTEXT_STEPS: usize = 5;
const MOST_STEPS: usize = 16;

/// The rows to draw for a finding: its own lane, and row lines only where they matter.
pub(crate) fn rows_for(
    wiring: &Wiring,
    instance: &Instance,
    with_row_lines: bool,
) -> Vec<(usize, Role, String)> {
    let (layout, lane) = (
        wiring.layout(),
        instance
            .measurement
            .as_ref()
            .map(|measurement| measurement.lane),
    );
    let mut rows = wiring.rows();
    rows.retain(|&(pin, role, _)| match role {
        Role::Sdi | Role::Sdo => {
            pin - layout.pins(role).start == lane.unwrap_or(0)
                || lane.is_none() && layout.lanes <= 2
        }
        Role::Row => with_row_lines,
        _ => true,
    });
    rows
}

/// The lines of the picture, and the line that marks the finding under them.
pub(crate) fn sketch(
    rows: &[(usize, Role, String)],
    instance: &Instance,
) -> Option<(Vec<String>, String)> {
    let pins = rows.iter().fold(0, |pins, row| pins | 1 << row.0);
    let mut steps: Vec<Step> = instance.excerpt.as_ref()?.steps.clone();
    steps.dedup_by(|step, before| {
        step.levels().changes(before.levels()) & pins == 0 && step.time() != instance.time
    });
    let last_up_to = |time| {
        steps
            .partition_point(|step| step.time() <= time)
            .checked_sub(1)
    };
    let end = last_up_to(instance.time)?;
    let start = instance
        .measurement
        .as_ref()
        .map_or(Some(end), |measurement| {
            last_up_to(instance.time - measurement.measured)
        });
    let window = start.unwrap_or(0).saturating_sub(CONTEXT_STEPS)
        ..(end + CONTEXT_STEPS + 1).min(steps.len());
    // `None` stands for the steps left out of a long interval.
    let mut shown: Vec<Option<usize>> = window.clone().map(Some).collect();
    if shown.len() > MOST_STEPS {
        shown.splice(MOST_STEPS / 2 - 1..shown.len() - MOST_STEPS / 2, [None]);
    }
    let label_width = rows.iter().map(|row| row.2.len()).max()?;
    let line = |(pin, _, label): &(usize, Role, String)| {
        let cell = |at: &Option<usize>| {
            let Some(at) = *at else { return " .. ".into() };
            let (before, level) = (
                steps[at.saturating_sub(1)].levels().get(*pin),
                steps[at].levels().get(*pin),
            );
            let steady = ["_", "‾", "x"][level as usize];
            let edge = match (before, level) {
                (Level::Low, Level::High) => "/",
                (Level::High, Level::Low) => "\\",
                _ => steady,
            };
            format!("{edge}{}", steady.repeat(COLUMNS_A_STEP - 1))
        };
        format!(
            "{label:label_width$} {}",
            shown.iter().map(cell).collect::<String>()
        )
    };
    let column = |step| {
        shown
            .iter()
            .position(|&at| at == Some(step))
            .map(|at| at * COLUMNS_A_STEP)
    };
    let (to, from) = (column(end)?, start.and_then(column));
    let mark = match (from, &instance.measurement) {
        (Some(from), Some(measurement)) if from < to => {
            format!(
                "{}^{}^ {}",
                " ".repeat(from),
                "-".repeat(to - from - 1),
                measurement.measured
            )
        }
        (None, Some(measurement)) => format!("{}^ {}", "-".repeat(to), measurement.measured),
        _ => format!(
            "{}^ {}",
            " ".repeat(to),
            if instance.measurement.is_some() {
                "same moment".into()
            } else {
                steps[end].time().to_string()
            }
        ),
    };
    Some((
        rows.iter().map(line).collect(),
        format!("{:label_width$} {mark}", ""),
    ))
}
