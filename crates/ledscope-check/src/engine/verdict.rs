//! From the tallies of a finished pass to its [`Outcome`].

use ledscope_wave::{SamplePeriod, Sampling, Time};

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::diagnose::{assumptions, causes, notes, picture};
use crate::engine::ordered::OrderedPass;
use crate::record::doubt::Doubt;
use crate::record::outcome::{Finding, Instance, Margin, Measurement, Outcome, Verdict};
use crate::record::rule_report::{RuleReport, RuleStatus};
use crate::record::tally::{Observed, Occurrence, RuleTally};
use crate::record::tally::{Proof, Tally};
use crate::rules::needs::Need;
use crate::rules::protocol::transparent_latch;
use crate::rules::table::{limit_spec, rule_spec};
use crate::setup::bound::Thresholds;
use crate::setup::bus::Bus;
use crate::setup::obstacle::{Coverage, Obstacle, ObstacleKind};
use crate::setup::options::{Options, RuleLevel};
use crate::setup::plan::Plan;

pub(crate) fn assemble(bus: Bus, plan: &Plan, pass: OrderedPass<'_>) -> Outcome {
    let tally = &pass.tally;
    let rules: Vec<_> = Rule::ALL
        .iter()
        .map(|&rule| rule_report(plan, &pass, rule))
        .collect();
    let margins = Limit::ALL
        .iter()
        .filter_map(|&limit| margin(plan, tally, limit));
    let waivers = plan.options.waivers.iter().enumerate();
    let waived = waivers.map(|(index, waiver)| (waiver.clone(), tally.waived_by(index)));

    let mut notes = bus.notes.clone();
    notes.extend(rules.iter().filter_map(|report| hidden_note(tally, report)));
    notes.extend(notes::on_trace(plan, &pass.evidence));
    notes.extend(picture::row_driver_note(plan, &pass.evidence));
    notes.extend(pass.protocol.notes(plan, !bus.has_part_hint));
    let open_clocks = pass.protocol.clocks_into_open_latch;
    notes.extend(transparent_latch::note(
        plan,
        open_clocks,
        pass.protocol.clocks,
    ));
    let findings = findings(plan, &pass);
    notes.extend(assumptions::notes(plan, &pass.evidence, &findings));

    Outcome {
        bus,
        start: pass.start.unwrap_or_default(),
        end: pass.end,
        clocks: pass.protocol.clocks,
        findings,
        frames: pass.protocol.frame_count(),
        margins: margins.collect(),
        unchecked: rules.iter().filter_map(unchecked).collect(),
        rules,
        waived: waived.collect(),
        notes,
        exercised: pass.protocol.exercised,
        history: pass.history,
        lights: pass.protocol.lights,
        pictures: pass.pictures,
    }
}

/// The weight of a rule's proven findings; `None` if the user allows them.
fn level(options: &Options, rule: Rule) -> Option<Severity> {
    match options.levels.get(&rule) {
        Some(RuleLevel::Allow) => None,
        Some(RuleLevel::Warn) => Some(Severity::Warning),
        Some(RuleLevel::Deny) => Some(Severity::Error),
        None if options.deny_warnings && rule.severity() == Severity::Warning => {
            Some(Severity::Error)
        }
        None => Some(rule.severity()),
    }
}

fn findings_counted(tally: &Tally, rule: Rule) -> u64 {
    tally.of_rule(rule, Proof::Certain).count + tally.of_rule(rule, Proof::Inconclusive).count
}

/// What the plan says, unless a gap has since shown that the trace is not from power-up.
fn coverage(plan: &Plan, pass: &OrderedPass<'_>, rule: Rule) -> Coverage {
    let needs_power_up = rule_spec(rule).needs.contains(&Need::PowerUp);
    match pass.protocol.losses.first_gap {
        Some(gap) if needs_power_up && plan.runs(rule) => {
            let reason = format!("nothing is known of power-up after the gap at {gap}");
            let obstacle = Obstacle::new(ObstacleKind::NotFromPowerUp, reason);
            match findings_counted(&pass.tally, rule) {
                0 => Coverage::None(obstacle),
                _ => Coverage::Partial(obstacle),
            }
        }
        _ => plan.coverage(rule).clone(),
    }
}

