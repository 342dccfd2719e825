//! A few lines of waveform around a finding. Steps are evenly spaced, so that the closest edges
//! stay apart.

use ledscope_check::{Instance, Role, Wiring};
use ledscope_wave::{Level, Step, Time};

const COLUMNS_A_STEP: usize = 4;
const CONTEXT_STEPS: usize = 5;
const MOST_STEPS: usize = 16;

/// A pin that is drawn.
#[derive(Clone)]
pub(crate) struct PinRow {
    /// Its bit in a step.
    pub pin: usize,
    pub role: Role,
    pub label: String,
}

pub(crate) fn all_rows(wiring: &Wiring) -> Vec<PinRow> {
    let rows = wiring.rows().into_iter();
    rows.map(|(pin, role, label)| PinRow { pin, role, label })
        .collect()
}

/// The rows to draw for a finding: its own lane, and row lines only where they matter.
pub(crate) fn rows_for(wiring: &Wiring, instance: &Instance, with_row_lines: bool) -> Vec<PinRow> {
    let layout = wiring.layout();
    let shows_lane = |lane: usize| match &instance.measurement {
        Some(measurement) => lane == measurement.lane,
        None => lane == 0 || layout.lanes <= 2,
    };
    let mut rows = all_rows(wiring);
    rows.retain(|row| match row.role {
        Role::Sdi | Role::Sdo => shows_lane(row.pin - layout.pins(row.role).start),
        Role::Row => with_row_lines,
        Role::Clk | Role::Le | Role::Oe | _ => true,
    });
    rows
}

/// One place in a sketch, [`COLUMNS_A_STEP`] wide.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Step(usize),
    /// Stands for the steps that are left out of a long interval.
    Ellipsis,
}

pub(crate) struct Sketch {
    /// A line for each pin.
    pub waves: Vec<String>,
    /// The line under them that points at the finding.
    pub mark: String,
}

impl Sketch {
    /// `None` if the waveform around the finding was not kept.
    pub fn new(rows: &[PinRow], instance: &Instance) -> Option<Self> {
        let shown_pins = rows.iter().fold(0, |pins, row| pins | 1 << row.pin);
        let mut steps: Vec<Step> = instance.excerpt.as_ref()?.steps.clone();
        steps.dedup_by(|step, before| {
            let is_still = step.levels().changes(before.levels()) & shown_pins == 0;
            is_still && step.time() != instance.time
        });
        let end = last_step_up_to(&steps, instance.time)?;
        let start = match &instance.measurement {
            Some(measurement) => last_step_up_to(&steps, instance.time - measurement.measured),
            None => Some(end),
        };

        let first = start.unwrap_or(0).saturating_sub(CONTEXT_STEPS);
        let last = (end + CONTEXT_STEPS).min(steps.len() - 1);
        let mut slots: Vec<Slot> = (first..=last).map(Slot::Step).collect();
        if slots.len() > MOST_STEPS {
            let middle = MOST_STEPS / 2 - 1..slots.len() - MOST_STEPS / 2;
            slots.splice(middle, [Slot::Ellipsis]);
        }
        let column = |step: usize| {
            let slot = slots.iter().position(|&slot| slot == Slot::Step(step))?;
            Some(slot * COLUMNS_A_STEP)
        };
        let is_between_steps = steps[end].time() < instance.time && end < last;
        let mark = if is_between_steps && instance.measurement.is_none() {
            let middle = column(end)? + COLUMNS_A_STEP / 2;
            mark(instance, None, middle, instance.time)
        } else {
            let from = start.and_then(column);
            mark(instance, from, column(end)?, steps[end].time())
        };

        let label_width = rows.iter().map(|row| row.label.len()).max()?;
        let waves = rows.iter().map(|row| {
            format!(
                "{:label_width$} {}",
                row.label,
                wave(&steps, &slots, row.pin)
            )
        });
        Some(Self {
            waves: waves.collect(),
            mark: format!("{:label_width$} {mark}", ""),
        })
    }
}

fn last_step_up_to(steps: &[Step], time: Time) -> Option<usize> {
    steps
        .partition_point(|step| step.time() <= time)
        .checked_sub(1)
}

fn wave(steps: &[Step], slots: &[Slot], pin: usize) -> String {
    let mut line = String::new();
    for &slot in slots {
        let Slot::Step(step) = slot else {
            line += " .. ";
            continue;
        };
        let before = steps[step.saturating_sub(1)].levels().get(pin);
        let level = steps[step].levels().get(pin);
        let steady = match level {
            Level::Low => "_",
            Level::High => "‾",
            Level::Unknown => "x",
        };
        line += match (before, level) {
            (Level::Low, Level::High) => "/",
            (Level::High, Level::Low) => "\\",
            _ => steady,
        };
        line += &steady.repeat(COLUMNS_A_STEP - 1);
    }
    line
}

/// Points at the columns where a finding starts and ends. `from` is `None` if it starts before the
/// sketch does.
fn mark(instance: &Instance, from: Option<usize>, to: usize, time: Time) -> String {
    let Some(measurement) = &instance.measurement else {
        return format!("{}^ {time}", " ".repeat(to));
    };
    let measured = measurement.measured;
    match from {
        None => format!("{}^ {measured}", "-".repeat(to)),
        Some(from) if from < to => {
            format!(
                "{}^{}^ {measured}",
                " ".repeat(from),
                "-".repeat(to - from - 1)
            )
        }
        Some(_) => format!("{}^ same moment", " ".repeat(to)),
    }
}
