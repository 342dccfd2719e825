//! Points out decoded data that a real chip may have taken another way.

use std::collections::VecDeque;

use ledscope_check::{Event, Limit, Outcome, Rule, Verdict};
use ledscope_model::Bits;
use ledscope_wave::Time;
use serde::Serialize;

use super::lanes::Lanes;

/// Why a frame's data cannot be trusted. Most frames have no mark.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Marks<'a> {
    /// Ones for the bits that changed in their clock's sample.
    #[serde(skip_serializing_if = "Option::is_none")]
    doubt: Option<Lanes<'a>>,
    /// The rules that its bits broke on their way in.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    broke: &'static [&'static str],
}

impl Marks<'_> {
    pub fn is_empty(self) -> bool {
        self.doubt.is_none() && self.broke.is_empty()
    }

    /// A word for each mark, such as `doubt` and `sdi-hold`.
    pub fn words(self) -> Vec<&'static str> {
        let mut words = self.broke.to_vec();
        if self.doubt.is_some() {
            words.insert(0, "doubt");
        }
        words
    }

    /// Such as `, bits 00ff in doubt, broke sdi-hold`.
    pub fn remark(self) -> String {
        let mut remark = String::new();
        if let Some(doubt) = self.doubt {
            remark += &format!(", bits {doubt} in doubt");
        }
        if !self.broke.is_empty() {
            remark += &format!(", broke {}", self.broke.join(" and "));
        }
        remark
    }
}

/// Tells which frames the violations of SDI's setup and hold fall into.
#[derive(Debug, Clone, Default)]
pub(crate) struct Marker {
    /// The violations of the current batch that no event has passed, by their step.
    ahead: VecDeque<(u64, Rule)>,
    /// Since the last latch.
    broke_setup: bool,
    broke_hold: bool,
}

impl Marker {
    /// Takes the timing findings of a batch, before its events.
    pub fn look_ahead(&mut self, findings: &[(u64, Rule)]) {
        self.pass(u64::MAX);
        let is_on_data = |(_, rule): &&(u64, Rule)| matches!(rule, Rule::SdiSetup | Rule::SdiHold);
        self.ahead.extend(findings.iter().filter(is_on_data));
        self.ahead.make_contiguous().sort_unstable();
    }

    /// The marks of an event that became certain at `step`.
    #[inline]
    pub fn marks<'a>(&mut self, event: Event<'a>, step: u64) -> Marks<'a> {
        let (Event::Frame(frame) | Event::Configuration(frame)) = event else {
            return Marks::default();
        };
        self.pass(step);
        let broke: &[&str] = match (self.broke_setup, self.broke_hold) {
            (false, false) => &[],
            (true, false) => &["sdi-setup"],
            (false, true) => &["sdi-hold"],
            (true, true) => &["sdi-setup", "sdi-hold"],
        };
        self.broke_setup = false;
        self.broke_hold = false;
        let doubt = frame.doubtful_bits();
        let has_ones = |bits: &Bits| bits.words().iter().any(|word| word.ones != 0);
        Marks {
            doubt: doubt.iter().any(has_ones).then_some(Lanes(doubt)),
            broke,
        }
    }

    fn pass(&mut self, step: u64) {
        while let Some((_, rule)) = self.ahead.pop_front_if(|&mut (found, _)| found <= step) {
            self.broke_setup |= rule == Rule::SdiSetup;
            self.broke_hold |= rule == Rule::SdiHold;
        }
    }
}

/// Why real chips may hold other data than was decoded, a sentence each. `is_timed` says whether
/// the trace's times are true.
pub fn data_caveats(outcome: &Outcome, is_timed: bool) -> Vec<String> {
    let mut caveats = Vec::new();
    for margin in &outcome.margins {
        let Some((worst, time)) = margin.worst else {
            continue;
        };
        if !matches!(margin.limit, Limit::SdiSetup | Limit::SdiHold) {
            continue;
        }
        if margin.verdict == Some(Verdict::Fail) && is_timed {
            caveats.push(format!(
                "the data break {}, worst at {time}, so a real chip may take other bits; \
                 `ledscope check` says more",
                margin.limit.rule()
            ));
        }
        if margin.limit == Limit::SdiSetup && worst == Time::ZERO && outcome.bus.sampling.is_some()
        {
            caveats.push(format!(
                "some bits are in doubt, since SDI changes in the sample in which CLK rises, first \
                 at {time}; they are shown with their new level, and a faster capture would tell"
            ));
        }
    }
    caveats
}
