//! Chooses the likely cause of a finding.

use ledscope_wave::Time;

use crate::base::layout::LE;
use crate::base::rule::{Rule, Severity};
use crate::diagnose::evidence::CauseEvidence;
use crate::diagnose::phase::ClockEdges;
use crate::diagnose::{enable, frame_order, picture, sdo, wiring};
use crate::record::history::History;
use crate::record::outcome::{Finding, Measurement};
use crate::record::shown::PictureComparison;
use crate::setup::plan::Plan;

const DATA_PHASE: &str = "SDI changes on the rising edge of CLK: the SPI mode is wrong, or CLK is inverted \
    (the wrong clock phase)";
const LATCH_PHASE: &str = "LE is raised in the same cycle as a clock, instead of after it";

/// All that a cause can be drawn from, once the trace has ended.
pub struct Diagnosis<'a> {
    pub plan: &'a Plan,
    pub evidence: &'a CauseEvidence,
    pub history: &'a History,
    pub comparison: Option<&'a PictureComparison>,
    /// The trace's rising clocks.
    pub clocks: u64,
}

impl Diagnosis<'_> {
    pub fn cause(&self, finding: &Finding) -> Option<String> {
        if finding.severity == Severity::Inconclusive {
            return self.cause_of_doubt(finding);
        }
        let Self { plan, evidence, .. } = *self;
        let wiring = || wiring::cause(plan, evidence);
        match finding.rule {
            Rule::NoActivity | Rule::TransparentLatch => wiring(),
            Rule::FrameShort | Rule::FrameLong => wiring().or_else(|| self.frame_length()),
            Rule::SdiSetup | Rule::SdiHold => wiring().or_else(|| self.data_phase(finding)),
            Rule::LeSetup if is_in_one_step(finding) => Some(LATCH_PHASE.into()),
            Rule::ClkPeriod | Rule::CascadePeriod => self.clock_rate(finding),
            Rule::GhostRow | Rule::GhostLatch | Rule::UnlatchedEnable | Rule::UnknownLit => {
                enable::cause(plan, evidence, 2)
            }
            // One latch says enough if the LEDs never light after it.
            Rule::NeverLit => enable::cause(plan, evidence, 1),
            Rule::FrameMismatch => frame_order::cause(plan, evidence.expectation.as_ref()?),
            Rule::PictureMismatch => picture::cause(plan, self.comparison?),
            Rule::SdoMismatch => {
                sdo::cause(plan, evidence, self.history, finding.instances[0].time)
            }
            _ => None,
        }
    }

    /// One interval that a capture cannot decide says nothing, but a habit of the whole trace does.
    fn cause_of_doubt(&self, finding: &Finding) -> Option<String> {
        let Self { plan, evidence, .. } = *self;
        match finding.rule {
            Rule::SdiSetup | Rule::SdiHold => {
                wiring::cause(plan, evidence).or_else(|| self.wrong_edge())
            }
            Rule::FrameMismatch | Rule::PictureMismatch | Rule::SdoMismatch => self.wrong_edge(),
            Rule::LeSetup if self.edges().latch_follows_rising_edge() => Some(LATCH_PHASE.into()),
            Rule::ClkPeriod | Rule::CascadePeriod => self.clock_rate(finding),
            _ => None,
        }
    }

    fn edges(&self) -> ClockEdges<'_> {
        ClockEdges::new(self.plan, self.evidence)
    }

    fn wrong_edge(&self) -> Option<String> {
        let is_wrong = self.edges().data_follows_rising_edge();
        is_wrong.then(|| DATA_PHASE.into())
    }

    fn data_phase(&self, finding: &Finding) -> Option<String> {
        if let Some(cause) = self.wrong_edge() {
            return Some(cause);
        }
        if !is_in_one_step(finding) {
            return None;
        }
        let cause = if finding.count * 8 > self.clocks {
            DATA_PHASE
        } else if finding.rule == Rule::SdiHold {
            "SDI is written in the same cycle that raises CLK"
        } else {
            return None;
        };
        Some(cause.into())
    }

    /// If the usual period is short, it is the rate and no glitch.
    fn clock_rate(&self, finding: &Finding) -> Option<String> {
        let worst = worst_measurement(finding)?;
        let period = match self.plan.sampling {
            // The mean of many sampled periods is good to about one in a hundred.
            Some(_) => {
                let usual = self.edges().usual_period()?;
                (usual.ps() * 101 / 100 < worst.required.ps()).then_some(usual)?
            }
            None => (finding.count * 2 > self.clocks).then_some(worst.measured)?,
        };
        let megahertz = |period: Time| (1e8 / period.ps().max(1) as f64).floor() / 100.0;
        // The limit's period is rounded up, which would show 30 MHz as 29.99.
        let limit = megahertz(worst.required - Time::from_ps(1));
        let rate = match self.plan.sampling {
            Some(_) => format!("about {:.1}", megahertz(period)),
            None => megahertz(period).to_string(),
        };
        Some(format!(
            "the clock runs at {rate} MHz, and the limit is {limit} MHz"
        ))
    }

    fn frame_length(&self) -> Option<String> {
        let (usual, _) = self.evidence.clocking(self.plan).commonest_frame(LE)?;
        let bits = self.plan.bits as u64;
        let chip_bits = self.plan.part().register_bits() as u64;
        if usual == bits {
            return None;
        }
        if usual == chip_bits && usual < bits {
            let cause =
                "LE pulses after every chip, but a chain is latched once, after its last bit";
            return Some(cause.into());
        }
        if usual == 1 {
            let cause = "LE pulses after every clock; for a running light, allow this rule";
            return Some(cause.into());
        }
        let most = format!("most frames have {usual} clocks");
        if usual.is_multiple_of(chip_bits) {
            return Some(format!("{most}, which fits --chain {}", usual / chip_bits));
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
