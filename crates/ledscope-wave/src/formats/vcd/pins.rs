//! Turns the changes of probed nets into steps.

use super::ids::Ids;
use super::scan::Changes;
use crate::builder::{OpenStep, Stamp};
use crate::error::{Halt, Result, quote};
use crate::step::{Levels, Probe, Step, Value, wired};

/// The pins that follow one net.
pub(super) struct Target {
    pub other_pins: u64,
    /// What each one-digit value makes of the pins.
    pub by_value: [Levels; 4],
    probes: Vec<(usize, Probe)>,
    width: u32,
}

/// The probed nets in ascending order, and a target for each.
pub(super) fn targets(probes: &[Probe], ids: &Ids) -> (Vec<u32>, Vec<Target>) {
    let mut nets: Vec<u32> = wired(probes).map(|(_, net, _)| net).collect();
    nets.sort_unstable();
    nets.dedup();
    let target = |&net: &u32| {
        let probes: Vec<_> = wired(probes)
            .filter(|wire| wire.1 == net)
            .map(|(pin, _, probe)| (pin, probe))
            .collect();
        let by_value = Value::ALL.map(|value| {
            let mut levels = Levels::default();
            for &(pin, probe) in &probes {
                levels.set(
                    pin,
                    probe.reads(if probe.offset == 0 {
                        value
                    } else {
                        value.extension()
                    }),
                );
            }
            levels
        });
        let other_pins = probes.iter().fold(!0, |pins, (pin, _)| pins & !(1 << pin));
        Target {
            other_pins,
            by_value,
            probes,
            width: ids.widths.get(net as usize).copied().unwrap_or(0),
        }
    };
    let targets = nets.iter().map(target).collect();
    (nets, targets)
}

pub(super) struct Pins<'a> {
    pub targets: &'a [Target],
    pub unknown: Levels,
    pub open: OpenStep,
    pub steps: Vec<Step>,
}

impl Changes for Pins<'_> {
    #[inline(always)]
    fn stamp(&mut self, stamp: Stamp) -> Result<()> {
        self.open.advance(stamp, &mut self.steps)
    }

    #[inline(always)]
    fn scalar(&mut self, slot: usize, value: Value) {
        let (target, levels) = (&self.targets[slot], &mut self.open.levels);
        let new = target.by_value[value as usize];
        *levels = Levels {
            high: levels.high & target.other_pins | new.high,
            unknown: levels.unknown & target.other_pins | new.unknown,
        };
    }

    fn vector(&mut self, slot: usize, digits: &[u8]) -> Result<()> {
        let target = &self.targets[slot];
        if digits[..digits.len().saturating_sub(target.width as usize)].contains(&b'1') {
            return Err(Halt::failed(format!(
                "the value {} is wider than its {}-bit signal",
                quote(digits),
                target.width
            )));
        }
        for &(pin, probe) in &target.probes {
            self.open.levels.set(
                pin,
                probe.reads(Value::of_digits(digits, probe.offset).unwrap_or(Value::Unknown)),
            );
        }
        Ok(())
    }

    fn gap(&mut self) {
        self.open.break_off(self.unknown);
    }
}
