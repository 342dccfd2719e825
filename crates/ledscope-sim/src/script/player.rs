//! Turns a script's actions into edges.

use std::io::{self, Write};

use ledscope_check::Role;
use ledscope_model::{Bit, Bits, Parameter, Part};
use ledscope_wave::Time;

use super::program::{Action, Key, Line, Program};
use super::timing::{Interval, Timing};
use super::writer::Writer;

/// Edges are written once they are this old, even if no clock has come since.
const LONGEST_REACH: Time = Time::from_ns(1_000_000);

struct Player<'a, W: Write> {
    writer: Writer<W>,
    part: &'a Part,
    bits: usize,
    /// When the next action starts.
    now: Time,
    last_rise: Option<Time>,
    /// An LE pulse has said when the next clock rises.
    next_rise: Option<Time>,
    /// Everything before this is written.
    written: Time,
    enabled: bool,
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
    };
    player.lines(&program.lines, &mut timing)?;
    player.writer.finish(player.now + timing.period())
}

impl<'a, W: Write> Player<'a, W> {
    fn lines(&mut self, lines: &[Line], lasting: &mut Timing<'a>) -> io::Result<()> {
        for line in lines {
            let timing = lasting.with(&line.overrides);
            match &line.action {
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

    fn check_time(&self) -> io::Result<()> {
        if self.now > Time::MAX {
            Err(io::Error::other(
                "the script runs for more than the 26 days that a trace may span",
            ))
        } else {
            Ok(())
        }
    }

    fn flush_before(&mut self, time: Time) -> io::Result<()> {
        self.written = self.written.max(time);
        self.writer.flush_before(self.written)
    }

    fn enable(&mut self, on: bool) {
        self.enabled = on;
        self.writer.set(self.now, Role::Oe, !on);
    }

    /// One period: CLK is low from `now`, rises, and falls at the new `now`.
    fn clock(&mut self, timing: &Timing<'_>, sdi: Bit) -> io::Result<()> {
        let low = timing.low().map_err(io::Error::other)?;
        let rise = match self.next_rise.take() {
            Some(rise) if rise >= self.now => rise,
            _ => self.now + low,
        };
        let change = self.sdi_change(timing, rise, low).max(self.written);
        self.writer.set(change, Role::Sdi, sdi);
        self.writer.set(rise, Role::Clk, true);
        if let Some(delay) = timing.chosen(Interval::SdoDelay) {
            self.writer.delay_sdo(rise, delay);
        }
        self.last_rise = Some(rise);
        self.now = rise + timing.high();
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

    fn shift(&mut self, timing: &Timing<'_>, data: &Bits) -> io::Result<()> {
        for bit in (0..data.width()).rev() {
            self.clock(timing, data.get(bit))?;
        }
        Ok(())
    }

    fn frame(&mut self, timing: &Timing<'_>, data: &Bits) -> io::Result<()> {
        self.shift(timing, data)?;
        self.latch(timing);
        Ok(())
    }

    /// The last rising CLK, if nothing has come after its period.
    fn clock_just_ended(&self, timing: &Timing<'_>) -> Option<Time> {
        self.last_rise
            .filter(|&rise| self.now <= rise + timing.high())
    }

    fn latch(&mut self, timing: &Timing<'_>) {
        let rise = self.clock_just_ended(timing).map_or(self.now, |rise| {
            rise + timing.or_legal(Interval::LeSetup, &[Parameter::LeSetup], timing.high())
        });
        let fall = rise + timing.or_legal(Interval::LeWidth, &[Parameter::LeWidth], timing.high());
        self.writer.set(rise.max(self.written), Role::Le, true);
        self.writer.set(fall.max(self.written), Role::Le, false);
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
