//! Chooses the likely cause of a finding.

use ledscope_wave::Time;

use crate::base::layout::LE;
use crate::base::rule::{Rule, Severity};
use crate::diagnose::evidence::CauseEvidence;
use crate::diagnose::{frame_order, sdo, wiring};
use crate::record::history::History;
use crate::record::outcome::{Finding, Measurement};
use crate::setup::plan::Plan;

/// All that a cause can be drawn from, once the trace has ended.
pub struct Diagnosis<'a> {
    pub plan: &'a Plan,
    pub evidence: &'a CauseEvidence,
    pub history: &'a History,
    /// The trace's rising clocks.
    pub clocks: u64,
}

impl Diagnosis<'_> {
    pub fn cause(&self, finding: &Finding) -> Option<String> {
        if finding.severity == Severity::Inconclusive {
            return None;
        }
        let Self { plan, evidence, .. } = *self;
        let wiring = || wiring::cause(plan, evidence);
        match finding.rule {
            Rule::NoActivity | Rule::TransparentLatch => wiring(),
            Rule::FrameShort | Rule::FrameLong => wiring().or_else(|| self.frame_length()),
            Rule::SdiSetup | Rule::SdiHold => wiring().or_else(|| self.data_phase(finding)),
            Rule::LeSetup if is_in_one_step(finding) => {
                Some("LE is raised in the same cycle as a clock, instead of after it".into())
            }
            Rule::ClkPeriod | Rule::CascadePeriod => self.clock_rate(finding),
            Rule::FrameMismatch => frame_order::cause(plan, evidence.expectation.as_ref()?),
            Rule::SdoMismatch => {
                sdo::cause(plan, evidence, self.history, finding.instances[0].time)
            }
            _ => None,
        }
    }

    fn data_phase(&self, finding: &Finding) -> Option<String> {
        if !is_in_one_step(finding) {
            return None;
        }
        let cause = if finding.count * 8 > self.clocks {
            "SDI changes on the rising edge of CLK: the SPI mode is wrong, or CLK is inverted"
        } else if finding.rule == Rule::SdiHold {
            "SDI is written in the same cycle that raises CLK"
        } else {
            return None;
        };
        Some(cause.into())
    }

    /// If most periods are short, it is the rate and no glitch.
    fn clock_rate(&self, finding: &Finding) -> Option<String> {
        let worst = worst_measurement(finding)?;
        if finding.count * 2 <= self.clocks {
            return None;
        }
        let megahertz = |period: Time| (1e8 / period.ps().max(1) as f64).floor() / 100.0;
        // The limit's period is rounded up, which would show 30 MHz as 29.99.
        let limit = megahertz(worst.required - Time::from_ps(1));
        let rate = megahertz(worst.measured);
        Some(format!(
            "the clock runs at {rate} MHz, and the limit is {limit} MHz"
        ))
    }

    fn frame_length(&self) -> Option<String> {
        let (usual, _) = self.evidence.clocking(self.plan).commonest_frame(LE)?;
        let bits = self.plan.bits as u64;
        let channels = self.plan.part().channels() as u64;
        if usual == bits {
            return None;
        }
        if usual == channels && usual < bits {
            let cause =
                "LE pulses after every chip, but a chain is latched once, after its last bit";
            return Some(cause.into());
        }
        let most = format!("most frames have {usual} clocks");
        if usual.is_multiple_of(channels) {
            return Some(format!("{most}, which fits --chain {}", usual / channels));
        }
        if usual.abs_diff(bits) == 1 {
            return Some(format!("{most}: the bit counter is off by one"));
        }
        // A key's clocks are no bits of the register.
        if usual > 2 && self.history.modes.is_empty() {
            return Some(format!(
                "{most}; if the register has that many bits, use --bits {usual}"
            ));
        }
        None
    }
}

fn worst_measurement(finding: &Finding) -> Option<&Measurement> {
    finding.instances[finding.worst].measurement.as_ref()
}

/// Whether both edges of the worst interval are in one step.
fn is_in_one_step(finding: &Finding) -> bool {
    worst_measurement(finding).is_some_and(|worst| worst.measured == Time::ZERO)
}
