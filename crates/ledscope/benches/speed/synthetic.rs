//! Seeded traces of random frames at 10 MHz, in shapes and formats that no simulator writes.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufWriter, Write};

use zip::write::SimpleFileOptions;

use crate::{Result, cache};

const PINS: [&str; 5] = ["led_clk", "led_sdi", "led_le", "led_oe_n", "led_sdo"];
const CLK: usize = 0;
const SDI: usize = 1;
const LE: usize = 2;
const OE: usize = 3;
const SDO: usize = 4;

#[derive(Debug, Clone, Copy)]
pub struct Shape {
    pub chips: usize,
    pub frames: usize,
    /// Signals besides the pins: half are 16-bit vectors, and a quarter change at each clock.
    pub others: usize,
    /// The least length of a VCD's ids.
    pub id_bytes: usize,
    /// CLK is high for 4 ns, and SDI changes when it falls.
    pub violations: bool,
    /// The pause after each frame.
    pub idle_ns: u64,
}

pub const FIVE_PINS: Shape = Shape {
    chips: 4,
    frames: 100_000,
    others: 0,
    id_bytes: 1,
    violations: false,
    idle_ns: 0,
};

/// The seed of the frames' bits.
const DATA: u64 = 1;

/// SplitMix64.
struct Noise(u64);

impl Noise {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 32
    }
}

#[derive(Clone, Copy)]
struct Edge {
    ns: u64,
    pin: usize,
    is_high: bool,
}

/// Gives `take` each edge, in the order of time.
fn edges(shape: Shape, mut take: impl FnMut(Edge) -> Result) -> Result {
    let mut levels = [None; PINS.len()];
    let mut set = |ns, pin: usize, is_high| {
        if levels[pin].replace(is_high) == Some(is_high) {
            return Ok(());
        }
        take(Edge { ns, pin, is_high })
    };
    for pin in 0..PINS.len() {
        set(0, pin, pin == OE)?;
    }
    let mut data = Noise(DATA);
    let mut register = VecDeque::from(vec![false; 16 * shape.chips]);
    let mut now = 0;
    for _ in 0..shape.frames {
        let mut fall = now;
        for _ in 0..register.len() {
            let bit = data.next() & 1 == 1;
            set(fall, SDI, bit)?;
            set(now + 50, CLK, true)?;
            register.pop_front();
            register.push_back(bit);
            fall = now + if shape.violations { 54 } else { 100 };
            set(fall.min(now + 70), SDO, register[0])?;
            set(fall, CLK, false)?;
            now += 100;
        }
        set(now + 20, LE, true)?;
        set(now + 60, LE, false)?;
        set(now + 80, OE, false)?;
        set(now + 190, OE, true)?;
        now += 200 + shape.idle_ns;
    }
    Ok(())
}

/// Writes a file unless it is there already, and returns its size in MB.
fn cached(
    name: &str,
    shape: Shape,
    write: fn(&mut BufWriter<File>, Shape) -> Result,
) -> Result<f64> {
    cache::ensure(name, &format!("{shape:?}"), || {
        let mut file = BufWriter::with_capacity(1 << 20, File::create(name)?);
        write(&mut file, shape)?;
        Ok(file.flush()?)
    })
}

/// A VCD in picoseconds.
pub fn vcd(name: &str, shape: Shape) -> Result<f64> {
    cached(name, shape, write_vcd)
}

/// A number in base 94, the lowest digit first.
fn id(mut number: usize, least_bytes: usize) -> String {
    let mut id = String::new();
    while number > 0 || id.len() < least_bytes {
        id.push(char::from(b'!' + (number % 94) as u8));
        number /= 94;
    }
    id
}

