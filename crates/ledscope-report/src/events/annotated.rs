//! `decode --format vcd`: the pins, with what ledscope makes of them, for a waveform viewer.

use std::collections::VecDeque;
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

use ledscope_check::{Bus, Event, Observer, Replay, Role, Rule};
use ledscope_model::{Bit, Bits, Latched, Mode};
use ledscope_wave::{Level, Step, Time};
use vcd::{IdCode, SimulationCommand, TimescaleUnit, Value, VarType};

const INDEX_BITS: u32 = 32;

/// Writes a VCD of the bus that it observes.
pub struct AnnotatedVcd<W: Write> {
    writer: vcd::Writer<BufWriter<W>>,
    /// The first failure to write.
    written: io::Result<()>,
    ids: Ids,
    replay: Replay,
    waiting: VecDeque<WaitingFrame>,
    steps: u64,
    /// VCD has no negative times, so a capture that starts before zero is moved.
    origin: Option<Time>,
    shown: Shown,
}

/// The file's signals.
struct Ids {
    /// With each pin's bit in a step.
    pins: Vec<(usize, IdCode)>,
    /// By lane.
    frames: Vec<IdCode>,
    outputs: Vec<IdCode>,
    frame_index: IdCode,
    detection_mode: IdCode,
    finding: IdCode,
    finding_rule: IdCode,
}

/// What the file says so far, so that only changes are written.
#[derive(Default)]
struct Shown {
    time: Option<Time>,
    /// By lane.
    outputs: Vec<Option<Bits>>,
    mode: Option<Mode>,
    has_finding: Option<bool>,
}

/// A frame whose step has not been written yet.
struct WaitingFrame {
    step: u64,
    index: u64,
    data: Vec<Bits>,
}

fn level_value(level: Level) -> Value {
    match level {
        Level::Low => Value::V0,
        Level::High => Value::V1,
        Level::Unknown => Value::X,
    }
}

/// The highest bit first.
fn bit_values(bits: &Bits) -> impl Iterator<Item = Value> + '_ {
    (0..bits.width()).rev().map(|bit| match bits.get(bit) {
        Bit::Zero => Value::V0,
        Bit::One => Value::V1,
        Bit::Unknown => Value::X,
    })
}

/// `SDI 2` becomes `sdi[2]`.
fn wire_name(role: Role, label: &str) -> String {
    if role == Role::Oe {
        return "oe_n".into();
    }
    let label = label.to_lowercase();
    match label.split_once(' ') {
        Some((name, lane)) => format!("{name}[{lane}]"),
        None => label,
    }
}

fn add_lanes(
    writer: &mut vcd::Writer<impl Write>,
    bus: &Bus,
    name: &str,
) -> io::Result<Vec<IdCode>> {
    let width = bus.outputs() as u32;
    match bus.wiring.layout().lanes {
        1 => Ok(vec![writer.add_wire(width, name)?]),
        lanes => (0..lanes)
            .map(|lane| writer.add_wire(width, &format!("{name}{lane}")))
            .collect(),
    }
}

fn write_header(writer: &mut vcd::Writer<impl Write>, bus: &Bus) -> io::Result<Ids> {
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
        pins.push((pin, writer.add_wire(1, &wire_name(role, &label))?));
    }
    writer.add_module("decoded")?;
    let ids = Ids {
        pins,
        frames: add_lanes(writer, bus, "frame")?,
        outputs: add_lanes(writer, bus, "outputs")?,
        frame_index: writer.add_var(VarType::Integer, INDEX_BITS, "frame_index", None)?,
        detection_mode: writer.add_wire(1, "detection_mode")?,
        finding: writer.add_wire(1, "finding")?,
        finding_rule: writer.add_var(VarType::String, 1, "finding_rule", None)?,
    };
    writer.upscope()?;
    writer.upscope()?;
    writer.enddefinitions()?;
    Ok(ids)
}

impl<W: Write> AnnotatedVcd<W> {
    /// Writes the header.
    pub fn new(bus: &Bus, output: W) -> io::Result<Self> {
        let mut writer = vcd::Writer::new(BufWriter::new(output));
        let ids = write_header(&mut writer, bus)?;
        Ok(Self {
            writer,
            written: Ok(()),
            shown: Shown {
                outputs: vec![None; ids.outputs.len()],
                ..Shown::default()
            },
            ids,
            replay: Replay::new(bus),
            waiting: VecDeque::new(),
            steps: 0,
            origin: None,
        })
    }

