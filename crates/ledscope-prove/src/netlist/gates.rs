//! A flat design: its ports, and what drives each net.

use std::collections::HashMap;

use super::json::{self, Bit, Cell, Module, Signal};

/// Yosys numbers its nets from 2, which leaves room for the two constants.
pub type Net = usize;
const LOW: Net = 0;
const HIGH: Net = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Rising,
    Falling,
}

#[derive(Debug, Clone, Copy)]
pub struct Clocking {
    pub net: Net,
    pub edge: Edge,
}

#[derive(Debug, Clone)]
pub enum Driver {
    Constant(bool),
    /// An input port.
    Input,
    /// `x`, `z`, or nothing at all.
    Undefined,
    Not(Net),
    And(Net, Net),
    /// Without a clock it is the state of a latch, which is stored at every step.
    FlipFlop {
        next: Net,
        clock: Option<Clocking>,
    },
    /// A bit of the read port with this number.
    MemoryRead(usize),
    /// Something that cannot be modelled, and why.
    Unsupported(String),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub is_input: bool,
    /// Least significant first.
    pub nets: Vec<Net>,
    /// The indices of the most and the least significant bit.
    pub range: (i64, i64),
}

/// A read port of a memory that Yosys left whole because it is large.
#[derive(Debug, Clone)]
pub struct ReadPort {
    pub memory: String,
    pub address: Vec<Net>,
    pub writes: Vec<WritePort>,
}

#[derive(Debug, Clone)]
pub struct WritePort {
    pub clock: Clocking,
    pub address: Vec<Net>,
    pub enables: Vec<Net>,
}

#[derive(Debug, Default)]
pub struct Netlist {
    pub module: String,
    pub ports: Vec<Port>,
    pub read_ports: Vec<ReadPort>,
    drivers: Vec<Driver>,
    names: HashMap<Net, String>,
    initial_values: HashMap<Net, bool>,
}

impl Netlist {
    /// Reads the top module of Yosys's JSON.
    pub fn parse(text: &[u8]) -> Result<Self, String> {
        let file: json::File = serde_json::from_slice(text).map_err(|error| error.to_string())?;
        let mut modules = file.modules.into_iter();
        let top = modules.find(|(_, module)| module.attributes.contains_key("top"));
        let (name, module) = top.ok_or("there is no top module, or it is empty")?;

        let mut netlist = Self {
            module: name,
            drivers: vec![Driver::Undefined; net_count(&module)],
            ..Self::default()
        };
        netlist.drivers[LOW] = Driver::Constant(false);
        netlist.drivers[HIGH] = Driver::Constant(true);
        for (name, port) in module.ports {
            let port = serde_json::from_value(port).map_err(|error| error.to_string())?;
            netlist.add_port(name, &port);
        }
        for (name, signal) in &module.netnames {
            netlist.add_signal(name, signal);
        }
        for (name, cell) in &module.cells {
            netlist.add_cell(name, cell);
        }
        Ok(netlist)
    }

    pub fn driver(&self, net: Net) -> &Driver {
        &self.drivers[net]
    }

    pub fn net_count(&self) -> usize {
        self.drivers.len()
    }

    pub fn port(&self, name: &str) -> Option<&Port> {
        self.ports.iter().find(|port| port.name == name)
    }

    pub fn initial_value(&self, net: Net) -> Option<bool> {
        self.initial_values.get(&net).copied()
    }

    pub fn has_name(&self, net: Net) -> bool {
        self.names.contains_key(&net)
    }

    /// The signal that a net belongs to, or else where it comes from.
    pub fn name(&self, net: Net) -> &str {
        self.names
            .get(&net)
            .map_or("the output of some logic", String::as_str)
    }

    /// Each `x` gets a net of its own, so that it can differ from the others.
    fn net(&mut self, bit: Bit) -> Net {
        match bit {
            Bit::Net(net) => net,
            Bit::Constant('0') => LOW,
            Bit::Constant('1') => HIGH,
            Bit::Constant(_) => {
                let net = self.drivers.len();
                self.drivers.push(Driver::Undefined);
                self.names.insert(net, "an x or z in the source".into());
                net
            }
        }
    }

    fn connection(&mut self, cell: &Cell, port: &str) -> Vec<Net> {
        let bits = cell.connections.get(port).into_iter().flatten();
        bits.map(|&bit| self.net(bit)).collect()
    }

    fn connect(&mut self, net: Net, driver: Driver) {
        self.drivers[net] = match self.drivers[net] {
            Driver::Undefined => driver,
            _ => Driver::Unsupported(format!("{} has more than one driver", self.name(net))),
        };
    }

