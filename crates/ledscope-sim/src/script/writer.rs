//! Puts a script's edges in order, adds the model's SDO, and writes them.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use ledscope_check::{Bus, Layout, Replay, Role};
use ledscope_model::{Bit, Chain, Part};
use ledscope_wave::{Level, Levels, Step, Time};
use vcd::{IdCode, SimulationCommand, TimescaleUnit, Value};

use super::program::Program;
use crate::board::{sdo_delay, with_leds};

const WIRES: [(Role, &str); 7] = [
    (Role::Clk, "clk"),
    (Role::Sdi, "sdi"),
    (Role::Le, "le"),
    (Role::Oe, "oe_n"),
    (Role::Sdo, "sdo"),
    (Role::GreyClock, "gsclk"),
    (Role::Vprg, "vprg"),
];

/// A panel's address, as one vector.
struct RowLines {
    id: IdCode,
    width: u32,
    /// The changes that are not written yet.
    pending: BTreeMap<Time, usize>,
    current: usize,
}

pub(super) struct Writer<W: Write> {
    vcd: vcd::Writer<BufWriter<W>>,
    layout: Layout,
    /// By the pin's bit in a step.
    ids: BTreeMap<usize, IdCode>,
    /// The edges that are not written yet.
    pending: BTreeMap<(Time, Role), Bit>,
    part: Part,
    replay: Replay,
    /// The model's SDO, which the wire follows with a delay.
    sdo: Bit,
    /// For a rising CLK whose SDO delay the script has set.
    chosen_delays: BTreeMap<Time, Time>,
    last_sdo_edge: Time,
    /// When the script connects or disconnects SDO.
    sdo_switches: BTreeMap<Time, bool>,
    drives_sdo: bool,
    rows: Option<RowLines>,
}

impl<W: Write> Writer<W> {
    pub fn new(program: &Program, output: W) -> io::Result<Self> {
        let mut writer = Self {
            vcd: vcd::Writer::new(BufWriter::new(output)),
            layout: program.bus.wiring.layout(),
            ids: BTreeMap::new(),
            pending: BTreeMap::new(),
            part: program.bus.options.part.clone(),
            replay: with_leds(&program.bus, &program.faults),
            sdo: Bit::Unknown,
            chosen_delays: BTreeMap::new(),
            last_sdo_edge: Time::ZERO,
            sdo_switches: BTreeMap::new(),
            drives_sdo: true,
            rows: None,
        };
        writer.write_header(&program.bus, program.last_row)?;
        writer.set(Time::ZERO, Role::Clk, false);
        writer.set(Time::ZERO, Role::Sdi, false);
        writer.set(Time::ZERO, Role::Le, false);
        writer.set(Time::ZERO, Role::GreyClock, false);
        writer.set(Time::ZERO, Role::Vprg, false);
        // OE starts off; as a grey-scale clock, it starts low.
        let is_clock = writer.part.frame_memory().is_some();
        writer.set(Time::ZERO, Role::Oe, !is_clock);
        Ok(writer)
    }

    fn write_header(&mut self, bus: &Bus, last_row: Option<usize>) -> io::Result<()> {
        let part = &bus.options.part;
        let name = part.name.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let comment = format!("{name} at {} V, {} bits", part.vdd(), bus.bits);
        self.vcd.version("ledscope generate")?;
        self.vcd.comment(&comment)?;
        self.vcd.timescale(1, TimescaleUnit::PS)?;
        self.vcd.add_module("leds")?;
        for (role, name) in WIRES {
            let name = match role {
                Role::Oe if part.frame_memory().is_some() => "gclk",
                _ => name,
            };
            for pin in self.layout.pins(role) {
                self.ids.insert(pin, self.vcd.add_wire(1, name)?);
            }
        }
        if let Some(last_row) = last_row {
            let width = last_row.max(1).ilog2() + 1;
            self.rows = Some(RowLines {
                id: self.vcd.add_wire(width, "row")?,
                width,
                pending: BTreeMap::new(),
                current: 0,
            });
        }
        self.vcd.upscope()?;
        self.vcd.enddefinitions()
    }

    pub fn set(&mut self, time: Time, pin: Role, bit: impl Into<Bit>) {
        self.pending.insert((time, pin), bit.into());
    }

    pub fn set_row(&mut self, time: Time, row: usize) {
        if let Some(rows) = &mut self.rows {
            rows.pending.insert(time, row);
        }
    }

    pub fn drive_sdo(&mut self, time: Time, on: bool) {
        self.sdo_switches.insert(time, on);
    }

