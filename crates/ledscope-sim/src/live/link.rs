//! ledscope's end of the link to a simulator; `hdl/ledscope_link.h` is the other. Numbers are in native byte order.
//!
//! The simulator sends a line (version, chips, width, millivolts, part and instance, apart by tabs) and gets SDO's
//! delays to 0, 1 and x. Then it sends steps: a time in picoseconds and a code with the pins and two flags. A step with
//! [`ASK`] is answered with the glue's `struct answer` and two values for the outputs.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;

use ledscope_check::Role;
use ledscope_model::{Bit, Bits, Word};
use ledscope_wave::{Level, Levels, Step, Time, printable};
use rustix::net::RecvFlags;

const VERSION: &str = "1";
const MAX_HELLO_BYTES: u64 = 8192;
const PINS: usize = 5;
const ASK: i64 = 1 << 16;
const END: i64 = 1 << 17;
/// The next question usually comes sooner than a sleeping thread wakes.
const POLLS_BEFORE_SLEEP: u32 = 200;

/// An instance's parameters.
pub(super) struct Hello {
    pub name: String,
    pub chips: i64,
    pub width: i64,
    pub vdd_mv: i64,
    pub part: String,
}

pub(super) enum Message {
    /// The simulator waits for an [`Answer`] if it `asks`.
    Step {
        step: Step,
        asks: bool,
    },
    End(Time),
}

/// What the chain does after a step.
pub(super) struct Answer {
    pub sdo: Bit,
    pub forecast: Forecast,
    /// Two at most.
    pub outputs: Vec<OutputChange>,
}

/// SDO after each of the next clocks, as long as LE and OE stay.
pub(super) struct Forecast {
    /// Bit `clocks - 1` comes first.
    pub bits: Word,
    pub clocks: u32,
}

pub(super) struct OutputChange {
    pub delay: Time,
    pub value: Bits,
}

struct PollingStream(UnixStream);

impl Read for PollingStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for _ in 0..POLLS_BEFORE_SLEEP {
            match rustix::net::recv(&self.0, &mut *buffer, RecvFlags::DONTWAIT) {
                Err(rustix::io::Errno::AGAIN) => std::thread::yield_now(),
                received => return Ok(received?.0),
            }
        }
        self.0.read(buffer)
    }
}

pub(super) struct Link {
    stream: BufReader<PollingStream>,
    reply: Vec<u8>,
}

impl Link {
    pub fn new(stream: UnixStream) -> Self {
        Self {
            stream: BufReader::with_capacity(16 << 10, PollingStream(stream)),
            reply: Vec::new(),
        }
    }

    /// `None` if the other end is not this release's glue.
    pub fn hello(&mut self) -> Option<Hello> {
        let mut line = Vec::new();
        let mut start = (&mut self.stream).take(MAX_HELLO_BYTES);
        start.read_until(b'\n', &mut line).ok()?;
        let line = String::from_utf8_lossy(&line);
        let fields: Vec<&str> = line.trim_end().splitn(6, '\t').collect();
        let [VERSION, chips, width, vdd_mv, part, name] = fields[..] else {
            return None;
        };
        // Verilator puts its own scope on top.
        let name = name.strip_prefix("TOP.").unwrap_or(name);
        Some(Hello {
            name: printable(name).into_owned(),
            chips: chips.parse().ok()?,
            width: width.parse().ok()?,
            vdd_mv: vdd_mv.parse().ok()?,
            part: part.trim().into(),
        })
    }

    pub fn accept(&mut self, sdo_delays: [Time; 3]) -> io::Result<()> {
        for delay in sdo_delays {
            self.reply.extend(delay.ps().to_ne_bytes());
        }
        self.send_reply()
    }

    /// `None` once the simulator is gone.
    pub fn receive(&mut self, pull_resistors: bool) -> Option<Message> {
        let mut record = [[0; 8]; 2];
        self.stream.read_exact(record.as_flattened_mut()).ok()?;
        let [time, code] = record.map(i64::from_ne_bytes);
        let time = Time::from_ps(time).clamp(Time::ZERO, Time::MAX);
        if code & END != 0 {
            return Some(Message::End(time));
        }
        Some(Message::Step {
            step: Step::new(time, levels(code as u64, pull_resistors)),
            asks: code & ASK != 0,
        })
    }

    pub fn answer(&mut self, answer: &Answer, bits: usize) -> io::Result<()> {
        let reply = &mut self.reply;
        reply.extend(answer.forecast.bits.ones.to_ne_bytes());
        reply.extend(answer.forecast.bits.unknown.to_ne_bytes());
        reply.extend(answer.forecast.clocks.to_ne_bytes());
        reply.extend((answer.sdo as u32).to_ne_bytes());
        for at in 0..2 {
            let delay = answer.outputs.get(at).map_or(0, |change| change.delay.ps());
            reply.extend(delay.to_ne_bytes());
        }
        let words = bits.div_ceil(32);
        let size = reply.len() + 2 * 8 * words;
        for change in &answer.outputs {
            for at in 0..words {
                let word = change.value.words()[at / 2].map(|plane| plane >> (at % 2 * 32));
                reply.extend((word.ones as u32).to_ne_bytes());
                reply.extend((word.unknown as u32).to_ne_bytes());
            }
        }
        reply.resize(size, 0);
        self.send_reply()
    }

    fn send_reply(&mut self) -> io::Result<()> {
        let sent = self.stream.get_mut().0.write_all(&self.reply);
        self.reply.clear();
        sent
    }
}

/// The pins in a step's code. One that is both high and unknown there is floating.
fn levels(code: u64, pull_resistors: bool) -> Levels {
    let all_pins = (1 << PINS) - 1;
    let high = code & all_pins;
    let unknown = (code >> PINS) & all_pins;
    let mut levels = Levels {
        high: high & !unknown,
        unknown,
    };
    for (role, pulled_to) in [(Role::Le, Level::Low), (Role::Oe, Level::High)] {
        let pin = role as usize;
        if pull_resistors && (high & unknown) & (1 << pin) != 0 {
            levels.set(pin, pulled_to);
        }
    }
    levels
}
