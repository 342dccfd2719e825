//! A proof for CI services: JUnit XML, and GitHub's annotations.

use ledscope_check::{Answer, Proof, Rule, RuleAnswer, Severity, Verdict};
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus};

use super::text;
use crate::github::annotation::{Annotation, Level};
use crate::github::step_summary::code_block;
use crate::junit::{REPORT_NAME, skipped, suite_of, xml};
use crate::style::unstyled;

/// The message and the whole text of a refuted rule's finding.
fn refutation(proof: &Proof, rule: Rule) -> Option<(&str, String)> {
    proof.counterexamples.iter().find_map(|example| {
        let mut findings = example.outcome.findings.iter();
        let finding = findings.find(|finding| finding.rule == rule)?;
        let details = unstyled(&text::finding(example, finding));
        Some((finding.instances[0].message.as_str(), details))
    })
}

/// A case for each rule. One that is refuted fails, and one that is undecided is an error, unless it only warns.
pub fn proof_junit(proof: &Proof) -> String {
    let cases = proof.answers.iter().map(|entry| rule_case(proof, entry));
    let mut suite = suite_of(&proof.bus.title(), cases);
    suite.set_system_out(unstyled(&text::setup(proof)));
    let mut report = Report::new(REPORT_NAME);
    report.add_test_suite(suite);
    xml(&report)
}

fn rule_case(proof: &Proof, entry: &RuleAnswer) -> TestCase {
    let label = text::label(&entry.answer);
    let (message, details) = refutation(proof, entry.rule).unwrap_or((&label, label.clone()));
    let failed = |kind| {
        let mut status = TestCaseStatus::non_success(kind);
        status
            .set_message(message)
            .set_type(entry.rule.name())
            .set_description(details.as_str());
        status
    };
    let is_error = entry.severity == Severity::Error;
    let status = match entry.answer {
        Answer::Refuted if is_error => failed(NonSuccessKind::Failure),
        Answer::Undecided(_) if is_error => failed(NonSuccessKind::Error),
        Answer::Proved | Answer::Refuted => TestCaseStatus::success(),
        Answer::Undecided(_) | Answer::NotApplicable(_) | Answer::Allowed | _ => {
            skipped(label.clone())
        }
    };
    let mut case = TestCase::new(entry.rule.name(), status);
    case.set_system_out(details);
    case
}

/// An annotation of `file` for each refuted rule, and one with all answers.
pub fn proof_github(proof: &Proof, file: &str) -> String {
    let level = match proof.verdict() {
        Verdict::Inconclusive => Level::Error,
        Verdict::Pass | Verdict::Fail | _ => Level::Notice,
    };
    let answers =
        unstyled(&(text::verdict_line(proof) + &text::setup(proof) + &text::answers(proof, false)));
    let mut commands = Annotation::new(level, file, "ledscope", &answers).command();
    for entry in &proof.answers {
        if let Some((_, details)) = refutation(proof, entry.rule) {
            let level = if entry.severity == Severity::Error {
                Level::Error
            } else {
                Level::Warning
            };
            commands += &Annotation::new(level, file, entry.rule.name(), &details).command();
        }
    }
    commands
}

/// Markdown for GitHub's step summary, which has room for all that is refuted.
pub fn proof_step_summary(proof: &Proof) -> String {
    let verdict = text::verdict_word(proof);
    let text = unstyled(&text::proof_text(proof, false));
    format!("\n## ledscope prove: {verdict}\n\n{}", code_block(&text))
}
