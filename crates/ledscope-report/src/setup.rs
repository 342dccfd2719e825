//! Words for what was checked, and for how far the answer reaches.

use ledscope_check::{Bus, ChainOrigin, Margin, Outcome, Role, Severity, Verdict, counted};
use ledscope_wave::{PeriodOrigin, Time};

use crate::table::BOLD;

pub(crate) fn part(bus: &Bus) -> String {
    format!(
        "{} at {} V",
        ledscope_wave::printable(&bus.options.part.name),
        bus.options.part.vdd()
    )
}

pub(crate) fn chain(bus: &Bus) -> String {
    let (lanes, whole) = (
        bus.wiring.layout().lanes,
        bus.bits.is_multiple_of(bus.options.part.channels()),
    );
    let length = if whole {
        counted(bus.chips() as u64, "chip")
    } else {
        counted(bus.bits as u64, "bit")
    };
    let origin = match bus.origin {
        ChainOrigin::Inferred(clocks) => {
            format!(" (inferred from {} a frame)", counted(clocks, "clock"))
        }
        ChainOrigin::Assumed => " (assumed, for want of a frame)".into(),
        _ => String::new(),
    };
    format!(
        "{}{length}{origin}",
        if lanes > 1 {
            format!("{lanes} lanes of ")
        } else {
            String::new()
        }
    )
}

pub(crate) fn source(bus: &Bus) -> String {
    match bus.sampling {
        None if bus.format == "live" => "live simulation".into(),
        None => format!("exact {}", bus.format),
        Some(sampling) => {
            let inferred = if sampling.origin == PeriodOrigin::Inferred {
                " (inferred from its times)"
            } else {
                ""
            };
            format!("{} sampled at {}{inferred}", bus.format, sampling.period)
        }
    }
}

/// One line for the pins that were found by name, and one for each that has a reason.
pub(crate) fn pins(wiring: &ledscope_check::Wiring) -> Vec<String> {
    let named = |role: Role| {
        let signals: Vec<_> = wiring
            .of(role)
            .filter(|pin| pin.reason.is_none())
            .map(|pin| pin.signal.as_str())
            .collect();
        match wiring.of(role).next() {
            None => (role != Role::Row).then(|| format!("no {role}")),
            Some(_) => (!signals.is_empty()).then(|| format!("{role} = {}", signals.join(" "))),
        }
    };
    let reasoned = wiring.pins().iter().filter_map(|pin| {
        Some(format!(
            "{} = {}: {}",
            pin.role,
            pin.signal,
            pin.reason.as_ref()?
        ))
    });
    let rest = [
        Role::Clk,
        Role::Sdi,
        Role::Le,
        Role::Oe,
        Role::Sdo,
        Role::Row,
    ]
    .into_iter()
    .filter_map(named)
    .collect::<Vec<_>>()
    .join(", ");
    reasoned.chain((!rest.is_empty()).then_some(rest)).collect()
}

/// The part, chain and pins.
pub fn describe_bus(bus: &Bus) -> String {
    let pins: String = pins(&bus.wiring)
        .iter()
        .filter(|_| bus.format != "live")
        .map(|line| format!("  {line}\n"))
        .collect();
    format!(
        "{BOLD}{}{BOLD:#}: {}, {}, {}\n{pins}",
        bus.title(),
        part(bus),
        chain(bus),
        source(bus)
    )
}

/// The rules that could not run, a line for each reason.
pub(crate) fn unchecked(outcome: &Outcome) -> Vec<String> {
    let mut reasons: Vec<&String> = outcome.unchecked.iter().map(|entry| &entry.1).collect();
    reasons.sort();
    reasons.dedup();
    let rules = |reason: &String| {
        outcome
            .unchecked
            .iter()
            .filter(|entry| entry.1 == *reason)
            .map(|entry| entry.0.name())
            .collect::<Vec<_>>()
            .join(", ")
    };
    reasons
        .into_iter()
        .map(|reason| {
            format!(
                "not checked ({}): {}",
                ledscope_wave::printable(reason),
                rules(reason)
            )
        })
        .collect()
}

pub(crate) fn waived(outcome: &Outcome) -> Vec<String> {
    let used = outcome.waived.iter().filter(|entry| entry.1 > 0);
    used.map(|(waiver, count)| {
        format!(
            "waived {} of {}: {}",
            counted(*count, "finding"),
            waiver.rule,
            ledscope_wave::printable(&waiver.reason)
        )
    })
    .collect()
}

/// For a sampled trace: what it proves, what it is too coarse for, and which rate would do.
pub(crate) fn reach(outcome: &Outcome) -> Vec<String> {
    let Some(sampling) = outcome.bus.sampling else {
        return Vec::new();
    };
    let with = |verdict| {
        outcome
            .margins
            .iter()
            .filter(|margin| margin.verdict == Some(verdict))
            .map(|margin| margin.limit.name())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut lines = vec![format!(
        "at {}, each interval is known to ± {}",
        sampling.period,
        sampling.period.duration().rounded()
    )];
    for (verdict, lead) in [
        (Verdict::Pass, "this capture proves as met"),
        (Verdict::Fail, "it proves as broken"),
        (Verdict::Inconclusive, "it is too coarse for"),
    ] {
        lines.extend(
            Some(with(verdict))
                .filter(|names| !names.is_empty())
                .map(|names| format!("{lead}: {names}")),
        );
    }
    let rates = outcome
        .findings
        .iter()
        .filter_map(|finding| finding.deciding_rate);
    lines.extend(
        rates
            .max_by(|a, b| a.hertz().total_cmp(&b.hertz()))
            .map(|rate| format!("to decide those, sample at {rate} or faster")),
    );
    lines
}

/// Limit, required, worst, slack, result and time.
pub(crate) fn margin_cells(margin: &Margin) -> [String; 6] {
    let dash = || "-".to_owned();
    let signed = |slack: Time| format!("{}{slack}", if slack > Time::ZERO { "+" } else { "" });
    [
        margin.limit.name().into(),
        format!(
            "{} {}",
            if margin.limit.is_maximum() {
                "≤"
            } else {
                "≥"
            },
            margin.required
        ),
        margin.worst.map_or_else(dash, |worst| worst.0.to_string()),
        margin.slack().map_or_else(dash, signed),
        margin
            .verdict
            .map_or("not seen".into(), |verdict| verdict.to_string()),
        margin.worst.map_or_else(dash, |worst| worst.1.to_string()),
    ]
}

/// Such as `2 errors, 1 warning; 8 frames in 40 µs`.
pub(crate) fn totals(outcome: &Outcome) -> String {
    let (errors, warnings, open) = (
        outcome.count(Severity::Error),
        outcome.count(Severity::Warning),
        outcome.count(Severity::Inconclusive),
    );
    let counts = [
        (errors, counted(errors, "error")),
        (warnings, counted(warnings, "warning")),
        (open, format!("{open} inconclusive")),
    ];
    let findings = counts
        .into_iter()
        .filter(|count| count.0 > 0)
        .map(|count| count.1)
        .collect::<Vec<_>>()
        .join(", ");
    let findings = if findings.is_empty() {
        "no findings"
    } else {
        &findings
    };
    format!(
        "{findings}; {} in {}",
        counted(outcome.frames, "frame"),
        (outcome.end - outcome.start).rounded()
    )
}
