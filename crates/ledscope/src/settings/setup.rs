//! What the options add up to.

use std::path::PathBuf;

use ledscope_check::{Error, Options, RuleLevel};
use ledscope_model::Readout;
use ledscope_wave::OpenOptions;

use super::values::Subject;

/// Everything that is settled for one bus before its trace is opened.
#[derive(Debug, Clone, Default)]
pub struct Setup {
    /// How to read the trace; the same for all of its buses.
    pub open: OpenOptions,
    /// How to find and judge the bus.
    pub options: Options,
    /// The files that the options name, which no output may replace.
    pub inputs: Vec<PathBuf>,
    /// These two wait for [`finish`](Self::finish), since a later layer may change the part.
    pub(super) vdd: Option<f64>,
    pub(super) readout: Option<Readout>,
    /// The user named the part.
    pub(super) has_part: bool,
}

impl Setup {
    pub(super) fn set_level(&mut self, subject: Subject, level: RuleLevel) {
        match subject {
            Subject::Rule(rule) => {
                self.options.levels.insert(rule, level);
            }
            Subject::Warnings => self.options.deny_warnings = level == RuleLevel::Deny,
            Subject::Inconclusive => self.options.deny_inconclusive = level == RuleLevel::Deny,
        }
    }

    /// Makes errors of the rules that have been set to `warn` so far.
    pub(super) fn raise_warnings(&mut self) {
        for level in self.options.levels.values_mut() {
            if *level == RuleLevel::Warn {
                *level = RuleLevel::Deny;
            }
        }
    }

    /// Settles what depends on several options, once all are known.
    pub(super) fn finish(mut self) -> Result<Self, Error> {
        let part = self.options.part.configured(self.vdd, self.readout);
        self.options.part = part.map_err(Error::new)?;
        self.options.part_is_default = !self.has_part;
        self.options.given_vdd = self.vdd;
        self.options.given_readout = self.readout;
        Ok(self)
    }
}
