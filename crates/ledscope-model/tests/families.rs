//! Chips with commands, grey scale and frame memory, against what their documents say.

use ledscope_model::{
    Bit, Bits, Chain, Command, DOT_CORRECTION, Effect, Family, Latched, Parameter, Part,
};

fn chain_of(part: &Part, chips: usize) -> Chain {
    let mut chain = Chain::new(part, chips * part.register_bits(), 1);
    chain.set_le(Bit::Zero);
    chain.set_oe(Bit::One);
    chain
}

fn chain(name: &str, chips: usize) -> Chain {
    chain_of(&Part::built_in(name).unwrap(), chips)
}

/// Shifts `hex` in, with LE high for its last `length` clocks.
fn send(chain: &mut Chain, hex: &str, length: usize) -> Effect {
    let bits = Bits::from_hex(hex).unwrap();
    for index in (0..bits.width()).rev() {
        if index < length {
            chain.set_le(Bit::One);
        }
        chain.clock(|_| bits.get(index));
    }
    let at_rise = chain.set_le_for_effect(Bit::One);
    at_rise.or(chain.set_le_for_effect(Bit::Zero)).unwrap()
}

/// What is lit during a pulse of OE.
fn show(chain: &mut Chain) -> String {
    chain.set_oe(Bit::Zero);
    let lit = chain.outputs(0).to_string();
    chain.set_oe(Bit::One);
    lit
}

#[test]
fn an_fm6126a_is_dark_until_both_registers_are_written() {
    let mut chain = chain("fm6126a", 2);
    send(&mut chain, "deadbeef", 3);
    assert_eq!(show(&mut chain), "00000000");
    send(&mut chain, "7fff7ffe", 11);
    assert_eq!(chain.unwritten_registers().collect::<Vec<_>>(), [2]);
    assert_eq!(show(&mut chain), "00000000");
    send(&mut chain, "00400040", 12);
    assert_eq!(show(&mut chain), "deadbeef");
    assert_eq!(chain.registers(1)[0].to_string(), "7fff7ffe");
}

#[test]
fn which_lengths_latch() {
    for (name, lengths) in [
        ("fm6126a", &[0, 1, 3][..]),
        ("icn2038s", &[0, 1, 3]),
        ("dp3246", &[3]),
        ("mbi5124", &[0, 1]),
    ] {
        for length in 0..=16 {
            let mut chain = chain(name, 1);
            send(&mut chain, "1234", length);
            let latched = chain.latch(0, Latched::Outputs).to_string() == "1234";
            assert_eq!(latched, lengths.contains(&length), "{name}: {length}");
        }
    }
}

#[test]
fn a_second_latch_loads_as_oe_falls() {
    for name in ["fm6124", "icn2037", "icn2038s"] {
        let mut chain = chain(name, 1);
        let latch = |chain: &mut Chain, hex| {
            let bits = Bits::from_hex(hex).unwrap();
            chain.shift(16, |_| bits.words()[0]);
            chain.set_le(Bit::One);
            assert_eq!(chain.set_le(Bit::Zero), Some(Latched::Outputs));
        };
        latch(&mut chain, "aaaa");
        chain.set_oe(Bit::Zero);
        latch(&mut chain, "5555");
        assert_eq!(chain.outputs(0).to_string(), "aaaa", "{name}");
        chain.set_oe(Bit::One);
        assert_eq!(show(&mut chain), "5555", "{name}");

        chain.set_oe(Bit::Zero);
        chain.bypass_second_latch();
        latch(&mut chain, "0ff0");
        assert_eq!(chain.outputs(0).to_string(), "0ff0", "{name}");
    }
}

#[test]
fn a_register_is_read_back_on_sdo() {
    let mut chain = chain("mbi5124", 1);
    send(&mut chain, "7d6b", 4);
    send(&mut chain, "0000", 5);
    let mut read = 0;
    for _ in 0..16 {
        read = read << 1 | u16::from(chain.sdo(0) == Bit::One);
        chain.clock(|_| Bit::Zero);
    }
    assert_eq!(read, 0x7d6b);
}

#[test]
fn a_pulse_whose_start_was_not_seen_may_have_been_any_command() {
    let mut chain = chain("icn2053", 1);
    chain.forget();
    chain.set_le(Bit::One);
    chain.clock(|_| Bit::One);
    assert_eq!(chain.set_le_for_effect(Bit::Zero), Some(Effect::Unseen));
    assert_eq!(
        send(&mut chain, "0070", 4).command(),
        Some(Command::Write(1))
    );
}

