//! Turns the changes of probed nets into steps.

use super::changes::Changes;
use super::ids::Ids;
use crate::builder::{OpenStep, Stamp};
use crate::error::{Halt, Result, quote};
use crate::step::{Levels, Probe, Step, Value, wired};

/// The pins that follow one net.
pub(super) struct Target {
    /// A bit for each.
    pub pins: u64,
    /// What each one-digit value makes of them.
    pub by_value: [Levels; 4],
    /// Each with its pin's number.
    probes: Vec<(usize, Probe)>,
    width: u32,
}

impl Target {
    fn new(net: u32, all_probes: &[Probe], ids: &Ids) -> Self {
        let mut target = Self {
            pins: 0,
            by_value: Default::default(),
            probes: Vec::new(),
            width: ids.width(net),
        };
        for (pin, _, probe) in wired(all_probes).filter(|&(_, probed, _)| probed == net) {
            target.pins |= 1 << pin;
            target.probes.push((pin, probe));
            for digit in Value::ALL {
                let value = if probe.offset == 0 {
                    digit
                } else {
                    digit.extension()
                };
                target.by_value[digit as usize].set(pin, probe.reads(value));
            }
        }
        target
    }
}

/// The nets that a pass follows.
pub(super) struct Selection {
    /// In ascending order. A net's place here is its slot.
    pub nets: Vec<u32>,
    /// By slot.
    pub targets: Vec<Target>,
    /// Every wired pin unknown.
    pub unknown: Levels,
}

impl Selection {
    pub fn new(probes: &[Probe], ids: &Ids) -> Self {
        let mut nets: Vec<u32> = wired(probes).map(|(_, net, _)| net).collect();
        nets.sort_unstable();
        nets.dedup();
        Self {
            targets: nets
                .iter()
                .map(|&net| Target::new(net, probes, ids))
                .collect(),
            nets,
            unknown: Levels::unknown_for(probes),
        }
    }
}

/// The steps that changes have made so far.
pub(super) struct Pins<'a> {
    pub selection: &'a Selection,
    pub open: OpenStep,
    pub steps: Vec<Step>,
}

impl<'a> Pins<'a> {
    pub fn new(selection: &'a Selection) -> Self {
        Self {
            selection,
            open: OpenStep::new(Stamp::default(), selection.unknown),
            steps: Vec::new(),
        }
    }
}

impl Changes for Pins<'_> {
    #[inline(always)]
    fn stamp(&mut self, stamp: Stamp) -> Result<()> {
        self.open.advance(stamp, &mut self.steps)
    }

    #[inline(always)]
    fn scalar(&mut self, slot: usize, value: Value) {
        let target = &self.selection.targets[slot];
        let new = target.by_value[value as usize];
        let levels = &mut self.open.levels;
        levels.high = levels.high & !target.pins | new.high;
        levels.unknown = levels.unknown & !target.pins | new.unknown;
    }

    fn vector(&mut self, slot: usize, digits: &[u8]) -> Result<()> {
        let target = &self.selection.targets[slot];
        let excess = digits.len().saturating_sub(target.width as usize);
        if digits[..excess].contains(&b'1') {
            return Err(Halt::failed(format!(
                "the value {} is wider than its {}-bit signal",
                quote(digits),
                target.width
            )));
        }
        for &(pin, probe) in &target.probes {
            let value = Value::of_digits(digits, probe.offset).unwrap_or(Value::Unknown);
            self.open.levels.set(pin, probe.reads(value));
        }
        Ok(())
    }

    fn gap(&mut self) {
        self.open.break_off(self.selection.unknown);
    }
}
