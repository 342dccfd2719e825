//! Words for what became of each rule: it ran, could not run, was allowed, or was waived.

use ledscope_check::{ObstacleKind, Outcome, RuleReport, RuleStatus, counted};
use ledscope_wave::printable;

use crate::wording;

fn obstacle_kind(report: &RuleReport) -> Option<ObstacleKind> {
    Some(report.obstacle.as_ref()?.kind)
}

/// Whether a rule did not run only because the bus or the options give it nothing to check.
fn is_idle(report: &RuleReport) -> bool {
    let kind = obstacle_kind(report);
    report.status == RuleStatus::CouldNotRun
        && matches!(
            kind,
            Some(ObstacleKind::NotApplicable | ObstacleKind::NotAskedFor)
        )
}

/// The names of the rules that share a reason, in the order of the first of each.
fn by_reason<'a>(reports: impl Iterator<Item = &'a RuleReport>) -> Vec<(String, String)> {
    let mut groups: Vec<(String, String)> = Vec::new();
    for report in reports {
        let Some(obstacle) = &report.obstacle else {
            continue;
        };
        let reason = printable(&obstacle.reason);
        match groups.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, rules)) => *rules += &format!(", {}", report.rule),
            None => groups.push((reason.into_owned(), report.rule.to_string())),
        }
    }
    groups
}

/// Such as `31 of 40 rules ran`.
pub(crate) fn ran(outcome: &Outcome) -> String {
    let has_run =
        |report: &&RuleReport| matches!(report.status, RuleStatus::Ran | RuleStatus::Waived);
    let count = outcome.rules.iter().filter(has_run).count();
    format!("{count} of {} rules ran", outcome.rules.len())
}

/// What a pass does not cover, although it might have: a line for each reason, then the rules that
/// were allowed, and a line for each waiver.
pub(crate) fn gaps(outcome: &Outcome) -> Vec<String> {
    let mut lines = Vec::new();
    let missed = outcome.rules.iter().filter(|report| !is_idle(report));
    for (reason, rules) in by_reason(missed) {
        lines.push(format!("not checked ({reason}): {rules}"));
    }
    let allowed: Vec<String> = outcome
        .rules
        .iter()
        .filter(|report| report.status == RuleStatus::Allowed)
        .map(|report| format!("{} ({})", report.rule, hidden(report)))
        .collect();
    if !allowed.is_empty() {
        lines.push(format!("allowed: {}", allowed.join(", ")));
    }
    for &(ref waiver, count) in &outcome.waived {
        if count > 0 {
            let findings = counted(count, "finding");
            lines.push(format!(
                "waived {findings} of {}: {}",
                waiver.rule,
                printable(&waiver.reason)
            ));
        }
    }
    lines
}

fn hidden(report: &RuleReport) -> String {
    match report.set_aside {
        0 => "no finding".into(),
        count => format!("hides {}", counted(count, "finding")),
    }
}

/// The rules that had nothing to check: a line for each option that would ask for some, one for
/// those of other parts, and one for the rest, such as a panel's rules on a plain chain.
pub fn idle_rules(outcome: &Outcome) -> Vec<String> {
    let with_kind = |kind| {
        let idle = outcome.rules.iter().filter(|report| is_idle(report));
        by_reason(idle.filter(move |report| obstacle_kind(report) == Some(kind)))
    };
    let mut lines = Vec::new();
    for (reason, rules) in with_kind(ObstacleKind::NotAskedFor) {
        lines.push(format!("not checked ({reason}): {rules}"));
    }
    // A dozen features that the part lacks need only one reason here.
    let part = format!("the {}", printable(&outcome.bus.options.part.name));
    let mut of_other_parts = Vec::new();
    let mut groups = Vec::new();
    for (reason, rules) in with_kind(ObstacleKind::NotApplicable) {
        if reason.starts_with(&part) {
            of_other_parts.push(rules);
        } else {
            groups.push(format!(
                "{rules} ({})",
                reason.trim_start_matches("the trace has ")
            ));
        }
    }
    if !of_other_parts.is_empty() {
        lines.push(format!(
            "not applicable to {part}: {}",
            of_other_parts.join(", ")
        ));
    }
    if !groups.is_empty() {
        lines.push(format!("not applicable: {}", groups.join("; ")));
    }
    lines
}

/// All of it: what the run exercised, how many rules ran, and what became of the others.
pub(crate) fn lines(outcome: &Outcome) -> Vec<String> {
    let mut lines = vec![wording::exercised(outcome), ran(outcome)];
    lines.extend(gaps(outcome));
    lines.extend(idle_rules(outcome));
    lines
}

/// A warning for each rule that the user denied by name, and that cannot fail.
pub(crate) fn denied_in_vain(outcome: &Outcome) -> Vec<String> {
    let mut warnings = Vec::new();
    for report in outcome.rules.iter().filter(|report| report.denied) {
        if let Some(obstacle) = &report.obstacle {
            let extent = match report.status {
                RuleStatus::CouldNotRun => "could not run",
                RuleStatus::Ran | RuleStatus::Allowed | RuleStatus::Waived | _ => {
                    "ran only in part"
                }
            };
            let reason = printable(&obstacle.reason);
            warnings.push(format!(
                "{} is denied, but {extent} ({reason})",
                report.rule
            ));
        }
    }
    warnings
}

/// What there is to say of one rule besides its status. It may be nothing.
pub(crate) fn remark(outcome: &Outcome, report: &RuleReport) -> String {
    let mut remarks = Vec::new();
    if let Some(obstacle) = &report.obstacle {
        let lead = if report.status == RuleStatus::CouldNotRun {
            ""
        } else {
            "in part: "
        };
        remarks.push(format!("{lead}{}", printable(&obstacle.reason)));
        if report.denied {
            remarks.push("it is denied, so the run counts on it".into());
        }
    }
    if report.status == RuleStatus::Allowed {
        remarks.push(hidden(report));
    }
    for &(ref waiver, count) in &outcome.waived {
        if waiver.rule == report.rule && count > 0 {
            remarks.push(format!(
                "{} ({})",
                counted(count, "finding"),
                printable(&waiver.reason)
            ));
        }
    }
    remarks.join("; ")
}