    fn add_port(&mut self, name: String, port: &Signal) {
        let nets: Vec<Net> = port.bits.iter().map(|&bit| self.net(bit)).collect();
        let is_input = port.direction == "input";
        for &net in nets.iter().filter(|&&net| net > HIGH) {
            self.names.entry(net).or_insert_with(|| name.clone());
            if is_input {
                self.connect(net, Driver::Input);
            }
        }
        let highest = port.offset + nets.len() as i64 - 1;
        let range = match port.upto {
            0 => (highest, port.offset),
            _ => (port.offset, highest),
        };
        self.ports.push(Port {
            name,
            is_input,
            nets,
            range,
        });
    }

    fn add_signal(&mut self, name: &str, signal: &Signal) {
        let mut initial = json::text(&signal.attributes, "init").chars().rev();
        for &bit in &signal.bits {
            let digit = initial.next();
            let Bit::Net(net) = bit else { continue };
            if let Some(digit @ ('0' | '1')) = digit {
                self.initial_values.insert(net, digit == '1');
            }
            if signal.hide_name == 0 {
                self.names.entry(net).or_insert_with(|| name.into());
            }
        }
    }

    fn add_cell(&mut self, name: &str, cell: &Cell) {
        let mut input = |port: &str| self.connection(cell, port).pop().unwrap_or(LOW);
        let (output, driver) = match cell.kind.as_str() {
            "$_NOT_" => ("Y", Driver::Not(input("A"))),
            "$_AND_" => ("Y", Driver::And(input("A"), input("B"))),
            "$_DFF_P_" => ("Q", flip_flop(input("D"), input("C"), Edge::Rising)),
            "$_DFF_N_" => ("Q", flip_flop(input("D"), input("C"), Edge::Falling)),
            "$_FF_" => {
                let next = input("D");
                ("Q", Driver::FlipFlop { next, clock: None })
            }
            "$mem_v2" => return self.add_memory(name, cell),
            _ => return self.add_unsupported(name, cell),
        };
        // The last place is the innermost; those before it are instances.
        let place = json::text(&cell.attributes, "src").rsplit('|').next();
        for net in self.connection(cell, output) {
            if let Some(place) = place.filter(|place| output == "Q" && !place.is_empty()) {
                let line = place.rsplit_once('-').map_or(place, |(start, _)| start);
                let name = || format!("the register at {line}");
                self.names.entry(net).or_insert_with(name);
            }
            self.connect(net, driver.clone());
        }
    }

    fn add_memory(&mut self, name: &str, cell: &Cell) {
        let number = |name| usize::from_str_radix(json::text(&cell.parameters, name), 2);
        let (Ok(width @ 1..), Ok(address_bits @ 1..)) = (number("WIDTH"), number("ABITS")) else {
            return self.add_unsupported(name, cell);
        };
        let clocks = self.connection(cell, "WR_CLK");
        let addresses = self.connection(cell, "WR_ADDR");
        let enables = self.connection(cell, "WR_EN");
        let mut polarities = json::text(&cell.parameters, "WR_CLK_POLARITY").chars();
        let mut writes = Vec::new();
        for (port, &net) in clocks.iter().enumerate() {
            let edge = match polarities.next_back() {
                Some('1') => Edge::Rising,
                _ => Edge::Falling,
            };
            writes.push(WritePort {
                clock: Clocking { net, edge },
                address: addresses[port * address_bits..][..address_bits].to_vec(),
                enables: enables[port * width..][..width].to_vec(),
            });
        }

        let addresses = self.connection(cell, "RD_ADDR");
        let data = self.connection(cell, "RD_DATA");
        for (address, word) in addresses.chunks(address_bits).zip(data.chunks(width)) {
            for &net in word {
                self.connect(net, Driver::MemoryRead(self.read_ports.len()));
            }
            self.read_ports.push(ReadPort {
                memory: name.into(),
                address: address.to_vec(),
                writes: writes.clone(),
            });
        }
    }

    fn add_unsupported(&mut self, name: &str, cell: &Cell) {
        let reason = format!(
            "{name} is a {}, whose inside is not known; give its Verilog model as one more source",
            cell.kind
        );
        for port in cell.connections.keys() {
            if cell.port_directions.get(port).map(String::as_str) == Some("input") {
                continue;
            }
            for net in self.connection(cell, port) {
                if net > HIGH {
                    self.drivers[net] = Driver::Unsupported(reason.clone());
                }
            }
        }
    }
}

fn flip_flop(next: Net, net: Net, edge: Edge) -> Driver {
    let clock = Some(Clocking { net, edge });
    Driver::FlipFlop { next, clock }
}

fn net_count(module: &Module) -> usize {
    let of_signals = module.netnames.values().map(|signal| &signal.bits);
    let of_cells = module
        .cells
        .values()
        .flat_map(|cell| cell.connections.values());
    let mut highest = HIGH;
    for bit in of_signals.chain(of_cells).flatten() {
        if let Bit::Net(net) = *bit {
            highest = highest.max(net);
        }
    }
    highest + 1
}
