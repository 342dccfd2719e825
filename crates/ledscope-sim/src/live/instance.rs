//! Plays and judges one `ledscope_chain`.

use ledscope_check::{Checker, Error, Outcome};
use ledscope_model::Bit;
use ledscope_wave::{Batch, Levels, Step};

use super::link::{Link, Message};
use super::player::Player;
use super::settings::ChainSettings;
use crate::board::sdo_delay;

const BATCH_STEPS: usize = 1024;

/// Serves the instance until its simulation ends.
pub(super) fn serve(mut link: Link, settings: ChainSettings<'_>) -> Result<Outcome, Error> {
    let Some(hello) = link.hello() else {
        return Err(Error::new(
            "the simulation's ledscope_chain is from another release; write its files again with `ledscope sim-files`",
        ));
    };
    let bus = settings.bus_for(&hello)?;
    let bits = bus.bits;
    let part = bus.options.part.clone();
    let mut player = Player::new(&bus, settings.faults);
    let mut observer = ();
    let checker = Checker::new(bus, &mut observer)?;
    let mut batches = Batches::new(&checker, player.levels());

    // If a message cannot be sent, the simulator is gone, and `receive` says so.
    let _ = link.accept([Bit::Zero, Bit::One, Bit::Unknown].map(|bit| sdo_delay(&part, bit)));
    let end = loop {
        match link.receive(part.pull_resistors) {
            Some(Message::Step { step, asks }) => {
                if step.levels() != player.levels() {
                    batches.push(step);
                }
                player.step(step);
                if asks {
                    let _ = link.answer(&player.answer(), bits);
                }
            }
            Some(Message::End(time)) => break Some(time),
            None => break None,
        }
    };
    batches.flush();
    Ok(checker.finish(end))
}

/// Gathers steps, since a checker takes them many at a time.
struct Batches<'a, 'o> {
    checker: &'a Checker<'o>,
    index: u64,
    before: Levels,
    steps: Vec<Step>,
}

impl<'a, 'o> Batches<'a, 'o> {
    fn new(checker: &'a Checker<'o>, before: Levels) -> Self {
        Self {
            checker,
            index: 0,
            before,
            steps: Vec::new(),
        }
    }

    fn push(&mut self, step: Step) {
        self.steps.push(step);
        if self.steps.len() == BATCH_STEPS {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let batch = Batch::new(self.index, self.before, &self.steps);
        let _ = self.checker.feed(batch);
        self.index += 1;
        if let Some(last) = self.steps.last() {
            self.before = last.levels();
        }
        self.steps.clear();
    }
}
