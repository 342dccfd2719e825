//! The time window and the glitch filter, between a reader and its consumer.

use std::collections::VecDeque;
use std::ops::{ControlFlow, RangeInclusive};

use crate::builder::Consumer;
use crate::options::OpenOptions;
use crate::step::{Batch, Level, Levels, Step};
use crate::time::Time;

pub(crate) struct Filter<'a> {
    window: Window,
    deglitch: Option<Deglitch>,
    consumer: Consumer<'a>,
    before: Levels,
    index: u64,
    steps: Vec<Step>,
    stopped: bool,
    first: Option<Time>,
}

impl<'a> Filter<'a> {
    /// `None` if the options ask for no filtering.
    pub fn new(options: &OpenOptions, unknown: Levels, consumer: Consumer<'a>) -> Option<Self> {
        options.from.or(options.to).or(options.deglitch)?;
        let window = Window {
            from: options.from,
            to: options.to.unwrap_or(Time::MAX),
            held: None,
            passed: false,
        };
        let deglitch = options.deglitch.map(|shortest| {
            Deglitch::new(
                shortest,
                unknown,
                options.from.unwrap_or(Time::MIN)..=window.to,
            )
        });
        Some(Self {
            window,
            deglitch,
            consumer,
            before: unknown,
            index: 0,
            steps: Vec::new(),
            stopped: false,
            first: None,
        })
    }

    pub fn push(&mut self, batch: Batch<'_>) -> ControlFlow<()> {
        self.first = self.first.or(batch.steps.first().map(|step| step.time()));
        if !self.stopped {
            let (window, steps) = (&mut self.window, &mut self.steps);
            for &step in batch.steps {
                match &mut self.deglitch {
                    Some(deglitch) => deglitch.push(step, &mut |step| window.push(step, steps)),
                    None => window.push(step, steps),
                }
            }
            self.deliver();
        }
        if self.stopped || self.window.passed {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Delivers what is held back. Returns the number of pulses dropped, and the time of the trace's first step.
    pub fn finish(mut self) -> (u64, Option<Time>) {
        if let Some(deglitch) = &mut self.deglitch {
            deglitch.release(Time::MAX, &mut |step| {
                self.window.push(step, &mut self.steps)
            });
        }
        if !self.stopped {
            self.deliver();
        }
        (
            self.deglitch.map_or(0, |deglitch| deglitch.dropped),
            self.first,
        )
    }

    fn deliver(&mut self) {
        self.stopped = (self.consumer)(Batch::new(self.index, self.before, &self.steps)).is_break();
        self.before = self.steps.last().map_or(self.before, |step| step.levels());
        self.index += 1;
        self.steps.clear();
    }
}

struct Window {
    /// `None` once the window has opened.
    from: Option<Time>,
    to: Time,
    held: Option<Levels>,
    passed: bool,
}

impl Window {
    fn push(&mut self, step: Step, kept: &mut Vec<Step>) {
        match self.from {
            Some(from) if step.time() < from => return self.held = Some(step.levels()),
            // The levels stand from just before the window, so that an edge on its border is still an edge.
            Some(from) => kept.extend(self.held.map(|levels| {
                Step::new(from - Time::from_ps(i64::from(step.time() == from)), levels)
            })),
            None => {}
        }
        self.from = None;
        self.passed |= step.time() > self.to;
        kept.extend((!self.passed).then_some(step));
    }
}

/// Holds steps back until they are too old to be the start of a glitch.
struct Deglitch {
    shortest: Time,
    /// Each step with the pins whose change in it still stands.
    held: VecDeque<(Step, u64)>,
    released: u64,
    /// By pin: the number of the step that last changed it, and its level before that.
    last_change: [Option<(u64, Level)>; 64],
    input: Levels,
    output: Levels,
    /// Dropped pulses count only inside this range.
    counted: RangeInclusive<Time>,
    dropped: u64,
}

impl Deglitch {
    fn new(shortest: Time, unknown: Levels, counted: RangeInclusive<Time>) -> Self {
        let held = VecDeque::new();
        Self {
            shortest,
            held,
            released: 0,
            last_change: [None; 64],
            input: unknown,
            output: unknown,
            counted,
            dropped: 0,
        }
    }

    fn push(&mut self, step: Step, emit: &mut impl FnMut(Step)) {
        self.release(
            if step.is_gap() {
                Time::MAX
            } else {
                step.time() - self.shortest
            },
            emit,
        );
        let (changed, number) = (
            self.input.changes(step.levels()),
            self.released + self.held.len() as u64,
        );
        let mut standing = changed;
        for pin in (0..64 - changed.leading_zeros() as usize).filter(|pin| changed >> pin & 1 == 1)
        {
            match self.last_change[pin].replace((number, self.input.get(pin))) {
                Some((start, level))
                    if start >= self.released && level == step.levels().get(pin) =>
                {
                    self.held[(start - self.released) as usize].1 &= !(1 << pin);
                    standing &= !(1 << pin);
                    self.last_change[pin] = None;
                    self.dropped += u64::from(self.counted.contains(&step.time()));
                }
                _ => {}
            }
        }
        self.input = step.levels();
        self.held.push_back((step, standing));
    }

    fn release(&mut self, up_to: Time, emit: &mut impl FnMut(Step)) {
        while let Some((step, standing)) = self.held.pop_front_if(|held| held.0.time() <= up_to) {
            let levels = step.levels();
            self.output.high = self.output.high & !standing | levels.high & standing;
            self.output.unknown = self.output.unknown & !standing | levels.unknown & standing;
            if standing != 0 || step.is_gap() {
                emit(step.with_levels(self.output));
            }
            self.released += 1;
        }
    }
}
