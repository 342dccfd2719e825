//! Points out what a failure may really rest on: a part that nobody named, or a unit of time that nobody meant.

use ledscope_wave::Time;

use crate::base::rule::Severity;
use crate::diagnose::evidence::CauseEvidence;
use crate::record::outcome::Finding;
use crate::setup::plan::Plan;

/// No chain of these chips is clocked with a period this short, or this long.
const ABSURDLY_SHORT: Time = Time::from_ns(4);
const ABSURDLY_LONG: Time = Time::from_ns(2_000_000_000);

pub fn notes(plan: &Plan, evidence: &CauseEvidence, findings: &[Finding]) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(period) = evidence.clocking(plan).usual_period()
        && (period <= ABSURDLY_SHORT || period >= ABSURDLY_LONG)
    {
        notes.push(absurd_period(plan, period));
    }
    let has_failed = findings
        .iter()
        .any(|finding| finding.severity == Severity::Error);
    if has_failed && plan.options.part_is_default {
        notes.push(format!(
            "no part was given, so the trace is checked as the default, an {}; --part names another",
            plan.part().name
        ));
    }
    notes
}

fn absurd_period(plan: &Plan, period: Time) -> String {
    let advice = if plan.is_sampled() {
        "the unit of time may be wrong: check --sample-rate or --timescale"
    } else {
        "the timescale may be wrong: set one in the sources, or say how long a tick is with --timescale"
    };
    format!("CLK has a period of {period}, which is absurd for these chips; {advice}")
}

/// Ends the message of a finding whose limit is the datasheet's for another supply.
pub fn on_supply(plan: &Plan) -> String {
    let part = plan.part();
    match part.column_volts() {
        Some(volts) if volts != part.vdd() => {
            format!(
                " (the figure for {volts} V, since the datasheet has none for {} V)",
                part.vdd()
            )
        }
        _ => String::new(),
    }
}
