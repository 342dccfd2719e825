//! Counts the grey-scale clock's pulses between the changes of control pins, without a step for each.

use ledscope_wave::{Batch, Time};

use crate::scan::packed_clocks::PackedClocks;
use crate::setup::plan::Plan;

/// The grey-scale clock up to a step of the trace.
#[derive(Default)]
pub(crate) struct GreyPulses {
    /// The rising edges so far.
    pub count: u64,
    pub last_rise: Option<Time>,
    pub last_period: Option<Time>,
    /// Rising or falling.
    pub last_edge: Option<Time>,
    /// The shortest high or low pulse among the latest few.
    shortest_pulse: Option<Time>,
    /// How many of the current batch's rises and edges have been taken.
    rises_taken: usize,
    edges_taken: usize,
}

/// How many edges [`GreyPulses::may_be_lost`] looks at.
const LATEST_EDGES: usize = 16;

impl GreyPulses {
    pub fn end_batch(&mut self) {
        self.rises_taken = 0;
        self.edges_taken = 0;
    }

    /// Takes the edges before step `end` of the batch, and returns the steps of the rising ones.
    pub fn take_until<'a>(
        &mut self,
        batch: Batch<'_>,
        packed: &'a PackedClocks,
        end: u32,
    ) -> &'a [u32] {
        let time = |&step: &u32| batch.steps[step as usize].time();
        let edges = take_before(&packed.grey_edges, &mut self.edges_taken, end);
        let rises = take_before(&packed.grey_rises, &mut self.rises_taken, end);

        if let Some(last) = edges.last() {
            self.last_edge = Some(time(last));
            let latest = &packed.grey_edges[..self.edges_taken];
            let pulses = latest.windows(2).rev().take(LATEST_EDGES);
            let shortest = pulses.map(|pair| time(&pair[1]) - time(&pair[0])).min();
            self.shortest_pulse = shortest.or(self.shortest_pulse);
        }
        for rise in &rises[rises.len().saturating_sub(2)..] {
            self.last_period = self.last_rise.map(|earlier| time(rise) - earlier);
            self.last_rise = Some(time(rise));
        }
        self.count += rises.len() as u64;
        rises
    }

    /// Nothing is measured across a gap.
    pub fn on_gap(&mut self) {
        self.last_rise = None;
        self.last_period = None;
        self.last_edge = None;
    }

    /// Whether pulses are as short as one sample, so that others may fall between two.
    pub fn may_be_lost(&self, plan: &Plan) -> bool {
        let (Some(sampling), Some(pulse)) = (plan.sampling, self.shortest_pulse) else {
            return false;
        };
        2 * pulse.ps() < 3 * sampling.period.duration().ps()
    }
}

/// The steps from index `taken` on that come before `end`. Moves `taken` past them.
fn take_before<'a>(steps: &'a [u32], taken: &mut usize, end: u32) -> &'a [u32] {
    let rest = &steps[*taken..];
    let count = rest.partition_point(|&step| step < end);
    *taken += count;
    &rest[..count]
}
