//! A panel's pictures against an image.

use ledscope_wave::Time;

use crate::base::error::Error;
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::expect::image::{ExpectedImages, Image};
use crate::record::shown::{Brightness, PictureComparison, Screen, Shown};
use crate::record::tally::{Proof, Tally};
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};
use crate::setup::plan::Plan;

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Error,
    checks: "A panel's picture differs from the PNG of --expect by more than --tolerance. Each \
        wrong or missing picture is one finding.",
    why: "The panel shows something other than what was meant.",
    fix: "Look at the difference in the report. If the panel is built another way, give its \
        --colour-order, --pixel-map or --row-driver.",
    needs: &[Need::ExpectedImage],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "--expect examples/left-half.png",
        bad: &["frame 00ff", "show 1us"],
        good: &["frame ff00", "show 1us"],
    },
};

/// Compares each picture as it comes, and keeps only the worst.
pub struct PictureJudge {
    screen: Screen,
    file: String,
    /// With a pixel for each LED, and no repeats in a row.
    wanted: Vec<Image>,
    /// The scan lines of one band, as the image has them.
    lines: usize,
    /// The place in `wanted` of the latest picture, and how many of them have been reached.
    place: usize,
    reached: usize,
    /// A panel starts dark, and its first lit picture may be only partly loaded. The latest such
    /// picture waits here, and is judged only if no other follows.
    warming_up: Option<(u64, Shown)>,
    is_warm: bool,
    compared: u64,
    worst: Option<(u8, PictureComparison)>,
}

impl PictureJudge {
    /// Fails if the image is not of the panel's size.
    pub fn new(plan: &Plan, screen: Screen, expected: &ExpectedImages) -> Result<Self, Error> {
        let geometry = &screen.geometry;
        let (panel_width, _) = geometry.size(1);
        let (width, height) = expected.images[0].size();
        let scale = (width / panel_width).max(1);
        let lines = screen.panel.scan_lines;
        let lines =
            lines.unwrap_or((height / scale / geometry.bands).clamp(1, plan.most_scan_lines()));

        let mut wanted = Vec::new();
        for image in expected.images.iter() {
            let reduced = image.reduced(scale);
            let Some(image) = reduced.filter(|image| image.size() == geometry.size(lines)) else {
                let (_, panel_height) = geometry.size(lines);
                return Err(Error::new(format!(
                    "{}: the image is {width} x {height}, but the panel is {panel_width} pixels \
                     wide and has room for {panel_height} lines; check --chain and --row, or give \
                     a --pixel-map",
                    expected.name
                )));
            };
            // Nothing says which colour a panel of one has.
            let as_one = |[red, green, blue]: [u8; 3]| [red.max(green).max(blue); 3];
            wanted.push(if geometry.has_colours() {
                image
            } else {
                image.map(as_one)
            });
        }
        wanted.dedup();
        Ok(Self {
            screen,
            file: expected.name.clone(),
            wanted,
            lines,
            place: 0,
            reached: 0,
            warming_up: None,
            is_warm: false,
            compared: 0,
            worst: None,
        })
    }

    /// The one image that is expected, unless it is an animation.
    pub fn still_image(&self) -> Option<&Image> {
        (self.wanted.len() == 1).then(|| &self.wanted[0])
    }

    pub fn image_of(&self, shown: &Shown) -> Image {
        self.screen.image(shown, self.lines)
    }

    pub fn take(&mut self, plan: &Plan, tally: &mut Tally, index: u64, shown: Shown) {
        if !self.is_warm {
            let image = self.image_of(&shown);
            let is_too_bright = !self
                .wrong_pixels(&self.wanted[0], |wanted, at| excess(&image, at, wanted))
                .is_empty();
            self.is_warm = image.brightest() > 0;
            if !is_too_bright && self.distance(&image, 0) > self.screen.panel.tolerance() {
                self.warming_up = Some((index, shown));
                return;
            }
            self.is_warm = true;
        }
        self.judge(plan, tally, index, &shown);
    }

    fn distance(&self, image: &Image, place: usize) -> u8 {
        image.difference(&self.wanted[place]).brightest()
    }

    /// The pictures of an animation come in order, each for any time, and may start again.
    fn advance(&mut self, image: &Image) {
        let next = (self.place + 1) % self.wanted.len();
        if self.reached > 0 && self.distance(image, next) < self.distance(image, self.place) {
            self.place = next;
        }
        self.reached = self.reached.max(self.place + 1);
    }

