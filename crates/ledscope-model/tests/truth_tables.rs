//! The truth tables of the five ST datasheets, row by row, for each part at both supplies.

use ledscope_model::{Bit, Chain, Latched, Led, Mode, Part, Power, Readout};

const FAMILY: [&str; 5] = [
    "stp16dp05",
    "stp16dps05",
    "stp16dpp05",
    "stp16dpps05",
    "stap16dpps05",
];

fn family() -> impl Iterator<Item = Part> {
    FAMILY
        .into_iter()
        .flat_map(|name| [3.3, 5.0].map(|vdd| Part::built_in(name).unwrap().at_vdd(vdd).unwrap()))
}

fn idle(part: &Part, bits: usize) -> Chain {
    let mut chain = Chain::new(part, bits, 1);
    chain.set_le(Bit::Zero);
    chain.set_oe(Bit::One);
    chain
}

fn edge(chain: &mut Chain, le: u8, oe: u8, sdi: u8) -> Option<Mode> {
    chain.set_le((le == 1).into());
    chain.set_oe((oe == 1).into());
    chain.clock(|_| (sdi == 1).into()).key
}

fn shift(chain: &mut Chain, data: u64) {
    (0..chain.bits())
        .rev()
        .for_each(|bit| _ = edge(chain, 0, 1, (data >> bit & 1) as u8));
}

fn latch(chain: &mut Chain, data: u64) -> Option<Latched> {
    shift(chain, data);
    chain.set_le(Bit::One);
    chain.set_le(Bit::Zero)
}

fn key(chain: &mut Chain, le: [u8; 5]) -> Vec<Option<Mode>> {
    le.into_iter()
        .zip([1, 0, 1, 1, 1])
        .map(|(le, oe)| edge(chain, le, oe, 0))
        .collect()
}

const ENTER: [u8; 5] = [0, 0, 0, 1, 0];
const RESUME: [u8; 5] = [0; 5];

#[test]
fn table_9_shift_latch_and_enable() {
    for (part, stream) in family().zip(
        [0x5a3c7u64, 0xa5c38, 0x6db6d, 0x80001, 0x1248f]
            .into_iter()
            .cycle(),
    ) {
        // D(n + k), where Dn is the sixteenth bit sent.
        let d = |k: i32| (stream >> (3 - k) & 1) as u8;
        let bit = |k| Bit::from(d(k) == 1);
        let shown = |chain: &Chain| [0, 7, 15].map(|out| chain.outputs(0).get(out));
        let mut chain = idle(&part, 16);
        (-15..0).for_each(|k| _ = edge(&mut chain, 0, 0, d(k)));

        edge(&mut chain, 1, 0, d(0));
        assert_eq!(
            (shown(&chain), chain.sdo(0)),
            ([0, -7, -15].map(bit), bit(-15)),
            "row 1"
        );
        edge(&mut chain, 0, 0, d(1));
        assert_eq!(
            (shown(&chain), chain.sdo(0)),
            ([0, -7, -15].map(bit), bit(-14)),
            "row 2"
        );
        edge(&mut chain, 1, 0, d(2));
        assert_eq!(
            (shown(&chain), chain.sdo(0)),
            ([2, -5, -13].map(bit), bit(-13)),
            "row 3"
        );
        // A falling CLK does nothing, so the model has no call for it.
        for le in [Bit::Zero, Bit::One] {
            chain.set_le(le);
            chain.set_oe(Bit::Zero);
            assert_eq!(
                (shown(&chain), chain.sdo(0)),
                ([2, -5, -13].map(bit), bit(-13)),
                "row 4"
            );
            chain.set_oe(Bit::One);
            assert_eq!(
                (chain.outputs(0).to_string(), chain.sdo(0)),
                ("0000".into(), bit(-13)),
                "row 5"
            );
        }
    }
}

#[test]
fn table_10_shutdown() {
    for part in family().filter(|part| part.power_saving) {
        let mut chain = idle(&part, 32);
        let power = |chain: &Chain| chain.power(0).collect::<Vec<_>>();
        assert_eq!(power(&chain), [Power::Shutdown; 2], "note 1: power-up");
        latch(&mut chain, 0x8000_0001);
        assert_eq!(power(&chain), [Power::Active; 2], "row 3");
        shift(&mut chain, 0);
        assert_eq!(power(&chain), [Power::Active; 2], "row 2");
        latch(&mut chain, 0x0100_0000);
        assert_eq!(power(&chain), [Power::Shutdown, Power::Active], "row 1");
        shift(&mut chain, !0);
        assert_eq!(power(&chain), [Power::Shutdown, Power::Active], "row 2");
        chain.forget();
        assert_eq!(power(&chain), [Power::Unknown; 2]);
    }
}

#[test]
fn key_tables_change_the_mode_at_the_fifth_edge() {
    for part in family() {
        let mut chain = idle(&part, 16);
        assert_eq!(
            key(&mut chain, ENTER),
            [None, None, None, None, Some(Mode::Detection)]
        );
        assert_eq!(chain.mode(), Mode::Detection);
        assert_eq!(
            key(&mut chain, RESUME),
            [None, None, None, None, Some(Mode::Normal)]
        );
        assert_eq!(chain.mode(), Mode::Normal);
    }
}

