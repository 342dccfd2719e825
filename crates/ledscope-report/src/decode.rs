//! `decode`'s events as text, JSON lines or CSV, written as they come.

use std::io::{self, Write};
use std::ops::ControlFlow;

use ledscope_check::{Detection, Event, Observer, Rule, counted};
use ledscope_model::Bits;
use ledscope_wave::Step;

/// How to write events.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventFormat {
    /// For people.
    Text,
    /// A JSON object on each line.
    Jsonl,
    /// A table with a header.
    Csv,
}

const CSV_COLUMNS: [&str; 12] = [
    "kind", "time_ps", "index", "clocks", "data", "open", "mode", "result", "faults", "lane",
    "chip", "state",
];
/// Pending text is written out when it has grown to this, or when a batch ends.
const FLUSH_BYTES: usize = 1 << 20;

/// Writes the events that it observes.
pub struct Decoder<W> {
    format: EventFormat,
    pending: Vec<u8>,
    output: W,
    written: io::Result<()>,
}

pub(crate) fn lanes(lanes: &[Bits]) -> String {
    lanes
        .iter()
        .map(Bits::to_string)
        .collect::<Vec<_>>()
        .join(" ")
}

/// `chip:channel`, with the lane in front if there are several.
pub(crate) fn faults(detection: &Detection) -> String {
    let lane = |lane| {
        if detection.result.len() > 1 {
            format!("{lane}/")
        } else {
            String::new()
        }
    };
    detection
        .faults
        .iter()
        .map(|fault| format!("{}{}:{}", lane(fault.lane), fault.chip, fault.channel))
        .collect::<Vec<_>>()
        .join(" ")
}

fn kind(event: Event<'_>) -> &'static str {
    match event {
        Event::Frame(_) => "frame",
        Event::Configuration(_) => "config",
        Event::Mode { .. } => "mode",
        Event::Detection(_) => "detection",
        _ => "power",
    }
}

fn state(shutdown: bool) -> &'static str {
    if shutdown { "shutdown" } else { "active" }
}

impl<W: Write> Decoder<W> {
    /// A decoder that writes to `output`.
    pub fn new(format: EventFormat, output: W) -> Self {
        let pending = if format == EventFormat::Csv {
            (CSV_COLUMNS.join(",") + "\n").into_bytes()
        } else {
            Vec::new()
        };
        Self {
            format,
            pending,
            output,
            written: Ok(()),
        }
    }

    /// Writes the rest, and returns the first failure.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush();
        self.written
    }

    fn flush(&mut self) {
        if self.written.is_ok() && !self.pending.is_empty() {
            self.written = self
                .output
                .write_all(&self.pending)
                .and_then(|()| self.output.flush());
        }
        self.pending.clear();
    }
}

fn write_text(line: &mut Vec<u8>, event: Event<'_>) -> io::Result<()> {
    write!(line, "{:>16}  {:<9}  ", event.time(), kind(event))?;
    match event {
        Event::Frame(frame) => writeln!(
            line,
            "{:<5} {}  ({}{})",
            frame.index,
            lanes(&frame.data),
            counted(frame.clocks, "clock"),
            if frame.open { ", open" } else { "" }
        ),
        Event::Configuration(frame) => {
            writeln!(
                line,
                "{:<5} {}  ({})",
                "",
                lanes(&frame.data),
                counted(frame.clocks, "clock")
            )
        }
        Event::Mode { mode, .. } => writeln!(line, "{mode}"),
        Event::Detection(detection) if detection.faults.is_empty() => {
            let result = lanes(&detection.result);
            let remark = if result.contains(|c: char| c.is_ascii_hexdigit()) {
                "no fault seen"
            } else {
                "not read"
            };
            writeln!(line, "{:<5} {result}  ({remark})", "")
        }
        Event::Detection(detection) => {
            writeln!(
                line,
                "{:<5} {}  (faults at chip:channel {})",
                "",
                lanes(&detection.result),
                faults(detection)
            )
        }
        Event::Power {
            lane,
            chip,
            shutdown,
            ..
        } => writeln!(line, "lane {lane} chip {chip} {}", state(shutdown)),
        _ => writeln!(line),
    }
}

