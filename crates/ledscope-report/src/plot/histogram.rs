//! All measurements of one limit, with the limit drawn in.

use ledscope_check::{Margin, Outcome, counted};
use ledscope_wave::Time;

use super::canvas::{
    Align, BLUE, GRID, INK, MUTED, PALE, PALE_RED, Picture, RED, fitted, text_width,
};

const SIZE: (i32, i32) = (340, 190);
const LEFT: i32 = 16;
const RIGHT: i32 = SIZE.0 - 16;
const TOP: i32 = 62;
const BOTTOM: i32 = SIZE.1 - 34;
const BAR: i32 = 5;
/// Intervals of zero get a place of their own, left of the logarithmic axis.
const ZERO_ROOM: i32 = 26;

/// Both axes are logarithmic: idle times are far longer than the limit, and one bad edge must show among millions.
pub(crate) fn histogram<'a>(outcome: &'a Outcome, margin: &'a Margin) -> Option<Picture<'a>> {
    let (worst, _) = margin.worst?;
    let buckets = margin.distribution();
    buckets.first()?;
    let sizes = || {
        buckets
            .iter()
            .map(|bucket| bucket.0)
            .chain([margin.required])
            .filter(|&time| time > Time::ZERO)
            .map(|time| (time.ps() as f64).log10())
    };
    let (low, high) = (
        sizes().fold(f64::MAX, f64::min).min(15.0) - 0.35,
        sizes().fold(0.0, f64::max) + 0.35,
    );
    let has_zero = buckets[0].0 == Time::ZERO || margin.required <= Time::ZERO;
    let start = LEFT + ZERO_ROOM * i32::from(has_zero);
    let x = move |time: Time| match time.ps() {
        ..=0 => LEFT + 2 * BAR,
        ps => {
            start
                + (((ps as f64).log10() - low) / (high - low) * f64::from(RIGHT - start))
                    .clamp(0.0, f64::from(RIGHT - start)) as i32
        }
    };
    let breaks = move |time: Time| {
        if margin.limit.is_maximum() {
            time > margin.required
        } else {
            time < margin.required
        }
    };
    Some(Picture::new(SIZE, move |canvas| {
        let limit = x(margin.required);
        canvas.text(
            &fitted(
                &format!(
                    "{}: {}",
                    margin.limit.name(),
                    margin
                        .verdict
                        .map(|verdict| verdict.to_string())
                        .unwrap_or_default()
                ),
                RIGHT,
            ),
            (LEFT, 12),
            Align::Left,
            INK,
        );
        canvas.text(
            &fitted(
                &format!("{}, worst {worst}", counted(margin.count, "interval")),
                RIGHT,
            ),
            (LEFT, 30),
            Align::Left,
            MUTED,
        );
        let (from, to) = if margin.limit.is_maximum() {
            (limit, RIGHT)
        } else {
            (LEFT, limit)
        };
        canvas.fill((from, TOP), (to, BOTTOM), PALE_RED);
        if let Some(period) = outcome
            .bus
            .sampling
            .map(|sampling| sampling.period.duration())
        {
            canvas.fill(
                (
                    if margin.required > period {
                        x(margin.required - period)
                    } else {
                        LEFT
                    },
                    TOP,
                ),
                (x(margin.required + period), BOTTOM),
                PALE,
            );
        }
        let digits: &[i64] = if high - low < 2.2 { &[1, 2, 5] } else { &[1] };
        let ticks = (0..18)
            .flat_map(|power| digits.iter().map(move |digit| digit * 10i64.pow(power)))
            .filter(|&ps| (low..=high).contains(&(ps as f64).log10()));
        let mut free_from = 0;
        for tick in has_zero
            .then_some(0)
            .into_iter()
            .chain(ticks)
            .map(Time::from_ps)
        {
            let label = if tick == Time::ZERO {
                "0".into()
            } else {
                tick.to_string()
            };
            let half = text_width(&label) / 2;
            canvas.path(&[(x(tick), TOP), (x(tick), BOTTOM + 4)], GRID, 1);
            if x(tick) - half >= free_from && x(tick) + half <= SIZE.0 {
                canvas.text(&label, (x(tick), BOTTOM + 15), Align::Centre, MUTED);
                free_from = x(tick) + half + 6;
            }
        }
        // Bars are laid out from the limit, so that none straddles it.
        let side = |time: Time| {
            if breaks(time) == margin.limit.is_maximum() {
                (x(time) - limit).max(0) / BAR
            } else {
                -1 - (limit - x(time)).max(0) / BAR
            }
        };
        let bars: Vec<_> = buckets
            .chunk_by(|a, b| side(a.0) == side(b.0))
            .map(|group| (group[0].0, group.iter().map(|bucket| bucket.1).sum::<u64>()))
            .collect();
        let tallest = bars.iter().map(|bar| bar.1).max().unwrap_or(1) as f64;
        for (time, count) in bars {
            let (left, height) = (
                limit + side(time) * BAR,
                (count as f64).ln_1p() / tallest.ln_1p() * f64::from(BOTTOM - TOP - 4),
            );
            canvas.fill(
                (left + 1, BOTTOM - (height as i32).max(5)),
                (left + BAR, BOTTOM),
                if breaks(time) { RED } else { BLUE },
            );
        }
        let label = format!(
            "{} {}",
            if margin.limit.is_maximum() {
                "max"
            } else {
                "min"
            },
            margin.required
        );
        canvas.path(&[(limit, TOP - 4), (limit, BOTTOM)], INK, 1);
        canvas.text(
            &label,
            (
                limit.clamp(
                    LEFT + text_width(&label) / 2,
                    RIGHT - text_width(&label) / 2,
                ),
                TOP - 12,
            ),
            Align::Centre,
            INK,
        );
        canvas.path(&[(LEFT, BOTTOM), (RIGHT, BOTTOM)], MUTED, 1);
    }))
}