#[test]
fn levels_are_in_wire_order_and_the_last_is_out0() {
    let mut chain = chain("tlc5947", 1);
    let hex = format!("fff{}x00001", "000".repeat(21));
    assert_eq!(send(&mut chain, &hex, 0), Effect::Levels);
    let line = &chain.picture()[0][0];
    assert_eq!(
        (line[0], line[1], line[22], line[23]),
        (Some(4095), Some(0), None, Some(1))
    );
    assert_eq!(show(&mut chain), "80000x");
    assert_eq!(chain.shown(0).get(0), Bit::One);
    assert_eq!(chain.sdo(0), Bit::One);
}

#[test]
fn vprg_halves_the_register_and_xlat_then_writes_the_dot_correction() {
    let mut chain = chain("tlc5940", 2);
    chain.set_vprg(Bit::One);
    let correction = "abc".repeat(16);
    assert_eq!(send(&mut chain, &correction, 0), Effect::DotCorrection);
    assert_eq!(chain.registers(DOT_CORRECTION)[0].to_string(), correction);
    assert_eq!((chain.active_bits(), chain.sdo(0)), (192, Bit::One));
    assert_eq!(chain.picture()[0][0], [None; 32]);

    chain.set_vprg(Bit::Zero);
    send(&mut chain, &"800".repeat(32), 0);
    assert_eq!(chain.picture()[0][0], [Some(0x800); 32]);
    assert_eq!(chain.sdo(0), Bit::Unknown, "the status is in the register");
}

/// Sends a level of `line`, `chip` and `output` in its digits to each output of two chips.
fn fill(chain: &mut Chain, lines: usize) {
    for line in 0..lines {
        for output in 0..16 {
            send(
                chain,
                &format!("{line:02x}0{output:x}{line:02x}1{output:x}"),
                1,
            );
        }
    }
}

fn swap_is_whole(chain: &mut Chain) -> bool {
    matches!(send(chain, "0", 3), Effect::Swap { is_whole: true, .. })
}

#[test]
fn a_swap_shows_a_whole_picture_in_the_order_of_the_chain() {
    let mut chain = chain("icn2053", 2);
    assert_eq!(
        send(&mut chain, "01700170", 4),
        Effect::Locked { number: 1 }
    );
    send(&mut chain, "0000", 14);
    send(&mut chain, "01700170", 4);
    fill(&mut chain, 2);
    assert!(chain.picture()[0].is_empty());
    assert!(swap_is_whole(&mut chain));
    let wanted = |line: u16| (0..32).map(|at| Some(line << 8 | at)).collect::<Vec<_>>();
    assert_eq!(chain.picture()[0], [wanted(0), wanted(1)]);

    assert!(!swap_is_whole(&mut chain), "nothing was sent");
    assert_eq!(chain.picture()[0].len(), 2);
    for lines in [1, 3, 40] {
        fill(&mut chain, lines);
        assert!(!swap_is_whole(&mut chain), "{lines} lines");
    }
}

#[test]
fn without_the_register_a_picture_between_two_swaps_gives_the_scan_lines() {
    let mut chain = chain("icn2053", 2);
    chain.forget();
    chain.set_le(Bit::Zero);
    let wholes = [2, 3, 3, 2].map(|lines| {
        fill(&mut chain, lines);
        swap_is_whole(&mut chain)
    });
    assert_eq!(wholes, [false, true, true, false]);
}

#[test]
fn grey_clocks_scan_the_lines_and_a_reset_darkens_them() {
    let mut chain = chain("mbi5153", 2);
    fill(&mut chain, 4);
    assert!(swap_is_whole(&mut chain), "four lines at power-up");
    let after = |chain: &mut Chain, clocks| {
        for _ in 0..clocks {
            chain.set_oe(Bit::Zero);
            chain.set_oe(Bit::One);
        }
        chain.outputs(0).to_string()
    };
    assert_eq!(after(&mut chain, 513), "7fffffff");
    assert_eq!(after(&mut chain, 1), "ffffffff");
    assert_eq!(after(&mut chain, 3 * 513), "7fffffff");
    send(&mut chain, "0000", 10);
    assert_eq!(after(&mut chain, 1), "00000000");
}

#[test]
fn the_latch_that_ends_a_detection_is_no_data() {
    let mut chain = chain("mbi5153", 2);
    send(&mut chain, "00", 7);
    assert_eq!(send(&mut chain, "0", 1), Effect::EndedDetection);
    fill(&mut chain, 4);
    assert!(swap_is_whole(&mut chain));
}

