//! Broken LEDs for a simulation.

use std::fmt;
use std::str::FromStr;

use ledscope_check::Bus;
use ledscope_model::Led;
use nom::character::complete::{char, space0, usize};
use nom::combinator::rest;
use nom::sequence::{preceded, separated_pair};
use nom::{IResult, Parser};

use crate::names::names_instance;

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
    /// Its bit in a chain, if it belongs there.
    pub(crate) fn bit_in(&self, bus: &Bus) -> Option<usize> {
        if let Some(instance) = &self.instance
            && !names_instance(instance, &bus.trace)
        {
            return None;
        }
        let channels = bus.options.part.channels();
        let bit = self.chip.checked_mul(channels)?.checked_add(self.channel)?;
        (self.channel < channels && bit < bus.bits).then_some(bit)
    }
}

/// The chip and the channel, and the text after `=`.
fn place_and_kind(text: &str) -> IResult<&str, ((usize, usize), &str)> {
    let place = separated_pair(usize, char(':'), usize);
    separated_pair(place, preceded(space0, char('=')), rest).parse(text)
}

impl FromStr for LedFault {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let wrong = || {
            format!(
                "`{text}` is not a fault; write CHIP:CHANNEL=open, =short or =short-gnd, such as 0:3=open"
            )
        };
        let (instance, fault) = match text.rsplit_once('/') {
            Some((instance, fault)) => (Some(instance.into()), fault),
            None => (None, text),
        };
        let (_, ((chip, channel), kind)) = place_and_kind(fault.trim()).map_err(|_| wrong())?;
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
