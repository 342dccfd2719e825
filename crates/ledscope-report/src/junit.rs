//! JUnit XML, which CI services show as a list of tests.

use ledscope_check::{Finding, Leds, Outcome, Rule, Severity};
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::checked::Checked;
use crate::style::unstyled;
use crate::{leds, text, wording};

/// A suite for each trace, and in it a case for each rule.
pub fn junit(results: &[Checked]) -> String {
    let mut report = Report::new("ledscope");
    report.add_test_suites(results.iter().map(suite));
    report.to_string().expect("writing to a string cannot fail")
}

fn suite(checked: &Checked) -> TestSuite {
    match checked {
        Checked::Done(outcome, leds) => trace_suite(outcome, leds.as_ref()),
        Checked::Unreadable { path, message } => suite_of(
            path,
            [broken_case("readable", NonSuccessKind::Error, message)],
        ),
        Checked::Testbench { name, message } => suite_of(
            name,
            [broken_case("testbench", NonSuccessKind::Failure, message)],
        ),
    }
}

fn suite_of(name: &str, cases: impl IntoIterator<Item = TestCase>) -> TestSuite {
    let mut suite = TestSuite::new(name);
    for mut case in cases {
        case.set_classname(name);
        suite.add_test_case(case);
    }
    suite
}

fn broken_case(name: &str, kind: NonSuccessKind, message: &str) -> TestCase {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(message).set_description(message);
    TestCase::new(name, status)
}

fn trace_suite(outcome: &Outcome, leds: Option<&Leds>) -> TestSuite {
    let cases = Rule::ALL.iter().map(|&rule| rule_case(outcome, rule));
    let mut suite = suite_of(&outcome.bus.title(), cases);
    let mut output = wording::describe_bus(&outcome.bus) + &text::margins(outcome);
    if let Some(leds) = leds {
        output += &leds::text(outcome, leds);
    }
    suite.set_system_out(unstyled(&output));
    suite
}

fn rule_case(outcome: &Outcome, rule: Rule) -> TestCase {
    let findings: Vec<&Finding> = outcome
        .findings
        .iter()
        .filter(|finding| finding.rule == rule)
        .collect();
    let details: String = findings
        .iter()
        .map(|finding| unstyled(&text::finding(outcome, finding)))
        .collect();
    let failing = findings.iter().find(|finding| outcome.fails_on(finding));
    let undecided = findings
        .iter()
        .find(|finding| finding.severity == Severity::Inconclusive);

    let status = if let Some(finding) = failing {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status
            .set_message(finding.instances[0].message.as_str())
            .set_type(rule.name())
            .set_description(details.as_str());
        status
    } else if let Some(finding) = undecided {
        skipped(format!("inconclusive: {}", finding.instances[0].message))
    } else if let Some(reason) = why_unchecked(outcome, rule) {
        skipped(format!("not checked: {reason}"))
    } else {
        TestCaseStatus::success()
    };
    let mut case = TestCase::new(rule.name(), status);
    if !details.is_empty() {
        case.set_system_out(details);
    }
    case
}

fn skipped(reason: String) -> TestCaseStatus {
    let mut status = TestCaseStatus::skipped();
    status.set_message(reason);
    status
}

fn why_unchecked(outcome: &Outcome, rule: Rule) -> Option<&str> {
    let bus = &outcome.bus;
    if let Some((_, reason)) = outcome.unchecked.iter().find(|(other, _)| *other == rule) {
        Some(reason)
    } else if rule == Rule::FrameMismatch && bus.options.expectation.is_none() {
        Some("no --expect")
    } else if text::shows_row_lines(rule) && bus.wiring.layout().row_lines == 0 {
        Some("no row lines")
    } else {
        None
    }
}
