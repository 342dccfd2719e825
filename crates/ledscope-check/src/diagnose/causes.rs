//! Names the likely cause of a finding, from the first stretch of the trace.

use ledscope_model::Readout;
use ledscope_wave::{Batch, Levels, Step, Time};

use crate::base::layout::{CLK, LE, Role};
use crate::base::rule::Rule;
use crate::base::words::counted;
use crate::record::history::History;
use crate::record::outcome::{Finding, Severity};
use crate::scan::clocking::Clocking;
use crate::setup::plan::Plan;

#[derive(Default)]
pub(crate) struct CauseEvidence {
    opening: Vec<Step>,
    /// In a sampled trace, for each control pin and the first SDI: all changes, and pulses of one sample.
    pulses: [(u64, u64); 4],
    /// The time of the latest step and the pins that it changed.
    latest: (Time, u64),
    /// The pins that have had a level.
    known: u64,
    /// Why the frames may differ from the expectation.
    pub expectation: Option<String>,
    /// The frames that match it only as far as their bits are known.
    pub open_frames: u64,
}

impl CauseEvidence {
    pub fn gather(&mut self, plan: &Plan, batch: Batch<'_>) {
        let room = (plan.bits * 16).clamp(8192, 200_000) - self.opening.len();
        self.opening
            .extend(&batch.steps[..room.min(batch.steps.len())]);
        if plan.layout.unknown().unknown & !self.known != 0 {
            self.known = batch
                .steps
                .iter()
                .fold(self.known, |known, step| known | !step.levels().unknown);
        }
        let Some(sampling) = plan.sampling else {
            return;
        };
        let (spike, mut before) = (
            Time::from_ps(sampling.period.duration().ps() * 3 / 2),
            batch.before,
        );
        for step in batch.steps {
            let changed = before.changes(step.levels());
            let spiked = if step.time() - self.latest.0 <= spike {
                changed & self.latest.1
            } else {
                0
            };
            for (pin, (changes, spikes)) in self.pulses.iter_mut().enumerate() {
                (*changes, *spikes) = (
                    *changes + (changed >> pin & 1),
                    *spikes + (spiked >> pin & 1),
                );
            }
            (self.latest, before) = ((step.time(), changed & !before.unknown), step.levels());
        }
    }

    pub fn notes(&self, plan: &Plan) -> Vec<String> {
        let is_blind = |&role: &Role| {
            self.known != 0 && plan.layout.pins(role).any(|pin| self.known >> pin & 1 == 0)
        };
        let blind = [Role::Oe, Role::Sdo]
            .into_iter()
            .filter(|&role| role == Role::Sdo || plan.layout.has_oe);
        let notes = blind
            .filter(is_blind)
            .map(|role| format!("{role} is x or z throughout, so its rules saw nothing"));
        notes.chain(self.spike_notes(plan)).collect()
    }

    fn spike_notes(&self, plan: &Plan) -> Vec<String> {
        let Some(period) = plan.sampling.map(|sampling| sampling.period.duration()) else {
            return Vec::new();
        };
        let pins = [Role::Clk, Role::Le, Role::Oe, Role::Sdi]
            .into_iter()
            .zip(self.pulses)
            .filter(|(_, (_, spikes))| *spikes > 0);
        // A pin whose pulses are mostly one sample long is not noisy, but barely resolved.
        let note = |(role, (changes, spikes)): (Role, (u64, u64))| match spikes * 4
            < changes.saturating_sub(1)
        {
            true => format!(
                "{role} has {} of one sample; if that is noise, --deglitch {} drops it",
                counted(spikes, "spike"),
                Time::from_ps(period.ps() * 3 / 2)
                    .rounded()
                    .to_string()
                    .replace(' ', "")
                    .replace('µ', "u")
            ),
            false => format!(
                "{role} has {} of one sample, so others may have been missed; sample faster, or use --deglitch if it is noise",
                counted(spikes, "pulse")
            ),
        };
        pins.map(note).collect()
    }

