//! Reads waveforms from the start of a trace, many in one pass, and only once one is asked for.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::rc::Rc;

use ledscope_wave::{Appetite, Batch, MAX_PROBES, Probe, Step, Time, Trace};
use rustc_hash::FxHashMap;

use super::wave::{Recording, Wave};
use crate::base::error::Error;
use crate::discover::names::candidate::{Candidate, Line, Wire};

/// The first look takes at least this many steps, and goes on until the likeliest latch has changed often enough.
const LEAST_STEPS: u64 = 100_000;
const ENOUGH_LATCH_CHANGES: usize = 16;
/// From here on any latch will do.
const MANY_STEPS: u64 = 1_000_000;
/// No look-ahead goes further.
pub const MAX_STEPS: u64 = 12_000_000;
/// On a live pipe with no latch known, the look may end from here on.
const LEAST_LIVE_STEPS: u64 = 100;
/// The candidates for one role of one bus that get a look.
const SHORTLIST: usize = 8;

pub struct Waves<'a> {
    trace: &'a Trace,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    known: FxHashMap<Wire, Rc<Wave>>,
    /// What the next look takes along.
    expected: VecDeque<Wire>,
    /// The likeliest first. They tell when the first look has seen enough.
    latches: Vec<Wire>,
    horizon: Option<Horizon>,
    damage: Option<Error>,
}

/// Where the first look ended, and so where all others do.
#[derive(Clone, Copy)]
struct Horizon {
    time: Time,
    /// A wire that changes then. Later looks take it along, or quiet wires would be read to the trace's end.
    marker: Wire,
}

impl<'a> Waves<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        Self {
            trace,
            state: RefCell::default(),
        }
    }

    /// Says which lines may be the latch, the likeliest first.
    pub fn watch_latches(&self, lines: impl Iterator<Item = Line<'a>>) {
        let wired = lines.filter(|line| line.tie.is_none());
        self.state.borrow_mut().latches = wired.map(Line::wire).collect();
    }

    /// Says that these lines may be asked for, so that they share a pass.
    pub fn expect<'l>(&self, lines: impl IntoIterator<Item = Line<'l>>) {
        let State {
            known, expected, ..
        } = &mut *self.state.borrow_mut();
        let wires = lines.into_iter().map(Line::wire);
        expected.extend(wires.filter(|wire| !known.contains_key(wire)));
    }

    pub fn of(&self, line: Line<'_>) -> Rc<Wave> {
        let state = &mut *self.state.borrow_mut();
        let wire = line.wire();
        if !state.known.contains_key(&wire) {
            state.look(self.trace, wire);
        }
        Rc::clone(&state.known[&wire])
    }

    /// The few candidates of the highest rank, which are then expected.
    pub fn shortlist<K: Ord>(
        &self,
        mut candidates: Vec<&Candidate<'a>>,
        rank: impl Fn(&Candidate<'a>) -> K,
    ) -> Vec<Candidate<'a>> {
        candidates.sort_by_cached_key(|candidate| Reverse(rank(candidate)));
        candidates.truncate(SHORTLIST);
        self.expect(
            candidates
                .iter()
                .flat_map(|candidate| candidate.lines.clone()),
        );
        candidates.into_iter().cloned().collect()
    }

    /// Whether two lines are one wire, or have one waveform at the trace's start.
    pub fn are_copies(&self, one: Line<'_>, other: Line<'_>) -> bool {
        if one.wire() == other.wire() {
            return true;
        }
        // Two probes on one pin may see an edge a sample apart.
        let sampling = self.trace.info().sampling;
        let tolerance = sampling.map_or(Time::ZERO, |sampling| {
            sampling.period.duration() + sampling.resolution
        });
        self.of(one).is_copy_of(&self.of(other), tolerance)
    }

    pub fn has_copy<'l>(
        &self,
        line: Line<'_>,
        others: impl IntoIterator<Item = &'l Line<'l>>,
    ) -> bool {
        let others: Vec<Line<'l>> = others.into_iter().copied().collect();
        if others.iter().any(|other| other.wire() == line.wire()) {
            return true;
        }
        self.expect(others.iter().copied());
        others.into_iter().any(|other| self.are_copies(line, other))
    }

    /// Why a look ended early. If pins are found all the same, the real pass reports it.
    pub fn damage(&self) -> Option<Error> {
        self.state.borrow().damage.clone()
    }
}

