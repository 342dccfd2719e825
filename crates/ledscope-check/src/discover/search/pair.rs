//! A clock and a latch in one scope: the core of a bus, against which its other pins are judged.

use std::cell::OnceCell;
use std::rc::Rc;

use super::evidence::Evidence;
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::{Family, Kinship};
use crate::discover::waves::rhythm::Rhythm;
use crate::discover::waves::wave::Wave;

/// Among more candidates for one role, as in a flattened design, foreign names are not even ranked.
const CROWD: usize = 64;

/// A latch, and a scope in which to look for its other pins.
#[derive(Clone)]
pub struct Lead<'a> {
    pub evidence: &'a Evidence<'a>,
    pub scope: &'a Scope<'a>,
    pub latch: Candidate<'a>,
    /// The families of the scope's other latches. What has one of them belongs to another bus.
    pub rival_families: Vec<Family>,
}

impl<'a> Lead<'a> {
    pub fn new(evidence: &'a Evidence<'a>, scope: &'a Scope<'a>, latch: Candidate<'a>) -> Self {
        Self {
            evidence,
            scope,
            latch,
            rival_families: Vec::new(),
        }
    }

    /// The candidates that a scope's names propose for a role on this bus.
    pub fn named(&self, scope: &'a Scope<'a>, role: Role) -> Vec<&'a Candidate<'a>> {
        let mut named = self.evidence.named(scope, role);
        if named.len() > CROWD {
            let own = &self.latch.name.family;
            named.retain(|candidate| {
                !candidate.name.family.is_foreign() || candidate.name.family == *own
            });
        }
        named.retain(|candidate| {
            let is_anothers = self.rival_families.contains(&candidate.name.family);
            !is_anothers && !candidate.overlaps(self.latch.first())
        });
        named
    }

    pub fn with(&self, clock: Candidate<'a>) -> Pair<'a> {
        Pair {
            lead: self.clone(),
            clock,
            rhythm: OnceCell::new(),
        }
    }
}

#[derive(Clone)]
pub struct Pair<'a> {
    pub lead: Lead<'a>,
    pub clock: Candidate<'a>,
    rhythm: OnceCell<Rhythm>,
}

impl<'a> Pair<'a> {
    pub fn evidence(&self) -> &'a Evidence<'a> {
        self.lead.evidence
    }

    pub fn scope(&self) -> &'a Scope<'a> {
        self.lead.scope
    }

    pub fn latch(&self) -> &Candidate<'a> {
        &self.lead.latch
    }

    pub fn rhythm(&self) -> &Rhythm {
        let find = || {
            self.evidence()
                .rhythm(self.clock.first(), self.latch().first())
        };
        self.rhythm.get_or_init(find)
    }

    pub fn wave(&self, line: Line<'_>) -> Rc<Wave> {
        self.evidence().waves.of(line)
    }

    pub fn waves(&self, candidate: &Candidate<'_>) -> Vec<Rc<Wave>> {
        candidate
            .lines
            .iter()
            .map(|&line| self.wave(line))
            .collect()
    }

    pub fn moves(&self, candidate: &Candidate<'_>) -> bool {
        candidate.lines.iter().any(|&line| self.wave(line).moves())
    }

    pub fn is_on_board(&self, line: Line<'_>) -> bool {
        self.evidence().is_on_board(self.scope(), line)
    }

    /// The latch's family, or else the clock's.
    pub fn family(&self) -> &Family {
        if self.latch().name.family.is_empty() {
            &self.clock.name.family
        } else {
            &self.latch().name.family
        }
    }

    pub fn kinship(&self, candidate: &Candidate<'_>) -> Kinship {
        let own = &candidate.name.family;
        let to_latch = own.kinship(&self.latch().name.family);
        if candidate.overlaps(self.clock.first()) {
            to_latch
        } else {
            to_latch.max(own.kinship(&self.clock.name.family))
        }
    }

    /// The spare lines of the scope that move, and are no copy of one that is `taken`.
    pub fn moving_spares(&self, taken: &[Line<'a>]) -> Vec<Line<'a>> {
        self.evidence()
            .moving_spares(self.scope(), self.family(), taken)
    }
}
