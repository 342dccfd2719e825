//! Settles what to check in a trace: the pins, then the chain's length.

use std::collections::BTreeMap;

use ledscope_wave::{Appetite, Trace};

use crate::base::error::Error;
use crate::engine::checker::Checker;
use crate::record::event::{Event, Observer};
use crate::setup::bus::{Bus, ChainOrigin};
use crate::setup::options::Options;
use crate::setup::wiring::Wiring;

/// The look-ahead for the chain's length ends after this many frames or steps.
const LOOK_AHEAD_FRAMES: u64 = 64;
const LOOK_AHEAD_STEPS: u64 = 12_000_000;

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
