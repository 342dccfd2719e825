//! The value of an option, which is written the same way as a flag and in `ledscope.toml`.

use std::ffi::OsString;
use std::fmt::{self, Display};
use std::path::Path;
use std::str::FromStr;

use ledscope_check::{Error, Expectation, ExpectedImages, Options, Rule};
use ledscope_model::{MAX_BITS, Part};
use ledscope_wave::Time;

use crate::{input, png_file};

/// A value as the user wrote it. Each method reads it as one kind of thing.
#[derive(Debug, Clone)]
pub struct Value {
    written: OsString,
    /// Stands in for the file that `written` would name.
    contents: Option<String>,
}

impl Value {
    pub fn new(written: impl Into<OsString>) -> Self {
        Self {
            written: written.into(),
            contents: None,
        }
    }

    /// A file that exists only in memory. Messages call it `name`.
    pub fn in_memory(name: &str, contents: &str) -> Self {
        Self {
            written: name.into(),
            contents: Some(contents.into()),
        }
    }

    pub fn text(&self) -> String {
        self.written.to_string_lossy().into_owned()
    }

    pub fn path(&self) -> &Path {
        Path::new(&self.written)
    }

    pub fn parse<T: FromStr<Err: Display>>(&self) -> Result<T, Error> {
        let parsed = self.text().parse();
        parsed.map_err(|error: T::Err| Error::new(error.to_string()))
    }

    /// `true` or `false`.
    pub fn switch(&self) -> Result<bool, Error> {
        let parsed = self.text().parse();
        parsed.map_err(|_| Error::new("expected true or false"))
    }

    /// A time that is not negative.
    pub fn duration(&self) -> Result<Time, Error> {
        let Span(time) = self.parse()?;
        Ok(time)
    }

    /// A number of chips or bits.
    pub fn count(&self) -> Result<usize, Error> {
        self.count_up_to(MAX_BITS)
    }

    /// A whole number from 1 to `most`.
    pub fn count_up_to(&self, most: usize) -> Result<usize, Error> {
        match self.text().replace('_', "").parse() {
            Ok(count) if (1..=most).contains(&count) => Ok(count),
            _ => Err(Error::new(format!(
                "expected a whole number from 1 to the limit of {most}"
            ))),
        }
    }

    /// A number with an optional unit, as in `3.3V`, `3v3`, `1k`, `4k7` or `970ohm`.
    pub fn amount(&self) -> Result<f64, Error> {
        const UNITS: [&str; 7] = ["ohms", "ohm", "ω", "r", "v", "°c", "c"];
        let text = self.text();
        let lower = text.to_lowercase().replace([' ', '_'], "");
        let without_unit = UNITS.iter().find_map(|unit| lower.strip_suffix(unit));
        let number = without_unit.unwrap_or(&lower);
        let factor = if number.contains('k') { 1000.0 } else { 1.0 };
        // On schematics the letter stands for the decimal point.
        let decimal = match number.split_once(['k', 'v']) {
            Some((whole, "")) => whole.to_owned(),
            Some((whole, fraction)) => format!("{whole}.{fraction}"),
            None => number.to_owned(),
        };
        match decimal.parse::<f64>() {
            Ok(number) if number.abs() < 1e9 => Ok(number * factor),
            _ => Err(Error::new(format!(
                "`{text}` is not a number; write it like 3.3 or 4k7"
            ))),
        }
    }

    /// The text of the file that it names.
    pub fn read_file(&self) -> Result<String, Error> {
        match &self.contents {
            Some(contents) => Ok(contents.clone()),
            None => input::read_text(self.path()),
        }
    }

    /// Puts the frames or the image of the file that it names into `options`.
    pub fn read_expectation(&self, options: &mut Options) -> Result<(), Error> {
        let name = self.text();
        let text = match &self.contents {
            Some(contents) => contents.clone(),
            None => {
                let bytes = input::read(self.path())?;
                if png_file::is_image(&name, &bytes) {
                    let images = png_file::read(&name, &bytes)?;
                    options.panel.expected = Some(ExpectedImages::new(&name, images));
                    return Ok(());
                }
                input::decode(&bytes)
            }
        };
        options.expectation = Some(Expectation::parse(&name, &text)?);
        Ok(())
    }

    /// Levels of 255, or a percentage.
    pub fn tolerance(&self) -> Result<u8, Error> {
        let text = self.text();
        let levels = match text.trim().strip_suffix('%') {
            Some(percent) => {
                let percent = percent.trim().parse::<f64>().ok();
                let percent = percent.filter(|percent| (0.0..=100.0).contains(percent));
                percent.map(|percent| (percent * 2.55).round() as u8)
            }
            None => text.trim().parse().ok(),
        };
        levels
            .ok_or_else(|| Error::new("expected whole levels from 0 to 255, or a share such as 5%"))
    }

    pub fn gamma(&self) -> Result<f64, Error> {
        match self.text().parse() {
            Ok(gamma) if (0.1..=10.0).contains(&gamma) => Ok(gamma),
            _ => Err(Error::new("expected a number from 0.1 to 10, such as 2.2")),
        }
    }

    /// Tells a file from a built-in name.
    pub fn looks_like_file(&self) -> bool {
        let text = self.text().to_lowercase();
        self.contents.is_some() || text.ends_with(".toml") || text.contains('/')
    }

    /// A built-in part, or the one in a part file.
    pub fn part(&self) -> Result<Part, Error> {
        let name = self.text();
        if !self.looks_like_file() {
            return Part::built_in(&name).map_err(Error::new);
        }
        let text = self.read_file()?;
        Part::from_toml(&text).map_err(|error| Error::at(&name, &text, error.span, &error.message))
    }
}

/// What a level is set for: `--allow`, `--deny` and the keys of `[rules]` name one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Rule(Rule),
    Warnings,
    Inconclusive,
}

impl FromStr for Subject {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_lowercase().as_str() {
            "warnings" | "warning" => Ok(Self::Warnings),
            "inconclusive" => Ok(Self::Inconclusive),
            _ => name.parse().map(Self::Rule),
        }
    }
}

impl Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(rule) => rule.fmt(f),
            Self::Warnings => f.pad("`warnings`"),
            Self::Inconclusive => f.pad("`inconclusive`"),
        }
    }
}

/// A duration that is not negative.
#[derive(Debug, Clone, Copy)]
pub struct Span(pub Time);

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let time: Time = text.parse()?;
        if time < Time::ZERO {
            return Err(format!("`{text}` must not be negative"));
        }
        Ok(Self(time))
    }
}
