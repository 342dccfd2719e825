//! Checks the start of a trace on trial, to see how a part would fare.

use ledscope_wave::{Appetite, Trace};

use super::waves::look::MAX_STEPS;
use crate::base::error::Error;
use crate::base::rule::{Rule, Severity};
use crate::engine::checker::Checker;
use crate::record::outcome::Finding;
use crate::setup::bus::Bus;
use crate::setup::options::Options;

/// Nearly every trace of another part has a finding this early.
const SHORT_TRIAL_STEPS: u64 = 100_000;

pub fn has_findings(trace: &Trace, bus: &Bus) -> Result<bool, Error> {
    let short = Trial::run(trace, bus, SHORT_TRIAL_STEPS)?;
    if short.is_whole || !short.findings.is_empty() {
        return Ok(!short.findings.is_empty());
    }
    Ok(!Trial::run(trace, bus, MAX_STEPS)?.findings.is_empty())
}

/// How many of `rules` the start of the trace breaks.
pub fn broken_rules(trace: &Trace, bus: &Bus, rules: &[Rule]) -> Result<usize, Error> {
    let findings = Trial::run(trace, bus, SHORT_TRIAL_STEPS)?.findings;
    let is_broken = |finding: &&Finding| {
        finding.severity != Severity::Inconclusive && rules.contains(&finding.rule)
    };
    Ok(findings.iter().filter(is_broken).count())
}

struct Trial {
    findings: Vec<Finding>,
    /// It saw the trace's end.
    is_whole: bool,
}

impl Trial {
    /// Levels, waivers and expectations are left out: they say nothing of the part.
    fn run(trace: &Trace, bus: &Bus, most_steps: u64) -> Result<Self, Error> {
        let mut plain_bus = bus.clone();
        plain_bus.options = Options {
            part: bus.options.part.clone(),
            sdo_after: bus.options.sdo_after,
            starts_late: bus.options.starts_late,
            ..Options::default()
        };
        let mut nobody = ();
        let checker = Checker::new(plain_bus, &mut nobody)?;
        let mut room = most_steps as usize;
        trace.look_ahead(&bus.probes(), &mut |mut batch| {
            batch.steps = &batch.steps[..batch.steps.len().min(room)];
            room -= batch.steps.len();
            let _ = checker.feed(batch);
            match room {
                0 => Appetite::Full,
                _ => Appetite::Content,
            }
        })?;
        let mut findings = checker.finish(None).findings;
        let is_whole = room > 0;
        if !is_whole {
            findings.retain(|finding| !is_about_the_end(finding.rule));
        }
        Ok(Self { findings, is_whole })
    }
}

/// Cutting a trace short can break these.
fn is_about_the_end(rule: Rule) -> bool {
    matches!(
        rule,
        Rule::NoActivity | Rule::DetectUnread | Rule::DetectUnfinished
    )
}
