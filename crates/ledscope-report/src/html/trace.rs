//! The section of one trace.

use ledscope_check::{Leds, Outcome, Rule, Verdict};
use serde::Serialize;

use super::figures::{Figure, Figures, Recording};
use super::finding::{self, Card, Cards, card_id};
use super::layout::{self, Badge, Entry, Head, Room, Row, Tone};
use super::overview::{Overview, overviews};
use crate::checked::{Checked, Standing};
use crate::wording::MarginCells;
use crate::{coverage, plot, wording};

impl Entry for Checked {
    fn row(&self) -> Row {
        let badge = match self.standing() {
            Standing::Passed => Badge::new(Tone::Good, "pass"),
            Standing::Inconclusive => Badge::new(Tone::Open, "inconclusive"),
            Standing::Failed => Badge::new(Tone::Bad, "fail"),
            Standing::Unreadable => Badge::new(Tone::Bad, "unreadable"),
        };
        match self {
            Self::Done(outcome, leds) => outcome_row(outcome, leds.as_ref(), badge),
            Self::Unreadable {
                path: name,
                message,
            }
            | Self::Testbench { name, message } => Row {
                urgency: badge.tone,
                badge,
                title: name.clone(),
                remark: message.clone(),
                detail: String::new(),
                faults: Vec::new(),
            },
        }
    }

    fn has_details(&self) -> bool {
        matches!(self, Self::Done(..))
    }

    fn section(&self, head: Head, room: Room) -> String {
        match self {
            Self::Done(outcome, leds) => {
                let cards = Cards {
                    outcome,
                    scenes: plot::scene::scenes(outcome),
                    section_id: head.id.clone(),
                };
                let body = Some(Body::new(&cards, leds.as_ref(), room));
                layout::render(
                    "trace.html",
                    &Section {
                        head,
                        totals: wording::totals(outcome),
                        body,
                    },
                )
            }
            Self::Unreadable { message, .. } | Self::Testbench { message, .. } => layout::render(
                "trace.html",
                &Section {
                    head,
                    totals: message.clone(),
                    body: None,
                },
            ),
        }
    }
}

/// What is wrong with a run, although no rule says so.
fn warnings(outcome: &Outcome, leds: Option<&Leds>) -> Vec<String> {
    let mut warnings = coverage::denied_in_vain(outcome);
    warnings.extend(leds.map(Leds::warnings).unwrap_or_default());
    warnings
}

fn outcome_row(outcome: &Outcome, leds: Option<&Leds>, badge: Badge) -> Row {
    let findings = outcome.findings.iter();
    let mut faults: Vec<Badge> = findings
        .map(|found| Badge::new(finding::tone(outcome, found), found.rule))
        .collect();
    faults.dedup_by(|a, b| a.tone == b.tone && a.word == b.word);
    let mut urgency = faults
        .iter()
        .map(|fault| fault.tone)
        .fold(badge.tone, Tone::min);

    let mut remarks = Vec::new();
    if let Some(first) = outcome.findings.first() {
        remarks.push(format!("{}: {}", first.rule, first.instances[0].message));
    }
    for warning in warnings(outcome, leds) {
        urgency = urgency.min(Tone::Wary);
        remarks.push(warning);
    }
    let mut details = vec![wording::totals(outcome)];
    details.extend(coverage::gaps(outcome));
    Row {
        badge,
        title: outcome.bus.title(),
        remark: remarks.join(" · "),
        detail: details.join(" · "),
        urgency,
        faults,
    }
}

#[derive(Serialize)]
struct Section<'a> {
    head: Head,
    totals: String,
    /// `None` if the trace could not be checked.
    body: Option<Body<'a>>,
}

#[derive(Serialize)]
struct Body<'a> {
    /// The part and the chain.
    chips: String,
    warnings: Vec<String>,
    findings: Vec<Card<'a>>,
    panel: Vec<Figure>,
    margin_chart: Option<Figure>,
    resolution: Vec<String>,
    coverage: Vec<String>,
    idle_rules: Vec<String>,
    /// Each line with its label.
    setup: Vec<(&'static str, String)>,
    rules: Vec<RuleRow>,
    margins: Vec<MarginRow<'a>>,
    views: Vec<Overview>,
    left_out: usize,
    recordings: Vec<Recording>,
}

