//! GTKWave's FST, as its writer `fstapi.c` lays it out.
//!
//! A file is a row of blocks. The header comes first, then *value blocks* that each cover a span of time, and last
//! the names. A value block holds one table of times, and for each signal a *chain* of changes that point into it.
//! Each is packed by itself, so a pass unpacks only the chains that it follows, and those a piece at a time.
//!
//! No length that the file states is ever allocated: memory grows only with bytes that have really been unpacked.

mod block;
mod bytes;
mod census;
mod chain;
mod decoder;
mod hierarchy;
mod layout;
mod lz;
mod reader;

use std::fs::File;
use std::io::{self, Read};

use flate2::read::GzDecoder;

use self::bytes::{Bytes, damaged, damaged_data};
use self::hierarchy::{Declarations, read_geometry};
use self::layout::{Fst, Layout};
use crate::error::{Halt, Result};
use crate::formats::vcd::choose_timescale;
use crate::info::{Format, Info, Sampling};
use crate::limits::most_expansion;
use crate::options::OpenOptions;
use crate::reader::Opened;
use crate::source::{Cursor, Source};

/// The block that holds a whole file as gzip data, and where that data starts.
const WRAPPER_BLOCK: u8 = 254;
const WRAPPED_START: usize = 17;

pub(crate) fn recognises(head: &[u8]) -> bool {
    // The header block is always 329 bytes long.
    head.starts_with(&[0, 0, 0, 0, 0, 0, 0, 1, 0x49]) || is_wrapped(head)
}

fn is_wrapped(head: &[u8]) -> bool {
    head.first() == Some(&WRAPPER_BLOCK)
        && head.get(WRAPPED_START..WRAPPED_START + 2) == Some(&[0x1f, 0x8b])
}

/// Always false: no reader catches panics.
pub fn is_catching_panics() -> bool {
    false
}

pub(crate) fn open(source: &Source, options: &OpenOptions) -> Result<Opened> {
    let file = unwrapped(source.seekable()?)?;
    let layout = Layout::read(&file)?;
    let geometry = match &layout.geometry {
        Some(block) => Some(read_geometry(&file, block)?),
        None => None,
    };
    let declarations = match &layout.hierarchy {
        Some(block) => Declarations::from_block(&file, block, geometry)?,
        None => Declarations::read(names_of_interrupted_run(source, &layout)?, geometry)?,
    };
    let mut info = Info::new(Format::Fst, declarations.signals);
    let timescale = choose_timescale(&mut info, options, layout.timescale, &layout.writer);
    info.sampling = Sampling::choose(options, None, timescale.resolution());
    info.start = timescale.saturating_time(layout.start_ticks);
    let fst = Fst {
        file,
        layout,
        storage: declarations.storage,
        timescale,
    };
    Ok((info, Box::new(fst)))
}

/// Unpacks a wrapped file into a temporary one.
fn unwrapped(file: Cursor) -> Result<Cursor> {
    let mut head = Vec::new();
    file.at(0)
        .take(WRAPPED_START as u64 + 2)
        .read_to_end(&mut head)?;
    if !is_wrapped(&head) {
        return Ok(file);
    }
    let mut content = Wrapped {
        decoder: GzDecoder::new(file.at(WRAPPED_START as u64)),
        allowed: most_expansion(file.length()),
    };
    Ok(Cursor::spool(&mut content)?)
}

/// Words its own errors, so that they stay apart from those of the temporary folder.
struct Wrapped {
    decoder: GzDecoder<Cursor>,
    allowed: u64,
}

impl Read for Wrapped {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(damaged_data)?;
        let Some(allowed) = self.allowed.checked_sub(count as u64) else {
            return Err(damaged_data("it expands past the limit"));
        };
        self.allowed = allowed;
        Ok(count)
    }
}

/// The writer keeps the names in `NAME.hier` until it closes the file.
fn names_of_interrupted_run(source: &Source, layout: &Layout) -> Result<Bytes> {
    if layout.is_closed {
        return Err(damaged("it has no block of names"));
    }
    let unclosed = "the simulator did not close this FST file";
    if layout.values.is_empty() {
        return Err(Halt::failed(format!(
            "{unclosed}, and had stored no values yet; let the run end with $finish, or call $dumpflush now and then"
        )));
    }
    let Some(path) = &source.path else {
        return Err(Halt::failed(format!(
            "{unclosed}, so its names are in the .hier file beside it; give the FST file's path instead of a pipe"
        )));
    };
    let path = path.with_added_extension("hier");
    let names = File::open(&path).map_err(|error| {
        Halt::failed(format!(
            "{unclosed}, so its names are in {}, which cannot be opened: {error}",
            path.display()
        ))
    })?;
    Ok(Bytes::new(names))
}
