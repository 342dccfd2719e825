//! GTKWave's FST, through the `fst-reader` crate.

use std::cell::Cell;
use std::io::{BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType,
    ReadSignalsError,
};

use super::vcd::choose_timescale;
use crate::builder::Stamp;
use crate::error::{Halt, Result};
use crate::info::{Format, Info, Sampling};
use crate::options::OpenOptions;
use crate::reader::{End, Opened, Pass, Reader};
use crate::signal::Hierarchy;
use crate::source::{Cursor, Source};
use crate::step::{Value, wired};
use crate::time::Timescale;

const BLACKOUT_BLOCK: u8 = 2;
const GZIP_WRAPPER_BLOCK: u8 = 254;
const MAX_BLACKOUT_BYTES: u64 = 16 << 20;

struct Fst {
    file: Cursor,
    timescale: Timescale,
    end: u64,
    /// When `$dumpoff` (false) and `$dumpon` (true) ran.
    blackouts: Vec<(u64, bool)>,
}

pub(crate) fn recognises(head: &[u8]) -> bool {
    // The header block is always 329 bytes long.
    head.starts_with(&[0, 0, 0, 0, 0, 0, 0, 1, 0x49])
        || head[0] == GZIP_WRAPPER_BLOCK && head.get(17..19) == Some(&[0x1f, 0x8b])
}

fn damaged(cause: impl std::fmt::Display) -> Halt {
    Halt::failed(format!(
        "the FST file is damaged, or its writer did not close it: {cause}"
    ))
}

thread_local!(static CATCHING: Cell<bool> = const { Cell::new(false) });

/// Whether a panic on this thread would be caught and reported as a damaged file. A panic hook can then keep quiet.
pub fn is_catching_panics() -> bool {
    CATCHING.get()
}

/// `fst-reader` panics on some damaged files.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = CATCHING.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(outer);
    result.unwrap_or_else(|_| Err(damaged("its blocks do not fit together")))
}

pub(crate) fn open(source: &Source, options: &OpenOptions) -> Result<Opened> {
    let mut file = source.seekable()?;
    if block_at(&file, 0)?.0 == GZIP_WRAPPER_BLOCK {
        file = Cursor::spool(&mut flate2::read::GzDecoder::new(file.at(17))).map_err(|error| {
            if crate::source::temporary::is_failure(&error) {
                Halt::failed(error)
            } else {
                damaged(error)
            }
        })?;
    }
    let blackouts = blackouts(&file)?;
    let mut hierarchy = Hierarchy::default();
    let header = guarded(|| {
        let mut reader = FstReader::open(BufReader::new(file.at(0))).map_err(damaged)?;
        let mut declared = Ok(());
        let on_entry = |entry| {
            if declared.is_ok() {
                declared = declare(&mut hierarchy, entry);
            }
        };
        reader.read_hierarchy(on_entry).map_err(damaged)?;
        declared.map(|()| reader.get_header())
    })?;
    let stated = u32::try_from(i32::from(header.timescale_exponent) + 15)
        .ok()
        .and_then(|power| 10u64.checked_pow(power));
    let mut info = Info::new(Format::Fst, hierarchy.signals);
    let timescale = choose_timescale(
        &mut info,
        options,
        stated.map(|fs| Timescale { fs }),
        &header.version,
    );
    info.sampling = Sampling::choose(options, None, timescale.resolution());
    info.start = timescale.saturating_time(header.start_time);
    Ok((
        info,
        Box::new(Fst {
            file,
            timescale,
            end: header.end_time,
            blackouts,
        }),
    ))
}

fn declare(hierarchy: &mut Hierarchy, entry: FstHierarchyEntry) -> Result<()> {
    match entry {
        FstHierarchyEntry::Scope { name, .. } => hierarchy.enter(&name)?,
        FstHierarchyEntry::UpScope => hierarchy.leave(),
        FstHierarchyEntry::Var {
            tpe,
            name,
            length,
            handle,
            ..
        } => {
            let logic = !tpe.is_real()
                && !matches!(tpe, FstVarType::GenericString | FstVarType::Event)
                && length > 0;
            hierarchy.declare(&name, length, handle.get_index() as u32, logic)?;
        }
        _ => {}
    }
    Ok(())
}

