//! The line that opens each connection from a simulator. Its fields are apart by tabs, and the first is the version.
//!
//! | line | from |
//! |---|---|
//! | `2 chain CHIPS BITS WIDTH LANES ROW_LINES VDD_MV PART NAME` | an instance |
//! | `2 watch vpi`, `2 watch dump` | the simulator, which offers the design's signals |
//! | `1 CHIPS WIDTH VDD_MV PART NAME` | an instance whose files the first release's `sim-files` wrote |

use std::io::{BufRead, Read};

use ledscope_wave::printable;

const MAX_BYTES: u64 = 8192;

pub(super) enum Hello {
    Chain(Parameters),
    Watch(Watcher),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    /// One lane, and no remarks on pulses or on the ending.
    First,
    Second,
}

/// Those of `ledscope_panel`, as the testbench has set them.
pub(super) struct Parameters {
    pub version: Version,
    pub name: String,
    pub chips: i64,
    /// 0 for all of the chips'.
    pub bits: i64,
    pub width: i64,
    pub lanes: i64,
    pub row_lines: i64,
    /// 0 for that of the settings.
    pub vdd_mv: i64,
    /// Empty for that of the settings.
    pub part: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Watcher {
    /// `hdl/vpi_watch.c`. It sees pulses of no width, and can drop signals as it runs.
    Vpi,
    /// The simulator's own VCD writer, which can do neither.
    Dump,
}

impl Hello {
    /// `None` if the other end is no glue that this release knows.
    pub fn read(stream: &mut impl BufRead) -> Option<Self> {
        let mut line = Vec::new();
        stream.take(MAX_BYTES).read_until(b'\n', &mut line).ok()?;
        let line = String::from_utf8_lossy(&line);
        let fields: Vec<&str> = line.trim_end().split('\t').collect();
        match fields[..] {
            ["2", "watch", "vpi"] => Some(Self::Watch(Watcher::Vpi)),
            ["2", "watch", "dump"] => Some(Self::Watch(Watcher::Dump)),
            ["2", "chain", ref values @ ..] => Self::chain(Version::Second, values),
            ["1", chips, width, vdd_mv, part, name] => {
                let values = [chips, "0", width, "1", "0", vdd_mv, part, name];
                Self::chain(Version::First, &values)
            }
            _ => None,
        }
    }

    fn chain(version: Version, values: &[&str]) -> Option<Self> {
        let [chips, bits, width, lanes, row_lines, vdd_mv, part, name] = values else {
            return None;
        };
        // Verilator puts its own scope on top.
        let name = name.strip_prefix("TOP.").unwrap_or(name);
        Some(Self::Chain(Parameters {
            version,
            name: printable(name).into_owned(),
            chips: chips.parse().ok()?,
            bits: bits.parse().ok()?,
            width: width.parse().ok()?,
            lanes: lanes.parse().ok()?,
            row_lines: row_lines.parse().ok()?,
            vdd_mv: vdd_mv.parse().ok()?,
            part: part.trim().into(),
        }))
    }
}
