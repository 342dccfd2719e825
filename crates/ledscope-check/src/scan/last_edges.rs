//! When each pin last moved: all that the timing rules carry from one step, or one batch, to the next.
//!
//! The rules only read these fields. They and [`LastEdges::skip_batch`] change them through the same
//! methods, so the two cannot disagree.

use ledscope_wave::{Batch, Time};

use crate::base::layout::{CLK, LE, OE};
use crate::scan::by_pin::StepsByPin;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

/// The time of an edge, if there has been one. Half the size of an `Option`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct EdgeTime(i64);

impl EdgeTime {
    const NEVER: Self = Self(i64::MIN);

    #[inline]
    fn new(time: Time) -> Self {
        Self(time.ps())
    }

    #[inline]
    pub fn time(self) -> Option<Time> {
        (self != Self::NEVER).then(|| Time::from_ps(self.0))
    }

    #[inline]
    pub fn until(self, now: Time) -> Option<Time> {
        self.time().map(|then| now - then)
    }
}

impl Default for EdgeTime {
    fn default() -> Self {
        Self::NEVER
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ClockEdges {
    pub rise: EdgeTime,
    pub fall: EdgeTime,
}

impl ClockEdges {
    #[inline(always)]
    pub fn on_rise(&mut self, time: Time) {
        self.rise = EdgeTime::new(time);
    }

    #[inline(always)]
    pub fn on_fall(&mut self, time: Time) {
        self.fall = EdgeTime::new(time);
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct DataEdges {
    /// The last change of any lane's SDI, and the pins that changed then.
    pub change: EdgeTime,
    pub pins: u64,
    /// CLK has risen since.
    pub is_clocked: bool,
}

impl DataEdges {
    #[inline(always)]
    pub fn on_clock(&mut self) {
        self.is_clocked = true;
    }

    #[inline(always)]
    pub fn on_change(&mut self, plan: &Plan, change: PinChange) {
        self.change = EdgeTime::new(change.at.time);
        self.pins = change.changed & plan.sdi_pins;
        self.is_clocked = change.is_in_clock_sample(plan);
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ControlEdges {
    pub le_rise: EdgeTime,
    pub le_fall: EdgeTime,
    pub oe_rise: EdgeTime,
    pub oe_fall: EdgeTime,
    /// Of any control pin.
    pub last_change: EdgeTime,
    /// CLK has not risen since LE rose.
    pub le_just_rose: bool,
    /// CLK has not risen since LE fell.
    pub le_just_fell: bool,
}

impl ControlEdges {
    #[inline(always)]
    pub fn on_clock(&mut self) {
        self.le_just_rose = false;
        self.le_just_fell = false;
    }

    /// A pin that turns known or unknown forgets its edges, so no pulse is measured across that.
    #[inline(always)]
    pub fn on_change(&mut self, change: PinChange) {
        let now = EdgeTime::new(change.at.time);
        self.last_change = now;
        if change.rose & LE != 0 {
            self.le_rise = now;
            self.le_just_rose = !change.with_clock;
        } else if change.fell & LE != 0 {
            self.le_fall = now;
            self.le_just_fell = !change.with_clock;
        } else if change.changed & LE != 0 {
            self.le_rise = EdgeTime::NEVER;
            self.le_fall = EdgeTime::NEVER;
        }

        if change.fell & OE != 0 {
            self.oe_fall = now;
        } else if change.rose & OE != 0 {
            self.oe_rise = now;
        } else if change.changed & OE != 0 {
            self.oe_rise = EdgeTime::NEVER;
            self.oe_fall = EdgeTime::NEVER;
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LastEdges {
    pub clock: ClockEdges,
    pub grey_clock: ClockEdges,
    pub data: DataEdges,
    pub controls: ControlEdges,
    /// The pins that have had a known level.
    pub known: u64,
}

impl LastEdges {
    /// Moves to the end of a steady batch. Only each pin's last rise and last fall leave a trace
    /// here, so this takes a handful of steps however long the batch is.
    pub fn skip_batch(&mut self, plan: &Plan, batch: Batch<'_>, by_pin: &StepsByPin) {
        let change = |step: u32| PinChange::in_step(plan, batch, step);
        let last_two_of = |pin: u64| {
            let controls = by_pin.controls.items().iter().rev();
            let steps = controls.map(|listed| listed.step);
            steps
                .filter(move |&step| change(step).changed & pin != 0)
                .take(2)
        };
        let mut steps: Vec<u32> = by_pin.clk.items().iter().rev().take(2).copied().collect();
        steps.extend(by_pin.sdi.items().last().map(|listed| listed.step));
        steps.extend(by_pin.grey_clock.items().iter().rev().take(2));
        steps.extend(by_pin.controls.items().last().map(|listed| listed.step));
        steps.extend(last_two_of(LE));
        steps.extend(last_two_of(OE));
        steps.sort_unstable();
        steps.dedup();
        for step in steps {
            self.on_step(plan, change(step));
        }
    }

    fn on_step(&mut self, plan: &Plan, change: PinChange) {
        if change.rose & CLK != 0 {
            self.clock.on_rise(change.at.time);
            self.data.on_clock();
            self.controls.on_clock();
        }
        if change.fell & CLK != 0 {
            self.clock.on_fall(change.at.time);
        }
        if change.changed & plan.sdi_pins != 0 {
            self.data.on_change(plan, change);
        }
        if change.rose & plan.grey_pin != 0 {
            self.grey_clock.on_rise(change.at.time);
        }
        if change.fell & plan.grey_pin != 0 {
            self.grey_clock.on_fall(change.at.time);
        }
        if change.changed & plan.control_pins != 0 {
            self.controls.on_change(change);
        }
    }
}
