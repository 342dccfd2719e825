//! Keeps long stretches of the waveform for reports: the trace's start and end, and the steps
//! around each rule's first and worst finding.
//!
//! Steps are kept or dropped in blocks, so that stretches which overlap are kept once.

use std::collections::BTreeMap;

use ledscope_model::{Bits, Mode};
use ledscope_wave::{Step, Time};

use crate::base::words::counted;
use crate::record::event::Event;

const BLOCK_STEPS: u64 = 1024;
const OPENING_BLOCKS: u64 = 8;
const BLOCKS_BEFORE: u64 = 3;
const BLOCKS_AFTER: u64 = 1;
/// A label shows this many digits of its data.
const LABEL_DIGITS: usize = 32;

/// A stretch of a trace with every step and event in it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Waveform {
    /// The steps. Never empty.
    pub steps: Vec<Step>,
    /// Up to when the last step's levels are known to hold.
    pub end: Time,
    /// The mode before the first step.
    pub mode: Mode,
    /// The events, in order.
    pub landmarks: Vec<Landmark>,
}

/// An event, as much as a label needs of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Landmark {
    /// When it happened.
    pub time: Time,
    /// What happened.
    pub kind: LandmarkKind,
    /// Such as `frame 3: beef, 16 clocks`.
    pub label: String,
}

/// The kinds of [`Landmark`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LandmarkKind {
    /// What was shifted in has been latched: a frame, a register or a picture.
    Latch,
    /// The chips are in this mode now.
    Mode(Mode),
    /// A detection's result has been read.
    Readout,
}

impl Landmark {
    fn new(event: Event<'_>) -> Option<Self> {
        let (kind, label) = match event {
            Event::Frame(frame) => {
                let clocks = counted(frame.clocks, "clock");
                let label = format!(
                    "frame {}: {}, {clocks}",
                    frame.index,
                    first_digits(&frame.data)
                );
                (LandmarkKind::Latch, label)
            }
            Event::Configuration(frame) => (
                LandmarkKind::Latch,
                format!("config: {}", first_digits(&frame.data)),
            ),
            Event::Register(write) => {
                let label = format!("register {}: {}", write.number, first_digits(&write.data));
                (LandmarkKind::Latch, label)
            }
            Event::Levels(picture) => (LandmarkKind::Latch, format!("picture {}", picture.index)),
            Event::Mode { mode, .. } => (LandmarkKind::Mode(mode), format!("{mode} mode")),
            Event::Detection(detection) => {
                let faults = counted(detection.faults.len() as u64, "fault");
                let label = format!("readout: {}, {faults}", first_digits(&detection.result));
                (LandmarkKind::Readout, label)
            }
            Event::Power { .. } => return None,
        };
        let time = event.time();
        Some(Self { time, kind, label })
    }
}

/// The start of the data in hex. It takes no longer for a long chain.
fn first_digits(lanes: &[Bits]) -> String {
    let mut text = Vec::new();
    for bits in lanes {
        if !text.is_empty() {
            text.push(b' ');
        }
        let skipped = bits.words().len().saturating_sub(LABEL_DIGITS / 16 + 1);
        if skipped == 0 {
            bits.write_hex(&mut text);
        } else {
            let top = bits.words()[skipped..].iter().copied();
            Bits::from_words(bits.width() - 64 * skipped, top).write_hex(&mut text);
        }
        if text.len() > LABEL_DIGITS {
            text.truncate(LABEL_DIGITS);
            text.extend("…".bytes());
            break;
        }
    }
    String::from_utf8(text).expect("digits are ASCII")
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Waveforms {
    /// By their number in the trace.
    blocks: BTreeMap<u64, Waveform>,
    /// The events of the batch that is being checked.
    fresh: Vec<Landmark>,
    /// The mode before that batch.
    mode: Mode,
    /// A step that no rule has flagged yet, though one will at the trace's end.
    suspect_step: Option<u64>,
}

impl Waveforms {
    pub fn on_event(&mut self, event: Event<'_>) {
        self.fresh.extend(Landmark::new(event));
    }

    /// Also keeps the waveform around a step of the coming batch. Only the first call counts.
    pub fn suspect(&mut self, step: u64) {
        self.suspect_step.get_or_insert(step);
    }

    /// Takes a batch after its events. `flagged` gives the steps of the findings that are shown.
    pub fn capture<I: Iterator<Item = u64>>(
        &mut self,
        steps: &[Step],
        first_step: u64,
        flagged: impl Fn() -> I,
    ) {
        let end_step = first_step + steps.len() as u64;
        let newest = end_step.saturating_sub(1) / BLOCK_STEPS;
        let suspect_step = self.suspect_step;
        // The newest blocks may turn out to lie before a finding.
        let is_wanted = |block: u64| {
            let is_near = |step: u64| {
                let flagged_block = step / BLOCK_STEPS;
                block + BLOCKS_BEFORE >= flagged_block && block <= flagged_block + BLOCKS_AFTER
            };
            block < OPENING_BLOCKS
                || block + BLOCKS_BEFORE >= newest
                || flagged().chain(suspect_step).any(is_near)
        };

        let mut next_step = first_step;
        while next_step < end_step {
            let block = next_step / BLOCK_STEPS;
            let block_end = end_step.min((block + 1) * BLOCK_STEPS);
            if is_wanted(block) {
                let in_batch = (next_step - first_step) as usize..(block_end - first_step) as usize;
                self.append(block, &steps[in_batch]);
            }
            next_step = block_end;
        }
        self.place_landmarks(newest);
        if newest != first_step.saturating_sub(1) / BLOCK_STEPS {
            self.blocks.retain(|&block, _| is_wanted(block));
        }
    }

    fn append(&mut self, block: u64, steps: &[Step]) {
        let start = steps[0].time();
        let earlier = self
            .fresh
            .iter()
            .take_while(|landmark| landmark.time < start);
        let mode = earlier.fold(self.mode, mode_after);
        let block = self.blocks.entry(block).or_insert_with(|| Waveform {
            steps: Vec::new(),
            end: start,
            mode,
            landmarks: Vec::new(),
        });
        block.steps.extend(steps);
        block.end = steps[steps.len() - 1].time();
    }

    fn place_landmarks(&mut self, newest: u64) {
        for landmark in self.fresh.drain(..) {
            self.mode = mode_after(self.mode, &landmark);
            let mut latest_first = self.blocks.iter_mut().rev();
            let started = latest_first.find(|(_, block)| block.steps[0].time() <= landmark.time);
            if let Some((&number, block)) = started
                && (landmark.time <= block.end || number == newest)
            {
                block.landmarks.push(landmark);
            }
        }
    }

    /// The kept stretches in order, for a trace that ends at `end`.
    pub fn joined(&self, end: Time) -> Vec<Waveform> {
        let mut waveforms: Vec<Waveform> = Vec::new();
        let mut next_block = 0;
        for (&number, block) in &self.blocks {
            match waveforms.last_mut() {
                Some(waveform) if number == next_block => {
                    waveform.steps.extend(&block.steps);
                    waveform.landmarks.extend_from_slice(&block.landmarks);
                    waveform.end = block.end;
                }
                _ => waveforms.push(block.clone()),
            }
            next_block = number + 1;
        }
        if let Some(last) = waveforms.last_mut() {
            last.end = last.end.max(end);
        }
        waveforms
    }
}

fn mode_after(mode: Mode, landmark: &Landmark) -> Mode {
    match landmark.kind {
        LandmarkKind::Mode(new) => new,
        LandmarkKind::Latch | LandmarkKind::Readout => mode,
    }
}
