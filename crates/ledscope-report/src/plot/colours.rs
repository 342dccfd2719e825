//! Okabe and Ito's colours, which stay apart without colour vision. No picture relies on colour
//! alone.

use ledscope_check::{Severity, Verdict};
pub(super) use plotters::style::{RGBColor, WHITE};

use super::scene::Tone;

pub(super) const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);
pub(super) const MUTED: RGBColor = RGBColor(0x60, 0x60, 0x60);
pub(super) const GRID: RGBColor = RGBColor(0xdd, 0xdd, 0xdd);
pub(super) const PALE: RGBColor = RGBColor(0xf1, 0xf1, 0xf1);
pub(super) const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub(super) const RED: RGBColor = RGBColor(0xb8, 0x40, 0x00);
pub(super) const AMBER: RGBColor = RGBColor(0xe6, 0x9f, 0x00);
pub(super) const PALE_BLUE: RGBColor = RGBColor(0xcf, 0xe5, 0xf3);
pub(super) const PALE_AMBER: RGBColor = RGBColor(0xfb, 0xec, 0xc4);
pub(super) const PALE_RED: RGBColor = RGBColor(0xfb, 0xe6, 0xda);

pub(super) fn severity_colour(severity: Severity) -> RGBColor {
    match severity {
        Severity::Error => RED,
        Severity::Warning => AMBER,
        Severity::Inconclusive | _ => MUTED,
    }
}

pub(super) fn verdict_colour(verdict: Verdict) -> RGBColor {
    match verdict {
        Verdict::Pass => BLUE,
        Verdict::Fail => RED,
        Verdict::Inconclusive | _ => MUTED,
    }
}

pub(super) struct BandColours {
    pub line: RGBColor,
    pub fill: RGBColor,
}

/// The report's script has the same colours.
pub(super) fn tone_colours(tone: Tone) -> BandColours {
    let (line, fill) = match tone {
        Tone::Frame => (BLUE, PALE),
        Tone::Key => (RGBColor(0x9a, 0x67, 0x00), PALE_AMBER),
        Tone::Detection => (RGBColor(0x00, 0x79, 0x5a), RGBColor(0xd5, 0xef, 0xe6)),
        Tone::Fault => (RED, PALE_RED),
        Tone::Limit => (BLUE, PALE_BLUE),
    };
    BandColours { line, fill }
}

/// The colour that lies `share` of the way between two others.
pub(super) fn blend(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let mix = |from: u8, to: u8| {
        (f64::from(from) + (f64::from(to) - f64::from(from)) * share).round() as u8
    };
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}
