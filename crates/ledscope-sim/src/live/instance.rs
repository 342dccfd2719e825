//! Plays and judges one `ledscope_chain` or `ledscope_panel`.

use std::os::unix::net::UnixStream;

use ledscope_check::{Bus, Checker, Error, Layout, Role, ZeroWidthPulses};
use ledscope_model::Bit;
use ledscope_wave::{Batch, Level, Levels, Step};

use super::faults::UntestedFaults;
use super::hello::{Parameters, Version};
use super::link::{Link, Welcome};
use super::player::Player;
use super::settings::{InstanceBuses, LiveSettings};
use crate::board::sdo_delay;
use crate::run::Judged;

const BATCH_STEPS: usize = 1024;

/// Serves the instance until its simulation ends.
pub(super) fn serve(
    stream: &UnixStream,
    instance: &Parameters,
    settings: LiveSettings<'_>,
) -> Result<Judged, Error> {
    let InstanceBuses { played, mut judged } = settings.buses_for(instance)?;
    let pulses = ZeroWidthPulses::default();
    if instance.version != Version::First {
        judged.zero_width_pulses = Some(pulses.clone());
    }
    let welcome = welcome(&played, settings);
    let mut player = Player::new(&played, settings.faults);
    let mut untested = UntestedFaults::new(&judged, settings.faults);
    let mut judge = Judge::new(played.wiring.layout(), judged, &mut untested)?;

    let mut link = Link::open(stream, instance.version, &welcome);
    let end = loop {
        let Some(message) = link.receive() else {
            break None;
        };
        if message.ends() {
            break Some(message);
        }
        for role in message.pulses() {
            pulses.add(role, message.time);
        }
        let levels = as_chips_read(message.pins, played.options.part.pull_resistors);
        let step = Step::new(message.time, levels);
        if let Some(answer) = player.step(step, message.asks()) {
            link.answer(answer);
        }
        judge.step(step);
    };

    judge.flush();
    let mut outcome = judge.checker.finish(end.as_ref().map(|end| end.time));
    outcome.notes.extend(untested.note(&outcome.bus));
    Ok(Judged {
        outcome,
        is_unfinished: end.is_some_and(|end| end.ends_unfinished()),
    })
}

fn welcome(bus: &Bus, settings: LiveSettings<'_>) -> Welcome {
    let part = &bus.options.part;
    Welcome {
        sdo_delays: [Bit::Zero, Bit::One, Bit::Unknown].map(|bit| sdo_delay(part, bit)),
        sdo_waits_for_fall: part.sdo_on_falling_clock,
        faults: UntestedFaults::new(bus, settings.faults).detectable(bus),
    }
}

/// A floating pin, which comes as both high and unknown, is unknown unless a resistor pulls it.
fn as_chips_read(pins: Levels, pull_resistors: bool) -> Levels {
    let floating = pins.high & pins.unknown;
    let mut levels = Levels {
        high: pins.high & !floating,
        unknown: pins.unknown,
    };
    for (role, pulled_to) in [(Role::Le, Level::Low), (Role::Oe, Level::High)] {
        let pin = role as usize;
        if pull_resistors && floating & (1 << pin) != 0 {
            levels.set(pin, pulled_to);
        }
    }
    levels
}

/// Gathers the steps of the played chips for a checker, which takes them many at a time.
struct Judge<'a> {
    checker: Checker<'a>,
    /// Set if the checker's bus has no SDO pins.
    drops_sdo_of: Option<Layout>,
    batch_index: u64,
    before: Levels,
    steps: Vec<Step>,
}

impl<'a> Judge<'a> {
    fn new(played: Layout, bus: Bus, observer: &'a mut UntestedFaults<'_>) -> Result<Self, Error> {
        let judged = bus.wiring.layout();
        Ok(Self {
            checker: Checker::new(bus, observer)?,
            drops_sdo_of: (!judged.has_sdo).then_some(played),
            batch_index: 0,
            before: judged.unknown(),
            steps: Vec::new(),
        })
    }

    fn step(&mut self, mut step: Step) {
        if let Some(played) = self.drops_sdo_of {
            step = step.with_levels(without_sdo(step.levels(), played));
        }
        // A simulator that counts femtoseconds can have several steps in one picosecond.
        self.steps.pop_if(|last| last.time() == step.time());
        if step.levels() == self.levels() {
            return;
        }
        if self.steps.len() == BATCH_STEPS {
            self.flush();
        }
        self.steps.push(step);
    }

    fn levels(&self) -> Levels {
        self.steps.last().map_or(self.before, |last| last.levels())
    }

    fn flush(&mut self) {
        let batch = Batch::new(self.batch_index, self.before, &self.steps);
        let _ = self.checker.feed(batch);
        self.batch_index += 1;
        self.before = self.levels();
        self.steps.clear();
    }
}

/// The row lines move down to where the SDO pins were.
fn without_sdo(levels: Levels, layout: Layout) -> Levels {
    let sdo = layout.pins(Role::Sdo);
    let below_sdo = (1 << sdo.start) - 1;
    let close_gap = |pins: u64| (pins & below_sdo) | ((pins >> sdo.end) << sdo.start);
    Levels {
        high: close_gap(levels.high),
        unknown: close_gap(levels.unknown),
    }
}
