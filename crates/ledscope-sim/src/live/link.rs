//! ledscope's end of the link to an instance; `hdl/ledscope_link.h` is the other. Numbers are in native byte order.
//!
//! After its hello the instance gets a [`Welcome`]. Then it sends steps, each the glue's `struct step`. One that asks
//! waits for an [`Answer`].

use std::io::{self, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use ledscope_check::Role;
use ledscope_model::{Bit, Bits, Word};
use ledscope_wave::{Levels, Time};
use rustix::net::RecvFlags;

use super::hello::Version;

const CLK_PULSED: u64 = 1;
const LE_PULSED: u64 = 2;
const ASKS: u64 = 4;
const ENDS: u64 = 8;
const ENDS_UNFINISHED: u64 = 16;
/// An answer has room for this many.
const OUTPUT_CHANGES: usize = 2;
/// The next question usually comes sooner than a sleeping thread wakes.
const POLLS_BEFORE_SLEEP: u32 = 200;
/// On a busy machine each yield gives a whole time slice away, and sleeping is quicker for a while.
const SLOW_YIELD: Duration = Duration::from_micros(500);
const WAITS_WITHOUT_POLLS: u32 = 2000;

/// What the glue must know about the chips.
pub(super) struct Welcome {
    /// To 0, to 1 and to x.
    pub sdo_delays: [Time; 3],
    pub sdo_waits_for_fall: bool,
    /// Like the outputs: the LEDs that a detection will report.
    pub faults: Bits,
}

/// The pins at one time, with remarks.
pub(super) struct Message {
    pub time: Time,
    /// A floating pin is both high and unknown.
    pub pins: Levels,
    flags: u64,
}

impl Message {
    /// Whether the simulator waits for an answer.
    pub fn asks(&self) -> bool {
        self.flags & ASKS != 0
    }

    /// Whether it is the last, and gives only the time.
    pub fn ends(&self) -> bool {
        self.flags & ENDS != 0
    }

    /// Whether the simulation ends with no `$finish`.
    pub fn ends_unfinished(&self) -> bool {
        self.flags & ENDS_UNFINISHED != 0
    }

    /// The pins that went and came back within the step.
    pub fn pulses(&self) -> impl Iterator<Item = Role> {
        let pins = [(Role::Clk, CLK_PULSED), (Role::Le, LE_PULSED)].into_iter();
        pins.filter_map(|(role, flag)| (self.flags & flag != 0).then_some(role))
    }
}

/// What the chips do after a step.
#[derive(Default)]
pub(super) struct Answer {
    pub lanes: Vec<LaneAnswer>,
    /// How many clocks the forecasts hold for, as long as LE and OE stay.
    pub forecast_clocks: u32,
    pub shortcuts: Shortcuts,
    pub outputs: Vec<OutputChange>,
}

/// What else the glue may do without asking, until the next answer.
#[derive(Default)]
pub(super) struct Shortcuts {
    /// If set: OE rising only turns the outputs off, after this delay, and LE does nothing while OE is high.
    pub dark_delay: Option<Time>,
    /// How many clocks the forecasts hold for once OE has risen.
    pub dark_forecast_clocks: u32,
    /// They reach back to SDI, so each clock's SDI adds to their end.
    pub forecasts_are_whole: bool,
}

pub(super) struct LaneAnswer {
    pub sdo: Bit,
    /// SDO after each of the next clocks; bit `forecast_clocks - 1` comes first.
    pub forecast: Word,
}

pub(super) struct OutputChange {
    pub delay: Time,
    /// Of all lanes, lane 0 lowest.
    pub value: Bits,
}

struct PollingStream<'a> {
    stream: &'a UnixStream,
    waits_without_polls: u32,
}

impl Read for PollingStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.waits_without_polls = self.waits_without_polls.saturating_sub(1);
        for _ in 0..POLLS_BEFORE_SLEEP {
            if self.waits_without_polls > 0 {
                break;
            }
            match rustix::net::recv(self.stream, &mut *buffer, RecvFlags::DONTWAIT) {
                Err(rustix::io::Errno::AGAIN) => {}
                received => return Ok(received?.0),
            }
            let before = Instant::now();
            std::thread::yield_now();
            if before.elapsed() > SLOW_YIELD {
                self.waits_without_polls = WAITS_WITHOUT_POLLS;
            }
        }
        self.stream.read(buffer)
    }
}

