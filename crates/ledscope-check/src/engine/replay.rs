//! Drives the model straight from steps, for those who need its outputs at every moment.

use ledscope_model::{Chain, Mode};
use ledscope_wave::{Levels, Step};

use crate::base::layout::{CLK, LE, Layout, OE, Role, bit, rising};
use crate::setup::bus::Bus;
use crate::setup::same_step::{controls_come_first, input_at_edge};

/// A bus's model and the levels that it last saw.
#[derive(Debug, Clone)]
pub struct Replay {
    /// The model.
    pub chain: Chain,
    levels: Levels,
    key: Option<Mode>,
    layout: Layout,
    is_sampled: bool,
    controls_first: bool,
}

impl Replay {
    /// The chain at power-up.
    pub fn new(bus: &Bus) -> Self {
        let layout = bus.wiring.layout();
        let part = &bus.options.part;
        let is_sampled = bus.sampling.is_some();
        let chain = Chain::new(part, bus.bits, layout.lanes);
        Self {
            chain,
            levels: layout.unknown(),
            key: None,
            layout,
            is_sampled,
            controls_first: controls_come_first(is_sampled, part),
        }
    }

    /// The levels after the latest step.
    pub fn levels(&self) -> Levels {
        self.levels
    }

    /// If the latest rising CLK ended a key: the mode that it asks for.
    pub fn key(&self) -> Option<Mode> {
        self.key
    }

    /// Takes a step in the order that the rules assume. Returns whether CLK rose.
    pub fn step(&mut self, step: Step) -> bool {
        if step.is_gap() {
            self.chain.forget();
            self.levels = self.layout.unknown();
        }
        let before = self.levels;
        self.levels = step.levels();
        if self.controls_first {
            self.set_controls();
        }
        let clocked = rising(before, self.levels) & CLK != 0;
        if clocked {
            let inputs = input_at_edge(self.is_sampled, before, self.levels);
            let first_sdi = self.layout.pins(Role::Sdi).start;
            let sdi = |lane: usize| bit(inputs, 1 << (first_sdi + lane));
            self.key = self.chain.clock(sdi).key;
        }
        self.set_controls();
        clocked
    }

    fn set_controls(&mut self) {
        self.chain.set_oe(bit(self.levels, OE));
        self.chain.set_le(bit(self.levels, LE));
    }
}
