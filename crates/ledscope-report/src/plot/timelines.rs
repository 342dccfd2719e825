//! Findings, modes and power states over the whole trace.

use ledscope_check::{Finding, Outcome};
use ledscope_model::Mode;
use ledscope_wave::Time;

use super::axis::{AXIS_HEIGHT, TimeAxis};
use super::canvas::{Align, Canvas, Picture, WIDTH, text_width};
use super::colours::{BLUE, INK, MUTED, PALE, RED, RGBColor, severity_colour};

const ROW: i32 = 32;
const TOP: i32 = 34;
const BAR: i32 = 3;
const LOWEST_BAR: i32 = 6;

/// One labelled row of a timeline.
struct Strip<'a> {
    label: String,
    content: Content<'a>,
}

enum Content<'a> {
    Empty,
    /// A bar wherever the rule fired.
    Bars(&'a Finding),
    /// From each time on, this share of the strip's height is filled.
    Filled(Vec<(Time, f64)>, RGBColor),
}

/// Where a strip is drawn.
#[derive(Clone, Copy)]
struct Place {
    axis: TimeAxis,
    top: i32,
    bottom: i32,
}

fn timeline<'a>(outcome: &Outcome, title: String, strips: Vec<Strip<'a>>) -> Picture<'a> {
    let label_widths = strips.iter().map(|strip| text_width(&strip.label));
    let left = label_widths.max().unwrap_or(0) + 28;
    let axis = TimeAxis::new(outcome.start, outcome.end, left);
    let bottom = TOP + ROW * strips.len() as i32;
    let place_of = move |row: usize| Place {
        axis,
        top: TOP + ROW * row as i32 + 3,
        bottom: TOP + ROW * (row as i32 + 1) - 3,
    };
    Picture::new((WIDTH, bottom + AXIS_HEIGHT), move |canvas| {
        canvas.title(&title);
        for place in (0..strips.len()).map(place_of) {
            canvas.fill((axis.left, place.top), (axis.right, place.bottom), PALE);
        }
        axis.draw(canvas, TOP, bottom, Time::ZERO);
        for (row, strip) in strips.iter().enumerate() {
            let place = place_of(row);
            let middle = (place.top + place.bottom) / 2;
            canvas.text(&strip.label, (left - 10, middle), Align::Right, INK);
            match &strip.content {
                Content::Empty => {}
                Content::Bars(finding) => draw_bars(canvas, place, finding),
                Content::Filled(shares, colour) => draw_filled(canvas, place, shares, *colour),
            }
        }
    })
}

fn draw_bars(canvas: &dyn Canvas, place: Place, finding: &Finding) {
    struct Bar {
        x: i32,
        count: u64,
    }
    let mut bars: Vec<Bar> = Vec::new();
    for (time, count) in finding.timeline.buckets() {
        let x = place.axis.x(time).min(place.axis.right - BAR);
        match bars.last_mut() {
            Some(bar) if x - bar.x < BAR => bar.count += count,
            _ => bars.push(Bar { x, count }),
        }
    }
    let tallest = bars.iter().map(|bar| bar.count).max().unwrap_or(1) as f64;
    let room = f64::from(place.bottom - place.top - LOWEST_BAR);
    let colour = severity_colour(finding.severity);
    for Bar { x, count } in bars {
        let height = LOWEST_BAR + (count as f64 / tallest * room) as i32;
        canvas.fill((x, place.bottom - height), (x + BAR, place.bottom), colour);
    }
}

fn draw_filled(canvas: &dyn Canvas, place: Place, shares: &[(Time, f64)], colour: RGBColor) {
    let mut drawn = None;
    for &[(from, share), (to, _)] in shares.array_windows() {
        let height = (share * f64::from(place.bottom - place.top)).ceil() as i32;
        let top_left = (place.axis.x(from), place.bottom - height);
        let bottom_right = (place.axis.x(to), place.bottom);
        // Many changes may fall on one pixel.
        if share > 0.0 && drawn != Some((top_left, bottom_right)) {
            canvas.fill(top_left, bottom_right, colour);
            drawn = Some((top_left, bottom_right));
        }
    }
}

pub(crate) fn findings(outcome: &Outcome) -> Picture<'_> {
    let mut strips = Vec::new();
    for finding in &outcome.findings {
        strips.push(Strip {
            label: format!("{} ({}, {})", finding.rule, finding.severity, finding.count),
            content: Content::Bars(finding),
        });
    }
    if strips.is_empty() {
        strips.push(Strip {
            label: "no findings".into(),
            content: Content::Empty,
        });
    }
    timeline(outcome, "Findings over time; taller is more".into(), strips)
}

pub(crate) fn modes(outcome: &Outcome) -> Picture<'_> {
    let history = &outcome.history;
    let known_to = history.modes_known_to().unwrap_or(outcome.end);
    let mode_strip = |wanted: Mode, colour| {
        let share = |mode: Mode| if mode == wanted { 1.0 } else { 0.0 };
        let mut shares = vec![(outcome.start, share(Mode::Normal))];
        shares.extend(
            history
                .modes
                .iter()
                .map(|&(time, mode)| (time, share(mode))),
        );
        shares.push((known_to, 0.0));
        Strip {
            label: format!("{wanted} mode"),
            content: Content::Filled(shares, colour),
        }
    };
    let mut title = "Modes".to_owned();
    let mut strips = vec![
        mode_strip(Mode::Normal, BLUE),
        mode_strip(Mode::Detection, RED),
    ];

    let shut_down = history.chips_shut_down();
    if !shut_down.is_empty() {
        let chips = outcome.bus.chips() * outcome.bus.wiring.layout().lanes;
        let shares = shut_down
            .into_iter()
            .map(|(time, count)| (time, count as f64 / chips as f64))
            .chain([(outcome.end, 0.0)]);
        title += " and power states";
        strips.push(Strip {
            label: format!("shut down, of {chips}"),
            content: Content::Filled(shares.collect(), MUTED),
        });
    }
    if known_to < outcome.end {
        title += &format!(" (modes up to {})", known_to.rounded());
    }
    timeline(outcome, title, strips)
}
