//! Writes a run of the design as a VCD.

use std::io;
use std::ops::ControlFlow;

use ledscope_check::Error;
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, Value, VarType};

use super::harness::Harness;
use crate::circuit::graph::Wire;
use crate::circuit::simulation::Simulation;
use crate::circuit::stimulus::Stimulus;
use crate::netlist::gates::Port;

/// A port in the file.
struct Signal {
    id: IdCode,
    /// The most significant bit first: its value, and whether it is unknown.
    bits: Vec<(Wire, Wire)>,
    shown: Vec<Value>,
    /// It is the clock, and a step is a whole cycle of it.
    pulses_in_each_step: bool,
}

/// The ports stand in one scope with the module's name. A bit is `x` while the wire that `unknown_if` gives for it is high.
pub fn write(
    harness: &Harness<'_>,
    ports: &[&Port],
    unknown_if: impl Fn(&Port, Wire) -> Wire,
    stimulus: &Stimulus,
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut vcd = vcd::Writer::new(&mut bytes);
    let written = write_header(&mut vcd, harness, ports, unknown_if)
        .and_then(|signals| write_steps(&mut vcd, harness, signals, stimulus));
    written.map_err(|error| {
        harness
            .design
            .error(format!("cannot write a waveform: {error}"))
    })?;
    Ok(bytes)
}

type Writer<'a> = vcd::Writer<&'a mut Vec<u8>>;

fn write_header(
    vcd: &mut Writer<'_>,
    harness: &Harness<'_>,
    ports: &[&Port],
    unknown_if: impl Fn(&Port, Wire) -> Wire,
) -> io::Result<Vec<Signal>> {
    vcd.version("ledscope prove")?;
    match harness.steps.tick_fs() {
        1 => vcd.timescale(1, TimescaleUnit::FS)?,
        _ => vcd.timescale(1, TimescaleUnit::PS)?,
    }
    vcd.add_module(&harness.design.netlist.module)?;
    let mut signals = Vec::new();
    for port in ports {
        let (high, low) = port.range;
        let range = (high != low).then_some(ReferenceIndex::Range(high as i32, low as i32));
        let wires = harness.instance.wires(&port.nets).into_iter().rev();
        let is_clock = port.is_input && port.nets == [harness.design.clock];
        signals.push(Signal {
            id: vcd.add_var(VarType::Wire, port.nets.len() as u32, &port.name, range)?,
            bits: wires.map(|wire| (wire, unknown_if(port, wire))).collect(),
            shown: Vec::new(),
            pulses_in_each_step: is_clock && !harness.steps.are_half_cycles,
        });
    }
    vcd.upscope()?;
    vcd.enddefinitions()?;
    Ok(signals)
}

fn write_steps(
    vcd: &mut Writer<'_>,
    harness: &Harness<'_>,
    mut signals: Vec<Signal>,
    stimulus: &Stimulus,
) -> io::Result<()> {
    let steps = harness.steps;
    let ticks = |fs: u128| (fs / steps.tick_fs()) as u64;
    let bits = signals.iter().flat_map(|signal| &signal.bits);
    let watched: Vec<Wire> = bits
        .flat_map(|&(value, unknown)| [value, unknown])
        .collect();
    let clock = signals.iter().position(|signal| signal.pulses_in_each_step);
    let clock = clock.map(|position| signals.remove(position).id);

    let mut write_step = |step: usize, simulation: &Simulation| {
        vcd.timestamp(ticks(steps.start_fs(step)))?;
        for signal in &mut signals {
            signal.write_change(vcd, simulation)?;
        }
        if let Some(clock) = clock {
            vcd.change_scalar(clock, step > 0)?;
            vcd.timestamp(ticks(steps.middle_fs(step)))?;
            vcd.change_scalar(clock, false)?;
        }
        Ok(())
    };
    let mut written: io::Result<()> = Ok(());
    Simulation::new(&harness.circuit, &watched).replay(stimulus, |step, simulation| {
        written = write_step(step, simulation);
        match written {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    });
    written?;
    vcd.timestamp(ticks(steps.start_fs(stimulus.steps)))
}

impl Signal {
    fn write_change(&mut self, vcd: &mut Writer<'_>, simulation: &Simulation) -> io::Result<()> {
        let values = self
            .bits
            .iter()
            .map(|&(value, unknown)| match simulation.is_high(unknown) {
                true => Value::X,
                false => simulation.is_high(value).into(),
            });
        if values.clone().eq(self.shown.iter().copied()) {
            return Ok(());
        }
        self.shown = values.collect();
        match self.shown[..] {
            [value] => vcd.change_scalar(self.id, value),
            _ => vcd.change_vector(self.id, self.shown.iter().copied()),
        }
    }
}
