//! Turns a script's actions into edges.

use std::io::{self, Write};

use ledscope_check::Role;
use ledscope_model::{Bit, Bits, Parameter, Part};
use ledscope_wave::Time;

use super::program::{Action, Key, Line, Program};
use super::timing::{Interval, Override, Timing};
use super::writer::Writer;

/// Edges are written once they are this old, even if no clock has come since.
const LONGEST_REACH: Time = Time::from_ns(1_000_000);

pub(super) struct Player<'a, W: Write> {
    pub writer: Writer<W>,
    pub part: &'a Part,
    pub bits: usize,
    /// When the next action starts.
    pub now: Time,
    last_rise: Option<Time>,
    /// An LE pulse has said when the next clock rises.
    next_rise: Option<Time>,
    /// Everything before this is written.
    pub written: Time,
    enabled: bool,
    /// A dot correction has been sent, so the next levels get one more clock.
    pub owes_extra_clock: bool,
}

pub(super) fn play(program: &Program, output: impl Write) -> io::Result<()> {
    let part = &program.bus.options.part;
    let mut timing = Timing::new(part);
    let mut player = Player {
        writer: Writer::new(program, output)?,
        part,
        bits: program.bus.bits,
        now: timing.period(),
        last_rise: None,
        next_rise: None,
        written: Time::ZERO,
        enabled: false,
        owes_extra_clock: false,
    };
    if program.sets_up {
        player.set_up(
            &timing.with(opening_settings(program).as_slice()),
            program.scan_lines,
        )?;
    }
    player.lines(&program.lines, &mut timing)?;
    player.writer.finish(player.now + timing.period())
}

/// What `set` and `clock` choose before the first action, which holds for the set-up too.
fn opening_settings(program: &Program) -> Vec<Override> {
    let lines = program.lines.iter();
    let settings = lines.take_while(|line| matches!(line.action, Action::Set));
    settings
        .flat_map(|line| line.overrides.iter().copied())
        .collect()
}

impl<'a, W: Write> Player<'a, W> {
    fn lines(&mut self, lines: &[Line], lasting: &mut Timing<'a>) -> io::Result<()> {
        let mut lines = lines.iter().peekable();
        while let Some(line) = lines.next() {
            let timing = lasting.with(&line.overrides);
            let has_commands = self.part.commands().is_some();
            let is_latch = |next: &&Line| has_commands && matches!(next.action, Action::Latch);
            match &line.action {
                // A command's LE pulse lies over the last bits of its data.
                Action::Shift(data) if lines.next_if(is_latch).is_some() => {
                    self.latch_data(&timing, data)?
                }
                Action::Set => *lasting = timing,
                Action::Shift(data) => self.shift(&timing, data)?,
                Action::Frame(data) => self.frame(&timing, data)?,
                Action::Latch => self.latch(&timing),
                Action::Enable { on } => self.enable(*on),
                Action::SetLe { high } => self.writer.set(self.now, Role::Le, *high),
                Action::DriveSdo { on } => self.writer.drive_sdo(self.now, *on),
                Action::Row(row) => self.writer.set_row(self.now, *row),
                Action::Gap(time) => {
                    self.now = self.writer.pause(self.now, *time)?;
                    self.written = self.now;
                }
                Action::Chip(action) => self.chip_action(&timing, action)?,
                Action::Show(time) if self.part.has_grey_clock() => {
                    self.show_with_grey_clock(&timing, *time)?;
                }
                Action::Show(time) => {
                    self.enable(true);
                    self.now += *time;
                    self.enable(false);
                    self.now += timing.high();
                }
                Action::Wait(time) => self.now += *time,
                Action::Key(key) => self.key(&timing, *key)?,
                Action::Detect => self.detect(&timing)?,
                Action::Repeat { count, lines } => {
                    for _ in 0..*count {
                        self.lines(lines, lasting)?;
                    }
                }
            }
            self.check_time()?;
            // A later edge may reach back as far as the last clock, unless that is long past.
            if self
                .last_rise
                .is_none_or(|rise| self.now - rise > LONGEST_REACH)
            {
                self.flush_before(self.now - LONGEST_REACH)?;
            }
        }
        Ok(())
    }

    pub fn check_time(&self) -> io::Result<()> {
        if self.now > Time::MAX {
            Err(io::Error::other(
                "the script runs for more than the 26 days that a trace may span",
            ))
        } else {
            Ok(())
        }
    }

    pub fn flush_before(&mut self, time: Time) -> io::Result<()> {
        self.written = self.written.max(time);
        self.writer.flush_before(self.written)
    }

    pub fn enable(&mut self, on: bool) {
        self.enabled = on;
        self.writer.set(self.now, Role::Oe, !on);
    }

    pub fn next_rise_time(&self, timing: &Timing<'_>) -> io::Result<Time> {
        match self.next_rise {
            Some(rise) if rise >= self.now => Ok(rise),
            _ => Ok(self.now + timing.low().map_err(io::Error::other)?),
        }
    }

    /// One period: CLK is low from `now`, rises, and falls at the new `now`.
    pub fn clock(&mut self, timing: &Timing<'_>, sdi: Bit) -> io::Result<()> {
        let low = timing.low().map_err(io::Error::other)?;
        let rise = self.next_rise_time(timing)?;
        self.next_rise = None;
        let change = self.sdi_change(timing, rise, low).max(self.written);
        self.writer.set(change, Role::Sdi, sdi);
        self.writer.set(rise, Role::Clk, true);
        self.last_rise = Some(rise);
        self.now = rise + timing.high();
        if let Some(delay) = timing.chosen(Interval::SdoDelay) {
            let edge = if self.part.sdo_on_falling_clock {
                self.now
            } else {
                rise
            };
            self.writer.delay_sdo(edge, delay);
        }
        self.writer.set(self.now, Role::Clk, false);
        self.check_time()?;
        self.flush_before(rise)
    }

