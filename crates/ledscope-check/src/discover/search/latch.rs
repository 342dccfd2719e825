//! Candidates for LE.

use std::cmp::Reverse;

use ledscope_wave::{Level, Time};

use super::evidence::{Evidence, Trust};
use super::pair::{Lead, Pair};
use super::preferences::keep_best;
use crate::base::layout::Role;
use crate::base::words::counted;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::vocabulary::{self, Strength};
use crate::discover::names::words;
use crate::discover::waves::rhythm::{LEAST_FRAME_CLOCKS, Motion, Rhythm};
use crate::scan::clocking::median;

/// The named latches that are tried. It bounds the work in a large design.
const MOST_LEADS: usize = 16;

/// Greater is likelier, and the first field weighs most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Promise {
    is_kin_of_given: bool,
    is_convincing: bool,
    is_beside_given: bool,
    outermost: Reverse<usize>,
    is_about_leds: bool,
    strength: Strength,
}

/// The likeliest latches by name, the best first.
pub fn by_name<'a>(evidence: &'a Evidence<'a>) -> Vec<Lead<'a>> {
    let mut latches = Vec::new();
    for scope in evidence.scopes {
        let is_beside_given = evidence.given.lines().any(|line| scope.has_alias(line));
        for latch in evidence.named(scope, Role::Le) {
            let promise = Promise {
                is_kin_of_given: is_beside_given && evidence.given.is_kin_of(latch),
                is_convincing: is_convincing(latch),
                is_beside_given,
                outermost: Reverse(scope.depth),
                is_about_leds: latch.name.family.is_about_leds(),
                strength: latch.name.strength,
            };
            latches.push((promise, scope, latch));
        }
    }
    latches.sort_by(|a, b| b.0.cmp(&a.0));
    let best = latches.into_iter().take(MOST_LEADS);
    best.map(|(_, scope, latch)| lead(evidence, scope, latch.clone()))
        .collect()
}

/// A lead that knows which families of its scope belong to other buses.
pub fn lead<'a>(
    evidence: &'a Evidence<'a>,
    scope: &'a Scope<'a>,
    latch: Candidate<'a>,
) -> Lead<'a> {
    let others = scope.named(Role::Le).filter(|other| is_convincing(other));
    let rival_families = others
        .map(|other| &other.name.family)
        .filter(|&family| !family.is_empty() && *family != latch.name.family);
    Lead {
        rival_families: rival_families.take(MOST_LEADS).cloned().collect(),
        ..Lead::new(evidence, scope, latch)
    }
}

/// Whether the name alone makes it a latch. `wb_stb`, `load` and `next_latch` do not.
pub fn is_convincing(latch: &Candidate<'_>) -> bool {
    let name = &latch.name;
    match name.strength {
        Strength::Given => true,
        Strength::Strong => !name.is_inner,
        Strength::Plain => !name.is_inner && !name.family.is_foreign(),
        Strength::Weak | Strength::Unnamed => false,
    }
}

pub fn trust(pair: &Pair<'_>) -> Trust {
    let name = &pair.latch().name;
    if is_convincing(pair.latch()) {
        return Trust::High;
    }
    match pair.rhythm().motion() {
        Motion::Frames if name.strength >= Strength::Plain && !name.is_inner => Trust::High,
        Motion::Frames => Trust::Fair,
        Motion::Possible if name.strength == Strength::Unnamed => Trust::Fair,
        Motion::Possible | Motion::None => Trust::Low,
    }
}

pub fn is_chip_select(latch: &Candidate<'_>) -> bool {
    let name = latch.first().signal.name();
    !latch.is_given() && words::any(name, vocabulary::is_chip_select)
}

/// A line that pulses between bursts of clocks.
#[derive(Clone)]
struct Strobe<'a> {
    line: Line<'a>,
    rhythm: Rhythm,
    /// The share of the frames that have the usual length, less a quarter if it could be data.
    regularity: f64,
    /// The median length of its pulses.
    width: Time,
}