impl State {
    fn look(&mut self, trace: &Trace, wanted: Wire) {
        let wires = self.next_wires(wanted);
        let probes: Vec<Probe> = wires.iter().map(|wire| wire.probe()).collect();
        let latches = self.latches.iter();
        let mut look = Look {
            recordings: wires.iter().map(|_| Recording::default()).collect(),
            latches: latches
                .filter_map(|latch| wires.iter().position(|wire| wire == latch))
                .collect(),
            steps: 0,
            latest: None,
            until: self.horizon.map(|horizon| horizon.time),
            is_full: false,
        };
        if let Err(error) = trace.look_ahead(&probes, &mut |batch| look.take(batch)) {
            self.damage.get_or_insert(error.into());
        }

        let horizon = *self.horizon.get_or_insert(match look.latest {
            Some((time, pin)) if look.is_full => Horizon {
                time,
                marker: wires[pin],
            },
            Some((time, pin)) if trace.is_live() => Horizon {
                time: time + Time::from_ps(1),
                marker: wires[pin],
            },
            _ => Horizon {
                time: Time::MAX,
                marker: wanted,
            },
        });
        for (wire, recording) in wires.into_iter().zip(look.recordings) {
            let wave = || Rc::new(recording.finish(horizon.time));
            self.known.entry(wire).or_insert_with(wave);
        }
    }

    fn next_wires(&mut self, wanted: Wire) -> Vec<Wire> {
        let mut wires = match self.horizon {
            Some(horizon) => vec![horizon.marker],
            None => self.latches.clone(),
        };
        wires.push(wanted);
        while wires.len() < MAX_PROBES
            && let Some(wire) = self.expected.pop_front()
        {
            if !self.known.contains_key(&wire) && !wires.contains(&wire) {
                wires.push(wire);
            }
        }
        wires
    }
}

/// One pass while it runs.
struct Look {
    recordings: Vec<Recording>,
    /// Indices into `recordings`.
    latches: Vec<usize>,
    steps: u64,
    /// The time of the latest change, and its pin.
    latest: Option<(Time, usize)>,
    /// `None` in the first look.
    until: Option<Time>,
    is_full: bool,
}

impl Look {
    fn take(&mut self, batch: Batch<'_>) -> Appetite {
        let mut before = batch.before;
        for step in batch.steps {
            let levels = step.levels();
            let mut changed = before.changes(levels);
            while changed != 0 {
                let pin = changed.trailing_zeros() as usize;
                self.recordings[pin].push(step.time(), levels.get(pin));
                self.latest = Some((step.time(), pin));
                changed &= changed - 1;
            }
            before = levels;
            self.steps += 1;
            // Asked after each step, so that the result does not depend on the size of a batch.
            if self.has_enough(step.time()) {
                self.is_full = true;
                return Appetite::Full;
            }
        }
        if self.could_answer() {
            Appetite::Content
        } else {
            Appetite::Hungry
        }
    }

    fn has_enough(&self, now: Time) -> bool {
        if let Some(until) = self.until {
            return now >= until;
        }
        let is_busy = |&latch: &usize| self.recordings[latch].len() >= ENOUGH_LATCH_CHANGES;
        match self.steps {
            ..LEAST_STEPS => false,
            LEAST_STEPS..MANY_STEPS => self.latches.first().is_none_or(is_busy),
            MANY_STEPS..MAX_STEPS => self.latches.iter().any(is_busy),
            MAX_STEPS.. => true,
        }
    }

    fn could_answer(&self) -> bool {
        // A first level, a rise and a fall.
        let has_pulsed = |&latch: &usize| self.recordings[latch].len() >= 3;
        match self.latches[..] {
            _ if self.until.is_some() => true,
            [] => self.steps >= LEAST_LIVE_STEPS,
            _ => self.latches.iter().any(has_pulsed),
        }
    }
}

/// Whether the two lines of each pair have the same level at every step, as far as a look-ahead goes.
pub fn equal_throughout(trace: &Trace, pairs: &[[Line<'_>; 2]]) -> Result<bool, Error> {
    let mut pairs = pairs.to_vec();
    pairs.retain(|[one, other]| one.wire() != other.wire());
    for chunk in pairs.chunks(MAX_PROBES / 2) {
        let lines = chunk.iter().flatten();
        let probes: Vec<Probe> = lines.map(|line| line.wire().probe()).collect();
        let differs = |step: &Step| {
            let levels = step.levels();
            (0..chunk.len()).any(|pair| levels.get(2 * pair) != levels.get(2 * pair + 1))
        };
        let mut steps = 0;
        let mut is_equal = true;
        trace.look_ahead(&probes, &mut |batch| {
            let room = (MAX_STEPS - steps).min(batch.steps.len() as u64);
            is_equal &= !batch.steps[..room as usize].iter().any(differs);
            steps += room;
            match steps {
                _ if !is_equal => Appetite::Full,
                ..LEAST_LIVE_STEPS => Appetite::Hungry,
                LEAST_LIVE_STEPS..MAX_STEPS => Appetite::Content,
                MAX_STEPS.. => Appetite::Full,
            }
        })?;
        if !is_equal {
            return Ok(false);
        }
    }
    Ok(true)
}
