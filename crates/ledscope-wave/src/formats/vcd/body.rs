//! What the header has settled about the text that follows it.

use super::ids::Ids;
use super::stamps::Ticks;
use crate::source::Source;

pub(super) struct Body {
    pub source: Source,
    pub ids: Ids,
    pub ticks: Ticks,
    /// The place in the content where the body starts.
    pub offset: u64,
    /// The number of the line there.
    pub line: u64,
    /// How the header's lines end. The fast path takes only lines that end alike.
    pub line_end: &'static [u8],
    /// Each line is a whole step, so a live one need not wait for the next time.
    pub lines_are_steps: bool,
}