/// By hand, since frames come by the million and no value here needs escaping.
fn write_json(line: &mut Vec<u8>, event: Event<'_>) -> io::Result<()> {
    fn number(line: &mut Vec<u8>, key: &str, value: impl itoa::Integer) {
        line.extend_from_slice(key.as_bytes());
        line.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
    }
    let list = |line: &mut Vec<u8>, key: &str, lanes: &[Bits]| {
        line.extend_from_slice(key.as_bytes());
        for (at, lane) in lanes.iter().enumerate() {
            line.extend_from_slice(if at == 0 { b"[\"" } else { b"\",\"" });
            lane.write_hex(line);
        }
        line.extend_from_slice(b"\"]");
    };
    line.extend_from_slice(br#"{"kind":""#);
    line.extend_from_slice(kind(event).as_bytes());
    number(line, r#"","time_ps":"#, event.time().ps());
    match event {
        Event::Frame(frame) | Event::Configuration(frame) => {
            if let Event::Frame(_) = event {
                number(line, r#","index":"#, frame.index);
            }
            number(line, r#","clocks":"#, frame.clocks);
            list(line, r#","data":"#, &frame.data);
            line.extend_from_slice(if frame.open { br#","open":true"# } else { b"" });
        }
        Event::Mode { mode, .. } => write!(line, r#","mode":"{mode}""#)?,
        Event::Detection(detection) => {
            list(line, r#","result":"#, &detection.result);
            let faults = detection
                .faults
                .iter()
                .map(|fault| serde_json::json!({"lane": fault.lane, "chip": fault.chip, "channel": fault.channel}));
            write!(
                line,
                r#","faults":{}"#,
                faults.collect::<serde_json::Value>()
            )?;
        }
        Event::Power {
            lane,
            chip,
            shutdown,
            ..
        } => write!(
            line,
            r#","lane":{lane},"chip":{chip},"state":"{}""#,
            state(shutdown)
        )?,
        _ => {}
    }
    line.write_all(b"}\n")
}

fn write_csv(line: &mut Vec<u8>, event: Event<'_>) -> io::Result<()> {
    let mut cells = vec![
        ("kind", kind(event).to_owned()),
        ("time_ps", event.time().ps().to_string()),
    ];
    match event {
        Event::Frame(frame) | Event::Configuration(frame) => {
            cells.extend(
                matches!(event, Event::Frame(_)).then(|| ("index", frame.index.to_string())),
            );
            cells.extend([
                ("clocks", frame.clocks.to_string()),
                ("data", lanes(&frame.data)),
                ("open", frame.open.to_string()),
            ]);
        }
        Event::Mode { mode, .. } => cells.push(("mode", mode.to_string())),
        Event::Detection(detection) => cells.extend([
            ("result", lanes(&detection.result)),
            ("faults", faults(detection)),
        ]),
        Event::Power {
            lane,
            chip,
            shutdown,
            ..
        } => cells.extend([
            ("lane", lane.to_string()),
            ("chip", chip.to_string()),
            ("state", state(shutdown).into()),
        ]),
        _ => {}
    }
    let mut writer = csv::WriterBuilder::new()
        .buffer_capacity(256)
        .from_writer(line);
    writer.write_record(CSV_COLUMNS.map(|column| {
        cells
            .iter()
            .find(|cell| cell.0 == column)
            .map_or("", |cell| &cell.1)
    }))?;
    writer.flush()
}

impl<W: Write + Send> Observer for Decoder<W> {
    fn event(&mut self, event: Event<'_>, _: u64) {
        let write = match self.format {
            EventFormat::Text => write_text,
            EventFormat::Jsonl => write_json,
            EventFormat::Csv => write_csv,
        };
        write(&mut self.pending, event).expect("writing to memory cannot fail");
        if self.pending.len() > FLUSH_BYTES {
            self.flush();
        }
    }

    fn steps(&mut self, _: &[Step], _: &[(u64, Rule)]) -> ControlFlow<()> {
        self.flush();
        if self.written.is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}
