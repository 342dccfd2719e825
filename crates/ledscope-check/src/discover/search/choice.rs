//! A bus while its pins are being chosen.

use std::collections::BTreeMap;

use super::evidence::Trust;
use super::pair::Pair;
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line, option};
use crate::discover::names::header::Scope;
use crate::setup::wiring::SPOKEN;

/// The roles that every bus has.
pub const REQUIRED: [Role; 3] = [Role::Clk, Role::Sdi, Role::Le];
pub const OPTIONAL: [Role; 3] = [Role::Oe, Role::Sdo, Role::Row];

#[derive(Clone)]
pub struct Choice<'a> {
    pub pair: Pair<'a>,
    pub lanes: Candidate<'a>,
    optional: BTreeMap<Role, Candidate<'a>>,
    /// The trust in the weakest of the required pins.
    pub trust: Trust,
    /// The scopes that show the required pins, its own first. An optional pin may be in any of them.
    pub views: Vec<&'a Scope<'a>>,
    /// The data lines that go from one chip's model into the next.
    pub links: Vec<Line<'a>>,
}

impl<'a> Choice<'a> {
    pub fn new(pair: Pair<'a>, lanes: Candidate<'a>, trust: Trust) -> Self {
        Self {
            views: vec![pair.scope()],
            pair,
            lanes,
            optional: BTreeMap::new(),
            trust,
            links: Vec::new(),
        }
    }

    pub fn get(&self, role: Role) -> Option<&Candidate<'a>> {
        match role {
            Role::Clk => Some(&self.pair.clock),
            Role::Le => Some(self.pair.latch()),
            Role::Sdi => Some(&self.lanes),
            _ => self.optional.get(&role),
        }
    }

    pub fn set(&mut self, role: Role, candidate: Candidate<'a>) {
        match role {
            Role::Clk => self.pair = self.pair.lead.with(candidate),
            Role::Le => {
                self.pair.lead.latch = candidate;
                self.pair = self.pair.lead.with(self.pair.clock.clone());
            }
            Role::Sdi => self.lanes = candidate,
            _ => drop(self.optional.insert(role, candidate)),
        }
    }

    /// The roles that are filled, in the order in which people list them.
    pub fn roles(&self) -> impl Iterator<Item = (Role, &Candidate<'a>)> {
        let roles = SPOKEN.into_iter();
        roles.filter_map(|role| Some((role, self.get(role)?)))
    }

    pub fn lines(&self) -> Vec<Line<'a>> {
        let lines = self.roles().flat_map(|(_, candidate)| &candidate.lines);
        lines.copied().collect()
    }

    /// The likeliest few candidates that a scope's names propose for a role, and that have none yet.
    pub fn named(&self, scope: &'a Scope<'a>, role: Role) -> Vec<Candidate<'a>> {
        let taken = self.lines();
        let mut named = self.pair.lead.named(scope, role);
        named.retain(|candidate| !taken.iter().any(|&line| candidate.overlaps(line)));
        let rank =
            |candidate: &Candidate<'_>| (self.pair.kinship(candidate), candidate.name.strength);
        self.pair.evidence().waves.shortlist(named, rank)
    }

    /// The lines without a role that move, and are no required pin's register, copy or inverse.
    pub fn spares(&self) -> Vec<Line<'a>> {
        let mut spares = self.pair.moving_spares(&self.lines());
        if self.pair.evidence().is_sampled() {
            return spares;
        }
        let required = [&self.pair.clock, self.pair.latch(), &self.lanes];
        spares.retain(|&spare| {
            let wave = self.pair.wave(spare);
            let mut pins = required.iter().flat_map(|pins| self.pair.waves(pins));
            !pins.any(|pin| wave.is_akin_to(&pin))
        });
        spares
    }

    /// Whether two choices have the same waveforms in these roles, at the trace's start.
    pub fn is_like(&self, other: &Choice<'_>, roles: &[Role]) -> bool {
        let waves = &self.pair.evidence().waves;
        roles.iter().all(|&role| {
            let (Some(own), Some(theirs)) = (self.get(role), other.get(role)) else {
                return false;
            };
            // A dark lane is like any other.
            let is_dark = |line: Line<'_>| role == Role::Sdi && !waves.of(line).moves();
            let is_alike = |(&own, &theirs): (&Line<'_>, &Line<'_>)| {
                waves.are_copies(own, theirs) || (is_dark(own) && is_dark(theirs))
            };
            own.lines.len() == theirs.lines.len()
                && own.lines.iter().zip(&theirs.lines).all(is_alike)
        })
    }

    /// The options that select these roles.
    pub fn as_options(&self, roles: &[Role]) -> String {
        let options = roles.iter().map(|&role| match self.get(role) {
            Some(candidate) => candidate.as_options(role),
            None => format!("{} none", option(role)),
        });
        options.collect::<Vec<_>>().join(" ")
    }
}
