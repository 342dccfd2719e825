//! Keeps a waveform of any length in bounded memory.

use std::ops::ControlFlow;

use ledscope_check::{Event, Observer, Rule};
use ledscope_wave::{Levels, Step, Time};

use crate::events::record::EventRecord;

const MOST_MOMENTS: usize = 16_384;
const MOST_LABELS: usize = 1000;

/// The steps of one slice of time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    pub time: Time,
    /// After the last of them.
    pub levels: Levels,
    /// The pins that changed after the first of them.
    pub busy: u64,
}

/// Observes a bus for the waveform plot.
#[derive(Debug, Clone)]
pub struct Recorder {
    pub(super) from: Option<Time>,
    pub(super) moments: Vec<Moment>,
    /// A slice is 2 to this power picoseconds.
    slice: u32,
    /// The frames, detections and changes of mode; `None` once there are too many to label.
    pub(super) labels: Option<Vec<(Time, String)>>,
    pub(super) findings: Vec<Time>,
    steps: u64,
}

impl Recorder {
    /// Records from `from` on. Earlier steps still pass through the model, so the first frame is whole.
    pub fn new(from: Option<Time>) -> Self {
        Self {
            from,
            moments: Vec::new(),
            slice: 0,
            labels: Some(Vec::new()),
            findings: Vec::new(),
            steps: 0,
        }
    }

    fn is_early(&self, time: Time) -> bool {
        self.from.is_some_and(|from| time < from)
    }

    fn push(&mut self, moment: Moment) {
        let early = self.is_early(moment.time);
        match self.moments.last_mut() {
            Some(last) if early => *last = moment,
            Some(last)
                if last.time.ps() >> self.slice == moment.time.ps() >> self.slice
                    && self.from.is_none_or(|from| last.time >= from) =>
            {
                (last.busy, last.levels) = (
                    last.busy | moment.busy | last.levels.changes(moment.levels),
                    moment.levels,
                );
            }
            _ => self.moments.push(moment),
        }
    }
}

impl Observer for Recorder {
    fn event(&mut self, event: Event<'_>, _: u64) {
        let early = self.is_early(event.time());
        let Some(labels) = &mut self.labels else {
            return;
        };
        let label = match EventRecord::new(event) {
            EventRecord::Frame { data, .. } => data.to_string(),
            EventRecord::Config { data, .. } => format!("config {data}"),
            EventRecord::Mode { mode, .. } => format!("{mode} mode"),
            EventRecord::Detection { result, .. } => format!("result {result}"),
            EventRecord::Power { .. } => return,
        };
        labels.truncate(if early { 0 } else { MOST_LABELS });
        labels.push((event.time(), label.chars().take(128).collect()));
        self.labels.take_if(|labels| labels.len() > MOST_LABELS);
    }

    fn steps(&mut self, steps: &[Step], findings: &[(u64, Rule)]) -> ControlFlow<()> {
        let mut findings = findings.iter().peekable();
        for step in steps {
            self.push(Moment {
                time: step.time(),
                levels: step.levels(),
                busy: 0,
            });
            if std::iter::from_fn(|| findings.next_if(|finding| finding.0 <= self.steps)).count()
                > 0
                && !self.is_early(step.time())
            {
                self.findings.extend(
                    self.findings
                        .last()
                        .is_none_or(|last| {
                            last.ps() >> self.slice != step.time().ps() >> self.slice
                        })
                        .then_some(step.time()),
                );
            }
            self.steps += 1;
            while self.moments.len() > MOST_MOMENTS {
                self.slice += 1;
                std::mem::take(&mut self.moments)
                    .into_iter()
                    .for_each(|moment| self.push(moment));
                self.findings.dedup_by_key(|time| time.ps() >> self.slice);
            }
        }
        ControlFlow::Continue(())
    }

    fn wants_findings(&self) -> bool {
        true
    }
}
