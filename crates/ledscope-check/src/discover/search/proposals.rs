//! Gives each likely latch its best clock and lanes: by name, and by movement where the names fall short.

use super::choice::{Choice, OPTIONAL, REQUIRED};
use super::evidence::{Evidence, Trust};
use super::pair::{Lead, Pair};
use super::{clock, lanes, latch};
use crate::base::layout::Role;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::Family;
use crate::discover::waves::rhythm::Motion;

/// The scopes that are searched for a latch without a name, or for the other pins of a given one.
const MOST_SCOPES: usize = 6;
/// The ties for one role that are kept.
const MOST_TIES: usize = 4;

#[derive(Default)]
pub struct Proposals<'a> {
    /// Every bus that is worth a thought, without its optional pins.
    pub choices: Vec<Choice<'a>>,
    /// The first clock and latch that work together, but have no data.
    pub without_lanes: Option<Pair<'a>>,
}

impl<'a> Proposals<'a> {
    pub fn find(evidence: &'a Evidence<'a>) -> Self {
        let leads = named_leads(evidence);
        evidence
            .waves
            .watch_latches(leads.iter().map(|lead| lead.latch.first()));
        evidence.waves.expect(evidence.given.lines());

        // All shortlists are made before any waveform is asked for, so that one pass reads them.
        let mut shortlists = Vec::new();
        for lead in &leads {
            let pairs = clock::by_name(lead);
            if let Some(pair) = pairs.first() {
                lanes::by_name(pair);
                if shortlists.is_empty() {
                    expect_optional_pins(pair);
                }
            }
            shortlists.push(pairs);
        }

        let mut proposals = Self::default();
        for (lead, pairs) in leads.iter().zip(shortlists) {
            let may_be_unnamed = !proposals.has_sure_bus_outside(lead.scope);
            proposals.add(clock::best(lead, pairs, may_be_unnamed), may_be_unnamed);
        }
        if !evidence.given.has(Role::Le) && !proposals.is_settled() {
            for scope in likely_scopes(evidence) {
                proposals.add(proposals.pairs_by_movement(evidence, scope), true);
            }
        }
        proposals
    }

    /// A chip select does not settle it, since the chips may have a latch pin besides.
    fn is_settled(&self) -> bool {
        let settles = |choice: &Choice<'_>| {
            choice.trust >= Trust::Fair && !latch::is_chip_select(choice.pair.latch())
        };
        self.choices.iter().any(settles)
    }

    /// Pins without names could not beat such a bus, so it is not worth a pass to look for them.
    fn has_sure_bus_outside(&self, scope: &Scope<'_>) -> bool {
        let mut sure = self
            .choices
            .iter()
            .filter(|choice| choice.trust == Trust::High);
        sure.any(|choice| choice.pair.scope().depth < scope.depth)
    }

    fn add(&mut self, pairs: Vec<Pair<'a>>, may_be_unnamed: bool) {
        for mut pair in pairs.into_iter().take(MOST_TIES) {
            if latch::is_chip_select(pair.latch()) {
                if pair.rhythm().motion() == Motion::None {
                    continue;
                }
                pair.lead.latch.reason = Some("a chip select, which rises after each frame".into());
            }
            let choices = with_lanes(&pair, may_be_unnamed);
            if choices.is_empty() && pair.rhythm().motion() == Motion::Frames {
                self.without_lanes.get_or_insert(pair);
            }
            self.choices.extend(choices);
        }
    }

    /// The best clocks of a scope, each with the spare lines that move like its latch.
    fn pairs_by_movement(&self, evidence: &'a Evidence<'a>, scope: &'a Scope<'a>) -> Vec<Pair<'a>> {
        // Beside a chip select that works, neither it nor an OE is a rival.
        let working = || {
            self.choices
                .iter()
                .filter(|choice| choice.trust >= Trust::Fair)
        };
        let selects: Vec<Line<'a>> = working()
            .map(|choice| choice.pair.latch().first())
            .collect();
        let mut spares = evidence.moving_spares(scope, &Family::default(), &selects);
        spares.retain(|&line| {
            !working().any(|choice| choice.pair.rhythm().is_enable(&evidence.waves.of(line)))
        });
        if spares.is_empty() {
            return Vec::new();
        }

        for clocks in clocks_in_order(evidence, scope, &spares) {
            let mut pairs = Vec::new();
            for clock in clocks {
                for latch in latch::by_movement(evidence, scope, clock.first(), &spares) {
                    pairs.push(Lead::new(evidence, scope, latch).with(clock.clone()));
                }
            }
            pairs.retain(is_credible);
            if !pairs.is_empty() {
                return pairs;
            }
        }
        Vec::new()
    }
}

