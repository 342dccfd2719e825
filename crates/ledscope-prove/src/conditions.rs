//! Says what a proof rests on, and what it leaves out.

use std::collections::HashSet;

use ledscope_check::{ChainOrigin, Proof, Role, counted};
use ledscope_wave::printable;

use crate::circuit::graph::Origin;
use crate::design::harness::Harness;
use crate::design::pins::{Pins, PortBit};
use crate::netlist::gates::{Driver, Netlist};

pub fn add_conditions(
    proof: &mut Proof,
    harness: &Harness<'_>,
    pins: &Pins<'_>,
    waits_for_reset: bool,
) {
    let task = harness.design.task;
    let mut clock = format!("{} at {}", printable(&task.clock.port), task.clock.period);
    if harness.steps.are_half_cycles {
        clock += ", on both edges, high for half of each cycle";
    }
    proof.conditions.push(("clock", clock));

    let mut resets = Vec::new();
    for reset in &task.resets {
        let level = if reset.is_active_low { "low" } else { "high" };
        resets.push(format!("{} {level}", printable(&reset.port)));
    }
    if !resets.is_empty() {
        let cycles = counted(task.reset_cycles as u64, "cycle");
        let mut reset = format!("{} for the first {cycles}", resets.join(" and "));
        if waits_for_reset {
            reset += "; the pins have no initial level, and count from then on";
        }
        proof.conditions.push(("reset", reset));
    }
    if task.starts_at_zero {
        proof.conditions.push((
            "power-up",
            "registers without an initial value start at 0".into(),
        ));
    }

    let mut inputs = String::from("any value in each cycle");
    if let (Some(assumptions), Some((file, _))) = (&harness.design.assumptions, &task.assumptions) {
        inputs += &format!(
            " that keeps the {} in {file}",
            counted(assumptions.count() as u64, "assumption")
        );
    }
    let mut from_chips: Vec<_> = pins
        .ports(true)
        .iter()
        .map(|port| printable(&port.name))
        .collect();
    from_chips.dedup();
    if !from_chips.is_empty() {
        inputs += &format!(
            "; {} comes from a model of the chips",
            from_chips.join(", ")
        );
    }
    proof.conditions.push(("inputs", inputs));
}

pub fn add_notes(proof: &mut Proof, harness: &Harness<'_>, pins: &Pins<'_>) {
    let design = harness.design;
    if proof.bus.origin == ChainOrigin::Assumed {
        proof
            .notes
            .push("random inputs gave no frame, so one chip is assumed; give --chain".into());
    }
    if design.task.resets.is_empty()
        && let Some(port) = design
            .free_inputs()
            .find(|port| port.nets.len() == 1 && sounds_like_reset(&port.name))
    {
        let name = printable(&port.name);
        proof.notes.push(format!(
            "{name} is free to change in every cycle; if it is a reset, give --reset {name} or --reset '!{name}'"
        ));
    }
    for bit in pins
        .bits
        .iter()
        .filter(|bit| matches!(bit.role, Role::Clk | Role::Le))
    {
        if joins_registers(&design.netlist, bit) {
            proof.notes.push(format!(
                "{} comes from logic, not straight from a register; a proof does not see glitches from gate delays",
                printable(&bit.port.name)
            ));
        }
    }
    let origins = harness
        .circuit
        .input_words()
        .iter()
        .map(|word| &word.origin);
    let mut memories: Vec<&String> = origins.filter_map(Origin::memory).collect();
    memories.sort();
    memories.dedup();
    for memory in memories {
        proof.notes.push(format!(
            "memory {} has over 64 words, so a read of it may give any value",
            printable(memory)
        ));
    }
}

fn sounds_like_reset(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_reset = |word: &str| {
        word.contains("reset")
            || word
                .trim_start_matches(['a', 's', 'n', 'i'])
                .starts_with("rst")
    };
    name.split('_').any(is_reset)
}

/// Whether the outputs of two registers meet on the way to a pin. They never change at quite the same time.
fn joins_registers(netlist: &Netlist, bit: &PortBit<'_>) -> bool {
    let mut registers = Vec::new();
    let mut visited = HashSet::new();
    let mut open = vec![bit.net];
    while let Some(net) = open.pop() {
        if !visited.insert(net) {
            continue;
        }
        match *netlist.driver(net) {
            Driver::Not(input) => open.push(input),
            Driver::And(left, right) => open.extend([left, right]),
            Driver::FlipFlop { .. } => registers.push(net),
            _ => {}
        }
    }
    registers.len() > 1
}
