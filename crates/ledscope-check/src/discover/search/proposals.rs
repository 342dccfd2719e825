//! Gives each likely latch its best clock and lanes: by name, and by movement where the names fall short.

use super::choice::{Choice, Pair, Proposal};
use super::evidence::{Evidence, Trust};
use super::{clock, lanes, latch};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::Family;
use crate::discover::names::vocabulary::Strength;
use crate::discover::waves::rhythm::Motion;

/// The scopes that are searched for a latch without a name, and for the other pins of a given one.
const MOST_SCOPES: usize = 6;
/// The ties for one role that are kept.
const MOST_TIES: usize = 4;

/// A latch, and a scope in which to look for its other pins.
#[derive(Clone)]
struct Lead<'a> {
    scope: &'a Scope<'a>,
    latch: Candidate<'a>,
}

/// What the search came up with.
#[derive(Default)]
pub struct Found<'a> {
    /// Every bus that is worth a thought.
    pub proposals: Vec<Proposal<'a>>,
    /// The first clock and latch that work together, but have no data.
    pub without_lanes: Option<Pair<'a>>,
}

pub fn all<'a>(evidence: &Evidence<'a>) -> Found<'a> {
    let leads = named_leads(evidence);
    let latches = leads.iter().map(|lead| lead.latch.first());
    evidence
        .waves
        .watch_latches(latches.filter(|latch| latch.tie.is_none()));
    evidence.waves.expect(evidence.given.lines());

    let named: Vec<Vec<Pair<'a>>> = leads
        .iter()
        .map(|lead| named_pairs(evidence, lead, &leads))
        .collect();
    let mut found = Found::default();
    for (lead, pairs) in leads.iter().zip(named) {
        for pair in best_pairs(evidence, lead, pairs) {
            found.add(evidence, pair, &leads);
        }
    }

    let is_settled = found
        .proposals
        .iter()
        .any(|proposal| proposal.trust >= Trust::Fair);
    if !is_settled && !evidence.given.has(Role::Le) {
        for scope in likely_scopes(evidence) {
            for pair in pairs_by_movement(evidence, scope) {
                found.add(evidence, pair, &[]);
            }
        }
    }
    found
}

impl<'a> Found<'a> {
    fn add(&mut self, evidence: &Evidence<'a>, pair: Pair<'a>, leads: &[Lead<'a>]) {
        let proposals = with_lanes(evidence, pair.clone(), leads);
        if proposals.is_empty() && pair.rhythm(evidence).motion() == Motion::Frames {
            self.without_lanes.get_or_insert(pair);
        }
        self.proposals.extend(proposals);
    }
}

fn named_leads<'a>(evidence: &Evidence<'a>) -> Vec<Lead<'a>> {
    let Some(given) = evidence.given.candidate(Role::Le) else {
        let lead = |(scope, latch): (_, &Candidate<'a>)| Lead {
            scope,
            latch: latch.clone(),
        };
        return latch::shortlist(evidence).into_iter().map(lead).collect();
    };
    let lead = |scope| Lead {
        scope,
        latch: given.clone(),
    };
    likely_scopes(evidence).into_iter().map(lead).collect()
}

/// The scopes that hold a given pin, then the outermost that could hold a bus.
fn likely_scopes<'a>(evidence: &Evidence<'a>) -> Vec<&'a Scope<'a>> {
    let holds_given = |scope: &Scope<'_>| {
        evidence
            .given
            .lines()
            .any(|line| scope.alias(line).is_some())
    };
    let (near, far): (Vec<_>, Vec<_>) =
        evidence.scopes.iter().partition(|scope| holds_given(scope));
    let is_complete =
        [Role::Clk, Role::Sdi, Role::Le].map(|role| evidence.given.has(role)) == [true; 3];
    let far = far
        .into_iter()
        .filter(|scope| !is_complete && !scope.signals.is_empty());
    near.into_iter().chain(far).take(MOST_SCOPES).collect()
}

