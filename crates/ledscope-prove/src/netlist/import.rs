//! Copies a cone of a netlist into the circuit.

use std::collections::{BTreeMap, HashMap};

use super::cone::{Cone, without_inverters};
use super::gates::{Clocking, Driver, Edge, Net, Netlist, ReadPort};
use crate::circuit::graph::{Circuit, Origin, Register, Wire};

/// In which steps the registers of each clock edge take their input.
#[derive(Debug, Clone, Copy)]
pub struct Edges {
    /// High in a step that ends with a rising edge.
    pub before_rising: Wire,
    /// High in a step that ends with a falling edge.
    pub before_falling: Wire,
}

impl Edges {
    /// Each step is a whole cycle.
    pub const EVERY_STEP: Self = Self {
        before_rising: Wire::HIGH,
        before_falling: Wire::LOW,
    };
}

/// One use of a netlist in the circuit.
pub struct Instance<'a> {
    pub netlist: &'a Netlist,
    edges: Edges,
    /// Registers without an initial value start at zero, not at any value.
    starts_at_zero: bool,
    wires: HashMap<Net, Wire>,
    /// By their name in the source: the nodes of the flip-flops that are imported.
    pub registers: BTreeMap<&'a str, Vec<usize>>,
}

impl<'a> Instance<'a> {
    pub fn new(netlist: &'a Netlist, edges: Edges, starts_at_zero: bool) -> Self {
        Self {
            netlist,
            edges,
            starts_at_zero,
            wires: HashMap::new(),
            registers: BTreeMap::new(),
        }
    }

    /// Connects an input port, if the module has it. One that is left open is low.
    pub fn bind(&mut self, port: &str, wires: &[Wire]) {
        if let Some(port) = self.netlist.port(port) {
            self.wires.extend(port.nets.iter().zip(wires));
        }
    }

    pub fn bind_net(&mut self, net: Net, wire: Wire) {
        self.wires.insert(net, wire);
    }

    /// The wire of a net in the imported cone.
    pub fn wire(&self, net: Net) -> Wire {
        self.wires.get(&net).copied().unwrap_or(Wire::LOW)
    }

    pub fn wires(&self, nets: &[Net]) -> Vec<Wire> {
        nets.iter().map(|&net| self.wire(net)).collect()
    }

    pub fn import(&mut self, circuit: &mut Circuit, cone: &Cone) {
        let netlist = self.netlist;
        let mut flip_flops = Vec::new();
        let mut writes_to_word: HashMap<usize, Register> = HashMap::new();
        let mut reads = Vec::new();
        for &net in &cone.nets {
            let wire = match *netlist.driver(net) {
                Driver::Input | Driver::Unsupported(_) => continue,
                Driver::Constant(is_high) => Wire::LOW.inverted_if(is_high),
                Driver::Undefined => {
                    circuit.inputs(Origin::Undefined(netlist.name(net).into()), 1)[0]
                }
                Driver::Not(input) => !self.wire(input),
                Driver::And(left, right) => circuit.and(self.wire(left), self.wire(right)),
                Driver::FlipFlop { next, clock } => {
                    let initial = self.initial_value(circuit, net);
                    let register = circuit.register(initial);
                    flip_flops.push((register, next, clock));
                    self.registers
                        .entry(netlist.name(net))
                        .or_default()
                        .push(register.node());
                    register.output
                }
                Driver::MemoryRead(number) => {
                    let port = &netlist.read_ports[number];
                    let was_written = writes_to_word.entry(number).or_insert_with(|| {
                        let register = circuit.register(Wire::HIGH);
                        reads.push((register, port));
                        register
                    });
                    self.read_any_value(circuit, port, was_written.output)
                }
            };
            self.wires.insert(net, wire);
        }

        for (register, next, clock) in flip_flops {
            let is_clocked = clock.map_or(Wire::HIGH, |clock| self.before_edge(clock));
            let next = circuit.choose(is_clocked, self.wire(next), register.output);
            circuit.drive(register, next);
        }
        for (register, port) in reads {
            let is_written = self.writes_what_is_read(circuit, port);
            circuit.drive(register, is_written);
        }
    }

    /// What `nets` show just after a clock edge, while the registers still have their old values.
    pub fn just_after_edge(
        &self,
        circuit: &mut Circuit,
        cone: &Cone,
        clock: Net,
        nets: &[Net],
    ) -> Vec<Wire> {
        let mut wires = self.wires.clone();
        wires.insert(clock, !self.wire(clock));
        for &net in &cone.nets {
            let wire = match *self.netlist.driver(net) {
                Driver::Not(input) => !wires[&input],
                Driver::And(left, right) => circuit.and(wires[&left], wires[&right]),
                _ => continue,
            };
            wires.insert(net, wire);
        }
        nets.iter().map(|net| wires[net]).collect()
    }

    fn initial_value(&self, circuit: &mut Circuit, net: Net) -> Wire {
        match self.netlist.initial_value(net) {
            Some(is_high) => Wire::LOW.inverted_if(is_high),
            None if self.starts_at_zero => Wire::LOW,
            None => circuit.inputs(Origin::PowerUp(self.netlist.name(net).into()), 1)[0],
        }
    }

    fn before_edge(&self, clock: Clocking) -> Wire {
        match without_inverters(self.netlist, clock).edge {
            Edge::Rising => self.edges.before_rising,
            Edge::Falling => self.edges.before_falling,
        }
    }

    /// A large memory gives any value, and keeps it until the address moves or the word is written.
    fn read_any_value(&self, circuit: &mut Circuit, port: &ReadPort, was_written: Wire) -> Wire {
        let address = self.wires(&port.address);
        let before: Vec<Wire> = address.iter().map(|&bit| circuit.previous(bit)).collect();
        let has_moved = circuit.differ(&address, &before);
        let is_new = circuit.or(has_moved, was_written);
        let value = circuit.inputs(Origin::Memory(port.memory.clone()), 1)[0];
        circuit.hold(is_new, value)
    }

    fn writes_what_is_read(&self, circuit: &mut Circuit, port: &ReadPort) -> Wire {
        let mut hits = Vec::new();
        for write in &port.writes {
            let is_enabled = circuit.any(&self.wires(&write.enables));
            let is_writing = circuit.and(is_enabled, self.before_edge(write.clock));
            let is_elsewhere =
                circuit.differ(&self.wires(&write.address), &self.wires(&port.address));
            hits.push(circuit.and(is_writing, !is_elsewhere));
        }
        circuit.any(&hits)
    }
}
