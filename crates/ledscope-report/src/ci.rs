//! Formats that CI services read: JUnit XML, and GitHub's workflow commands.

use ledscope_check::{Outcome, Rule, Severity};
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::table::unstyled;
use crate::{Checked, setup, text};

fn rule_case(outcome: &Outcome, rule: Rule) -> TestCase {
    let findings = || {
        outcome
            .findings
            .iter()
            .filter(|finding| finding.rule == rule)
    };
    let details: String = findings()
        .map(|finding| unstyled(&text::finding(outcome, finding)))
        .collect();
    let unchecked = outcome
        .unchecked
        .iter()
        .find(|entry| entry.0 == rule)
        .map(|entry| format!("not checked: {}", entry.1));
    let unchecked = unchecked.or_else(|| match rule {
        Rule::FrameMismatch if outcome.bus.options.expectation.is_none() => {
            Some("not checked: no --expect".into())
        }
        Rule::GhostRow | Rule::GhostLatch | Rule::Blanking
            if outcome.bus.wiring.layout().row_lines == 0 =>
        {
            Some("not checked: no row lines".into())
        }
        _ => None,
    });
    let undecided = findings()
        .find(|finding| finding.severity == Severity::Inconclusive)
        .map(|finding| format!("inconclusive: {}", finding.instances[0].message));
    let mut status = TestCaseStatus::success();
    if let Some(finding) = findings().find(|finding| outcome.fails_on(finding)) {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status
            .set_message(finding.instances[0].message.as_str())
            .set_type(rule.name())
            .set_description(details.as_str());
    } else if let Some(reason) = undecided.or(unchecked) {
        status = TestCaseStatus::skipped();
        status.set_message(reason);
    }
    let mut case = TestCase::new(rule.name(), status);
    if !details.is_empty() {
        case.set_system_out(details);
    }
    case
}

/// A suite for each trace, and in it a case for each rule.
pub fn junit(results: &[Checked]) -> String {
    let mut report = Report::new("ledscope");
    for checked in results {
        let broken = |case: &str, kind, message: &str| {
            let mut status = TestCaseStatus::non_success(kind);
            status.set_message(message).set_description(message);
            vec![TestCase::new(case, status)]
        };
        let (name, mut cases) = match checked {
            Checked::Done(outcome, _) => (
                outcome.bus.title(),
                Rule::ALL
                    .iter()
                    .map(|&rule| rule_case(outcome, rule))
                    .collect(),
            ),
            Checked::Unreadable { path, message } => (
                path.clone(),
                broken("readable", NonSuccessKind::Error, message),
            ),
            Checked::Testbench { name, message } => (
                name.clone(),
                broken("testbench", NonSuccessKind::Failure, message),
            ),
        };
        cases
            .iter_mut()
            .for_each(|case| _ = case.set_classname(name.as_str()));
        let mut suite = TestSuite::new(name);
        suite.add_test_cases(cases);
        if let Checked::Done(outcome, leds) = checked {
            let leds = leds
                .as_ref()
                .map(|leds| leds.text(outcome))
                .unwrap_or_default();
            suite.set_system_out(unstyled(
                &(setup::describe_bus(&outcome.bus) + &text::margins(outcome) + &leds),
            ));
        }
        report.add_test_suite(suite);
    }
    report.to_string().expect("writing to a string cannot fail")
}

fn command(level: &str, file: &str, title: &str, message: &str) -> String {
    let data = |text: &str| {
        text.replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A")
    };
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    format!(
        "::{level} file={},title={}::{}\n",
        property(file),
        property(title),
        data(message.trim_end())
    )
}

/// An annotation for each finding, with its whole text, and a notice of the verdict.
pub fn github(checked: &Checked) -> String {
    let (outcome, leds) = match checked {
        Checked::Done(outcome, leds) => (outcome, leds),
        Checked::Unreadable {
            path: name,
            message,
        }
        | Checked::Testbench { name, message } => {
            return command("error", name, "ledscope", message);
        }
    };
    let annotation = |finding| {
        let level = if outcome.fails_on(finding) {
            "error"
        } else if finding.severity == Severity::Warning {
            "warning"
        } else {
            "notice"
        };
        command(
            level,
            &outcome.bus.trace,
            finding.rule.name(),
            &unstyled(&text::finding(outcome, finding)),
        )
    };
    let verdict = format!(
        "{}: {}\n{}",
        outcome.verdict(),
        setup::totals(outcome),
        unstyled(&setup::describe_bus(&outcome.bus))
    );
    outcome
        .findings
        .iter()
        .map(annotation)
        .chain(
            leds.iter()
                .flat_map(|leds| &leds.warnings)
                .map(|warning| command("warning", &outcome.bus.trace, "LEDs", warning)),
        )
        .chain([command("notice", &outcome.bus.trace, "ledscope", &verdict)])
        .collect()
}
