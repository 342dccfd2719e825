//! What stays fixed while a bus is checked: its shape, and the limits that apply to it.

use ledscope_model::{Latch, LeSetup, Parameter, Part};
use ledscope_wave::{Sampling, Time};

use crate::base::layout::{Layout, Role};
use crate::base::limit::{Bound, LIMITS, Limit};
use crate::base::rule::Rule;
use crate::setup::bus::Bus;
use crate::setup::options::Options;

pub(crate) struct Plan {
    pub options: Options,
    pub layout: Layout,
    pub bits: usize,
    /// The bits between SDI and the probed SDO.
    pub sdo_depth: usize,
    pub sampling: Option<Sampling>,
    pub sdi_pins: u64,
    pub sdo_pins: u64,
    pub row_pins: u64,
    /// LE, OE and rows that change in a rising CLK's step take effect before it.
    pub controls_first: bool,
    pub logs_findings: bool,
    pub bounds: [Option<Bound>; LIMITS],
    /// Rules that cannot run, and why.
    pub unchecked: Vec<(Rule, String)>,
}

/// Why a limit has no bound.
enum Absent {
    /// It means nothing for this part or bus.
    Irrelevant,
    Because(String),
}

impl Plan {
    pub fn new(bus: &Bus, logs_findings: bool) -> Self {
        let (options, layout) = (bus.options.clone(), bus.wiring.layout());
        let mut plan = Self {
            layout,
            bits: bus.bits,
            sdo_depth: options
                .sdo_after
                .map_or(bus.bits, |chips| chips * options.part.channels()),
            sampling: bus.sampling,
            sdi_pins: layout.mask(Role::Sdi),
            sdo_pins: layout.mask(Role::Sdo),
            row_pins: layout.mask(Role::Row),
            controls_first: bus.sampling.is_some() || options.part.latch == Latch::RisingEdge,
            logs_findings,
            bounds: Default::default(),
            unchecked: Vec::new(),
            options,
        };
        let mut absent = Vec::new();
        for &limit in Limit::ALL {
            match plan.bound_for(limit) {
                Ok(bound) => plan.bounds[limit as usize] = Some(bound),
                Err(Absent::Because(reason)) => absent.push((limit, reason)),
                Err(Absent::Irrelevant) => {}
            }
        }
        for (limit, reason) in absent {
            let runs_in_part = Limit::ALL
                .iter()
                .any(|&other| other.rule() == limit.rule() && plan.bound(other).is_some());
            plan.unchecked.push((
                limit.rule(),
                if runs_in_part {
                    format!("{reason} for {}", limit.name())
                } else {
                    reason
                },
            ));
        }
        plan.list_rules_without_pins();
        plan.unchecked.sort();
        plan.unchecked.dedup_by_key(|entry| entry.0);
        plan
    }

    pub fn part(&self) -> &Part {
        &self.options.part
    }

    #[inline]
    pub fn is_sampled(&self) -> bool {
        self.sampling.is_some()
    }

    #[inline]
    pub fn bound(&self, limit: Limit) -> Option<&Bound> {
        self.bounds[limit as usize].as_ref()
    }

    /// Whether the trace begins with the chips' power-up.
    pub fn starts_at_power_up(&self) -> bool {
        !self.is_sampled() && !self.options.starts_late
    }

    /// Names the lane if there are several.
    pub fn in_lane(&self, lane: usize) -> String {
        if self.layout.lanes > 1 {
            format!(" in lane {lane}")
        } else {
            String::new()
        }
    }

    pub fn channel_name(&self, lane: usize, bit: usize) -> String {
        let channels = self.part().channels();
        format!(
            "chip {} OUT{}{}",
            bit / channels,
            bit % channels,
            self.in_lane(lane)
        )
    }

    fn guaranteed(&self, parameter: Parameter) -> Result<(Time, bool, String), Absent> {
        let part = self.part();
        match (part.figure(parameter), part.limit(parameter)) {
            (Some(figure), Some(ps)) => Ok((
                Time::from_ps(ps.0),
                figure.rounded[part.supply_column()],
                figure.citation(),
            )),
            (Some(_), None) => Err(Absent::Because(format!(
                "the {} datasheet gives only a typical figure",
                part.name
            ))),
            _ => Err(Absent::Because(format!(
                "the {} datasheet gives no limit",
                part.name
            ))),
        }
    }

