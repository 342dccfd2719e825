//! Says which bits of the design's ports are the chain's pins.

use ledscope_check::{Error, Role, Wiring};

use super::harness::{Design, Harness};
use crate::circuit::graph::Wire;
use crate::netlist::gates::{Net, Port};

#[derive(Debug, Clone)]
pub struct PortBit<'a> {
    pub role: Role,
    pub port: &'a Port,
    pub net: Net,
    pub is_inverted: bool,
}

impl PortBit<'_> {
    /// The level at the chip.
    pub fn wire(&self, harness: &Harness<'_>) -> Wire {
        harness
            .instance
            .wire(self.net)
            .inverted_if(self.is_inverted)
    }
}

pub struct Pins<'a> {
    pub bits: Vec<PortBit<'a>>,
}

impl<'a> Pins<'a> {
    /// `wiring` was found in a waveform of the outputs. SDO is what the user has named among the inputs.
    pub fn of(design: &'a Design<'_>, wiring: &Wiring) -> Result<Self, Error> {
        if wiring.is_tied(Role::Le) {
            return Err(design.error("a proof needs LE, since its frames are what LE latches"));
        }
        let mut bits = Vec::new();
        for pin in wiring.pins().iter().filter(|pin| !wiring.is_tied(pin.role)) {
            bits.extend(look_up(design, pin.role, &pin.signal)?);
        }
        let names = &design.task.options.pins.sdo;
        for name in names.iter().filter(|name| *name != "none") {
            bits.extend(look_up(design, Role::Sdo, name)?);
        }
        let pins = Self { bits };
        let (lanes, readouts) = (
            pins.with_role(Role::Sdi).count(),
            pins.with_role(Role::Sdo).count(),
        );
        if readouts != 0 && readouts != lanes {
            return Err(design.error(format!(
                "--sdo names {readouts} bits, but SDI has {lanes}; name one for each lane"
            )));
        }
        Ok(pins)
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &PortBit<'a>> {
        self.bits.iter().filter(move |bit| bit.role == role)
    }

    pub fn has_sdo(&self) -> bool {
        self.with_role(Role::Sdo).next().is_some()
    }

    pub fn wires(&self, role: Role, harness: &Harness<'_>) -> Vec<Wire> {
        self.with_role(role).map(|bit| bit.wire(harness)).collect()
    }

    pub fn ports(&self, are_inputs: bool) -> Vec<&'a Port> {
        let ports = self.bits.iter().map(|bit| bit.port);
        ports.filter(|port| port.is_input == are_inputs).collect()
    }
}

/// A name is a port or a bit of one, perhaps after `!` and the module's name.
fn look_up<'a>(design: &'a Design<'_>, role: Role, name: &str) -> Result<Vec<PortBit<'a>>, Error> {
    let path = name.trim_start_matches('!');
    let scope = format!("{}.", design.netlist.module);
    let wanted = path.strip_prefix(&scope).unwrap_or(path);
    let ports: Vec<&Port> = match role {
        Role::Sdo => design.free_inputs().collect(),
        _ => design
            .netlist
            .ports
            .iter()
            .filter(|port| !port.is_input)
            .collect(),
    };
    let mut bits = Vec::new();
    for port in ports {
        let (high, low) = port.range;
        for (offset, &net) in (0..).zip(&port.nets) {
            let index = if high >= low {
                low + offset
            } else {
                low - offset
            };
            if wanted == port.name || wanted == format!("{}[{index}]", port.name) {
                bits.push(PortBit {
                    role,
                    port,
                    net,
                    is_inverted: name.starts_with('!'),
                });
            }
        }
    }
    if bits.is_empty() {
        let kind = if role == Role::Sdo { "input" } else { "output" };
        let name = name.escape_debug();
        return Err(design.error(format!("{role} is `{name}`, but there is no such {kind}")));
    }
    Ok(bits)
}
