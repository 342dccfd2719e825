//! Events as text, JSON lines or CSV.

use std::io::{self, Write};
use std::ops::ControlFlow;

use ledscope_check::{Event, Observer, Rule, counted};
use ledscope_wave::{Step, Time};
use serde::Serialize;

use super::lanes::Lanes;
use super::marks::Marker;
use super::record::{EventRecord, LevelTable};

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

/// Pending text is written out when it has grown to this, or when a batch ends.
const FLUSH_BYTES: usize = 1 << 20;

/// Writes the events that it observes.
pub struct Decoder<W> {
    format: EventFormat,
    pending: Vec<u8>,
    output: W,
    marker: Marker,
    is_timed: bool,
    /// The first failure to write.
    written: io::Result<()>,
}

impl<W: Write> Decoder<W> {
    /// A decoder that writes to `output`.
    pub fn new(format: EventFormat, output: W) -> Self {
        let pending = match format {
            EventFormat::Csv => CSV_HEADER.into(),
            EventFormat::Text | EventFormat::Jsonl => Vec::new(),
        };
        Self {
            format,
            pending,
            output,
            marker: Marker::default(),
            is_timed: true,
            written: Ok(()),
        }
    }

    /// For a trace whose times are not true: no frame is marked as breaking setup or hold.
    #[must_use]
    pub fn untimed(self) -> Self {
        Self {
            is_timed: false,
            ..self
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

impl<W: Write + Send> Observer for Decoder<W> {
    fn wants_findings(&self) -> bool {
        self.is_timed
    }

    fn timing_findings(&mut self, findings: &[(u64, Rule)]) {
        self.marker.look_ahead(findings);
    }

    fn event(&mut self, event: Event<'_>, step: u64) {
        let record = EventRecord::marked(event, self.marker.marks(event, step));
        let written = match self.format {
            EventFormat::Text => write_text(&mut self.pending, event.time(), &record),
            EventFormat::Jsonl => write_json(&mut self.pending, &record),
            EventFormat::Csv => write_csv(&mut self.pending, event.time(), &record),
        };
        written.expect("writing to memory cannot fail");
        if self.pending.len() > FLUSH_BYTES {
            self.flush();
        }
    }

    fn steps(&mut self, _: &[Step], _: &[(u64, Rule)]) -> ControlFlow<()> {
        self.flush();
        match self.written {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }
}

fn write_text(line: &mut Vec<u8>, time: Time, record: &EventRecord<'_>) -> io::Result<()> {
    /// Keeps data in the column that it has after a frame's index.
    const NO_INDEX: &str = "     ";
    write!(line, "{time:>16}  {:<9}  ", record.kind())?;
    match *record {
        EventRecord::Frame {
            index,
            clocks,
            data,
            open,
            marks,
            ..
        } => {
            let clocks = counted(clocks, "clock");
            let open = if open { ", open" } else { "" };
            writeln!(
                line,
                "{index:<5} {data}  ({clocks}{open}{})",
                marks.remark()
            )
        }
        EventRecord::Config {
            clocks,
            data,
            marks,
            ..
        } => {
            let clocks = counted(clocks, "clock");
            writeln!(line, "{NO_INDEX} {data}  ({clocks}{})", marks.remark())
        }
        EventRecord::Mode { mode, .. } => writeln!(line, "{mode}"),
        EventRecord::Detection { result, faults, .. } => {
            let remark = if !faults.is_empty() {
                format!("faults at chip:channel {faults}")
            } else if result.has_known_digit() {
                "no fault seen".into()
            } else {
                "not read".into()
            };
            writeln!(line, "{NO_INDEX} {result}  ({remark})")
        }
        EventRecord::Power {
            lane, chip, state, ..
        } => writeln!(line, "lane {lane} chip {chip} {state}"),
        EventRecord::Register { number, data, .. } => writeln!(line, "{number:<5} {data}"),
        EventRecord::Levels { index, data, .. } => write_levels(line, index, data),
    }
}

/// A picture with scan lines has a line of text for each of them, in each lane.
fn write_levels(text: &mut Vec<u8>, index: u64, table: LevelTable<'_>) -> io::Result<()> {
    if table.scan_lines() == 1 {
        return writeln!(text, "{index:<5} {table}");
    }
    writeln!(text, "{index:<5} {} scan lines", table.scan_lines())?;
    for lane in 0..table.0.data.len() {
        for line in 0..table.scan_lines() {
            let place = format!("lane {lane} line {line}");
            writeln!(text, "{:18}{place:<16} {}", "", table.line(lane, line))?;
        }
    }
    Ok(())
}

fn write_json(line: &mut Vec<u8>, record: &EventRecord<'_>) -> io::Result<()> {
    if let EventRecord::Frame {
        time_ps,
        index,
        clocks,
        data,
        open: false,
        marks,
    } = *record
        && marks.is_empty()
    {
        write_plain_frame_json(line, time_ps, index, clocks, data);
    } else {
        serde_json::to_writer(&mut *line, record)?;
    }
    line.push(b'\n');
    Ok(())
}

/// What serde would write, without allocating or escaping: frames come by the million.
fn write_plain_frame_json(line: &mut Vec<u8>, time_ps: i64, index: u64, clocks: u64, data: Lanes) {
    let mut digits = itoa::Buffer::new();
    line.extend_from_slice(br#"{"kind":"frame","time_ps":"#);
    line.extend_from_slice(digits.format(time_ps).as_bytes());
    line.extend_from_slice(br#","index":"#);
    line.extend_from_slice(digits.format(index).as_bytes());
    line.extend_from_slice(br#","clocks":"#);
    line.extend_from_slice(digits.format(clocks).as_bytes());
    line.extend_from_slice(br#","data":[""#);
    for (lane, bits) in data.0.iter().enumerate() {
        if lane > 0 {
            line.extend_from_slice(br#"",""#);
        }
        bits.write_hex(line);
    }
    line.extend_from_slice(br#""]}"#);
}

const CSV_HEADER: &str = "kind,time_ps,index,clocks,data,open,mode,result,faults,lane,chip,state\n";

/// The columns of [`CSV_HEADER`]. An event leaves those empty that it has no use for.
#[derive(Default, Serialize)]
struct CsvRow {
    kind: &'static str,
    time_ps: i64,
    index: Option<u64>,
    clocks: Option<u64>,
    data: String,
    open: Option<bool>,
    mode: String,
    result: String,
    faults: String,
    lane: Option<usize>,
    chip: Option<usize>,
    state: String,
}

fn write_csv(line: &mut Vec<u8>, time: Time, record: &EventRecord<'_>) -> io::Result<()> {
    let mut row = CsvRow {
        kind: record.kind(),
        time_ps: time.ps(),
        ..CsvRow::default()
    };
    match *record {
        EventRecord::Frame {
            index,
            clocks,
            data,
            open,
            marks,
            ..
        } => {
            row.index = Some(index);
            row.clocks = Some(clocks);
            row.data = data.to_string();
            row.open = Some(open);
            row.state = marks.words().join(" ");
        }
        EventRecord::Config {
            clocks,
            data,
            open,
            marks,
            ..
        } => {
            row.clocks = Some(clocks);
            row.data = data.to_string();
            row.open = Some(open);
            row.state = marks.words().join(" ");
        }
        EventRecord::Mode { mode, .. } => row.mode = mode.to_string(),
        EventRecord::Detection { result, faults, .. } => {
            row.result = result.to_string();
            row.faults = faults.to_string();
        }
        EventRecord::Power {
            lane, chip, state, ..
        } => {
            row.lane = Some(lane);
            row.chip = Some(chip);
            row.state = state.to_string();
        }
        EventRecord::Register { number, data, .. } => {
            row.index = Some(number.into());
            row.data = data.to_string();
        }
        EventRecord::Levels { index, data, .. } => {
            row.index = Some(index);
            row.data = data.to_string();
        }
    }
    let mut writer = csv::WriterBuilder::new()
        .has_headers(false)
        .buffer_capacity(256)
        .from_writer(line);
    writer.serialize(row)?;
    writer.flush()
}

#[cfg(test)]
mod tests {
    use ledscope_model::Bits;

    use super::*;

    #[test]
    fn the_fast_path_writes_what_serde_does() {
        let lanes = ["12x4", "beef"].map(|hex| Bits::from_hex(hex).unwrap());
        let record = EventRecord::Frame {
            time_ps: -5,
            index: 7,
            clocks: 16,
            data: Lanes(&lanes),
            open: false,
            marks: Default::default(),
        };
        let mut line = Vec::new();
        write_json(&mut line, &record).unwrap();
        assert_eq!(line.trim_ascii_end(), serde_json::to_vec(&record).unwrap());
    }

    #[test]
    fn the_csv_header_names_the_rows_fields() {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.serialize(CsvRow::default()).unwrap();
        assert!(
            writer
                .into_inner()
                .unwrap()
                .starts_with(CSV_HEADER.as_bytes())
        );
    }
}
