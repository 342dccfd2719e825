//! A proof as text, and the words that its other formats share.

use ledscope_check::{Answer, Counterexample, Finding, Proof, Severity, Verdict, counted};
use ledscope_wave::printable;

use crate::style::{BOLD, GUTTER, verdict_style};
use crate::{text, wording};

/// The width to which lists of rules are folded.
const LINE_WIDTH: usize = 100;

/// The answer for each rule, and each counterexample's findings. `brief` leaves out the set-up,
/// and the rules that are proved or mean nothing here.
pub fn proof_text(proof: &Proof, brief: bool) -> String {
    let mut blocks = Vec::new();
    if !brief {
        blocks.push(setup(proof));
    }
    for example in &proof.counterexamples {
        for (position, found) in example.outcome.findings.iter().enumerate() {
            blocks.push(match position {
                1.. if !example.inputs.is_empty() => {
                    text::finding(&example.outcome, found) + &input_line("as above")
                }
                _ => finding(example, found),
            });
        }
    }
    blocks.push(answers(proof, brief));
    blocks.push(verdict_line(proof));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

pub(crate) fn answers(proof: &Proof, brief: bool) -> String {
    let mut groups = groups(proof);
    groups.retain(|group| {
        !brief || group.is_missed || matches!(group.answer, Answer::Undecided(_) | Answer::Allowed)
    });
    groups.iter().map(Group::lines).collect()
}

pub(crate) fn verdict_line(proof: &Proof) -> String {
    let style = verdict_style(proof.verdict());
    let word = verdict_word(proof).to_uppercase();
    format!(
        "{style}{word}{style:#} {}: {}\n",
        proof.bus.title(),
        totals(proof)
    )
}

/// Such as `not applicable (no OE)`.
pub(crate) fn label(answer: &Answer) -> String {
    match answer.reason() {
        Some(reason) => format!("{answer} ({})", printable(reason)),
        None => answer.to_string(),
    }
}

pub(crate) fn verdict_word(proof: &Proof) -> &'static str {
    match proof.verdict() {
        Verdict::Pass => "proved",
        Verdict::Fail => "refuted",
        Verdict::Inconclusive | _ => "undecided",
    }
}

pub(crate) fn setup(proof: &Proof) -> String {
    let bus = &proof.bus;
    let mut lines = wording::pins(&bus.wiring);
    for line in &mut lines {
        // SDO is an input of the design, which the conditions speak of.
        *line = line.replace(", no SDO", "");
    }
    lines.retain(|line| line != "no SDO");
    lines.extend(
        proof
            .conditions
            .iter()
            .map(|(label, text)| format!("{label}: {text}")),
    );
    let (part, chain) = (wording::part(bus), wording::chain(bus));
    format!(
        "{BOLD}{}{BOLD:#}: {part}, {chain}\n{}",
        bus.title(),
        wording::indented(lines)
    )
}

/// The checker's text for a finding, and the inputs that lead to it.
pub(crate) fn finding(example: &Counterexample, finding: &Finding) -> String {
    let mut text = text::finding(&example.outcome, finding);
    for line in &example.inputs {
        text += &input_line(line);
    }
    text
}

fn input_line(line: &str) -> String {
    format!("   {GUTTER}={GUTTER:#} {BOLD}input{BOLD:#}: {line}\n")
}

/// Such as `11 of 12 error rules proved, 1 refuted; 1 warning refuted`.
pub(crate) fn totals(proof: &Proof) -> String {
    let count = |severity: Severity, is_counted: fn(&Answer) -> bool| {
        let answers = proof
            .answers
            .iter()
            .filter(|entry| entry.severity == severity);
        answers.filter(|entry| is_counted(&entry.answer)).count() as u64
    };
    let is_refuted = |answer: &Answer| *answer == Answer::Refuted;
    let is_undecided = |answer: &Answer| matches!(answer, Answer::Undecided(_));
    let proved = count(Severity::Error, |answer| *answer == Answer::Proved);
    let refuted = count(Severity::Error, is_refuted);
    let undecided = count(Severity::Error, is_undecided);

    let mut text = match refuted + undecided {
        0 => format!("{} proved for all inputs", counted(proved, "error rule")),
        open => format!(
            "{proved} of {} proved",
            counted(proved + open, "error rule")
        ),
    };
    for (count, word) in [(refuted, "refuted"), (undecided, "undecided")] {
        if count > 0 {
            text += &format!(", {count} {word}");
        }
    }
    let warnings = [
        (count(Severity::Warning, is_refuted), "refuted"),
        (count(Severity::Warning, is_undecided), "undecided"),
    ];
    for (count, word) in warnings {
        if count > 0 {
            text += &format!("; {} {word}", counted(count, "warning rule"));
        }
    }
    text
}

/// The rules with one label.
pub(crate) struct Group<'a> {
    pub answer: &'a Answer,
    pub label: String,
    pub is_missed: bool,
    pub rules: Vec<&'static str>,
}

/// What most needs attention comes first. The many rules that mean nothing here are one group.
pub(crate) fn groups(proof: &Proof) -> Vec<Group<'_>> {
    let mut groups: Vec<Group<'_>> = Vec::new();
    for entry in &proof.answers {
        let is_beside_the_point =
            matches!(entry.answer, Answer::NotApplicable(_)) && !entry.is_missed;
        let label = if is_beside_the_point {
            entry.answer.to_string()
        } else {
            label(&entry.answer)
        };
        match groups.iter_mut().find(|group| group.label == label) {
            Some(group) => group.rules.push(entry.rule.name()),
            None => groups.push(Group {
                answer: &entry.answer,
                label,
                is_missed: entry.is_missed,
                rules: vec![entry.rule.name()],
            }),
        }
    }
    groups.sort_by_key(|group| match group.answer {
        Answer::Refuted => 0,
        Answer::Undecided(_) => 1,
        Answer::Proved => 2,
        Answer::Allowed => 3,
        Answer::NotApplicable(_) if group.is_missed => 4,
        Answer::NotApplicable(_) | _ => 5,
    });
    groups
}

impl Group<'_> {
    fn lines(&self) -> String {
        let mut lines = String::new();
        let mut line = format!("  {}:", self.label);
        for (position, rule) in self.rules.iter().enumerate() {
            if line.len() + rule.len() >= LINE_WIDTH {
                lines += &std::mem::replace(&mut line, "\n   ".into());
            }
            let comma = if position + 1 < self.rules.len() {
                ","
            } else {
                ""
            };
            line += &format!(" {rule}{comma}");
        }
        lines + &line + "\n"
    }
}
