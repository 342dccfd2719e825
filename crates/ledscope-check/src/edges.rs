//! When each pin last moved: all that the timing rules carry from one step, or one batch, to the next.

use ledscope_wave::{Batch, Time};

use crate::layout::{CLK, LE, OE};
use crate::plan::Plan;

/// The time of an edge, if there has been one. Half the size of an `Option`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mark(i64);

impl Mark {
    pub const NEVER: Self = Self(i64::MIN);

    #[inline]
    pub fn new(time: Time) -> Self {
        Self(time.ps())
    }

    #[inline]
    pub fn until(self, now: Time) -> Option<Time> {
        (self != Self::NEVER).then(|| now - Time::from_ps(self.0))
    }
}

impl Default for Mark {
    fn default() -> Self {
        Self::NEVER
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Edges {
    pub clk_rise: Mark,
    pub clk_fall: Mark,
    pub sdi_change: Mark,
    /// The lanes that changed then.
    pub sdi_pins: u64,
    pub le_rise: Mark,
    pub le_fall: Mark,
    pub oe_fall: Mark,
    /// SDI has not changed since CLK rose.
    pub holding: bool,
    /// CLK has not risen since LE fell.
    pub le_just_fell: bool,
    /// The pins that have had a known level.
    pub known: u64,
}

/// The last step of each kind in a batch in which no pin turns known or unknown.
#[derive(Default)]
pub(crate) struct LastSteps {
    /// By pin CLK, LE, OE: the last fall and the last rise.
    control: [[Option<usize>; 2]; 3],
    sdi: Option<usize>,
}

impl LastSteps {
    /// `None` if the batch has a gap or a change to or from unknown.
    pub fn find(plan: &Plan, batch: Batch<'_>) -> Option<Self> {
        let (moved, irregular) = batch.steps.iter().fold((0, 0), |(moved, irregular), step| {
            let levels = step.levels();
            (
                moved | levels.high ^ batch.before.high,
                irregular | (levels.unknown ^ batch.before.unknown) | u64::from(step.is_gap()),
            )
        });
        if irregular != 0 {
            return None;
        }
        let (mut last, mut wanted) = (Self::default(), moved & (CLK | LE | OE | plan.sdi_pins));
        for (at, step) in batch.steps.iter().enumerate().rev() {
            let changed = (step.levels().high ^ batch.levels_before(at).high) & wanted;
            if changed == 0 {
                continue;
            }
            if changed & plan.sdi_pins != 0 {
                last.sdi = Some(at);
                wanted &= !plan.sdi_pins;
            }
            for (pin, edges) in last.control.iter_mut().enumerate().filter(|(pin, _)| changed >> pin & 1 == 1) {
                edges[(step.levels().high >> pin & 1) as usize] = Some(at);
                wanted &= !(u64::from(edges.iter().all(Option::is_some)) << pin);
            }
            if wanted == 0 {
                break;
            }
        }
        Some(last)
    }

    /// Moves `edges` over the whole batch, as the timing pass would.
    pub fn apply(&self, plan: &Plan, batch: Batch<'_>, edges: &mut Edges) {
        let [[clk_fall, clk_rise], [le_fall, le_rise], [oe_fall, _]] = self.control;
        for (mark, step) in [
            (&mut edges.clk_rise, clk_rise),
            (&mut edges.clk_fall, clk_fall),
            (&mut edges.le_rise, le_rise),
            (&mut edges.le_fall, le_fall),
            (&mut edges.oe_fall, oe_fall),
            (&mut edges.sdi_change, self.sdi),
        ] {
            *mark = step.map_or(*mark, |at| Mark::new(batch.steps[at].time()));
        }
        if let Some(at) = self.sdi {
            edges.sdi_pins = batch.steps[at].levels().changes(batch.levels_before(at)) & plan.sdi_pins;
        }
        if clk_rise.or(self.sdi).is_some() {
            edges.holding = clk_rise > self.sdi || clk_rise == self.sdi && plan.is_sampled();
        }
        if clk_rise.or(le_fall).is_some() {
            edges.le_just_fell = le_fall > clk_rise;
        }
    }
}
