//! Output for GitHub Actions: annotations, and a step summary for what they have no room for.

pub(crate) mod annotation;
pub(crate) mod step_summary;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use self::annotation::{Annotation, Level};
use self::step_summary::StepSummary;
use crate::checked::Checked;
use crate::summary::Summary;
use crate::writer::ResultWriter;

/// GitHub shows this many annotations of each level for one step, and drops the rest.
const SHOWN: usize = 10;

/// An annotation for each finding, with its whole text, and a notice of the verdict.
pub fn github(checked: &Checked) -> String {
    let mut annotations = annotation::annotations(checked);
    if let Checked::Done(outcome, _) = checked {
        annotations.push(annotation::verdict(outcome));
    }
    annotations.iter().map(Annotation::command).collect()
}

/// How useful an annotation is, the most useful first. So the ten that are shown cover as many kinds
/// of fault as they can, and then as many traces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    level: Level,
    /// An annotation of its kind came before.
    is_repeat: bool,
    /// Its place among those of its trace. The verdict is 0.
    place: usize,
    result: u64,
}

/// Writes the annotations of a whole run: the ten most useful of each level. The others become plain
/// lines of the log, and go into the [step summary](Self::step_summary).
#[derive(Debug, Default)]
pub struct GithubWriter {
    best: BTreeMap<Level, BTreeMap<Rank, Annotation>>,
    kinds: BTreeSet<(Level, String)>,
    /// The findings that have lost their place among the best.
    displaced: u64,
    summary: Summary,
    step_summary: StepSummary<Rank>,
}

impl GithubWriter {
    /// Markdown for the file that `GITHUB_STEP_SUMMARY` names. Call it after
    /// [`finish`](ResultWriter::finish).
    pub fn step_summary(&self) -> String {
        self.step_summary.markdown(&self.summary)
    }

    fn offer(
        &mut self,
        annotation: Annotation,
        place: usize,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let level = annotation.level;
        let rank = Rank {
            level,
            is_repeat: !self.kinds.insert((level, annotation.kind.clone())),
            place,
            result: self.summary.results(),
        };
        self.best.entry(level).or_default().insert(rank, annotation);
        self.trim(level, SHOWN, output)
    }

    fn trim(&mut self, level: Level, room: usize, output: &mut dyn Write) -> io::Result<()> {
        let best = self.best.entry(level).or_default();
        while best.len() > room
            && let Some((rank, annotation)) = best.pop_last()
        {
            output.write_all(annotation.log_line().as_bytes())?;
            // The summary's table has every verdict.
            if rank.place > 0 {
                self.step_summary.add_finding(rank, &annotation);
                self.displaced += 1;
            }
        }
        Ok(())
    }
}

impl ResultWriter for GithubWriter {
    fn add(&mut self, checked: &Checked, output: &mut dyn Write) -> io::Result<()> {
        self.summary.add(checked);
        self.step_summary
            .add_result(checked, self.summary.results());
        for (place, annotation) in (1..).zip(annotation::annotations(checked)) {
            self.offer(annotation, place, output)?;
        }
        if let Checked::Done(outcome, _) = checked {
            self.offer(annotation::verdict(outcome), 0, output)?;
        }
        Ok(())
    }

    fn finish(&mut self, output: &mut dyn Write) -> io::Result<()> {
        // A notice says so if the annotations are not the whole story.
        let is_partial = self.displaced > 0 || self.summary.results() > SHOWN as u64;
        if is_partial {
            self.trim(Level::Notice, SHOWN - 1, output)?;
        }
        for annotation in self.best.values().flat_map(BTreeMap::values) {
            output.write_all(annotation.command().as_bytes())?;
        }
        if is_partial {
            let message = format!(
                "{}. GitHub shows {SHOWN} annotations of a level; the step summary has the rest.",
                self.summary
            );
            let notice = Annotation {
                file: None,
                ..Annotation::new(Level::Notice, "", "ledscope", &message)
            };
            output.write_all(notice.command().as_bytes())?;
        }
        Ok(())
    }
}
