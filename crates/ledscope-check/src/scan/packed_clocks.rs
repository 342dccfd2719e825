//! A batch as the model needs it: data bits packed 64 clocks to a word, and the few steps at which a control pin moves.

use ledscope_model::Word;
use ledscope_wave::{Batch, Levels};

use crate::base::layout::Role;
use crate::setup::plan::Plan;

/// A step in which LE, OE or a row line changes, or a gap.
#[derive(Clone, Copy)]
pub(crate) struct Control {
    pub step: u32,
    /// The batch's clocks that take effect before it.
    pub clocks_before: u32,
}

/// One bit for each clock of a batch, the earliest highest.
#[derive(Default)]
pub(crate) struct Plane(Vec<Word>);

impl Plane {
    /// The `count` bits, 1 to 64, from clock `first` on.
    #[inline]
    pub fn get(&self, first: usize, count: u32) -> Word {
        let (at, skipped) = (first / 64, first % 64);
        self.0[at].zip(self.0[at + 1], |early, late| {
            (early << skipped | late >> 1 >> (63 - skipped)) >> (64 - count)
        })
    }

    fn pack(&mut self, pin: usize, ones: &[u64], unknown: &[u64]) {
        // The pin's bit is masked where it is and rotated along, which saves a shift by a variable at each clock.
        let gather = |levels: &[u64]| {
            levels
                .iter()
                .fold(0u64, |word, levels| word.rotate_left(1) | levels & 1 << pin)
        };
        let word = |levels: &[u64]| gather(levels).rotate_right(pin as u32) << (64 - levels.len());
        self.0.clear();
        self.0.extend(ones.chunks(64).map(|levels| Word {
            ones: word(levels),
            unknown: 0,
        }));
        self.0
            .iter_mut()
            .zip(unknown.chunks(64))
            .for_each(|(packed, levels)| packed.unknown = word(levels));
        self.0.push(Word::default());
    }
}

#[derive(Default)]
pub(crate) struct PackedClocks {
    /// The step of each rising CLK.
    pub rises: Vec<u32>,
    /// The data pins that each rising CLK found high.
    highs: Vec<u64>,
    pub controls: Vec<Control>,
    /// By lane.
    pub sdi: Vec<Plane>,
    pub sdo: Vec<Plane>,
    /// In a sampled trace: SDI changed in its clock's sample.
    pub doubt: Vec<Plane>,
}

impl PackedClocks {
    pub fn clear(&mut self) {
        self.rises.clear();
        self.controls.clear();
    }

    pub fn pack(&mut self, plan: &Plan, batch: Batch<'_>, steady: bool) {
        let from_after = if plan.is_sampled() { plan.sdi_pins } else { 0 };
        let seen = |&step: &u32| {
            batch.levels_before(step as usize).high & !from_after
                | batch.steps[step as usize].levels().high & from_after
        };
        self.highs.clear();
        self.highs.extend(self.rises.iter().map(seen));
        let at_rises = |pick: &dyn Fn(Levels, Levels) -> u64| -> Vec<u64> {
            self.rises
                .iter()
                .map(|&step| {
                    pick(
                        batch.levels_before(step as usize),
                        batch.steps[step as usize].levels(),
                    )
                })
                .collect()
        };
        let seen_unknown = |before: Levels, after: Levels| if plan.is_sampled() { after } else { before }.unknown & plan.sdi_pins | before.unknown & plan.sdo_pins;
        let unknown = if steady && batch.before.unknown == 0 {
            Vec::new()
        } else {
            at_rises(&seen_unknown)
        };
        let tied = plan.is_sampled().then(|| at_rises(&Levels::changes));
        let pack = |planes: &mut Vec<Plane>, role, ones: &[u64], unknown: &[u64]| {
            planes.resize_with(plan.layout.pins(role).len(), Plane::default);
            planes
                .iter_mut()
                .zip(plan.layout.pins(role))
                .for_each(|(plane, pin)| plane.pack(pin, ones, unknown));
        };
        pack(&mut self.sdi, Role::Sdi, &self.highs, &unknown);
        pack(&mut self.sdo, Role::Sdo, &self.highs, &unknown);
        tied.inspect(|tied| pack(&mut self.doubt, Role::Sdi, tied, &[]));
    }
}
