//! `check`'s text, in the manner of a compiler.

use std::collections::BTreeSet;

use ledscope_check::{Doubt, Finding, Outcome, Rule, Severity, Verdict};
use ledscope_wave::printable;

use crate::checked::Checked;
use crate::sketch::{self, Sketch};
use crate::style::{BAD, BOLD, GUTTER, PLAIN, severity_style, verdict_style};
use crate::table::Align::{Left, Right};
use crate::table::Table;
use crate::wording::MarginCells;
use crate::{coverage, leds, wording};

/// One trace's result. `brief` leaves out the set-up, the margins and the [`idle_rules`]. An
/// unreadable trace gives only its verdict line: the reason belongs on standard error.
///
/// [`idle_rules`]: crate::idle_rules
pub fn text(checked: &Checked, brief: bool) -> String {
    let (outcome, leds) = match checked {
        Checked::Done(outcome, leds) => (outcome, leds),
        Checked::Unreadable { path, .. } => return format!("{BAD}UNREADABLE{BAD:#} {path}\n"),
        Checked::Testbench { name, message } => {
            return format!("{BAD}FAIL{BAD:#} {name}: {message}\n");
        }
    };
    let mut blocks = Vec::new();
    if !brief {
        blocks.push(wording::describe_bus(&outcome.bus));
    }
    for found in &outcome.findings {
        blocks.push(finding(outcome, found));
    }
    if !brief {
        blocks.push(margins(outcome));
        let mut lines = wording::resolution(outcome);
        lines.extend(coverage::lines(outcome));
        blocks.push(wording::indented(lines));
    }
    if let Some(leds) = leds {
        blocks.push(leds::text(outcome, leds));
    }
    let mut ending = String::new();
    let style = severity_style(Severity::Warning);
    for warning in coverage::denied_in_vain(outcome) {
        ending += &format!("{style}warning{style:#}: {warning}\n");
    }
    ending += &verdict_line(outcome);
    if brief {
        ending += &wording::indented(coverage::gaps(outcome));
    }
    blocks.push(ending);
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

fn verdict_line(outcome: &Outcome) -> String {
    let style = verdict_style(outcome.verdict());
    format!(
        "{style}{}{style:#} {}: {}\n",
        outcome.verdict().to_string().to_uppercase(),
        outcome.bus.title(),
        wording::totals(outcome)
    )
}

/// Whether each of a rule's findings says something of its own. Those are listed, not sketched.
fn is_listed(rule: Rule) -> bool {
    matches!(
        rule,
        Rule::LedFault
            | Rule::FrameMismatch
            | Rule::PictureMismatch
            | Rule::OperatingRange
            | Rule::AbsoluteMaximum
    )
}

pub(crate) fn shows_row_lines(rule: Rule) -> bool {
    matches!(rule, Rule::GhostRow | Rule::GhostLatch | Rule::Blanking)
}

pub(crate) fn finding(outcome: &Outcome, finding: &Finding) -> String {
    let first = &finding.instances[0];
    let style = severity_style(finding.severity);
    let mut text = format!(
        "{style}{}[{}]{style:#}{BOLD}: {}{BOLD:#}\n  {GUTTER}-->{GUTTER:#} {} at {}",
        finding.severity,
        finding.rule,
        first.message,
        outcome.bus.title(),
        first.time
    );
    if finding.count > 1 {
        text += &format!(" (first of {})", finding.count);
    }
    text.push('\n');

    let rows = sketch::rows_for(&outcome.bus.wiring, first, shows_row_lines(finding.rule));
    if !is_listed(finding.rule)
        && let Some(Sketch { waves, mark }) = Sketch::new(&rows, first)
    {
        for wave in waves {
            text += &format!("   {GUTTER}|{GUTTER:#} {wave}\n");
        }
        text += &format!("   {GUTTER}|{GUTTER:#} {style}{mark}{style:#}\n");
    }
    for (label, remark) in remarks(finding) {
        text += &format!("   {GUTTER}={GUTTER:#} {BOLD}{label}{BOLD:#}: {remark}\n");
    }
    text
}

/// The lines under a finding, each with its label.
pub(crate) fn remarks(finding: &Finding) -> Vec<(&'static str, String)> {
    let first = &finding.instances[0];
    let mut remarks = Vec::new();
    if is_listed(finding.rule) {
        let mut said = BTreeSet::from([&first.message]);
        for instance in &finding.instances {
            if said.insert(&instance.message) {
                remarks.push(("also", instance.message.clone()));
            }
        }
    }
    if finding.worst > 0 {
        let worst = &finding.instances[finding.worst];
        remarks.push(("worst", format!("at {}, {}", worst.time, worst.message)));
    }
    if let Some(measurement) = &first.measurement {
        remarks.push(("limit", printable(&measurement.citation).into_owned()));
    }
    if let Some(cause) = &finding.cause {
        remarks.push(("cause", cause.clone()));
    }
    remarks.push(advice(finding));
    remarks
}

/// What to do about a finding, with its label.
fn advice(finding: &Finding) -> (&'static str, String) {
    if finding.severity != Severity::Inconclusive || finding.rule == Rule::LostSamples {
        return ("fix", finding.rule.fix().into());
    }
    let help = match (finding.doubt, finding.deciding_rate) {
        (Some(Doubt::LostSamples), _) => "this may come from samples that were lost".into(),
        (Some(Doubt::UnknownBits), _) => {
            "an unknown bit proves nothing; write x in the expectation if it does not matter".into()
        }
        (_, Some(rate)) => {
            format!("the samples are too far apart to tell; capture at {rate} or faster")
        }
        (_, None) => {
            "this rests on the order of edges in one sample; capture at a higher rate".into()
        }
    };
    ("help", help)
}

pub(crate) fn margins(outcome: &Outcome) -> String {
    let mut table = Table::new([
        ("limit", Left),
        ("required", Right),
        ("worst", Right),
        ("slack", Right),
        ("result", Left),
        ("at", Right),
    ]);
    for margin in &outcome.margins {
        let style = match margin.verdict {
            None | Some(Verdict::Pass) => PLAIN,
            Some(verdict) => verdict_style(verdict),
        };
        table.styled_row(MarginCells::new(margin).in_order(), style);
    }
    table.render("  ")
}
