//! The reasons for which a trace can leave a finding open.

/// Why a finding is inconclusive.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// The samples are too far apart to show an interval, or the order of two edges.
    CoarseSamples,
    /// It could come from a gap, a cut-off file, or clock pulses between two samples.
    LostSamples,
    /// A bit that it rests on is unknown.
    UnknownBits,
}
