//! Value Change Dump: IEEE 1364-2005 clause 18, and what real programs make of it.
//!
//! `header` reads the declarations. `tokenizer` is the plain path through the body: it takes any text and words the
//! errors. `scanner` is the fast path, for regular lines. `reader` spreads the body's blocks over threads.

mod blind;
mod blocks;
mod body;
mod census;
mod changes;
mod extended;
mod guess;
mod header;
mod ids;
mod joiner;
mod pins;
mod reader;
mod recording;
mod scanner;
mod seam;
mod stamps;
mod tokenizer;
mod words;
mod writers;

use std::io::{BufRead, BufReader, Read};

use self::blind::GapsWhereBlind;
use self::body::Body;
use self::header::Header;
use self::reader::VcdReader;
use self::stamps::Ticks;
use self::writers::Writer;
use crate::error::Result;
use crate::info::{Format, Info, Sampling};
use crate::options::OpenOptions;
use crate::period;
use crate::reader::Opened;
use crate::source::Source;
use crate::time::{SamplePeriod, Timescale};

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
    let mut header = header::read(source.stream())?;
    let writer = Writer::recognise(&header, source)?;
    let mut info = Info::new(Format::Vcd, std::mem::take(&mut header.signals));
    let ticks = choose_ticks(&mut info, options, &header, writer);
    if let Ticks::Scaled(timescale) = ticks {
        info.start = timescale.saturating_time(header.first_tick);
    }
    let body = Body {
        source: source.clone(),
        ids: header.ids,
        ticks,
        offset: header.body_offset,
        line: header.body_line,
        line_end: if header.has_returns { b"\r\n" } else { b"\n" },
        lines_are_steps: header.version.starts_with("libsigrok "),
    };
    if let (Writer::Analyzer, None, Ticks::Scaled(timescale)) = (writer, info.sampling, ticks) {
        let times = census::first_times(&body)?;
        info.sampling = Some(period::infer(&times, timescale.resolution()));
    }
    if let Writer::SignalTap { .. } = writer {
        return Ok((info, Box::new(GapsWhereBlind(VcdReader::new(body)))));
    }
    Ok((info, Box::new(VcdReader::new(body))))
}

/// Also tells `info` how the trace was sampled, if the header shows that.
fn choose_ticks(info: &mut Info, options: &OpenOptions, header: &Header, writer: Writer) -> Ticks {
    let ticks_per_sample = match writer {
        Writer::SignalTap { ticks_per_sample } => Some(ticks_per_sample),
        Writer::LiteScope => Some(2),
        Writer::VivadoIla if options.timescale.is_none() => {
            return Ticks::Samples(info.count_samples(options, None));
        }
        Writer::VivadoIla | Writer::Analyzer | Writer::Simulator => None,
    };
    let timescale = choose_timescale(info, options, header.timescale, &header.version);
    let mut stated = stated_period(&header.comments);
    if let Some(ticks) = ticks_per_sample {
        let sample_fs = u128::from(ticks) * u128::from(timescale.fs);
        // Until it is told the period, SignalTap counts each sample as 1 ns, 1 s or the like.
        let is_placeholder = matches!(writer, Writer::SignalTap { .. })
            && (1..=5).any(|power| sample_fs == 1000u128.pow(power));
        if is_placeholder && options.timescale.is_none() {
            return Ticks::Samples(info.count_samples(options, None).divided(ticks));
        }
        stated = SamplePeriod::from_fs(sample_fs);
    }
    info.sampling = Sampling::choose(options, stated, timescale.resolution());
    Ticks::Scaled(timescale)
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