/// If the first pass has all pins of the likeliest bus, the later ones replay it and need not read the file again.
fn expect_optional_pins(pair: &Pair<'_>) {
    for role in OPTIONAL {
        let named = pair.lead.named(pair.scope(), role).into_iter();
        if let Some(pins) = named.max_by_key(|pins| (pair.kinship(pins), pins.name.strength)) {
            pair.evidence().waves.expect(pins.lines.iter().copied());
        }
    }
}

fn named_leads<'a>(evidence: &'a Evidence<'a>) -> Vec<Lead<'a>> {
    let Some(given) = evidence.given.candidate(Role::Le) else {
        return latch::by_name(evidence);
    };
    let scopes = likely_scopes(evidence).into_iter();
    scopes
        .map(|scope| latch::lead(evidence, scope, given.clone()))
        .collect()
}

/// The scopes that hold a given pin, then the outermost ones.
fn likely_scopes<'a>(evidence: &Evidence<'a>) -> Vec<&'a Scope<'a>> {
    let holds_given = |scope: &&Scope<'_>| evidence.given.lines().any(|line| scope.has_alias(line));
    let (mut scopes, others): (Vec<_>, Vec<_>) = evidence.scopes.iter().partition(holds_given);
    if !REQUIRED.iter().all(|&role| evidence.given.has(role)) {
        scopes.extend(others);
    }
    scopes.truncate(MOST_SCOPES);
    scopes
}

/// Groups of rivals for CLK while no latch is known: those that stop come before those that do not.
fn clocks_in_order<'a>(
    evidence: &Evidence<'a>,
    scope: &'a Scope<'a>,
    spares: &[Line<'a>],
) -> Vec<Vec<Candidate<'a>>> {
    if let Some(given) = evidence.given.candidate(Role::Clk) {
        return vec![vec![given.clone()]];
    }
    let named = evidence.named(scope, Role::Clk);
    let named = evidence.waves.shortlist(named, |clock| clock.name.strength);
    let is_endless = |clock: &Candidate<'_>| evidence.waves.of(clock.first()).is_endless();
    let (endless, bursts) = named.into_iter().partition(is_endless);
    let mut groups = vec![bursts];
    groups.extend(clock::by_movement(evidence, spares));
    groups.push(endless);
    groups
}

/// A design is full of pulses. Away from a board's pins, an unnamed one must end bursts of whole chips.
fn is_credible(pair: &Pair<'_>) -> bool {
    let rhythm = pair.rhythm();
    (rhythm.motion() == Motion::Frames && rhythm.has_whole_chips())
        || pair.is_on_board(pair.latch().first())
}

fn with_lanes<'a>(pair: &Pair<'a>, may_be_unnamed: bool) -> Vec<Choice<'a>> {
    let latch_trust = latch::trust(pair);
    let choice = |(lanes, lanes_trust): (Candidate<'a>, Trust)| {
        let clock_trust = clock::final_trust(pair, &lanes)?;
        let trust = latch_trust.min(lanes_trust).min(clock_trust);
        Some(Choice::new(pair.clone(), lanes, trust))
    };
    let best = lanes::best(pair, may_be_unnamed && latch_trust >= Trust::Fair).into_iter();
    best.take(MOST_TIES).filter_map(choice).collect()
}
