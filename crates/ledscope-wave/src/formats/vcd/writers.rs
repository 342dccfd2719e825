//! Tells an analyzer's VCD, whose times are samples, from a simulator's.

use std::io::{self, Read};

use memchr::memmem;

use super::header::Header;
use crate::error::Result;
use crate::source::Source;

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
/// SignalTap's first sample lies within this much of the body.
const FIRST_SAMPLE_BYTES: u64 = 256 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Writer {
    /// Vivado's logic analyzer writes sample numbers under a timescale of 1 ps.
    VivadoIla,
    /// It draws its own clock, so a sample takes two time stamps.
    SignalTap {
        ticks_per_sample: u64,
    },
    /// It too draws a clock: a sample takes two ticks.
    LiteScope,
    /// Some other analyzer. The rate has to be inferred, unless a comment states it.
    Analyzer,
    Simulator,
}

impl Writer {
    pub fn recognise(header: &Header, source: &Source) -> Result<Self> {
        let text = format!("{} {}", header.version, header.comments).to_lowercase();
        if text.starts_with("vivado v") {
            return Ok(Self::VivadoIla);
        }
        if text.starts_with("litescope") {
            return Ok(Self::LiteScope);
        }
        // Quartus's simulator signs its files in the same way, but numbers no samples.
        if text.starts_with("quartus_vcd_export")
            && let Some(half) = first_sample(&start_of_body(header, source)?)
        {
            let ticks_per_sample = half.saturating_mul(2);
            return Ok(Self::SignalTap { ticks_per_sample });
        }
        if ANALYZERS.iter().any(|name| text.contains(name)) {
            return Ok(Self::Analyzer);
        }
        Ok(Self::Simulator)
    }
}

fn start_of_body(header: &Header, source: &Source) -> io::Result<Vec<u8>> {
    let mut input = source.stream();
    io::copy(
        &mut input.by_ref().take(header.body_offset),
        &mut io::sink(),
    )?;
    let mut body = Vec::new();
    input.take(FIRST_SAMPLE_BYTES).read_to_end(&mut body)?;
    Ok(body)
}

/// The time stamp before `$comment Sample -8 (Start) $end`. It lies half a sample after zero.
fn first_sample(body: &[u8]) -> Option<u64> {
    let before = &body[..memmem::find(body, b"$comment Sample ")?];
    let stamp = before
        .rsplit(|&byte| byte == b'\n')
        .find_map(|line| line.trim_ascii().strip_prefix(b"#"))?;
    let ticks = str::from_utf8(stamp).ok()?.parse().ok()?;
    (ticks > 0).then_some(ticks)
}
