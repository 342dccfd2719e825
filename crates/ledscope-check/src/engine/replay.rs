//! Drives the model straight from steps, for those who need its outputs at every moment.

use ledscope_model::{Bit, Chain, Mode};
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
    /// As in the checker: a command runs before OE loads a second latch.
    le_before_oe: bool,
    /// For a part whose SDO follows the falling clock: what each lane has shown since the last one.
    held_sdo: Option<Vec<Bit>>,
}

impl Replay {
    /// The chain at power-up.
    pub fn new(bus: &Bus) -> Self {
        let layout = bus.wiring.layout();
        let part = &bus.options.part;
        let is_sampled = bus.sampling.is_some();
        let mut chain = Chain::new(part, bus.bits, layout.lanes);
        if !layout.has_oe || bus.wiring.is_tied(Role::Oe) {
            chain.bypass_second_latch();
        }
        Self {
            chain,
            levels: layout.unknown(),
            key: None,
            layout,
            is_sampled,
            controls_first: controls_come_first(is_sampled, part),
            held_sdo: part
                .sdo_on_falling_clock
                .then(|| vec![Bit::Unknown; layout.lanes]),
            le_before_oe: part.commands().is_some(),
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
        if self.levels.high & CLK == 0 {
            for (lane, sdo) in self.held_sdo.iter_mut().flatten().enumerate() {
                *sdo = self.chain.sdo(lane);
            }
        }
        clocked
    }

    /// A lane's SDO after the latest step, but for the part's delay.
    pub fn sdo(&self, lane: usize) -> Bit {
        match &self.held_sdo {
            Some(lanes) => lanes[lane],
            None => self.chain.sdo(lane),
        }
    }

    fn set_controls(&mut self) {
        if self.le_before_oe {
            self.chain.set_le(bit(self.levels, LE));
        }
        self.chain.set_oe(bit(self.levels, OE));
        self.chain.set_le(bit(self.levels, LE));
        if self.layout.has_vprg {
            self.chain
                .set_vprg(bit(self.levels, self.layout.mask(Role::Vprg)));
        }
    }
}
