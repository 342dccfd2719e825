//! The report: one HTML file that needs nothing else.

use std::io::{self, Write};

use base64::Engine;
use ledscope_check::{Board, Finding, Leds, Margin, Outcome, Verdict};
use minijinja::Environment;
use serde_json::{Value, json};

use crate::checked::Checked;
use crate::plot::{self, Picture};
use crate::summary::summary;
use crate::wording::MarginCells;
use crate::writer::ResultWriter;
use crate::{leds, text, wording};

/// A picture of many cells is far smaller as PNG.
const LARGEST_SVG_BYTES: usize = 100_000;

/// The template inserts `svg` as it is: plotters has escaped the text in it.
fn figure(picture: &Picture<'_>, description: &str) -> Value {
    match picture.svg() {
        svg if svg.len() <= LARGEST_SVG_BYTES => json!({"svg": svg, "description": description}),
        _ => raster(picture, description),
    }
}

fn raster(picture: &Picture<'_>, description: &str) -> Value {
    let (png, (width, height)) = (
        base64::engine::general_purpose::STANDARD.encode(picture.png()),
        picture.size(),
    );
    json!({"png": png, "width": width, "height": height, "description": description})
}

fn finding(outcome: &Outcome, finding: &Finding) -> Value {
    let mut shown = vec![(
        if finding.count > 1 && finding.worst > 0 {
            "first"
        } else {
            "diagram"
        },
        0,
    )];
    shown.extend((finding.worst > 0).then_some(("worst", finding.worst)));
    let diagram = |(which, at): (&str, usize)| {
        Some(
            json!({"which": which, "figure": figure(&plot::diagram(outcome, finding, &finding.instances[at])?, &finding.instances[at].message)}),
        )
    };
    json!({
        "rule": finding.rule.name(),
        "severity": finding.severity.to_string(),
        "count": finding.count,
        "time": finding.instances[0].time.to_string(),
        "message": finding.instances[0].message,
        "why": finding.rule.why(),
        "remarks": text::remarks(finding),
        "diagrams": shown.into_iter().filter_map(diagram).collect::<Value>(),
    })
}

fn trace(outcome: &Outcome, leds: Option<&Leds>) -> Value {
    let (bus, history) = (&outcome.bus, &outcome.history);
    let own_leds = leds
        .cloned()
        .or_else(|| Leds::new(outcome, &Board::default()))
        .filter(|_| outcome.frames > 0);
    let has_modes = !history.modes.is_empty() || bus.options.part.power_saving;
    let histogram = |margin| {
        Some(figure(
            &plot::histogram(outcome, margin)?,
            &format!("histogram of {}", margin.limit.name()),
        ))
    };
    let margin = |margin: &Margin| {
        let finding = outcome
            .findings
            .iter()
            .position(|finding| finding.rule == margin.limit.rule());
        json!({"cells": MarginCells::new(margin).in_order(), "source": margin.citation, "finding": finding.filter(|_| margin.verdict > Some(Verdict::Pass))})
    };
    let mut detections: Vec<_> = history.detections.iter().collect();
    detections.dedup_by_key(|detection| (&detection.tested, &detection.result));
    json!({
        "title": bus.title(),
        "verdict": outcome.verdict().to_string(),
        "totals": wording::totals(outcome),
        "setup": [("Part", vec![wording::part(bus)]), ("Chain", vec![wording::chain(bus)]), ("Trace", vec![wording::source(bus)]), ("Pins", wording::pins(&bus.wiring))],
        "notes": ([bus.options.origin.iter().map(ToString::to_string).collect(), wording::resolution(outcome), wording::unchecked(outcome), wording::waived(outcome), outcome.notes.clone()].concat()),
        "margins": outcome.margins.iter().map(margin).collect::<Value>(),
        "histograms": outcome.margins.iter().filter_map(histogram).collect::<Value>(),
        "findings": outcome.findings.iter().map(|found| finding(outcome, found)).collect::<Value>(),
        "over_time": (!outcome.findings.is_empty()).then(|| figure(&plot::findings(outcome), "findings over time")),
        "modes": has_modes.then(|| figure(&plot::modes(outcome), "modes and power states over time")),
        "frames": plot::frames(outcome).map(|picture| figure(&picture, "latched channels over time")),
        "panel": plot::panel(outcome).map(|picture| raster(&picture, "the picture that the panel showed")),
        "comparison": outcome.pictures.comparison.as_ref().map(|compared| raster(&plot::comparison(compared), "the expected and the shown picture, and their difference")),
        "detections": detections.iter().map(|found| figure(&plot::detection(bus, found), "detection result by chip and channel")).collect::<Value>(),
        "detection_count": history.detection_count,
        "leds": own_leds.map(|leds| json!({
            "figures": leds::figures(&leds).iter().map(|figure| [figure.label.clone(), figure.with_unit()]).collect::<Vec<_>>(), "caveat": leds::caveat(&leds), "warnings": leds.warnings(), "duty": figure(&plot::duty(bus, &leds), "duty by chip and channel"),
        })),
    })
}

/// Writes the same page as [`html`], at the end.
#[derive(Debug, Default)]
pub struct HtmlWriter {
    results: Vec<Checked>,
}

impl ResultWriter for HtmlWriter {
    fn add(&mut self, checked: &Checked, _: &mut dyn Write) -> io::Result<()> {
        self.results.push(checked.clone());
        Ok(())
    }

    fn finish(&mut self, output: &mut dyn Write) -> io::Result<()> {
        output.write_all(html(&self.results).as_bytes())
    }
}

/// The report on buses that were checked with detail.
pub fn html(results: &[Checked]) -> String {
    let entry = |checked: &Checked| match checked {
        Checked::Done(outcome, leds) => trace(outcome, leds.as_ref()),
        Checked::Unreadable { path, message } => {
            json!({"title": path, "verdict": "unreadable", "totals": message})
        }
        Checked::Testbench { name, message } => {
            json!({"title": name, "verdict": "fail", "totals": message})
        }
    };
    let context = json!({"summary": summary(results), "traces": results.iter().map(entry).collect::<Value>()});
    let environment = Environment::new();
    let page = environment.template_from_named_str("report.html", include_str!("report.html"));
    page.and_then(|page| page.render(minijinja::value::Serde(&context)))
        .expect("the tests render the template")
}
