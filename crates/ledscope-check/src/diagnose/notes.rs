//! Remarks on a trace that are no finding.

use ledscope_wave::Sampling;

use crate::base::layout::Role;
use crate::base::words::counted;
use crate::diagnose::evidence::CauseEvidence;
use crate::scan::pulses::{COUNTED_PINS, PulseCount, longest_spike};
use crate::setup::plan::Plan;

pub fn on_trace(plan: &Plan, evidence: &CauseEvidence) -> Vec<String> {
    let mut notes = Vec::new();
    for role in [Role::Oe, Role::Sdo] {
        let pins = plan.layout.mask(role) & plan.layout.unknown().unknown;
        if evidence.known != 0 && pins & !evidence.known != 0 {
            notes.push(format!(
                "{role} is x or z throughout, so its rules saw nothing"
            ));
        }
    }
    if let Some(sampling) = plan.sampling {
        for (role, count) in COUNTED_PINS.into_iter().zip(evidence.pulses.counts) {
            notes.extend(on_spikes(role, count, sampling));
        }
    }
    if let Some(aligned) = &evidence.expectation
        && aligned.partly_unknown > 0
    {
        let frames = counted(aligned.partly_unknown, "frame");
        notes.push(format!(
            "--expect could not compare the unknown bits of {frames}; `decode` shows them as x"
        ));
    }
    notes
}

fn on_spikes(role: Role, count: PulseCount, sampling: Sampling) -> Option<String> {
    if count.spikes == 0 {
        return None;
    }
    // A pin whose pulses are mostly one sample long is not noisy, but barely resolved.
    if count.spikes * 4 >= count.changes.saturating_sub(1) {
        let pulses = counted(count.spikes, "pulse");
        return Some(format!(
            "{role} has {pulses} of one sample, so others may have been missed; sample faster, or \
             use --deglitch if it is noise"
        ));
    }
    let spikes = counted(count.spikes, "spike");
    let length = longest_spike(sampling).rounded().to_string();
    let as_typed = length.replace(' ', "").replace('µ', "u");
    Some(format!(
        "{role} has {spikes} of one sample; if that is noise, --deglitch {as_typed} drops it"
    ))
}
