//! The parallel pass: runs the rules that need only the last edges, and boils a batch down to a [`Digest`].

use ledscope_wave::{Batch, Levels, Step};

use crate::digest::{Control, Digest};
use crate::edges::Edges;
use crate::layout::{CLK, LE, OE};
use crate::plan::Plan;
use crate::rules::{clock, data, enable, latch, levels, sdo};
use crate::tally::{At, Tally};

/// What one step changed, as masks of pins.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub at: At,
    pub rose: u64,
    pub fell: u64,
    /// Any change but a pin's first level.
    pub changed: u64,
    pub rounded: bool,
}

pub(crate) struct Timing<'a> {
    pub plan: &'a Plan,
    pub edges: Edges,
    pub tally: &'a mut Tally,
}

/// `STEADY`: no pin turns known or unknown in this batch, and it has no gap.
pub(crate) fn run<const STEADY: bool>(
    plan: &Plan,
    batch: Batch<'_>,
    edges: Edges,
    tally: &mut Tally,
    digest: &mut Digest,
) -> Edges {
    if plan.is_sampled() {
        pass::<STEADY, true>(plan, batch, edges, tally, digest)
    } else {
        pass::<STEADY, false>(plan, batch, edges, tally, digest)
    }
}

#[inline(never)]
fn pass<const STEADY: bool, const SAMPLED: bool>(
    plan: &Plan,
    batch: Batch<'_>,
    edges: Edges,
    tally: &mut Tally,
    digest: &mut Digest,
) -> Edges {
    let mut timing = Timing { plan, edges, tally };
    let (sdi_pins, sdo_pins, control_pins) = (plan.sdi_pins, plan.sdo_pins, LE | OE | plan.row_pins);
    let mut before = batch.before;
    for (index, step) in batch.steps.iter().enumerate() {
        let after = step.levels();
        let now = if STEADY { steady_move(before, step, index) } else { timing.any_move(&mut before, step, index) };
        let clocked = now.rose & CLK != 0;
        let moved = if STEADY { now.changed } else { before.changes(after) | (u64::from(step.is_gap()) * LE) };
        if moved & control_pins != 0 {
            let clocks_before = digest.rises.len() + usize::from(clocked && !plan.controls_first);
            digest.controls.push(Control { step: index as u32, clocks_before: clocks_before as u32 });
            latch::on_move::<SAMPLED>(&mut timing, now);
            enable::on_move(&mut timing, now);
        }
        if now.changed & sdo_pins != 0 {
            sdo::on_change::<SAMPLED>(&mut timing, now);
        }
        if clocked {
            let seen = if SAMPLED { after } else { before };
            digest.rises.push(index as u32);
            digest.highs.push(seen.high & sdi_pins | before.high & sdo_pins);
            if seen.unknown & sdi_pins != 0 {
                levels::on_unknown_sdi(&mut timing, now, seen.unknown);
            }
            data::on_clock::<SAMPLED>(&mut timing, now);
            latch::on_clock(&mut timing, now);
            clock::on_rise(&mut timing, now);
        } else if now.fell & CLK != 0 {
            clock::on_fall(&mut timing, now);
        }
        if now.changed & sdi_pins != 0 {
            data::on_change::<SAMPLED>(&mut timing, now);
        }
        if !STEADY {
            timing.edges.known |= !after.unknown;
        }
        before = after;
    }
    timing.edges
}

#[inline(always)]
fn steady_move(before: Levels, step: &Step, index: usize) -> Move {
    let (changed, at) = (before.high ^ step.levels().high, At { time: step.time(), step: index as u64 });
    Move { at, rose: changed & step.levels().high, fell: changed & before.high, changed, rounded: step.is_rounded() }
}

impl Timing<'_> {
    #[inline(always)]
    fn any_move(&mut self, before: &mut Levels, step: &Step, index: usize) -> Move {
        if step.is_gap() {
            (self.edges, *before) = (Edges::default(), self.plan.layout.unknown());
        }
        let after = step.levels();
        let now = Move {
            rose: before.low() & after.high,
            fell: before.high & after.low(),
            changed: before.changes(after) & self.edges.known,
            ..steady_move(*before, step, index)
        };
        if now.changed & after.unknown & (CLK | LE | OE) != 0 {
            levels::on_lost(self, now, now.changed & after.unknown);
        }
        now
    }
}
