//! What a look-ahead has seen, so that a later pass need not scan that text again.
//!
//! In a large design the pins move seldom, and finding a few frames can take the whole file. A later pass whose pins
//! are among the look-ahead's replays its steps, and scans on from where they end.

use super::seam::SeamState;
use crate::builder::OpenStep;
use crate::step::{Levels, Probe, Step, wired};

/// 3 MB of them. Where steps lie closer together, scanning again costs little.
const MAX_STEPS: usize = 1 << 17;

/// All that a pass knows between two blocks.
#[derive(Clone)]
pub(super) struct Checkpoint {
    pub seam: SeamState,
    pub open: OpenStep,
    /// The pins whose net has had a `z`.
    pub floated: u64,
}

/// The steps from the body's start up to a checkpoint.
pub(super) struct Recording {
    probes: Vec<Probe>,
    pub steps: Vec<Step>,
    pub checkpoint: Checkpoint,
    is_closed: bool,
}

impl Recording {
    /// A recording of nothing yet.
    pub fn new(probes: &[Probe]) -> Self {
        Self {
            probes: probes.to_vec(),
            steps: Vec::new(),
            checkpoint: Checkpoint {
                seam: SeamState::default(),
                open: OpenStep::new(Default::default(), Levels::unknown_for(probes)),
                floated: 0,
            },
            is_closed: false,
        }
    }

    /// How many of the body's bytes it covers.
    pub fn bytes(&self) -> u64 {
        self.checkpoint.seam.end()
    }

    /// Adds the next block. One that has no checkpoint, or does not fit, ends the recording.
    pub fn extend(&mut self, steps: &[Step], checkpoint: Option<Checkpoint>) {
        match checkpoint {
            Some(checkpoint) if !self.is_closed && self.steps.len() + steps.len() <= MAX_STEPS => {
                self.steps.extend_from_slice(steps);
                self.checkpoint = checkpoint;
            }
            _ => self.is_closed = true,
        }
    }

    /// What a recording with `probes` would hold. `None` if this one does not show that.
    pub fn for_probes(&self, probes: &[Probe]) -> Option<Self> {
        let mut wires = Vec::new();
        for (pin, _, probe) in wired(probes) {
            wires.push(self.wire_to(pin, probe)?);
        }
        let translate = |levels| {
            wires
                .iter()
                .fold(Levels::default(), |sum, wire| wire.add(levels, sum))
        };

        let mut recording = Self::new(probes);
        let mut before = recording.checkpoint.open.closed;
        for step in &self.steps {
            let levels = translate(step.levels());
            if levels != before || step.is_gap() {
                recording.steps.push(step.with_levels(levels));
                before = levels;
            }
        }
        let mut checkpoint = self.checkpoint.clone();
        checkpoint.open.levels = translate(checkpoint.open.levels);
        checkpoint.open.closed = translate(checkpoint.open.closed);
        checkpoint.floated = wires
            .iter()
            .fold(0, |pins, wire| pins | wire.moved(self.checkpoint.floated));
        recording.checkpoint = checkpoint;
        Some(recording)
    }

    fn wire_to(&self, pin: usize, probe: Probe) -> Option<Wire> {
        for (from, _, recorded) in wired(&self.probes) {
            let inverts = recorded.invert != probe.invert;
            // What `z` reads as does not matter to a net that has had none.
            let has_floated = self.checkpoint.floated >> from & 1 == 1;
            let floats_alike = !has_floated || (recorded.floating == probe.floating && !inverts);
            if recorded.net == probe.net && recorded.offset == probe.offset && floats_alike {
                return Some(Wire {
                    from,
                    to: pin,
                    inverts,
                });
            }
        }
        None
    }
}

/// Where a pin's levels are in a recording.
struct Wire {
    from: usize,
    to: usize,
    inverts: bool,
}

impl Wire {
    fn moved(&self, recorded_pins: u64) -> u64 {
        (recorded_pins >> self.from & 1) << self.to
    }

    /// Adds the pin's level in `recorded` to `levels`.
    fn add(&self, recorded: Levels, levels: Levels) -> Levels {
        let high = if self.inverts {
            recorded.low()
        } else {
            recorded.high
        };
        Levels {
            high: levels.high | self.moved(high),
            unknown: levels.unknown | self.moved(recorded.unknown),
        }
    }
}
