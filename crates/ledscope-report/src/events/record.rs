//! An event in the shape in which every format writes it.

use std::fmt;

use ledscope_check::{Event, Fault, GreyPicture};
use ledscope_model::Mode;
use serde::{Serialize, Serializer};

use super::lanes::Lanes;
use super::marks::Marks;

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
        #[serde(flatten)]
        marks: Marks<'a>,
    },
    Config {
        time_ps: i64,
        clocks: u64,
        data: Lanes<'a>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        open: bool,
        #[serde(flatten)]
        marks: Marks<'a>,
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
    Register {
        time_ps: i64,
        number: u8,
        data: Lanes<'a>,
    },
    Levels {
        time_ps: i64,
        index: u64,
        data: LevelTable<'a>,
    },
}

impl<'a> EventRecord<'a> {
    #[inline]
    pub fn new(event: Event<'a>) -> Self {
        Self::marked(event, Marks::default())
    }

    /// `marks` are for a frame or a configuration.
    #[inline]
    pub fn marked(event: Event<'a>, marks: Marks<'a>) -> Self {
        let time_ps = event.time().ps();
        match event {
            Event::Frame(frame) => Self::Frame {
                time_ps,
                index: frame.index,
                clocks: frame.clocks,
                data: Lanes(&frame.data),
                open: frame.open,
                marks,
            },
            Event::Configuration(frame) => Self::Config {
                time_ps,
                clocks: frame.clocks,
                data: Lanes(&frame.data),
                open: frame.open,
                marks,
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
            Event::Register(write) => Self::Register {
                time_ps,
                number: write.number,
                data: Lanes(&write.data),
            },
            Event::Levels(picture) => Self::Levels {
                time_ps,
                index: picture.index,
                data: LevelTable(picture),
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
            Self::Register { .. } => "register",
            Self::Levels { .. } => "levels",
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

/// A picture's levels. Displays in decimal, with the lanes apart by a space, scan lines by `/` and
/// levels by a comma. An unknown level is `x`, and in JSON `null`.
#[derive(Clone, Copy)]
pub(crate) struct LevelTable<'a>(pub &'a GreyPicture);

impl<'a> LevelTable<'a> {
    pub fn scan_lines(self) -> usize {
        self.0.data.first().map_or(0, Vec::len)
    }

    pub fn line(self, lane: usize, line: usize) -> LevelLine<'a> {
        LevelLine(&self.0.data[lane][line])
    }

    /// One scan line of every lane in hex, each level as wide as the next, so that two pictures
    /// can be compared by column.
    pub fn hex_line(self, line: usize) -> String {
        let digits = self.0.full_scale.ilog2() as usize / 4 + 1;
        let level_text = |level: &Option<u16>| match level {
            Some(level) => format!("{level:0digits$x}"),
            None => "x".repeat(digits),
        };
        let lane_text = |lane: &Vec<Vec<Option<u16>>>| {
            let levels: Vec<_> = lane[line].iter().map(level_text).collect();
            levels.join(",")
        };
        let lanes: Vec<_> = self.0.data.iter().map(lane_text).collect();
        lanes.join(" ")
    }
}

impl fmt::Display for LevelTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for lane in 0..self.0.data.len() {
            for line in 0..self.scan_lines() {
                let separator = match (lane, line) {
                    (0, 0) => "",
                    (_, 0) => " ",
                    _ => "/",
                };
                write!(f, "{separator}{}", self.line(lane, line))?;
            }
        }
        Ok(())
    }
}

impl Serialize for LevelTable<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.data.serialize(serializer)
    }
}

/// The levels of one scan line of one lane.
pub(crate) struct LevelLine<'a>(&'a [Option<u16>]);

impl fmt::Display for LevelLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (output, level) in self.0.iter().enumerate() {
            if output > 0 {
                f.write_str(",")?;
            }
            match level {
                Some(level) => write!(f, "{level}")?,
                None => f.write_str("x")?,
            }
        }
        Ok(())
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
