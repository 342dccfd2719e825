//! From id codes to nets.

use rustc_hash::FxHashMap;

/// The id codes that a header declares.
#[derive(Default)]
pub(super) struct Ids {
    nets: FxHashMap<Box<[u8]>, u32>,
    /// By net.
    widths: Vec<u32>,
}

impl Ids {
    /// Returns the id's net. Nets are numbered as their ids first appear.
    pub fn declare(&mut self, id: &[u8], width: u32) -> u32 {
        let next = self.widths.len() as u32;
        let net = *self.nets.entry(id.into()).or_insert(next);
        match self.widths.get_mut(net as usize) {
            Some(widest) => *widest = width.max(*widest),
            None => self.widths.push(width),
        }
        net
    }

    /// The widest declaration of a net.
    pub fn width(&self, net: u32) -> u32 {
        self.widths.get(net as usize).copied().unwrap_or(0)
    }

    /// Each id with its net.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], u32)> {
        self.nets.iter().map(|(id, &net)| (&**id, net))
    }

    /// Whether `id` could be what is left of a longer one.
    pub fn is_prefix(&self, id: &[u8]) -> bool {
        self.nets
            .keys()
            .any(|other| other.len() > id.len() && other.starts_with(id))
    }

    /// A table that finds the place in `nets`, which ascend, of each id's net.
    pub fn select(&self, nets: &[u32]) -> Slots {
        let short = vec![UNDECLARED; SHORT_KEYS]
            .into_boxed_slice()
            .try_into()
            .expect("the length is SHORT_KEYS");
        let mut slots = Slots {
            short,
            packed: FxHashMap::default(),
            long: FxHashMap::default(),
        };
        slots.short[NO_ID as usize] = IGNORED;
        for (id, net) in &self.nets {
            let slot = nets
                .binary_search(net)
                .map_or(IGNORED, |place| FIRST_SLOT + place as u32);
            match id.len() {
                ..=2 => slots.short[pack(id) as usize] = slot,
                3..=8 => drop(slots.packed.insert(pack(id), slot)),
                _ => drop(slots.long.insert(id.clone(), slot)),
            }
        }
        slots
    }
}

pub(super) const UNDECLARED: u32 = 0;
pub(super) const IGNORED: u32 = 1;
pub(super) const FIRST_SLOT: u32 = 2;
/// A key that no id has, and that is [`IGNORED`].
pub(super) const NO_ID: u16 = 1;
const SHORT_KEYS: usize = 1 << 16;

pub(super) struct Slots {
    /// Ids of one or two bytes, by their little-endian value.
    pub short: Box<[u32; SHORT_KEYS]>,
    /// Ids of up to eight bytes, likewise.
    packed: FxHashMap<u64, u32>,
    long: FxHashMap<Box<[u8]>, u32>,
}

fn pack(id: &[u8]) -> u64 {
    id.iter()
        .rev()
        .fold(0, |key, &byte| key << 8 | u64::from(byte))
}

impl Slots {
    /// [`UNDECLARED`], [`IGNORED`], or [`FIRST_SLOT`] plus the slot of the id's net.
    pub fn get(&self, id: &[u8]) -> u32 {
        match id.len() {
            ..=2 => self.short[pack(id) as usize],
            3..=8 => self.packed.get(&pack(id)).copied().unwrap_or(UNDECLARED),
            _ => self.long.get(id).copied().unwrap_or(UNDECLARED),
        }
    }
}
