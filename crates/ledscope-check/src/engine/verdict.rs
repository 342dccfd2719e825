//! From the tallies of a finished pass to its [`Outcome`].

use ledscope_wave::{SamplePeriod, Sampling, Time};

use crate::base::layout::Role;
use crate::base::limit::Limit;
use crate::base::rule::Rule;
use crate::base::words::counted;
use crate::engine::checker::OrderedPass;
use crate::record::outcome::{Finding, Instance, Margin, Measurement, Outcome, Severity, Verdict};
use crate::record::tally::{Occurrence, Proof, RuleTally, Tally, What};
use crate::setup::bus::Bus;
use crate::setup::options::RuleLevel;
use crate::setup::plan::Plan;

pub(crate) fn assemble(bus: Bus, plan: &Plan, ordered: OrderedPass<'_>) -> Outcome {
    let (mut findings, mut notes) = (Vec::new(), bus.notes.clone());
    for (&rule, entries) in Rule::ALL.iter().zip(&ordered.tally.entries) {
        let severity = match plan.options.levels.get(&rule) {
            Some(RuleLevel::Allow) => {
                let count = entries[0].count + entries[1].count;
                notes.extend((count > 0).then(|| {
                    format!(
                        "{rule} is allowed, which hides {}",
                        counted(count, "finding")
                    )
                }));
                continue;
            }
            Some(RuleLevel::Warn) => Severity::Warning,
            Some(RuleLevel::Deny) => Severity::Error,
            None if plan.options.deny_warnings => Severity::Error,
            None => rule.severity(),
        };
        for (entry, severity) in entries
            .iter()
            .zip([severity, Severity::Inconclusive])
            .filter(|(entry, _)| entry.count > 0)
        {
            findings.push(finding(plan, &ordered, rule, severity, entry));
        }
    }
    findings.sort_by_key(|finding| (finding.severity, finding.rule));
    notes.extend(ordered.clues.notes(plan));
    notes.extend(
        Some(ordered.clues.open_frames)
            .filter(|&frames| frames > 0)
            .map(|frames| {
                format!(
                    "--expect could not compare the unknown bits of {}; `decode` shows them as x",
                    counted(frames, "frame")
                )
            }),
    );
    notes.extend(ordered.protocol.frames.padded_by_key.map(|(count, first)| {
        let (pulses, bits) = (counted(count, "LE pulse"), plan.bits);
        format!(
            "{pulses}, first at {first}, came fewer than {bits} clocks after a key, and latched bits from before it"
        )
    }));
    let (start, end) = ordered.span.unwrap_or_default();
    let waived = plan.options.waivers.iter().enumerate().map(|(at, waiver)| {
        (
            waiver.clone(),
            ordered.tally.waived.get(&at).copied().unwrap_or(0),
        )
    });
    Outcome {
        bus,
        start,
        end,
        clocks: ordered.protocol.clocks,
        frames: ordered.protocol.frames.count,
        findings,
        margins: Limit::ALL
            .iter()
            .filter_map(|&limit| margin(plan, &ordered.tally, limit))
            .collect(),
        unchecked: plan.unchecked.clone(),
        waived: waived.collect(),
        notes,
        history: ordered.history,
        lights: ordered.protocol.lights,
    }
}

fn finding(
    plan: &Plan,
    ordered: &OrderedPass<'_>,
    rule: Rule,
    severity: Severity,
    entry: &RuleTally,
) -> Finding {
    let mut instances: Vec<Instance> = entry.first.iter().map(|hit| instance(plan, hit)).collect();
    let mut worst = 0;
    if let Some((_, hit)) = &entry.worst {
        let instance = instance(plan, hit);
        worst = instances
            .iter()
            .position(|known| *known == instance)
            .unwrap_or(instances.len());
        instances.extend((worst == instances.len()).then_some(instance));
        instances[worst].excerpt = ordered.excerpts.around(hit.at.step);
    }
    instances[0].excerpt = ordered.excerpts.around(entry.first[0].at.step);
    let undecided = instances[worst]
        .measurement
        .as_ref()
        .zip(plan.sampling)
        .filter(|_| severity == Severity::Inconclusive);
    let deciding_rate =
        undecided.and_then(|(measurement, sampling)| deciding_rate(measurement, sampling));
    let mut finding = Finding {
        rule,
        severity,
        count: entry.count,
        instances,
        worst,
        cause: None,
        deciding_rate,
        timeline: entry.timeline.clone(),
    };
    finding.cause = ordered
        .clues
        .cause(plan, &ordered.history, ordered.protocol.clocks, &finding);
    finding
}

fn instance(plan: &Plan, hit: &Occurrence) -> Instance {
    let (message, measurement) = match hit.what {
        What::Said(ref message) => (message.clone(), None),
        What::Measured(limit, measured, pins) => {
            let (from, to) = limit.pins();
            let data = [from, to]
                .into_iter()
                .find(|role| matches!(role, Role::Sdi | Role::Sdo));
            let lane =
                data.and_then(|role| plan.layout.pins(role).position(|pin| pins >> pin & 1 == 1));
            let bound = plan
                .bound(limit)
                .expect("only a limit with a bound is recorded");
            let what = match plan.sampling {
                Some(_) if measured == Time::ZERO => {
                    format!("{from} and {to} change in the same sample")
                }
                Some(sampling) => format!(
                    "{} (± {})",
                    limit.describe(measured),
                    sampling.period.duration().rounded()
                ),
                None => limit.describe(measured),
            };
            let (lane_name, side) = (
                lane.map(|lane| plan.in_lane(lane)).unwrap_or_default(),
                if limit.is_maximum() {
                    "maximum"
                } else {
                    "minimum"
                },
            );
            let measurement = Measurement {
                limit,
                measured,
                required: bound.required,
                citation: bound.citation.clone(),
                lane: lane.unwrap_or(0),
            };
            (
                format!("{what}{lane_name}; the {side} is {}", bound.required),
                Some(measurement),
            )
        }
    };
    Instance {
        time: hit.at.time,
        message,
        measurement,
        excerpt: None,
    }
}

/// A round rate with two samples between the measured interval and the limit. An interval at the limit itself is
/// never decided, but a finer capture would show that it is not quite there.
fn deciding_rate(measurement: &Measurement, sampling: Sampling) -> Option<SamplePeriod> {
    let period = sampling.period.duration().ps();
    let distance = Some((measurement.measured - measurement.required).ps().abs())
        .filter(|&ps| ps > 0)
        .unwrap_or(period / 2);
    let hertz = 2e12 / distance.clamp(2, period.max(2)) as f64;
    let round = (0..=12)
        .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
        .find(|&rate| rate >= hertz)?;
    format!("{round}Hz").parse().ok()
}

fn margin(plan: &Plan, tally: &Tally, limit: Limit) -> Option<Margin> {
    let (bound, gauge) = (plan.bound(limit)?, &tally.gauges[limit as usize]);
    let missed = |proof: Proof, verdict| (gauge.misses[proof as usize] > 0).then_some(verdict);
    Some(Margin {
        limit,
        required: bound.required,
        citation: bound.citation.clone(),
        count: tally.counts[limit as usize],
        worst: gauge
            .worst
            .map(|(score, at)| (Time::from_ps(limit.score(score)), at)),
        verdict: missed(Proof::Certain, Verdict::Fail)
            .or(missed(Proof::Inconclusive, Verdict::Inconclusive))
            .or(gauge.worst.map(|_| Verdict::Pass)),
        histogram: gauge.histogram.clone(),
        broken: gauge.misses[Proof::Certain as usize],
    })
}
