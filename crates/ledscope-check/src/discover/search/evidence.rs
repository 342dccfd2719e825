//! All that a choice can rest on: the user's word, the header and the waveforms.

use std::rc::Rc;

use ledscope_wave::Trace;

use crate::base::layout::Role;
use crate::discover::given::Given;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::Family;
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
    pub fn named(&self, scope: &'a Scope<'a>, role: Role) -> Vec<&'a Candidate<'a>> {
        let is_given =
            |candidate: &Candidate<'_>| self.given.lines().any(|line| candidate.overlaps(line));
        scope
            .named(role)
            .filter(|candidate| !is_given(candidate))
            .collect()
    }

    /// The spare lines that move: one for each waveform, and no copy of one that is given or `taken`.
    pub fn moving_spares(
        &self,
        scope: &Scope<'a>,
        family: &Family,
        taken: &[Line<'a>],
    ) -> Vec<Line<'a>> {
        let mut seen: Vec<Line<'a>> = self.given.lines().collect();
        seen.extend(taken);
        let mut spares = scope.spare_lines(family);
        spares.retain(|&line| !seen.iter().any(|other| other.overlaps(line)));
        self.waves.expect(spares.iter().copied());

        spares.retain(|&line| {
            let is_copy = |&other: &Line<'_>| self.waves.are_copies(line, other);
            let is_new = self.waves.of(line).moves() && !seen.iter().any(is_copy);
            if is_new {
                seen.push(line);
            }
            is_new
        });
        spares
    }

    /// The scopes around one, the outermost first.
    pub fn around(&self, inner: &'a Scope<'a>) -> impl Iterator<Item = &'a Scope<'a>> {
        let shallower = self
            .scopes
            .iter()
            .take_while(|scope| scope.depth < inner.depth);
        shallower.filter(move |scope| scope.encloses(inner))
    }

    /// Whether a line is seen outside its scope or on a connector, as a port is and an inner signal is not.
    pub fn is_port(&self, scope: &'a Scope<'a>, line: Line<'_>) -> bool {
        let outer = self.around(scope).flat_map(|outer| &outer.narrow_lines);
        self.waves
            .has_copy(line, outer.chain(&scope.connector_lines))
    }

    /// Whether a line is a pin of the board, whatever it does: an analyzer's channel, or a bit of a connector.
    pub fn is_on_board(&self, scope: &'a Scope<'a>, line: Line<'_>) -> bool {
        let scopes = self.around(scope).chain([scope]);
        let connectors = scopes.flat_map(|scope| &scope.connector_lines);
        self.is_sampled() || self.waves.has_copy(line, connectors)
    }
}
