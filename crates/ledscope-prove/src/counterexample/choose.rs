//! Picks few and simple runs that together show every refuted rule.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use ledscope_check::{Error, Rule, Severity};

use crate::circuit::graph::Wire;
use crate::circuit::simulation::Simulation;
use crate::circuit::stimulus::Stimulus;
use crate::design::harness::Harness;
use crate::monitor::properties::is_judged_at_the_end;
use crate::solve::problem::Reach;
use crate::solve::schedule::{Goal, decide};
use crate::solve::shrink::shrink;

/// One run that shows all errors is a convenience, and gets no more time than this.
const TIME_TO_COMBINE: Duration = Duration::from_secs(3);
/// The steps after the fault, so that its diagram has a right-hand side.
const TAIL_STEPS: usize = 16;

/// A rule, and a run in which its goal is reached.
pub struct Refutation {
    pub rule: Rule,
    pub severity: Severity,
    pub goal: Wire,
    pub stimulus: Stimulus,
}

pub struct Run {
    pub rules: Vec<Rule>,
    pub stimulus: Stimulus,
}

/// The runs for errors come first.
pub fn choose(harness: &mut Harness<'_>, mut open: Vec<Refutation>) -> Result<Vec<Run>, Error> {
    // Only the waveform for `unknown-level` has an x, and there other rules cannot be confirmed.
    let can_share = |refutation: &Refutation| {
        refutation.rule != Rule::UnknownLevel && !is_judged_at_the_end(refutation.rule)
    };
    open.sort_by_key(|refutation| (refutation.severity, !can_share(refutation)));
    let errors = open
        .iter()
        .filter(|one| one.severity == Severity::Error && can_share(one));
    let errors: Vec<Wire> = errors.map(|refutation| refutation.goal).collect();
    let mut combined = combine(harness, &errors)?;

    let mut runs = Vec::new();
    while !open.is_empty() {
        let first = open.remove(0);
        let may_share = can_share(&first);
        let (goal, stimulus) = combined.take().unwrap_or((first.goal, first.stimulus));
        let mut stimulus = shrink(&harness.circuit, goal, stimulus);
        if !is_judged_at_the_end(first.rule) {
            stimulus.steps += TAIL_STEPS;
        }
        end_where_assumptions_break(harness, &mut stimulus);

        let is_shown = |other: &mut Refutation| {
            let mut simulation = Simulation::new(&harness.circuit, &[other.goal]);
            may_share
                && can_share(other)
                && simulation.first_step_with(other.goal, &stimulus).is_some()
        };
        let mut rules = vec![first.rule];
        rules.extend(open.extract_if(.., is_shown).map(|other| other.rule));
        runs.push(Run { rules, stimulus });
    }
    Ok(runs)
}

/// A goal that stands for several, and a run that reaches it.
fn combine(harness: &mut Harness<'_>, goals: &[Wire]) -> Result<Option<(Wire, Stimulus)>, Error> {
    if goals.len() < 2 {
        return Ok(None);
    }
    let all = Goal {
        wire: harness.circuit.all(goals),
        deadline: Instant::now() + TIME_TO_COMBINE,
    };
    match decide(&harness.problem(), &[all])?.pop() {
        Some(Reach::Reached(stimulus)) => Ok(Some((all.wire, stimulus))),
        _ => Ok(None),
    }
}

pub fn end_where_assumptions_break(harness: &Harness<'_>, stimulus: &mut Stimulus) {
    let mut kept = 1;
    Simulation::new(&harness.circuit, &[harness.assumed]).replay(stimulus, |step, simulation| {
        if !simulation.is_high(harness.assumed) {
            return ControlFlow::Break(());
        }
        kept = step + 1;
        ControlFlow::Continue(())
    });
    stimulus.truncate(kept);
}
