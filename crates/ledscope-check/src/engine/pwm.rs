//! Joins the scans of a panel that dims by pulse width.
//!
//! Such a panel shows each pixel fully on or off for a whole scan, and nothing on the pins says
//! after how many scans its counter starts again. The expected image does: the period is the first
//! number of scans whose mean comes closest to it. Every later period must then match too.

use crate::record::shown::Shown;
use crate::rules::protocol::picture_mismatch::PictureJudge;
use crate::setup::panel::Panel;

/// A picture, and the number of the scan with which it starts.
type Numbered = (u64, Shown);

pub(crate) struct PwmPeriods {
    tolerance: u8,
    period: Option<u32>,
    /// The mean of the scans since the last period ended.
    mean: Option<Numbered>,
    scans: u32,
    /// While the period is unknown and the mean matches: the sum of its errors.
    error: Option<u64>,
}

impl PwmPeriods {
    /// `None` unless one image is expected, with shades that a single scan could not show.
    pub fn for_judge(panel: &Panel, judge: &PictureJudge) -> Option<Self> {
        let tolerance = panel.tolerance();
        let is_shade = |level: u8| level.min(u8::MAX - level) > tolerance;
        let has_shades = judge.still_image()?.levels().any(is_shade);
        let is_open = panel.scans_per_picture.is_none() && panel.picture.is_none();
        (has_shades && is_open).then_some(Self {
            tolerance,
            period: None,
            mean: None,
            scans: 0,
            error: None,
        })
    }

    /// False once a picture has shades of its own.
    pub fn applies_to(&self, shown: &Shown) -> bool {
        let is_on_or_off = |share: f32| share <= 0.0 || share >= 1.0;
        let has_started = self.mean.is_some() || self.period.is_some();
        has_started
            || !shown.is_of_levels && shown.outputs().all(|output| is_on_or_off(output.share))
    }

    /// Returns the mean of a period, if one has ended.
    pub fn take(&mut self, judge: &PictureJudge, index: u64, scan: &Shown) -> Option<Numbered> {
        let is_dark = scan.outputs().all(|output| output.share <= 0.0);
        if is_dark && self.mean.is_none() && self.period.is_none() {
            return Some((index, scan.clone()));
        }
        let longer = self.mean_with(index, scan);
        if self.period.is_none() {
            let error = self.error_if_matching(judge, &longer.1);
            if self
                .error
                .is_some_and(|best| error.is_none_or(|error| error >= best))
            {
                self.period = Some(self.scans);
            }
            self.error = error;
        }
        if self.period == Some(self.scans) {
            self.scans = 1;
            return self.mean.replace((index, scan.clone()));
        }
        self.scans += 1;
        self.mean = Some(longer);
        None
    }

    fn mean_with(&self, index: u64, scan: &Shown) -> Numbered {
        let Some((first, mut mean)) = self.mean.clone() else {
            return (index, scan.clone());
        };
        let weight = 1.0 / (self.scans + 1) as f32;
        for (line, outputs) in &mut mean.lines {
            for (at, output) in outputs.iter_mut().enumerate() {
                let new = scan
                    .lines
                    .get(line)
                    .map(|outputs| outputs[at])
                    .unwrap_or_default();
                output.share += (new.share - output.share) * weight;
                output.doubt += (new.doubt - output.doubt) * weight;
            }
        }
        (first, mean)
    }

    fn error_if_matching(&self, judge: &PictureJudge, mean: &Shown) -> Option<u64> {
        let difference = judge.image_of(mean).difference(judge.still_image()?);
        let matches = difference.brightest() <= self.tolerance;
        matches.then(|| difference.levels().map(u64::from).sum())
    }

    /// The last period if it is whole, or all scans if no period was found.
    pub fn finish(self) -> Option<Numbered> {
        self.mean
            .filter(|_| self.period.is_none_or(|period| period == self.scans))
    }
}
