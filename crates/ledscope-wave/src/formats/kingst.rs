//! KingstVIS's `.kvdat`. Kingst does not publish the layout, so a file that strays from this one is refused.
//!
//! XML settings come first, and then, in little-endian numbers:
//!
//! | bytes | what |
//! |---|---|
//! | 8 | `kvdat`, padded with zeros |
//! | 4 × 8 | samples, samples a second, the trigger's sample, the device's channels |
//! | 16 | for each enabled channel: `##D`, 0, its number, its first level, 0, 0, and a count of 8 bytes |
//! | count × 5 | the samples at which that channel changes, and then the number of samples |

use std::io::{self, BufReader, Read};

use memchr::memmem;

use crate::error::{Halt, Result};
use crate::info::{Format, Info};
use crate::limits::MAX_METADATA_BYTES;
use crate::options::OpenOptions;
use crate::reader::{End, Opened, Pass, Reader};
use crate::signal::Signal;
use crate::source::{Cursor, Source};
use crate::step::wired;
use crate::time::{SamplePeriod, Time};

const MAGIC: &[u8] = b"kvdat\0\0\0";
const HEADER_BYTES: u64 = 32;
const CHANNEL_HEADER_BYTES: u64 = 16;
const POSITION_BYTES: u64 = 5;

struct Capture {
    file: Cursor,
    /// By net.
    channels: Vec<Channel>,
    samples: u64,
    /// The sample at time zero, as in KingstVIS's exports.
    trigger: u64,
    period: SamplePeriod,
}

struct Channel {
    number: u8,
    starts_high: bool,
    /// Where its positions start in the file, and how many there are.
    offset: u64,
    count: u64,
}

pub(crate) fn recognises(head: &[u8]) -> bool {
    head.starts_with(b"<") && memmem::find(head, b"<settings>").is_some()
}

fn unknown_layout(what: impl std::fmt::Display) -> Halt {
    Halt::failed(format!(
        "this KingstVIS file is damaged, or of a layout that ledscope does not know ({what}); export it as CSV"
    ))
}

fn bytes<const N: usize>(input: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    match input.read_exact(&mut bytes) {
        Ok(()) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Err(unknown_layout("it is cut short"))
        }
        Err(error) => Err(error.into()),
    }
}

pub(crate) fn open(source: &Source, options: &OpenOptions) -> Result<Opened> {
    let file = source.seekable()?;
    let mut head = Vec::new();
    file.at(0).take(MAX_METADATA_BYTES).read_to_end(&mut head)?;
    let settings_end = memmem::find(&head, MAGIC).ok_or_else(Halt::not_a_trace)?;
    let settings = String::from_utf8_lossy(&head[..settings_end]);

    let header_start = (settings_end + MAGIC.len()) as u64;
    let mut header = file.at(header_start);
    let samples = u64::from_le_bytes(bytes(&mut header)?);
    let rate = u64::from_le_bytes(bytes(&mut header)?);
    let trigger = u64::from_le_bytes(bytes(&mut header)?);
    let stated = SamplePeriod::from_hertz(rate as f64);
    if stated.is_none() || samples >> (8 * POSITION_BYTES) != 0 || trigger > samples {
        return Err(unknown_layout("its header does not add up"));
    }

    let channels = list_channels(&file, header_start + HEADER_BYTES)?;
    let mut signals = Vec::new();
    for (net, channel) in channels.iter().enumerate() {
        signals.push(Signal::channel(
            &name(&settings, channel.number),
            net as u32,
        ));
    }
    let mut info = Info::new(Format::Kingst, signals);
    let capture = Capture {
        file,
        channels,
        samples,
        trigger,
        period: info.count_samples(options, stated),
    };
    Ok((info, Box::new(capture)))
}

fn list_channels(file: &Cursor, mut position: u64) -> Result<Vec<Channel>> {
    let mut channels: Vec<Channel> = Vec::new();
    while position < file.length() || channels.is_empty() {
        let header: [u8; CHANNEL_HEADER_BYTES as usize] = bytes(&mut file.at(position))?;
        let [
            b'#',
            b'#',
            b'D',
            0,
            number,
            level @ (0 | 1),
            0,
            0,
            count @ ..,
        ] = header
        else {
            return Err(unknown_layout(format!("no channel at byte {position}")));
        };
        if channels.iter().any(|channel| channel.number == number) {
            return Err(unknown_layout(format!("channel {number} comes twice")));
        }
        let offset = position + CHANNEL_HEADER_BYTES;
        let count = u64::from_le_bytes(count);
        if count > (file.length() - offset) / POSITION_BYTES {
            return Err(unknown_layout("it is cut short"));
        }
        channels.push(Channel {
            number,
            starts_high: level == 1,
            offset,
            count,
        });
        position = offset + count * POSITION_BYTES;
    }
    Ok(channels)
}

/// The name that the user gave a channel, or else KingstVIS's own.
fn name(settings: &str, number: u8) -> String {
    let given = settings
        .split_once(&format!("<chnShowName{number}>"))
        .and_then(|(_, rest)| rest.split('<').next())
        .map(str::trim);
    match given {
        None | Some("") => format!("Channel {number}"),
        Some(name) => name
            .replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&quot;", "\"")
            .replace("&amp;", "&"),
    }
}

/// A pin's place among its channel's changes.
struct Track {
    pin: usize,
    number: u8,
    input: BufReader<Cursor>,
    left: u64,
    /// The sample of its next change. After the last one, the number of samples.
    next: u64,
}

impl Track {
    fn advance(&mut self, samples: u64) -> Result<()> {
        let previous = self.next;
        let mut fits = self.left > 0;
        if fits {
            let [a, b, c, d, e] = bytes(&mut self.input)?;
            self.next = u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]);
            self.left -= 1;
            let ascends = self.next > previous || previous == 0;
            fits = ascends && self.next <= samples && (self.next == samples) == (self.left == 0);
        }
        if !fits {
            let what = format!("the edges of channel {} are out of order", self.number);
            return Err(unknown_layout(what));
        }
        Ok(())
    }
}

impl Capture {
    fn time_of(&self, sample: u64) -> Result<Time> {
        self.period.time_of(sample as i64 - self.trigger as i64)
    }
}

impl Reader for Capture {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let mut tracks = Vec::new();
        let mut pins = 0;
        for (pin, net, _) in wired(pass.probes) {
            let channel = &self.channels[net as usize];
            let mut track = Track {
                pin,
                number: channel.number,
                input: BufReader::new(self.file.at(channel.offset)),
                left: channel.count,
                next: 0,
            };
            track.advance(self.samples)?;
            tracks.push(track);
            pins |= u64::from(channel.starts_high) << pin;
        }
        let mut batcher = pass.batcher();
        batcher.sample(self.time_of(0)?, pins)?;
        while let Some(track) = tracks.iter_mut().min_by_key(|track| track.next)
            && track.next < self.samples
        {
            pins ^= 1 << track.pin;
            batcher.sample(self.time_of(track.next)?, pins)?;
            track.advance(self.samples)?;
        }
        batcher.at(self.time_of(self.samples)?)?;
        batcher.finish().map(End::from)
    }
}
