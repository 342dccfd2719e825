//! Saleae Logic 2's binary export, one file a channel, after Saleae's "Binary Export Format" (version 0) and "Binary
//! and CSV Export Formats - 2025 Update" (version 1, which has chunks with gaps between them).

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::builder::Batcher;
use crate::error::{Halt, Result};
use crate::info::{Format, Info, Sampling};
use crate::options::OpenOptions;
use crate::period;
use crate::reader::{End, Opened, Pass, Reader};
use crate::signal::Signal;
use crate::source::{Source, Stream};
use crate::step::{Level, Probe, Value, wired};
use crate::time::{SamplePeriod, Time};

pub(crate) const MAGIC: &[u8] = b"<SALEAE>";

const DIGITAL: u32 = 0;
const ANALOG: u32 = 1;

struct Export {
    /// By net.
    files: Vec<ChannelFile>,
}

struct ChannelFile {
    /// What messages start with: the file's name within a folder, or nothing.
    prefix: String,
    source: Source,
}

/// The `digital_N.bin` files of a folder, by channel number.
pub(crate) fn channel_files(folder: &Path) -> Vec<(u32, PathBuf)> {
    let mut files = Vec::new();
    let Ok(entries) = folder.read_dir() else {
        return files;
    };
    for entry in entries.flatten() {
        if let Some(number) = entry.file_name().to_str().and_then(channel_number)
            // A pipe of that name would keep the reader waiting.
            && !entry.path().metadata().is_ok_and(|file| !file.is_file())
        {
            files.push((number, entry.path()));
        }
    }
    files.sort();
    files
}

fn channel_number(file_name: &str) -> Option<u32> {
    let number = file_name.strip_prefix("digital_")?.strip_suffix(".bin")?;
    number.parse().ok()
}

pub(crate) fn open_folder(folder: &Path, options: &OpenOptions) -> Result<Opened> {
    let mut signals = Vec::new();
    let mut files = Vec::new();
    for (number, path) in channel_files(folder) {
        let net = files.len() as u32;
        signals.push(Signal::channel(&format!("Channel {number}"), net));
        files.push(ChannelFile {
            prefix: format!("digital_{number}.bin: "),
            source: Source::from_file(File::open(path)?)?,
        });
    }
    if files.is_empty() {
        return Err(Halt::Unrecognised(
            "this is a folder, and it holds no Saleae export; name a trace in it".into(),
        ));
    }
    open(signals, files, options)
}

pub(crate) fn open_file(source: &Source, options: &OpenOptions) -> Result<Opened> {
    let file = ChannelFile {
        prefix: String::new(),
        source: source.clone(),
    };
    open(vec![Signal::channel("Channel", 0)], vec![file], options)
}

fn open(signals: Vec<Signal>, files: Vec<ChannelFile>, options: &OpenOptions) -> Result<Opened> {
    let mut stated = None;
    let mut times = Vec::new();
    for file in &files {
        let mut channel = Channel::open(file)?;
        for _ in 0..period::LOOK_AHEAD / 8 {
            match channel.next()? {
                Some((time, Change::Transition(_))) => times.push(time),
                // The ends of an export need not lie on a sample.
                Some(_) => {}
                None => break,
            }
        }
        stated = stated.or(channel.period);
    }
    times.sort();
    // Times are doubles, whose last place grows with them.
    let furthest = times.iter().map(|time| time.ps().abs()).max().unwrap_or(0);
    let resolution = Time::from_ps(2 + (furthest >> (f64::MANTISSA_DIGITS - 3)));
    let sampling = Sampling::choose(options, stated, resolution)
        .unwrap_or_else(|| period::infer(&times, resolution));
    let mut info = Info::new(Format::Saleae, signals);
    info.sampling = Some(sampling);
    Ok((info, Box::new(Export { files })))
}

/// A stretch that was recorded without a break.
struct Chunk {
    high: bool,
    transitions_left: u64,
    end: Time,
}

/// A place in one channel's file.
struct Channel<'a> {
    prefix: &'a str,
    input: BufReader<Stream>,
    version: u32,
    chunks_left: u64,
    chunk: Option<Chunk>,
    period: Option<SamplePeriod>,
}

/// What a channel does next.
#[derive(Clone, Copy)]
enum Change {
    Start(Value),
    Transition(Value),
    Gap,
    End,
}

