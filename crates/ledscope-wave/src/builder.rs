//! Gathers value changes into steps, and steps into batches.

use std::ops::ControlFlow;

use crate::error::{Halt, Result};
use crate::step::{Batch, Levels, Probe, Step, wired};
use crate::time::Time;
use crate::volts::Transit;

/// Takes batches, perhaps on several threads at once.
pub(crate) type Consumer<'a> = &'a (dyn Fn(Batch<'_>) -> ControlFlow<()> + Sync);

/// A time stamp with the femtoseconds that [`Time`] drops, so that close stamps stay apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stamp {
    pub time: Time,
    pub fs: u16,
}

impl Stamp {
    pub const EARLIEST: Self = Self {
        time: Time::MIN,
        fs: 0,
    };

    pub fn from_fs(fs: Option<i128>) -> Result<Self> {
        let time = Time::checked(fs.map(|fs| fs.div_euclid(1000)))?;
        Ok(Self {
            time,
            fs: fs.map_or(0, |fs| fs.rem_euclid(1000) as u16),
        })
    }
}

impl From<Time> for Stamp {
    fn from(time: Time) -> Self {
        Self { time, fs: 0 }
    }
}

#[cold]
pub(crate) fn backwards(from: Stamp, to: Stamp) -> Halt {
    Halt::failed(format!(
        "time runs backwards, from {} to {}",
        from.time, to.time
    ))
}

/// The step that is still taking changes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OpenStep {
    pub stamp: Stamp,
    pub levels: Levels,
    /// The levels after the last closed step.
    pub closed: Levels,
    /// Recording broke off in this step.
    pub gap: bool,
}

impl OpenStep {
    pub fn new(stamp: Stamp, levels: Levels) -> Self {
        Self {
            stamp,
            levels,
            closed: levels,
            gap: false,
        }
    }

    /// Adds the step to `steps` if it changed anything.
    #[inline(always)]
    pub fn close(&mut self, steps: &mut Vec<Step>) {
        if self.levels.changes(self.closed) | u64::from(self.gap) != 0 {
            let flags =
                (u64::from(self.gap) * Step::GAP) | (u64::from(self.stamp.fs != 0) * Step::ROUNDED);
            steps.push(Step::flagged(self.stamp.time, self.levels, flags));
            self.closed = self.levels;
            self.gap = false;
        }
    }

    /// Closes the step and opens the next, unless `stamp` is its own.
    #[inline(always)]
    pub fn advance(&mut self, stamp: Stamp, steps: &mut Vec<Step>) -> Result<()> {
        if stamp > self.stamp {
            self.close(steps);
            self.stamp = stamp;
        } else if stamp < self.stamp {
            return Err(backwards(self.stamp, stamp));
        }
        Ok(())
    }

    pub fn break_off(&mut self, unknown: Levels) {
        self.levels = unknown;
        self.gap = true;
    }
}

/// The next batch, for the readers that make whole steps themselves.
pub(crate) struct Output {
    pub index: u64,
    pub before: Levels,
    pub steps: Vec<Step>,
    pub transits: Vec<Transit>,
}

impl Output {
    pub fn new(before: Levels) -> Self {
        Self {
            index: 0,
            before,
            steps: Vec::new(),
            transits: Vec::new(),
        }
    }

    /// The levels after the last step.
    pub fn levels(&self) -> Levels {
        self.steps.last().map_or(self.before, |step| step.levels())
    }

    /// Hands the batch to `consumer`, and starts the one after it.
    pub fn deliver(&mut self, consumer: Consumer<'_>) -> Result<()> {
        let mut batch = Batch::new(self.index, self.before, &self.steps);
        batch.transits = &self.transits;
        let flow = consumer(batch);
        self.index += 1;
        self.before = self.levels();
        self.steps.clear();
        self.transits.clear();
        match flow {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Halt::Stopped),
        }
    }
}

/// Makes batches for the readers that run on one thread.
pub(crate) struct Batcher<'a> {
    pub open: OpenStep,
    inverted: u64,
    output: Output,
    batch_steps: usize,
    consumer: Consumer<'a>,
}

impl<'a> Batcher<'a> {
    pub fn new(probes: &[Probe], batch_steps: usize, consumer: Consumer<'a>) -> Self {
        let unknown = Levels::unknown_for(probes);
        let mut inverted = 0;
        for (pin, _, probe) in wired(probes) {
            inverted |= u64::from(probe.invert) << pin;
        }
        let open = OpenStep::new(Stamp::EARLIEST, unknown);
        Self {
            open,
            inverted,
            output: Output::new(unknown),
            batch_steps,
            consumer,
        }
    }

    /// Later changes happen at `stamp`.
    #[inline]
    pub fn at(&mut self, stamp: impl Into<Stamp>) -> Result<()> {
        self.open.advance(stamp.into(), &mut self.output.steps)?;
        if self.output.steps.len() >= self.batch_steps {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Sets every pin from an analyzer's sample, which has no unknown levels.
    #[inline]
    pub fn sample(&mut self, time: Time, pins: u64) -> Result<()> {
        self.at(time)?;
        self.open.levels = Levels {
            high: pins ^ self.inverted,
            unknown: 0,
        };
        Ok(())
    }

    /// Hands the closed steps to the consumer.
    fn flush(&mut self) -> Result<()> {
        self.output.deliver(self.consumer)
    }

    /// Delivers the rest and returns the last time.
    pub fn finish(mut self) -> Result<Time> {
        self.open.close(&mut self.output.steps);
        self.flush()?;
        Ok(if self.open.stamp == Stamp::EARLIEST {
            Time::ZERO
        } else {
            self.open.stamp.time
        })
    }
}
