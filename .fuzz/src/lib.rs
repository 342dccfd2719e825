//! What the fuzz targets share. `make fuzz` runs them.

use ledscope_check::{Bus, Options};
use ledscope_model::Part;
use ledscope_wave::{OpenOptions, Trace};

/// Takes bytes through a reader, the rules and the text output. The first byte chooses the options.
pub fn check(choice: u8, bytes: Vec<u8>, mut options: Options) {
    thread_local!(static PARTS: Vec<Part> = Part::all());
    let mut open = OpenOptions::default();
    open.chunk_bytes = Some(if choice & 1 == 0 { 4096 } else { 61 });
    open.sample_period = "24MHz".parse().ok().filter(|_| choice & 2 != 0);
    open.deglitch = "5ns".parse().ok().filter(|_| choice & 4 != 0);
    options.detail = choice & 8 != 0;
    options.part = PARTS.with(|parts| parts[usize::from(choice >> 4) % parts.len()].clone());
    let Ok(trace) = Trace::from_reader("fuzz", std::io::Cursor::new(bytes), &open) else {
        return;
    };
    match Bus::find(&trace, &options) {
        Ok(bus) => {
            for outcome in ledscope_check::run(trace, vec![(bus, &mut ())])
                .into_iter()
                .flatten()
            {
                let checked = outcome.into();
                ledscope_report::text(&checked, false);
                if choice == 8 {
                    ledscope_report::html(&[checked]);
                }
            }
        }
        Err(_) => drop(trace.count_rises()),
    }
}
