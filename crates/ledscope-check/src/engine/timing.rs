//! The parallel pass: runs the timing rules on a batch, and lists its clocks and control changes for
//! the model.

use std::ops::Range;

use ledscope_wave::{Batch, Time};

use crate::base::layout::CLK;
use crate::base::limit::Limit;
use crate::record::tally::Tally;
use crate::rules::timing::clock::ClockCheck;
use crate::rules::timing::{clock, data, enable, grey_clock, latch, sdo_delay, unknown_level};
use crate::scan::by_pin::StepsByPin;
use crate::scan::clocked_steps::ClockedSteps;
use crate::scan::last_edges::{ClockEdges, ControlEdges, LastEdges};
use crate::scan::packed_clocks::{ControlStep, PackedClocks};
use crate::setup::plan::Plan;

pub(crate) struct TimingPass<'a> {
    pub plan: &'a Plan,
    pub batch: Batch<'a>,
    pub tally: &'a mut Tally,
    pub packed: &'a mut PackedClocks,
}

impl TimingPass<'_> {
    /// Takes a batch with gaps or unknown levels, a stretch at a time.
    pub fn run_unsteady(&mut self, by_pin: &mut StepsByPin, edges: &mut LastEdges) {
        let mut start = 0;
        while let Some(first) = self.batch.steps.get(start) {
            if first.is_gap() {
                *edges = LastEdges::default();
            }
            if first.levels().unknown & CLK != 0 {
                edges.clock = ClockEdges::default();
            }
            if first.levels().unknown & self.plan.grey_pin != 0 {
                edges.grey_clock = ClockEdges::default();
            }
            start = by_pin.sort_stretch(self.plan, self.batch, start, &mut edges.known);
            unknown_level::check(self.plan, self.batch, &by_pin.with_unknowns, self.tally);
            self.run_stretch(by_pin, edges);
        }
    }

    /// Takes one stretch, which may be a whole steady batch.
    pub fn run_stretch(&mut self, by_pin: &StepsByPin, edges: &mut LastEdges) {
        let Self { plan, batch, .. } = *self;
        self.run_grey_clock(by_pin.grey_clock.items(), &mut edges.grey_clock);
        let clk_edges = by_pin.clk.items();
        let starts_rising = starts_rising(batch, clk_edges, CLK);
        let earlier_clocks = self.packed.rises.len();
        append_rises(&mut self.packed.rises, clk_edges, starts_rising);

        let stretch = ClockedSteps {
            plan,
            batch,
            rises: &self.packed.rises[earlier_clocks..],
            edges: clk_edges,
            earlier: edges.clock,
            starts_rising,
        };
        let mut clock = ClockCheck {
            plan,
            batch,
            limits: &clock::LIMITS,
            edges: &mut edges.clock,
            tally: self.tally,
        };
        clock.run(clk_edges, starts_rising);
        data::check(stretch, by_pin.sdi.items(), &mut edges.data, self.tally);
        sdo_delay::check(stretch, by_pin, edges.controls.last_change, self.tally);
        if plan.bound(Limit::ClkFallToLe).is_some() {
            for &listed in by_pin.controls.items() {
                latch::on_rise_after_fall(stretch, listed, self.tally);
            }
        }

        let edges = &mut edges.controls;
        let mut clocks_done = 0;
        for &listed in by_pin.controls.items() {
            let change = stretch.change(listed);
            let clocks = stretch.clocks_before(listed);
            on_clocks(stretch, clocks_done..clocks, edges, self.tally);
            clocks_done = clocks;

            let since_clock = if change.with_clock {
                Some(Time::ZERO)
            } else {
                stretch.since_clock(clocks, change.at.time)
            };
            latch::on_change(plan, change, since_clock, edges, self.tally);
            enable::on_change(plan, change, edges, self.tally);
            edges.on_change(change);

            let own_clock_is_first = change.with_clock && !plan.controls_first;
            self.packed.controls.push(ControlStep {
                step: listed.step,
                clocks_before: (earlier_clocks + clocks + usize::from(own_clock_is_first)) as u32,
            });
        }
        on_clocks(stretch, clocks_done..stretch.clocks(), edges, self.tally);
    }

    fn run_grey_clock(&mut self, steps: &[u32], edges: &mut ClockEdges) {
        let Self { plan, batch, .. } = *self;
        if steps.is_empty() {
            return;
        }
        let starts_rising = starts_rising(batch, steps, plan.grey_pin);
        self.packed.grey_edges.extend(steps);
        append_rises(&mut self.packed.grey_rises, steps, starts_rising);
        let mut clock = ClockCheck {
            plan,
            batch,
            limits: &grey_clock::LIMITS,
            edges,
            tally: self.tally,
        };
        clock.run(steps, starts_rising);
    }
}

fn starts_rising(batch: Batch<'_>, edges: &[u32], pin: u64) -> bool {
    let first = edges.first();
    first.is_some_and(|&step| batch.steps[step as usize].levels().high & pin != 0)
}

/// Every second edge is a rise.
fn append_rises(rises: &mut Vec<u32>, edges: &[u32], starts_rising: bool) {
    let from_first_rise = match edges {
        [_fall, later @ ..] if !starts_rising => later,
        _ => edges,
    };
    let (clocks, last_rise) = from_first_rise.as_chunks();
    rises.extend(clocks.iter().map(|[rise, _fall]| rise));
    rises.extend(last_rise);
}

/// The clocks between two changes of a control pin, of which only the first can be too close.
#[inline(always)]
fn on_clocks(
    stretch: ClockedSteps<'_>,
    clocks: Range<usize>,
    edges: &mut ControlEdges,
    tally: &mut Tally,
) {
    if !clocks.is_empty() {
        latch::on_clock(stretch.plan, stretch.rise(clocks.start), edges, tally);
        edges.on_clock();
    }
}
