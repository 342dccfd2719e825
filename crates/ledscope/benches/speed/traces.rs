//! Seeded traces of random frames at 10 MHz.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufWriter, Write};

pub const PINS: [&str; 5] = ["clk", "sdi", "le", "oe_n", "sdo"];

#[derive(Clone, Copy, Default)]
pub struct Shape {
    pub chips: usize,
    pub frames: usize,
    /// Signals besides the pins: half are 16-bit vectors, and a quarter change at each clock.
    pub others: usize,
    /// CLK is high for 4 ns, and SDI changes when it falls.
    pub violations: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    MostlyAlike,
    Different,
}

struct Noise(u64);

impl Noise {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 32
    }
}

/// Calls `change` with the time in ns, the pin and the level of each edge.
fn edges(
    shape: Shape,
    idle_ns: u64,
    mut change: impl FnMut(u64, usize, bool) -> io::Result<()>,
) -> io::Result<()> {
    let (mut data, mut register) = (Noise(1), VecDeque::from(vec![false; 16 * shape.chips]));
    let (mut now, mut sdi, mut sdo) = (0, false, false);
    (0..5).try_for_each(|pin| change(0, pin, pin == 3))?;
    for _ in 0..shape.frames {
        let mut fell = now;
        for _ in 0..16 * shape.chips {
            if std::mem::replace(&mut sdi, data.next() & 1 == 1) != sdi {
                change(fell, 1, sdi)?;
            }
            change(now + 50, 0, true)?;
            register.pop_front();
            register.push_back(sdi);
            fell = now + if shape.violations { 54 } else { 100 };
            if std::mem::replace(&mut sdo, register[0]) != sdo {
                change(fell.min(now + 70), 4, sdo)?;
            }
            change(fell, 0, false)?;
            now += 100;
        }
        [
            (20, 2, true),
            (60, 2, false),
            (80, 3, false),
            (190, 3, true),
        ]
        .into_iter()
        .try_for_each(|(after, pin, level)| change(now + after, pin, level))?;
        now += 200 + idle_ns;
    }
    Ok(())
}

fn create(name: &str) -> BufWriter<File> {
    BufWriter::with_capacity(
        1 << 20,
        File::create(name).expect("the target folder is writable"),
    )
}

/// Writes a VCD in picoseconds, and returns its size.
pub fn vcd(name: &str, shape: Shape) -> u64 {
    let id = |number: usize| {
        std::iter::successors(Some(number), |rest| (rest / 94).checked_sub(1))
            .map(|rest| char::from(b'!' + (rest % 94) as u8))
            .collect::<String>()
    };
    let ids: Vec<String> = (0..5 + shape.others).map(id).collect();
    let (mut file, mut noise, mut stamped) = (create(name), Noise(2), None);
    let mut write = || {
        writeln!(file, "$timescale 1ps $end\n$scope module tb $end")?;
        for (number, id) in ids.iter().enumerate() {
            let (width, name) = PINS
                .get(number)
                .map_or((1 + number % 2 * 15, format!("other_{number}")), |name| {
                    (1, (*name).to_owned())
                });
            writeln!(file, "$var wire {width} {id} {name} $end")?;
        }
        writeln!(file, "$upscope $end\n$enddefinitions $end")?;
        edges(shape, 0, |ns, pin, level| {
            if stamped.replace(ns) != Some(ns) {
                writeln!(file, "#{}", ns * 1000)?;
            }
            file.write_all(&[b'0' + u8::from(level), b'!' + pin as u8, b'\n'])?;
            for (number, id) in ids
                .iter()
                .enumerate()
                .skip(5)
                .take_while(|_| pin == 0 && level)
            {
                match noise.next() {
                    bits if bits & 3 != 0 => {}
                    bits if number % 2 == 1 => writeln!(file, "b{:016b} {id}", bits >> 16)?,
                    bits => writeln!(file, "{}{id}", bits >> 31)?,
                }
            }
            Ok(())
        })?;
        file.flush()?;
        // Writing back would otherwise take a core from the first runs.
        file.get_ref().sync_all()?;
        file.get_ref().metadata()
    };
    write().expect("the disk has room").len()
}

/// Writes a sigrok session of four chips at 100 MHz, with `idle` samples after each frame.
pub fn session(name: &str, frames: usize, idle: u64) {
    const ENTRY_BYTES: usize = 4 << 20;
    let (mut archive, options) = (
        zip::ZipWriter::new(create(name)),
        zip::write::SimpleFileOptions::default(),
    );
    let mut entry = move |name: &str, content: &[u8]| {
        archive
            .start_file(name, options)
            .map_err(io::Error::other)
            .and_then(|()| archive.write_all(content))
    };
    let probes: String = (1..)
        .zip(PINS)
        .map(|(number, pin)| format!("probe{number}={pin}\n"))
        .collect();
    let metadata = format!(
        "[global]\nsigrok version=0.5.2\n[device 1]\ncapturefile=logic-1\ntotal probes=5\nsamplerate=100 MHz\ntotal analog=0\n{probes}unitsize=1\n"
    );
    let (mut samples, mut written, mut levels) = (Vec::new(), 0, 0u8);
    let mut write = || {
        entry("version", b"2")?;
        entry("metadata", metadata.as_bytes())?;
        edges(
            Shape {
                chips: 4,
                frames,
                ..Shape::default()
            },
            idle * 10,
            |ns, pin, level| {
                samples.resize(ns as usize / 10 - written * ENTRY_BYTES, levels);
                levels = levels & !(1 << pin) | u8::from(level) << pin;
                if samples.len() >= ENTRY_BYTES {
                    written += 1;
                    entry(
                        &format!("logic-1-{written}"),
                        samples.drain(..ENTRY_BYTES).as_slice(),
                    )?;
                }
                Ok(())
            },
        )?;
        entry(&format!("logic-1-{}", written + 1), &samples)
    };
    write().expect("the disk has room");
}

/// For a trace of one chip.
pub fn expectation(name: &str, shape: Shape, kind: Expected) {
    let (mut file, mut data) = (
        create(name),
        Noise(if kind == Expected::Different { 3 } else { 1 }),
    );
    for number in 0..shape.frames {
        let frame = (0..16).fold(0, |frame, _| frame << 1 | data.next() & 1);
        writeln!(
            file,
            "{}{frame:04x}",
            if number % 1000 == 999 { "0000\n" } else { "" }
        )
        .expect("the disk has room");
    }
}
