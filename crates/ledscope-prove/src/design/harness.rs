//! Puts the design into a circuit, with its clock running, its reset applied and its inputs free.

use ledscope_check::Error;
use ledscope_model::did_you_mean;

use super::assumptions::Assumptions;
use super::steps::Steps;
use crate::circuit::graph::{Circuit, Origin, Wire};
use crate::netlist::cone::Cone;
use crate::netlist::gates::{Net, Netlist, Port};
use crate::netlist::import::{Edges, Instance};
use crate::netlist::yosys;
use crate::solve::problem::Problem;
use crate::task::Task;

/// The design as Yosys has read it, with the task's ports looked up.
pub struct Design<'a> {
    pub task: &'a Task,
    pub netlist: Netlist,
    pub clock: Net,
    /// One for each of the task's resets.
    resets: Vec<Net>,
    pub assumptions: Option<Assumptions>,
}

impl<'a> Design<'a> {
    pub fn read(task: &'a Task) -> Result<Self, Error> {
        let netlist = yosys::read_sources(&task.sources)?;
        let clock = single_input(&netlist, "--clock", &task.clock.port)?;
        let mut resets = Vec::new();
        for reset in &task.resets {
            resets.push(single_input(&netlist, "--reset", &reset.port)?);
            if resets.contains(&clock) {
                return Err(Error::new(format!("--reset: {} is the clock", reset.port)));
            }
        }
        let assumptions = match &task.assumptions {
            Some((file, text)) => Some(Assumptions::read(file, text, &netlist)?),
            None => None,
        };
        Ok(Self {
            task,
            netlist,
            clock,
            resets,
            assumptions,
        })
    }

    /// An error about the design as a whole.
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("{}: {cause}", self.netlist.module))
    }

    /// The inputs that are neither the clock nor a reset.
    pub fn free_inputs(&self) -> impl Iterator<Item = &Port> {
        let inputs = self.netlist.ports.iter().filter(|port| port.is_input);
        inputs.filter(|port| port.nets[0] != self.clock && !self.resets.contains(&port.nets[0]))
    }
}

fn single_input(netlist: &Netlist, option: &str, name: &str) -> Result<Net, Error> {
    let inputs = netlist.ports.iter().filter(|port| port.is_input);
    let candidates: Vec<&Port> = inputs.filter(|port| port.nets.len() == 1).collect();
    // VHDL ignores case.
    let in_any_case = candidates
        .iter()
        .find(|port| port.name.eq_ignore_ascii_case(name));
    if let Some(port) = candidates
        .iter()
        .find(|port| port.name == name)
        .or(in_any_case)
    {
        return Ok(port.nets[0]);
    }
    let names: Vec<&str> = candidates.iter().map(|port| port.name.as_str()).collect();
    let advice = match did_you_mean(name, names.iter().copied(), 2) {
        Some(nearest) => format!("did you mean {nearest}?"),
        None if names.is_empty() => {
            "it has none; give as --top the controller, not a testbench".into()
        }
        None => format!("it has {}", names.join(", ")),
    };
    Err(Error::new(format!(
        "{option}: {} has no one-bit input `{}`; {advice}",
        netlist.module,
        name.escape_debug()
    )))
}

/// The logic behind some of the design's outputs, ready to run.
pub struct Harness<'a> {
    pub design: &'a Design<'a>,
    pub circuit: Circuit,
    pub instance: Instance<'a>,
    pub cone: Cone,
    pub steps: Steps,
    pub edges: Edges,
    pub in_reset: Wire,
    /// High in the steps that keep the assumptions.
    pub assumed: Wire,
    /// The outputs that are in the circuit.
    pub outputs: Vec<&'a Port>,
}

impl<'a> Harness<'a> {
    /// `from_chips` are the inputs that the chips drive, which may change at either edge.
    pub fn new(
        design: &'a Design<'a>,
        mut outputs: Vec<&'a Port>,
        from_chips: &[&Port],
    ) -> Result<Self, Error> {
        let (task, netlist) = (design.task, &design.netlist);
        if let Some(assumptions) = &design.assumptions {
            outputs.extend(assumptions.ports(netlist));
        }
        let is_wanted = |port: &&Port| !port.is_input && outputs.contains(port);
        let outputs: Vec<&Port> = netlist.ports.iter().filter(is_wanted).collect();
        let nets: Vec<Net> = outputs.iter().flat_map(|port| port.nets.clone()).collect();
        let cone = Cone::of(netlist, design.clock, &nets).map_err(|cause| design.error(cause))?;

        let steps = Steps::new(task.clock.period, cone.uses_both_edges);
        let mut circuit = Circuit::new();
        let edges = edges(&mut circuit, steps);
        let mut instance = Instance::new(netlist, edges, task.starts_at_zero);
        instance.bind_net(design.clock, edges.before_falling);

        // The reset ends, like any input, just after a rising edge.
        let in_reset = match task.resets.is_empty() {
            true => Wire::LOW,
            false => circuit.opening(task.reset_cycles.saturating_sub(1) * steps.per_cycle() + 1),
        };
        for (reset, &net) in task.resets.iter().zip(&design.resets) {
            instance.bind_net(net, in_reset.inverted_if(reset.is_active_low));
        }
        let cycle_begins = match steps.are_half_cycles {
            true => circuit.or(edges.before_falling, Circuit::FIRST_STEP),
            false => Wire::HIGH,
        };
        for port in design.free_inputs() {
            let mut wires = circuit.inputs(Origin::Port(port.name.clone()), port.nets.len());
            if !from_chips.contains(&port) {
                for wire in &mut wires {
                    *wire = circuit.hold(cycle_begins, *wire);
                }
            }
            instance.bind(&port.name, &wires);
        }
        instance.import(&mut circuit, &cone);

        let mut assumed = Wire::HIGH;
        if let Some(assumptions) = &design.assumptions {
            let hold = assumptions.import(&mut circuit, edges, &instance);
            assumed = circuit.or(hold, !edges.before_rising);
        }
        Ok(Self {
            design,
            circuit,
            instance,
            cone,
            steps,
            edges,
            in_reset,
            assumed,
            outputs,
        })
    }

    pub fn problem(&self) -> Problem<'_> {
        Problem {
            circuit: &self.circuit,
            assumed: self.assumed,
            registers: self
                .instance
                .registers
                .values()
                .map(Vec::as_slice)
                .collect(),
        }
    }

    /// A wire that is high once `event` has happened in a run that keeps the assumptions.
    pub fn goal(&mut self, event: Wire) -> Wire {
        if event == Wire::LOW {
            return Wire::LOW;
        }
        let has_happened = self.circuit.ever(event);
        if self.assumed == Wire::HIGH {
            return has_happened;
        }
        // Assumptions are judged at the rising edge, so the goal waits for that.
        let is_void = self.circuit.ever(!self.assumed);
        self.circuit
            .all(&[has_happened, !is_void, self.edges.before_rising])
    }
}

fn edges(circuit: &mut Circuit, steps: Steps) -> Edges {
    if !steps.are_half_cycles {
        return Edges::EVERY_STEP;
    }
    let clock = circuit.register(Wire::LOW);
    circuit.drive(clock, !clock.output);
    Edges {
        before_rising: !clock.output,
        before_falling: clock.output,
    }
}
