//! The packed model against one that moves a bit at a time.

use std::collections::VecDeque;

use ledscope_model::{Bit, Bits, Chain, Latched, Led, Mode, Part, Readout, Word};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

struct Plain {
    register: VecDeque<Bit>,
    latch: Vec<Bit>,
    result: Vec<Bit>,
    open_led: usize,
    late: bool,
    le: bool,
    oe: bool,
    seen: Vec<(bool, bool)>,
    detecting: bool,
    low_clocks: u32,
    spent: bool,
    load_again: bool,
}

impl Plain {
    fn set(&mut self, le: bool, oe: bool) {
        if oe && !self.oe {
            self.load_again |= self.low_clocks >= 2 && self.late;
            self.spent |= self.low_clocks >= 2;
            self.low_clocks = 0;
        }
        (self.le, self.oe) = (le, oe);
        if le {
            self.latch = self.register.iter().copied().collect();
        }
    }

    fn clock(&mut self, sdi: Bit) {
        self.low_clocks += u32::from(self.detecting && !self.oe);
        if self.low_clocks >= 2 {
            let read = |(at, &on)| {
                if self.spent {
                    Bit::Unknown
                } else if at == self.open_led {
                    Bit::Zero
                } else {
                    on
                }
            };
            self.result = self.latch.iter().enumerate().map(read).collect();
        }
        if std::mem::take(&mut self.load_again) && self.oe || self.low_clocks >= 2 {
            self.register = self.result.iter().copied().collect();
        } else {
            self.register.pop_back();
            self.register.push_front(sdi);
        }
        self.seen.push((self.oe, self.le));
        for (enter, fourth) in [(true, (true, true)), (false, (true, false))] {
            if self.seen.ends_with(&[
                (true, false),
                (false, false),
                (true, false),
                fourth,
                (true, false),
            ]) {
                self.spent &= self.detecting == enter;
                self.detecting = enter;
            }
        }
        self.set(self.le, self.oe);
    }
}

/// LE, OE, and how many clocks follow.
fn moves() -> impl Strategy<Value = Vec<(bool, bool, u32)>> {
    let key = any::<bool>().prop_map(|enter| {
        vec![
            (false, true, 1),
            (false, false, 1),
            (false, true, 1),
            (enter, true, 1),
            (false, true, 1),
        ]
    });
    let other = (
        prop::bool::weighted(0.3),
        any::<bool>(),
        prop_oneof![0..4u32, 0..=64u32],
    )
        .prop_map(|one| vec![one]);
    prop::collection::vec(prop_oneof![1 => key, 4 => other], 0..60)
        .prop_map(|groups| groups.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn packed_and_plain_agree(bits in 1..300usize, late: bool, moves in moves(), mut noise: u64) {
        let mut part = Part::default();
        part.detection.as_mut().unwrap().readout = if late { Readout::Late } else { Readout::Early };
        let mut chain = Chain::new(&part, bits, 1);
        chain.connect(0, bits / 2, Led::Open);
        let unknown = vec![Bit::Unknown; bits];
        let mut plain = Plain {
            register: unknown.clone().into(), latch: unknown.clone(), result: unknown, open_led: bits / 2, late,
            le: false, oe: true, seen: Vec::new(), detecting: false, low_clocks: 0, spent: false, load_again: false,
        };
        for (le, oe, mut count) in moves {
            noise = noise.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let unknown = 1u64.checked_shl((noise >> 56) as u32).unwrap_or(0);
            let sdi = Word { ones: noise & !unknown, unknown };
            chain.set_le(le.into());
            chain.set_oe(oe.into());
            plain.set(le, oe);
            (0..count).rev().for_each(|at| plain.clock(sdi.get(at)));
            while count > 0 && !chain.only_shifts() {
                count -= 1;
                chain.clock(|_| sdi.get(count));
            }
            if count > 0 {
                chain.shift(count, |_| sdi);
            }
            prop_assert_eq!(chain.sdo(0), plain.register[bits - 1]);
            prop_assert_eq!(chain.mode() == Mode::Detection, plain.detecting);
            prop_assert_eq!(&*chain.latch(0, Latched::Outputs), &Bits::from_fn(bits, |at| plain.latch[at]));
        }
    }
}
