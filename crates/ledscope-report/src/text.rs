//! `check`'s text, in the manner of a compiler.

use std::fmt::Write;

use ledscope_check::{Finding, Outcome, Rule, Severity, Verdict, counted};
use ledscope_wave::printable;

use crate::table::{BAD, BOLD, GUTTER, PLAIN, Table, severity_style, verdict_style};
use crate::{Checked, setup, sketch};

/// Rules whose findings each say something of their own, and are therefore listed.
const LISTED: [Rule; 2] = [Rule::LedFault, Rule::FrameMismatch];

pub(crate) fn shows_row_lines(rule: Rule) -> bool {
    matches!(rule, Rule::GhostRow | Rule::GhostLatch | Rule::Blanking)
}

/// The labelled lines under a finding.
pub(crate) fn remarks(finding: &Finding) -> Vec<(&'static str, String)> {
    let (first, worst) = (&finding.instances[0], &finding.instances[finding.worst]);
    let mut remarks = Vec::new();
    if LISTED.contains(&finding.rule) {
        let mut said = std::collections::BTreeSet::from([&first.message]);
        let news = finding
            .instances
            .iter()
            .filter(|instance| said.insert(&instance.message));
        remarks.extend(news.map(|instance| ("also", instance.message.clone())));
    }
    remarks.extend(
        (finding.worst > 0).then(|| ("worst", format!("at {}, {}", worst.time, worst.message))),
    );
    remarks.extend(
        first
            .measurement
            .as_ref()
            .map(|measurement| ("limit", printable(&measurement.citation).into_owned())),
    );
    remarks.extend(finding.cause.clone().map(|cause| ("cause", cause)));
    remarks.push(match (finding.severity, finding.deciding_rate) {
        (Severity::Inconclusive, Some(rate)) => (
            "help",
            format!("the samples are too far apart to tell; capture at {rate} or faster"),
        ),
        (Severity::Inconclusive, None) => (
            "help",
            "this rests on the order of edges in one sample; capture at a higher rate".into(),
        ),
        _ => ("fix", finding.rule.fix().into()),
    });
    remarks
}

pub(crate) fn finding(outcome: &Outcome, finding: &Finding) -> String {
    let (first, style) = (&finding.instances[0], severity_style(finding.severity));
    let times = if finding.count > 1 {
        format!(" (first of {})", finding.count)
    } else {
        String::new()
    };
    let mut text = format!(
        "{style}{}[{}]{style:#}{BOLD}: {}{BOLD:#}\n",
        finding.severity, finding.rule, first.message
    );
    let _ = writeln!(
        text,
        "  {GUTTER}-->{GUTTER:#} {} at {}{times}",
        outcome.bus.title(),
        first.time
    );
    let rows = sketch::rows_for(&outcome.bus.wiring, first, shows_row_lines(finding.rule));
    if let Some((lines, mark)) =
        sketch::sketch(&rows, first).filter(|_| !LISTED.contains(&finding.rule))
    {
        for line in lines.into_iter().chain([format!("{style}{mark}{style:#}")]) {
            let _ = writeln!(text, "   {GUTTER}|{GUTTER:#} {line}");
        }
    }
    for (label, remark) in remarks(finding) {
        let _ = writeln!(
            text,
            "   {GUTTER}={GUTTER:#} {BOLD}{label}{BOLD:#}: {remark}"
        );
    }
    text
}

pub(crate) fn margins(outcome: &Outcome) -> String {
    let mut table = Table::new(
        "<>>><>",
        ["limit", "required", "worst", "slack", "result", "at"],
    );
    for margin in &outcome.margins {
        table.styled_row(
            setup::margin_cells(margin),
            margin
                .verdict
                .filter(|&verdict| verdict != Verdict::Pass)
                .map_or(PLAIN, verdict_style),
        );
    }
    table.render("  ")
}

/// One trace's result. `brief` leaves out set-up and margins. An unreadable trace gives only its verdict line: the
/// reason belongs on standard error.
pub fn text(checked: &Checked, brief: bool) -> String {
    let (outcome, leds) = match checked {
        Checked::Done(outcome, leds) => (outcome, leds),
        Checked::Unreadable { path, .. } => return format!("{BAD}UNREADABLE{BAD:#} {path}\n"),
        Checked::Testbench { name, message } => {
            return format!("{BAD}FAIL{BAD:#} {name}: {message}\n");
        }
    };
    let mut blocks: Vec<String> = outcome
        .findings
        .iter()
        .map(|found| finding(outcome, found))
        .collect();
    if !brief {
        blocks.insert(0, setup::describe_bus(&outcome.bus));
        blocks.push(margins(outcome));
        blocks.push(
            [
                setup::reach(outcome),
                setup::unchecked(outcome),
                setup::waived(outcome),
            ]
            .concat()
            .iter()
            .map(|line| format!("  {line}\n"))
            .collect(),
        );
    }
    blocks.extend(leds.as_ref().map(|leds| leds.text(outcome)));
    let (style, verdict) = (
        verdict_style(outcome.verdict()),
        outcome.verdict().to_string().to_uppercase(),
    );
    blocks.push(format!(
        "{style}{verdict}{style:#} {}: {}\n",
        outcome.bus.title(),
        setup::totals(outcome)
    ));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

/// One line for a whole run.
pub fn summary(results: &[Checked]) -> String {
    let is_open = |checked: &Checked| matches!(checked, Checked::Done(outcome, _) if outcome.verdict() == Verdict::Inconclusive);
    let count = |status, open| {
        results
            .iter()
            .filter(|checked| checked.status() == status && is_open(checked) == open)
            .count()
    };
    let counts = [
        (count(0, false), "passed"),
        (count(0, true), "inconclusive"),
        (count(1, false), "failed"),
        (count(2, false), "unreadable"),
    ];
    let counts: Vec<_> = counts
        .iter()
        .filter(|count| count.0 > 0)
        .map(|(count, word)| format!("{count} {word}"))
        .collect();
    format!(
        "{}: {}",
        counted(results.len() as u64, "result"),
        counts.join(", ")
    )
}
