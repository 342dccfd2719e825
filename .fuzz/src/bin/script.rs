//! Scripts. Whatever one writes must be readable.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(script) = ledscope_sim::Script::parse("fuzz", text, &Default::default()) else {
        return;
    };
    let mut room = [0; 16 << 10];
    let mut vcd = std::io::Cursor::new(&mut room[..]);
    // A repeat may take hours without writing anything.
    if text.to_lowercase().matches("repeat").count() < 2
        && !text.contains("00")
        && script.write_vcd(&mut vcd).is_ok()
    {
        let written = vcd.get_ref()[..vcd.position() as usize].to_vec();
        let trace = ledscope_wave::Trace::from_reader(
            "fuzz",
            std::io::Cursor::new(written),
            &Default::default(),
        );
        trace.unwrap().count_rises().unwrap();
    }
});
