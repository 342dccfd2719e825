//! The names of the signals, and how each signal's values are stored.

use super::bytes::{Bytes, Packing, damaged};
use super::layout::{Block, NAMES_IN_GZIP, NAMES_IN_LZ4_TWICE, Storage};
use super::lz::Dialect;
use crate::error::{Halt, Result};
use crate::limits::MAX_SIGNALS;
use crate::signal::{Hierarchy, Signal};
use crate::source::Cursor;

// What an entry starts with. Up to `LAST_VARIABLE`, that is a variable's type.
const EVENT: u8 = 0;
const REALS: [u8; 4] = [3, 4, 20, 29];
/// It declares room for the states and strengths of extended VCD: three times its width, and two spaces.
const PORT: u8 = 18;
const STRING: u8 = 21;
const LAST_VARIABLE: u8 = 29;
const ATTRIBUTE: u8 = 252;
const ATTRIBUTE_END: u8 = 253;
const SCOPE: u8 = 254;
const SCOPE_END: u8 = 255;

pub(super) struct Declarations {
    pub signals: Vec<Signal>,
    /// By net.
    pub storage: Vec<Storage>,
}

impl Declarations {
    pub fn from_block(
        file: &Cursor,
        block: &Block,
        geometry: Option<Vec<Storage>>,
    ) -> Result<Self> {
        let lz4 = Packing::Lz(Dialect::Lz4);
        let mut content = Bytes::of(file, block.content.clone());
        let length = content.u64()?;
        if block.kind == NAMES_IN_LZ4_TWICE {
            let length_between = content.varint()?;
            content = content.unpack(lz4, length_between, file)?;
        }
        let packing = if block.kind == NAMES_IN_GZIP {
            Packing::Gzip
        } else {
            lz4
        };
        Self::read(content.unpack(packing, length, file)?, geometry)
    }

    /// Without a `geometry`, the storage is worked out from the types.
    pub fn read(mut entries: Bytes, geometry: Option<Vec<Storage>>) -> Result<Self> {
        let mut hierarchy = Hierarchy::default();
        let mut storage = geometry.unwrap_or_default();
        let mut nets = 0;
        let mut name = Vec::new();
        while entries.peek()?.is_some() {
            match entries.byte()? {
                SCOPE => {
                    let _kind = entries.byte()?;
                    entries.text(&mut name)?;
                    hierarchy.enter(&String::from_utf8_lossy(&name))?;
                    // The name of its module.
                    entries.text(&mut name)?;
                }
                SCOPE_END => hierarchy.leave(),
                ATTRIBUTE => {
                    // Two bytes of type, a name and a number.
                    entries.skip(2)?;
                    entries.text(&mut name)?;
                    entries.varint()?;
                }
                ATTRIBUTE_END => {}
                kind @ ..=LAST_VARIABLE => {
                    let _direction = entries.byte()?;
                    entries.text(&mut name)?;
                    let room = width(entries.varint()?)?;
                    let net = net(entries.varint()?, &mut nets)?;
                    if net as usize == storage.len() {
                        storage.push(storage_of(kind, room));
                    }
                    let width = if kind == PORT { room / 3 } else { room };
                    let is_logic = match kind {
                        EVENT => false,
                        PORT => storage[net as usize] == Storage::Digits(width),
                        _ => matches!(storage_of(kind, width), Storage::Digits(_)),
                    };
                    hierarchy.declare(&String::from_utf8_lossy(&name), width, net, is_logic)?;
                }
                kind => return Err(damaged(format!("a name has the unknown type {kind}"))),
            }
        }
        Ok(Self {
            signals: hierarchy.signals,
            storage,
        })
    }
}

/// Reads the block that lists each net's storage, which a file has once it is closed.
pub(super) fn read_geometry(file: &Cursor, block: &Block) -> Result<Vec<Storage>> {
    let mut head = Bytes::of(file, block.content.clone());
    let length = head.u64()?;
    let count = head.u64()?;
    if count > MAX_SIGNALS as u64 {
        return Err(Halt::failed(format!(
            "there are more signals than the limit of {MAX_SIGNALS}"
        )));
    }
    let mut widths = Bytes::of_table(file, block.content.start + 16..block.content.end, length)?;
    let mut storage = Vec::new();
    for _ in 0..count {
        storage.push(match width(widths.varint()?)? {
            0 => Storage::Real,
            u32::MAX => Storage::Text,
            width => Storage::Digits(width),
        });
    }
    widths.finish()?;
    Ok(storage)
}

fn width(number: u64) -> Result<u32> {
    u32::try_from(number).map_err(|_| damaged(format!("a signal claims {number} bits")))
}

fn storage_of(kind: u8, width: u32) -> Storage {
    if REALS.contains(&kind) {
        Storage::Real
    } else if kind == STRING || width == 0 {
        Storage::Text
    } else {
        Storage::Digits(width)
    }
}

/// An `alias` of 0 adds one to the `nets` so far; any other is an earlier net, counted from 1.
fn net(alias: u64, nets: &mut u32) -> Result<u32> {
    if alias == 0 {
        *nets += 1;
        return Ok(*nets - 1);
    }
    if alias > u64::from(*nets) {
        return Err(damaged("a name belongs to no signal"));
    }
    Ok(alias as u32 - 1)
}
