//! `decode --format vcd`: the pins, with what ledscope makes of them, for a waveform viewer.

use std::collections::VecDeque;
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

use ledscope_check::{Bus, Event, Observer, Replay, Role, Rule};
use ledscope_model::{Bit, Bits, Latched, Mode};
use ledscope_wave::{Levels, Step, Time};
use vcd::{IdCode, SimulationCommand, TimescaleUnit, Value, VarType};

/// Writes a VCD of the bus that it observes.
pub struct AnnotatedVcd<W: Write> {
    writer: vcd::Writer<BufWriter<W>>,
    written: io::Result<()>,
    replay: Replay,
    pins: Vec<(usize, IdCode)>,
    /// By lane.
    frame_ids: Vec<IdCode>,
    outputs: Vec<(IdCode, Option<Bits>)>,
    index_id: IdCode,
    mode: (IdCode, Option<Mode>),
    finding_id: IdCode,
    rule: (IdCode, Option<String>),
    /// Frames that wait for their step: its number, their index and their data.
    frames: VecDeque<(u64, u64, Vec<Bits>)>,
    steps: u64,
    /// VCD has no negative times, so a capture that starts before zero is moved.
    origin: Option<Time>,
    stamped: Option<Time>,
}

fn value(bit: Bit) -> Value {
    [Value::V0, Value::V1, Value::X][bit as usize]
}

fn values(bits: &Bits) -> impl Iterator<Item = Value> + '_ {
    (0..bits.width()).rev().map(|bit| value(bits.get(bit)))
}

impl<W: Write> AnnotatedVcd<W> {
    /// Writes the header.
    pub fn new(bus: &Bus, output: W) -> io::Result<Self> {
        let mut writer = vcd::Writer::new(BufWriter::new(output));
        let layout = bus.wiring.layout();
        writer.version("ledscope")?;
        if let Some(sampling) = bus.sampling {
            // In sigrok's words, so that the file is read back as sampled.
            writer.comment(&format!(
                "Acquisition with {0}/{0} channels at {1} Hz",
                bus.wiring.pins().len(),
                sampling.period.hertz()
            ))?;
        }
        writer.timescale(1, TimescaleUnit::PS)?;
        writer.add_module("leds")?;
        let mut pins = Vec::new();
        for (pin, role, label) in bus.wiring.rows() {
            let name = if role == Role::Oe {
                "oe_n".into()
            } else {
                label.to_lowercase()
            };
            let name = name
                .split_once(' ')
                .map_or(name.clone(), |(name, lane)| format!("{name}[{lane}]"));
            pins.push((pin, writer.add_wire(1, &name)?));
        }
        writer.add_module("decoded")?;
        let mut lanes = |name: &str| -> io::Result<Vec<IdCode>> {
            (0..layout.lanes)
                .map(|lane| {
                    writer.add_wire(
                        bus.bits as u32,
                        &if layout.lanes > 1 {
                            format!("{name}{lane}")
                        } else {
                            name.into()
                        },
                    )
                })
                .collect()
        };
        let (frame_ids, outputs) = (
            lanes("frame")?,
            lanes("outputs")?.into_iter().map(|id| (id, None)).collect(),
        );
        let index_id = writer.add_var(VarType::Integer, 32, "frame_index", None)?;
        let (mode, finding_id) = (
            (writer.add_wire(1, "detection_mode")?, None),
            writer.add_wire(1, "finding")?,
        );
        let rule = (
            writer.add_var(VarType::String, 1, "finding_rule", None)?,
            None,
        );
        writer.upscope()?;
        writer.upscope()?;
        writer.enddefinitions()?;
        let (frames, replay) = (VecDeque::new(), Replay::new(bus));
        Ok(Self {
            writer,
            written: Ok(()),
            replay,
            pins,
            frame_ids,
            outputs,
            index_id,
            mode,
            finding_id,
            rule,
            frames,
            steps: 0,
            origin: None,
            stamped: None,
        })
    }

    /// Ends the file at `end`, and returns the first failure.
    pub fn finish(mut self, end: Time) -> io::Result<()> {
        std::mem::replace(&mut self.written, Ok(()))?;
        self.stamp(end)?;
        self.write_frames()?;
        self.writer.flush()
    }