    /// Stops the dump for `length`, once all edges up to `start` are out. Returns when it goes on.
    pub fn pause(&mut self, start: Time, length: Time) -> io::Result<Time> {
        self.flush_before(Time::from_ps(i64::MAX))?;
        let start = start.max(self.last_sdo_edge) + Time::from_ps(1);
        let end = start + length.max(Time::from_ps(1));
        self.vcd.timestamp(start.ps() as u64)?;
        self.vcd.begin(SimulationCommand::Dumpoff)?;
        self.vcd.end()?;
        self.vcd.timestamp(end.ps() as u64)?;
        self.vcd.begin(SimulationCommand::Dumpon)?;
        self.write_pins(self.replay.levels(), !0)?;
        self.write_row()?;
        self.vcd.end()?;
        Ok(end + Time::from_ps(1))
    }

    /// The model, as far as the edges are written.
    pub fn chain(&self) -> &Chain {
        &self.replay.chain
    }

    pub fn delay_sdo(&mut self, rise: Time, delay: Time) {
        self.chosen_delays.insert(rise, delay);
    }

    /// Writes everything before `end`.
    pub fn flush_before(&mut self, end: Time) -> io::Result<()> {
        while let Some(time) = self.next_time()
            && time < end
        {
            let levels = self.take_edges_at(time);
            self.write_step(time, levels)?;
            self.replay.step(Step::new(time, levels));
            self.follow_sdo(time);
        }
        Ok(())
    }

    fn next_time(&self) -> Option<Time> {
        let edge = self.pending.keys().next().map(|(time, _)| time);
        let row = self
            .rows
            .as_ref()
            .and_then(|rows| rows.pending.keys().next());
        let sdo_switch = self.sdo_switches.keys().next();
        [edge, row, sdo_switch].into_iter().flatten().min().copied()
    }

    /// The levels after the pending edges at `time`, which must be the earliest.
    fn take_edges_at(&mut self, time: Time) -> Levels {
        let mut levels = self.replay.levels();
        while let Some(edge) = self.pending.first_entry() {
            let (edge_time, role) = *edge.key();
            if edge_time != time {
                break;
            }
            let level = match edge.remove() {
                Bit::Zero => Level::Low,
                Bit::One => Level::High,
                Bit::Unknown => Level::Unknown,
            };
            for pin in self.layout.pins(role) {
                levels.set(pin, level);
            }
        }
        levels
    }

    fn write_step(&mut self, time: Time, levels: Levels) -> io::Result<()> {
        let is_first = time == Time::ZERO;
        let changed = if is_first {
            !0
        } else {
            levels.changes(self.replay.levels())
        };
        let mut row_changes = is_first;
        if let Some(rows) = &mut self.rows
            && let Some(row) = rows.pending.remove(&time)
        {
            rows.current = row;
            row_changes = true;
        }
        if changed != 0 || row_changes {
            self.vcd.timestamp(time.ps() as u64)?;
        }
        if row_changes {
            self.write_row()?;
        }
        self.write_pins(levels, changed)
    }

    fn write_row(&mut self) -> io::Result<()> {
        let Some(rows) = &self.rows else {
            return Ok(());
        };
        let lines = (0..rows.width).rev();
        let values = lines.map(|line| Value::from((rows.current >> line) & 1 == 1));
        self.vcd.change_vector(rows.id, values)
    }

    /// Writes the level of each pin in the mask `pins`.
    fn write_pins(&mut self, levels: Levels, pins: u64) -> io::Result<()> {
        for (&pin, &id) in &self.ids {
            if pins & (1 << pin) != 0 {
                let value = match levels.get(pin) {
                    Level::Low => Value::V0,
                    Level::High => Value::V1,
                    Level::Unknown => Value::X,
                };
                self.vcd.change_scalar(id, value)?;
            }
        }
        Ok(())
    }

    /// Adds SDO's edge, if the step at `time` has changed the model's.
    fn follow_sdo(&mut self, time: Time) {
        let chosen_delay = self.chosen_delays.remove(&time);
        if let Some(on) = self.sdo_switches.remove(&time) {
            self.drives_sdo = on;
        }
        let sdo = if self.drives_sdo {
            self.replay.sdo(0)
        } else {
            Bit::Unknown
        };
        if sdo == self.sdo {
            return;
        }
        self.sdo = sdo;
        let delay = chosen_delay.unwrap_or_else(|| sdo_delay(&self.part, sdo));
        // A fast edge must not overtake the slow one before it.
        self.last_sdo_edge = self.last_sdo_edge.max(time + delay);
        self.set(self.last_sdo_edge, Role::Sdo, sdo);
    }

    pub fn finish(mut self, end: Time) -> io::Result<()> {
        self.flush_before(Time::from_ps(i64::MAX))?;
        let end = end.max(self.last_sdo_edge);
        self.vcd.timestamp(end.ps() as u64)?;
        self.vcd.flush()
    }
}
