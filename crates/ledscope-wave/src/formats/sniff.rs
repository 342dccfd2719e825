//! Chooses a reader by a file's content.

use std::io::Read;

use super::archive::Archive;
use super::{dsview, fst, kingst, saleae, sigrok, table, vcd, vivado};
use crate::error::{Halt, Result};
use crate::options::OpenOptions;
use crate::reader::Opened;
use crate::source::{Layer, Source};

/// Enough to tell the formats apart, and little enough to arrive at once on a live pipe.
const HEAD_BYTES: u64 = 64;
const MAX_LAYERS: usize = 3;

pub(crate) fn open(source: &mut Source, options: &OpenOptions) -> Result<Opened> {
    let mut head = Vec::new();
    source.stream().take(HEAD_BYTES).read_to_end(&mut head)?;
    if let Some(layer) = Layer::recognise(&head)
        && source.layers.len() < MAX_LAYERS
    {
        source.layers.push(layer);
        return open(source, options);
    }
    match head.as_slice() {
        [] => Err(Halt::failed("the file is empty")),
        [b'P', b'K', 3, 4, ..] => open_archive(Archive::open(source)?, options),
        head if head.starts_with(saleae::MAGIC) => saleae::open_file(source, options),
        head if fst::recognises(head) => fst::open(source, options),
        head if kingst::recognises(head) => kingst::open(source, options),
        [0x7f, 1, ..] if head.windows(9).any(|window| window == b"Data save") => Err(Halt::failed(
            "this is a Saleae Logic 1 session, whose format is not published; in Logic, choose Options > Export data, as CSV or VCD",
        )),
        [b'G', b'H', b'D', b'L', b'w', ..] => Err(Halt::failed(
            "this is a GHW file; run GHDL with --vcd= or --fst= instead",
        )),
        [0xfd, b'7', b'z', ..] | [b'B', b'Z', b'h', ..] => Err(Halt::failed(
            "unpack this file first; only gzip and zstd are read directly",
        )),
        head if head.contains(&0) => Err(Halt::not_a_trace()),
        _ if vcd::recognises(source)? => vcd::open(source, options),
        _ => table::open(source, options),
    }
}

fn open_archive(archive: Archive, options: &OpenOptions) -> Result<Opened> {
    if archive.has("metadata") {
        sigrok::open(archive, options)
    } else if archive.has("header") {
        dsview::open(archive, options)
    } else if archive.has("meta.json") {
        Err(Halt::failed(
            "this is a Saleae Logic 2 session, whose format is not published; in Logic 2, choose File > Export Raw Data, as CSV or binary",
        ))
    } else if archive.has(vivado::TABLE) || archive.has(vivado::DUMP) {
        vivado::open(archive, options)
    } else if archive.has("xl/workbook.xml") || archive.has("content.xml") {
        Err(Halt::Unrecognised(
            "this is a spreadsheet; save it as CSV".into(),
        ))
    } else {
        Err(Halt::Unrecognised(
            "this zip archive is not a sigrok, DSView or Vivado session; unpack it first".into(),
        ))
    }
}