    fn stamp(&mut self, time: Time) -> io::Result<()> {
        let origin = *self.origin.get_or_insert(time.min(Time::ZERO));
        if self.stamped.replace(time) == Some(time) {
            Ok(())
        } else {
            self.writer.timestamp((time - origin).ps() as u64)
        }
    }

    fn write_frames(&mut self) -> io::Result<()> {
        while let Some((_, index, data)) = self.frames.pop_front_if(|frame| frame.0 <= self.steps) {
            self.writer.change_vector(
                self.index_id,
                (0..32).rev().map(|bit| Value::from(index >> bit & 1 == 1)),
            )?;
            self.frame_ids
                .iter()
                .zip(&data)
                .try_for_each(|(&id, lane)| self.writer.change_vector(id, values(lane)))?;
        }
        Ok(())
    }

    fn write_findings(&mut self, findings: &[(u64, Rule)]) -> io::Result<()> {
        if findings.is_empty() && self.rule.1.as_deref() == Some("-") {
            return Ok(());
        }
        let mut names: Vec<_> = findings.iter().map(|finding| finding.1.name()).collect();
        names.dedup();
        self.writer
            .change_scalar(self.finding_id, !names.is_empty())?;
        self.writer.change_string(
            self.rule.0,
            self.rule.1.insert(if names.is_empty() {
                "-".into()
            } else {
                names.join("+")
            }),
        )
    }

    fn write_step(&mut self, step: Step, findings: &[(u64, Rule)]) -> io::Result<()> {
        self.stamp(step.time())?;
        let mut changed = if self.steps == 0 {
            !0
        } else {
            self.replay.levels().changes(step.levels())
        };
        if step.is_gap() {
            self.writer.begin(SimulationCommand::Dumpoff)?;
            self.writer.end()?;
            self.writer.begin(SimulationCommand::Dumpon)?;
            self.writer.end()?;
            changed = !0;
        }
        let (levels, controls): (Levels, _) = (
            step.levels(),
            (self.replay.chain.le(), self.replay.chain.oe()),
        );
        for &(pin, id) in self.pins.iter().filter(|pin| changed >> pin.0 & 1 == 1) {
            self.writer.change_scalar(
                id,
                [Value::V0, Value::V1, Value::X][levels.get(pin) as usize],
            )?;
        }
        self.replay.step(step);
        let chain = &self.replay.chain;
        if changed == !0
            || controls != (chain.le(), chain.oe())
            || chain.transparent() != Latched::Nothing
        {
            for (lane, (id, shown)) in self.outputs.iter_mut().enumerate() {
                let outputs = chain.outputs(lane);
                if shown.as_ref() != Some(&outputs) {
                    self.writer
                        .change_vector(*id, values(shown.insert(outputs)))?;
                }
            }
        }
        if self.mode.1.replace(chain.mode()) != Some(chain.mode()) {
            self.writer
                .change_scalar(self.mode.0, chain.mode() == Mode::Detection)?;
        }
        self.write_frames()?;
        self.steps += 1;
        self.write_findings(findings)
    }

    fn write_steps(&mut self, steps: &[Step], mut findings: &[(u64, Rule)]) -> io::Result<()> {
        for &step in steps {
            let here;
            (here, findings) = findings.split_at(
                findings
                    .iter()
                    .take_while(|finding| finding.0 <= self.steps)
                    .count(),
            );
            self.write_step(step, here)?;
        }
        // What is left was found at the trace's end.
        if !findings.is_empty() {
            self.write_findings(findings)?;
        }
        self.writer.flush()
    }
}

impl<W: Write + Send> Observer for AnnotatedVcd<W> {
    fn event(&mut self, event: Event<'_>, step: u64) {
        if let Event::Frame(frame) = event {
            self.frames
                .push_back((step, frame.index, frame.data.clone()));
        }
    }

    fn steps(&mut self, steps: &[Step], findings: &[(u64, Rule)]) -> ControlFlow<()> {
        if self.written.is_ok() {
            self.written = self.write_steps(steps, findings);
        }
        if self.written.is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn wants_findings(&self) -> bool {
        true
    }
}
