//! What the chips saw.

use std::ops::ControlFlow;

use ledscope_model::{Bits, Mode};
use ledscope_wave::{Step, Time};

use crate::base::rule::Rule;
use crate::setup::bus::Bus;

/// What an LE pulse latched.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// When the latch closed.
    pub time: Time,
    /// The frames before it.
    pub index: u64,
    /// The rising clocks since the frame before.
    pub clocks: u64,
    /// By lane.
    pub data: Vec<Bits>,
    /// LE was still high when the trace ended.
    pub open: bool,
    /// By lane, in a sampled trace: the bits that changed in their clock's sample.
    pub(crate) doubt: Vec<Bits>,
    /// The clocks since the frame before or the last change of mode, whichever is later.
    pub(crate) clocks_in_mode: u64,
    pub(crate) has_key: bool,
}

impl Frame {
    /// Whether no clock came before it and none of its bits is known, as at the first fall of a chip
    /// select or with LE high in reset. Such a frame says nothing about the data.
    pub fn is_blank(&self) -> bool {
        self.clocks == 0 && !self.has_known_bit()
    }

    /// By lane, in a sampled trace: ones for the bits that changed in their clock's sample, and that
    /// the chip may have taken the other way. Empty in an exact trace.
    pub fn doubtful_bits(&self) -> &[Bits] {
        &self.doubt
    }

    pub(crate) fn has_known_bit(&self) -> bool {
        self.data
            .iter()
            .any(|lane| unknown_bits(lane) < lane.width())
    }
}

pub(crate) fn unknown_bits(bits: &Bits) -> usize {
    let words = bits.words().iter();
    words.map(|word| word.unknown.count_ones() as usize).sum()
}

/// A frame of the trace, and the one that was expected in its place.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ComparedFrames {
    /// By lane. It may be wider than the chain.
    pub expected: Vec<Bits>,
    /// By lane.
    pub seen: Vec<Bits>,
}

/// A channel that was on and failed a detection.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The lane.
    pub lane: usize,
    /// The chip; 0 is next to the controller.
    pub chip: usize,
    /// Its output.
    pub channel: usize,
}

/// The result of a detection.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Detection {
    /// When the readout ended.
    pub time: Time,
    /// By lane, what SDO showed. Bits that were not read are unknown.
    pub result: Vec<Bits>,
    /// By lane, the outputs that were on.
    pub tested: Vec<Bits>,
    /// The zeros of the result among them.
    pub faults: Vec<Fault>,
}

/// A write to one register of every chip.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegisterWrite {
    /// When LE ended it.
    pub time: Time,
    /// The register's number in the part file. A dot correction is number 1.
    pub number: u8,
    /// By lane.
    pub data: Vec<Bits>,
}

/// The levels of all outputs, as they take effect together.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct GreyPicture {
    /// When it took effect.
    pub time: Time,
    /// The pictures before it.
    pub index: u64,
    /// The level of an output that is always on.
    pub full_scale: u16,
    /// By lane, then scan line, then output in the order of the wire: the chip whose bits go first,
    /// and in it the output that goes first. `None` is a level with an unknown bit.
    pub data: Vec<Vec<Vec<Option<u16>>>>,
}

/// Something that the chips did. Events come in the order of their times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The outputs were latched.
    Frame(&'a Frame),
    /// The configuration was latched.
    Configuration(&'a Frame),
    /// The mode changed.
    Mode {
        /// When.
        time: Time,
        /// The new mode.
        mode: Mode,
    },
    /// A result was read.
    Detection(&'a Detection),
    /// A chip with auto power-saving shut down or woke.
    Power {
        /// When.
        time: Time,
        /// Its lane.
        lane: usize,
        /// Its place in the chain.
        chip: usize,
        /// Its new state.
        shutdown: bool,
    },
    /// A register was written.
    Register(&'a RegisterWrite),
    /// A whole picture took effect on chips with grey scale.
    Levels(&'a GreyPicture),
}

impl Event<'_> {
    /// When it happened.
    pub fn time(&self) -> Time {
        match *self {
            Self::Frame(frame) | Self::Configuration(frame) => frame.time,
            Self::Detection(detection) => detection.time,
            Self::Register(write) => write.time,
            Self::Levels(picture) => picture.time,
            Self::Mode { time, .. } | Self::Power { time, .. } => time,
        }
    }
}

/// Follows a bus while it is checked. Calls come in order, though from any thread.
pub trait Observer: Send {
    /// The bus, before anything else.
    fn begin(&mut self, _bus: &Bus) {}

    /// If [`wants_findings`](Self::wants_findings): the timing rules' findings in the next steps,
    /// with their step numbers and in any order, before the events of those steps.
    fn timing_findings(&mut self, _findings: &[(u64, Rule)]) {}

    /// An event, which became certain at step number `step`.
    fn event(&mut self, event: Event<'_>, step: u64);

    /// The steps that the events since the last call came from, and the findings in them with their step numbers if
    /// [`wants_findings`](Self::wants_findings). Breaking stops the pass.
    fn steps(&mut self, _steps: &[Step], _findings: &[(u64, Rule)]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// An LE pulse that is no frame has followed this many clocks, which tells of the chain's length.
    /// `is_whole`: the pulse before was seen, and had data too.
    #[doc(hidden)]
    fn data_latched(&mut self, _clocks: u64, _is_whole: bool) {}

    /// Whether to list every finding, which costs time.
    fn wants_findings(&self) -> bool {
        false
    }
}

/// Ignores everything.
impl Observer for () {
    fn event(&mut self, _: Event<'_>, _: u64) {}
}
