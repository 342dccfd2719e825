//! The gates, and how to connect them.

use std::collections::HashMap;
use std::ops::{Not, Range};

/// The output of a node, or its inverse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire {
    pub node: usize,
    pub is_inverted: bool,
}

impl Wire {
    pub const LOW: Self = Self::of(0);
    pub const HIGH: Self = Self::LOW.inverted_if(true);

    pub const fn of(node: usize) -> Self {
        Self {
            node,
            is_inverted: false,
        }
    }

    pub const fn inverted_if(self, condition: bool) -> Self {
        Self {
            node: self.node,
            is_inverted: self.is_inverted != condition,
        }
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// A gate comes after both of its operands, so one pass in order evaluates a step.
#[derive(Debug, Clone, Copy)]
pub enum Node {
    Low,
    /// The input with this number.
    Input(usize),
    /// It starts low, and then shows what this wire had in the step before.
    Register(Wire),
    And(Wire, Wire),
}

/// A register whose input is not connected yet.
#[derive(Debug, Clone, Copy)]
pub struct Register {
    pub output: Wire,
    state: Wire,
}

impl Register {
    pub fn node(self) -> usize {
        self.state.node
    }
}

/// Input bits that belong together, such as a port.
#[derive(Debug, Clone)]
pub struct InputWord {
    pub origin: Origin,
    /// The inputs' numbers, least significant first.
    pub inputs: Range<usize>,
}

/// Why the solver may choose an input's value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Origin {
    /// It is this port of the design.
    Port(String),
    /// It is the power-up value of this register, which has no initial value.
    PowerUp(String),
    /// The source says `x` or `z` here, or drives this net with nothing.
    Undefined(String),
    /// It is a word of this memory, which is too large to model.
    Memory(String),
    /// It stands in for a register that a proof tries to do without.
    Abstraction,
}

impl Origin {
    pub fn memory(&self) -> Option<&String> {
        match self {
            Self::Memory(name) => Some(name),
            Self::Port(_) | Self::PowerUp(_) | Self::Undefined(_) | Self::Abstraction => None,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Circuit {
    nodes: Vec<Node>,
    gates: HashMap<(Wire, Wire), Wire>,
    words: Vec<InputWord>,
    input_count: usize,
}

impl Circuit {
    pub fn new() -> Self {
        Self {
            nodes: vec![Node::Low, Node::Register(Wire::HIGH)],
            gates: HashMap::new(),
            words: Vec::new(),
            input_count: 0,
        }
    }

    /// High in the first step only.
    pub const FIRST_STEP: Wire = Wire::of(1).inverted_if(true);

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn input_words(&self) -> &[InputWord] {
        &self.words
    }

    pub fn input_count(&self) -> usize {
        self.input_count
    }

    fn add(&mut self, node: Node) -> Wire {
        self.nodes.push(node);
        Wire::of(self.nodes.len() - 1)
    }

    /// Bits that can have any value in each step.
    pub fn inputs(&mut self, origin: Origin, width: usize) -> Vec<Wire> {
        let inputs = self.input_count..self.input_count + width;
        let wires = inputs.clone().map(|input| self.add(Node::Input(input)));
        let wires = wires.collect();
        self.input_count += width;
        self.words.push(InputWord { origin, inputs });
        wires
    }

    /// A register that shows `initial` in the first step. [`drive`](Self::drive) connects it.
    pub fn register(&mut self, initial: Wire) -> Register {
        let state = self.add(Node::Register(Wire::LOW));
        if initial.node == Wire::LOW.node {
            // One that starts high stores the inverse of its value.
            let state = state.inverted_if(initial == Wire::HIGH);
            return Register {
                output: state,
                state,
            };
        }
        let output = self.choose(Self::FIRST_STEP, initial, state);
        Register { output, state }
    }

    pub fn drive(&mut self, register: Register, next: Wire) {
        let stored = next.inverted_if(register.state.is_inverted);
        self.nodes[register.state.node] = Node::Register(stored);
    }

    /// From now on, a register's node shows an input in place of what it holds.
    pub fn replace_register(&mut self, node: usize, input: Wire) {
        self.nodes[node] = self.nodes[input.node];
    }

    /// What `wire` had in the step before; low in the first.
    pub fn previous(&mut self, wire: Wire) -> Wire {
        self.add(Node::Register(wire))
    }

    /// Whether `wire` is high in this step, or was in any before.
    pub fn ever(&mut self, wire: Wire) -> Wire {
        let earlier = self.register(Wire::LOW);
        let so_far = self.or(earlier.output, wire);
        self.drive(earlier, so_far);
        so_far
    }

    /// Follows `wire` in the steps where `follows` is high, and keeps its value in the others.
    pub fn hold(&mut self, follows: Wire, wire: Wire) -> Wire {
        if follows == Wire::HIGH {
            return wire;
        }
        let held = self.register(Wire::LOW);
        let value = self.choose(follows, wire, held.output);
        self.drive(held, value);
        value
    }

    /// High in the first `steps` steps.
    pub fn opening(&mut self, steps: usize) -> Wire {
        let mut is_over = Wire::HIGH;
        for _ in 0..steps {
            is_over = self.previous(is_over);
        }
        !is_over
    }

    pub fn and(&mut self, left: Wire, right: Wire) -> Wire {
        let (first, second) = (left.min(right), left.max(right));
        if first == Wire::LOW || first == !second {
            return Wire::LOW;
        }
        if first == Wire::HIGH || first == second {
            return second;
        }
        if let Some(&gate) = self.gates.get(&(first, second)) {
            return gate;
        }
        let gate = self.add(Node::And(first, second));
        self.gates.insert((first, second), gate);
        gate
    }

    pub fn or(&mut self, left: Wire, right: Wire) -> Wire {
        !self.and(!left, !right)
    }

    pub fn xor(&mut self, left: Wire, right: Wire) -> Wire {
        self.choose(left, !right, right)
    }

    pub fn choose(&mut self, condition: Wire, if_high: Wire, if_low: Wire) -> Wire {
        let high_side = self.and(condition, if_high);
        let low_side = self.and(!condition, if_low);
        self.or(high_side, low_side)
    }

    pub fn any(&mut self, wires: &[Wire]) -> Wire {
        let mut any = Wire::LOW;
        for &wire in wires {
            any = self.or(any, wire);
        }
        any
    }

    pub fn all(&mut self, wires: &[Wire]) -> Wire {
        let inverses: Vec<Wire> = wires.iter().map(|&wire| !wire).collect();
        !self.any(&inverses)
    }

    /// Whether two words differ in any bit.
    pub fn differ(&mut self, left: &[Wire], right: &[Wire]) -> Wire {
        let bits = left.iter().zip(right);
        let differences: Vec<Wire> = bits.map(|(&left, &right)| self.xor(left, right)).collect();
        self.any(&differences)
    }

    /// The nodes that can ever affect `roots`, in the order of evaluation.
    pub fn cone(&self, roots: &[Wire]) -> Vec<usize> {
        let mut is_inside = vec![false; self.nodes.len()];
        let mut open = roots.to_vec();
        while let Some(wire) = open.pop() {
            if std::mem::replace(&mut is_inside[wire.node], true) {
                continue;
            }
            match self.nodes[wire.node] {
                Node::Low | Node::Input(_) => {}
                Node::Register(next) => open.push(next),
                Node::And(left, right) => open.extend([left, right]),
            }
        }
        let nodes = 0..self.nodes.len();
        nodes.filter(|&node| is_inside[node]).collect()
    }
}
