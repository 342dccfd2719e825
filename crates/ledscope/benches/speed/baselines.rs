//! What other crates need for less work on the same file.

use std::fs::File;
use std::io::BufReader;

/// Loads the five pins, on all threads.
pub fn wellen(path: &str) {
    let mut waves = wellen::simple::read(path).expect("wellen reads the trace");
    let hierarchy = waves.hierarchy();
    let pins = hierarchy
        .all_vars()
        .map(|var| &hierarchy[var])
        .filter(|var| super::traces::PINS.contains(&var.name(hierarchy)));
    let pins: Vec<_> = pins.map(|var| var.signal_ref()).collect();
    assert_eq!(pins.len(), super::traces::PINS.len());
    waves.load_signals_multi_threaded(&pins);
    assert!(pins.iter().all(|&pin| waves.get_signal(pin).is_some()));
}

/// Only parses.
pub fn vcd_crate(path: &str) {
    let mut parser = vcd::Parser::new(BufReader::new(File::open(path).expect("the trace exists")));
    parser.parse_header().expect("the header is valid");
    assert!(parser.all(|command| command.is_ok()));
}