#[test]
fn no_other_five_edges_are_a_key() {
    let part = Part::default();
    let keys: Vec<_> = (0..1024u32)
        .filter(|levels| {
            let mut chain = idle(&part, 16);
            (0..5).rev().any(|at| {
                edge(
                    &mut chain,
                    (levels >> at & 1) as u8,
                    (levels >> (5 + at) & 1) as u8,
                    0,
                )
                .is_some()
            })
        })
        .collect();
    assert_eq!(keys, [0b10111 << 5, 0b10111 << 5 | 0b00010]);
}

#[test]
fn detection_conditions_table() {
    for part in family() {
        let detection = part.detection.as_ref().unwrap();
        let (short, good) = if part.name.contains("DPP") {
            (2.6, 2.3)
        } else {
            (2.4, 2.2)
        };
        let verdict = |current_ma, volts| {
            Led::Measured {
                set_ma: 20.0,
                current_ma,
                volts,
            }
            .verdict(detection)
        };
        assert_eq!(
            [verdict(9.9, 1.0), verdict(10.0, 1.0), verdict(10.1, 1.0)],
            [Bit::Zero, Bit::Unknown, Bit::One]
        );
        assert_eq!(
            [short, short - 0.01, good + 0.01, good].map(|volts| verdict(20.0, volts)),
            [Bit::Zero, Bit::Unknown, Bit::Unknown, Bit::One]
        );
    }
}

/// What SDO shows before each of the clocks after the OE pulse.
fn detect(part: &Part, pattern: u64, clocks: usize) -> String {
    let mut chain = idle(part, 16);
    for (bit, led) in [(15, Led::Open), (4, Led::Short), (1, Led::ShortToGround)] {
        chain.connect(0, bit, led);
    }
    if part.detection.as_ref().unwrap().configuration_latch {
        latch(&mut chain, pattern);
        key(&mut chain, ENTER);
    } else {
        key(&mut chain, ENTER);
        latch(&mut chain, pattern);
    }
    (0..3).for_each(|_| _ = edge(&mut chain, 0, 0, 1));
    (0..clocks)
        .map(|_| (chain.sdo(0).to_string(), edge(&mut chain, 0, 1, 1)).0)
        .collect()
}

#[test]
fn both_readouts() {
    for mut part in family() {
        assert_eq!(detect(&part, 0xfeff, 18), "001111110111011011");
        part.detection.as_mut().unwrap().readout = Readout::Early;
        assert_eq!(detect(&part, 0xfeff, 17), "01111110111011011");
    }
}

#[test]
fn ti_reads_early_and_only_some_parts_see_shorts() {
    assert_eq!(
        detect(&Part::built_in("tlc5927").unwrap(), 0xffff, 16),
        "0111111111101101"
    );
    assert_eq!(
        detect(&Part::built_in("tlc5926").unwrap(), 0xffff, 16),
        "0111111111111101"
    );
}

#[test]
fn ti_key_latches_nothing_and_special_mode_latches_configuration() {
    let mut chain = idle(&Part::built_in("tlc5916").unwrap(), 8);
    assert_eq!(latch(&mut chain, 0xa5), Some(Latched::Outputs));
    assert_eq!(
        key(&mut chain, ENTER),
        [None, None, None, Some(Mode::Detection), None]
    );
    assert_eq!(latch(&mut chain, 0x3c), Some(Latched::Configuration));
    assert_eq!(chain.latch(0, Latched::Outputs).to_string(), "a5");
    assert_eq!(chain.latch(0, Latched::Configuration).to_string(), "3c");
}

#[test]
fn an_edge_latch_is_never_transparent() {
    let mut chain = idle(&Part::built_in("74hc595").unwrap(), 8);
    shift(&mut chain, 0x81);
    assert_eq!(chain.set_le(Bit::One), Some(Latched::Outputs));
    edge(&mut chain, 1, 0, 1);
    assert_eq!(
        (chain.set_le(Bit::Zero), chain.outputs(0).to_string()),
        (None, "81".into())
    );
    assert_eq!(key(&mut chain, ENTER), [None; 5]);
}

#[test]
fn unknown_controls_make_the_outputs_unknown() {
    let mut chain = idle(&Part::built_in("stp16dp05").unwrap(), 16);
    latch(&mut chain, 0x00f0);
    chain.set_oe(Bit::Unknown);
    assert_eq!(chain.outputs(0).to_string(), "00x0");
    chain.set_oe(Bit::Zero);
    chain.set_le(Bit::Unknown);
    assert_eq!(chain.outputs(0).to_string(), "xxxx");
}

#[test]
fn each_chip_of_a_long_chain_saves_power_by_itself() {
    for awake in 0..10 {
        let mut chain = idle(&Part::built_in("stp16dps05").unwrap(), 160);
        (0..160)
            .rev()
            .for_each(|bit| _ = edge(&mut chain, 0, 1, u8::from(bit == 16 * awake + 3)));
        chain.set_le(Bit::One);
        chain.set_le(Bit::Zero);
        let active: Vec<_> = (0..)
            .zip(chain.power(0))
            .filter(|chip| chip.1 == Power::Active)
            .collect();
        assert_eq!(active, [(awake, Power::Active)]);
    }
}
