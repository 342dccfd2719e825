//! The data of all lanes, as every format writes it.

use std::fmt;

use ledscope_model::Bits;
use serde::{Serialize, Serializer};

/// A word for each lane. Displays in hex, with the lanes apart by a space.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<'a>(pub &'a [Bits]);

impl Lanes<'_> {
    /// Whether any digit shows as something other than `x`.
    pub fn has_known_digit(self) -> bool {
        self.to_string().contains(|c: char| c.is_ascii_hexdigit())
    }
}

impl fmt::Display for Lanes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (lane, bits) in self.0.iter().enumerate() {
            if lane > 0 {
                f.write_str(" ")?;
            }
            write!(f, "{bits}")?;
        }
        Ok(())
    }
}

impl Serialize for Lanes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(Bits::to_string))
    }
}
