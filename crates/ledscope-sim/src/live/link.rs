//! ledscope's end of the link to a simulator; `hdl/ledscope_link.h` is the other. Numbers are in native byte order.
//!
//! The simulator sends a line (version, chips, width, millivolts, part and instance, apart by tabs) and gets SDO's
//! delays to 0, 1 and x. Then it sends steps: a time in picoseconds and a code with the pins and two flags. A step with
//! [`ASK`] is answered with the shim's `struct answer` and two values for the outputs.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;

use ledscope_model::{Bit, Bits, Word};
use ledscope_wave::{Level, Levels, Time};
use rustix::net::RecvFlags;

const VERSION: &str = "1";
const PINS: usize = 5;
const ASK: i64 = 1 << 16;
const END: i64 = 1 << 17;
/// The next question usually comes sooner than a sleeping thread wakes.
const POLLS_BEFORE_SLEEP: u32 = 200;

/// An instance's parameters.
pub(crate) struct Hello {
    pub name: String,
    pub chips: i64,
    pub width: i64,
    pub vdd_mv: i64,
    pub part: String,
}

pub(crate) enum Message {
    Step {
        time: Time,
        levels: Levels,
        asks: bool,
    },
    End(Time),
}

/// What the chain does after a step.
pub(crate) struct Answer {
    pub sdo: Bit,
    /// SDO after each of the next clocks, the first highest, as long as LE and OE stay; and how many those are.
    pub forecast: (Word, u32),
    /// Up to two values for the outputs, each with its delay.
    pub outputs: Vec<(Time, Bits)>,
}

struct Polling(UnixStream);

impl Read for Polling {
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

pub(crate) struct Link {
    stream: BufReader<Polling>,
    reply: Vec<u8>,
}

impl Link {
    pub fn new(stream: UnixStream) -> Self {
        Self {
            stream: BufReader::with_capacity(16 << 10, Polling(stream)),
            reply: Vec::new(),
        }
    }

    /// `None` if the other end is not this release's shim.
    pub fn hello(&mut self) -> Option<Hello> {
        let mut line = Vec::new();
        self.stream
            .by_ref()
            .take(8192)
            .read_until(b'\n', &mut line)
            .ok()?;
        let line = String::from_utf8_lossy(&line);
        let [VERSION, chips, width, vdd_mv, part, name] =
            line.trim_end().splitn(6, '\t').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        // Verilator puts its own scope on top.
        let name = ledscope_wave::printable(name.strip_prefix("TOP.").unwrap_or(name)).into_owned();
        Some(Hello {
            name,
            chips: chips.parse().ok()?,
            width: width.parse().ok()?,
            vdd_mv: vdd_mv.parse().ok()?,
            part: part.trim().into(),
        })
    }

    pub fn accept(&mut self, sdo_delays: [Time; 3]) -> io::Result<()> {
        self.stream
            .get_mut()
            .0
            .write_all(&sdo_delays.map(|delay| delay.ps().to_ne_bytes()).concat())
    }

    /// `floating` is what each pin reads when it is `z`. `None` once the simulator is gone.
    pub fn receive(&mut self, floating: [Level; PINS]) -> Option<Message> {
        let mut record = [[0; 8]; 2];
        self.stream.read_exact(record.as_flattened_mut()).ok()?;
        let [time, code] = record.map(i64::from_ne_bytes);
        let time = Time::from_ps(time).clamp(Time::ZERO, Time::MAX);
        let mut levels = Levels {
            high: code as u64 & 31,
            unknown: code as u64 >> PINS & 31,
        };
        let undriven = levels.high & levels.unknown;
        (0..PINS)
            .filter(|pin| undriven >> pin & 1 == 1)
            .for_each(|pin| levels.set(pin, floating[pin]));
        Some(if code & END != 0 {
            Message::End(time)
        } else {
            Message::Step {
                time,
                levels,
                asks: code & ASK != 0,
            }
        })
    }

    pub fn answer(&mut self, answer: &Answer, bits: usize) -> io::Result<()> {
        let (reply, (forecast, length)) = (&mut self.reply, answer.forecast);
        reply.clear();
        reply.extend(
            [forecast.ones, forecast.unknown]
                .map(u64::to_ne_bytes)
                .as_flattened(),
        );
        reply.extend(
            [length, answer.sdo as u32]
                .map(u32::to_ne_bytes)
                .as_flattened(),
        );
        (0..2).for_each(|at| {
            reply.extend(
                answer
                    .outputs
                    .get(at)
                    .map_or(0, |value| value.0.ps())
                    .to_ne_bytes(),
            )
        });
        let size = reply.len() + 16 * bits.div_ceil(32);
        for (_, value) in &answer.outputs {
            let halves = value
                .words()
                .iter()
                .flat_map(|word| [*word, word.map(|plane| plane >> 32)])
                .take(bits.div_ceil(32));
            reply.extend(
                halves
                    .flat_map(|half| [half.ones as u32, half.unknown as u32])
                    .flat_map(u32::to_ne_bytes),
            );
        }
        reply.resize(size, 0);
        self.stream.get_mut().0.write_all(reply)
    }
}
