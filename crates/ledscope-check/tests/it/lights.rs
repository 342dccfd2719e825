//! On-times against a plain sum over every output and every moment.

use proptest::prelude::*;

use crate::{run_with, settings, wave};

/// A chain that books each stretch of time at once.
struct PlainChain {
    register: Vec<bool>,
    latch: Vec<bool>,
    le: bool,
    is_lit: bool,
    on_times_ns: Vec<i64>,
    peak: (usize, usize),
    script: String,
}

impl PlainChain {
    /// It starts with all bits known.
    fn new(bits: usize) -> Self {
        Self {
            register: vec![false; bits],
            latch: vec![false; bits],
            le: false,
            is_lit: false,
            on_times_ns: vec![0; bits],
            peak: (0, 0),
            script: format!("c:{bits} latch 50 "),
        }
    }

    fn wait(&mut self, ns: i64) {
        self.script += &format!("{ns} ");
        if self.le {
            self.latch.clone_from(&self.register);
        }
        if !self.is_lit {
            return;
        }
        for (time, &is_on) in self.on_times_ns.iter_mut().zip(&self.latch) {
            *time += ns * i64::from(is_on);
        }
        let ones = |bits: &[bool]| bits.iter().filter(|&&bit| bit).count();
        let in_chip = self.latch.chunks(16).map(ones).max().unwrap();
        self.peak = (self.peak.0.max(ones(&self.latch)), self.peak.1.max(in_chip));
    }

    fn set(&mut self, le: bool, is_lit: bool) {
        self.le = le;
        self.is_lit = is_lit;
        self.script += &format!("le={} oe={} ", u8::from(le), u8::from(!is_lit));
        self.wait(30);
    }

    fn clock(&mut self, bit: bool, ns: i64) {
        self.script += &format!("clk=0 sdi={} ", u8::from(bit));
        self.wait(40);
        self.script += "clk=1 ";
        self.register.rotate_right(1);
        self.register[0] = bit;
        self.wait(ns);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    /// Each stretch has LE high, or pulses it after every first, second or third clock.
    #[test]
    fn data_that_is_shown_as_it_moves(
        bits in 120..300usize,
        stretches in prop::collection::vec(
            (0..4usize, prop::bool::weighted(0.8), prop::collection::vec((prop::bool::weighted(0.3), 20..90i64), 1..250)),
            1..5,
        ),
    ) {
        let mut plain = PlainChain::new(bits);
        for (pulse_every, is_lit, clocks) in stretches {
            plain.set(pulse_every == 0, is_lit);
            for (index, (bit, ns)) in clocks.into_iter().enumerate() {
                plain.clock(bit, ns);
                if pulse_every > 0 && index % pulse_every == 0 {
                    plain.set(true, is_lit);
                    plain.set(false, is_lit);
                }
            }
        }
        plain.set(false, false);
        let options = settings(&format!("part=stp16cp05 bits={bits} detail"));
        let lights = run_with(&wave::vcd(&plain.script), options).unwrap().0.lights.unwrap();
        let on_times: Vec<i64> = (0..bits).map(|bit| lights.on_time(0, bit).ps() / 1000).collect();
        prop_assert_eq!(on_times, plain.on_times_ns);
        prop_assert_eq!(lights.peak_outputs(), plain.peak);
    }
}
