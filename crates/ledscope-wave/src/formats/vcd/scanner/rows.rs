//! Finds the row of a line's id without a branch, and proves on the way that the line ends after it.

use std::hint::select_unpredictable;

use rustc_hash::FxHashMap;

use super::super::ids::Slots;
use super::effects::{Rows, UNDECLARED_ROW, UNENDED, row_of_slot};
use super::lanes::{Window, bytes_at};

/// For ids of one or two bytes: one table, by the two bytes after the mark.
pub struct ShortIds {
    /// `!⏎` has its row. `ab` has its row and [`UNENDED`], which the next byte clears if it is a line feed.
    rows: [u8; 1 << 16],
    mask_by_next_byte: [u8; 256],
}

impl ShortIds {
    /// `None` if an id with its `line_end` takes more than three bytes.
    pub fn new(slots: &Slots<'_>, line_end: &[u8]) -> Option<Box<Self>> {
        if slots.iter().any(|(id, _)| id.len() + line_end.len() > 3) {
            return None;
        }
        let mut table = Box::new(Self {
            rows: [UNDECLARED_ROW; _],
            mask_by_next_byte: [0xff; _],
        });
        table.mask_by_next_byte[usize::from(b'\n')] = !UNENDED;
        for (id, entry) in slots.iter() {
            let second = id.get(1).copied().unwrap_or(line_end[0]);
            let unended = if second == b'\n' { 0 } else { UNENDED };
            table.rows[usize::from(u16::from_le_bytes([id[0], second]))] =
                row_of_slot(entry) | unended;
        }
        Some(table)
    }
}

impl Rows for ShortIds {
    #[inline(always)]
    fn row(&self, window: &Window, start: usize) -> u8 {
        let key = u16::from_le_bytes(bytes_at(window, start));
        self.rows[usize::from(key)] & self.mask_by_next_byte[usize::from(window[start + 2])]
    }
}

/// The rest of a line after its id's first byte, as a number with the first byte lowest.
pub trait Rest: Copy + Default + Eq + std::hash::Hash {
    const BYTES: usize;

    /// Keeps the bytes up to the first line feed and clears the others: `bc⏎1!⏎#5` gives `bc⏎`.
    fn read(bytes: &[u8]) -> Self;

    fn hashed(self, multiplier: u64) -> u16;
}

/// Adding this to a byte leaves its top bit clear only if it is a line feed or less.
const PAST_LINE_FEED: u8 = 0x7f - b'\n';

macro_rules! impl_rest {
    ($number:ty) => {
        impl Rest for $number {
            const BYTES: usize = size_of::<Self>();

            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                let word = Self::from_le_bytes(*bytes.first_chunk().expect("the text is padded"));
                let sums = word.wrapping_add(Self::from_ne_bytes([PAST_LINE_FEED; _]));
                let ends = !sums & Self::from_ne_bytes([0x80; _]);
                word & (ends ^ ends.wrapping_sub(1))
            }

            #[inline(always)]
            fn hashed(self, multiplier: u64) -> u16 {
                let upper_half = (u128::from(self) >> 64) as u64;
                let folded = (self as u64).wrapping_add(upper_half.wrapping_mul(multiplier));
                (folded.wrapping_mul(multiplier) >> 48) as u16
            }
        }
    };
}

impl_rest!(u64);
impl_rest!(u128);

/// For longer ids. Simulators count them up in their first byte, so 94 ids share each [`Rest`] and make one group:
///
/// ```text
/// 1mD"⏎  ->  the group of D"⏎, by its hash  ->  that group's row for m
/// ```
///
/// The few ids that are too long for `R`, or whose group has another's hash, are left to the tokenizer line by line.
pub struct LongIds<R> {
    multiplier: u64,
    group_by_hash: Box<[u16; 1 << 16]>,
    /// The first is empty.
    groups: Vec<Group<R>>,
}

struct Group<R> {
    rest: R,
    row_by_first_byte: [u8; 256],
}

/// Enough for 1.5 million ids that are counted up, in 4 MB.
const MAX_GROUPS: usize = 1 << 14;
const MULTIPLIERS_TRIED: u32 = 16;

impl<R: Rest> LongIds<R> {
    pub fn new(slots: &Slots<'_>, line_end: &[u8]) -> Self {
        let groups = Self::groups(slots, line_end);
        let mut best = Self::hash_table(&groups, 1);
        for attempt in 2..=MULTIPLIERS_TRIED {
            if best.collisions == 0 {
                break;
            }
            let table = Self::hash_table(&groups, attempt);
            if table.collisions < best.collisions {
                best = table;
            }
        }
        Self {
            multiplier: best.multiplier,
            group_by_hash: best
                .group_by_hash
                .try_into()
                .expect("it has an entry for each hash"),
            groups,
        }
    }

    fn groups(slots: &Slots<'_>, line_end: &[u8]) -> Vec<Group<R>> {
        let empty = |rest| Group {
            rest,
            row_by_first_byte: [UNDECLARED_ROW; _],
        };
        let mut groups = vec![empty(R::default())];
        let mut number_by_rest = FxHashMap::default();
        for (id, entry) in slots.iter() {
            let rest = &id[1..];
            let length = rest.len() + line_end.len();
            if length > R::BYTES || !rest.is_ascii() {
                continue;
            }
            let mut bytes = [0; 16];
            bytes[..rest.len()].copy_from_slice(rest);
            bytes[rest.len()..length].copy_from_slice(line_end);
            let rest = R::read(&bytes);
            if groups.len() < MAX_GROUPS {
                number_by_rest.entry(rest).or_insert_with(|| {
                    groups.push(empty(rest));
                    groups.len() - 1
                });
            }
            if let Some(&number) = number_by_rest.get(&rest) {
                groups[number].row_by_first_byte[usize::from(id[0])] = row_of_slot(entry);
            }
        }
        groups
    }

    fn hash_table(groups: &[Group<R>], attempt: u32) -> HashTable {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        let mut table = HashTable {
            multiplier: GOLDEN_RATIO.wrapping_pow(attempt),
            group_by_hash: vec![0; 1 << 16],
            collisions: 0,
        };
        for (number, group) in groups.iter().enumerate().skip(1) {
            match &mut table.group_by_hash[usize::from(group.rest.hashed(table.multiplier))] {
                free @ 0 => *free = number as u16,
                _ => table.collisions += 1,
            }
        }
        table
    }
}

struct HashTable {
    multiplier: u64,
    group_by_hash: Vec<u16>,
    collisions: usize,
}

impl<R: Rest> Rows for LongIds<R> {
    #[inline(always)]
    fn row(&self, window: &Window, start: usize) -> u8 {
        let rest = R::read(&window[start + 1..]);
        let number = self.group_by_hash[usize::from(rest.hashed(self.multiplier))];
        let group = &self.groups[usize::from(number)];
        let row = group.row_by_first_byte[usize::from(window[start])];
        select_unpredictable(group.rest == rest, row, UNDECLARED_ROW)
    }
}
