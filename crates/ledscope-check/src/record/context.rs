//! Where the rules of the ordered pass put what they find.

use ledscope_wave::Time;

use crate::base::limit::Limit;
use crate::base::place::Place;
use crate::base::rule::Rule;
use crate::record::event::{Event, Observer};
use crate::record::history::History;
use crate::record::tally::{Proof, Tally};
use crate::setup::plan::Plan;

pub(crate) struct RuleContext<'a> {
    pub plan: &'a Plan,
    pub tally: &'a mut Tally,
    pub history: &'a mut History,
    pub observer: &'a mut dyn Observer,
}

impl RuleContext<'_> {
    /// Records a finding that the trace proves. Only the first few messages are ever made.
    pub fn flag(&mut self, rule: Rule, at: Place, message: impl FnOnce() -> String) {
        self.flag_as(Proof::Certain, rule, at, message);
    }

    #[inline]
    pub fn flag_as(
        &mut self,
        proof: Proof,
        rule: Rule,
        at: Place,
        message: impl FnOnce() -> String,
    ) {
        self.tally.flag(self.plan, rule, proof, at, message);
    }

    /// Judges an interval that ends at `at`.
    #[inline]
    pub fn measure(&mut self, limit: Limit, interval: Time, at: Place) {
        self.tally.measure(self.plan, limit, interval, at, 0);
    }

    /// Records an interval whose edges may have come in another order.
    pub fn doubt(&mut self, limit: Limit, interval: Time, at: Place) {
        self.tally.doubt(self.plan, limit, interval, at, 0);
    }

    #[inline]
    pub fn emit(&mut self, event: Event<'_>, now: Place) {
        self.history.record(event);
        self.observer.event(event, now.step);
    }
}