impl<'a> Strobe<'a> {
    /// Sees whether `line` goes to `active` briefly, after whole frames.
    fn of(line: Line<'a>, rhythm: Rhythm, active: Level) -> Option<Self> {
        let frame = rhythm
            .frame
            .filter(|frame| frame.clocks >= LEAST_FRAME_CLOCKS)?;
        let pulses: Vec<_> = rhythm.latch.pulses(active).collect();
        let clocks_seen: usize = pulses.iter().map(|&pulse| rhythm.clocks_in(pulse)).sum();
        // Chips with commands hold LE high for a few clocks.
        let is_brief =
            clocks_seen <= 3 * pulses.len() && rhythm.share_at(&rhythm.latch, active) < 0.2;
        // Data with one bit set in each frame also pulses regularly, but a clock always sees it.
        let could_be_data = clocks_seen >= pulses.len();
        let regularity = frame.share - if could_be_data { 0.25 } else { 0.0 };
        let width = median(pulses.iter().map(|pulse| pulse.width()).collect())?;
        (is_brief && regularity >= 0.2).then_some(Self {
            line,
            rhythm,
            regularity,
            width,
        })
    }

    fn is_longer_than(&self, other: &Self) -> bool {
        self.width.ps() as f64 >= 1.25 * other.width.ps() as f64
    }

    /// Whether this is OE's blanking around the latch `other`.
    fn blanks(&self, other: &Self) -> bool {
        self.is_longer_than(other) && other.rhythm.is_enable(&self.rhythm.latch)
    }

    fn candidate(&self, what: &str) -> Candidate<'a> {
        let clocks = counted(self.rhythm.frame_clocks() as u64, "clock");
        let reason = format!("{what}, most often after {clocks}");
        Candidate::unnamed(vec![self.line], Role::Le, reason)
    }
}

/// The spare lines that move like the latch of `clock`. Several are a tie.
pub fn by_movement<'a>(
    evidence: &Evidence<'a>,
    scope: &'a Scope<'a>,
    clock: Line<'a>,
    spares: &[Line<'a>],
) -> Vec<Candidate<'a>> {
    let strobes = |active| {
        let strobe = |&line: &Line<'a>| Strobe::of(line, evidence.rhythm(clock, line), active);
        let others = spares.iter().filter(|line| !line.overlaps(clock));
        likeliest(evidence, scope, others.filter_map(strobe).collect())
    };
    let pulses = strobes(Level::High);
    let dips = strobes(Level::Low);

    let is_blanking = |pulse: &Strobe<'_>| dips.iter().any(|dip| pulse.blanks(dip));
    let (strobes, what) = if pulses.iter().all(is_blanking) {
        (&dips, "it idles high and dips briefly")
    } else {
        (&pulses, "a brief pulse")
    };
    strobes
        .iter()
        .map(|strobe| strobe.candidate(what))
        .collect()
}

fn likeliest<'a>(
    evidence: &Evidence<'a>,
    scope: &'a Scope<'a>,
    mut strobes: Vec<Strobe<'a>>,
) -> Vec<Strobe<'a>> {
    let regularities = strobes.iter().map(|strobe| strobe.regularity);
    let most_regular = regularities.fold(0.0, f64::max);
    strobes.retain(|strobe| strobe.regularity > most_regular - 0.2);
    keep_best(&mut strobes, |strobe| evidence.is_port(scope, strobe.line));

    // On a board, a longer pulse is OE's. Inside a design it could be anything.
    let all = strobes.clone();
    keep_best(&mut strobes, |strobe| {
        let is_on_board = evidence.is_on_board(scope, strobe.line);
        let loses_to =
            |other| strobe.blanks(other) || (is_on_board && strobe.is_longer_than(other));
        !all.iter().any(loses_to)
    });
    strobes
}
