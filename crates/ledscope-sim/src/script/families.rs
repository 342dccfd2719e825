//! Plays the actions for chips with commands, grey scale or frame memory.

use std::io::{self, Write};

use ledscope_check::Role;
use ledscope_model::{Bit, Bits, Command, Parameter};
use ledscope_wave::Time;

use super::player::Player;
use super::program::ChipAction;
use super::timing::{Interval, Timing};

impl<W: Write> Player<'_, W> {
    pub(super) fn chip_action(
        &mut self,
        timing: &Timing<'_>,
        action: &ChipAction,
    ) -> io::Result<()> {
        match action {
            ChipAction::Send { data, length } => self.send(timing, data, *length),
            ChipAction::Register { number, data } => self.write_register(timing, *number, data),
            ChipAction::Levels(levels) => self.levels(timing, levels),
            ChipAction::DotCorrection(values) => self.dot_correction(timing, values),
            ChipAction::Swap => self.swap(timing),
            ChipAction::Grey(pulses) => self.grey(timing, *pulses),
            ChipAction::Vprg { high } => {
                self.writer.set(self.now, Role::Vprg, *high);
                self.now += timing.figure(&[Parameter::VprgSetup]).max(timing.high());
                Ok(())
            }
        }
    }

    /// Writes the registers as working drivers do, and turns the outputs on.
    pub(super) fn set_up(&mut self, timing: &Timing<'_>, scan_lines: usize) -> io::Result<()> {
        let part = self.part;
        let Some(commands) = part.commands() else {
            return Ok(());
        };
        if commands.length_of(Command::OutputsOn).is_some() {
            self.command(timing, Command::Unlock)?;
            self.command(timing, Command::OutputsOn)?;
        }
        for register in &commands.registers {
            let mut value = register.usual.or(register.required.then_some(0));
            if let Some((number, field)) = part.frame_memory().map(|it| it.scan_lines_field())
                && number == register.number
            {
                let mask = ((1 << field.len()) - 1) << field.start;
                let others = value.or(register.power_up).unwrap_or(0) & !mask;
                value = Some(others | (scan_lines as u16 - 1) << field.start);
            }
            if let Some(value) = value {
                let data = packed(&[value], part.register_bits());
                self.write_register(timing, register.number, &data)?;
            }
        }
        Ok(())
    }

    /// `frame` for a chip with commands. With frame memory, it gives each chip's word to all of its
    /// outputs in every scan line.
    pub(super) fn frame_by_command(&mut self, timing: &Timing<'_>, data: &Bits) -> io::Result<()> {
        if self.part.frame_memory().is_none() {
            return self.latch_data(timing, data);
        }
        for _ in 0..self.scan_lines()? * self.part.channels() {
            self.latch_data(timing, data)?;
        }
        self.swap(timing)
    }

    /// Shifts `data` with LE high for the last `length` clocks. Zeros go first if it is shorter.
    fn send(&mut self, timing: &Timing<'_>, data: &Bits, length: u32) -> io::Result<()> {
        if length == 0 {
            self.shift(timing, data)?;
            self.latch(timing);
            return Ok(());
        }
        let length = length as usize;
        for bit in (0..data.width().max(length)).rev() {
            if bit + 1 == length {
                let rise = self.next_rise_time(timing)?;
                let start = match timing.chosen(Interval::LeSetup) {
                    Some(setup) => rise - setup,
                    None => self.now,
                };
                self.writer.set(start.max(self.written), Role::Le, true);
            }
            self.clock(timing, data.get(bit))?;
        }
        self.writer.set(self.now, Role::Le, false);
        self.pause_after_le(timing, self.now);
        Ok(())
    }

    /// A command without data, if the chip has it.
    fn command(&mut self, timing: &Timing<'_>, command: Command) -> io::Result<()> {
        self.send_as(timing, &Bits::filled(0, Bit::Zero), command)
    }

    fn send_as(&mut self, timing: &Timing<'_>, data: &Bits, command: Command) -> io::Result<()> {
        match self.part.commands().and_then(|it| it.length_of(command)) {
            Some(length) => self.send(timing, data, length),
            None => Ok(()),
        }
    }

    pub(super) fn latch_data(&mut self, timing: &Timing<'_>, data: &Bits) -> io::Result<()> {
        self.send_as(timing, data, Command::Latch)?;
        // Some frame memories store a level only while the grey-scale clock runs.
        match self.part.frame_memory().and_then(|it| it.max_period_ratio) {
            Some(ratio) => self.grey(timing, self.bits.div_ceil(ratio as usize)),
            None => Ok(()),
        }
    }

    /// A word of one chip's width goes to every chip.
    fn write_register(&mut self, timing: &Timing<'_>, number: u8, data: &Bits) -> io::Result<()> {
        let chip_bits = self.part.register_bits();
        let is_one_word = data.width() <= chip_bits.next_multiple_of(4);
        let data = Bits::from_fn(self.bits, |bit| {
            data.get(if is_one_word { bit % chip_bits } else { bit })
        });
        self.command(timing, Command::Unlock)?;
        self.send_as(timing, &data, Command::Write(number))
    }

    /// `pattern` repeats over the chain's outputs, in wire order.
    fn for_each_output(&self, pattern: &[u16]) -> Vec<u16> {
        let outputs = self.part.outputs_in(self.bits);
        pattern.iter().copied().cycle().take(outputs).collect()
    }

    /// A whole picture for a chip with grey scale, and one scan line for a frame memory.
    fn levels(&mut self, timing: &Timing<'_>, pattern: &[u16]) -> io::Result<()> {
        let levels = self.for_each_output(pattern);
        let level_bits = self.part.level_bits() as usize;
        if self.part.frame_memory().is_none() {
            return self.frame(timing, &packed(&levels, level_bits));
        }
        let channels = self.part.channels();
        for output in 0..channels {
            let of_each_chip: Vec<u16> =
                levels[output..].iter().copied().step_by(channels).collect();
            self.latch_data(timing, &packed(&of_each_chip, level_bits))?;
        }
        Ok(())
    }

    fn dot_correction(&mut self, timing: &Timing<'_>, pattern: &[u16]) -> io::Result<()> {
        let Some(table) = self.part.grey_scale() else {
            return Ok(());
        };
        let data = packed(
            &self.for_each_output(pattern),
            table.dot_correction_bits.unwrap_or(0) as usize,
        );
        self.chip_action(timing, &ChipAction::Vprg { high: true })?;
        self.shift(timing, &data)?;
        self.latch(timing);
        self.chip_action(timing, &ChipAction::Vprg { high: false })?;
        self.owes_extra_clock = table.extra_clock;
        Ok(())
    }

    fn swap(&mut self, timing: &Timing<'_>) -> io::Result<()> {
        let clocks = self
            .part
            .frame_memory()
            .and_then(|it| it.clocks_before_swap);
        self.grey(timing, clocks.unwrap_or(0) as usize)?;
        self.now += timing.figure(&[Parameter::GreyToSwap]);
        self.command(timing, Command::Swap)?;
        self.now += timing.figure(&[Parameter::SwapToGrey]);
        Ok(())
    }

    /// Each pulse is low for half a period, and then high.
    fn grey(&mut self, timing: &Timing<'_>, pulses: usize) -> io::Result<()> {
        let pin = match self.part.frame_memory() {
            Some(_) => Role::Oe,
            None => Role::GreyClock,
        };
        let period = timing.grey_period();
        let low = Time::from_ps(period.ps() / 2);
        for _ in 0..pulses {
            self.writer.set(self.now + low, pin, true);
            self.now += period;
            self.writer.set(self.now, pin, false);
            self.check_time()?;
            self.flush_before(self.now)?;
        }
        Ok(())
    }

    /// `show` for a chip with a grey-scale clock: whole PWM cycles, or whole scans, for at least `time`.
    pub(super) fn show_with_grey_clock(
        &mut self,
        timing: &Timing<'_>,
        time: Time,
    ) -> io::Result<()> {
        let end = self.now + time;
        loop {
            match self.part.grey_scale().and_then(|it| it.cycle_clocks) {
                Some(clocks) => self.pwm_cycle(timing, clocks as usize)?,
                None => self.scan(timing)?,
            }
            if self.now >= end {
                return Ok(());
            }
        }
    }

    fn pwm_cycle(&mut self, timing: &Timing<'_>, clocks: usize) -> io::Result<()> {
        self.enable(true);
        self.now += timing.figure(&[Parameter::OeToGrey, Parameter::LeToGrey]);
        self.grey(timing, clocks)?;
        self.now += timing.figure(&[Parameter::GreyToOe]);
        self.enable(false);
        self.now += timing.figure(&[Parameter::OeHigh]).max(timing.high());
        Ok(())
    }

    fn scan(&mut self, timing: &Timing<'_>) -> io::Result<()> {
        let lines = self.scan_lines()?;
        let table = self.part.frame_memory();
        let clocks = match self.writer.chain().doubles_grey_clock() {
            Some(true) => table.and_then(|it| it.doubled_row_clocks()),
            Some(false) | None => table.and_then(|it| it.row_clocks),
        };
        let Some(clocks) = clocks else {
            let name = &self.part.name;
            return Err(io::Error::other(format!(
                "`show` needs `row_clocks` in the {name}'s part file; use `row` and `grey`"
            )));
        };
        for row in 0..lines {
            self.writer.set_row(self.now, row);
            self.grey(timing, clocks as usize)?;
        }
        Ok(())
    }

    /// What the chips' register has been set to by now.
    fn scan_lines(&mut self) -> io::Result<usize> {
        self.flush_before(self.now)?;
        let filling = self.writer.chain().filling();
        Ok(filling.and_then(|it| it.set_lines).unwrap_or(1))
    }
}

/// `values` in a row, each of `bits` bits, with the first on top.
fn packed(values: &[u16], bits: usize) -> Bits {
    Bits::from_fn(values.len() * bits, |index| {
        let value = values[values.len() - 1 - index / bits];
        Bit::from(u64::from(value) >> (index % bits) & 1 == 1)
    })
}
