//! Holds the table of rules against one bus: which rules run, and with which bounds.

use ledscope_wave::Time;

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::Rule;
use crate::rules::needs::missing_pin;
use crate::rules::spec::{LimitSpec, NoFigure, Requirement};
use crate::rules::table::rule_spec;
use crate::setup::bound::{Bound, Thresholds};
use crate::setup::bus::Bus;
use crate::setup::obstacle::{Coverage, Obstacle, ObstacleKind};
use crate::setup::plan::Plan;

pub(crate) fn plan_for(bus: &Bus, logs_findings: bool) -> Plan {
    let mut plan = Plan::without_rules(bus, logs_findings);
    for &rule in Rule::ALL {
        let coverage = select(&mut plan, rule);
        plan.set_coverage(rule, coverage);
    }
    plan
}

/// Gives the plan the rule's bounds, and tells how much of the rule can run.
fn select(plan: &mut Plan, rule: Rule) -> Coverage {
    let spec = rule_spec(rule);
    let mut first_optional = None;
    for need in spec.needs {
        match need.obstacle(plan) {
            Some(obstacle) if need.is_optional() => {
                first_optional = first_optional.or(Some(obstacle))
            }
            Some(obstacle) => return Coverage::None(obstacle),
            None => {}
        }
    }

    let mut runs = spec.limits.is_empty();
    let mut first_missing = None;
    for limit in spec.limits {
        match requirement(plan, limit) {
            Ok(requirement) => {
                match &requirement.unset {
                    Some(obstacle) => _ = first_missing.get_or_insert((limit, obstacle.clone())),
                    None => runs = true,
                }
                plan.set_bound(limit.limit, bound(plan, rule, limit, requirement));
            }
            Err(NoFigure::Because(obstacle)) => {
                first_missing.get_or_insert((limit, obstacle));
            }
            Err(NoFigure::Irrelevant) => {}
        }
    }

    match (runs, first_missing) {
        (true, None) => first_optional.map_or(Coverage::Full, Coverage::Partial),
        (true, Some((limit, obstacle))) => {
            let reason = format!("{obstacle} for {}", limit.name);
            Coverage::Partial(Obstacle::new(obstacle.kind, reason))
        }
        (false, Some((_, obstacle))) => Coverage::None(obstacle),
        (false, None) => {
            let reason = format!("the {} has no such limit", plan.part().name);
            Coverage::None(Obstacle::new(ObstacleKind::NotApplicable, reason))
        }
    }
}

fn requirement(plan: &Plan, spec: &LimitSpec) -> Result<Requirement, NoFigure> {
    let requirement = (spec.figure)(plan)?;
    let (from, to) = spec.edges;
    match missing_pin(plan, from).or_else(|| missing_pin(plan, to)) {
        Some(obstacle) => Err(NoFigure::Because(obstacle)),
        None => Ok(requirement),
    }
}

fn bound(plan: &Plan, rule: Rule, spec: &LimitSpec, mut requirement: Requirement) -> Bound {
    let mut thresholds = Thresholds::NONE;
    if requirement.unset.is_none() {
        let skew = plan.options.skew;
        if skew != Time::ZERO && crosses_the_board(spec) {
            requirement.time += skew;
            requirement.citation += &format!(", with {skew} of board skew");
        }
        thresholds = Thresholds::new(spec.limit.score(requirement.time.ps()), plan.sampling);
    }
    Bound {
        rule,
        required: requirement.time,
        rounded: requirement.rounded,
        citation: requirement.citation,
        thresholds,
    }
}

/// Whether the interval's two edges travel on different tracks. SDO's delay is the chip's own, and
/// a chip may use all of it.
fn crosses_the_board(spec: &LimitSpec) -> bool {
    let (from, to) = spec.edges;
    (from != to && to != Role::Sdo)
        || matches!(spec.limit, Limit::CascadePeriod | Limit::CascadeLow)
}
