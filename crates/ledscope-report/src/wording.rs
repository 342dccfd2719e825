//! The words that all formats share: what was checked, and how far the answer reaches.

use ledscope_check::{Bus, ChainOrigin, Margin, Outcome, Role, Severity, Verdict, Wiring, counted};
use ledscope_wave::{PeriodOrigin, Time, printable};
use serde::Serialize;

use crate::style::BOLD;

/// Such as `STP16DP05 at 3.3 V`.
pub(crate) fn part(bus: &Bus) -> String {
    let part = &bus.options.part;
    format!("{} at {} V", printable(&part.name), part.vdd())
}

/// Such as `3 lanes of 2 chips`.
pub(crate) fn chain(bus: &Bus) -> String {
    let lanes = match bus.wiring.layout().lanes {
        1 => String::new(),
        lanes => format!("{lanes} lanes of "),
    };
    let length = if bus.bits.is_multiple_of(bus.options.part.register_bits()) {
        counted(bus.chips() as u64, "chip")
    } else {
        counted(bus.bits as u64, "bit")
    };
    let origin = match bus.origin {
        ChainOrigin::Inferred(clocks) => {
            format!(" (inferred from {} a frame)", counted(clocks, "clock"))
        }
        ChainOrigin::Assumed => " (assumed, for want of a frame)".into(),
        ChainOrigin::Given | _ => String::new(),
    };
    format!("{lanes}{length}{origin}")
}

/// Names the lane only if there are several.
pub(crate) fn chip_name(bus: &Bus, lane: usize, chip: usize) -> String {
    if bus.wiring.layout().lanes > 1 {
        format!("lane {lane} chip {chip}")
    } else {
        format!("chip {chip}")
    }
}

/// Such as `exact VCD`.
pub(crate) fn source(bus: &Bus) -> String {
    if bus.is_live() {
        return "live simulation".into();
    }
    let Some(sampling) = bus.sampling else {
        return format!("exact {}", bus.format);
    };
    let mut text = format!("{} sampled at {}", bus.format, sampling.period);
    if sampling.origin == PeriodOrigin::Inferred {
        text += " (inferred from its times)";
    }
    if let Some(thresholds) = bus.thresholds() {
        text += &format!(", {thresholds}");
    }
    text
}

/// A line for each pin that was chosen for a reason, then one for those that were found by name.
pub(crate) fn pins(wiring: &Wiring) -> Vec<String> {
    let mut lines = Vec::new();
    for pin in wiring.pins() {
        if let Some(reason) = &pin.reason {
            lines.push(format!("{} = {}: {reason}", pin.role, pin.signal));
        }
    }
    let mut by_name = Vec::new();
    for role in [
        Role::Clk,
        Role::Sdi,
        Role::Le,
        Role::Oe,
        Role::Sdo,
        Role::Row,
        Role::GreyClock,
        Role::Vprg,
    ] {
        let signals: Vec<&str> = wiring
            .of(role)
            .filter(|pin| pin.reason.is_none())
            .map(|pin| pin.signal.as_str())
            .collect();
        if !signals.is_empty() {
            by_name.push(format!("{role} = {}", signals.join(" ")));
        } else if wiring.of(role).next().is_none() && matches!(role, Role::Oe | Role::Sdo) {
            by_name.push(format!("no {role}"));
        }
    }
    if !by_name.is_empty() {
        lines.push(by_name.join(", "));
    }
    lines
}

/// The part, chain and pins.
pub fn describe_bus(bus: &Bus) -> String {
    let mut text = format!(
        "{BOLD}{}{BOLD:#}: {}, {}, {}\n",
        bus.title(),
        part(bus),
        chain(bus),
        source(bus)
    );
    if !bus.is_live() {
        text += &indented(pins(&bus.wiring));
    }
    text += &indented(bus.options.origin.iter().map(ToString::to_string));
    text
}

pub(crate) fn indented(lines: impl IntoIterator<Item = String>) -> String {
    lines
        .into_iter()
        .map(|line| format!("  {line}\n"))
        .collect()
}

