//! One event of a trace, and what it takes for two of them to agree in `diff`.

use ledscope_model::Word;
use ledscope_wave::Time;

use super::lighting::Showing;
use super::transcript::Line;

/// Two shares of time agree if they differ by no more than this part of the larger.
const BRIGHTNESS_TOLERANCE: f64 = 0.01;

/// What is compared of a frame besides its data.
#[derive(Clone, Copy)]
pub(super) struct Aspects {
    pub rows: bool,
    pub brightness: bool,
}

/// A transcript's line, with what its text does not show.
pub(super) struct Item<'a> {
    pub line: Line<'a>,
    /// The digits that show as `x` but have known bits, with their columns.
    pub partly_known: Box<[(usize, Word)]>,
    /// For a frame.
    pub showing: Option<Showing>,
    /// It is the last frame, so the end of its trace may have cut its showing short.
    pub is_cut: bool,
    /// How well its trace knows an interval: zero, or the sample period.
    pub resolution: Time,
}

impl Item<'_> {
    pub fn has_unknown_bits(&self) -> bool {
        self.line.essence.contains('x')
    }

    pub fn agrees_with(&self, other: &Self, aspects: Aspects) -> bool {
        self.data_agrees_with(other)
            && (!aspects.rows || self.rows_agree_with(other))
            && (!aspects.brightness || self.brightness_agrees_with(other))
    }

    pub fn repeats(&self, before: &Self, aspects: Aspects) -> bool {
        self.line.essence == before.line.essence
            && self.partly_known == before.partly_known
            && (!aspects.rows || self.rows_agree_with(before))
    }

    /// With each partly known digit in binary, such as `frame x[x101]ff row 2`.
    pub fn shown(&self, aspects: Aspects) -> String {
        let mut text = self.line.essence.to_owned();
        for &(column, digit) in self.partly_known.iter().rev() {
            let bits: String = (0..4).rev().map(|bit| digit.get(bit).to_string()).collect();
            text.replace_range(column..=column, &format!("[{bits}]"));
        }
        if let Some(showing) = &self.showing {
            if aspects.rows {
                text += &showing.rows_text();
            }
            if aspects.brightness {
                text += &showing.brightness_text();
            }
        }
        text
    }

    /// `None` if this column holds no digit. No word of a transcript has an `x`.
    fn digit(&self, column: usize) -> Option<Word> {
        let partly_known = &self.partly_known;
        if let Ok(found) = partly_known.binary_search_by_key(&column, |&(column, _)| column) {
            return Some(partly_known[found].1);
        }
        match char::from(self.line.essence.as_bytes()[column]) {
            'x' => Some(Word::UNKNOWN),
            digit => Some(Word {
                ones: digit.to_digit(16)?.into(),
                unknown: 0,
            }),
        }
    }

    /// Unknown bits are not compared.
    fn data_agrees_with(&self, other: &Self) -> bool {
        let ours = self.line.essence.as_bytes();
        let theirs = other.line.essence.as_bytes();
        let column_agrees = |column: usize| {
            if ours[column] == theirs[column] && ours[column] != b'x' {
                return true;
            }
            match (self.digit(column), other.digit(column)) {
                (Some(a), Some(b)) => a.conflicts(b) == 0,
                _ => false,
            }
        };
        ours.len() == theirs.len() && (0..ours.len()).all(column_agrees)
    }

    fn rows_agree_with(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.showing, &other.showing) else {
            return true;
        };
        ours.rows == theirs.rows
            || self.is_cut && theirs.rows.starts_with(&ours.rows)
            || other.is_cut && ours.rows.starts_with(&theirs.rows)
    }

    fn brightness_agrees_with(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.showing, &other.showing) else {
            return true;
        };
        let are_close =
            |a: f64, b: f64, doubt: f64| (a - b).abs() <= a.max(b) * BRIGHTNESS_TOLERANCE + doubt;
        // In a capture, each lit stretch and the whole length may be off by a sample.
        let our_doubt = self.resolution.seconds() * (ours.stretches + 1) as f64;
        let their_doubt = other.resolution.seconds() * (theirs.stretches + 1) as f64;
        let as_share = |doubt: f64, showing: &Showing| doubt / showing.length.seconds().max(1e-12);
        let share_doubt = as_share(our_doubt, ours) + as_share(their_doubt, theirs);
        if are_close(ours.share(), theirs.share(), share_doubt) {
            return true;
        }
        // One trace may go on in the dark for longer than the other.
        (self.is_cut || other.is_cut)
            && are_close(
                ours.lit.seconds(),
                theirs.lit.seconds(),
                our_doubt + their_doubt,
            )
    }
}
