//! Keeps the steps between `--from` and `--to`.

use crate::step::{Levels, Step};
use crate::time::Time;

pub(super) struct Window {
    /// `None` once the window has opened.
    from: Option<Time>,
    pub to: Time,
    /// The levels after the last step that came too early.
    held: Option<Levels>,
    /// A step has come too late.
    pub is_past: bool,
}

impl Window {
    pub fn new(from: Option<Time>, to: Time) -> Self {
        Self {
            from,
            to,
            held: None,
            is_past: false,
        }
    }

    pub fn push(&mut self, step: Step, kept: &mut Vec<Step>) {
        if let Some(from) = self.from {
            if step.time() < from {
                self.held = Some(step.levels());
                return;
            }
            if let Some(levels) = self.held {
                // The levels stand from just before the step, so that an edge on the border is still an edge.
                let time = from.min(step.time() - Time::from_ps(1));
                kept.push(Step::new(time, levels));
            }
            self.from = None;
        }
        self.is_past |= step.time() > self.to;
        if !self.is_past {
            kept.push(step);
        }
    }
}
