//! All that a choice can rest on: the user's word, the header and the waveforms.

use std::rc::Rc;

use ledscope_wave::{MAX_PROBES, Trace};

use crate::base::layout::Role;
use crate::discover::given::Given;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::Family;
use crate::discover::names::{vocabulary, words};
use crate::discover::waves::look::Waves;
use crate::discover::waves::rhythm::Rhythm;

/// How far a candidate can be believed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trust {
    /// Only a common word speaks for it.
    Low,
    /// Its waveform fits, or its name does, but neither is conclusive.
    Fair,
    /// The name leaves no doubt, or the waveform bears it out.
    High,
}

/// Keeps the items with the greatest key. A lone item's key is not asked for, which can save a look at the waveforms.
pub fn keep_best<T, K: Ord>(items: &mut Vec<T>, key: impl Fn(&T) -> K) {
    if items.len() < 2 {
        return;
    }
    let keys: Vec<K> = items.iter().map(key).collect();
    let best = keys.iter().max();
    let mut keys = keys.iter();
    items.retain(|_| keys.next() == best);
}

pub struct Evidence<'a> {
    pub trace: &'a Trace,
    /// The outermost first.
    pub scopes: &'a [Scope<'a>],
    pub given: &'a Given<'a>,
    pub waves: Waves<'a>,
}

impl<'a> Evidence<'a> {
    pub fn is_sampled(&self) -> bool {
        self.trace.info().sampling.is_some()
    }

    pub fn rhythm(&self, clock: Line<'_>, latch: Line<'_>) -> Rhythm {
        let clock = self.waves.of(clock);
        let latch = match latch.tie {
            Some(_) => Rc::new(clock.pulse_in_each_pause()),
            None => self.waves.of(latch),
        };
        Rhythm::new(clock, latch, self.is_sampled())
    }

    /// The candidates that names propose for a role, without those that the user gave another.
    pub fn named(
        &self,
        scope: &'a Scope<'a>,
        role: Role,
    ) -> impl Iterator<Item = &'a Candidate<'a>> {
        let is_free =
            |candidate: &&Candidate<'_>| !self.given.lines().any(|line| candidate.overlaps(line));
        scope.named(role).filter(is_free)
    }

    /// The lines that only their movement could give a role. In a crowded scope they must be of the bus's family.
    pub fn spare_lines(&self, scope: &Scope<'a>, family: &Family) -> Vec<Line<'a>> {
        let is_crowded = scope.spares.len() > MAX_PROBES;
        if is_crowded && family.is_empty() {
            return Vec::new();
        }
        let mut lines: Vec<Line<'a>> = Vec::new();
        for &signal in &scope.spares {
            if is_crowded
                && !family
                    .words()
                    .all(|word| signal.name().to_lowercase().contains(word))
            {
                continue;
            }
            if signal.width() == 1 || words::any(signal.name(), vocabulary::is_connector) {
                lines.extend(Line::all(signal));
            }
        }
        lines.truncate(2 * MAX_PROBES);
        lines.retain(|&line| !self.given.lines().any(|given| given.overlaps(line)));
        lines
    }

    /// The spare lines that move, one for each waveform, without the copies of those that are `taken`.
    pub fn moving_spares(
        &self,
        scope: &Scope<'a>,
        family: &Family,
        taken: &[Line<'a>],
    ) -> Vec<Line<'a>> {
        let mut spares = self.spare_lines(scope, family);
        spares.retain(|&line| !taken.iter().any(|taken| taken.overlaps(line)));
        self.waves.expect(spares.iter().copied());
        let mut moving: Vec<Line<'a>> = Vec::new();
        for line in spares {
            let is_copy = |&other: &Line<'_>| self.waves.are_copies(line, other);
            if self.waves.of(line).moves() && !taken.iter().chain(&moving).any(is_copy) {
                moving.push(line);
            }
        }
        moving
    }

    /// Whether a line is on a board's pin whatever it does: an analyzer's channel, or a bit of a connector.
    pub fn is_channel(&self, line: Line<'_>) -> bool {
        let name = line.signal.name();
        words::is_channel_number(name) || words::any(name, vocabulary::is_connector)
    }
}