    pub fn cause(
        &self,
        plan: &Plan,
        history: &History,
        clocks: u64,
        finding: &Finding,
    ) -> Option<String> {
        let worst = finding.instances[finding.worst].measurement.as_ref();
        let (same_step, channels) = (
            worst.is_some_and(|worst| worst.measured == Time::ZERO),
            plan.part().channels() as u64,
        );
        let clocking = || Clocking::of(&self.opening, CLK, plan.is_sampled());
        let specific = match finding.rule {
            _ if finding.severity == Severity::Inconclusive => return None,
            Rule::FrameMismatch => return self.expectation.clone(),
            Rule::SdoMismatch => return self.sdo_cause(plan, &clocking(), history, finding),
            Rule::SdiHold | Rule::SdiSetup if same_step && finding.count * 8 > clocks => Some(
                "SDI changes on the rising edge of CLK: the SPI mode is wrong, or CLK is inverted"
                    .into(),
            ),
            Rule::SdiHold if same_step => {
                Some("SDI is written in the same cycle that raises CLK".into())
            }
            Rule::LeSetup if same_step => {
                Some("LE is raised in the same cycle as a clock, instead of after it".into())
            }
            Rule::ClkPeriod | Rule::CascadePeriod if finding.count * 2 > clocks => {
                worst.map(|worst| {
                    let mhz = |period: Time| (1e8 / period.ps().max(1) as f64).floor() / 100.0;
                    format!(
                        "the clock runs at {} MHz, and the limit is {} MHz",
                        mhz(worst.measured),
                        mhz(worst.required - Time::from_ps(1))
                    )
                })
            }
            Rule::FrameShort | Rule::FrameLong => match clocking().commonest_frame(LE) {
                Some((usual, _)) if usual == plan.bits as u64 => None,
                Some((usual, _)) if usual == channels && usual < plan.bits as u64 => Some(
                    "LE pulses after every chip, but a chain is latched once, after its last bit"
                        .into(),
                ),
                Some((usual, _)) if usual % channels == 0 => Some(format!(
                    "most frames have {usual} clocks, which fits --chain {}",
                    usual / channels
                )),
                Some((usual, _)) if usual.abs_diff(plan.bits as u64) == 1 => Some(format!(
                    "most frames have {usual} clocks: the bit counter is off by one"
                )),
                // A key's clocks are no bits of the register.
                Some((usual, _)) if usual > 2 && history.modes.is_empty() => Some(format!(
                    "most frames have {usual} clocks; if the register has that many bits, use --bits {usual}"
                )),
                _ => None,
            },
            _ => None,
        };
        let from_wiring = matches!(
            finding.rule,
            Rule::NoActivity
                | Rule::FrameShort
                | Rule::FrameLong
                | Rule::TransparentLatch
                | Rule::SdiHold
                | Rule::SdiSetup
        );
        from_wiring
            .then(|| self.wiring_cause(plan, &clocking()))
            .flatten()
            .or(specific)
    }

    fn edges(&self, pins: u64) -> usize {
        let moved =
            |before: Levels, after: Levels| before.changes(after) & !before.unknown & pins != 0;
        self.opening
            .windows(2)
            .filter(|pair| moved(pair[0].levels(), pair[1].levels()))
            .count()
    }

    fn wiring_cause(&self, plan: &Plan, clocking: &Clocking<'_>) -> Option<String> {
        let first_sdi = 1 << plan.layout.pins(Role::Sdi).start;
        let (clk, le, sdi) = (self.edges(CLK), self.edges(LE), self.edges(first_sdi));
        Some(if le > 2 * clk + 8 {
            "LE moves far more often than CLK: the two may be swapped".into()
        } else if sdi > clk * 3 / 2 + 8 {
            "SDI moves more often than CLK: the two may be swapped".into()
        } else if le > 2 * sdi + 8 && le * 8 > clk {
            "LE moves like data and SDI hardly at all: the two may be swapped".into()
        } else if le > 0 && clocking.share_high(LE) > 0.9 {
            "LE is high at nearly every clock: it may be inverted (put ! before its name), or swapped with OE".into()
        } else {
            return None;
        })
    }

    fn sdo_cause(
        &self,
        plan: &Plan,
        clocking: &Clocking<'_>,
        history: &History,
        finding: &Finding,
    ) -> Option<String> {
        let pin = |role| 1u64 << plan.layout.pins(role).start;
        let (sdi, sdo, channels) = (pin(Role::Sdi), pin(Role::Sdo), plan.part().channels());
        if history
            .modes
            .first()
            .is_some_and(|entry| entry.0 < finding.instances[0].time)
            && clocking.follows(sdi, sdo, plan.sdo_depth) != Some(false)
        {
            let other = if plan.part().detection.as_ref()?.readout == Readout::Late {
                "early"
            } else {
                "late"
            };
            return Some(format!(
                "the first mismatch follows a detection; the result may start a clock off, as with --readout {other}"
            ));
        }
        let delays =
            || (1..=(4 * plan.bits).max(64 * channels)).filter(|delay| *delay != plan.sdo_depth);
        let whole_chips = || delays().filter(|delay| delay % channels == 0);
        let near = delays().filter(|delay| delay.abs_diff(plan.sdo_depth) < channels);
        Some(
            if clocking.follows(sdi, sdo, plan.sdo_depth) == Some(false) {
                "SDO is the inverse of what is expected; put ! before its name".into()
            } else if clocking.follows(sdo, sdi, plan.sdo_depth) == Some(true) {
                "SDI is a delayed copy of SDO: the two are swapped".into()
            } else if let Some(delay) = whole_chips()
                .chain(near)
                .find(|&delay| clocking.follows(sdi, sdo, delay) == Some(true))
            {
                match (delay % channels, delay / channels) {
                    (0, chips) if delay < plan.bits => format!(
                        "SDO would match after {}: use --chain {chips}, or --sdo-after {chips} for a probe inside the chain",
                        counted(chips as u64, "chip")
                    ),
                    (0, chips) => {
                        format!(
                            "SDO would match a chain of {}: use --chain {chips}",
                            counted(chips as u64, "chip")
                        )
                    }
                    _ => format!(
                        "SDO would match a register of {delay} bits: the chain gains or loses a stage"
                    ),
                }
            } else if self.edges(sdo) == 0 {
                "SDO never moves: it may not be connected (--sdo none leaves it out)".into()
            } else if plan.options.starts_late && plan.part().detection.is_some() {
                "if --from falls inside a detection, its entry key is missed; start before that key"
                    .into()
            } else {
                return None;
            },
        )
    }
}
