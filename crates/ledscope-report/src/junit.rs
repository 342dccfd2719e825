//! JUnit XML, which CI services show as a list of tests.

use std::io::{self, Seek, Write};

use ledscope_check::{Finding, Leds, Outcome, RuleReport, RuleStatus, Severity};
use ledscope_wave::printable;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use tempfile::SpooledTempFile;

use crate::checked::Checked;
use crate::style::unstyled;
use crate::writer::ResultWriter;
use crate::{coverage, leds, text, wording};

pub(crate) const REPORT_NAME: &str = "ledscope";
const CLOSING_TAG: &str = "</testsuites>";
/// Suites beyond this size wait in a temporary file.
const BYTES_IN_MEMORY: usize = 8 << 20;

/// A suite for each trace, and in it a case for each rule.
pub fn junit(results: &[Checked]) -> String {
    let mut report = Report::new(REPORT_NAME);
    report.add_test_suites(results.iter().map(suite));
    xml(&report)
}

pub(crate) fn xml(report: &Report) -> String {
    report.to_string().expect("writing to a string cannot fail")
}

/// Writes the same document as [`junit`]. That opens with the counts of all cases, so nothing is
/// written before the end.
#[derive(Debug)]
pub struct JunitWriter {
    /// A report with the counts, but without the suites.
    counts: Report,
    suites: SpooledTempFile,
}

impl Default for JunitWriter {
    fn default() -> Self {
        Self {
            counts: Report::new(REPORT_NAME),
            suites: SpooledTempFile::new(BYTES_IN_MEMORY),
        }
    }
}

impl ResultWriter for JunitWriter {
    fn add(&mut self, checked: &Checked, _: &mut dyn Write) -> io::Result<()> {
        self.counts.add_test_suite(suite(checked));
        let document = xml(&self.counts);
        self.counts.test_suites.clear();
        let start = document.find("    <testsuite ").expect("a suite was added");
        let end = document.rfind(CLOSING_TAG).expect("the document is whole");
        self.suites
            .write_all(&document.as_bytes()[start..end])
            .map_err(|error| {
                let folder = std::env::temp_dir();
                io::Error::other(format!(
                    "the XML cannot wait in the temporary folder {}: {error}",
                    printable(&folder.to_string_lossy())
                ))
            })
    }

    fn finish(&mut self, output: &mut dyn Write) -> io::Result<()> {
        let document = xml(&self.counts);
        let end = document.rfind(CLOSING_TAG).expect("the document is whole");
        let (opening, closing) = document.split_at(end);
        output.write_all(opening.as_bytes())?;
        self.suites.rewind()?;
        io::copy(&mut self.suites, output)?;
        output.write_all(closing.as_bytes())
    }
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

pub(crate) fn suite_of(name: &str, cases: impl IntoIterator<Item = TestCase>) -> TestSuite {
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
    let cases = outcome
        .rules
        .iter()
        .map(|report| rule_case(outcome, report));
    let mut suite = suite_of(&outcome.bus.title(), cases);
    let mut output = wording::describe_bus(&outcome.bus) + &text::margins(outcome);
    output += &wording::indented(coverage::lines(outcome));
    for warning in coverage::denied_in_vain(outcome) {
        output += &format!("warning: {warning}\n");
    }
    if let Some(leds) = leds {
        output += &leds::text(outcome, leds);
    }
    suite.set_system_out(unstyled(&output));
    suite
}

fn rule_case(outcome: &Outcome, report: &RuleReport) -> TestCase {
    let rule = report.rule;
    let findings: Vec<&Finding> = outcome
        .findings
        .iter()
        .filter(|finding| finding.rule == rule)
        .collect();
    let mut details: String = findings
        .iter()
        .map(|finding| unstyled(&text::finding(outcome, finding)))
        .collect();
    let failing = findings.iter().find(|finding| outcome.fails_on(finding));
    let undecided = findings
        .iter()
        .find(|finding| finding.severity == Severity::Inconclusive);

    let remark = coverage::remark(outcome, report);
    let standing = match report.status {
        RuleStatus::CouldNotRun => format!("not checked: {remark}"),
        RuleStatus::Ran | RuleStatus::Allowed | RuleStatus::Waived | _ => {
            format!("{}: {remark}", report.status)
        }
    };
    if report.status != RuleStatus::CouldNotRun && !remark.is_empty() {
        details += &format!("{standing}\n");
    }

    let status = if let Some(finding) = failing {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status
            .set_message(finding.instances[0].message.as_str())
            .set_type(rule.name())
            .set_description(details.as_str());
        status
    } else if let Some(finding) = undecided {
        skipped(format!("inconclusive: {}", finding.instances[0].message))
    } else if report.status != RuleStatus::Ran {
        skipped(standing)
    } else {
        TestCaseStatus::success()
    };
    let mut case = TestCase::new(rule.name(), status);
    if !details.is_empty() {
        case.set_system_out(details);
    }
    case
}

pub(crate) fn skipped(reason: String) -> TestCaseStatus {
    let mut status = TestCaseStatus::skipped();
    status.set_message(reason);
    status
}
