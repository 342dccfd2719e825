//! A finding's card: what happened, why, the picture that fits it, and what to do.

use std::rc::Rc;

use ledscope_check::{Finding, Instance, Outcome, Rule, Severity, Verdict};
use ledscope_wave::Time;
use serde::Serialize;

use super::figures::{Figure, Figures};
use super::layout::{Badge, Tone};
use crate::plot::illustration::Illustration;
use crate::plot::scene::Scene;
use crate::{plot, text};

pub(super) fn tone(outcome: &Outcome, finding: &Finding) -> Tone {
    if outcome.fails_on(finding) {
        Tone::Bad
    } else if finding.severity == Severity::Warning {
        Tone::Wary
    } else {
        Tone::Open
    }
}

pub(super) fn card_id(section_id: &str, number: usize) -> String {
    format!("{section_id}f{number}")
}

#[derive(Serialize)]
pub(super) struct Card<'a> {
    pub id: String,
    badge: Badge,
    pub rule: &'static str,
    count: u64,
    message: &'a str,
    when: String,
    cause: Option<&'a str>,
    /// A capture may have a dozen inconclusive findings, and all say the same.
    is_open: bool,
    pictures: Vec<Figure>,
    /// Each with its label.
    pub remarks: Vec<(&'static str, String)>,
    extras: Vec<Fold>,
}

/// Pictures that are folded away under a title.
#[derive(Serialize)]
struct Fold {
    title: String,
    pictures: Vec<Figure>,
    is_small: bool,
}

/// What all cards of a trace are drawn from.
pub(super) struct Cards<'a> {
    pub outcome: &'a Outcome,
    pub scenes: Vec<Rc<Scene>>,
    pub section_id: String,
}

impl<'a> Cards<'a> {
    /// A card for each finding, with the picture of its first instance.
    pub fn leading(&self, figures: &mut Figures) -> Vec<Card<'a>> {
        let mut cards = Vec::new();
        for (number, finding) in self.outcome.findings.iter().enumerate() {
            let first = &finding.instances[0];
            let tone = tone(self.outcome, finding);
            let mut remarks = vec![("why", finding.rule.why().into())];
            remarks.extend(
                text::remarks(finding)
                    .into_iter()
                    .filter(|&(label, _)| label != "cause"),
            );
            let pictures = self.pictures(finding, first, figures);
            cards.push(Card {
                id: card_id(&self.section_id, number),
                badge: Badge::new(tone, finding.severity),
                rule: finding.rule.name(),
                count: finding.count,
                message: &first.message,
                when: match finding.count {
                    1 => format!("at {}", first.time),
                    count => format!("at {}, first of {count}", first.time),
                },
                cause: finding.cause.as_deref(),
                is_open: tone != Tone::Open
                    || number == 0
                    || finding.cause.is_some()
                    || finding.rule == Rule::LostSamples,
                pictures: pictures.shown,
                remarks,
                extras: pictures.folded.into_iter().collect(),
            });
        }
        cards
    }

    /// Adds the worst instance and the histograms to each card.
    pub fn add_extras(&self, cards: &mut [Card<'_>], figures: &mut Figures) {
        for (card, finding) in cards.iter_mut().zip(&self.outcome.findings) {
            if finding.worst > 0 {
                let worst = &finding.instances[finding.worst];
                card.extras.push(Fold {
                    title: format!("The worst, at {}", worst.time),
                    pictures: self.pictures(finding, worst, figures).shown,
                    is_small: false,
                });
            }
            let mut histograms = Vec::new();
            for margin in &self.outcome.margins {
                if margin.limit.rule() == finding.rule
                    && margin.verdict > Some(Verdict::Pass)
                    && let Some(picture) = plot::histogram(self.outcome, margin)
                {
                    let description = format!("histogram of {}", margin.limit.name());
                    histograms.extend(figures.picture(&picture, &description));
                }
            }
            card.extras.push(Fold {
                title: "All measurements of this limit".into(),
                pictures: histograms,
                is_small: true,
            });
            card.extras.retain(|fold| !fold.pictures.is_empty());
        }
    }

    fn pictures(&self, finding: &Finding, instance: &Instance, figures: &mut Figures) -> Pictures {
        let illustration = Illustration::new(self.outcome, &self.scenes, finding.rule, instance);
        let leads_with_waveform = illustration.leads_with_waveform();
        let picture = illustration.picture.as_ref();
        let picture = picture.and_then(|picture| figures.picture(picture, &instance.message));
        let waveform = illustration.waveform.and_then(|waveform| {
            let marks: Vec<Time> = finding
                .instances
                .iter()
                .map(|instance| instance.time)
                .collect();
            let description = format!("the waveform around {}", instance.time);
            figures.waveform(&self.outcome.bus, waveform, &marks, &description)
        });
        let (first, second) = if leads_with_waveform {
            (waveform, picture)
        } else {
            (picture, waveform)
        };
        let mut pictures = Pictures {
            shown: first.into_iter().collect(),
            folded: None,
        };
        // Two waveforms of one place would only push the next finding down.
        if illustration.picture_has_waves {
            pictures.folded = second.map(|figure| Fold {
                title: if leads_with_waveform {
                    "The whole key"
                } else {
                    "Explore the waveform"
                }
                .into(),
                pictures: vec![figure],
                is_small: false,
            });
        } else {
            pictures.shown.extend(second);
        }
        pictures
    }
}

/// The figures of one instance.
struct Pictures {
    shown: Vec<Figure>,
    folded: Option<Fold>,
}
