//! Drives the model straight from steps, for those who need its outputs at every moment.

use ledscope_model::{Chain, Latch};
use ledscope_wave::{Levels, Step};

use crate::base::layout::{CLK, LE, Layout, OE, Role, bit};
use crate::setup::bus::Bus;

/// A bus's model and the levels that it last saw.
#[derive(Debug, Clone)]
pub struct Replay {
    /// The model.
    pub chain: Chain,
    levels: Levels,
    layout: Layout,
    sampled: bool,
    edge_latch: bool,
}

impl Replay {
    /// The chain at power-up.
    pub fn new(bus: &Bus) -> Self {
        let (layout, part) = (bus.wiring.layout(), &bus.options.part);
        let chain = Chain::new(part, bus.bits, layout.lanes);
        Self {
            chain,
            levels: layout.unknown(),
            layout,
            sampled: bus.sampling.is_some(),
            edge_latch: part.latch == Latch::RisingEdge,
        }
    }

    /// The levels after the latest step.
    pub fn levels(&self) -> Levels {
        self.levels
    }

    /// Takes a step in the order that the rules assume. Returns whether CLK rose.
    pub fn step(&mut self, step: Step) -> bool {
        if step.is_gap() {
            self.chain.forget();
            self.levels = self.layout.unknown();
        }
        let (before, after) = (
            std::mem::replace(&mut self.levels, step.levels()),
            step.levels(),
        );
        let clocked = before.low() & after.high & CLK != 0;
        if self.sampled || self.edge_latch {
            self.set_controls();
        }
        if clocked {
            let (seen, first) = (
                if self.sampled { after } else { before },
                self.layout.pins(Role::Sdi).start,
            );
            self.chain.clock(|lane| bit(seen, 1 << (first + lane)));
        }
        self.set_controls();
        clocked
    }

    fn set_controls(&mut self) {
        self.chain.set_oe(bit(self.levels, OE));
        self.chain.set_le(bit(self.levels, LE));
    }
}
