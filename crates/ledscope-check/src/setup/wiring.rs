//! Which signal of a trace is which pin.

use ledscope_wave::{MAX_PROBES, Probe, Signal};

use crate::base::layout::{Layout, Role};

/// The order in which people list pins.
pub(crate) const SPOKEN: [Role; 6] = [
    Role::Clk,
    Role::Sdi,
    Role::Le,
    Role::Oe,
    Role::Sdo,
    Role::Row,
];

/// The signal that plays a role.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pin {
    /// What it does.
    pub role: Role,
    /// The name that selects it as an option.
    pub signal: String,
    /// Why it was chosen, if not for its name.
    pub reason: Option<String>,
    pub(crate) probe: Probe,
}

impl Pin {
    /// Bit `offset` of a signal.
    pub(crate) fn new(role: Role, signal: &Signal, offset: u32) -> Self {
        let bit = if signal.width() > 1 {
            format!("[{}]", signal.index_of(offset))
        } else {
            String::new()
        };
        Self {
            role,
            signal: signal.path() + &bit,
            reason: None,
            probe: Probe::new(signal.net(), offset),
        }
    }

    pub(crate) fn all_bits(role: Role, signal: &Signal) -> Vec<Self> {
        (0..signal.width().min(MAX_PROBES as u32 + 1))
            .map(|offset| Self::new(role, signal, offset))
            .collect()
    }

    pub(crate) fn wire(&self) -> (Option<u32>, u32) {
        (self.probe.net, self.probe.offset)
    }
}

/// The pins of a bus.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wiring {
    pub(crate) pins: Vec<Pin>,
}

impl Wiring {
    /// The ports of `ledscope_chain`.
    pub(crate) fn ports() -> Self {
        let pin = |((net, role), name): ((u32, Role), &str)| Pin {
            role,
            signal: name.into(),
            reason: None,
            probe: Probe::new(net, 0),
        };
        Self {
            pins: (0..)
                .zip(SPOKEN)
                .zip(["clk_i", "sdi_i", "le_i", "oe_ni", "sdo_o"])
                .map(pin)
                .collect(),
        }
    }

    /// All pins: CLK, SDI, LE, OE, SDO, rows.
    pub fn pins(&self) -> &[Pin] {
        &self.pins
    }

    /// The pins with a role.
    pub fn of(&self, role: Role) -> impl Iterator<Item = &Pin> {
        self.pins.iter().filter(move |pin| pin.role == role)
    }

    /// Where the pins lie in a step.
    pub fn layout(&self) -> Layout {
        let count = |role| self.of(role).count();
        Layout {
            lanes: count(Role::Sdi),
            has_oe: count(Role::Oe) > 0,
            has_sdo: count(Role::Sdo) > 0,
            row_lines: count(Role::Row),
        }
    }

    /// Each pin's bit in a step and a short label, such as `SDI 1`, in the order of [`pins`](Self::pins).
    pub fn rows(&self) -> Vec<(usize, Role, String)> {
        let layout = self.layout();
        let label = |role: Role, at: usize| {
            if layout.pins(role).len() > 1 {
                format!("{role} {at}")
            } else {
                role.to_string()
            }
        };
        let rows = |role| {
            layout
                .pins(role)
                .zip(self.of(role))
                .enumerate()
                .map(move |(at, (bit, _))| (bit, role, label(role, at)))
        };
        SPOKEN.into_iter().flat_map(rows).collect()
    }

    pub(crate) fn probes(&self) -> Vec<Probe> {
        let mut probes = vec![Probe::TIED_LOW; self.layout().width()];
        self.rows()
            .iter()
            .zip(&self.pins)
            .for_each(|((bit, ..), pin)| probes[*bit] = pin.probe);
        probes
    }
}
