//! `[frame_memory]`: a whole picture inside the chip, scanned by a grey-scale clock on the OE pin.

use serde::{Deserialize, Serialize};

use super::commands::Commands;
use super::grey_scale::MAX_LEVEL_BITS;

/// A chip scans at most 2 to this power of lines.
const MAX_SCAN_LINE_BITS: u32 = 7;

/// Some bits of a register.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Field {
    pub register: u8,
    pub lowest_bit: u32,
    pub bits: u32,
}

/// A register bit that makes both edges of the grey-scale clock count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Doubling {
    pub register: u8,
    pub bit: u32,
    /// The clocks of a row while the bit is set.
    pub row_clocks: u32,
}

impl Doubling {
    pub fn field(self) -> Field {
        Field {
            register: self.register,
            lowest_bit: self.bit,
            bits: 1,
        }
    }
}

/// How a chip with frame memory stores and scans a picture.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FrameMemory {
    /// The bits of one level, and so of the shift register.
    pub level_bits: u32,
    /// Holds the number of scan lines, less one.
    pub(crate) scan_lines: Field,
    /// The grey-scale clocks of one row, if a document gives them.
    pub row_clocks: Option<u32>,
    pub(crate) doubling: Option<Doubling>,
    /// The fewest grey-scale clocks between the last data latch and the swap.
    pub clocks_before_swap: Option<u32>,
    /// The grey-scale clock's period is at most this many of CLK's.
    pub max_period_ratio: Option<u32>,
    /// Where all this is written.
    #[serde(default)]
    pub source: String,
}

impl Default for FrameMemory {
    fn default() -> Self {
        Self {
            level_bits: 16,
            scan_lines: Field {
                register: 1,
                lowest_bit: 8,
                bits: 5,
            },
            row_clocks: None,
            doubling: None,
            clocks_before_swap: None,
            max_period_ratio: None,
            source: String::new(),
        }
    }
}

impl FrameMemory {
    /// The most scan lines that the chip can be set to.
    pub fn max_scan_lines(&self) -> usize {
        1 << self.scan_lines.bits
    }

    /// The register that sets the scan lines, and the place of their number less one in it.
    pub fn scan_lines_field(&self) -> (u8, std::ops::Range<u32>) {
        let Field {
            register,
            lowest_bit,
            bits,
        } = self.scan_lines;
        (register, lowest_bit..lowest_bit + bits)
    }

    /// The grey-scale clocks of a row when both edges count, if the chip can do that.
    pub fn doubled_row_clocks(&self) -> Option<u32> {
        Some(self.doubling?.row_clocks)
    }

    pub(crate) fn validate(&self, commands: &Commands) -> Result<(), String> {
        if !(2..=MAX_LEVEL_BITS).contains(&self.level_bits) {
            return Err(format!("`level_bits` must be 2 to {MAX_LEVEL_BITS}"));
        }
        if !(1..=MAX_SCAN_LINE_BITS).contains(&self.scan_lines.bits) {
            return Err(format!(
                "`scan_lines` must have 1 to {MAX_SCAN_LINE_BITS} bits"
            ));
        }
        self.validate_field("scan_lines", self.scan_lines, commands)?;
        if let Some(doubling) = self.doubling {
            self.validate_field("doubling", doubling.field(), commands)?;
        }
        if [
            self.row_clocks,
            self.doubled_row_clocks(),
            self.max_period_ratio,
        ]
        .contains(&Some(0))
        {
            return Err("`row_clocks` and `max_period_ratio` must be at least 1".into());
        }
        Ok(())
    }

    fn validate_field(&self, key: &str, field: Field, commands: &Commands) -> Result<(), String> {
        let number = field.register;
        if !commands
            .registers
            .iter()
            .any(|register| register.number == number)
        {
            return Err(format!(
                "`{key}` names register {number}, which `[commands]` does not list"
            ));
        }
        if field.lowest_bit.saturating_add(field.bits) > self.level_bits {
            return Err(format!(
                "`{key}` does not fit a register of {} bits",
                self.level_bits
            ));
        }
        Ok(())
    }
}
