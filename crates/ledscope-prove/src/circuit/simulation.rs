//! Runs a circuit.

use std::ops::{ControlFlow, Range};

use super::graph::{Circuit, Node, Wire};
use super::stimulus::Stimulus;

/// One bit for each of the runs that are simulated at once.
pub type Runs = u64;
pub const RUNS: usize = Runs::BITS as usize;

/// Simulates 64 runs at once: bit `n` of every value belongs to run `n`.
pub struct Simulation {
    /// Only the nodes that the watched wires depend on, each with its number.
    nodes: Vec<(usize, Node)>,
    /// Each register's node and input.
    registers: Vec<(usize, Wire)>,
    values: Vec<Runs>,
    /// By node: what a register holds.
    stored: Vec<Runs>,
    /// The input words that the watched wires depend on.
    pub words: Vec<Range<usize>>,
    /// The present value of every input.
    pub inputs: Vec<Runs>,
}

impl Simulation {
    pub fn new(circuit: &Circuit, watched: &[Wire]) -> Self {
        let mut nodes = Vec::new();
        let mut registers = Vec::new();
        let mut is_used = vec![false; circuit.input_count()];
        for number in circuit.cone(watched) {
            let node = circuit.nodes()[number];
            nodes.push((number, node));
            match node {
                Node::Register(next) => registers.push((number, next)),
                Node::Input(input) => is_used[input] = true,
                Node::Low | Node::And(..) => {}
            }
        }
        let words = circuit.input_words().iter().map(|word| word.inputs.clone());
        Self {
            nodes,
            registers,
            values: vec![0; circuit.nodes().len()],
            stored: vec![0; circuit.nodes().len()],
            words: words
                .filter(|word| is_used[word.clone()].contains(&true))
                .collect(),
            inputs: vec![0; circuit.input_count()],
        }
    }

    /// The work of one step.
    pub fn size(&self) -> usize {
        self.nodes.len().max(1)
    }

    /// Goes back to before the first step.
    pub fn restart(&mut self) {
        self.stored.fill(0);
        self.inputs.fill(0);
    }

    /// Works out the current step. It may be called again with other inputs.
    pub fn evaluate(&mut self) {
        for &(number, node) in &self.nodes {
            self.values[number] = match node {
                Node::Low => 0,
                Node::Input(input) => self.inputs[input],
                Node::Register(_) => self.stored[number],
                Node::And(left, right) => self.value(left) & self.value(right),
            };
        }
    }

    /// Ends the current step.
    pub fn advance(&mut self) {
        for &(number, next) in &self.registers {
            self.stored[number] = self.value(next);
        }
    }

    /// The runs in which a wire is high.
    #[inline(always)]
    pub fn value(&self, wire: Wire) -> Runs {
        let value = self.values[wire.node];
        if wire.is_inverted { !value } else { value }
    }

    /// The value in the first run.
    pub fn is_high(&self, wire: Wire) -> bool {
        self.value(wire) & 1 == 1
    }

    /// Runs a stimulus from the start, and shows each step to `look`.
    pub fn replay(
        &mut self,
        stimulus: &Stimulus,
        look: impl FnMut(usize, &Self) -> ControlFlow<()>,
    ) {
        self.replay_variants(stimulus, |_| Runs::MAX, look);
    }

    /// Like [`replay`](Self::replay), but a change happens only in the runs that `runs_of` gives for its number.
    pub fn replay_variants(
        &mut self,
        stimulus: &Stimulus,
        runs_of: impl Fn(usize) -> Runs,
        mut look: impl FnMut(usize, &Self) -> ControlFlow<()>,
    ) {
        self.restart();
        let mut changes = stimulus.changes.iter().enumerate().peekable();
        for step in 0..stimulus.steps {
            while let Some((number, change)) = changes.next_if(|(_, change)| change.step == step) {
                let runs = runs_of(number);
                let inputs = &mut self.inputs[change.first_input..];
                for (input, &is_high) in inputs.iter_mut().zip(&change.value) {
                    *input = if is_high {
                        *input | runs
                    } else {
                        *input & !runs
                    };
                }
            }
            self.evaluate();
            if look(step, self).is_break() {
                return;
            }
            self.advance();
        }
    }

    /// The first step of a run in which `goal` is high.
    pub fn first_step_with(&mut self, goal: Wire, stimulus: &Stimulus) -> Option<usize> {
        let mut first = None;
        self.replay(stimulus, |step, simulation| {
            if !simulation.is_high(goal) {
                return ControlFlow::Continue(());
            }
            first = Some(step);
            ControlFlow::Break(())
        });
        first
    }
}
