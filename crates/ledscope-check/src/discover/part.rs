//! Recognises the part when the user names none. Only what a faulty STP16 driver could not show is proof.

use ledscope_model::Part;

use super::clues::{Clues, Suspect};
use super::names::words;
use super::{families, trial};
use crate::base::error::Error;
use crate::base::layout::Role;
use crate::base::rule::Rule;

/// Each looks for the signs of one kind of chip. The first proof wins, or else the first hint.
const RECOGNISERS: &[fn(&Clues<'_>) -> Option<Suspect>] = &[
    families::by_commands,
    families::grey_scale_by_names,
    hc595_by_names,
    keys_as_ti_takes_them,
    hc595_by_chip_select,
    eight_bits_a_frame,
];

/// The rules on which ST's and TI's chips differ.
const KEY_RULES: &[Rule] = &[
    Rule::ModeSequence,
    Rule::DetectClocks,
    Rule::DetectRepeat,
    Rule::DetectPattern,
    Rule::StrayResume,
    Rule::SdoMismatch,
];

pub enum Recognition {
    /// It replaces the default.
    Taken {
        part: Box<Part>,
        note: String,
    },
    Suggested {
        note: String,
    },
}

/// A trace that has no finding as the default part stays one, whatever the signs.
pub fn recognise(clues: &Clues<'_>) -> Result<Option<Recognition>, Error> {
    let mut suspects: Vec<Suspect> = RECOGNISERS.iter().filter_map(|look| look(clues)).collect();
    suspects.sort_by_key(|suspect| !suspect.is_proven);
    let Some(Suspect {
        part: name,
        reason,
        is_proven,
    }) = suspects.into_iter().next()
    else {
        return Ok(None);
    };
    let part = Part::built_in(&name).map_err(Error::new)?;
    let options = &clues.bus.options;
    let title = part.name.clone();
    // The user's supply may be one that the suspect cannot have.
    if let Ok(part) = part.configured(options.given_vdd, options.given_readout)
        && is_proven
        && trial::has_findings(clues.trace, clues.bus)?
    {
        let note =
            format!("the part is taken to be the {title}, since {reason}; --part overrules that");
        let part = Box::new(part);
        return Ok(Some(Recognition::Taken { part, note }));
    }
    let note = format!("{reason}; if the chip is a {title}, give --part {name}");
    Ok(Some(Recognition::Suggested { note }))
}

fn hc595_by_names(clues: &Clues<'_>) -> Option<Suspect> {
    let clock = clues.pin_named(Role::Clk, &["srclk", "srck", "shcp", "hc595", "595"]);
    let latch = clues.pin_named(Role::Le, &["rclk", "rck", "stcp", "hc595", "595"]);
    let reason = match (clock, latch) {
        (Some(clock), Some(latch)) => format!("{clock} and {latch} are names of a 595's pins"),
        (Some(name), None) | (None, Some(name)) => format!("{name} is the name of a 595's pin"),
        (None, None) => return None,
    };
    // Other shift registers have an RCK too.
    if clock.is_none() && latch.is_some_and(|name| words::contains(name, &["rck"])) {
        return Some(Suspect::hinted("74hc595", reason));
    }
    Some(Suspect::proven("74hc595", reason))
}

fn hc595_by_chip_select(clues: &Clues<'_>) -> Option<Suspect> {
    clues.latches.clocks_while_selected()?;
    let reason = "whole bytes are clocked while LE is high, which only a latch that takes a rising edge ignores";
    Some(Suspect::hinted("74hc595", reason))
}

fn eight_bits_a_frame(clues: &Clues<'_>) -> Option<Suspect> {
    let clocks = clues.latches.usual_clocks_between()?;
    let reason = format!(
        "most frames have {clocks} clocks, which fits an STP08DP05, a TLC5916 or another chip of 8 bits"
    );
    (clocks % 16 == 8).then(|| Suspect::hinted("74hc595", reason))
}

/// ST's and TI's keys look alike, but TI's chips allow more after them.
fn keys_as_ti_takes_them(clues: &Clues<'_>) -> Option<Suspect> {
    if !clues.latches.has_key {
        return None;
    }
    let name = if clues.latches.usual_clocks_before()? % 16 == 8 {
        "tlc5916"
    } else {
        "tlc5926"
    };
    let mut as_ti = clues.bus.clone();
    as_ti.options.part = Part::built_in(name).ok()?;
    let broken = |bus| trial::broken_rules(clues.trace, bus, KEY_RULES).ok();
    let own = broken(clues.bus)?;
    let reason = "the keys and detections break fewer rules if they are TI's";
    (own > 0 && broken(&as_ti)? < own).then(|| Suspect::hinted(name, reason))
}
