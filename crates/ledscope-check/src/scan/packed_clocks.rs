//! A batch as the model needs it: data bits packed 64 clocks to a word, and the few steps at which
//! a control pin moves.

use ledscope_model::Word;
use ledscope_wave::{Batch, Levels};

use crate::base::layout::Role;
use crate::setup::plan::Plan;
use crate::setup::same_step::input_at_edge;

/// A step in which LE, OE or a row line changes, or a gap.
#[derive(Clone, Copy)]
pub(crate) struct ControlStep {
    pub step: u32,
    /// The batch's clocks that take effect before it.
    pub clocks_before: u32,
}

/// One pin's bit at each clock of a batch, the earliest highest.
#[derive(Default)]
pub(crate) struct BitStream {
    /// With a spare word at the end, so that a read may always touch two.
    words: Vec<Word>,
}

impl BitStream {
    /// The `count` bits, 1 to 64, from clock `first` on, as the lowest bits of a word.
    #[inline]
    pub fn get(&self, first: usize, count: u32) -> Word {
        let index = first / 64;
        let skipped = first % 64;
        self.words[index].zip(self.words[index + 1], |early, late| {
            // `late` is shifted in two steps, since a shift by 64 would overflow.
            let from_first = (early << skipped) | ((late >> 1) >> (63 - skipped));
            from_first >> (64 - count)
        })
    }

    /// `ones` and `unknown` hold a mask of pins for each clock; `unknown` may be empty.
    fn fill(&mut self, pin: usize, ones: &[u64], unknown: &[u64]) {
        self.words.clear();
        self.words.extend(ones.chunks(64).map(|masks| Word {
            ones: gather_pin(masks, pin),
            unknown: 0,
        }));
        for (word, masks) in self.words.iter_mut().zip(unknown.chunks(64)) {
            word.unknown = gather_pin(masks, pin);
        }
        self.words.push(Word::default());
    }
}

/// Bit `pin` of 1 to 64 masks as one word, from the top down: for pin 1, the masks `0b10, 0b01,
/// 0b11` give `0b101` and 61 zeros. The bit is masked where it is and rotated along, which saves a
/// shift by a variable at each clock.
#[inline]
fn gather_pin(masks: &[u64], pin: usize) -> u64 {
    let mut word = 0u64;
    for mask in masks {
        word = word.rotate_left(1) | (mask & (1 << pin));
    }
    word.rotate_right(pin as u32) << (64 - masks.len())
}

#[derive(Default)]
pub(crate) struct PackedClocks {
    /// The step of each rising CLK.
    pub rises: Vec<u32>,
    /// The step of each edge of the grey-scale clock, and of each rising one.
    pub grey_edges: Vec<u32>,
    pub grey_rises: Vec<u32>,
    pub controls: Vec<ControlStep>,
    /// By lane.
    pub sdi: Vec<BitStream>,
    pub sdo: Vec<BitStream>,
    /// By lane, in a sampled trace: SDI changed in its clock's sample.
    pub doubt: Vec<BitStream>,
    /// A mask of pins for each clock. Kept between batches for its allocation.
    high_pins: Vec<u64>,
}

impl PackedClocks {
    pub fn clear(&mut self) {
        self.rises.clear();
        self.grey_edges.clear();
        self.grey_rises.clear();
        self.controls.clear();
    }

    /// Reads the data pins at each of `rises`.
    pub fn pack(&mut self, plan: &Plan, batch: Batch<'_>, is_steady: bool) {
        let around_clocks = || {
            self.rises.iter().map(|&step| {
                let step = step as usize;
                (batch.levels_before(step), batch.steps[step].levels())
            })
        };
        let read = || around_clocks().map(|(before, after)| data_at_edge(plan, before, after));

        self.high_pins.clear();
        self.high_pins.extend(read().map(|levels| levels.high));
        let mut unknown_pins = Vec::new();
        if !is_steady || batch.before.unknown != 0 {
            unknown_pins.extend(read().map(|levels| levels.unknown));
        }
        fill_lanes(
            &mut self.sdi,
            plan,
            Role::Sdi,
            &self.high_pins,
            &unknown_pins,
        );
        fill_lanes(
            &mut self.sdo,
            plan,
            Role::Sdo,
            &self.high_pins,
            &unknown_pins,
        );

        if plan.is_sampled() {
            let changes = around_clocks().map(|(before, after)| before.changes(after));
            let changed_pins: Vec<u64> = changes.collect();
            fill_lanes(&mut self.doubt, plan, Role::Sdi, &changed_pins, &[]);
        }
    }
}

/// SDI as the chip takes it at a rising CLK, and all other pins as they were before it.
#[inline(always)]
fn data_at_edge(plan: &Plan, before: Levels, after: Levels) -> Levels {
    let inputs = input_at_edge(plan.is_sampled(), before, after);
    let sdi = plan.sdi_pins;
    Levels {
        high: (inputs.high & sdi) | (before.high & !sdi),
        unknown: (inputs.unknown & sdi) | (before.unknown & !sdi),
    }
}

fn fill_lanes(lanes: &mut Vec<BitStream>, plan: &Plan, role: Role, ones: &[u64], unknown: &[u64]) {
    let pins = plan.layout.pins(role);
    lanes.resize_with(pins.len(), BitStream::default);
    for (lane, pin) in lanes.iter_mut().zip(pins) {
        lane.fill(pin, ones, unknown);
    }
}
