//! Broken LEDs for a simulation.

use std::fmt;
use std::str::FromStr;

use ledscope_check::Bus;
use ledscope_model::Led;
use nom::character::complete::{char, space0, usize};
use nom::combinator::rest;
use nom::multi::separated_list1;
use nom::sequence::{preceded, separated_pair};
use nom::{IResult, Parser};

use crate::names::names_instance;

/// `CHIP:CHANNEL=open|short|short-gnd`. `LANE:` in front picks another lane than the first, and `INSTANCE/` in front of
/// all picks one chain.
#[derive(Debug, Clone, PartialEq)]
pub struct LedFault {
    text: String,
    instance: Option<String>,
    pub(crate) lane: usize,
    chip: usize,
    channel: usize,
    pub(crate) led: Led,
}

impl LedFault {
    /// Its bit in its lane, if it belongs to this bus.
    pub(crate) fn bit_in(&self, bus: &Bus) -> Option<usize> {
        if let Some(instance) = &self.instance
            && !names_instance(instance, &bus.trace)
        {
            return None;
        }
        let channels = bus.options.part.channels();
        let bit = self.chip.checked_mul(channels)?.checked_add(self.channel)?;
        let lanes = bus.wiring.layout().lanes;
        (self.lane < lanes && self.channel < channels && bit < bus.outputs()).then_some(bit)
    }
}

/// The numbers before `=`, and the text after it.
fn place_and_kind(text: &str) -> IResult<&str, (Vec<usize>, &str)> {
    let place = separated_list1(char(':'), usize);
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
        let (_, (place, kind)) = place_and_kind(fault.trim()).map_err(|_| wrong())?;
        let (lane, chip, channel) = match place[..] {
            [chip, channel] => (0, chip, channel),
            [lane, chip, channel] => (lane, chip, channel),
            _ => return Err(wrong()),
        };
        let led = match kind.trim().to_lowercase().replace('_', "-").as_str() {
            "open" => Led::Open,
            "short" => Led::Short,
            "short-gnd" => Led::ShortToGround,
            _ => return Err(wrong()),
        };
        Ok(Self {
            text: text.into(),
            instance,
            lane,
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
