//! `[grey_scale]`: a level for each output, straight from the shift register.

use serde::{Deserialize, Serialize};

/// The widest level that a picture can hold.
pub(super) const MAX_LEVEL_BITS: u32 = 16;

/// How a chip with a level for each output takes its data.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct GreyScale {
    /// The bits of one output's level.
    pub level_bits: u32,
    /// The bits of one output's dot correction, which is shifted in while VPRG is high. `None` for
    /// a chip without VPRG.
    pub dot_correction_bits: Option<u32>,
    /// The GSCLK pulses of one PWM cycle. `None` for a chip with its own oscillator.
    pub cycle_clocks: Option<u32>,
    /// Latching levels replaces the shift register's content with the chip's status.
    #[serde(default)]
    pub status_after_latch: bool,
    /// The first levels after a dot correction need one more clock after their latch, and any other
    /// latch may have one.
    #[serde(default)]
    pub extra_clock: bool,
    /// Where all this is written.
    #[serde(default)]
    pub source: String,
}

impl Default for GreyScale {
    fn default() -> Self {
        Self {
            level_bits: 12,
            dot_correction_bits: None,
            cycle_clocks: None,
            status_after_latch: false,
            extra_clock: false,
            source: String::new(),
        }
    }
}

impl GreyScale {
    pub(crate) fn validate(&self) -> Result<(), String> {
        if !(2..=MAX_LEVEL_BITS).contains(&self.level_bits) {
            return Err(format!("`level_bits` must be 2 to {MAX_LEVEL_BITS}"));
        }
        if self
            .dot_correction_bits
            .is_some_and(|bits| !(1..=self.level_bits).contains(&bits))
        {
            return Err("`dot_correction_bits` must be 1 to `level_bits`".into());
        }
        if self.cycle_clocks == Some(0) {
            return Err("`cycle_clocks` must be at least 1".into());
        }
        Ok(())
    }
}
