//! Candidates for LE.

use std::cmp::Reverse;

use ledscope_wave::{Level, Time};

use super::choice::Pair;
use super::evidence::{Evidence, Trust, keep_best};
use crate::base::layout::Role;
use crate::base::words::counted;
use crate::discover::names::candidate::{Candidate, Line};
use crate::discover::names::header::Scope;
use crate::discover::names::name::{Family, Kinship};
use crate::discover::names::vocabulary::{self, Strength};
use crate::discover::names::words;
use crate::discover::waves::rhythm::{LEAST_FRAME_CLOCKS, Motion, Rhythm};
use crate::scan::clocking::median;

/// The named latches that are tried. It bounds the work in a large design.
const SHORTLIST: usize = 16;

/// The likeliest latches by name, each with its scope.
pub fn shortlist<'a>(evidence: &Evidence<'a>) -> Vec<(&'a Scope<'a>, &'a Candidate<'a>)> {
    let given: Vec<Line<'_>> = evidence.given.lines().collect();
    let mut latches = Vec::new();
    for scope in evidence.scopes {
        let has_given = given.iter().any(|&line| scope.alias(line).is_some());
        for latch in evidence.named(scope, Role::Le) {
            let is_given_kin = has_given && evidence.given.is_kin_of(latch);
            let about_leds = latch.name.family.has(vocabulary::is_about_leds);
            let rank = (
                is_given_kin,
                is_convincing(latch),
                has_given,
                Reverse(scope.depth),
                about_leds,
                latch.name.strength,
            );
            latches.push((Reverse(rank), scope, latch));
        }
    }
    latches.sort_by_key(|(rank, ..)| *rank);
    let best = latches.into_iter().take(SHORTLIST);
    best.map(|(_, scope, latch)| (scope, latch)).collect()
}

/// Whether the name alone makes it a latch. `wb_stb`, `load` and `next_latch` do not.
pub fn is_convincing(latch: &Candidate<'_>) -> bool {
    let name = &latch.name;
    let is_foreign = name.family.kinship(&Family::default()) == Kinship::Foreign;
    let least = if is_foreign {
        Strength::Strong
    } else {
        Strength::Plain
    };
    latch.is_given() || (name.strength >= least && !name.is_inner)
}

pub fn trust(evidence: &Evidence<'_>, pair: &Pair<'_>) -> Trust {
    let name = &pair.latch.name;
    if is_convincing(&pair.latch) {
        return Trust::High;
    }
    let rhythm = pair.rhythm(evidence);
    match rhythm.motion() {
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

    fn candidate(&self, what: &str) -> Candidate<'a> {
        let clocks = counted(self.rhythm.frame_clocks() as u64, "clock");
        let reason = format!("{what}, most often after {clocks}");
        Candidate::unnamed(vec![self.line], Role::Le, reason)
    }
}

/// The spare lines that move like the latch of `clock`. Several are a tie.
pub fn by_movement<'a>(
    evidence: &Evidence<'a>,
    clock: Line<'a>,
    spares: &[Line<'a>],
) -> Vec<Candidate<'a>> {
    let strobes = |active| {
        let strobe = |&line: &Line<'a>| Strobe::of(line, evidence.rhythm(clock, line), active);
        let others = spares.iter().filter(|line| !line.overlaps(clock));
        likeliest(evidence, others.filter_map(strobe).collect())
    };
    let pulses = strobes(Level::High);
    let dips = strobes(Level::Low);

    // A high pulse around a dip is the blanking around a latch that idles high.
    let is_blanking = |pulse: &Strobe<'_>| {
        let is_inside =
            |dip: &Strobe<'_>| dip.width < pulse.width && dip.rhythm.is_enable(&pulse.rhythm.latch);
        dips.iter().any(is_inside)
    };
    if pulses.iter().all(is_blanking) {
        let dips = dips.iter();
        dips.map(|dip| dip.candidate("it idles high and dips briefly"))
            .collect()
    } else {
        let pulses = pulses.iter();
        pulses
            .map(|pulse| pulse.candidate("a brief pulse"))
            .collect()
    }
}

fn likeliest<'a>(evidence: &Evidence<'_>, mut strobes: Vec<Strobe<'a>>) -> Vec<Strobe<'a>> {
    let regularities = strobes.iter().map(|strobe| strobe.regularity);
    let most_regular = regularities.fold(0.0, f64::max);
    strobes.retain(|strobe| strobe.regularity > most_regular - 0.2);

    // On a board, the other such pulse is OE's blanking, which is longer. Inside a design it could be anything.
    let is_on_board =
        |strobe: &Strobe<'_>| evidence.is_sampled() || evidence.is_channel(strobe.line);
    let widths = strobes.iter().map(|strobe| strobe.width.ps() as f64);
    let shortest = widths.fold(f64::INFINITY, f64::min);
    let is_short = |strobe: &Strobe<'_>| (strobe.width.ps() as f64) < 1.25 * shortest;
    let short: Vec<Rhythm> = strobes
        .iter()
        .filter(|strobe| is_short(strobe))
        .map(|strobe| strobe.rhythm.clone())
        .collect();
    keep_best(&mut strobes, |strobe| {
        let encloses = |short: &Rhythm| short.is_enable(&strobe.rhythm.latch);
        is_short(strobe) || !(is_on_board(strobe) || short.iter().any(encloses))
    });
    strobes
}
