//! Settles what to check in a trace, and runs the pass.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use ledscope_model::MAX_BITS;
use ledscope_wave::{Appetite, Batch, Levels, MAX_PROBES, Sampling, Step, Trace};

use crate::base::error::Error;
use crate::counted;
use crate::discover::Wiring;
use crate::engine::checker::Checker;
use crate::record::event::{Event, Observer};
use crate::record::outcome::Outcome;
use crate::setup::options::Options;

/// The look-ahead for the chain's length ends after this many frames or steps.
const LOOK_AHEAD_FRAMES: u64 = 64;
const LOOK_AHEAD_STEPS: u64 = 12_000_000;

/// Who says how long the chain is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChainOrigin {
    /// The user, or the testbench.
    Given,
    /// The trace, in which this is the commonest number of clocks in a frame.
    Inferred(u64),
    /// Nobody: the trace starts with no frame.
    Assumed,
}

/// One set of pins in one trace, with all that is needed to check it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Bus {
    /// The trace's name.
    pub trace: String,
    /// Its format.
    pub format: &'static str,
    /// `None` if it is exact.
    pub sampling: Option<Sampling>,
    /// The pins.
    pub wiring: Wiring,
    /// The bits in each lane.
    pub bits: usize,
    /// Where that number comes from.
    pub origin: ChainOrigin,
    /// What the user asked for.
    pub options: Options,
    /// What the user should know about these choices.
    pub notes: Vec<String>,
}

impl Bus {
    /// Finds the pins, and the chain's length unless the options give it.
    pub fn find(trace: &Trace, options: &Options) -> Result<Self, Error> {
        let (wiring, notes) = Wiring::find(trace, options)?;
        let (name, info) = (trace.name(), trace.info());
        let mut bus = Self {
            format: info.format,
            sampling: info.sampling,
            notes,
            ..Self::unmeasured(name, wiring, options)
        };
        if options.chain.is_none() {
            let winner = bus.commonest_frame(trace)?;
            bus.origin = winner.map_or(ChainOrigin::Assumed, |(clocks, _)| {
                ChainOrigin::Inferred(clocks)
            });
            if winner.is_some_and(|(clocks, is_whole)| {
                !is_whole && clocks % options.part.channels() as u64 != 0
            }) {
                bus.notes.push(
                    "no frame is known to be whole, so the chain's length is a guess; give --chain"
                        .into(),
                );
            }
        }
        bus.measured()
    }

    /// Like [`find`](Self::find), for a job that needs the trace's times to be true.
    pub fn find_timed(trace: &Trace, options: &Options) -> Result<Self, Error> {
        match &trace.info().untimed {
            Some(why) => Err(Error::new(format!(
                "{}: timing cannot be checked, since {why}",
                trace.name()
            ))),
            None => Self::find(trace, options),
        }
    }

    /// The five pins of a chain that is fed as it runs, rather than from a file.
    pub fn live(name: &str, options: &Options) -> Result<Self, Error> {
        Self::unmeasured(name, Wiring::ports(), options).measured()
    }

    fn unmeasured(name: &str, wiring: Wiring, options: &Options) -> Self {
        let (bits, options) = (options.part.channels(), options.clone());
        Self {
            trace: name.into(),
            format: "live",
            sampling: None,
            wiring,
            bits,
            origin: ChainOrigin::Given,
            options,
            notes: Vec::new(),
        }
    }

    fn measured(mut self) -> Result<Self, Error> {
        let channels = self.options.part.channels();
        self.bits = match (self.options.chain, self.origin) {
            (Some(chain), _) => chain.bits(channels),
            (None, ChainOrigin::Inferred(clocks)) => {
                ((clocks as usize + channels / 2) / channels).max(1) * channels
            }
            (None, _) => channels,
        };
        if !(1..=MAX_BITS).contains(&self.bits) {
            let advice = if self.options.chain.is_none() {
                "; check the pins, or give --chain"
            } else {
                ""
            };
            return Err(Error::new(format!(
                "{}: a chain of {} bits is outside the limit of 1 to {MAX_BITS}{advice}",
                self.trace, self.bits
            )));
        }
        match self.options.sdo_after {
            Some(after) if after == 0 || after > self.bits / channels => Err(Error::new(format!(
                "{}: --sdo-after {after} is not inside a chain of {}",
                self.trace,
                counted(self.chips() as u64, "chip")
            ))),
            _ => Ok(self),
        }
    }

    /// The chips in each lane, the last perhaps in part.
    pub fn chips(&self) -> usize {
        self.bits.div_ceil(self.options.part.channels())
    }

    /// The trace's name, and the bus's if it has one.
    pub fn title(&self) -> String {
        match &self.options.name {
            Some(name) => format!("{} ({})", self.trace, ledscope_wave::printable(name)),
            None => self.trace.clone(),
        }
    }

