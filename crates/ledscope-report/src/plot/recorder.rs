//! Keeps a waveform of any length in bounded memory.

use std::ops::ControlFlow;

use ledscope_check::{Event, Observer, Rule};
use ledscope_wave::{Step, Time};

use super::pins::Moment;
use crate::events::marks::Marker;
use crate::events::record::EventRecord;

const MOST_MOMENTS: usize = 16_384;
const MOST_LABELS: usize = 1000;
const LONGEST_LABEL: usize = 128;

/// An event, in a few words.
#[derive(Debug, Clone)]
pub(super) struct Label {
    pub time: Time,
    pub text: String,
    /// Its data is in doubt, or broke setup or hold.
    pub is_marked: bool,
}

/// Observes a bus for the waveform plot.
#[derive(Debug, Clone)]
pub struct Recorder {
    pub(super) from: Option<Time>,
    /// One for each slice of time that has a step.
    pub(super) moments: Vec<Moment>,
    /// A slice is 2 to this power picoseconds long. It doubles whenever there are too many moments.
    slice_power: u32,
    /// The frames, detections and changes of mode; `None` once there are too many to label.
    pub(super) labels: Option<Vec<Label>>,
    /// At most one for each slice.
    pub(super) findings: Vec<Time>,
    steps: u64,
    marker: Marker,
}

impl Recorder {
    /// Records from `from` on. Earlier steps still pass through the model, so the first frame is whole.
    pub fn new(from: Option<Time>) -> Self {
        Self {
            from,
            moments: Vec::new(),
            slice_power: 0,
            labels: Some(Vec::new()),
            findings: Vec::new(),
            steps: 0,
            marker: Marker::default(),
        }
    }

    fn is_before_range(&self, time: Time) -> bool {
        self.from.is_some_and(|from| time < from)
    }

    fn share_a_slice(&self, a: Time, b: Time) -> bool {
        a.ps() >> self.slice_power == b.ps() >> self.slice_power
    }

    fn add_moment(&mut self, moment: Moment) {
        let Some(mut last) = self.moments.pop() else {
            return self.moments.push(moment);
        };
        if self.is_before_range(moment.time) {
            // Only the levels with which the range starts matter.
            self.moments.push(moment);
        } else if self.share_a_slice(last.time, moment.time) && !self.is_before_range(last.time) {
            last.busy |= moment.busy | last.levels.changes(moment.levels);
            last.levels = moment.levels;
            self.moments.push(last);
        } else {
            self.moments.extend([last, moment]);
        }
    }

    fn add_finding(&mut self, time: Time) {
        let last = self.findings.last();
        let is_marked = last.is_some_and(|&last| self.share_a_slice(last, time));
        if !is_marked && !self.is_before_range(time) {
            self.findings.push(time);
        }
    }

    fn double_slices(&mut self) {
        self.slice_power += 1;
        for moment in std::mem::take(&mut self.moments) {
            self.add_moment(moment);
        }
        for time in std::mem::take(&mut self.findings) {
            self.add_finding(time);
        }
    }
}

impl Observer for Recorder {
    fn timing_findings(&mut self, findings: &[(u64, Rule)]) {
        self.marker.look_ahead(findings);
    }

    fn event(&mut self, event: Event<'_>, step: u64) {
        let marks = self.marker.marks(event, step);
        let is_before_range = self.is_before_range(event.time());
        let Some(labels) = &mut self.labels else {
            return;
        };
        let text = match EventRecord::new(event) {
            EventRecord::Frame { data, .. } => data.to_string(),
            EventRecord::Config { data, .. } => format!("config {data}"),
            EventRecord::Mode { mode, .. } => format!("{mode} mode"),
            EventRecord::Detection { result, .. } => format!("result {result}"),
            EventRecord::Register { number, data, .. } => format!("register {number} {data}"),
            EventRecord::Levels { index, .. } => format!("picture {index}"),
            EventRecord::Power { .. } => return,
        };
        let text = if marks.is_empty() {
            text
        } else {
            format!("? {text}{}", marks.remark())
        };
        if is_before_range {
            labels.clear();
        }
        labels.push(Label {
            time: event.time(),
            text: text.chars().take(LONGEST_LABEL).collect(),
            is_marked: !marks.is_empty(),
        });
        if labels.len() > MOST_LABELS {
            self.labels = None;
        }
    }

    fn steps(&mut self, steps: &[Step], findings: &[(u64, Rule)]) -> ControlFlow<()> {
        let mut finding_steps = findings.iter().map(|&(step, _)| step).peekable();
        for step in steps {
            self.add_moment(step.into());
            while finding_steps
                .next_if(|&found| found <= self.steps)
                .is_some()
            {
                self.add_finding(step.time());
            }
            self.steps += 1;
            while self.moments.len() > MOST_MOMENTS {
                self.double_slices();
            }
        }
        ControlFlow::Continue(())
    }

    fn wants_findings(&self) -> bool {
        true
    }
}
