//! All measurements of one limit, with the limit drawn in.
//!
//! Both axes are logarithmic: idle times are far longer than the limit, and one bad edge must show
//! among millions.

use ledscope_check::{Margin, Outcome, counted};
use ledscope_wave::Time;

use super::canvas::{Align, Canvas, MARGIN, Picture, fitted, text_width};
use super::colours::{BLUE, GRID, INK, MUTED, PALE, PALE_RED, RED};

const WIDTH: i32 = 340;
const HEIGHT: i32 = 190;
const LEFT: i32 = MARGIN;
const RIGHT: i32 = WIDTH - MARGIN;
const TOP: i32 = 62;
const BOTTOM: i32 = HEIGHT - 34;
const BAR: i32 = 5;
/// Intervals of zero get a place of their own, left of the logarithmic axis.
const ZERO_ROOM: i32 = 26;
/// The room around the shortest and the longest interval, in decades.
const PADDING: f64 = 0.35;

/// `None` if the limit was never measured.
pub(crate) fn histogram<'a>(outcome: &'a Outcome, margin: &'a Margin) -> Option<Picture<'a>> {
    let (worst, _) = margin.worst?;
    let verdict = margin.verdict?;
    let buckets = margin.distribution();
    if buckets.is_empty() {
        return None;
    }
    let intervals = buckets.iter().map(|&(interval, _)| interval);
    let axis = LogAxis::around(intervals.chain([margin.required]));
    let title = format!("{}: {verdict}", margin.limit.name());
    let subtitle = format!("{}, worst {worst}", counted(margin.count, "interval"));

    Some(Picture::new((WIDTH, HEIGHT), move |canvas| {
        canvas.text(&fitted(&title, RIGHT), (LEFT, 12), Align::Left, INK);
        canvas.text(&fitted(&subtitle, RIGHT), (LEFT, 30), Align::Left, MUTED);
        draw_zones(canvas, &axis, outcome, margin);
        axis.draw_ticks(canvas);
        draw_bars(canvas, &axis, margin, &buckets);
        draw_limit(canvas, &axis, margin);
        canvas.line((LEFT, BOTTOM), (RIGHT, BOTTOM), MUTED);
    }))
}

struct LogAxis {
    /// The ends, as powers of ten picoseconds.
    low: f64,
    high: f64,
    has_zero: bool,
}

fn decades(time: Time) -> f64 {
    (time.ps() as f64).log10()
}

impl LogAxis {
    fn around(times: impl Iterator<Item = Time>) -> Self {
        let mut low: f64 = 15.0;
        let mut high: f64 = 0.0;
        let mut has_zero = false;
        for time in times {
            if time > Time::ZERO {
                low = low.min(decades(time));
                high = high.max(decades(time));
            } else {
                has_zero = true;
            }
        }
        Self {
            low: low - PADDING,
            high: high + PADDING,
            has_zero,
        }
    }

    fn x(&self, time: Time) -> i32 {
        if time <= Time::ZERO {
            return LEFT + 2 * BAR;
        }
        let start = if self.has_zero {
            LEFT + ZERO_ROOM
        } else {
            LEFT
        };
        let share = (decades(time) - self.low) / (self.high - self.low);
        start + (share.clamp(0.0, 1.0) * f64::from(RIGHT - start)) as i32
    }

    fn ticks(&self) -> Vec<Time> {
        let is_short = self.high - self.low < 2.2;
        let digits: &[i64] = if is_short { &[1, 2, 5] } else { &[1] };
        let mut ticks = Vec::new();
        if self.has_zero {
            ticks.push(Time::ZERO);
        }
        for power in 0..18 {
            for digit in digits {
                let tick = Time::from_ps(digit * 10i64.pow(power));
                if (self.low..=self.high).contains(&decades(tick)) {
                    ticks.push(tick);
                }
            }
        }
        ticks
    }

    fn draw_ticks(&self, canvas: &dyn Canvas) {
        let mut free_from = 0;
        for tick in self.ticks() {
            let x = self.x(tick);
            canvas.line((x, TOP), (x, BOTTOM + 4), GRID);
            let label = if tick == Time::ZERO {
                "0".into()
            } else {
                tick.to_string()
            };
            let half = text_width(&label) / 2;
            if x - half >= free_from && x + half <= WIDTH {
                canvas.text(&label, (x, BOTTOM + 15), Align::Centre, MUTED);
                free_from = x + half + 6;
            }
        }
    }
}

/// Tints the side that breaks the limit, and the band that a capture's samples cannot decide.
fn draw_zones(canvas: &dyn Canvas, axis: &LogAxis, outcome: &Outcome, margin: &Margin) {
    let limit_x = axis.x(margin.required);
    if margin.limit.is_maximum() {
        canvas.fill((limit_x, TOP), (RIGHT, BOTTOM), PALE_RED);
    } else {
        canvas.fill((LEFT, TOP), (limit_x, BOTTOM), PALE_RED);
    }
    if let Some(sampling) = outcome.bus.sampling {
        let period = sampling.period.duration();
        let left = if margin.required > period {
            axis.x(margin.required - period)
        } else {
            LEFT
        };
        canvas.fill(
            (left, TOP),
            (axis.x(margin.required + period), BOTTOM),
            PALE,
        );
    }
}

fn draw_bars(canvas: &dyn Canvas, axis: &LogAxis, margin: &Margin, buckets: &[(Time, u64)]) {
    struct Bar {
        /// Counted from the limit, so that no bar straddles it. Negative ones are left of it.
        place: i32,
        count: u64,
    }
    let is_maximum = margin.limit.is_maximum();
    let limit_x = axis.x(margin.required);
    let mut bars: Vec<Bar> = Vec::new();
    for &(interval, count) in buckets {
        let is_right = interval > margin.required || interval == margin.required && !is_maximum;
        let place = if is_right {
            (axis.x(interval) - limit_x).max(0) / BAR
        } else {
            -1 - (limit_x - axis.x(interval)).max(0) / BAR
        };
        match bars.last_mut() {
            Some(bar) if bar.place == place => bar.count += count,
            _ => bars.push(Bar { place, count }),
        }
    }
    let tallest = bars.iter().map(|bar| bar.count).max().unwrap_or(1) as f64;
    for bar in bars {
        let share = (bar.count as f64).ln_1p() / tallest.ln_1p();
        let height = (share * f64::from(BOTTOM - TOP - 4)) as i32;
        let left = limit_x + bar.place * BAR;
        let breaks_limit = (bar.place >= 0) == is_maximum;
        let colour = if breaks_limit { RED } else { BLUE };
        canvas.fill(
            (left + 1, BOTTOM - height.max(5)),
            (left + BAR, BOTTOM),
            colour,
        );
    }
}

fn draw_limit(canvas: &dyn Canvas, axis: &LogAxis, margin: &Margin) {
    let bound = if margin.limit.is_maximum() {
        "max"
    } else {
        "min"
    };
    let label = format!("{bound} {}", margin.required);
    let half = text_width(&label) / 2;
    let x = axis.x(margin.required);
    canvas.line((x, TOP - 4), (x, BOTTOM), INK);
    let label_x = x.clamp(LEFT + half, RIGHT - half);
    canvas.text(&label, (label_x, TOP - 12), Align::Centre, INK);
}
