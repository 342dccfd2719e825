//! Chips that store a whole picture, after "Control Command" in the MBI5153 datasheet (V1.00) and
//! section 2 of Macroblock's application note for the MBI5051 to MBI5053.
//!
//! One data latch stores one output's level in every chip: the highest output first, and the first
//! scan line first. A swap shows what has been stored. The OE pin is the grey-scale clock, and its
//! pulses move the scan from line to line. The PWM itself is not modelled: an output counts as lit
//! while its line is scanned and its level is above zero.

use super::decoder::Decoder;
use crate::bits::{Bit, Bits};
use crate::level::{Level, ScanLine, lit_outputs, read_level};
use crate::part::Part;
use crate::response::{Effect, Filling};
use crate::shifter::Shifter;
use crate::tables::{Command, FrameMemory};

#[derive(Debug, Clone)]
pub(crate) struct FrameMemoryChips {
    pub decoder: Decoder,
    table: FrameMemory,
    channels: usize,
    /// In a lane.
    chips: usize,
    /// By lane: for each data latch since the last swap, a level for each chip in wire order.
    incoming: Vec<Vec<Level>>,
    /// The data latches since the last swap. Those that the memory cannot hold are only counted.
    latches: usize,
    /// The start of the incoming picture was seen.
    is_counted_from_start: bool,
    /// The lines of the last whole picture, for when the register that sets them was not seen.
    last_scan_lines: Option<usize>,
    /// By lane; without scan lines while it is not known.
    pub picture: Vec<Vec<ScanLine>>,
    /// The rising grey-scale clocks since the last swap; `None` before a swap and after a reset.
    scan_clocks: Option<u64>,
}

impl FrameMemoryChips {
    pub fn new(part: &Part, shifter: &Shifter) -> Self {
        let commands = part.commands.clone().unwrap_or_default();
        let lanes = shifter.lanes.len();
        Self {
            decoder: Decoder::new(commands, part.register_bits(), shifter),
            table: part.frame_memory.clone().unwrap_or_default(),
            channels: part.channels,
            chips: shifter.bits.div_ceil(part.register_bits()),
            incoming: vec![Vec::new(); lanes],
            latches: 0,
            is_counted_from_start: true,
            last_scan_lines: None,
            picture: vec![Vec::new(); lanes],
            scan_clocks: None,
        }
    }

    pub fn forget(&mut self) {
        self.decoder.forget();
        self.start_picture(false);
        self.last_scan_lines = None;
        self.picture.fill(Vec::new());
        self.scan_clocks = Some(0);
    }

    fn start_picture(&mut self, is_seen: bool) {
        for lane in &mut self.incoming {
            lane.clear();
        }
        self.latches = 0;
        self.is_counted_from_start = is_seen;
    }

    pub fn on_le(&mut self, shifter: &mut Shifter, before: Bit) -> Option<Effect> {
        let effect = self.decoder.on_le(shifter, before)?;
        if effect == Effect::Unseen {
            self.start_picture(false);
        } else if effect.command() == Some(Command::Latch) {
            self.store(shifter);
        } else if effect.command() == Some(Command::Reset) {
            self.start_picture(true);
            self.scan_clocks = None;
        } else if effect.command() == Some(Command::Swap) {
            return Some(self.swap());
        }
        Some(effect)
    }

    fn store(&mut self, shifter: &Shifter) {
        self.latches += 1;
        if self.latches > self.channels * self.table.max_scan_lines() {
            return;
        }
        for (levels, register) in self.incoming.iter_mut().zip(&shifter.lanes) {
            let wire_order = (0..self.chips).rev();
            levels.extend(wire_order.map(|chip| read_level(register, chip, self.table.level_bits)));
        }
    }

    /// How far the incoming picture has got.
    pub fn filling(&self) -> Filling {
        let set_lines = self.decoder.field(self.table.scan_lines);
        Filling {
            latches: self.latches,
            is_counted_from_start: self.is_counted_from_start,
            set_lines: set_lines.map(|less_one| less_one as usize + 1),
            earlier_lines: self.last_scan_lines,
        }
    }

    fn swap(&mut self) -> Effect {
        let filling = self.filling();
        let lines = self.latches / self.channels;
        let fills_lines = self.latches.is_multiple_of(self.channels)
            && (1..=self.table.max_scan_lines()).contains(&lines);
        let is_whole = fills_lines
            && match filling.set_lines.or(filling.earlier_lines) {
                Some(expected) => lines == expected,
                None => self.is_counted_from_start,
            };
        if is_whole {
            self.picture = self
                .incoming
                .iter()
                .map(|lane| self.arrange(lane))
                .collect();
            self.last_scan_lines = Some(lines);
        } else if self.latches > 0 {
            self.picture.fill(Vec::new());
            // Nothing says which of two pictures that differ has the right number of lines.
            self.last_scan_lines = None;
        }
        self.start_picture(true);
        self.scan_clocks = Some(0);
        Effect::Swap { filling, is_whole }
    }

    /// Sorts levels from the order of their latches (line, output, chip) into that of the chain
    /// (line, chip, output).
    fn arrange(&self, latched: &[Level]) -> Vec<ScanLine> {
        let arrange_line = |line: &[Level]| {
            let outputs_of = |chip| {
                line.iter()
                    .skip(chip)
                    .step_by(self.chips)
                    .copied()
                    .collect::<Vec<_>>()
            };
            (0..self.chips).flat_map(outputs_of).collect()
        };
        latched
            .chunks(self.chips * self.channels)
            .map(arrange_line)
            .collect()
    }

    /// Whether both edges of the grey-scale clock count; `None` if the register is not known.
    pub fn doubles(&self) -> Option<bool> {
        match self.table.doubling {
            Some(doubling) => Some(self.decoder.field(doubling.field())? == 1),
            None => Some(false),
        }
    }

    /// The grey-scale clock has gone from `before` to the shifter's level of OE.
    pub fn on_grey_clock(&mut self, shifter: &Shifter, before: Bit) {
        if let Some(clocks) = &mut self.scan_clocks
            && before == Bit::Zero
            && shifter.oe == Bit::One
        {
            *clocks += 1;
        }
    }

    /// The outputs that have a level above zero in the line that is being scanned.
    pub fn scanned_outputs(&self, lane: usize) -> Bits {
        let filled = |bit| Bits::filled(self.chips * self.channels, bit);
        let Some(clocks) = self.scan_clocks else {
            return filled(Bit::Zero);
        };
        let row_clocks = match self.doubles() {
            Some(true) => self.table.doubled_row_clocks(),
            Some(false) => self.table.row_clocks,
            None => None,
        };
        let lines = &self.picture[lane];
        match row_clocks {
            Some(row_clocks) if !lines.is_empty() => {
                // A line stays until the first clock of the next.
                let row = clocks.saturating_sub(1) / u64::from(row_clocks);
                lit_outputs(&lines[(row % lines.len() as u64) as usize])
            }
            Some(_) | None => filled(Bit::Unknown),
        }
    }
}
