//! Bounds on input, far above real use, that keep memory small. docs/formats.md lists them.

/// The most pins that one pass over a trace can follow.
pub const MAX_PROBES: usize = 62;
pub(crate) const MAX_LINE_BYTES: usize = 8 << 20;
pub(crate) const MAX_SCOPE_DEPTH: usize = 1000;
pub(crate) const MAX_SIGNALS: usize = 2_000_000;
pub(crate) const MAX_NAME_BYTES: usize = 128 << 20;
pub(crate) const MAX_COLUMNS: usize = 4096;
pub(crate) const MAX_METADATA_BYTES: u64 = 1 << 20;
pub(crate) const MAX_BLOCK_BYTES: u64 = 16 << 20;
/// The table in a Vivado `.ila`.
pub(crate) const MAX_UNPACKED_BYTES: u64 = 1 << 30;
/// Compressed input may grow this many times, once it is past [`FREE_EXPANSION_BYTES`].
pub(crate) const MAX_EXPANSION: u64 = 20_000;
pub(crate) const FREE_EXPANSION_BYTES: u64 = 256 << 20;

/// The most that so many compressed bytes may unpack to.
pub(crate) fn most_expansion(packed_bytes: u64) -> u64 {
    packed_bytes
        .saturating_mul(MAX_EXPANSION)
        .max(FREE_EXPANSION_BYTES)
}
