//! A bus while its pins are being chosen.

use super::evidence::{Evidence, Trust};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line, option};
use crate::discover::names::header::Scope;
use crate::discover::names::name::{Family, Kinship};
use crate::discover::waves::rhythm::Rhythm;
use crate::setup::wiring::SPOKEN;

/// A clock and a latch in one scope: the core of a bus.
#[derive(Clone)]
pub struct Pair<'a> {
    pub scope: &'a Scope<'a>,
    pub clock: Candidate<'a>,
    pub latch: Candidate<'a>,
}

impl Pair<'_> {
    pub fn rhythm(&self, evidence: &Evidence<'_>) -> Rhythm {
        evidence.rhythm(self.clock.first(), self.latch.first())
    }

    /// The latch's family, or else the clock's.
    pub fn family(&self) -> &Family {
        if self.latch.name.family.is_empty() {
            &self.clock.name.family
        } else {
            &self.latch.name.family
        }
    }

    pub fn kinship(&self, candidate: &Candidate<'_>) -> Kinship {
        let own = &candidate.name.family;
        let to_clock = own.kinship(&self.clock.name.family);
        own.kinship(&self.latch.name.family).max(to_clock)
    }
}

#[derive(Clone)]
pub struct Choice<'a> {
    pub pair: Pair<'a>,
    pub lanes: Candidate<'a>,
    pub enable: Option<Candidate<'a>>,
    pub output: Option<Candidate<'a>>,
    pub rows: Option<Candidate<'a>>,
    pub notes: Vec<String>,
}

impl<'a> Choice<'a> {
    pub fn new(pair: Pair<'a>, lanes: Candidate<'a>) -> Self {
        Self {
            pair,
            lanes,
            enable: None,
            output: None,
            rows: None,
            notes: Vec::new(),
        }
    }

    pub fn get(&self, role: Role) -> Option<&Candidate<'a>> {
        match role {
            Role::Clk => Some(&self.pair.clock),
            Role::Le => Some(&self.pair.latch),
            Role::Sdi => Some(&self.lanes),
            Role::Oe => self.enable.as_ref(),
            Role::Sdo => self.output.as_ref(),
            Role::Row => self.rows.as_ref(),
            Role::GreyClock | Role::Vprg => None,
        }
    }

    pub fn set(&mut self, role: Role, candidate: Candidate<'a>) {
        match role {
            Role::Clk => self.pair.clock = candidate,
            Role::Le => self.pair.latch = candidate,
            Role::Sdi => self.lanes = candidate,
            Role::Oe => self.enable = Some(candidate),
            Role::Sdo => self.output = Some(candidate),
            Role::Row => self.rows = Some(candidate),
            // These are added once the part is known.
            Role::GreyClock | Role::Vprg => {}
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

    /// Whether a candidate shares a line with a role that is filled.
    pub fn uses(&self, candidate: &Candidate<'_>) -> bool {
        self.lines()
            .into_iter()
            .any(|line| candidate.overlaps(line))
    }

    /// The lines without a role that move, and are no pin's register, copy or inverse.
    pub fn spares(&self, evidence: &Evidence<'a>) -> Vec<Line<'a>> {
        let taken = self.lines();
        let mut spares = evidence.moving_spares(self.pair.scope, self.pair.family(), &taken);
        // Slow lines are each other's delayed copies, so only these count.
        let busy = [&self.pair.clock, &self.pair.latch, &self.lanes];
        spares.retain(|&spare| {
            let wave = evidence.waves.of(spare);
            let is_akin = |&line: &Line<'_>| wave.is_akin_to(&evidence.waves.of(line));
            evidence.is_sampled() || !busy.iter().flat_map(|pins| &pins.lines).any(is_akin)
        });
        spares
    }

    /// The options that select these roles.
    pub fn as_options(&self, roles: &[Role]) -> String {
        let options = roles.iter().map(|&role| match self.get(role) {
            Some(candidate) => candidate.as_options(role),
            None => format!("{} none", option(role)),
        });
        options.collect::<Vec<_>>().join(" ")
    }

    /// Says that a candidate for an optional role is left out, and how to take it.
    pub fn point_out(&mut self, role: Role, candidate: &Candidate<'_>, why: &str) {
        self.notes.push(format!(
            "{} {why} but is not checked; take it with {}, or say {} none",
            candidate.paths().join(" "),
            candidate.as_options(role),
            option(role)
        ));
    }

    /// A copy for each of the candidates, which tie for a role. With none, the role stays open.
    pub fn with_each(self, role: Role, candidates: Vec<Candidate<'a>>) -> Vec<Self> {
        if candidates.is_empty() {
            return vec![self];
        }
        let with = |candidate| {
            let mut choice = self.clone();
            choice.set(role, candidate);
            choice
        };
        candidates.into_iter().map(with).collect()
    }
}

/// A choice of the three pins that every bus has, and the trust in the weakest of them.
#[derive(Clone)]
pub struct Proposal<'a> {
    pub choice: Choice<'a>,
    pub trust: Trust,
}