fn write_vcd(file: &mut BufWriter<File>, shape: Shape) -> Result {
    let ids: Vec<String> = (0..PINS.len() + shape.others)
        .map(|number| id(number, shape.id_bytes))
        .collect();
    let (pin_ids, other_ids) = ids.split_at(PINS.len());
    let is_vector = |other: usize| other.is_multiple_of(2);
    writeln!(file, "$timescale 1ps $end\n$scope module tb $end")?;
    for (id, name) in pin_ids.iter().zip(PINS) {
        writeln!(file, "$var wire 1 {id} {name} $end")?;
    }
    for (other, id) in other_ids.iter().enumerate() {
        let width = if is_vector(other) { 16 } else { 1 };
        writeln!(file, "$var wire {width} {id} other_{other} $end")?;
    }
    writeln!(file, "$upscope $end\n$enddefinitions $end")?;

    let mut noise = Noise(2);
    let mut stamped = None;
    edges(shape, |edge| {
        if stamped.replace(edge.ns) != Some(edge.ns) {
            writeln!(file, "#{}", edge.ns * 1000)?;
        }
        writeln!(file, "{}{}", u8::from(edge.is_high), pin_ids[edge.pin])?;
        if edge.pin != CLK || !edge.is_high {
            return Ok(());
        }
        for (other, id) in other_ids.iter().enumerate() {
            match noise.next() {
                bits if bits & 3 != 0 => {}
                bits if is_vector(other) => writeln!(file, "b{:016b} {id}", bits >> 16)?,
                bits => writeln!(file, "{}{id}", bits >> 31)?,
            }
        }
        Ok(())
    })
}

/// A table as Saleae's Logic 2 exports it: a row for each time at which a pin changes.
pub fn table(name: &str, shape: Shape) -> Result<f64> {
    cached(name, shape, write_table)
}

fn write_table(file: &mut BufWriter<File>, shape: Shape) -> Result {
    writeln!(file, "Time [s],{}", PINS.join(","))?;
    let mut row = *b",0,0,0,0,0\n";
    let mut row_ns = 0;
    edges(shape, |edge| {
        if edge.ns != row_ns {
            write!(
                file,
                "{}.{:09}",
                row_ns / 1_000_000_000,
                row_ns % 1_000_000_000
            )?;
            file.write_all(&row)?;
            row_ns = edge.ns;
        }
        row[1 + 2 * edge.pin] = b'0' + u8::from(edge.is_high);
        Ok(())
    })
}

/// A sigrok session of four chips at 100 MHz, with `idle` samples after each frame.
pub fn session(name: &str, frames: usize, idle: u64) -> Result<f64> {
    let shape = Shape {
        frames,
        idle_ns: idle * 10,
        ..FIVE_PINS
    };
    cached(name, shape, write_session)
}

fn write_session(file: &mut BufWriter<File>, shape: Shape) -> Result {
    const ENTRY_BYTES: usize = 4 << 20;
    let mut archive = zip::ZipWriter::new(file);
    let mut add = |name: &str, content: &[u8]| -> Result {
        archive.start_file(name, SimpleFileOptions::default())?;
        Ok(archive.write_all(content)?)
    };
    let mut metadata = String::from(
        "[global]\nsigrok version=0.5.2\n[device 1]\ncapturefile=logic-1\ntotal probes=5\nsamplerate=100 MHz\ntotal analog=0\n",
    );
    for (number, pin) in (1..).zip(PINS) {
        metadata += &format!("probe{number}={pin}\n");
    }
    add("version", b"2")?;
    add("metadata", (metadata + "unitsize=1\n").as_bytes())?;

    let mut samples = Vec::new();
    let mut entries = 0;
    let mut levels = 0u8;
    edges(shape, |edge| {
        samples.resize(edge.ns as usize / 10 - entries * ENTRY_BYTES, levels);
        levels = levels & !(1 << edge.pin) | u8::from(edge.is_high) << edge.pin;
        if samples.len() >= ENTRY_BYTES {
            entries += 1;
            add(
                &format!("logic-1-{entries}"),
                samples.drain(..ENTRY_BYTES).as_slice(),
            )?;
        }
        Ok(())
    })?;
    add(&format!("logic-1-{}", entries + 1), &samples)?;
    archive.finish()?;
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    /// The trace lacks one frame in 1,000.
    MostlyAlike,
    Different,
}

/// For a trace of one chip.
pub fn expectation(name: &str, frames: usize, kind: Expected) -> Result {
    let mut file = BufWriter::new(File::create(name)?);
    let mut data = Noise(if kind == Expected::Different { 3 } else { DATA });
    for number in 1..=frames {
        if number.is_multiple_of(1000) {
            writeln!(file, "0000")?;
        }
        let frame = (0..16).fold(0, |frame, _| frame << 1 | data.next() & 1);
        writeln!(file, "{frame:04x}")?;
    }
    Ok(file.flush()?)
}
