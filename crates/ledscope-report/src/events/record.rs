//! An event in the shape in which every format writes it.

use std::fmt;

use ledscope_check::{Event, Fault};
use ledscope_model::{Bits, Mode};
use serde::{Serialize, Serializer};

/// An event. Serialized, it is a line of `decode --format jsonl`.
///
/// [`Event`] is non-exhaustive and this is not, so the compiler finds each format that lacks a kind.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum EventRecord<'a> {
    Frame {
        time_ps: i64,
        index: u64,
        clocks: u64,
        data: Lanes<'a>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        open: bool,
    },
    Config {
        time_ps: i64,
        clocks: u64,
        data: Lanes<'a>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        open: bool,
    },
    Mode {
        time_ps: i64,
        #[serde(serialize_with = "as_text")]
        mode: Mode,
    },
    Detection {
        time_ps: i64,
        result: Lanes<'a>,
        faults: Faults<'a>,
    },
    Power {
        time_ps: i64,
        lane: usize,
        chip: usize,
        #[serde(serialize_with = "as_text")]
        state: PowerState,
    },
}

impl<'a> EventRecord<'a> {
    #[inline]
    pub fn new(event: Event<'a>) -> Self {
        let time_ps = event.time().ps();
        match event {
            Event::Frame(frame) => Self::Frame {
                time_ps,
                index: frame.index,
                clocks: frame.clocks,
                data: Lanes(&frame.data),
                open: frame.open,
            },
            Event::Configuration(frame) => Self::Config {
                time_ps,
                clocks: frame.clocks,
                data: Lanes(&frame.data),
                open: frame.open,
            },
            Event::Mode { mode, .. } => Self::Mode { time_ps, mode },
            Event::Detection(detection) => Self::Detection {
                time_ps,
                result: Lanes(&detection.result),
                faults: Faults {
                    faults: &detection.faults,
                    with_lanes: detection.result.len() > 1,
                },
            },
            Event::Power {
                lane,
                chip,
                shutdown,
                ..
            } => Self::Power {
                time_ps,
                lane,
                chip,
                state: if shutdown {
                    PowerState::Shutdown
                } else {
                    PowerState::Active
                },
            },
            _ => unreachable!("the crates are released together, and Clippy finds a missing arm"),
        }
    }

    /// The same word as in the JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Frame { .. } => "frame",
            Self::Config { .. } => "config",
            Self::Mode { .. } => "mode",
            Self::Detection { .. } => "detection",
            Self::Power { .. } => "power",
        }
    }
}

/// Serializes a value as the string that it displays as.
pub(crate) fn as_text<S: Serializer>(
    value: &impl fmt::Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

/// A word for each lane. Displays in hex, with the lanes apart by a space.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<'a>(pub &'a [Bits]);

impl Lanes<'_> {
    /// Whether any digit shows as something other than `x`.
    pub fn has_known_digit(self) -> bool {
        self.to_string().contains(|c: char| c.is_ascii_hexdigit())
    }
}

impl fmt::Display for Lanes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (lane, bits) in self.0.iter().enumerate() {
            if lane > 0 {
                f.write_str(" ")?;
            }
            write!(f, "{bits}")?;
        }
        Ok(())
    }
}

impl Serialize for Lanes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(Bits::to_string))
    }
}

/// A detection's faults. Each displays as `chip:channel`, or as `lane/chip:channel`.
#[derive(Clone, Copy)]
pub(crate) struct Faults<'a> {
    faults: &'a [Fault],
    with_lanes: bool,
}

impl Faults<'_> {
    pub fn is_empty(self) -> bool {
        self.faults.is_empty()
    }
}

impl fmt::Display for Faults<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, fault) in self.faults.iter().enumerate() {
            if number > 0 {
                f.write_str(" ")?;
            }
            if self.with_lanes {
                write!(f, "{}/", fault.lane)?;
            }
            write!(f, "{}:{}", fault.chip, fault.channel)?;
        }
        Ok(())
    }
}

impl Serialize for Faults<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct FaultRecord {
            lane: usize,
            chip: usize,
            channel: usize,
        }
        serializer.collect_seq(self.faults.iter().map(|fault| FaultRecord {
            lane: fault.lane,
            chip: fault.chip,
            channel: fault.channel,
        }))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum PowerState {
    Active,
    Shutdown,
}

impl fmt::Display for PowerState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Active => "active",
            Self::Shutdown => "shutdown",
        })
    }
}
