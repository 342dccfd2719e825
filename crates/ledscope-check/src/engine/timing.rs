//! The parallel pass: runs the rules that need only the last edges, and boils a batch down to a [`PackedClocks`].

use ledscope_wave::{Batch, Time};

use crate::base::layout::CLK;
use crate::base::place::Place;
use crate::record::tally::Tally;
use crate::rules::{clock, data, enable, latch, sdo};
use crate::scan::by_pin::{Change, StepsByPin, levels_before};
use crate::scan::last_edges::{EdgeTime, LastEdges};
use crate::scan::packed_clocks::{Control, PackedClocks};
use crate::setup::plan::Plan;

/// What one step changed, as masks of pins, and where it stands among the stretch's rising clocks.
#[derive(Clone, Copy)]
pub(crate) struct PinChange {
    pub at: Place,
    pub rose: u64,
    pub fell: u64,
    pub changed: u64,
    /// The rising clocks in earlier steps.
    pub clocks: usize,
    /// CLK rises in this step too.
    pub tied: bool,
}

/// A stretch of a batch, with its clock.
#[derive(Clone, Copy)]
pub(crate) struct ClockedSteps<'a> {
    pub plan: &'a Plan,
    batch: Batch<'a>,
    /// The step of each rising CLK.
    rises: &'a [u32],
    /// The last rising CLK before the stretch.
    earlier_rise: EdgeTime,
    starts_rising: bool,
}

impl ClockedSteps<'_> {
    pub fn clocks(&self) -> usize {
        self.rises.len()
    }

    #[inline(always)]
    pub fn rise(&self, clock: usize) -> Place {
        at(self.batch, self.rises[clock])
    }

    /// The time from the last of the first `clocks` rising clocks, or from the one before the stretch.
    #[inline(always)]
    pub fn since_clock(&self, clocks: usize, now: Time) -> Option<Time> {
        match clocks.checked_sub(1) {
            Some(last) => Some(now - self.rise(last).time),
            None => self.earlier_rise.until(now),
        }
    }

    #[inline(always)]
    pub fn describe(&self, change: Change) -> PinChange {
        let (before, after) = (
            levels_before(self.plan, self.batch, change.step as usize),
            self.batch.steps[change.step as usize].levels(),
        );
        let (rose, fell, clocks) = (
            before.low() & after.high,
            before.high & after.low(),
            (change.clk_edges as usize + usize::from(self.starts_rising)) / 2,
        );
        PinChange {
            at: at(self.batch, change.step),
            rose,
            fell,
            changed: before.changes(after),
            clocks,
            tied: rose & CLK != 0,
        }
    }
}

#[inline(always)]
pub(crate) fn at(batch: Batch<'_>, step: u32) -> Place {
    Place {
        time: batch.steps[step as usize].time(),
        step: step.into(),
    }
}

/// Takes a batch with gaps or unknown levels, a stretch at a time.
pub(crate) fn run_any(
    plan: &Plan,
    batch: Batch<'_>,
    moves: &mut StepsByPin,
    edges: &mut LastEdges,
    tally: &mut Tally,
    digest: &mut PackedClocks,
) {
    let mut start = 0;
    while let Some(first) = batch.steps.get(start) {
        if first.is_gap() {
            *edges = LastEdges::default();
        } else if first.levels().unknown & CLK != 0 {
            (edges.clk_rise, edges.clk_fall) = Default::default();
        }
        start = moves
            .sort_any(plan, batch, start, &mut edges.known, tally)
            .end;
        run(plan, batch, moves, edges, tally, digest);
    }
}

/// Takes one stretch, whose steps are in `moves`.
pub(crate) fn run(
    plan: &Plan,
    batch: Batch<'_>,
    moves: &StepsByPin,
    edges: &mut LastEdges,
    tally: &mut Tally,
    digest: &mut PackedClocks,
) {
    let (clk, earlier_clocks) = (moves.clk.items(), digest.rises.len());
    let starts_rising = clk
        .first()
        .is_some_and(|&step| batch.steps[step as usize].levels().high & CLK != 0);
    let (clocks, last) = clk[usize::from(!starts_rising).min(clk.len())..].as_chunks();
    digest
        .rises
        .extend(clocks.iter().map(|[rise, _]| rise).chain(last));
    let stretch = ClockedSteps {
        plan,
        batch,
        rises: &digest.rises[earlier_clocks..],
        earlier_rise: edges.clk_rise,
        starts_rising,
    };
    clock::check(plan, batch, clk, starts_rising, edges, tally);
    data::check(stretch, moves.sdi.items(), edges, tally);
    sdo::check_delays(stretch, moves.sdo.items(), tally);
    let mut clocks = 0;
    for &change in moves.controls.items() {
        let now = stretch.describe(change);
        latch::on_clocks(
            stretch,
            std::mem::replace(&mut clocks, now.clocks)..now.clocks,
            edges,
            tally,
        );
        latch::on_move(stretch, now, edges, tally);
        enable::on_move(plan, now, edges, tally);
        let clocks_before =
            earlier_clocks + now.clocks + usize::from(now.tied && !plan.controls_first);
        digest.controls.push(Control {
            step: change.step,
            clocks_before: clocks_before as u32,
        });
    }
    latch::on_clocks(stretch, clocks..stretch.clocks(), edges, tally);
}
