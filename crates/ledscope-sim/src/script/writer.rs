//! Puts a script's edges in order, adds the model's SDO, and writes them.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use ledscope_check::{Replay, Role};
use ledscope_model::Bit;
use ledscope_wave::{Level, Step, Time};
use vcd::{IdCode, TimescaleUnit, Value};

use super::Script;
use crate::live::instance::{sdo_delays, with_leds};

pub(super) struct Writer<W: Write> {
    vcd: vcd::Writer<BufWriter<W>>,
    /// By the pin's bit in a step, which for one lane is its role's number.
    ids: BTreeMap<usize, IdCode>,
    pending: BTreeMap<(Time, Role), Bit>,
    replay: Replay,
    sdo: Bit,
    sdo_delays: [Time; 3],
    /// For a rising CLK whose SDO delay the script has set.
    chosen_delays: BTreeMap<Time, Time>,
    last_sdo: Time,
}

impl<W: Write> Writer<W> {
    pub fn new(script: &Script, output: W) -> io::Result<Self> {
        let (mut vcd, part) = (
            vcd::Writer::new(BufWriter::new(output)),
            &script.bus.options.part,
        );
        vcd.version("ledscope generate")?;
        vcd.comment(&format!(
            "{} at {} V, {} bits",
            part.name.replace(|c: char| !c.is_ascii_alphanumeric(), "-"),
            part.vdd(),
            script.bus.bits
        ))?;
        vcd.timescale(1, TimescaleUnit::PS)?;
        vcd.add_module("leds")?;
        let names = [
            (Role::Clk, "clk"),
            (Role::Sdi, "sdi"),
            (Role::Le, "le"),
            (Role::Oe, "oe_n"),
            (Role::Sdo, "sdo"),
        ];
        let ids = names
            .into_iter()
            .map(|(role, name)| Ok((role as usize, vcd.add_wire(1, name)?)))
            .collect::<io::Result<_>>()?;
        vcd.upscope()?;
        vcd.enddefinitions()?;
        let pending = [Role::Clk, Role::Sdi, Role::Le, Role::Oe]
            .map(|role| ((Time::ZERO, role), (role == Role::Oe).into()))
            .into();
        let replay = with_leds(&script.bus, &script.faults);
        Ok(Self {
            vcd,
            ids,
            pending,
            replay,
            sdo: Bit::Unknown,
            sdo_delays: sdo_delays(part),
            chosen_delays: BTreeMap::new(),
            last_sdo: Time::ZERO,
        })
    }

    pub fn set(&mut self, time: Time, pin: Role, bit: impl Into<Bit>) {
        self.pending.insert((time, pin), bit.into());
    }

    pub fn delay_sdo(&mut self, rise: Time, delay: Time) {
        self.chosen_delays.insert(rise, delay);
    }

    /// Writes everything before `end`.
    pub fn flush_before(&mut self, end: Time) -> io::Result<()> {
        while let Some(time) = self
            .pending
            .keys()
            .next()
            .map(|key| key.0)
            .filter(|&time| time < end)
        {
            let (before, mut levels) = (self.replay.levels(), self.replay.levels());
            while let Some(entry) = self
                .pending
                .first_entry()
                .filter(|entry| entry.key().0 == time)
            {
                levels.set(
                    entry.key().1 as usize,
                    [Level::Low, Level::High, Level::Unknown][entry.remove() as usize],
                );
            }
            let changed = if time == Time::ZERO {
                !0
            } else {
                before.changes(levels)
            };
            if changed != 0 {
                self.vcd.timestamp(time.ps() as u64)?;
            }
            for (&pin, &id) in self.ids.iter().filter(|(pin, _)| changed >> **pin & 1 == 1) {
                self.vcd.change_scalar(
                    id,
                    [Value::V0, Value::V1, Value::X][levels.get(pin) as usize],
                )?;
            }
            self.replay.step(Step::new(time, levels));
            let (sdo, chosen) = (self.replay.chain.sdo(0), self.chosen_delays.remove(&time));
            if std::mem::replace(&mut self.sdo, sdo) != sdo {
                self.last_sdo = self
                    .last_sdo
                    .max(time + chosen.unwrap_or(self.sdo_delays[sdo as usize]));
                self.set(self.last_sdo, Role::Sdo, sdo);
            }
        }
        Ok(())
    }

    pub fn finish(mut self, end: Time) -> io::Result<()> {
        self.flush_before(Time::from_ps(i64::MAX))?;
        self.vcd.timestamp(end.max(self.last_sdo).ps() as u64)?;
        self.vcd.flush()
    }
}