/// For a sampled trace: what it proves, what it is too coarse for, and which rate would do.
pub(crate) fn resolution(outcome: &Outcome) -> Vec<String> {
    let Some(error) = sample_error(outcome) else {
        return Vec::new();
    };
    let mut lines = vec![error];
    for (verdict, lead) in [
        (Verdict::Pass, "this capture proves as met"),
        (Verdict::Fail, "it proves as broken"),
        (Verdict::Inconclusive, "it is too coarse for"),
    ] {
        let limits: Vec<&str> = outcome
            .margins
            .iter()
            .filter(|margin| margin.verdict == Some(verdict))
            .map(|margin| margin.limit.name())
            .collect();
        if !limits.is_empty() {
            lines.push(format!("{lead}: {}", limits.join(", ")));
        }
    }
    lines.extend(deciding_rate(outcome));
    lines
}

pub(crate) fn sample_error(outcome: &Outcome) -> Option<String> {
    let period = outcome.bus.sampling?.period;
    Some(format!(
        "at {period}, each interval is known to ± {}",
        period.duration().rounded()
    ))
}

pub(crate) fn deciding_rate(outcome: &Outcome) -> Option<String> {
    let rates = outcome
        .findings
        .iter()
        .filter_map(|finding| finding.deciding_rate);
    let fastest = rates.max_by(|a, b| a.hertz().total_cmp(&b.hertz()))?;
    Some(format!("to decide those, sample at {fastest} or faster"))
}

/// A row of the table of margins.
#[derive(Serialize)]
pub(crate) struct MarginCells {
    pub limit: String,
    pub required: String,
    pub worst: String,
    pub slack: String,
    pub result: String,
    pub at: String,
}

impl MarginCells {
    pub fn new(margin: &Margin) -> Self {
        let or_dash = |text: Option<String>| text.unwrap_or_else(|| "-".into());
        let relation = if margin.limit.is_maximum() {
            "≤"
        } else {
            "≥"
        };
        let signed = |slack: Time| {
            let plus = if slack > Time::ZERO { "+" } else { "" };
            format!("{plus}{slack}")
        };
        Self {
            limit: margin.limit.name().into(),
            required: or_dash(
                margin
                    .has_limit
                    .then(|| format!("{relation} {}", margin.required)),
            ),
            worst: or_dash(margin.worst.map(|(interval, _)| interval.to_string())),
            slack: or_dash(margin.slack().map(signed)),
            result: match margin.verdict {
                Some(verdict) => verdict.to_string(),
                None if margin.worst.is_some() => "no limit".into(),
                None => "not seen".into(),
            },
            at: or_dash(margin.worst.map(|(_, time)| time.to_string())),
        }
    }

    pub fn in_order(self) -> [String; 6] {
        [
            self.limit,
            self.required,
            self.worst,
            self.slack,
            self.result,
            self.at,
        ]
    }
}

/// Such as `2 errors, 1 warning; 8 frames in 40 µs`.
pub(crate) fn totals(outcome: &Outcome) -> String {
    let mut counts = Vec::new();
    for severity in [Severity::Error, Severity::Warning, Severity::Inconclusive] {
        match outcome.count(severity) {
            0 => {}
            count if severity == Severity::Inconclusive => {
                counts.push(format!("{count} {severity}"));
            }
            count => counts.push(counted(count, &severity.to_string())),
        }
    }
    if counts.is_empty() {
        counts.push("no findings".into());
    }
    format!(
        "{}; {} in {}",
        counts.join(", "),
        counted(outcome.frames, "frame"),
        (outcome.end - outcome.start).rounded()
    )
}

/// A few words on what the run exercised, since a pass says nothing of the rest.
pub(crate) fn exercised(outcome: &Outcome) -> String {
    let mut words = vec![counted(outcome.frames, "frame")];
    let exercised = &outcome.exercised;
    let outputs = exercised.outputs();
    if outcome.frames > 0 {
        let mut steady = Vec::new();
        for (count, how) in [
            (exercised.never_on(), "never on"),
            (exercised.always_on(), "always on"),
        ] {
            if count > 0 {
                steady.push(format!("{count} {how}"));
            }
        }
        words.push(match exercised.never_changed() {
            0 => format!("all {outputs} outputs changed"),
            count => format!(
                "{count} of {outputs} outputs never changed ({})",
                steady.join(", ")
            ),
        });
    }
    if outcome.bus.options.part.detection.is_some() {
        words.push(match outcome.history.detection_count {
            0 => "no detection".into(),
            count => counted(count, "detection"),
        });
    }
    format!("exercised: {}", words.join(", "))
}
