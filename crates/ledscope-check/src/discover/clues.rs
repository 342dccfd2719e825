//! What the recognisers of parts go by, and what they answer.

use ledscope_wave::Trace;

use super::latches::Latches;
use super::names::words;
use crate::base::layout::Role;
use crate::setup::bus::Bus;

/// What a recogniser can go by.
pub struct Clues<'a> {
    pub trace: &'a Trace,
    /// The bus as the default part would have it.
    pub bus: &'a Bus,
    pub latches: &'a Latches,
}

impl Clues<'_> {
    /// The name of a role's pin, or of an alias of it, that has one of these words. `SH_CP` has the word `shcp`.
    pub fn pin_named(&self, role: Role, wanted: &[&str]) -> Option<&str> {
        let net = self.bus.wiring.of(role).next()?.probe.net?;
        let signals = self.trace.info().signals.iter();
        let mut names = signals
            .filter(|signal| signal.net() == net)
            .map(|signal| signal.name());
        names.find(|name| words::contains(name, wanted))
    }
}

/// A part that the trace may be meant for.
pub struct Suspect {
    /// A built-in part's name.
    pub part: String,
    /// A clause, such as "frames have 8 clocks".
    pub reason: String,
    pub is_proven: bool,
}

impl Suspect {
    pub fn proven(part: impl Into<String>, reason: impl Into<String>) -> Self {
        Self {
            is_proven: true,
            ..Self::hinted(part, reason)
        }
    }

    pub fn hinted(part: impl Into<String>, reason: impl Into<String>) -> Self {
        Self {
            part: part.into(),
            reason: reason.into(),
            is_proven: false,
        }
    }
}
