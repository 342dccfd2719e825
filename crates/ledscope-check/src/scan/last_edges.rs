//! When each pin last moved: all that the timing rules carry from one step, or one batch, to the next.

use ledscope_wave::{Batch, Time};

use crate::base::layout::{CLK, LE, OE};
use crate::scan::by_pin::StepsByPin;
use crate::setup::plan::Plan;

/// The time of an edge, if there has been one. Half the size of an `Option`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct EdgeTime(i64);

impl EdgeTime {
    pub const NEVER: Self = Self(i64::MIN);

    #[inline]
    pub fn new(time: Time) -> Self {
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

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct LastEdges {
    pub clk_rise: EdgeTime,
    pub clk_fall: EdgeTime,
    pub sdi_change: EdgeTime,
    /// The lanes that changed then.
    pub sdi_pins: u64,
    pub le_rise: EdgeTime,
    pub le_fall: EdgeTime,
    pub oe_fall: EdgeTime,
    /// SDI has not changed since CLK rose.
    pub holding: bool,
    /// CLK has not risen since LE fell.
    pub le_just_fell: bool,
    /// The pins that have had a known level.
    pub known: u64,
}

impl LastEdges {
    /// Moves over a steady batch as the timing pass would, but by looking only at the ends of its lists.
    pub fn skip(&mut self, plan: &Plan, batch: Batch<'_>, moves: &StepsByPin) {
        let levels = |step: u32| {
            (
                batch.levels_before(step as usize).high,
                batch.steps[step as usize].levels().high,
            )
        };
        let last = |steps: &mut dyn Iterator<Item = u32>, pin: u64, level: u64| {
            steps
                .map(|step| (step, levels(step)))
                .find(|(_, (old, new))| (old ^ new) & pin != 0 && new & pin == level)
                .map(|found| found.0)
        };
        let clock = |level| last(&mut moves.clk.items().iter().rev().copied(), CLK, level);
        let control = |pin, level| {
            last(
                &mut moves
                    .controls
                    .items()
                    .iter()
                    .rev()
                    .map(|change| change.step),
                pin,
                level,
            )
        };
        let (clk_rise, le_fall, sdi) = (
            clock(CLK),
            control(LE, 0),
            moves.sdi.items().last().map(|change| change.step),
        );
        for (mark, step) in [
            (&mut self.clk_rise, clk_rise),
            (&mut self.clk_fall, clock(0)),
            (&mut self.le_rise, control(LE, LE)),
            (&mut self.le_fall, le_fall),
            (&mut self.oe_fall, control(OE, 0)),
            (&mut self.sdi_change, sdi),
        ] {
            *mark = step.map_or(*mark, |step| {
                EdgeTime::new(batch.steps[step as usize].time())
            });
        }
        self.sdi_pins = sdi
            .map(levels)
            .map_or(self.sdi_pins, |(old, new)| (old ^ new) & plan.sdi_pins);
        if clk_rise.or(sdi).is_some() {
            self.holding = clk_rise > sdi || clk_rise == sdi && plan.is_sampled();
        }
        if clk_rise.or(le_fall).is_some() {
            self.le_just_fell = le_fall > clk_rise;
        }
    }
}