fn rule_report(plan: &Plan, pass: &OrderedPass<'_>, rule: Rule) -> RuleReport {
    let tally = &pass.tally;
    let coverage = coverage(plan, pass, rule);
    let mut set_aside = 0;
    for (index, waiver) in plan.options.waivers.iter().enumerate() {
        if waiver.rule == rule {
            set_aside += tally.waived_by(index);
        }
    }
    let status = if matches!(coverage, Coverage::None(_)) {
        RuleStatus::CouldNotRun
    } else if level(&plan.options, rule).is_none() {
        set_aside += findings_counted(tally, rule);
        RuleStatus::Allowed
    } else if set_aside > 0 {
        RuleStatus::Waived
    } else {
        RuleStatus::Ran
    };
    RuleReport {
        rule,
        status,
        obstacle: coverage.obstacle().cloned(),
        set_aside,
        denied: plan.options.levels.get(&rule) == Some(&RuleLevel::Deny),
    }
}

/// Leaves out what goes without saying: rules that do not apply, and that there is no `--expect`.
fn unchecked(report: &RuleReport) -> Option<(Rule, String)> {
    let obstacle = report.obstacle.as_ref()?;
    if obstacle.kind == ObstacleKind::NotApplicable || report.rule == Rule::FrameMismatch {
        return None;
    }
    Some((report.rule, obstacle.reason.clone()))
}

fn hidden_note(tally: &Tally, report: &RuleReport) -> Option<String> {
    let hidden = findings_counted(tally, report.rule);
    if report.status != RuleStatus::Allowed || hidden == 0 {
        return None;
    }
    let hidden = counted(hidden, "finding");
    Some(format!("{} is allowed, which hides {hidden}", report.rule))
}

fn findings(plan: &Plan, pass: &OrderedPass<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for &rule in Rule::ALL {
        let Some(level) = level(&plan.options, rule) else {
            continue;
        };
        for (proof, severity) in [
            (Proof::Certain, level),
            (Proof::Inconclusive, Severity::Inconclusive),
        ] {
            let of_rule = pass.tally.of_rule(rule, proof);
            if of_rule.count > 0 {
                findings.push(finding(plan, pass, rule, severity, of_rule));
            }
        }
    }
    findings.sort_by_key(|finding| (finding.severity, finding.rule));
    findings
}

fn finding(
    plan: &Plan,
    pass: &OrderedPass<'_>,
    rule: Rule,
    severity: Severity,
    of_rule: &RuleTally,
) -> Finding {
    let first = of_rule.first.iter();
    let mut instances: Vec<_> = first.map(|occurrence| instance(plan, occurrence)).collect();
    let mut worst = 0;
    if let Some(occurrence) = &of_rule.worst {
        let instance = instance(plan, occurrence);
        let among_first = instances.iter().position(|known| *known == instance);
        worst = among_first.unwrap_or(instances.len());
        if among_first.is_none() {
            instances.push(instance);
        }
        instances[worst].excerpt = pass.excerpts.around(occurrence.at.step);
    }
    instances[0].excerpt = pass.excerpts.around(of_rule.first[0].at.step);

    let mut finding = Finding {
        rule,
        severity,
        count: of_rule.count,
        instances,
        worst,
        cause: None,
        doubt: (severity == Severity::Inconclusive).then(|| doubt(rule, of_rule)),
        deciding_rate: None,
        timeline: of_rule.timeline.clone(),
    };
    if finding.doubt == Some(Doubt::CoarseSamples)
        && let Some(measurement) = &finding.instances[worst].measurement
        && let Some(sampling) = plan.sampling
    {
        finding.deciding_rate = deciding_rate(measurement, sampling);
    }
    let diagnosis = causes::Diagnosis {
        plan,
        evidence: &pass.evidence,
        history: &pass.history,
        comparison: pass.pictures.comparison.as_ref(),
        clocks: pass.protocol.clocks,
    };
    finding.cause = diagnosis.cause(&finding);
    finding
}