/// A block's type, and its length without the type byte.
fn block_at(file: &Cursor, position: u64) -> Result<(u8, u64)> {
    let mut head = [0; 9];
    file.at(position).read_exact(&mut head).map_err(damaged)?;
    let [kind, length @ ..] = head;
    Ok((kind, u64::from_be_bytes(length)))
}

/// Walks the blocks, which also proves that they are all there. `fst-reader` does not pass blackouts on.
fn blackouts(file: &Cursor) -> Result<Vec<(u64, bool)>> {
    let (mut position, mut times) = (0, Vec::new());
    while position < file.length() {
        let (kind, length) = block_at(file, position)?;
        if length < 8 || length >= file.length() - position {
            return Err(damaged(format!(
                "the block at byte {position} is incomplete"
            )));
        }
        if kind == BLACKOUT_BLOCK {
            let mut content = Vec::new();
            file.at(position + 9)
                .take((length - 8).min(MAX_BLACKOUT_BYTES))
                .read_to_end(&mut content)?;
            // A count, then pairs of "dumping is on" and a time difference, all as LEB128.
            let leb128 = |bytes: &[u8]| {
                bytes
                    .iter()
                    .rev()
                    .fold(0u64, |number, byte| number << 7 | u64::from(byte & 0x7f))
            };
            let numbers: Vec<u64> = content
                .split_inclusive(|byte| byte & 0x80 == 0)
                .map(leb128)
                .skip(1)
                .collect();
            let mut time = 0u64;
            for &[active, delta] in numbers.as_chunks().0 {
                time = time.saturating_add(delta);
                times.push((time, active != 0));
            }
        }
        position += 1 + length;
    }
    Ok(times)
}

impl Fst {
    fn stamp(&self, ticks: u64) -> Result<Stamp> {
        Stamp::from_fs(i128::from(ticks).checked_mul(self.timescale.fs.into()))
    }
}

impl Reader for Fst {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let mut batcher = pass.batcher();
        let (mut blackouts, mut off_at) = (self.blackouts.iter().peekable(), None);
        let handles = wired(pass.probes)
            .map(|(_, net, _)| FstSignalHandle::from_index(net as usize))
            .collect();
        guarded(|| {
            let mut reader = FstReader::open(BufReader::new(self.file.at(0))).map_err(damaged)?;
            let read = reader.read_signals(
                &FstFilter::filter_signals(handles),
                |ticks, handle, value| {
                    while let Some(&(time, is_on)) = blackouts.next_if(|(time, _)| *time <= ticks) {
                        off_at = (!is_on).then_some(time);
                        if !is_on {
                            batcher.at(self.stamp(time)?.max(batcher.open.stamp))?;
                            batcher.gap();
                        }
                    }
                    batcher.at(self.stamp(ticks)?)?;
                    // Icarus writes a step's last changes after its `$dumpoff`.
                    let (FstSignalValue::String(digits), false) = (value, off_at == Some(ticks))
                    else {
                        return Ok(());
                    };
                    for (pin, _, probe) in
                        wired(pass.probes).filter(|&(_, net, _)| net as usize == handle.get_index())
                    {
                        let value =
                            Value::of_digits(digits, probe.offset).unwrap_or(Value::Unknown);
                        batcher.open.levels.set(pin, probe.reads(value));
                    }
                    Ok(())
                },
            );
            read.map_err(|error| match error {
                ReadSignalsError::CallbackError(halt) => halt,
                ReadSignalsError::ReadError(error) => damaged(error),
            })
        })?;
        batcher.at(self.stamp(self.end)?.max(batcher.open.stamp))?;
        batcher.finish().map(End::from)
    }
}
