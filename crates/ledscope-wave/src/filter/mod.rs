//! The glitch filter and the time window, between a reader and its consumer.

mod deglitch;
mod window;

use std::ops::ControlFlow;

use self::deglitch::Deglitch;
use self::window::Window;
use crate::builder::Consumer;
use crate::options::OpenOptions;
use crate::step::{Batch, Levels, Step};
use crate::time::Time;

pub(crate) struct Filter<'a> {
    deglitch: Option<Deglitch>,
    window: Window,
    consumer: Consumer<'a>,
    /// The next batch: its steps, its index, and the levels before it.
    steps: Vec<Step>,
    index: u64,
    before: Levels,
    /// The consumer has seen enough.
    stopped: bool,
    trace_start: Option<Time>,
}

impl<'a> Filter<'a> {
    pub fn new(options: &OpenOptions, unknown: Levels, consumer: Consumer<'a>) -> Self {
        let from = options.from.unwrap_or(Time::MIN);
        let to = options.to.unwrap_or(Time::MAX);
        let deglitch = |shortest| Deglitch::new(shortest, unknown, from..=to);
        Self {
            deglitch: options.deglitch.map(deglitch),
            window: Window::new(options.from, to),
            consumer,
            steps: Vec::new(),
            index: 0,
            before: unknown,
            stopped: false,
            trace_start: None,
        }
    }

    pub fn push(&mut self, batch: Batch<'_>) -> ControlFlow<()> {
        if self.trace_start.is_none() {
            self.trace_start = batch.steps.first().map(|step| step.time());
        }
        if self.stopped {
            return ControlFlow::Break(());
        }
        let mut keep = |step| self.window.push(step, &mut self.steps);
        for &step in batch.steps {
            match &mut self.deglitch {
                Some(deglitch) => deglitch.push(step, &mut keep),
                None => keep(step),
            }
        }
        self.deliver();
        if self.stopped || self.window.is_past {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    /// Delivers what is held back, and returns notes for the user.
    pub fn finish(mut self) -> Vec<String> {
        if let Some(deglitch) = &mut self.deglitch {
            let mut keep = |step| self.window.push(step, &mut self.steps);
            deglitch.release(Time::MAX, &mut keep);
        }
        if !self.stopped {
            self.deliver();
        }
        let mut notes = Vec::new();
        let to = self.window.to;
        if let Some(start) = self.trace_start
            && to < start
        {
            notes.push(format!("--to {to} is before the trace's start at {start}"));
        }
        notes.extend(self.deglitch.as_ref().map(Deglitch::note));
        notes
    }

    fn deliver(&mut self) {
        let batch = Batch::new(self.index, self.before, &self.steps);
        self.stopped = (self.consumer)(batch).is_break();
        self.before = batch.levels_before(self.steps.len());
        self.index += 1;
        self.steps.clear();
    }
}
