//! What the tokenizer reports to.

use crate::builder::Stamp;
use crate::error::Result;
use crate::step::Value;

/// Takes the changes of the selected nets. A slot is a net's place in the selection.
pub(super) trait Changes {
    fn stamp(&mut self, stamp: Stamp) -> Result<()>;
    fn scalar(&mut self, slot: usize, value: Value);
    /// The digits are valid and there is at least one.
    fn vector(&mut self, slot: usize, digits: &[u8]) -> Result<()>;
    /// Recording breaks off.
    fn gap(&mut self);
}
