//! Where each LED of a panel sits. docs/panels.md describes the file.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use ledscope_wave::printable;

use crate::base::error::Error;

const FORMAT: &str = "1";
/// Bounds the memory that a short range can ask for, and so every number in a map.
const MOST_CELLS: usize = 1 << 22;

/// One LED, or one red, green and blue together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Led {
    /// The number of its lane, or of its three lanes.
    pub band: usize,
    /// The scan line.
    pub line: usize,
    /// Its place in the order of the wire: 0 is shifted first.
    pub position: usize,
}

/// The LED at each place of a panel's picture.
#[derive(Debug, Clone)]
pub struct PixelMap {
    pub(crate) name: String,
    pub(crate) width: usize,
    /// Line by line.
    pub(crate) cells: Arc<[Option<Led>]>,
    /// Whether any cell names its band. If none does, the map holds for each band.
    pub(crate) names_bands: bool,
}

#[derive(Default)]
struct Reader {
    cells: Vec<Option<Led>>,
    placed: HashSet<Led>,
    names_bands: bool,
}

impl PixelMap {
    /// Reads a map's text. `name` appears in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let mistake =
            |part: &str, message: &str| Error::at(name, text, span_in(text, part), message);
        let mut reader = Reader::default();
        let mut width = None;
        for line in text.trim_start_matches('\u{feff}').lines() {
            let line = line.split('#').next().unwrap_or_default();
            let is_gap = |c: char| c.is_whitespace() || [',', ';', '"'].contains(&c);
            let words: Vec<&str> = line.split(is_gap).filter(|word| !word.is_empty()).collect();
            match words[..] {
                [] => continue,
                [key, format] if key.eq_ignore_ascii_case("format") => {
                    if format != FORMAT {
                        let message = format!("this release reads pixel maps of format {FORMAT}");
                        return Err(mistake(format, &message));
                    }
                    continue;
                }
                _ => {}
            }
            let before = reader.cells.len();
            for word in words {
                reader
                    .take(word)
                    .map_err(|message| mistake(word, &message))?;
            }
            let length = reader.cells.len() - before;
            let first = *width.get_or_insert(length);
            if length != first {
                let message = format!("this line is {length} wide, but the first one is {first}");
                return Err(mistake(line, &message));
            }
        }
        if reader.placed.is_empty() {
            return Err(mistake(text, "the map places no LED"));
        }
        Ok(Self {
            name: printable(name).into_owned(),
            width: width.unwrap_or(1),
            cells: reader.cells.into(),
            names_bands: reader.names_bands,
        })
    }
}

impl Reader {
    fn take(&mut self, word: &str) -> Result<(), String> {
        if word == "-" {
            self.cells.push(None);
            return Ok(());
        }
        let (band, line, positions) = match word.split(':').collect::<Vec<_>>()[..] {
            [line, positions] => ("0", line, positions),
            [band, line, positions] => {
                self.names_bands = true;
                (band, line, positions)
            }
            _ => return Err(wrong_cell()),
        };
        let (first, last) = positions
            .split_once(['-', '–'])
            .unwrap_or((positions, positions));
        let [band, line, first, last] =
            [number(band)?, number(line)?, number(first)?, number(last)?];
        for step in 0..=first.abs_diff(last) {
            let position = if first <= last {
                first + step
            } else {
                first - step
            };
            if !self.placed.insert(Led {
                band,
                line,
                position,
            }) {
                return Err(format!(
                    "position {position} of scan line {line} is placed twice"
                ));
            }
            self.cells.push(Some(Led {
                band,
                line,
                position,
            }));
        }
        if self.cells.len() > MOST_CELLS {
            return Err(format!("a map may have {MOST_CELLS} pixels"));
        }
        Ok(())
    }
}

fn number(digits: &str) -> Result<usize, String> {
    let number = digits.parse().ok();
    number
        .filter(|&number| number < MOST_CELLS)
        .ok_or_else(wrong_cell)
}

fn wrong_cell() -> String {
    "expected LINE:POSITION, a range such as 0:32-63, BAND:LINE:POSITION, or - for no LED".into()
}

/// Where `part`, a slice of `text`, lies in it.
fn span_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr() as usize - text.as_ptr() as usize;
    start..start + part.len()
}