    /// When SDI takes the bit for the clock at `rise`: with CLK falling, unless the script has placed it.
    fn sdi_change(&self, timing: &Timing<'_>, rise: Time, low: Time) -> Time {
        if let Some(setup) = timing.chosen(Interval::SdiSetup) {
            return rise - setup;
        }
        if let Some(hold) = timing.chosen(Interval::SdiHold)
            && let Some(last_rise) = self.clock_just_ended(timing)
        {
            return (last_rise + hold).min(rise);
        }
        self.now.min(rise - low)
    }

    fn clocks(&mut self, timing: &Timing<'_>, count: usize) -> io::Result<()> {
        for _ in 0..count {
            self.clock(timing, Bit::One)?;
        }
        Ok(())
    }

    pub fn shift(&mut self, timing: &Timing<'_>, data: &Bits) -> io::Result<()> {
        for bit in (0..data.width()).rev() {
            self.clock(timing, data.get(bit))?;
        }
        Ok(())
    }

    pub fn frame(&mut self, timing: &Timing<'_>, data: &Bits) -> io::Result<()> {
        if self.part.commands().is_some() {
            return self.frame_by_command(timing, data);
        }
        self.shift(timing, data)?;
        self.latch(timing);
        if std::mem::take(&mut self.owes_extra_clock) {
            self.clock(timing, Bit::Zero)?;
        }
        Ok(())
    }

    /// The last rising CLK, if nothing has come after its period.
    fn clock_just_ended(&self, timing: &Timing<'_>) -> Option<Time> {
        self.last_rise
            .filter(|&rise| self.now <= rise + timing.high())
    }

    pub fn latch(&mut self, timing: &Timing<'_>) {
        let after_clock = timing.high() + timing.figure(&[Parameter::ClkFallToLe]);
        let rise = self.clock_just_ended(timing).map_or(self.now, |rise| {
            rise + timing.or_legal(Interval::LeSetup, &[Parameter::LeSetup], after_clock)
        });
        let fall = rise + timing.or_legal(Interval::LeWidth, &[Parameter::LeWidth], timing.high());
        self.writer.set(rise.max(self.written), Role::Le, true);
        self.writer.set(fall.max(self.written), Role::Le, false);
        self.pause_after_le(timing, fall);
        if self.next_rise.is_none() {
            let wait = timing.figure(&[Parameter::LeRiseSetup, Parameter::LeToOe]);
            self.now = self.now.max(rise + wait - timing.low().unwrap_or_default());
        }
    }

    pub fn pause_after_le(&mut self, timing: &Timing<'_>, fall: Time) {
        self.next_rise = timing.chosen(Interval::LeToClk).map(|gap| fall + gap);
        let pause = if self.next_rise.is_some() {
            Time::ZERO
        } else {
            timing.figure(&[Parameter::LeLow]).max(timing.high())
        };
        self.now = self.now.max(fall + pause);
    }

    fn key(&mut self, timing: &Timing<'_>, key: Key) -> io::Result<()> {
        if self.enabled {
            self.enable(false);
        }
        self.now += timing.figure(&[Parameter::WakeUp]);
        self.clocks(timing, 1)?;
        let width = timing.or_legal(Interval::KeyOeWidth, &[Parameter::OeWidth], timing.period());
        // A pulse shorter than the period is centred on its clock; a longer one stretches the period.
        let spare = Time::from_ps((timing.period() - width).ps().max(0) / 2);
        let start =
            (self.now + spare).min(self.now + timing.low().unwrap_or_default() - Time::from_ps(1));
        self.writer.set(start, Role::Oe, false);
        self.writer.set(start + width, Role::Oe, true);
        self.clocks(timing, 1)?;
        self.now = self.now.max(start + width);
        self.clocks(timing, 1)?;
        self.writer.set(self.now, Role::Le, key == Key::Enter);
        self.clocks(timing, 1)?;
        self.writer.set(self.now, Role::Le, false);
        self.clocks(timing, 1)
    }

    fn detect(&mut self, timing: &Timing<'_>) -> io::Result<()> {
        let ones = Bits::filled(self.bits, Bit::One);
        // Where LE writes the configuration in detection mode, the pattern must be latched before.
        let ones_first = self
            .part
            .detection
            .as_ref()
            .is_some_and(|detection| detection.configuration_latch);
        if ones_first {
            self.frame(timing, &ones)?;
            self.key(timing, Key::Enter)?;
        } else {
            self.key(timing, Key::Enter)?;
            self.frame(timing, &ones)?;
        }
        self.now += timing.figure(&[Parameter::WakeUp]);
        let fell = self.now;
        self.enable(true);
        self.clocks(timing, 2)?;
        let last_clock = fell
            + timing.or_legal(
                Interval::DetectTime,
                &[Parameter::DetectTime, Parameter::OeWidth],
                Time::ZERO,
            );
        self.next_rise = Some(last_clock.max(self.now + timing.low().unwrap_or_default()));
        self.clocks(timing, 1)?;
        self.enable(false);
        self.clocks(timing, self.bits)?;
        self.key(timing, Key::Resume)
    }
}