/// Whether a candidate has the family of another latch than this one.
fn is_of_another_bus(candidate: &Candidate<'_>, latch: &Candidate<'_>, leads: &[Lead<'_>]) -> bool {
    let family = &candidate.name.family;
    let is_its_latch = |lead: &Lead<'_>| {
        let is_near = lead.scope.path == candidate.first().signal.scope();
        is_near && lead.latch.name.family == *family && latch::is_convincing(&lead.latch)
    };
    !family.is_empty() && *family != latch.name.family && leads.iter().any(is_its_latch)
}

/// A latch with each of its named clocks. Their lines and the lanes' are announced, to be read in one pass.
fn named_pairs<'a>(evidence: &Evidence<'a>, lead: &Lead<'a>, leads: &[Lead<'a>]) -> Vec<Pair<'a>> {
    let is_foreign = |candidate: &Candidate<'_>| is_of_another_bus(candidate, &lead.latch, leads);
    let clocks = clock::shortlist(evidence, lead.scope, &lead.latch, is_foreign);
    evidence.waves.expect(clocks.iter().map(Candidate::first));
    let pairs: Vec<Pair<'a>> = clocks.into_iter().map(|clock| lead.with(clock)).collect();
    if let Some(pair) = pairs.first() {
        for lanes in lanes::shortlist(evidence, pair, is_foreign) {
            evidence.waves.expect(lanes.lines);
        }
    }
    pairs
}

impl<'a> Lead<'a> {
    fn with(&self, clock: Candidate<'a>) -> Pair<'a> {
        Pair {
            scope: self.scope,
            clock,
            latch: self.latch.clone(),
        }
    }
}

fn best_pairs<'a>(
    evidence: &Evidence<'a>,
    lead: &Lead<'a>,
    mut pairs: Vec<Pair<'a>>,
) -> Vec<Pair<'a>> {
    let family = &lead.latch.name.family;
    let is_doubtful = |pair: &Pair<'_>| clock::trust(evidence, pair) == Trust::Low;
    if !evidence.given.has(Role::Clk)
        && latch::is_convincing(&lead.latch)
        && !evidence.spare_lines(lead.scope, family).is_empty()
        && pairs.iter().all(is_doubtful)
    {
        let spares = evidence.moving_spares(lead.scope, family, &[lead.latch.first()]);
        // Against a named clock, only bursts count.
        let least = if pairs.is_empty() {
            Motion::Possible
        } else {
            Motion::Frames
        };
        for clocks in clock::by_movement(evidence, &spares) {
            let mut found: Vec<_> = clocks.into_iter().map(|clock| lead.with(clock)).collect();
            found.retain(|pair| pair.rhythm(evidence).motion() >= least);
            if !found.is_empty() {
                pairs = found;
                break;
            }
        }
    }
    clock::keep_likeliest(evidence, &mut pairs);
    pairs.truncate(MOST_TIES);
    pairs
}

/// The clocks of a scope, each with the lines that move like its latch.
fn pairs_by_movement<'a>(evidence: &Evidence<'a>, scope: &'a Scope<'a>) -> Vec<Pair<'a>> {
    let given: Vec<Line<'a>> = evidence.given.lines().collect();
    let spares = evidence.moving_spares(scope, &Family::default(), &given);
    if spares.is_empty() {
        return Vec::new();
    }
    for clocks in clocks_without_latch(evidence, scope, &spares) {
        let mut pairs = Vec::new();
        for clock in clocks {
            for latch in latch::by_movement(evidence, clock.first(), &spares) {
                pairs.push(Lead { scope, latch }.with(clock.clone()));
            }
        }
        pairs.retain(|pair| is_credible(evidence, pair));
        if !pairs.is_empty() {
            pairs.truncate(MOST_TIES);
            return pairs;
        }
    }
    Vec::new()
}