#[test]
fn figures_do_not_hold_below_the_supply_of_their_table() {
    let part = Part::built_in("fm6126a").unwrap();
    assert!(part.limit(Parameter::OeWidth).is_some());
    assert_eq!(part.at_vdd(3.3).unwrap().limit(Parameter::OeWidth), None);
}

#[test]
fn stored_part_files_of_each_family_open_whole() {
    let nanoseconds = |part: &Part| {
        let limits = Parameter::ALL.iter().filter_map(|&it| part.limit(it));
        limits.map(|ps| ps.0 / 1000).collect::<Vec<_>>()
    };
    let part = Part::from_toml(include_str!("samples/grey-scale.toml")).unwrap();
    let table = part.grey_scale().unwrap();
    assert_eq!(
        (part.family, part.register_bits()),
        (Family::GreyScale, 120)
    );
    assert_eq!(
        (table.dot_correction_bits, table.cycle_clocks),
        (Some(7), Some(1024))
    );
    assert!(table.status_after_latch && table.extra_clock && part.sdo_on_falling_clock);
    assert_eq!(nanoseconds(&part), [100, 1, 2, 3, 4, 5, 6, 7, 8, 9]);

    let part = Part::from_toml(include_str!("samples/commands.toml")).unwrap();
    assert_eq!((part.family, part.second_latch), (Family::Commands, true));
    let commands: Vec<_> = part.commands().unwrap().all().collect();
    assert_eq!(commands, [(2, Command::Latch), (6, Command::Write(7))]);

    let part = Part::from_toml(include_str!("samples/frame-memory.toml")).unwrap();
    let table = part.frame_memory().unwrap();
    assert_eq!(
        (part.family, part.register_bits()),
        (Family::FrameMemory, 12)
    );
    assert_eq!(part.commands().unwrap().all().count(), 11);
    assert_eq!(
        (table.row_clocks, table.doubled_row_clocks()),
        (Some(74), Some(38))
    );
    assert_eq!(
        (table.clocks_before_swap, table.max_period_ratio),
        (Some(20), Some(4))
    );
    assert_eq!(nanoseconds(&part), [1, 2, 40, 100, 3, 4, 5]);
    assert_eq!(part.timing_from_volts(), Some(4.5));
    let mut chain = chain_of(&part, 1);
    for level in 0..16 {
        send(&mut chain, &format!("{level:03x}"), 1);
    }
    assert!(swap_is_whole(&mut chain));
    assert_eq!(chain.picture()[0][1][7], Some(15));
}

#[test]
fn tables_that_make_no_chip_are_refused() {
    for (base, rest, words) in [
        (
            "fm6126a",
            "[commands]\nlatch = [11]",
            "LE length 11 means both",
        ),
        ("fm6126a", "[commands]\nlatch = []", "needs `latch`"),
        ("fm6126a", "[commands]\nlatch = [65]", "0 to 64"),
        (
            "fm6126a",
            "[commands]\nswap = [2]",
            "needs a `[frame_memory]`",
        ),
        (
            "fm6126a",
            "[grey_scale]\nlevel_bits = 12",
            "goes with neither",
        ),
        ("fm6126a", "latch = 'rising-edge'", "takes no `latch`"),
        ("fm6126a", "power_saving = true", "`power_saving`"),
        (
            "fm6126a",
            "[commands]\nregisters = [{ number = 1, write = 5 }, { number = 1, write = 6 }]",
            "listed twice",
        ),
        ("stp16dp05", "[commands]\nlatch = [3]", "has no keys"),
        ("tlc5947", "[grey_scale]\nlevel_bits = 17", "2 to 16"),
        ("tlc5947", "second_latch = true", "only on or off"),
        (
            "tlc5940",
            "[grey_scale]\ndot_correction_bits = 13",
            "1 to `level_bits`",
        ),
        ("icn2053", "omit = ['commands']", "needs a `[commands]`"),
        ("icn2053", "[commands]\nswap = []", "needs `swap`"),
        ("icn2053", "[commands]\nregisters = []", "does not list"),
        ("icn2053", "[frame_memory]\nlevel_bits = 12", "does not fit"),
        ("icn2053", "[frame_memory]\nrow_clocks = 0", "at least 1"),
    ] {
        let error =
            Part::from_toml(&format!("name = 'a'\nextends = '{base}'\n{rest}")).unwrap_err();
        assert!(error.message.contains(words), "{rest}: {error}");
    }
}
