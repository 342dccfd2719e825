//! Which signal of a trace is which pin.

use ledscope_wave::{Level, MAX_PROBES, Probe};

use crate::base::layout::{Layout, Role};

/// Eight lines address 256 rows.
pub(crate) const MAX_ROW_LINES: usize = 8;

/// The order in which people list pins.
pub(crate) const SPOKEN: [Role; 8] = [
    Role::Clk,
    Role::Sdi,
    Role::Le,
    Role::Oe,
    Role::Sdo,
    Role::Row,
    Role::GreyClock,
    Role::Vprg,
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
    /// The trace has it as volts.
    pub(crate) is_analog: bool,
}

impl Pin {
    /// What to read for it.
    #[doc(hidden)]
    pub fn probe(&self) -> Probe {
        self.probe
    }
}

/// The pins of a bus.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wiring {
    pub(crate) pins: Vec<Pin>,
}

impl Wiring {
    /// The ports of `ledscope_panel`, or with one lane and no rows those of `ledscope_chain`.
    pub(crate) fn ports(lanes: usize, row_lines: usize) -> Result<Self, String> {
        if row_lines > MAX_ROW_LINES {
            return Err(format!("the limit is {MAX_ROW_LINES} row lines"));
        }
        let most_lanes = (MAX_PROBES - 3 - row_lines) / 2;
        if !(1..=most_lanes).contains(&lanes) {
            return Err(format!(
                "there must be 1 to {most_lanes} lanes, not {lanes}"
            ));
        }
        let ports = [
            (Role::Clk, "clk_i", 1),
            (Role::Sdi, "sdi_i", lanes),
            (Role::Le, "le_i", 1),
            (Role::Oe, "oe_ni", 1),
            (Role::Sdo, "sdo_o", lanes),
            (Role::Row, "row_i", row_lines),
        ];
        let mut pins = Vec::new();
        for (role, name, width) in ports {
            for bit in 0..width {
                pins.push(Pin {
                    role,
                    signal: match width {
                        1 => name.into(),
                        _ => format!("{name}[{bit}]"),
                    },
                    reason: None,
                    probe: Probe::new(pins.len() as u32, 0),
                    is_analog: false,
                });
            }
        }
        Ok(Self { pins })
    }

    pub(crate) fn add_port(&mut self, role: Role, name: &str) {
        self.pins.push(Pin {
            role,
            signal: name.into(),
            reason: None,
            probe: Probe::new(self.pins.len() as u32, 0),
            is_analog: false,
        });
    }

    /// Keeps the pins in the order of [`SPOKEN`].
    pub(crate) fn insert(&mut self, pin: Pin) {
        self.pins.push(pin);
        self.pins
            .sort_by_key(|pin| SPOKEN.iter().position(|&role| role == pin.role));
    }

    /// All pins: CLK, SDI, LE, OE, SDO, rows, GSCLK, VPRG.
    pub fn pins(&self) -> &[Pin] {
        &self.pins
    }

    /// The pins with a role.
    pub fn of(&self, role: Role) -> impl Iterator<Item = &Pin> {
        self.pins.iter().filter(move |pin| pin.role == role)
    }

    /// Whether the board ties the pin: LE high, or OE low.
    pub fn is_tied(&self, role: Role) -> bool {
        self.of(role).any(|pin| pin.probe.net.is_none())
    }

    /// Where the pins lie in a step.
    pub fn layout(&self) -> Layout {
        let count = |role| self.of(role).count();
        Layout {
            lanes: count(Role::Sdi),
            has_oe: count(Role::Oe) > 0,
            has_sdo: count(Role::Sdo) > 0,
            row_lines: count(Role::Row),
            has_gsclk: count(Role::GreyClock) > 0,
            has_vprg: count(Role::Vprg) > 0,
        }
    }

    /// Each pin's bit in a step and a short label, such as `SDI 1`, in the order of [`pins`](Self::pins).
    pub fn rows(&self) -> Vec<(usize, Role, String)> {
        let layout = self.layout();
        let mut rows = Vec::new();
        for role in SPOKEN {
            let bits = layout.pins(role);
            for number in 0..self.of(role).count().min(bits.len()) {
                let label = match bits.len() {
                    1 => role.to_string(),
                    _ => format!("{role} {number}"),
                };
                rows.push((bits.start + number, role, label));
            }
        }
        rows
    }

    /// The label of each bit of a step.
    pub(crate) fn labels(&self) -> Vec<String> {
        let mut labels = vec![String::new(); self.layout().width()];
        for (bit, _, label) in self.rows() {
            labels[bit] = label;
        }
        labels
    }

    /// The bits of a step that the trace has as volts.
    pub(crate) fn analog_pins(&self) -> u64 {
        let mut pins = 0;
        for ((bit, ..), pin) in self.rows().into_iter().zip(&self.pins) {
            if pin.is_analog {
                pins |= 1 << bit;
            }
        }
        pins
    }

    /// With them, a floating OE reads high and a floating LE low.
    pub(crate) fn set_pull_resistors(&mut self, has_them: bool) {
        for pin in &mut self.pins {
            pin.probe.floating = match pin.role {
                Role::Oe if has_them => Level::High,
                Role::Le if has_them => Level::Low,
                _ => Level::Unknown,
            };
        }
    }

    /// What to read for each bit of a step. A missing OE is tied low.
    pub(crate) fn probes(&self) -> Vec<Probe> {
        let mut probes = vec![Probe::TIED_LOW; self.layout().width()];
        for ((bit, ..), pin) in self.rows().into_iter().zip(&self.pins) {
            probes[bit] = pin.probe;
        }
        probes
    }
}
