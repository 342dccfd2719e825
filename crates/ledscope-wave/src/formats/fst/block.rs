//! The parts of a value block. In the file's order:
//!
//! | part | holds |
//! |---|---|
//! | head | the first and the last time |
//! | first values | each signal's value at the first time |
//! | chains | each signal's changes |
//! | index | where each signal's chain starts; its length follows it |
//! | times | the time of each change, as differences; their lengths and their number follow them |

use std::ops::Range;

use super::bytes::{Bytes, Packing, damaged};
use super::chain::Chain;
use super::layout::{Block, Fst, VALUES_WITH_SIGNED_ALIASES};
use super::lz::Dialect;
use crate::error::Result;

pub(super) struct ValueBlock<'a> {
    fst: &'a Fst,
    pub start_ticks: u64,
    first_values: Table,
    /// The nets that have a first value.
    first_nets: u64,
    times: Table,
    pub time_count: u64,
    packing: Packing,
    /// Where each chain starts in the file, and then where the last ends.
    chain_starts: Vec<u64>,
    /// By net: its chain's place in `chain_starts`. Nets that change alike share one.
    chain_by_net: Vec<Option<u32>>,
}

struct Table {
    packed: Range<u64>,
    length: u64,
}

/// The times of a block, which ascend.
pub(super) struct Times {
    differences: Bytes,
    pub left: u64,
    ticks: u64,
}

impl Times {
    /// The next time. There must be one `left`.
    #[inline(always)]
    pub fn next(&mut self) -> Result<u64> {
        self.ticks = self.ticks.saturating_add(self.differences.varint()?);
        self.left -= 1;
        if self.left == 0 {
            self.differences.finish()?;
        }
        Ok(self.ticks)
    }
}

/// Takes the parts of a block off both its ends, and so keeps each inside it.
struct Rest<'a> {
    fst: &'a Fst,
    range: Range<u64>,
}

impl Rest<'_> {
    fn front(&mut self, length: u64) -> Result<Range<u64>> {
        self.check(length)?;
        self.range.start += length;
        Ok(self.range.start - length..self.range.start)
    }

    fn back(&mut self, length: u64) -> Result<Range<u64>> {
        self.check(length)?;
        self.range.end -= length;
        Ok(self.range.end..self.range.end + length)
    }

    fn check(&self, length: u64) -> Result<()> {
        if length > self.range.end - self.range.start {
            let at = self.range.start;
            return Err(damaged(format!(
                "a length of {length} bytes does not fit the block around byte {at}"
            )));
        }
        Ok(())
    }

    fn front_varint(&mut self) -> Result<u64> {
        let (number, length) = Bytes::of(&self.fst.file, self.range.clone()).varint_and_length()?;
        self.front(length.into())?;
        Ok(number)
    }

    fn back_u64(&mut self) -> Result<u64> {
        Bytes::of(&self.fst.file, self.back(8)?).u64()
    }
}

impl<'a> ValueBlock<'a> {
    pub fn read(fst: &'a Fst, block: &Block) -> Result<Self> {
        let mut rest = Rest {
            fst,
            range: block.content.clone(),
        };
        let start_ticks = Bytes::of(&fst.file, rest.front(3 * 8)?).u64()?;

        let length = rest.front_varint()?;
        let packed_length = rest.front_varint()?;
        let first_nets = rest.front_varint()?;
        let first_values = Table {
            packed: rest.front(packed_length)?,
            length,
        };

        let time_count = rest.back_u64()?;
        let packed_length = rest.back_u64()?;
        let length = rest.back_u64()?;
        let times = Table {
            packed: rest.back(packed_length)?,
            length,
        };

        let index_length = rest.back_u64()?;
        let index = Bytes::of(&fst.file, rest.back(index_length)?);
        let nets = rest.front_varint()?;
        if nets.max(first_nets) > fst.storage.len() as u64 {
            return Err(damaged("it has values for more signals than it has names"));
        }
        if time_count == 0 && length != 0 {
            return Err(damaged("a table is longer than it says"));
        }
        let packing = match Bytes::of(&fst.file, rest.range.clone()).byte()? {
            b'4' => Packing::Lz(Dialect::Lz4),
            b'F' => Packing::Lz(Dialect::FastLz),
            _ => Packing::Zlib,
        };
        let mut value_block = Self {
            fst,
            start_ticks,
            first_values,
            first_nets,
            times,
            time_count,
            packing,
            chain_starts: Vec::new(),
            chain_by_net: Vec::new(),
        };
        value_block.read_index(
            index,
            block.kind == VALUES_WITH_SIGNED_ALIASES,
            nets,
            rest.range,
        )?;
        Ok(value_block)
    }

