//! What stays fixed while a bus is checked: its shape, and the rules and limits that apply to it.

use ledscope_model::{KeyStyle, Part};
use ledscope_wave::{Sampling, Thresholds};

use crate::base::layout::{LE, Layout, OE, Role};
use crate::base::limit::{LIMITS, Limit};
use crate::base::rule::{RULES, Rule};
use crate::setup::bound::Bound;
use crate::setup::bus::Bus;
use crate::setup::obstacle::Coverage;
use crate::setup::options::Options;
use crate::setup::pulses::ZeroWidthPulses;
use crate::setup::same_step::controls_come_first;

pub(crate) struct Plan {
    pub options: Options,
    pub layout: Layout,
    /// The bits in each lane.
    pub bits: usize,
    /// The bits between SDI and the probed SDO.
    pub sdo_depth: usize,
    pub sampling: Option<Sampling>,
    /// Masks of the pins of a step.
    pub sdi_pins: u64,
    pub sdo_pins: u64,
    pub row_pins: u64,
    /// The pins that the trace has as volts, and what those are read with.
    pub analog_pins: u64,
    pub input_thresholds: Thresholds,
    pub has_given_thresholds: bool,
    /// By pin, such as `SDI 1`.
    pub pin_labels: Vec<String>,
    /// The board ties LE high, or OE low.
    pub le_is_tied: bool,
    pub oe_is_tied: bool,
    pub vprg_pin: u64,
    /// GSCLK, or OE on a chip with frame memory. Its edges are counted, as CLK's are.
    pub grey_pin: u64,
    /// The pins whose every change the model takes: LE, OE, row lines and VPRG.
    pub control_pins: u64,
    /// LE, OE and rows that change in a rising CLK's step take effect before it.
    pub controls_first: bool,
    /// The clocks while LE is high are another device's.
    pub is_shared: bool,
    /// `None` unless a simulation tells of them.
    pub zero_width_pulses: Option<ZeroWidthPulses>,
    /// The observer wants to hear of every finding.
    pub logs_findings: bool,
    bounds: [Option<Bound>; LIMITS],
    coverage: [Coverage; RULES],
}

impl Plan {
    /// The bus's shape. The table of rules then sets each rule's coverage and bounds.
    pub fn without_rules(bus: &Bus, logs_findings: bool) -> Self {
        let options = bus.options.clone();
        let layout = bus.wiring.layout();
        let sdo_depth = match options.sdo_after {
            Some(chips) => chips * options.part.register_bits(),
            None => bus.bits,
        };
        let grey_pin = match options.part.frame_memory() {
            Some(_) if layout.has_oe => OE,
            Some(_) => 0,
            None => layout.mask(Role::GreyClock),
        };
        let control_pins = LE | OE | layout.mask(Role::Row) | layout.mask(Role::Vprg);
        Self {
            layout,
            bits: bus.bits,
            sdo_depth,
            sampling: bus.sampling,
            sdi_pins: layout.mask(Role::Sdi),
            sdo_pins: layout.mask(Role::Sdo),
            row_pins: layout.mask(Role::Row),
            analog_pins: bus.wiring.analog_pins(),
            input_thresholds: bus.input_thresholds(),
            has_given_thresholds: bus.given_thresholds.is_some(),
            pin_labels: bus.wiring.labels(),
            le_is_tied: bus.wiring.is_tied(Role::Le),
            oe_is_tied: bus.wiring.is_tied(Role::Oe),
            vprg_pin: layout.mask(Role::Vprg),
            grey_pin,
            control_pins: control_pins & !grey_pin,
            controls_first: controls_come_first(bus.sampling.is_some(), &options.part),
            is_shared: bus.is_shared,
            zero_width_pulses: bus.zero_width_pulses.clone(),
            logs_findings,
            bounds: [const { None }; LIMITS],
            coverage: [const { Coverage::Full }; RULES],
            options,
        }
    }

    pub fn set_bound(&mut self, limit: Limit, bound: Bound) {
        self.bounds[limit as usize] = Some(bound);
    }

    pub fn set_coverage(&mut self, rule: Rule, coverage: Coverage) {
        self.coverage[rule as usize] = coverage;
    }

    #[inline]
    pub fn bound(&self, limit: Limit) -> Option<&Bound> {
        self.bounds[limit as usize].as_ref()
    }

    pub fn coverage(&self, rule: Rule) -> &Coverage {
        &self.coverage[rule as usize]
    }

    /// Whether the bus has what the rule needs. An allowed rule runs too, and its findings are counted.
    #[inline]
    pub fn runs(&self, rule: Rule) -> bool {
        !matches!(self.coverage(rule), Coverage::None(_))
    }

    pub fn part(&self) -> &Part {
        &self.options.part
    }

    /// Whether the part's keys must alternate, with one detection between them.
    pub fn keys_alternate(&self) -> bool {
        let detection = self.part().detection.as_ref();
        detection.is_some_and(|detection| detection.once_per_entry)
    }

    /// The number of the clock at which a key changes the mode.
    pub fn key_clocks(&self) -> u64 {
        match &self.part().detection {
            Some(detection) if detection.key == KeyStyle::OePulse => 4,
            _ => 5,
        }
    }

    #[inline]
    pub fn is_sampled(&self) -> bool {
        self.sampling.is_some()
    }

    /// Whether the trace begins with the chips' power-up.
    pub fn starts_at_power_up(&self) -> bool {
        !self.is_sampled() && !self.options.starts_late
    }

    /// The outputs of one lane.
    pub fn outputs(&self) -> usize {
        self.part().outputs_in(self.bits)
    }

    /// Whether a panel's single pictures are compared or kept.
    pub fn wants_pictures(&self) -> bool {
        let panel = &self.options.panel;
        panel.expected.is_some() || panel.keeps_pictures
    }

    /// Whether the chips take a whole picture as levels, and not a row at a time.
    pub fn takes_whole_pictures(&self) -> bool {
        let part = self.part();
        part.frame_memory().is_some() || (part.has_levels() && self.layout.row_lines == 0)
    }

    /// The most scan lines that the bus can show.
    pub fn most_scan_lines(&self) -> usize {
        if let Some(memory) = self.part().frame_memory() {
            return memory.max_scan_lines();
        }
        let driver = self.options.panel.row_driver;
        driver.most_rows(self.layout.row_lines)
    }

    /// Names the lane if there are several.
    pub fn in_lane(&self, lane: usize) -> String {
        if self.layout.lanes > 1 {
            format!(" in lane {lane}")
        } else {
            String::new()
        }
    }

    /// The output that a bit of the register is for, such as `chip 1 OUT4`.
    pub fn channel_name(&self, lane: usize, bit: usize) -> String {
        let bit = bit / self.part().level_bits() as usize;
        let channels = self.part().channels();
        let chip = bit / channels;
        let output = bit % channels;
        format!("chip {chip} OUT{output}{}", self.in_lane(lane))
    }
}