    fn commonest_frame(&self, trace: &Trace) -> Result<Option<(u64, bool)>, Error> {
        let options = Options {
            part: self.options.part.clone(),
            ..Options::default()
        };
        let (votes, mut steps) = (std::sync::Mutex::new(Votes::default()), 0);
        let mut observer = &votes;
        let checker = Checker::new(
            Self {
                options,
                ..self.clone()
            },
            &mut observer,
        )?;
        let frames = || votes.lock().map_or(0, |votes| votes.frames);
        trace.look_ahead(&self.wiring.probes(), &mut |batch| {
            let _ = checker.feed(batch);
            steps += batch.steps.len() as u64;
            match frames() {
                count if count >= LOOK_AHEAD_FRAMES || steps > LOOK_AHEAD_STEPS => Appetite::Full,
                0 => Appetite::Hungry,
                _ => Appetite::Content,
            }
        })?;
        if steps <= LOOK_AHEAD_STEPS {
            checker.finish(None);
        }
        Ok(votes.lock().ok().and_then(|votes| votes.winner()))
    }
}

/// The numbers of clocks in a trace's first frames.
#[derive(Default)]
struct Votes {
    frames: u64,
    /// By number of clocks: the plain frames that have it, and those that a key or the trace's start may have cut or
    /// lengthened, which only break ties.
    counts: BTreeMap<u64, (u64, u64)>,
}

impl Votes {
    /// The number of clocks, and whether a plain frame has it.
    fn winner(&self) -> Option<(u64, bool)> {
        self.counts
            .iter()
            .max_by_key(|(_, votes)| **votes)
            .map(|(&clocks, votes)| (clocks, votes.0 > 0))
    }
}

impl Observer for &std::sync::Mutex<Votes> {
    fn event(&mut self, event: Event<'_>, step: u64) {
        if let (Event::Frame(frame), Ok(mut votes)) = (event, self.lock())
            && frame.clocks > 0
            && votes.frames < LOOK_AHEAD_FRAMES
            && step <= LOOK_AHEAD_STEPS
        {
            votes.frames += 1;
            let count = votes.counts.entry(frame.clocks_in_mode).or_default();
            let plain = frame.index > 0
                && !frame.open
                && (!frame.has_key || frame.clocks == frame.clocks_in_mode);
            *if plain { &mut count.0 } else { &mut count.1 } += 1;
        }
    }
}

/// Checks all `buses` in one pass over the trace, each with its observer.
pub fn run(trace: Trace, buses: Vec<(Bus, &mut dyn Observer)>) -> Result<Vec<Outcome>, Error> {
    let (mut probes, mut checkers) = (Vec::new(), Vec::new());
    for (bus, observer) in buses {
        // Several parts may be tried on the same pins.
        let own = bus.wiring.probes();
        let first_pin = probes
            .windows(own.len())
            .position(|pins| pins == own)
            .unwrap_or(probes.len());
        let pins = first_pin..first_pin + own.len();
        probes.extend(own.into_iter().take(pins.end.saturating_sub(probes.len())));
        checkers.push((pins, Checker::new(bus, observer)?));
    }
    if probes.len() > MAX_PROBES {
        return Err(Error::new(format!(
            "{}: the buses have {} pins together; the limit is {MAX_PROBES}",
            trace.name(),
            probes.len()
        )));
    }
    let ending = trace.read(&probes, &|batch| match &checkers[..] {
        [(_, checker)] => checker.feed(batch),
        // Each must get the batch even if another stops, or its turnstiles would jam.
        several => match several
            .iter()
            .filter(|(pins, checker)| feed_part(checker, batch, pins).is_break())
            .count()
        {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        },
    })?;
    let finish = |(_, checker): (_, Checker<'_>)| {
        let mut outcome = checker.finish(ending.time);
        outcome.notes.splice(..0, ending.notes.iter().cloned());
        outcome
    };
    Ok(checkers.into_iter().map(finish).collect())
}

/// Gives a checker the steps that move its own pins.
fn feed_part(
    checker: &Checker<'_>,
    batch: Batch<'_>,
    pins: &std::ops::Range<usize>,
) -> ControlFlow<()> {
    let own = |plane: u64| plane >> pins.start & ((1 << pins.len()) - 1);
    let part = |levels: Levels| Levels {
        high: own(levels.high),
        unknown: own(levels.unknown),
    };
    let matters = |&(at, step): &(usize, &Step)| {
        step.is_gap() || part(step.levels()) != part(batch.levels_before(at))
    };
    let steps: Vec<Step> = batch
        .steps
        .iter()
        .enumerate()
        .filter(matters)
        .map(|(_, step)| step.with_levels(part(step.levels())))
        .collect();
    checker.feed(Batch::new(batch.index, part(batch.before), &steps))
}
