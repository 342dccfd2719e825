//! From id codes to nets.

use rustc_hash::FxHashMap;

/// The id codes that a header declares.
#[derive(Default)]
pub(super) struct Ids {
    /// The nets of ids of up to eight bytes, by the number that those make.
    short: FxHashMap<u64, u32>,
    long: FxHashMap<Box<[u8]>, u32>,
    nets: Vec<Net>,
    /// The nets' ids, one after another.
    text: Vec<u8>,
}

struct Net {
    /// Where its id ends in the text.
    id_end: usize,
    width: u32,
}

/// An id's bytes as a number, the first lowest.
fn pack(id: &[u8]) -> u64 {
    id.iter()
        .rev()
        .fold(0, |key, &byte| key << 8 | u64::from(byte))
}

impl Ids {
    /// Returns the id's net. Nets are numbered as their ids first appear.
    pub fn declare(&mut self, id: &[u8], width: u32) -> u32 {
        let next = self.nets.len() as u32;
        let net = match id.len() {
            ..=8 => *self.short.entry(pack(id)).or_insert(next),
            _ => *self.long.entry(id.into()).or_insert(next),
        };
        if let Some(known) = self.nets.get_mut(net as usize) {
            known.width = known.width.max(width);
        } else {
            self.text.extend_from_slice(id);
            self.nets.push(Net {
                id_end: self.text.len(),
                width,
            });
        }
        net
    }

    fn net(&self, id: &[u8]) -> Option<u32> {
        match id.len() {
            ..=8 => self.short.get(&pack(id)).copied(),
            _ => self.long.get(id).copied(),
        }
    }

    /// The widest declaration of a net.
    pub fn width(&self, net: u32) -> u32 {
        self.nets.get(net as usize).map_or(0, |net| net.width)
    }

    /// Each net's id, in the order of the nets.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut start = 0;
        self.nets.iter().map(move |net| {
            let id = &self.text[start..net.id_end];
            start = net.id_end;
            id
        })
    }

    /// Whether `id` could be what is left of a longer one.
    pub fn is_prefix(&self, id: &[u8]) -> bool {
        self.iter()
            .any(|other| other.len() > id.len() && other.starts_with(id))
    }

    /// A table that finds the place in `nets` of each id's net.
    pub fn select(&self, nets: &[u32]) -> Slots<'_> {
        let mut by_net = vec![IGNORED; self.nets.len()];
        for (slot, &net) in (FIRST_SLOT..).zip(nets) {
            if let Some(entry) = by_net.get_mut(net as usize) {
                *entry = slot;
            }
        }
        let mut two_bytes = vec![UNDECLARED; 1 << 16];
        two_bytes[usize::from(NO_ID)] = IGNORED;
        for (id, &slot) in self.iter().zip(&by_net) {
            if id.len() <= 2 {
                two_bytes[pack(id) as usize] = slot;
            }
        }
        Slots {
            ids: self,
            by_net,
            two_bytes: two_bytes.try_into().expect("it has an entry for each key"),
        }
    }
}

pub(super) const UNDECLARED: u32 = 0;
pub(super) const IGNORED: u32 = 1;
pub(super) const FIRST_SLOT: u32 = 2;
/// A key that no id has, and that is [`IGNORED`].
pub(super) const NO_ID: u16 = 1;

/// For each id: [`UNDECLARED`], [`IGNORED`], or [`FIRST_SLOT`] plus the slot of its net.
pub(super) struct Slots<'a> {
    ids: &'a Ids,
    by_net: Vec<u32>,
    /// Ids of one or two bytes, by the number that those make.
    pub two_bytes: Box<[u32; 1 << 16]>,
}

impl Slots<'_> {
    pub fn get(&self, id: &[u8]) -> u32 {
        if id.len() <= 2 {
            return self.two_bytes[pack(id) as usize];
        }
        self.ids
            .net(id)
            .map_or(UNDECLARED, |net| self.by_net[net as usize])
    }

    /// Each declared id with its entry.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], u32)> {
        self.ids.iter().zip(self.by_net.iter().copied())
    }
}
