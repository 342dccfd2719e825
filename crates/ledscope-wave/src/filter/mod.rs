//! The glitch filter and the time window, between a reader and its consumer.

mod deglitch;
mod window;

use std::ops::ControlFlow;

use self::deglitch::Deglitch;
use self::window::Window;
use crate::builder::{Consumer, Output};
use crate::options::OpenOptions;
use crate::step::{Batch, Levels};
use crate::time::Time;
use crate::volts::{Transit, TransitKind};

pub(crate) struct Filter<'a> {
    deglitch: Option<Deglitch>,
    window: Window,
    from: Time,
    /// Shorter pulses are dropped.
    shortest: Time,
    consumer: Consumer<'a>,
    output: Output,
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
            output: Output::new(unknown),
            from,
            shortest: options.deglitch.unwrap_or(Time::ZERO),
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
        let mut keep = |step| self.window.push(step, &mut self.output.steps);
        for &step in batch.steps {
            match &mut self.deglitch {
                Some(deglitch) => deglitch.push(step, &mut keep),
                None => keep(step),
            }
        }
        for &transit in batch.transits {
            if self.keeps(transit) {
                self.output.transits.push(transit);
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
            let mut keep = |step| self.window.push(step, &mut self.output.steps);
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

    /// A brief turn is a glitch too. One that ends after `--to` is not kept, since reading may stop before its end.
    fn keeps(&self, transit: Transit) -> bool {
        let is_glitch = transit.kind != TransitKind::Edge && transit.duration < self.shortest;
        let is_inside =
            self.from <= transit.time && transit.time + transit.duration <= self.window.to;
        is_inside && !is_glitch
    }

    fn deliver(&mut self) {
        self.stopped = self.output.deliver(self.consumer).is_err();
    }
}