    fn judge(&mut self, plan: &Plan, tally: &mut Tally, index: u64, shown: &Shown) {
        let image = self.image_of(shown);
        self.advance(&image);
        self.compared += 1;
        if let Some((proof, what)) = self.fault(shown, &image) {
            let message = || format!("picture {index} {what}");
            tally.flag(plan, Rule::PictureMismatch, proof, at(shown.time), message);
        }
        let distance = self.distance(&image, self.place);
        if self
            .worst
            .as_ref()
            .is_none_or(|(worst, _)| distance > *worst)
        {
            let comparison = PictureComparison {
                file: self.file.clone(),
                index,
                expected: self.wanted[self.place].clone(),
                shown: image,
                tolerance: self.screen.panel.tolerance(),
                compared: 0,
            };
            self.worst = Some((distance, comparison));
        }
    }

    fn fault(&self, shown: &Shown, image: &Image) -> Option<(Proof, String)> {
        let wanted = &self.wanted[self.place];
        let file = &self.file;
        let [darkest, brightest] = self.screen.bounds(shown, self.lines);
        let surely_wrong = self.wrong_pixels(wanted, |wanted, at| {
            excess(&darkest, at, wanted).max(lack(&brightest, at, wanted))
        });
        if let Some(&first) = surely_wrong.first() {
            let (width, _) = image.size();
            let what = format!(
                "differs from {file} in {} of {}; at x {}, y {} it is {}, expected {}",
                surely_wrong.len(),
                counted(image.pixels().iter().flatten().count() as u64, "pixel"),
                first % width,
                first / width,
                colour(image, first),
                colour(wanted, first)
            );
            return Some((Proof::Certain, what));
        }
        let is_lit = |line: &Vec<_>| {
            line.iter()
                .any(|output: &Brightness| output.share > output.doubt)
        };
        if self.screen.geometry.map.is_none()
            && let Some((line, _)) = shown
                .lines
                .range(self.lines..)
                .find(|(_, line)| is_lit(line))
        {
            let what = format!(
                "lights scan line {line}, but {file} has only {}",
                self.lines
            );
            return Some((Proof::Certain, what));
        }
        let in_doubt = self.wrong_pixels(wanted, |wanted, at| {
            excess(&brightest, at, wanted).max(lack(&darkest, at, wanted))
        });
        if in_doubt.is_empty() {
            return None;
        }
        let pixels = counted(in_doubt.len() as u64, "pixel");
        let what = format!("may differ from {file}: the trace leaves {pixels} unknown or in doubt");
        Some((Proof::Inconclusive, what))
    }

    /// The places, line by line, at which `error` of the wanted colours is past the tolerance.
    fn wrong_pixels(&self, wanted: &Image, error: impl Fn([u8; 3], usize) -> u8) -> Vec<usize> {
        let mut places = Vec::new();
        for (at, pixel) in wanted.pixels().iter().enumerate() {
            if pixel.is_some_and(|wanted| error(wanted, at) > self.screen.panel.tolerance()) {
                places.push(at);
            }
        }
        places
    }

    /// The trace had `count` pictures, and ended at `end`.
    pub fn finish(
        mut self,
        plan: &Plan,
        tally: &mut Tally,
        count: u64,
        end: Time,
    ) -> Option<PictureComparison> {
        if self.compared == 0
            && let Some((index, shown)) = self.warming_up.take()
        {
            self.judge(plan, tally, index, &shown);
        }
        let mut flag = |message: String| {
            tally.flag(plan, Rule::PictureMismatch, Proof::Certain, at(end), || {
                message
            });
        };
        let file = &self.file;
        if count == 0 {
            flag(format!("the panel shows no picture to compare with {file}"));
        } else if self.compared == 0 {
            flag(format!(
                "--picture asks for a later one, but the panel shows only {}",
                counted(count, "picture")
            ));
        } else {
            for missing in self.reached..self.wanted.len() {
                flag(format!("picture {missing} of {file} is never shown"));
            }
        }
        let (_, mut comparison) = self.worst?;
        comparison.compared = self.compared;
        Some(comparison)
    }
}

/// By how much a colour of the image's pixel `at` is brighter than wanted.
fn excess(image: &Image, at: usize, wanted: [u8; 3]) -> u8 {
    greatest_surplus(image.pixels()[at].unwrap_or(wanted), wanted)
}

/// The same for darker.
fn lack(image: &Image, at: usize, wanted: [u8; 3]) -> u8 {
    greatest_surplus(wanted, image.pixels()[at].unwrap_or(wanted))
}

fn greatest_surplus(one: [u8; 3], other: [u8; 3]) -> u8 {
    let [red, green, blue] = [0, 1, 2].map(|colour| one[colour].saturating_sub(other[colour]));
    red.max(green).max(blue)
}

fn colour(image: &Image, at: usize) -> String {
    let [red, green, blue] = image.pixels()[at].unwrap_or_default();
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The steps are long gone, so there is no excerpt.
fn at(time: Time) -> Place {
    Place {
        time,
        step: u64::MAX,
    }
}
