//! Writes a circuit in the binary AIGER format, which ABC reads.
//!
//! AIGER numbers the inputs first, then the registers, then the gates. A wire is twice its node's
//! number, plus one if it is inverted.

use super::graph::{Circuit, Node, Wire};

pub struct Aiger {
    pub bytes: Vec<u8>,
    /// The circuit's number for each input of the file.
    pub inputs: Vec<usize>,
}

/// A file with the logic of its one output, `goal`.
pub fn encode(circuit: &Circuit, goal: Wire) -> Aiger {
    let mut numbers = vec![0; circuit.nodes().len()];
    let mut used_inputs = Vec::new();
    let mut registers = Vec::new();
    let mut gates = Vec::new();
    // ABC wants at least one register and one input.
    for node in circuit.cone(&[goal, Circuit::FIRST_STEP]) {
        match circuit.nodes()[node] {
            Node::Low => {}
            Node::Input(input) => {
                used_inputs.push(input);
                numbers[node] = used_inputs.len();
            }
            Node::Register(next) => registers.push((node, next)),
            Node::And(left, right) => gates.push((node, left, right)),
        }
    }
    let inputs = used_inputs.len().max(1);
    let register_nodes = registers.iter().map(|&(node, _)| node);
    let gate_nodes = gates.iter().map(|&(node, ..)| node);
    for (position, node) in register_nodes.chain(gate_nodes).enumerate() {
        numbers[node] = 1 + inputs + position;
    }
    let literal = |wire: Wire| 2 * numbers[wire.node] + usize::from(wire.is_inverted);

    let total = inputs + registers.len() + gates.len();
    let mut text = format!(
        "aig {total} {inputs} {} 1 {}\n",
        registers.len(),
        gates.len()
    );
    for &(_, next) in &registers {
        text += &format!("{}\n", literal(next));
    }
    text += &format!("{}\n", literal(goal));

    let mut bytes = text.into_bytes();
    for (node, left, right) in gates {
        let larger = literal(left).max(literal(right));
        let smaller = literal(left).min(literal(right));
        push_number(&mut bytes, literal(Wire::of(node)) - larger);
        push_number(&mut bytes, larger - smaller);
    }
    Aiger {
        bytes,
        inputs: used_inputs,
    }
}

/// Seven bits a byte, the lowest first. The top bit says that more follow.
fn push_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
