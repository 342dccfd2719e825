//! Saleae Logic 2's binary export, one file a channel, after Saleae's "Binary Export Format" (version 0) and "Binary
//! and CSV Export Formats - 2025 Update" (version 1, which has chunks with gaps between them).

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::error::{Halt, Result};
use crate::info::{Info, Sampling};
use crate::options::OpenOptions;
use crate::period;
use crate::reader::{End, Opened, Pass, Reader};
use crate::signal::Signal;
use crate::source::{Source, Stream};
use crate::step::{Value, wired};
use crate::time::{SamplePeriod, Time};

pub(crate) const MAGIC: &[u8] = b"<SALEAE>";

struct Export {
    /// By net: a file's name and content.
    channels: Vec<(String, Source)>,
}

/// The `digital_N.bin` files of a folder, by channel number.
pub(crate) fn channel_files(folder: &Path) -> Vec<(u32, PathBuf)> {
    let number = |path: &Path| {
        path.file_name()?
            .to_str()?
            .strip_prefix("digital_")?
            .strip_suffix(".bin")?
            .parse()
            .ok()
    };
    let paths = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let mut files: Vec<_> = paths
        .filter_map(|path| Some((number(&path)?, path)))
        .collect();
    files.sort();
    files
}

pub(crate) fn open_folder(folder: &Path, options: &OpenOptions) -> Result<Opened> {
    let (mut signals, mut channels) = (Vec::new(), Vec::new());
    for (number, path) in channel_files(folder) {
        signals.push(Signal::channel(
            &format!("Channel {number}"),
            channels.len() as u32,
        ));
        channels.push((
            format!("digital_{number}.bin: "),
            Source::from_file(File::open(path)?)?,
        ));
    }
    if channels.is_empty() {
        return Err(Halt::Unrecognised(
            "this is a folder, and it holds no Saleae export; name a trace in it".into(),
        ));
    }
    open(signals, Export { channels }, options)
}

pub(crate) fn open_file(source: &Source, options: &OpenOptions) -> Result<Opened> {
    open(
        vec![Signal::channel("Channel", 0)],
        Export {
            channels: vec![(String::new(), source.clone())],
        },
        options,
    )
}

fn open(signals: Vec<Signal>, export: Export, options: &OpenOptions) -> Result<Opened> {
    let (mut stated, mut times) = (None, Vec::new());
    for net in 0..export.channels.len() {
        let mut channel = export.channel(net)?;
        for _ in 0..period::LOOK_AHEAD / 8 {
            let Some((time, _)) = channel.next()? else {
                break;
            };
            // The first and last entries are the ends of the export, which need not lie on a sample.
            times.extend(channel.in_transitions.then_some(time));
        }
        stated = stated.or(channel.period);
    }
    times.sort();
    // Times are doubles, whose last place grows with them.
    let furthest = times.iter().map(|time| time.ps().abs()).max().unwrap_or(0);
    let resolution = Time::from_ps(2 + (furthest >> (f64::MANTISSA_DIGITS - 3)));
    let sampling = Sampling::choose(options, stated, resolution)
        .unwrap_or_else(|| period::infer(&times, resolution));
    Ok((
        Info {
            format: "Saleae binary",
            sampling: Some(sampling),
            signals,
            ..Info::default()
        },
        Box::new(export),
    ))
}

impl Export {
    fn channel(&self, net: usize) -> Result<Channel<'_>> {
        let (name, source) = &self.channels[net];
        let input = BufReader::new(source.stream());
        let mut channel = Channel {
            name,
            input,
            version: 0,
            chunks: 1,
            chunk: None,
            period: None,
            in_transitions: false,
        };
        let (magic, version, kind) = (channel.bytes::<8>()?, channel.word()?, channel.word()?);
        if magic != MAGIC || version > 1 || kind != 0 {
            let what = if kind == 1 {
                "an analog channel"
            } else {
                "not a digital export of version 0 or 1"
            };
            return Err(Halt::failed(format!(
                "{name}this is {what}; in Logic 2, export the digital channels with File > Export Raw Data"
            )));
        }
        channel.version = version;
        if version == 1 {
            channel.chunks = u64::from_le_bytes(channel.bytes()?);
        }
        Ok(channel)
    }
}

struct Chunk {
    high: bool,
    transitions: u64,
    end: Time,
}

struct Channel<'a> {
    name: &'a str,
    input: BufReader<Stream>,
    version: u32,
    chunks: u64,
    chunk: Option<Chunk>,
    period: Option<SamplePeriod>,
    in_transitions: bool,
}

/// What a channel does next.
#[derive(Clone, Copy)]
enum Change {
    To(bool),
    Gap,
    End,
}

impl Channel<'_> {
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.input
            .read_exact(&mut bytes)
            .map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => Halt::failed(format!(
                    "{}the export is cut short; make it again",
                    self.name
                )),
                _ => error.into(),
            })?;
        Ok(bytes)
    }

    fn word(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn time(&mut self) -> Result<Time> {
        let ps = (f64::from_le_bytes(self.bytes()?) * 1e12).round();
        Time::checked(ps.is_finite().then_some(ps as i128))
    }

    fn next(&mut self) -> Result<Option<(Time, Change)>> {
        self.in_transitions = false;
        match &mut self.chunk {
            Some(chunk) if chunk.transitions > 0 => {
                (chunk.transitions, chunk.high) = (chunk.transitions - 1, !chunk.high);
                let change = Change::To(chunk.high);
                self.in_transitions = true;
                Ok(Some((self.time()?, change)))
            }
            Some(_) => Ok(self.chunk.take().map(|chunk| {
                (
                    chunk.end,
                    if self.chunks > 0 {
                        Change::Gap
                    } else {
                        Change::End
                    },
                )
            })),
            None if self.chunks == 0 => Ok(None),
            None => {
                self.chunks -= 1;
                let high = self.word()? != 0;
                if self.version == 1 {
                    self.period = SamplePeriod::from_hertz(f64::from_le_bytes(self.bytes()?));
                }
                let (begin, end) = (self.time()?, self.time()?);
                self.chunk = Some(Chunk {
                    high,
                    transitions: u64::from_le_bytes(self.bytes()?),
                    end,
                });
                Ok(Some((begin, Change::To(high))))
            }
        }
    }
}

impl Reader for Export {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let mut batcher = pass.batcher();
        let mut heads = Vec::new();
        for (pin, net, probe) in wired(pass.probes) {
            let mut channel = self.channel(net as usize)?;
            heads.push((channel.next()?, pin, probe, channel));
        }
        let mut values = vec![Value::Unknown; pass.probes.len()];
        while let Some((head, pin, probe, channel)) = heads
            .iter_mut()
            .filter(|head| head.0.is_some())
            .min_by_key(|head| head.0.map(|next| next.0))
        {
            let Some((time, change)) = std::mem::replace(head, channel.next()?) else {
                break;
            };
            // Some exports give an end time before their last transition.
            batcher.at(if matches!(change, Change::To(_)) {
                time
            } else {
                time.max(batcher.open.stamp.time)
            })?;
            match change {
                Change::To(high) => values[*pin] = if high { Value::One } else { Value::Zero },
                Change::Gap => (values[*pin], batcher.open.gap) = (Value::Unknown, true),
                Change::End => {}
            }
            batcher.open.levels.set(*pin, probe.reads(values[*pin]));
        }
        batcher.finish().map(End::from)
    }
}