    fn bound_for(&self, limit: Limit) -> Result<Bound, Absent> {
        use {Limit as L, Parameter as P};
        let part = self.part();
        let (after_clock, panel) = (
            part.le_setup == LeSetup::ClockToRise,
            self.layout.row_lines > 0,
        );
        let optional = |parameter| self.guaranteed(parameter).map_err(|_| Absent::Irrelevant);
        let (required, rounded, citation) = match limit {
            L::ClkPeriod => self.guaranteed(P::ClkPeriod)?,
            L::ClkHigh | L::ClkLow => self.guaranteed(P::ClkWidth)?,
            L::SdiSetup => self.guaranteed(P::SdiSetup)?,
            L::SdiHold => self.guaranteed(P::SdiHold)?,
            L::LeHigh => self.guaranteed(P::LeWidth)?,
            L::LeLow => optional(P::LeLow)?,
            L::LeRiseSetup if after_clock => self.guaranteed(P::LeSetup)?,
            L::LeFallSetup if !after_clock => self.guaranteed(P::LeSetup)?,
            L::LeHold if after_clock => optional(P::LeHold)?,
            L::LeHold => self.guaranteed(P::LeHold)?,
            L::LeFallAfter if part.limit(P::LeHold).is_some() => return Err(Absent::Irrelevant),
            L::LeFallAfter | L::LeFallBefore if after_clock && part.latch == Latch::Transparent => {
                let (required, _, citation) = self.guaranteed(P::LeSetup)?;
                (required, false, format!("assumed equal to {citation}"))
            }
            L::OeLow => self.guaranteed(P::OeWidth)?,
            L::SdoRise => self.guaranteed(P::SdoRise)?,
            L::SdoFall => self.guaranteed(P::SdoFall)?,
            L::CascadePeriod if self.bits > part.channels() => {
                let (delay, _, delay_source) = self
                    .guaranteed(P::SdoRise)?
                    .max(self.guaranteed(P::SdoFall)?);
                let (setup, _, setup_source) = self.guaranteed(P::SdiSetup)?;
                (
                    delay + setup,
                    false,
                    format!("{delay} ({delay_source}) plus {setup} ({setup_source})"),
                )
            }
            L::KeyLeSetup => optional(P::KeyLeSetup)?,
            L::KeyOeSetup => optional(P::KeyOeSetup)?,
            L::KeyLeHold | L::KeyOeHold => optional(P::KeyHold)?,
            L::DetectTime if part.detection.is_some() => self.guaranteed(P::DetectTime)?,
            L::WakeUp if part.power_saving => self.guaranteed(P::WakeUp)?,
            L::DarkBeforeRow | L::DarkAfterRow | L::DarkBeforeLatch | L::DarkAfterLatch
                if panel =>
            {
                (
                    self.options
                        .blanking
                        .ok_or(Absent::Because("no --blanking limit is set".into()))?,
                    false,
                    "--blanking".into(),
                )
            }
            _ => return Err(Absent::Irrelevant),
        };
        let (from, to) = limit.pins();
        if let Some(missing) = [from, to].into_iter().find(|&role| self.lacks(role)) {
            return Err(Absent::Because(format!("no {missing}")));
        }
        // SDO's delay is the chip's own, and a chip may use all of it.
        let crosses_board = from != to && to != Role::Sdo || limit == L::CascadePeriod;
        let skew = if crosses_board {
            self.options.skew
        } else {
            Time::ZERO
        };
        let citation = if skew == Time::ZERO {
            citation
        } else {
            format!("{citation}, with {skew} of board skew")
        };
        Ok(Bound::new(
            limit,
            required + skew,
            rounded,
            citation,
            self.sampling,
        ))
    }

    fn lacks(&self, role: Role) -> bool {
        role == Role::Oe && !self.layout.has_oe || role == Role::Sdo && !self.layout.has_sdo
    }

    fn list_rules_without_pins(&mut self) {
        use Rule::*;
        let (detects, panel) = (self.part().detection.is_some(), self.layout.row_lines > 0);
        let keyed = [
            ModeSequence,
            DetectClocks,
            DetectRepeat,
            StrayResume,
            DetectPattern,
            DetectUnread,
            DetectUnfinished,
            LedFault,
        ];
        let needs: [(Role, bool, &[Rule]); 6] = [
            (Role::Oe, true, &[UnlatchedEnable]),
            (
                Role::Oe,
                self.part().latch == Latch::Transparent,
                &[TransparentLatch],
            ),
            (Role::Oe, detects, &keyed),
            (Role::Oe, panel, &[GhostRow, GhostLatch]),
            (Role::Sdo, true, &[SdoMismatch]),
            (Role::Sdo, detects, &[LedFault]),
        ];
        if self.options.blanking.is_some() && !panel {
            self.unchecked
                .extend([GhostRow, GhostLatch, Blanking].map(|rule| (rule, "no row lines".into())));
        }
        for (role, applies, rules) in needs {
            if applies && self.lacks(role) {
                self.unchecked
                    .extend(rules.iter().map(|&rule| (rule, format!("no {role}"))));
            }
        }
    }
}