pub(super) struct Link<'a> {
    stream: BufReader<PollingStream<'a>>,
    version: Version,
    /// The words of 32 bits in a value of the outputs.
    output_words: usize,
    reply: Vec<u8>,
}

impl<'a> Link<'a> {
    pub fn open(stream: &'a UnixStream, version: Version, welcome: &Welcome) -> Self {
        let stream = PollingStream {
            stream,
            waits_without_polls: 0,
        };
        let mut link = Self {
            stream: BufReader::with_capacity(16 << 10, stream),
            version,
            output_words: welcome.faults.width().div_ceil(32),
            reply: Vec::new(),
        };
        for delay in welcome.sdo_delays {
            link.reply.extend(delay.ps().to_ne_bytes());
        }
        if version != Version::First {
            let waits_for_fall = i64::from(welcome.sdo_waits_for_fall);
            link.reply.extend(waits_for_fall.to_ne_bytes());
            link.add_outputs(&welcome.faults);
        }
        link.send_reply();
        link
    }

    /// `None` once the simulator is gone.
    pub fn receive(&mut self) -> Option<Message> {
        let [time, high, unknown, flags] = match self.version {
            Version::First => widen_first_version(self.read_numbers()?),
            Version::Second => self.read_numbers()?,
        };
        Some(Message {
            time: Time::from_ps(time as i64).clamp(Time::ZERO, Time::MAX),
            pins: Levels { high, unknown },
            flags,
        })
    }

    fn read_numbers<const N: usize>(&mut self) -> Option<[u64; N]> {
        let mut numbers = [[0; 8]; N];
        self.stream.read_exact(numbers.as_flattened_mut()).ok()?;
        Some(numbers.map(u64::from_ne_bytes))
    }

    pub fn answer(&mut self, answer: &Answer) {
        for lane in &answer.lanes {
            self.reply.extend(lane.forecast.ones.to_ne_bytes());
            self.reply.extend(lane.forecast.unknown.to_ne_bytes());
            self.reply.extend(answer.forecast_clocks.to_ne_bytes());
            self.reply.extend((lane.sdo as u32).to_ne_bytes());
        }
        if self.version != Version::First {
            let shortcuts = &answer.shortcuts;
            let dark_delay = shortcuts.dark_delay.map_or(0, Time::ps);
            self.reply.extend(dark_delay.to_ne_bytes());
            self.reply
                .extend(shortcuts.dark_forecast_clocks.to_ne_bytes());
            self.reply
                .extend(u32::from(shortcuts.forecasts_are_whole).to_ne_bytes());
        }
        for at in 0..OUTPUT_CHANGES {
            let delay = answer.outputs.get(at).map_or(0, |change| change.delay.ps());
            self.reply.extend(delay.to_ne_bytes());
        }
        let size = self.reply.len() + OUTPUT_CHANGES * self.output_words * 2 * size_of::<u32>();
        for change in &answer.outputs {
            self.add_outputs(&change.value);
        }
        self.reply.resize(size, 0);
        self.send_reply();
    }

    /// As the glue's `struct word`s.
    fn add_outputs(&mut self, value: &Bits) {
        for at in 0..self.output_words {
            let half = value.words()[at / 2].map(|plane| plane >> (at % 2 * 32));
            self.reply.extend((half.ones as u32).to_ne_bytes());
            self.reply.extend((half.unknown as u32).to_ne_bytes());
        }
    }

    /// If this fails the simulator is gone, and [`receive`](Self::receive) says so.
    fn send_reply(&mut self) {
        let _ = self.stream.get_mut().stream.write_all(&self.reply);
        self.reply.clear();
    }
}

/// Its step is a time and a code: five bits for high pins, five for unknown ones, bit 16 to ask and bit 17 to end.
fn widen_first_version([time, code]: [u64; 2]) -> [u64; 4] {
    let flag_if = |bit: u32, flag: u64| if code & (1 << bit) != 0 { flag } else { 0 };
    let flags = flag_if(16, ASKS) | flag_if(17, ENDS);
    [time, code & 0b11111, (code >> 5) & 0b11111, flags]
}
