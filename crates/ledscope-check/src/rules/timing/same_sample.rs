//! Judges a change in a rising CLK's own sample.

use ledscope_wave::Time;

use crate::base::limit::Limit;
use crate::record::tally::Tally;
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

/// The change came just before the edge or just after, so it is a violation only if it would break
/// `setup` in the one case and `hold` in the other.
#[inline(never)]
pub fn judge(plan: &Plan, tally: &mut Tally, setup: Limit, hold: Limit, change: PinChange) {
    let is_broken_by_zero = |limit| {
        let bound = plan.bound(limit);
        bound.is_some_and(|bound| bound.thresholds.fails(0))
    };
    if is_broken_by_zero(setup) && is_broken_by_zero(hold) {
        tally.measure(plan, setup, Time::ZERO, change.at, change.changed);
    } else {
        tally.doubt(plan, setup, Time::ZERO, change.at, change.changed);
    }

    // One change is one finding of a rule, but the hold time may belong to another.
    let has_hold_time = plan
        .bound(hold)
        .is_some_and(|bound| bound.required > Time::ZERO);
    if has_hold_time && setup.rule() != hold.rule() {
        tally.doubt(plan, hold, Time::ZERO, change.at, change.changed);
    }
}
