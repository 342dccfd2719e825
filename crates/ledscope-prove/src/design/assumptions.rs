//! Reads a file of assumptions: one Verilog expression on each line, about the top module's ports.

use std::collections::HashSet;
use std::fmt::Write;

use ledscope_check::Error;

use crate::circuit::graph::{Circuit, Wire};
use crate::netlist::cone::Cone;
use crate::netlist::gates::{Driver, Net, Netlist, Port};
use crate::netlist::import::{Edges, Instance};
use crate::netlist::yosys;

const MODULE: &str = "ledscope_assumptions";
const CLOCK: &str = "ledscope_clock";
const RESULT: &str = "ledscope_holds";

pub struct Assumptions {
    netlist: Netlist,
    /// For each line, the net that is high while it holds.
    conditions: Vec<Net>,
    cone: Cone,
}

impl Assumptions {
    pub fn read(file: &str, text: &str, design: &Netlist) -> Result<Self, Error> {
        let expressions: Vec<&str> = text.lines().map(without_comment).collect();
        if expressions.iter().all(|line| line.is_empty()) {
            return Err(Error::new(format!("{file}: there is no assumption in it")));
        }
        let netlist = yosys::read_generated(file, &module(&expressions, design), MODULE)?;
        let nets_of = |name| netlist.port(name).map_or(&[][..], |port| &port.nets);
        // `$past` works only in a clocked block, so the value of this cycle is a register's input.
        let mut conditions = Vec::new();
        for &net in nets_of(RESULT) {
            conditions.push(match *netlist.driver(net) {
                Driver::FlipFlop { next, .. } => next,
                _ => net,
            });
        }
        let cone = Cone::of(&netlist, nets_of(CLOCK)[0], &conditions)
            .map_err(|cause| Error::new(format!("{file}: {cause}")))?;
        Ok(Self {
            netlist,
            conditions,
            cone,
        })
    }

    pub fn count(&self) -> usize {
        self.conditions.len()
    }

    /// The ports of the design that the assumptions speak of.
    pub fn ports<'a>(&self, design: &'a Netlist) -> Vec<&'a Port> {
        let used: HashSet<&Net> = self.cone.nets.iter().collect();
        let is_used = |port: &&Port| {
            let own = self.netlist.port(&port.name);
            own.is_some_and(|own| own.nets.iter().any(|net| used.contains(net)))
        };
        design.ports.iter().filter(is_used).collect()
    }

    /// Adds them to the circuit. The wire is high in the steps in which all hold.
    pub fn import(&self, circuit: &mut Circuit, edges: Edges, design: &Instance<'_>) -> Wire {
        // `$past` has any value in the first cycle, so that it constrains nothing there.
        let mut instance = Instance::new(&self.netlist, edges, false);
        for port in self.ports(design.netlist) {
            instance.bind(&port.name, &design.wires(&port.nets));
        }
        instance.import(circuit, &self.cone);
        circuit.all(&instance.wires(&self.conditions))
    }
}

/// No Verilog expression has a `#`. People who know SystemVerilog end their lines with a semicolon.
fn without_comment(line: &str) -> &str {
    let end = [line.find('#'), line.find("//")]
        .into_iter()
        .flatten()
        .min();
    let line = line[..end.unwrap_or(line.len())].trim();
    line.trim_end_matches(';')
}

/// A module in which each expression stands on the line that it has in the file, for Yosys's messages.
fn module(expressions: &[&str], design: &Netlist) -> String {
    let count = expressions.iter().filter(|line| !line.is_empty()).count();
    let mut text = format!("module {MODULE} (input wire {CLOCK}, ");
    for port in &design.ports {
        let (high, low) = port.range;
        let _ = write!(text, "input wire [{high}:{low}] \\{} , ", port.name);
    }
    let _ = write!(text, "output reg [{count}:1] {RESULT}); ");
    let mut number = 0;
    for expression in expressions {
        if !expression.is_empty() {
            number += 1;
            let _ = write!(
                text,
                "always @(posedge {CLOCK}) {RESULT}[{number}] <= ({expression}) != 0;"
            );
        }
        text.push('\n');
    }
    text + "endmodule\n"
}
