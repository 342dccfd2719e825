//! Gives each rule its answer.

use std::time::{Duration, Instant};

use ledscope_check::{
    Answer, Error, ObstacleKind, Options, Outcome, Rule, RuleAnswer, RuleLevel, RuleReport,
    RuleStatus, Severity,
};

use crate::circuit::graph::Wire;
use crate::counterexample::choose::Refutation;
use crate::design::harness::Harness;
use crate::monitor::{figures, properties};
use crate::obligations::{Obligation, Obligations};
use crate::solve::problem::Reach;
use crate::solve::schedule::{Goal, decide};

/// Warnings do not decide the verdict, so their time is shorter by this factor.
const WARNINGS_SHARE: u32 = 6;

const RUNT: &str = "a pin is the clock gated by a register of the same edge, which gives runt pulses; \
    drive the pin from a register, or change the gate's enable at the other edge";
const POSSIBLE_RUNT: &str =
    "a pin is made from the clock, and runt pulses on it were not ruled out in time";

pub fn severity(rule: Rule, options: &Options) -> Severity {
    match options.levels.get(&rule) {
        Some(RuleLevel::Deny) => Severity::Error,
        Some(RuleLevel::Warn) => Severity::Warning,
        _ if options.deny_warnings => Severity::Error,
        _ => rule.severity(),
    }
}

/// The answer for a rule that is not put to the solver. What the checker cannot run on this bus cannot be proved.
pub fn without_solver(report: &RuleReport, survey: &Outcome) -> Option<Answer> {
    if let Some(reason) = properties::why_not_applicable(report.rule) {
        return Some(Answer::NotApplicable(reason.into()));
    }
    if report.status == RuleStatus::Allowed {
        return Some(Answer::Allowed);
    }
    if let (RuleStatus::CouldNotRun, Some(obstacle)) = (report.status, &report.obstacle) {
        return Some(Answer::NotApplicable(obstacle.reason.clone()));
    }
    if survey.bus.options.part.second_latch && properties::is_about_what_is_lit(report.rule) {
        return Some(Answer::Undecided(
            "ledscope has no property for a second latch".into(),
        ));
    }
    let mut limits = survey.margins.iter().map(|margin| margin.limit);
    let unmeasured =
        limits.find(|&limit| limit.rule() == report.rule && !figures::has_limit(limit))?;
    Some(Answer::Undecided(format!(
        "ledscope has no property for {}",
        unmeasured.name()
    )))
}

fn is_missed(report: &RuleReport) -> bool {
    let kind = report.obstacle.as_ref().map(|obstacle| obstacle.kind);
    report.status == RuleStatus::CouldNotRun
        && matches!(
            kind,
            Some(ObstacleKind::MissingPin | ObstacleKind::MissingFigure)
        )
        && properties::why_not_applicable(report.rule).is_none()
}

pub struct Answers {
    pub by_rule: Vec<RuleAnswer>,
    pub refutations: Vec<Refutation>,
}

/// `survey` says which rules apply.
pub fn answer(
    harness: &Harness<'_>,
    obligations: &Obligations,
    survey: &Outcome,
) -> Result<Answers, Error> {
    let task = harness.design.task;
    let mut by_rule = Vec::new();
    let mut stated = Vec::new();
    for report in &survey.rules {
        let severity = severity(report.rule, &task.options);
        let settled = without_solver(report, survey);
        if let (None, Some(obligation)) = (&settled, obligations.of(report.rule)) {
            stated.push((by_rule.len(), obligation));
        }
        let answer = settled.unwrap_or(Answer::Undecided("ledscope has no property for it".into()));
        let mut entry = RuleAnswer::new(report.rule, severity, answer);
        entry.is_missed = is_missed(report);
        by_rule.push(entry);
    }
    stated.sort_by_key(|&(position, _)| by_rule[position].severity);

    // The errors go first and alone, so that no warning takes their time.
    let problem = harness.problem();
    let decide_all = |wires: Vec<Wire>, severity| {
        let deadline = Instant::now() + time_for(severity, task.time_limit);
        let goals: Vec<Goal> = wires
            .into_iter()
            .map(|wire| Goal { wire, deadline })
            .collect();
        decide(&problem, &goals)
    };
    let mut errors = vec![obligations.glitch];
    let mut warnings = Vec::new();
    for &(position, obligation) in &stated {
        match by_rule[position].severity {
            Severity::Error => errors.push(obligation.wire()),
            _ => warnings.push(obligation.wire()),
        }
    }
    let mut reaches = decide_all(errors, Severity::Error)?;
    reaches.extend(decide_all(warnings, Severity::Warning)?);
    let mut reaches = reaches.into_iter();
    let if_never_broken = match reaches.next() {
        Some(Reach::Never) => Answer::Proved,
        Some(Reach::Reached(_)) => Answer::Undecided(RUNT.into()),
        Some(Reach::Open) | None => Answer::Undecided(POSSIBLE_RUNT.into()),
    };

    let mut refutations = Vec::new();
    for ((position, mut obligation), mut reach) in stated.into_iter().zip(reaches) {
        let RuleAnswer { rule, severity, .. } = by_rule[position];
        if let (Obligation::SometimesIf { premise, .. }, Reach::Never) = (obligation, &reach) {
            obligation = Obligation::Never(premise);
            reach = decide_all(vec![premise], severity)?.remove(0);
        }
        by_rule[position].answer = match (obligation, reach) {
            (_, Reach::Open) => {
                let seconds = time_for(severity, task.time_limit).as_secs_f64();
                let seconds = (seconds * 10.0).round() / 10.0;
                Answer::Undecided(format!(
                    "no answer within {seconds} s; --timeout gives more"
                ))
            }
            (Obligation::Never(_), Reach::Never) => if_never_broken.clone(),
            (Obligation::Never(goal), Reach::Reached(stimulus)) => {
                refutations.push(Refutation {
                    rule,
                    severity,
                    goal,
                    stimulus,
                });
                Answer::Refuted
            }
            (Obligation::Sometimes(_) | Obligation::SometimesIf { .. }, Reach::Reached(_)) => {
                Answer::Proved
            }
            (Obligation::Sometimes(_) | Obligation::SometimesIf { .. }, Reach::Never) => {
                Answer::Refuted
            }
        };
    }
    Ok(Answers {
        by_rule,
        refutations,
    })
}

fn time_for(severity: Severity, time_limit: Duration) -> Duration {
    match severity {
        Severity::Error => time_limit,
        _ => time_limit / WARNINGS_SHARE,
    }
}
