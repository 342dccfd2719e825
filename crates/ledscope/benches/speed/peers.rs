//! What other crates need for less work on the same file.

use std::fs::File;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Seek, SeekFrom};

use crate::Result;

pub const WELLEN: &str = "load-with-wellen";
pub const FAST_FLOW: &str = "split-with-fast-flow";

pub fn named(name: &str) -> Option<fn(&str) -> Result> {
    match name {
        WELLEN => Some(wellen),
        FAST_FLOW => Some(fast_flow),
        _ => None,
    }
}

/// Loads the pins, on all threads. Every trace names them `led_clk` and so on.
fn wellen(path: &str) -> Result {
    let mut waves = wellen::simple::read(path)?;
    let hierarchy = waves.hierarchy();
    let pins: Vec<_> = hierarchy
        .all_vars()
        .map(|var| &hierarchy[var])
        .filter(|var| var.name(hierarchy).starts_with("led_"))
        .map(|var| var.signal_ref())
        .collect();
    assert!(pins.len() >= 4, "{path} has the pins");
    waves.load_signals_multi_threaded(&pins);
    assert!(pins.iter().all(|&pin| waves.get_signal(pin).is_some()));
    Ok(())
}

/// Only splits the body into tokens, on one thread. It cannot read a header, so that is passed over.
fn fast_flow(path: &str) -> Result {
    let mut file = BufReader::new(File::open(path)?);
    let mut line = String::new();
    while !line.contains("$enddefinitions") {
        line.clear();
        assert!(file.read_line(&mut line)? > 0, "{path} has a body");
    }
    let body = file.stream_position()?;
    let mut file = file.into_inner();
    file.seek(SeekFrom::Start(body))?;
    let mut tokens = vcd_ng::FastFlow::new(file, 1 << 20);
    while let Some(token) = tokens.next_token()? {
        black_box(token);
    }
    Ok(())
}
