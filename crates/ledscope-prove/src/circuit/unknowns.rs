//! Follows `x` through a circuit, as a simulator does.

use super::graph::{Circuit, Node, Origin, Wire};

/// For each of some wires, a wire that is high when a simulator would show it as `x`.
pub struct Unknowns {
    by_node: Vec<Wire>,
}

impl Unknowns {
    /// Adds the logic that tracks `roots` to the circuit.
    pub fn track(circuit: &mut Circuit, roots: &[Wire]) -> Self {
        let mut is_undefined = vec![false; circuit.input_count()];
        for word in circuit.input_words() {
            for input in word.inputs.clone() {
                is_undefined[input] =
                    matches!(word.origin, Origin::PowerUp(_) | Origin::Undefined(_));
            }
        }
        let cone = circuit.cone(roots);
        let mut unknowns = Self {
            by_node: vec![Wire::LOW; circuit.nodes().len()],
        };
        let has_source = cone.iter().any(
            |&node| matches!(circuit.nodes()[node], Node::Input(input) if is_undefined[input]),
        );
        if !has_source {
            return unknowns;
        }

        let mut registers = Vec::new();
        for node in cone {
            unknowns.by_node[node] = match circuit.nodes()[node] {
                Node::Low => Wire::LOW,
                Node::Input(input) => Wire::LOW.inverted_if(is_undefined[input]),
                Node::Register(next) => {
                    let register = circuit.register(Wire::LOW);
                    registers.push((register, next));
                    register.output
                }
                Node::And(left, right) => unknowns.of_and(circuit, left, right),
            };
        }
        for (register, next) in registers {
            circuit.drive(register, unknowns.of(next));
        }
        unknowns
    }

    pub fn of(&self, wire: Wire) -> Wire {
        self.by_node[wire.node]
    }

    /// An AND is unknown if an operand is, unless the other is a known zero.
    fn of_and(&self, circuit: &mut Circuit, left: Wire, right: Wire) -> Wire {
        let either_is_unknown = circuit.or(self.of(left), self.of(right));
        let left_may_be_high = circuit.or(self.of(left), left);
        let right_may_be_high = circuit.or(self.of(right), right);
        let both_may_be_high = circuit.and(left_may_be_high, right_may_be_high);
        circuit.and(either_is_unknown, both_may_be_high)
    }
}
