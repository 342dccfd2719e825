//! Vivado's `.ila`: a zip archive whose `waveform.csv` is the table that Vivado would export.

use std::io::Read;

use super::archive::Archive;
use super::table;
use crate::error::{Halt, Result};
use crate::info::Format;
use crate::options::OpenOptions;
use crate::reader::Opened;
use crate::time::SamplePeriod;

pub(crate) const TABLE: &str = "waveform.csv";
/// The core's raw samples, under a head of `key :value` lines.
pub(crate) const DUMP: &str = "waveform.dmp";
const DUMP_HEAD_BYTES: u64 = 64 << 10;

pub(crate) fn open(mut archive: Archive, options: &OpenOptions) -> Result<Opened> {
    if !archive.has(TABLE) {
        return Err(Halt::failed(
            "this Vivado .ila file holds no table; export it with `write_hw_ila_data -csv_file`",
        ));
    }
    let mut head = Vec::new();
    if archive.has(DUMP) {
        let dump = archive.entry(DUMP)?;
        dump.take(DUMP_HEAD_BYTES).read_to_end(&mut head)?;
    }
    let head = String::from_utf8_lossy(&head);
    let value = |key: &str| {
        let mut pairs = head.lines().filter_map(|line| line.split_once(':'));
        let (_, value) = pairs.find(|(known, _)| known.trim() == key)?;
        Some(value.trim())
    };
    // It is 0, which is no rate, unless the core was told its clock.
    let stated: Option<SamplePeriod> = value("clock_frequency_hz").and_then(|hz| hz.parse().ok());
    let source = archive.unpack(TABLE)?;
    let (mut info, reader) = table::open_as(Format::VivadoIla, &source, stated, options)?;
    if value("gaps").is_some_and(|gaps| !gaps.is_empty()) {
        info.notes.push(
            "the ILA's capture control left samples out, so times are too short; capture in the mode ALWAYS to check timing"
                .into(),
        );
    }
    Ok((info, reader))
}
