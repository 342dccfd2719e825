//! Walks a file's blocks, which also proves that they are all there, and reads the small ones.

use std::io::Read;
use std::ops::Range;

use super::bytes::{Bytes, damaged};
use crate::builder::Stamp;
use crate::error::Result;
use crate::reader::{Cut, End};
use crate::source::Cursor;
use crate::time::{Time, Timescale};

/// A block's type and its length.
const HEAD_BYTES: u64 = 9;
const WRITER_NAME_BYTES: u32 = 128;
/// Each takes 16 bytes of memory.
const MAX_BLACKOUTS: u64 = 4 << 20;

const HEADER: u8 = 0;
const VALUES: u8 = 1;
const BLACKOUTS: u8 = 2;
const GEOMETRY: u8 = 3;
pub(super) const NAMES_IN_GZIP: u8 = 4;
const VALUES_WITH_ALIASES: u8 = 5;
const NAMES_IN_LZ4: u8 = 6;
pub(super) const NAMES_IN_LZ4_TWICE: u8 = 7;
pub(super) const VALUES_WITH_SIGNED_ALIASES: u8 = 8;
/// The writer gives a block its true type last.
const UNFINISHED: u8 = 255;

pub(super) struct Block {
    pub kind: u8,
    /// What follows its type and length.
    pub content: Range<u64>,
}

/// A `$dumpoff` or a `$dumpon`.
#[derive(Clone, Copy)]
pub(super) struct Blackout {
    pub ticks: u64,
    pub starts: bool,
}

#[derive(Default)]
pub(super) struct Layout {
    pub writer: String,
    pub timescale: Option<Timescale>,
    /// The writer fills in the header's counts and its end when it closes the file.
    pub is_closed: bool,
    /// The first time of the first value block.
    pub start_ticks: u64,
    end_ticks: u64,
    pub values: Vec<Block>,
    pub hierarchy: Option<Block>,
    pub geometry: Option<Block>,
    pub blackouts: Vec<Blackout>,
}

impl Layout {
    pub fn read(file: &Cursor) -> Result<Self> {
        let mut layout = Self::default();
        let mut stated_value_blocks = 0;
        let mut position = 0;
        while position < file.length() {
            let Some(block) = block_at(file, position)? else {
                if is_being_written(file, position)? {
                    layout.is_closed = false;
                } else if position == 0 || layout.is_closed {
                    return Err(damaged(format!(
                        "the block at byte {position} is incomplete"
                    )));
                }
                break;
            };
            let content = || Bytes::of(file, block.content.clone());
            let end = block.content.end;
            match block.kind {
                HEADER if position == 0 => stated_value_blocks = layout.read_header(content())?,
                VALUES | VALUES_WITH_ALIASES | VALUES_WITH_SIGNED_ALIASES => {
                    layout.values.push(block)
                }
                BLACKOUTS => layout.blackouts = read_blackouts(content())?,
                GEOMETRY => layout.geometry = Some(block),
                NAMES_IN_GZIP | NAMES_IN_LZ4 | NAMES_IN_LZ4_TWICE => layout.hierarchy = Some(block),
                UNFINISHED => {}
                kind => {
                    return Err(damaged(format!(
                        "the block at byte {position} has the unknown type {kind}"
                    )));
                }
            }
            position = end;
        }
        if let Some(first) = layout.values.first() {
            layout.start_ticks = Bytes::of(file, first.content.clone()).u64()?;
        }
        let found = layout.values.len() as u64;
        if found < stated_value_blocks {
            return Err(damaged(format!(
                "it has {found} of its {stated_value_blocks} blocks of values"
            )));
        }
        Ok(layout)
    }

    /// Returns the number of value blocks that it states.
    fn read_header(&mut self, mut header: Bytes) -> Result<u64> {
        let _start_ticks = header.u64()?;
        self.end_ticks = header.u64()?;
        // A test of the byte order, the writer's memory, and the numbers of scopes, names and signals.
        header.skip(5 * 8)?;
        let value_blocks = header.u64()?;
        self.is_closed = self.end_ticks != 0 || value_blocks != 0;

        let power_of_ten = header.byte()? as i8;
        let fs = u32::try_from(i32::from(power_of_ten) + 15)
            .ok()
            .and_then(|power| 10u64.checked_pow(power));
        self.timescale = fs.map(|fs| Timescale { fs });

        let mut writer = Vec::new();
        header.bytes(WRITER_NAME_BYTES, &mut writer)?;
        self.writer = String::from_utf8_lossy(&writer).into_owned();
        Ok(value_blocks)
    }
}

/// `None` if the block does not fit the file.
fn block_at(file: &Cursor, position: u64) -> Result<Option<Block>> {
    let start = position + HEAD_BYTES;
    if start > file.length() {
        return Ok(None);
    }
    let mut head = Bytes::of(file, position..start);
    let kind = head.byte()?;
    // The length counts its own eight bytes.
    let Some(length) = head.u64()?.checked_sub(8) else {
        return Ok(None);
    };
    Ok((length <= file.length() - start).then(|| Block {
        kind,
        content: start..start + length,
    }))
}

/// Whether the writer had started a block here, and not yet given it a type and a length.
fn is_being_written(file: &Cursor, position: u64) -> Result<bool> {
    let mut head = Vec::new();
    file.at(position).take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(head == [UNFINISHED, 0, 0, 0, 0, 0, 0, 0, 0])
}

fn read_blackouts(mut content: Bytes) -> Result<Vec<Blackout>> {
    let count = content.varint()?;
    if count > MAX_BLACKOUTS {
        return Err(damaged(format!(
            "it claims {count} calls of $dumpoff and $dumpon"
        )));
    }
    let mut blackouts = Vec::new();
    let mut ticks = 0u64;
    for _ in 0..count {
        let starts = content.byte()? == 0;
        ticks = ticks.saturating_add(content.varint()?);
        blackouts.push(Blackout { ticks, starts });
    }
    Ok(blackouts)
}

/// How a signal's values are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Digits(u32),
    Real,
    Text,
}

impl Storage {
    /// What it takes among a block's first values.
    pub fn bytes(self) -> u64 {
        match self {
            Self::Digits(width) => width.into(),
            Self::Real => 8,
            Self::Text => 0,
        }
    }
}

/// An open file.
pub(super) struct Fst {
    pub file: Cursor,
    pub layout: Layout,
    /// By net.
    pub storage: Vec<Storage>,
    pub timescale: Timescale,
}

impl Fst {
    #[inline]
    pub fn stamp(&self, ticks: u64) -> Result<Stamp> {
        match ticks.checked_mul(self.timescale.fs) {
            Some(fs) => Ok(Stamp {
                time: Time::from_ps((fs / 1000) as i64),
                fs: (fs % 1000) as u16,
            }),
            None => Stamp::from_fs(i128::from(ticks).checked_mul(self.timescale.fs.into())),
        }
    }

    /// The width of a net that holds digits.
    pub fn width(&self, net: u32) -> Option<u32> {
        match self.storage.get(net as usize) {
            Some(&Storage::Digits(width)) => Some(width),
            _ => None,
        }
    }

    /// How the file ends, given the last time in its value blocks.
    pub fn end(&self, last_ticks: u64) -> Result<End> {
        let time = self.stamp(last_ticks.max(self.layout.end_ticks))?.time;
        let is_whole = self.layout.hierarchy.is_some();
        Ok(End {
            time,
            cut: (!is_whole).then_some(Cut::Interrupted(time)),
        })
    }
}
