//! A recording that begins inside a key or a detection.
//!
//! The model then misses the entry key and stays in normal mode. It takes the key's LE pulse for a
//! frame, and the result on SDO for a mismatch. The resume key shows the mistake, and those findings
//! are taken back.

use ledscope_model::Mode;

use crate::base::rule::Rule;
use crate::record::tally::RuleCheckpoint;
use crate::record::tally::Tally;

const MISLED_RULES: [Rule; 4] = [
    Rule::SdoMismatch,
    Rule::FrameLong,
    Rule::FrameShort,
    Rule::StrayResume,
];

/// The LE pulses between the start of an entry key and its resume key: the key's own, and the
/// pattern or a configuration.
const MOST_LATCHES: u32 = 2;

/// From the start of the recording, or from a gap, until the mode is known.
pub(crate) struct UnknownMode {
    checkpoints: [RuleCheckpoint; MISLED_RULES.len()],
    latches: u32,
}

impl UnknownMode {
    pub fn new(tally: &Tally) -> Self {
        Self {
            checkpoints: MISLED_RULES.map(|rule| tally.checkpoint(rule)),
            latches: 0,
        }
    }

    /// Counts a latch, and tells whether the chips may still be in a detection.
    pub fn survives_latch(&mut self) -> bool {
        self.latches += 1;
        self.latches <= MOST_LATCHES
    }

    pub fn on_first_key(self, tally: &mut Tally, key: Mode) {
        if key == Mode::Normal {
            for checkpoint in self.checkpoints {
                tally.restore(checkpoint);
            }
        }
    }
}
