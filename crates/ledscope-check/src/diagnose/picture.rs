//! Why a panel's picture may differ from the image, and which row driver its lines fit.

use std::collections::BTreeSet;

use crate::base::layout::OE;
use crate::diagnose::evidence::CauseEvidence;
use crate::expect::image::Image;
use crate::record::shown::PictureComparison;
use crate::setup::plan::Plan;
use crate::setup::row_driver::{RowDecoder, RowDriver};

/// For each order: where red, green and blue are among what was taken for RGB.
const COLOUR_ORDERS: [(&str, [usize; 3]); 5] = [
    ("rbg", [0, 2, 1]),
    ("grb", [1, 0, 2]),
    ("gbr", [2, 0, 1]),
    ("brg", [1, 2, 0]),
    ("bgr", [2, 1, 0]),
];
const GAMMAS: [f64; 6] = [1.8, 2.0, 2.2, 2.4, 2.5, 2.8];
/// A driver is suggested only once it has selected this many rows.
const FEWEST_ROWS: usize = 3;

pub fn cause(plan: &Plan, comparison: &PictureComparison) -> Option<String> {
    let shown = &comparison.shown;
    let fits =
        |image: Image| image.difference(&comparison.expected).brightest() <= comparison.tolerance;
    if fits(shown.clone()) {
        return None;
    }
    let panel = &plan.options.panel;
    for (name, places) in COLOUR_ORDERS {
        if fits(shown.map(|colours| places.map(|place| colours[place]))) {
            return Some(match panel.colour_order {
                None => {
                    format!("the colours are exchanged; it would match with --colour-order {name}")
                }
                Some(_) => {
                    "the colours are exchanged; it would match in another --colour-order".into()
                }
            });
        }
    }

    let (width, height) = shown.size();
    let moved = |source: &dyn Fn(usize, usize) -> (usize, usize)| {
        fits(Image::from_fn(width, height, |x, y| {
            let (x, y) = source(x, y);
            (x < width && y < height).then(|| shown.get(x, y))?
        }))
    };
    // An address that leads or lags its data moves the rows round within each band.
    let lines = (height / (plan.layout.lanes / 3).max(1)).max(1);
    let in_band = |y: usize, step: usize| y - y % lines + (y + step) % lines;
    let how = if moved(&|x, y| (width - 1 - x, y)) {
        "mirrored from left to right: the controller sends the columns in the other order"
    } else if moved(&|x, y| (x, height - 1 - y)) {
        "upside down"
    } else if moved(&|x, y| (width - 1 - x, height - 1 - y)) {
        "turned by half a circle"
    } else if height > 1 && moved(&|x, y| (x, in_band(y, 1))) {
        "one row too low: the address is ahead of its data"
    } else if height > 1 && moved(&|x, y| (x, in_band(y, lines - 1))) {
        "one row too high: the address lags its data"
    } else if width > 1 && moved(&|x, y| (x + 1, y)) {
        "one column too far right: the data comes a clock late"
    } else if width > 1 && moved(&|x, y| (x.wrapping_sub(1), y)) {
        "one column too far left: the data comes a clock early"
    } else if fits(shown.map(|colours| colours.map(|level| u8::MAX - level))) {
        "inverted: a one turns an LED on"
    } else {
        return gamma_cause(comparison).filter(|_| panel.gamma.is_none());
    };
    Some(format!("the picture is {how}"))
}

/// The dark levels have lost their precision, so the image is bent and not the picture.
fn gamma_cause(comparison: &PictureComparison) -> Option<String> {
    let error = |gamma: f64| {
        let bend = |level: u8| ((f64::from(level) / 255.0).powf(gamma) * 255.0).round() as u8;
        let bent = comparison.expected.map(|colours| colours.map(bend));
        bent.difference(&comparison.shown).brightest()
    };
    let gamma = GAMMAS.into_iter().min_by_key(|&gamma| error(gamma))?;
    (error(gamma) <= comparison.tolerance)
        .then(|| format!("the controller corrects for the eye; try --gamma {gamma}"))
}

/// Suggests a driver if the row lines make little sense as a binary address.
pub fn row_driver_note(plan: &Plan, evidence: &CauseEvidence) -> Option<String> {
    let lines = plan.layout.row_lines;
    if lines < 2 || plan.options.panel.row_driver != RowDriver::Binary {
        return None;
    }
    let as_binary = lit_rows(plan, evidence, RowDriver::Binary);
    let is_run = |rows: &BTreeSet<usize>| {
        rows.first()
            .zip(rows.last())
            .is_some_and(|(first, last)| last - first + 1 == rows.len())
    };
    let fits = |driver: &RowDriver| {
        let rows = lit_rows(plan, evidence, *driver);
        let is_better = match driver {
            RowDriver::OneLow | RowDriver::OneHigh => {
                rows.len() == as_binary.len() && !is_run(&as_binary)
            }
            _ => rows.len() >= FEWEST_ROWS * as_binary.len(),
        };
        rows.len() >= FEWEST_ROWS && is_run(&rows) && is_better
    };
    let mut drivers = RowDriver::ALL
        .into_iter()
        .filter(|driver| driver.fewest_lines() <= lines);
    let driver = drivers.find(fits)?;
    Some(format!(
        "the row lines are no binary address, but would fit --row-driver {driver}"
    ))
}

/// The rows that are selected in the opening as the outputs go dark.
fn lit_rows(plan: &Plan, evidence: &CauseEvidence, driver: RowDriver) -> BTreeSet<usize> {
    let mut decoder = RowDecoder::new(driver, plan.layout, plan.is_sampled());
    let mut rows = BTreeSet::new();
    let mut was_lit = false;
    for step in evidence.opening() {
        let is_lit = step.levels().low() & OE != 0;
        if was_lit && !is_lit {
            rows.extend(decoder.row());
        }
        was_lit = is_lit;
        decoder.step(step.levels());
    }
    rows
}