impl<'a> Channel<'a> {
    fn open(file: &'a ChannelFile) -> Result<Self> {
        let mut channel = Self {
            prefix: &file.prefix,
            input: BufReader::new(file.source.stream()),
            version: 0,
            chunks_left: 1,
            chunk: None,
            period: None,
        };
        let magic = channel.bytes::<8>()?;
        channel.version = channel.word()?;
        let kind = channel.word()?;
        if magic != MAGIC || channel.version > 1 || kind != DIGITAL {
            let what = if kind == ANALOG {
                "an analog channel"
            } else {
                "not a digital export of version 0 or 1"
            };
            return Err(Halt::failed(format!(
                "{}this is {what}; in Logic 2, export the digital channels with File > Export Raw Data",
                file.prefix
            )));
        }
        if channel.version == 1 {
            channel.chunks_left = u64::from_le_bytes(channel.bytes()?);
        }
        Ok(channel)
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        match self.input.read_exact(&mut bytes) {
            Ok(()) => Ok(bytes),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Halt::failed(
                format!("{}the export is cut short; make it again", self.prefix),
            )),
            Err(error) => Err(error.into()),
        }
    }

    fn word(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn time(&mut self) -> Result<Time> {
        let ps = (f64::from_le_bytes(self.bytes()?) * 1e12).round();
        Time::checked(ps.is_finite().then_some(ps as i128))
    }

    fn next(&mut self) -> Result<Option<(Time, Change)>> {
        let Some(chunk) = &mut self.chunk else {
            return self.start_chunk();
        };
        if chunk.transitions_left > 0 {
            chunk.transitions_left -= 1;
            chunk.high = !chunk.high;
            let change = Change::Transition(chunk.high.into());
            return Ok(Some((self.time()?, change)));
        }
        let end = chunk.end;
        self.chunk = None;
        let change = if self.chunks_left > 0 {
            Change::Gap
        } else {
            Change::End
        };
        Ok(Some((end, change)))
    }

    fn start_chunk(&mut self) -> Result<Option<(Time, Change)>> {
        if self.chunks_left == 0 {
            return Ok(None);
        }
        self.chunks_left -= 1;
        let high = self.word()? != 0;
        if self.version == 1 {
            self.period = SamplePeriod::from_hertz(f64::from_le_bytes(self.bytes()?));
        }
        let begin = self.time()?;
        let end = self.time()?;
        let transitions_left = u64::from_le_bytes(self.bytes()?);
        self.chunk = Some(Chunk {
            high,
            transitions_left,
            end,
        });
        Ok(Some((begin, Change::Start(high.into()))))
    }
}

/// A pin, and the change that its channel has ready.
struct Pending<'a> {
    pin: usize,
    probe: Probe,
    channel: Channel<'a>,
    time: Time,
    change: Change,
}

impl Reader for Export {
    /// Merges the channels by time.
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let mut batcher = pass.batcher();
        let mut pending = Vec::new();
        for (pin, net, probe) in wired(pass.probes) {
            let mut channel = Channel::open(&self.files[net as usize])?;
            if let Some((time, change)) = channel.next()? {
                pending.push(Pending {
                    pin,
                    probe,
                    channel,
                    time,
                    change,
                });
            }
        }
        while let Some(at) = (0..pending.len()).min_by_key(|&at| pending[at].time) {
            let earliest = &mut pending[at];
            let following = earliest.channel.next()?;
            earliest.apply(&mut batcher)?;
            if let Some((time, change)) = following {
                earliest.time = time;
                earliest.change = change;
            } else {
                pending.remove(at);
            }
        }
        batcher.finish().map(End::from)
    }
}

impl Pending<'_> {
    fn apply(&self, batcher: &mut Batcher<'_>) -> Result<()> {
        // Some exports give an end time before their last transition.
        let end = self.time.max(batcher.open.stamp.time);
        match self.change {
            Change::Start(value) | Change::Transition(value) => {
                batcher.at(self.time)?;
                batcher.open.levels.set(self.pin, self.probe.reads(value));
            }
            Change::Gap => {
                batcher.at(end)?;
                batcher.open.levels.set(self.pin, Level::Unknown);
                batcher.open.gap = true;
            }
            Change::End => batcher.at(end)?,
        }
        Ok(())
    }
}
