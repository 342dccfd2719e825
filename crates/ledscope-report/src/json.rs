//! `check --format json`. Fields may be added; none is ever renamed or removed within schema 1.

use ledscope_check::{ChainOrigin, Finding, Instance, Margin, Outcome};
use ledscope_wave::PeriodOrigin;
use serde_json::{Value, json};

use crate::{Checked, Leds};

/// Leaves out the fields that have no value.
pub(crate) fn compact(mut object: Value) -> Value {
    object
        .as_object_mut()
        .into_iter()
        .for_each(|fields| fields.retain(|_, value| !value.is_null()));
    object
}

fn instance(instance: &Instance) -> Value {
    let measurement = instance.measurement.as_ref();
    compact(json!({
        "time_ps": instance.time.ps(),
        "measured_ps": measurement.map(|measurement| measurement.measured.ps()),
        "limit_ps": measurement.map(|measurement| measurement.required.ps()),
        "message": instance.message,
    }))
}

fn finding(finding: &Finding) -> Value {
    compact(json!({
        "rule": finding.rule.name(),
        "severity": finding.severity.to_string(),
        "count": finding.count,
        "cause": finding.cause,
        "deciding_rate_hz": finding.deciding_rate.map(|rate| rate.hertz()),
        "instances": finding.instances.iter().map(instance).collect::<Value>(),
    }))
}

fn margin(margin: &Margin) -> Value {
    compact(json!({
        "name": margin.limit.name(),
        "rule": margin.limit.rule().name(),
        "bound": if margin.limit.is_maximum() { "max" } else { "min" },
        "limit_ps": margin.required.ps(),
        "source": margin.citation,
        "count": margin.count,
        "worst_ps": margin.worst.map(|worst| worst.0.ps()),
        "slack_ps": margin.slack().map(|slack| slack.ps()),
        "time_ps": margin.worst.map(|worst| worst.1.ps()),
        "verdict": margin.verdict.map(|verdict| verdict.to_string()),
    }))
}

pub(crate) fn pins(wiring: &ledscope_check::Wiring) -> Value {
    wiring
        .pins()
        .iter()
        .map(|pin| {
            compact(json!({"role": pin.role.to_string().to_lowercase(), "signal": pin.signal, "reason": pin.reason}))
        })
        .collect()
}

fn trace(outcome: &Outcome, leds: Option<&Leds>) -> Value {
    let bus = &outcome.bus;
    compact(json!({
        "path": bus.trace,
        "bus": bus.options.name,
        "verdict": outcome.verdict().to_string(),
        "frames": outcome.frames,
        "clocks": outcome.clocks,
        "start_ps": outcome.start.ps(),
        "end_ps": outcome.end.ps(),
        "part": bus.options.part.name,
        "vdd": bus.options.part.vdd(),
        "bits": bus.bits,
        "chain_inferred": bus.origin != ChainOrigin::Given,
        "sample_rate_hz": bus.sampling.map(|sampling| sampling.period.hertz()),
        "sample_rate_inferred": bus.sampling.map(|sampling| sampling.origin == PeriodOrigin::Inferred),
        "pins": pins(&bus.wiring),
        "findings": outcome.findings.iter().map(finding).collect::<Value>(),
        "margins": outcome.margins.iter().map(margin).collect::<Value>(),
        "unchecked": outcome.unchecked.iter().map(|(rule, reason)| json!({"rule": rule.name(), "reason": reason})).collect::<Value>(),
        "waived": outcome.waived.iter().map(|(waiver, count)| json!({"rule": waiver.rule.name(), "reason": waiver.reason, "count": count})).collect::<Value>(),
        "notes": outcome.notes,
        "leds": leds.map(Leds::json),
    }))
}

/// All results as one document.
pub fn json(results: &[Checked]) -> String {
    let entry = |checked: &Checked| match checked {
        Checked::Done(outcome, leds) => trace(outcome, leds.as_ref()),
        Checked::Unreadable { path, message } => {
            json!({"path": path, "verdict": "error", "error": message, "frames": 0, "findings": []})
        }
        Checked::Testbench { name, message } => {
            json!({"path": name, "verdict": "fail", "error": message, "frames": 0, "findings": []})
        }
    };
    format!(
        "{:#}\n",
        json!({"schema": 1, "traces": results.iter().map(entry).collect::<Value>()})
    )
}
