//! Value Change Dump: IEEE 1364-2005 clause 18, and what real programs make of it.
//!
//! `header` reads the declarations. `tokenizer` is the plain path through the body: it takes any text and words the
//! errors. `scanner` is the fast path, for regular lines. `reader` spreads the body's blocks over threads.

mod blocks;
mod body;
mod census;
mod changes;
mod guess;
mod header;
mod ids;
mod pins;
mod reader;
mod scanner;
mod seam;
mod stamps;
mod tokenizer;
mod words;

use std::io::{BufRead, BufReader, Read};

use self::body::Body;
use self::header::Header;
use self::stamps::Ticks;
use crate::error::Result;
use crate::info::{Format, Info, Sampling};
use crate::options::OpenOptions;
use crate::period;
use crate::reader::Opened;
use crate::source::Source;
use crate::time::{SamplePeriod, Timescale};

/// Words in `$version` or `$comment` that mark an analyzer's export.
const ANALYZERS: [&str; 8] = [
    "sigrok",
    "dsview",
    "dreamsourcelab",
    "saleae",
    "chronovu",
    "digilent",
    "kingst",
    "signal tap",
];

/// Whether a line near the top starts with a declaration. Programs that write to a pipe put their own lines first.
pub(crate) fn recognises(source: &Source) -> Result<bool> {
    let mut lines_left = 4;
    for line in BufReader::new(source.stream().take(64 << 10)).split(b'\n') {
        let line = line?;
        let line = line.trim_ascii();
        if header::starts_declaration(line) {
            return Ok(true);
        }
        if !line.is_empty() {
            lines_left -= 1;
        }
        if lines_left == 0 {
            break;
        }
    }
    Ok(false)
}

pub(crate) fn open(source: &Source, options: &OpenOptions) -> Result<Opened> {
    let Header {
        signals,
        ids,
        timescale,
        version,
        comments,
        body_offset,
        body_line,
    } = header::read(source.stream())?;
    let mut info = Info::new(Format::Vcd, signals);
    let stated = stated_period(&comments);
    // Vivado's logic analyzer writes sample numbers under a timescale of 1 ps.
    let ticks = if version.starts_with("Vivado v") && options.timescale.is_none() {
        Ticks::Samples(info.count_samples(options, None))
    } else {
        let timescale = choose_timescale(&mut info, options, timescale, &version);
        info.sampling = Sampling::choose(options, stated, timescale.resolution());
        Ticks::Scaled(timescale)
    };
    let lines_are_steps = version.starts_with("libsigrok ");
    let body = Body {
        source: source.clone(),
        ids,
        ticks,
        offset: body_offset,
        line: body_line,
        lines_are_steps,
    };
    let writer = format!("{version} {comments}").to_lowercase();
    if let (None, Ticks::Scaled(timescale)) = (info.sampling, ticks)
        && ANALYZERS.iter().any(|name| writer.contains(name))
    {
        info.sampling = Some(period::infer(
            &census::first_times(&body)?,
            timescale.resolution(),
        ));
    }
    Ok((info, Box::new(body)))
}

/// From sigrok's "Acquisition with 4/32 channels at 10 MHz".
fn stated_period(comments: &str) -> Option<SamplePeriod> {
    let (_, acquisition) = comments.split_once("Acquisition with")?;
    let (_, rate) = acquisition.split_once("channels at ")?;
    let end = rate.find("Hz")? + "Hz".len();
    rate[..end].parse().ok()
}

/// The user's timescale, or the file's if it can be believed.
pub(crate) fn choose_timescale(
    info: &mut Info,
    options: &OpenOptions,
    stated: Option<Timescale>,
    writer: &str,
) -> Timescale {
    let simulator_default = stated == Some(Timescale::SECOND)
        && ["Icarus", "Verilat"]
            .iter()
            .any(|name| writer.contains(name));
    let timescale = options.timescale.or(stated.filter(|_| !simulator_default));
    if timescale.is_none() {
        let why = if simulator_default {
            "its timescale is 1 s, which a simulator uses when the sources set none"
        } else {
            "it has no usable $timescale"
        };
        info.untimed = Some(format!(
            "{why}; say how long a tick is, such as --timescale 1ns"
        ));
    }
    timescale.unwrap_or(Timescale::NOMINAL)
}
