//! `parts`: the catalogue, one part's sheet, and which parts fit a trace.

use anstyle::Effects;
use ledscope_check::{ObstacleKind, Outcome, Verdict};
use ledscope_model::{
    Detection, Electrical, Family, KeyStyle, Latch, LeSetup, Parameter, Part, Readout,
};
use ledscope_wave::{Time, printable};

use crate::family_facts::family_facts;
use crate::style::{BOLD, verdict_style};
use crate::table::Align::{Left, Right};
use crate::table::Table;
use crate::wording;

/// From this supply on, the second column of a datasheet's figures holds.
const HIGH_SUPPLY_VOLTS: f64 = 4.5;

/// A line for each part.
pub fn part_table(parts: &[Part]) -> String {
    let mut table = Table::new([
        ("part", Left),
        ("maker", Left),
        ("bits", Right),
        ("supply", Left),
        ("current", Left),
        ("detection", Left),
        ("power-saving", Left),
        ("family", Left),
    ]);
    let yes_or_dash = |has: bool| String::from(if has { "yes" } else { "-" });
    for part in parts {
        let (least_volts, most_volts) = part.supply_range();
        let current = match &part.electrical {
            Some(electrical) => {
                let [least, most] = electrical.current_ma;
                format!("{least}-{most} mA")
            }
            None => "-".into(),
        };
        table.row([
            part.name.clone(),
            part.maker.clone(),
            part.channels().to_string(),
            format!("{least_volts}-{most_volts} V"),
            current,
            yes_or_dash(part.detection.is_some()),
            yes_or_dash(part.power_saving),
            part.family.to_string(),
        ]);
    }
    table.render("")
}

/// One part's behaviour and figures.
pub fn part_sheet(part: &Part) -> String {
    let mut text = format!(
        "{BOLD}{}{BOLD:#} {}\n",
        printable(&part.name),
        printable(&part.maker)
    );
    for fact in facts(part) {
        text += &format!("  {}\n", printable(&fact));
    }
    if Parameter::ALL.iter().all(|&any| part.figure(any).is_none()) {
        return text + "  no document gives a timing figure, so no timing is checked\n";
    }
    text + "\n" + &figure_table(part)
}

fn facts(part: &Part) -> Vec<String> {
    let (least_volts, most_volts) = part.supply_range();
    let latch = match part.latch {
        Latch::Transparent => "the latch is transparent while LE is high",
        Latch::RisingEdge | _ => "the latch loads when LE rises",
    };
    let le_setup = if part.le_setup == LeSetup::ClockToRise {
        "LE setup runs from a rising CLK to LE rising"
    } else {
        "LE setup runs from LE falling to the next rising CLK"
    };
    let mut facts = vec![format!(
        "{} outputs, {least_volts} V to {most_volts} V",
        part.channels()
    )];
    if part.commands().is_none() {
        facts.push(latch.into());
    }
    facts.extend(family_facts(part));
    if part.figure(Parameter::LeSetup).is_some() {
        facts.push(le_setup.into());
    }
    if part.power_saving {
        facts.push("it shuts down while its latch is all zeros".into());
    }
    if let Some(detection) = &part.detection {
        facts.push(detection_fact(detection));
    } else if part.family == Family::ShiftAndLatch {
        facts.push("no detection mode, so no keys".into());
    }
    if let Some(electrical) = &part.electrical {
        facts.push(electrical_fact(electrical));
    }
    if !part.order_codes.is_empty() {
        facts.push(format!("order codes: {}", part.order_codes.join(", ")));
    }
    facts
}

fn detection_fact(detection: &Detection) -> String {
    let key = match detection.key {
        KeyStyle::FiveEdge => "five-edge",
        KeyStyle::OePulse | _ => "oe-pulse",
    };
    let readout = if detection.readout == Readout::Late {
        "late"
    } else {
        "early"
    };
    let short = match detection.short_thresholds() {
        Some((from, up_to)) => format!("a short is detected from {from} V and not up to {up_to} V"),
        None => "shorts are not detected".into(),
    };
    format!(
        "detection: {key} key, {readout} readout; {short} ({})",
        detection.source
    )
}

fn electrical_fact(electrical: &Electrical) -> String {
    let [least, most] = electrical.current_ma;
    let packages: Vec<_> = electrical.package_c_per_w.keys().cloned().collect();
    let mut fact = format!("{least} to {most} mA an output");
    if !packages.is_empty() {
        fact += &format!("; packages {}", packages.join(", "));
    }
    format!("{fact} ({})", electrical.source)
}

fn figure_table(part: &Part) -> String {
    let (least_volts, most_volts) = part.supply_range();
    let mut table = Table::new([
        ("figure", Left),
        ("below 4.5 V", Right),
        ("from 4.5 V", Right),
        ("source", Left),
    ]);
    for &parameter in Parameter::ALL {
        let Some(figure) = part.figure(parameter) else {
            continue;
        };
        let cell = |column: usize, part_runs_there: bool| {
            if part_runs_there {
                Time::from_ps(figure.by_supply[column].0).to_string()
            } else {
                "-".into()
            }
        };
        let mut source = printable(&figure.citation()).into_owned();
        if figure.typical {
            source += "; typical, so not checked";
        }
        table.row([
            parameter.meaning().into(),
            cell(
                0,
                part.timing_from_volts().unwrap_or(least_volts) < HIGH_SUPPLY_VOLTS,
            ),
            cell(1, most_volts >= HIGH_SUPPLY_VOLTS),
            source,
        ]);
    }
    table.render("  ")
}

/// How one trace fares on each part and supply, the fitting ones first.
pub fn fit_table(outcomes: &[Outcome]) -> String {
    let mut sorted: Vec<&Outcome> = outcomes.iter().collect();
    sorted.sort_by_key(|outcome| outcome.verdict());
    let mut table = Table::new([("part", Left), ("fit", Left), ("why", Left)]);
    for outcome in sorted {
        let fit = match outcome.verdict() {
            Verdict::Pass => "fits",
            Verdict::Inconclusive => "inconclusive",
            Verdict::Fail | _ => "no",
        };
        let reasons = fit_reasons(outcome).join("; ");
        let style = verdict_style(outcome.verdict()).effects(Effects::new());
        table.styled_row([wording::part(&outcome.bus), fit.into(), reasons], style);
    }
    table.render("")
}

fn fit_reasons(outcome: &Outcome) -> Vec<String> {
    let mut reasons = Vec::new();
    let slacks = outcome
        .margins
        .iter()
        .filter_map(|margin| Some((margin.slack()?, margin.limit.name())));
    if outcome.verdict() == Verdict::Pass
        && let Some((slack, limit)) = slacks.min()
    {
        reasons.push(format!("least slack {slack}, on {limit}"));
    }
    for finding in &outcome.findings {
        reasons.push(format!("{} ({})", finding.rule, finding.severity));
    }
    for report in &outcome.rules {
        if let Some(obstacle) = &report.obstacle
            && obstacle.kind == ObstacleKind::MissingFigure
        {
            reasons.push(format!("{} has no limit", report.rule));
        }
    }
    reasons
}
