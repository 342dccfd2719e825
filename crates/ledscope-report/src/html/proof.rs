//! The section of a proof: its counterexamples, then the answer for each rule.

use ledscope_check::{Answer, Proof, Severity, Verdict};
use serde::Serialize;

use super::figures::{Figures, Recording};
use super::finding::{Card, Cards};
use super::layout::{self, Badge, Entry, Head, Room, Row, Tone};
use crate::explain::first_sentence;
use crate::plot::scene::scenes;
use crate::proof::text::{totals, verdict_word};
use crate::wording;

#[derive(Serialize)]
struct Section<'a> {
    head: Head,
    totals: String,
    /// The part and the chain.
    chips: String,
    findings: Vec<Card<'a>>,
    answers: Vec<AnswerRow<'a>>,
    /// The rules that mean nothing for this design.
    not_applicable: Vec<AnswerRow<'a>>,
    /// Each with its label.
    conditions: Vec<(&'static str, String)>,
    notes: &'a [String],
    recordings: Vec<Recording>,
}

#[derive(Serialize)]
struct AnswerRow<'a> {
    badge: Badge,
    rule: &'static str,
    level: String,
    /// Why it has this answer, or else what the rule checks.
    remark: &'a str,
    link: Option<String>,
}

impl Entry for Proof {
    fn row(&self) -> Row {
        let tone = match self.verdict() {
            Verdict::Pass => Tone::Good,
            Verdict::Fail => Tone::Bad,
            Verdict::Inconclusive | _ => Tone::Open,
        };
        Row {
            badge: Badge::new(tone, verdict_word(self)),
            title: self.bus.title(),
            remark: totals(self),
            detail: String::new(),
            urgency: tone,
            faults: Vec::new(),
        }
    }

    fn has_details(&self) -> bool {
        true
    }

    fn section(&self, head: Head, room: Room) -> String {
        let mut figures = Figures::new(&head.id, room.figure_bytes);
        let findings = cards(self, &head.id, &mut figures);
        let mut answers = Vec::new();
        let mut not_applicable = Vec::new();
        for entry in &self.answers {
            let card = findings.iter().find(|card| card.rule == entry.rule.name());
            let row = AnswerRow {
                badge: Badge::new(tone(&entry.answer, entry.severity), &entry.answer),
                rule: entry.rule.name(),
                level: entry.severity.to_string(),
                remark: entry
                    .answer
                    .reason()
                    .unwrap_or(first_sentence(entry.rule.checks())),
                link: card.map(|card| card.id.clone()),
            };
            if matches!(entry.answer, Answer::NotApplicable(_)) && !entry.is_missed {
                not_applicable.push(row);
            } else {
                answers.push(row);
            }
        }
        answers.sort_by_key(|row| row.badge.tone);

        let pins = wording::pins(&self.bus.wiring).into_iter();
        let mut conditions: Vec<_> = pins.map(|pins| ("pins", pins)).collect();
        conditions.extend_from_slice(&self.conditions);
        let section = Section {
            head,
            totals: totals(self),
            chips: format!(
                "{}, {}",
                wording::part(&self.bus),
                wording::chain(&self.bus)
            ),
            findings,
            answers,
            not_applicable,
            conditions,
            notes: &self.notes,
            recordings: figures.recordings,
        };
        layout::render("proof.html", &section)
    }
}

fn tone(answer: &Answer, severity: Severity) -> Tone {
    match answer {
        Answer::Proved => Tone::Good,
        Answer::Refuted if severity == Severity::Error => Tone::Bad,
        Answer::Refuted => Tone::Wary,
        Answer::Undecided(_) | Answer::NotApplicable(_) | Answer::Allowed | _ => Tone::Open,
    }
}

/// The findings of all counterexamples, each with the inputs that lead to it.
fn cards<'a>(proof: &'a Proof, section_id: &str, figures: &mut Figures) -> Vec<Card<'a>> {
    let mut all = Vec::new();
    for (number, example) in proof.counterexamples.iter().enumerate() {
        let cards = Cards {
            outcome: &example.outcome,
            scenes: scenes(&example.outcome),
            section_id: format!("{section_id}c{number}"),
        };
        for mut card in cards.leading(figures) {
            let inputs = example.inputs.iter().map(|line| ("input", line.clone()));
            card.remarks.splice(..0, inputs);
            all.push(card);
        }
    }
    all
}
