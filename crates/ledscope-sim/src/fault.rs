//! Broken LEDs for a simulation.

use std::fmt;
use std::str::FromStr;

use ledscope_model::Led;
use nom::character::complete::{char, space0, usize};
use nom::combinator::rest;
use nom::{IResult, Parser};

/// `CHIP:CHANNEL=open|short|short-gnd`, with `INSTANCE/` in front if only one chain has it.
#[derive(Debug, Clone, PartialEq)]
pub struct LedFault {
    text: String,
    instance: Option<String>,
    chip: usize,
    channel: usize,
    pub(crate) led: Led,
}

impl LedFault {
    /// Its bit in the chain called `name`, if it belongs there.
    pub(crate) fn bit_in(&self, name: &str, bits: usize, channels: usize) -> Option<usize> {
        let named = self
            .instance
            .as_ref()
            .is_none_or(|wanted| name == wanted || name.ends_with(&format!(".{wanted}")));
        self.chip
            .checked_mul(channels)?
            .checked_add(self.channel)
            .filter(|&bit| named && self.channel < channels && bit < bits)
    }
}

impl FromStr for LedFault {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let (instance, place) = text
            .rsplit_once('/')
            .map_or((None, text), |(instance, place)| {
                (Some(instance.into()), place)
            });
        let parsed: IResult<&str, _> =
            (usize, char(':'), usize, space0, char('='), rest).parse(place.trim());
        let wrong = || {
            format!(
                "`{text}` is not a fault; write CHIP:CHANNEL=open, =short or =short-gnd, such as 0:3=open"
            )
        };
        let (_, (chip, _, channel, _, _, kind)) = parsed.map_err(|_| wrong())?;
        let led = match kind.trim().to_lowercase().replace('_', "-").as_str() {
            "open" => Led::Open,
            "short" => Led::Short,
            "short-gnd" => Led::ShortToGround,
            _ => return Err(wrong()),
        };
        Ok(Self {
            text: text.into(),
            instance,
            chip,
            channel,
            led,
        })
    }
}

impl fmt::Display for LedFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