/// Groups of rivals for CLK, to be tried in this order: those that stop before those that do not.
fn clocks_without_latch<'a>(
    evidence: &Evidence<'a>,
    scope: &'a Scope<'a>,
    spares: &[Line<'a>],
) -> Vec<Vec<Candidate<'a>>> {
    if let Some(given) = evidence.given.candidate(Role::Clk) {
        return vec![vec![given.clone()]];
    }
    let named: Vec<_> = evidence.named(scope, Role::Clk).take(8).cloned().collect();
    evidence.waves.expect(named.iter().map(Candidate::first));
    let is_endless = |clock: &Candidate<'_>| evidence.waves.of(clock.first()).is_endless();
    let (endless, bursts) = named.into_iter().partition(is_endless);
    let mut rounds = vec![bursts];
    rounds.extend(clock::by_movement(evidence, spares));
    rounds.push(endless);
    rounds
}

/// A design is full of pulses. Away from a board's pins, an unnamed one must end bursts of whole chips.
fn is_credible(evidence: &Evidence<'_>, pair: &Pair<'_>) -> bool {
    if evidence.is_sampled() || evidence.is_channel(pair.latch.first()) {
        return true;
    }
    let rhythm = pair.rhythm(evidence);
    rhythm.motion() == Motion::Frames && rhythm.frame_clocks().is_multiple_of(8)
}

fn with_lanes<'a>(
    evidence: &Evidence<'a>,
    mut pair: Pair<'a>,
    leads: &[Lead<'a>],
) -> Vec<Proposal<'a>> {
    let latch_trust = latch::trust(evidence, &pair);
    if latch::is_chip_select(&pair.latch) {
        if pair.rhythm(evidence).motion() == Motion::None {
            return Vec::new();
        }
        pair.latch.reason = Some("a chip select, which rises after each frame".into());
    }
    let is_foreign = |candidate: &Candidate<'_>| is_of_another_bus(candidate, &pair.latch, leads);
    let mut all = lanes::shortlist(evidence, &pair, is_foreign);
    lanes::keep_likeliest(evidence, &pair, &mut all);

    let is_sure = |lanes: &Candidate<'_>| {
        lanes.name.role == Role::Sdi && lanes::trust(evidence, &pair, lanes) == Some(Trust::High)
    };
    if latch_trust >= Trust::Fair && !all.iter().any(is_sure) {
        all.extend(lanes::by_movement(evidence, &pair));
        lanes::keep_likeliest(evidence, &pair, &mut all);
    }

    all.truncate(MOST_TIES);
    let proposal = |lanes: Candidate<'a>| {
        let lanes_trust = lanes::trust(evidence, &pair, &lanes)?;
        let trust = latch_trust
            .min(lanes_trust)
            .min(clock_trust(evidence, &pair, &lanes)?);
        let choice = Choice::new(pair.clone(), lanes);
        Some(Proposal { choice, trust })
    };
    all.into_iter().filter_map(proposal).collect()
}

/// The trust in a clock, now that its data is known. `None` for a clock that is surely the system's.
fn clock_trust(evidence: &Evidence<'_>, pair: &Pair<'_>, lanes: &Candidate<'_>) -> Option<Trust> {
    // It has beaten its scope's other clocks, and must not lose to one further in for running on.
    if clock::is_named_as_pin(pair) {
        return Some(Trust::High);
    }
    let trust = clock::trust(evidence, pair);
    let rhythm = pair.rhythm(evidence);
    let latch = &pair.latch.name;
    let is_named_alike =
        pair.clock.name.strength >= Strength::Plain && pair.clock.name.family == latch.family;
    if is_named_alike && latch.strength >= Strength::Strong && !rhythm.never_stops {
        return Some(Trust::High);
    }
    if trust > Trust::Low || !rhythm.never_stops {
        return Some(trust);
    }
    let waves = evidence.waves.all(lanes);
    let mut moving = waves.iter().filter(|wave| wave.edges.len() >= 8).peekable();
    if moving.peek().is_none() {
        return Some(Trust::Low);
    }
    if !moving.all(|wave| rhythm.oversamples(wave)) {
        let is_named = pair.latch.name.strength >= Strength::Plain;
        return Some(if is_named || evidence.is_sampled() {
            Trust::Fair
        } else {
            Trust::Low
        });
    }
    (!pair.scope.has_reset).then_some(Trust::Low)
}