    /// Ends the file at `end`, and returns the first failure.
    pub fn finish(mut self, end: Time) -> io::Result<()> {
        std::mem::replace(&mut self.written, Ok(()))?;
        self.write_time(end)?;
        self.write_frames()?;
        self.writer.flush()
    }

    fn write_steps(&mut self, steps: &[Step], mut findings: &[(u64, Rule)]) -> io::Result<()> {
        for &step in steps {
            let due = findings.partition_point(|&(found, _)| found <= self.steps);
            self.write_step(step)?;
            self.write_findings(&findings[..due])?;
            findings = &findings[due..];
            self.steps += 1;
        }
        // What is left was found at the trace's end.
        if !findings.is_empty() {
            self.write_findings(findings)?;
        }
        self.writer.flush()
    }

    fn write_step(&mut self, step: Step) -> io::Result<()> {
        self.write_time(step.time())?;
        if step.is_gap() {
            for command in [SimulationCommand::Dumpoff, SimulationCommand::Dumpon] {
                self.writer.begin(command)?;
                self.writer.end()?;
            }
        }
        let starts_afresh = self.steps == 0 || step.is_gap();
        let changed = self.replay.levels().changes(step.levels());
        for &(pin, id) in &self.ids.pins {
            if starts_afresh || changed >> pin & 1 == 1 {
                self.writer
                    .change_scalar(id, level_value(step.levels().get(pin)))?;
            }
        }

        let le_before = self.replay.chain.le();
        let oe_before = self.replay.chain.oe();
        self.replay.step(step);
        let chain = &self.replay.chain;
        let controls_moved = chain.le() != le_before || chain.oe() != oe_before;
        if starts_afresh || controls_moved || chain.transparent() != Latched::Nothing {
            self.write_outputs()?;
        }
        self.write_mode()?;
        self.write_frames()
    }

    fn write_time(&mut self, time: Time) -> io::Result<()> {
        let origin = *self.origin.get_or_insert(time.min(Time::ZERO));
        if self.shown.time == Some(time) {
            return Ok(());
        }
        self.shown.time = Some(time);
        self.writer.timestamp((time - origin).ps() as u64)
    }

    fn write_outputs(&mut self) -> io::Result<()> {
        for (lane, shown) in self.shown.outputs.iter_mut().enumerate() {
            let outputs = self.replay.chain.outputs(lane);
            if shown.as_ref() != Some(&outputs) {
                self.writer
                    .change_vector(self.ids.outputs[lane], bit_values(&outputs))?;
                *shown = Some(outputs);
            }
        }
        Ok(())
    }

    fn write_mode(&mut self) -> io::Result<()> {
        let mode = self.replay.chain.mode();
        if self.shown.mode == Some(mode) {
            return Ok(());
        }
        self.shown.mode = Some(mode);
        self.writer
            .change_scalar(self.ids.detection_mode, mode == Mode::Detection)
    }

    fn write_frames(&mut self) -> io::Result<()> {
        while let Some(frame) = self.waiting.pop_front_if(|frame| frame.step <= self.steps) {
            let index_bits = (0..INDEX_BITS).rev().map(|bit| frame.index >> bit & 1 == 1);
            self.writer
                .change_vector(self.ids.frame_index, index_bits.map(Value::from))?;
            for (&id, lane) in self.ids.frames.iter().zip(&frame.data) {
                self.writer.change_vector(id, bit_values(lane))?;
            }
        }
        Ok(())
    }

    fn write_findings(&mut self, findings: &[(u64, Rule)]) -> io::Result<()> {
        let has_finding = !findings.is_empty();
        if !has_finding && self.shown.has_finding == Some(false) {
            return Ok(());
        }
        self.shown.has_finding = Some(has_finding);
        let mut rules: Vec<&str> = findings.iter().map(|(_, rule)| rule.name()).collect();
        rules.dedup();
        let rules = if has_finding {
            rules.join("+")
        } else {
            "-".into()
        };
        self.writer.change_scalar(self.ids.finding, has_finding)?;
        self.writer.change_string(self.ids.finding_rule, &rules)
    }
}

impl<W: Write + Send> Observer for AnnotatedVcd<W> {
    fn event(&mut self, event: Event<'_>, step: u64) {
        if let Event::Frame(frame) = event {
            self.waiting.push_back(WaitingFrame {
                step,
                index: frame.index,
                data: frame.data.clone(),
            });
        }
    }

    fn steps(&mut self, steps: &[Step], findings: &[(u64, Rule)]) -> ControlFlow<()> {
        if self.written.is_ok() {
            self.written = self.write_steps(steps, findings);
        }
        match self.written {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }

    fn wants_findings(&self) -> bool {
        true
    }
}
