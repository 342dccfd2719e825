//! The nets that a pass follows, for the formats that store changes net by net.

use crate::step::{Levels, Probe, Value, wired};

/// The pins that follow one net.
pub(crate) struct Target {
    /// A bit for each.
    pub pins: u64,
    /// What each one-digit value makes of them.
    pub by_value: [Levels; 4],
    /// Each with its pin's number.
    probes: Vec<(usize, Probe)>,
}

impl Target {
    fn new(net: u32, all_probes: &[Probe]) -> Self {
        let mut target = Self {
            pins: 0,
            by_value: Default::default(),
            probes: Vec::new(),
        };
        for (pin, _, probe) in wired(all_probes).filter(|&(_, probed, _)| probed == net) {
            target.pins |= 1 << pin;
            target.probes.push((pin, probe));
        }
        target.by_value = Value::ALL.map(|digit| {
            target.levels_of(|offset| {
                if offset == 0 {
                    digit
                } else {
                    digit.extension()
                }
            })
        });
        target
    }

    /// The levels of the pins, given the net's bit at each offset. All other pins are low.
    #[inline]
    pub fn levels_of(&self, bit: impl Fn(u32) -> Value) -> Levels {
        let mut levels = Levels::default();
        for &(pin, probe) in &self.probes {
            levels.set(pin, probe.reads(bit(probe.offset)));
        }
        levels
    }

    /// Likewise for a value in binary digits.
    pub fn levels_of_digits(&self, digits: &[u8]) -> Levels {
        self.levels_of(|offset| Value::of_digits(digits, offset).unwrap_or(Value::Unknown))
    }
}

pub(crate) struct Selection {
    /// In ascending order. A net's place here is its slot.
    pub nets: Vec<u32>,
    /// By slot.
    pub targets: Vec<Target>,
    /// Every wired pin unknown.
    pub unknown: Levels,
}

impl Selection {
    pub fn new(probes: &[Probe]) -> Self {
        let mut nets: Vec<u32> = wired(probes).map(|(_, net, _)| net).collect();
        nets.sort_unstable();
        nets.dedup();
        Self {
            targets: nets.iter().map(|&net| Target::new(net, probes)).collect(),
            nets,
            unknown: Levels::unknown_for(probes),
        }
    }
}