fn doubt(rule: Rule, of_rule: &RuleTally) -> Doubt {
    match of_rule.doubt {
        Some(doubt) => doubt,
        None if rule == Rule::LostSamples => Doubt::LostSamples,
        None => Doubt::CoarseSamples,
    }
}

fn instance(plan: &Plan, occurrence: &Occurrence) -> Instance {
    let time = occurrence.at.time;
    let said = |message: &str, frames| Instance {
        time,
        message: message.into(),
        measurement: None,
        excerpt: None,
        frames,
    };
    match occurrence.what {
        Observed::Message(ref message) => said(message, None),
        Observed::Frames(ref message, ref frames) => said(message, Some((**frames).clone())),
        Observed::Interval {
            limit,
            measured,
            pins,
        } => measured_instance(plan, time, limit, measured, pins),
    }
}

fn measured_instance(plan: &Plan, time: Time, limit: Limit, measured: Time, pins: u64) -> Instance {
    let spec = limit_spec(limit);
    let (from, to) = spec.edges;
    let bound = plan
        .bound(limit)
        .expect("only a limit with a bound is recorded");
    let lane = lane_of(plan, from, pins).or(lane_of(plan, to, pins));

    let what = match plan.sampling {
        None => spec.describe(measured),
        Some(_) if measured == Time::ZERO && from != to => {
            format!("{from} and {to} change in the same sample")
        }
        Some(sampling) => {
            let period = sampling.period.duration().rounded();
            format!("{} (± {period})", spec.describe(measured))
        }
    };
    let in_lane = lane.map(|lane| plan.in_lane(lane)).unwrap_or_default();
    let side = if limit.is_maximum() {
        "maximum"
    } else {
        "minimum"
    };
    Instance {
        time,
        message: format!(
            "{what}{in_lane}; the {side} is {}{}",
            bound.required,
            assumptions::on_supply(plan)
        ),
        measurement: Some(Measurement {
            limit,
            measured,
            required: bound.required,
            citation: bound.citation.clone(),
            lane: lane.unwrap_or(0),
        }),
        excerpt: None,
        frames: None,
    }
}

/// For a data pin's role: the first lane that has its pin among `pins`.
fn lane_of(plan: &Plan, role: Role, pins: u64) -> Option<usize> {
    if !matches!(role, Role::Sdi | Role::Sdo) {
        return None;
    }
    plan.layout
        .pins(role)
        .position(|pin| pins & (1 << pin) != 0)
}

/// A round rate with two samples between the measured interval and the limit. An interval at the
/// limit itself is never decided, but a finer capture would show that it is not quite there.
fn deciding_rate(measurement: &Measurement, sampling: Sampling) -> Option<SamplePeriod> {
    let period = sampling.period.duration().ps();
    let distance = match (measurement.measured - measurement.required).ps().abs() {
        0 => period / 2,
        distance => distance,
    };
    let hertz = 2e12 / distance.clamp(2, period.max(2)) as f64;
    let round = (0..=12)
        .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
        .find(|&rate| rate >= hertz)?;
    format!("{round}Hz").parse().ok()
}

fn margin(plan: &Plan, tally: &Tally, limit: Limit) -> Option<Margin> {
    let bound = plan.bound(limit)?;
    let of_limit = tally.of_limit(limit);
    let verdict = if of_limit.broken > 0 {
        Verdict::Fail
    } else if of_limit.undecided > 0 {
        Verdict::Inconclusive
    } else {
        Verdict::Pass
    };
    let has_limit = bound.thresholds != Thresholds::NONE;
    Some(Margin {
        has_limit,
        limit,
        required: bound.required,
        citation: bound.citation.clone(),
        count: tally.times_measured(limit),
        worst: of_limit
            .worst
            .map(|(score, time)| (Time::from_ps(limit.score(score)), time)),
        verdict: (has_limit && of_limit.worst.is_some()).then_some(verdict),
        histogram: of_limit.histogram.clone(),
        broken: of_limit.broken,
    })
}
