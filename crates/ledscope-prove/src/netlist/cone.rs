//! Finds the logic behind some nets, and says why if it cannot be proved.
//!
//! Only this logic has to be synchronous to the one clock. The rest of a design may do anything.

use super::gates::{Clocking, Driver, Edge, Net, Netlist};

/// Everything that can ever affect some nets.
#[derive(Debug, Default)]
pub struct Cone {
    /// A gate's net comes after those of its inputs.
    pub nets: Vec<Net>,
    /// Something happens at the clock's falling edge too.
    pub uses_both_edges: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    /// Its inputs are being visited, so meeting it again means a loop.
    Open,
    Done,
}

struct Search<'a> {
    netlist: &'a Netlist,
    clock: Net,
    visits: Vec<Visit>,
    /// Nets that feed a register, and so start a search of their own.
    roots: Vec<Net>,
    cone: Cone,
}

impl Cone {
    pub fn of(netlist: &Netlist, clock: Net, nets: &[Net]) -> Result<Self, String> {
        let mut search = Search {
            netlist,
            clock,
            visits: vec![Visit::NotYet; netlist.net_count()],
            roots: nets.to_vec(),
            cone: Self::default(),
        };
        while let Some(root) = search.roots.pop() {
            search.visit(root)?;
        }
        Ok(search.cone)
    }
}

/// A register's clock, with the inverters in front of it taken into the edge.
pub fn without_inverters(netlist: &Netlist, mut clocking: Clocking) -> Clocking {
    // The bound ends the walk round a ring of inverters.
    for _ in 0..netlist.net_count() {
        let Driver::Not(input) = *netlist.driver(clocking.net) else {
            break;
        };
        clocking.net = input;
        clocking.edge = match clocking.edge {
            Edge::Rising => Edge::Falling,
            Edge::Falling => Edge::Rising,
        };
    }
    clocking
}

impl Search<'_> {
    /// Depth first, with a stack of its own, since a chain of gates can be very long.
    fn visit(&mut self, root: Net) -> Result<(), String> {
        let mut stack = vec![root];
        while let Some(&net) = stack.last() {
            if self.visits[net] == Visit::NotYet {
                self.visits[net] = Visit::Open;
                for input in self.inputs_in_same_step(net)? {
                    match self.visits[input] {
                        Visit::NotYet => stack.push(input),
                        Visit::Open => return Err(self.loop_through(input, &stack)),
                        Visit::Done => {}
                    }
                }
                continue;
            }
            if self.visits[net] == Visit::Open {
                self.visits[net] = Visit::Done;
                self.cone.nets.push(net);
            }
            stack.pop();
        }
        Ok(())
    }

    fn inputs_in_same_step(&mut self, net: Net) -> Result<Vec<Net>, String> {
        let netlist = self.netlist;
        match netlist.driver(net) {
            Driver::Constant(_) | Driver::Undefined => Ok(Vec::new()),
            Driver::Input => {
                self.cone.uses_both_edges |= net == self.clock;
                Ok(Vec::new())
            }
            &Driver::Not(input) => Ok(vec![input]),
            &Driver::And(left, right) => Ok(vec![left, right]),
            &Driver::FlipFlop { next, clock } => {
                if let Some(clocking) = clock {
                    self.accept_clock(clocking, netlist.name(net))?;
                }
                self.roots.push(next);
                Ok(Vec::new())
            }
            &Driver::MemoryRead(port) => {
                let port = &netlist.read_ports[port];
                for write in &port.writes {
                    self.accept_clock(write.clock, &port.memory)?;
                    self.roots
                        .extend(write.address.iter().chain(&write.enables));
                }
                Ok(port.address.clone())
            }
            Driver::Unsupported(reason) => Err(reason.clone()),
        }
    }

    fn accept_clock(&mut self, clocking: Clocking, register: &str) -> Result<(), String> {
        let Clocking { net, edge } = without_inverters(self.netlist, clocking);
        if net == self.clock {
            self.cone.uses_both_edges |= edge == Edge::Falling;
            return Ok(());
        }
        let (own, given) = (self.netlist.name(net), self.netlist.name(self.clock));
        let advice = match self.netlist.driver(net) {
            Driver::Input => "correct --clock, or give as --top a module that has only one clock",
            _ => {
                "use a clock enable, or give as --top the module that runs on that clock, with its rate"
            }
        };
        Err(format!(
            "{register} is clocked by {own}, not by {given}, and a proof covers one clock; {advice}"
        ))
    }

    /// `stack` holds the loop, from `start` on.
    fn loop_through(&self, start: Net, stack: &[Net]) -> String {
        let members = stack.iter().skip_while(|&&net| net != start);
        let mut open = members.filter(|&&net| self.visits[net] == Visit::Open);
        let named = open.find(|&&net| self.netlist.has_name(net));
        let name = self.netlist.name(*named.unwrap_or(&start));
        format!("{name} is in a loop of logic without a register")
    }
}
