//! Collects a detection's result from SDO.

use ledscope_model::{Bit, Bits, Chain, Clocked};

use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::engine::protocol::{ClockBurst, RuleContext};
use crate::record::event::{Detection, Event, Fault};
use crate::setup::plan::Plan;

pub struct Readout {
    /// By lane: what was on during the detection, and what SDO has shown.
    latches: Vec<Bits>,
    result: Vec<Bits>,
    /// The bits that have yet to come out.
    missing: usize,
}

impl Readout {
    pub fn new(plan: &Plan, latches: Vec<Bits>) -> Self {
        Self {
            result: vec![Bits::filled(plan.bits, Bit::Unknown); latches.len()],
            latches,
            missing: plan.sdo_depth,
        }
    }

    /// Returns whether the readout is over.
    pub fn on_clock(&mut self, chain: &Chain, run: &ClockBurst<'_>, clocked: Clocked) -> bool {
        // A late readout's first clock loads once more, so the top bit is read at the next.
        if clocked.loaded && chain.oe() != Bit::Zero {
            return false;
        }
        self.take(|lane| {
            run.digest
                .sdo
                .get(lane)
                .map_or(Bit::Unknown, |plane| plane.get(run.first, 1).get(0))
        });
        self.missing == 0 || clocked.loaded
    }

    /// Takes the bit that each lane's SDO shows.
    pub fn take(&mut self, sdo: impl Fn(usize) -> Bit) {
        self.missing -= 1;
        self.result
            .iter_mut()
            .enumerate()
            .for_each(|(lane, result)| result.set(self.missing, sdo(lane)));
    }

    pub fn report(self, context: &mut RuleContext<'_>, at: Place) {
        let (plan, mut faults) = (context.plan, Vec::new());
        let channels = plan.part().channels();
        for (lane, (latch, result)) in self.latches.iter().zip(&self.result).enumerate() {
            for bit in latch.ones().filter(|&bit| result.get(bit) == Bit::Zero) {
                faults.push(Fault {
                    lane,
                    chip: bit / channels,
                    channel: bit % channels,
                });
                context.flag(Rule::LedFault, at, || {
                    format!("{} is open or shorted", plan.channel_name(lane, bit))
                });
            }
        }
        context.emit(
            Event::Detection(&Detection {
                time: at.time,
                result: self.result,
                tested: self.latches,
                faults,
            }),
            at,
        );
    }
}
