//! Infers the chain's length from the number of clocks in a trace's first frames.

use std::collections::BTreeMap;
use std::sync::Mutex;

use ledscope_wave::{Appetite, Trace};

use super::waves::look::MAX_STEPS;
use crate::base::error::Error;
use crate::engine::checker::Checker;
use crate::record::event::{Event, Frame, Observer};
use crate::setup::bus::Bus;
use crate::setup::options::Options;

/// The look-ahead ends after this many frames or steps.
const LOOK_AHEAD_FRAMES: u64 = 64;
const LOOK_AHEAD_STEPS: u64 = MAX_STEPS;

/// The commonest number of clocks in a frame.
#[derive(Clone, Copy)]
pub(super) struct UsualFrame {
    pub clocks: u64,
    /// Whether a frame with that many is known to be whole.
    pub is_whole: bool,
}

/// `None` if the trace starts with no frame.
pub(super) fn usual_frame(trace: &Trace, bus: &Bus) -> Result<Option<UsualFrame>, Error> {
    let mut plain_bus = bus.clone();
    plain_bus.options = Options {
        part: bus.options.part.clone(),
        ..Options::default()
    };
    let ballot = Mutex::new(Ballot::default());
    let mut observer = &ballot;
    let checker = Checker::new(plain_bus, &mut observer)?;

    let mut steps = 0;
    trace.look_ahead(&bus.probes(), &mut |batch| {
        let _ = checker.feed(batch);
        steps += batch.steps.len() as u64;
        let frames = ballot.lock().map_or(0, |ballot| ballot.frames);
        if frames >= LOOK_AHEAD_FRAMES || steps > LOOK_AHEAD_STEPS {
            Appetite::Full
        } else if frames == 0 {
            Appetite::Hungry
        } else {
            Appetite::Content
        }
    })?;
    if steps <= LOOK_AHEAD_STEPS {
        checker.finish(None);
    }
    Ok(ballot.lock().ok().and_then(|ballot| ballot.winner()))
}

/// The frames that have one number of clocks. The first field weighs more.
#[derive(Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Votes {
    whole: u64,
    /// Frames that a key or the trace's start may have cut or lengthened.
    doubtful: u64,
}

#[derive(Default)]
struct Ballot {
    frames: u64,
    by_clocks: BTreeMap<u64, Votes>,
}

impl Ballot {
    fn count(&mut self, frame: &Frame) {
        self.frames += 1;
        let votes = self.by_clocks.entry(frame.clocks_in_mode).or_default();
        let is_cut_by_key = frame.has_key && frame.clocks != frame.clocks_in_mode;
        if frame.index == 0 || frame.open || is_cut_by_key {
            votes.doubtful += 1;
        } else {
            votes.whole += 1;
        }
    }

    fn winner(&self) -> Option<UsualFrame> {
        let (&clocks, votes) = self.by_clocks.iter().max_by_key(|(_, votes)| **votes)?;
        Some(UsualFrame {
            clocks,
            is_whole: votes.whole > 0,
        })
    }
}

impl Observer for &Mutex<Ballot> {
    fn data_latched(&mut self, clocks: u64, is_whole: bool) {
        if let Ok(mut ballot) = self.lock()
            && clocks > 0
            && ballot.frames < LOOK_AHEAD_FRAMES
        {
            ballot.frames += 1;
            let votes = ballot.by_clocks.entry(clocks).or_default();
            if is_whole {
                votes.whole += 1;
            } else {
                votes.doubtful += 1;
            }
        }
    }

    fn event(&mut self, event: Event<'_>, step: u64) {
        if let Event::Frame(frame) = event
            && frame.clocks > 0
            && step <= LOOK_AHEAD_STEPS
            && let Ok(mut ballot) = self.lock()
            && ballot.frames < LOOK_AHEAD_FRAMES
        {
            ballot.count(frame);
        }
    }
}