    fn read_index(
        &mut self,
        mut index: Bytes,
        is_signed: bool,
        nets: u64,
        chains: Range<u64>,
    ) -> Result<()> {
        let misfit = || {
            damaged(format!(
                "the index at byte {} does not fit its block",
                chains.end
            ))
        };
        let mut start = chains.start;
        let mut last_alias = None;
        while index.peek()?.is_some() {
            let nets_left = nets - self.chain_by_net.len() as u64;
            match IndexEntry::read(&mut index, is_signed)? {
                IndexEntry::Unchanged { nets } if nets <= nets_left => {
                    self.chain_by_net
                        .extend(std::iter::repeat_n(None, nets as usize));
                }
                IndexEntry::Chain { after } if nets_left > 0 && after < chains.end - start => {
                    start += after;
                    self.chain_by_net.push(Some(self.chain_starts.len() as u32));
                    self.chain_starts.push(start);
                }
                IndexEntry::Alias { net } if nets_left > 0 => {
                    last_alias = net.or(last_alias);
                    let earlier = last_alias.and_then(|net| self.chain_by_net.get(net as usize));
                    self.chain_by_net.push(*earlier.ok_or_else(misfit)?);
                }
                _ => return Err(misfit()),
            }
        }
        self.chain_starts.push(chains.end);
        Ok(())
    }

    fn unpack(&self, table: &Table) -> Result<Bytes> {
        Bytes::of_table(&self.fst.file, table.packed.clone(), table.length)
    }

    pub fn times(&self) -> Result<Times> {
        Ok(Times {
            differences: self.unpack(&self.times)?,
            left: self.time_count,
            ticks: 0,
        })
    }

    /// Gives `take` the place in `nets`, which ascend, and the digits of each that has a value at the block's start.
    pub fn first_values(&self, nets: &[u32], mut take: impl FnMut(usize, &[u8])) -> Result<()> {
        let storage = &self.fst.storage[..self.first_nets as usize];
        if storage.iter().map(|net| net.bytes()).sum::<u64>() != self.first_values.length {
            return Err(damaged("its values do not fit the widths of its names"));
        }
        let mut values = self.unpack(&self.first_values)?;
        let mut digits = Vec::new();
        let mut next_net = 0;
        for (slot, &net) in nets.iter().enumerate() {
            if u64::from(net) < self.first_nets
                && let Some(width) = self.fst.width(net)
            {
                values.skip(
                    storage[next_net..net as usize]
                        .iter()
                        .map(|net| net.bytes())
                        .sum(),
                )?;
                values.bytes(width, &mut digits)?;
                take(slot, &digits);
                next_net = net as usize + 1;
            }
        }
        Ok(())
    }

    /// A number that nets share if they share a chain. `None` if the net does not change in this block.
    pub fn chain_number(&self, net: u32) -> Option<u32> {
        self.chain_by_net.get(net as usize).copied().flatten()
    }

    /// `None` if the net does not change in this block, or holds no digits.
    pub fn chain(&self, net: u32) -> Result<Option<Chain>> {
        let (Some(number), Some(width)) = (self.chain_number(net), self.fst.width(net)) else {
            return Ok(None);
        };
        let starts = &self.chain_starts[number as usize..];
        let mut changes = Bytes::of(&self.fst.file, starts[0]..starts[1]);
        // A length of 0 says that packing would not have helped.
        let length = changes.varint()?;
        if length != 0 {
            changes = changes.unpack(self.packing, length, &self.fst.file)?;
        }
        Chain::new(changes, width, self.time_count).map(Some)
    }
}

/// What the index says about the next net or nets.
enum IndexEntry {
    Unchanged {
        nets: u64,
    },
    /// It has a chain, which starts this many bytes after the last.
    Chain {
        after: u64,
    },
    /// It shares an earlier net's chain; `None` repeats the last alias.
    Alias {
        net: Option<u64>,
    },
}

impl IndexEntry {
    /// The lowest bit of its number tells the kinds apart. Newer blocks write an alias as a negative number, older ones
    /// as a zero and then the net. Both count nets from 1.
    fn read(index: &mut Bytes, is_signed: bool) -> Result<Self> {
        if is_signed && index.peek()?.is_some_and(|byte| byte & 1 == 1) {
            return Ok(match index.signed_varint()? >> 1 {
                0 => Self::Alias { net: None },
                after @ 1.. => Self::Chain {
                    after: after as u64,
                },
                alias => Self::Alias {
                    net: Some(alias.unsigned_abs() - 1),
                },
            });
        }
        Ok(match index.varint()? {
            0 if !is_signed => Self::Alias {
                net: Some(index.varint()?.wrapping_sub(1)),
            },
            odd if odd & 1 == 1 => Self::Chain { after: odd >> 1 },
            even => Self::Unchanged { nets: even >> 1 },
        })
    }
}