#[derive(Serialize)]
struct RuleRow {
    rule: &'static str,
    status: String,
    remark: String,
    link: Option<String>,
}

#[derive(Serialize)]
struct MarginRow<'a> {
    #[serde(flatten)]
    cells: MarginCells,
    source: &'a str,
    link: Option<String>,
}

impl<'a> Body<'a> {
    fn new(cards: &Cards<'a>, leds: Option<&Leds>, room: Room) -> Self {
        let outcome = cards.outcome;
        let bus = &outcome.bus;
        let link = |rule: Rule| {
            let number = outcome
                .findings
                .iter()
                .position(|finding| finding.rule == rule)?;
            Some(card_id(&cards.section_id, number))
        };

        // In the order in which they get room.
        let mut figures = Figures::new(&cards.section_id, room.figure_bytes);
        let margin_chart = figures.picture(
            &plot::margins(outcome),
            "all timing margins, the tightest first",
        );
        let mut findings = cards.leading(&mut figures);
        let panel = panel_figures(outcome, &mut figures);
        cards.add_extras(&mut findings, &mut figures);
        let views = if room.is_ample {
            overviews(outcome, leds, &cards.scenes, &mut figures)
        } else {
            Vec::new()
        };

        let rules = outcome.rules.iter().map(|report| RuleRow {
            rule: report.rule.name(),
            status: report.status.to_string(),
            remark: coverage::remark(outcome, report),
            link: link(report.rule),
        });
        let margins = outcome.margins.iter().map(|margin| MarginRow {
            cells: MarginCells::new(margin),
            source: &margin.citation,
            link: link(margin.limit.rule()).filter(|_| margin.verdict > Some(Verdict::Pass)),
        });
        let mut coverage = vec![wording::exercised(outcome), coverage::ran(outcome)];
        coverage.extend(coverage::gaps(outcome));
        coverage.extend(outcome.notes.iter().map(|note| format!("note: {note}")));
        Self {
            chips: format!(
                "{}, {}, {}",
                wording::part(bus),
                wording::chain(bus),
                wording::source(bus)
            ),
            warnings: warnings(outcome, leds),
            findings,
            panel,
            margin_chart,
            resolution: [
                wording::sample_error(outcome),
                wording::deciding_rate(outcome),
            ]
            .into_iter()
            .flatten()
            .collect(),
            coverage,
            idle_rules: coverage::idle_rules(outcome),
            setup: setup(outcome),
            rules: rules.collect(),
            margins: margins.collect(),
            views,
            left_out: figures.left_out,
            recordings: figures.recordings,
        }
    }
}

fn panel_figures(outcome: &Outcome, figures: &mut Figures) -> Vec<Figure> {
    let mut shown = Vec::new();
    if let Some(picture) = plot::panel(outcome) {
        shown.extend(figures.raster(&picture, "the picture that the panel showed"));
    }
    // Where the images differ, their finding has shown them.
    let differs = outcome
        .findings
        .iter()
        .any(|finding| finding.rule == Rule::PictureMismatch);
    if let Some(compared) = outcome.pictures.comparison.as_ref().filter(|_| !differs) {
        let description = "the expected and the shown picture, and their difference";
        shown.extend(figures.raster(&plot::comparison(compared), description));
    }
    shown
}

fn setup(outcome: &Outcome) -> Vec<(&'static str, String)> {
    let bus = &outcome.bus;
    let mut lines = vec![
        ("Part", wording::part(bus)),
        ("Chain", wording::chain(bus)),
        ("Trace", wording::source(bus)),
    ];
    lines.extend(
        bus.options
            .origin
            .iter()
            .map(|origin| ("Settings", origin.to_string())),
    );
    lines.extend(
        wording::pins(&bus.wiring)
            .into_iter()
            .map(|pins| ("Pins", pins)),
    );
    lines
}
