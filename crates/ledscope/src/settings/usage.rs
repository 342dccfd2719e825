//! Remembers what a run used of the settings, so that what had no effect can be pointed out.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use ledscope_check::{Outcome, Waiver};

use super::config_file::ConfigFile;
use super::section::Section;

/// Traces are checked in parallel, so it takes notes through a shared reference.
#[derive(Debug, Default)]
pub struct Usage(Mutex<Notes>);

#[derive(Debug, Clone, Default)]
struct Notes {
    /// The first by name, so that it does not depend on the threads.
    first_trace: Option<PathBuf>,
    /// Where the patterns stand that fitted a trace.
    fitted: BTreeSet<usize>,
    /// Each waiver that applied to a trace, and whether it took a finding in any.
    waivers: Vec<(Waiver, bool)>,
    warnings: BTreeSet<String>,
}

impl Clone for Usage {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.notes().clone()))
    }
}

impl Usage {
    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note_trace(&self, trace: &Path) {
        let first = &mut self.notes().first_trace;
        if first.as_deref().is_none_or(|first| trace < first) {
            *first = Some(trace.into());
        }
    }

    pub fn note_pattern(&self, span: &Range<usize>) {
        self.notes().fitted.insert(span.start);
    }

    pub fn note_waivers(&self, outcome: &Outcome) {
        let waivers = &mut self.notes().waivers;
        for (waiver, taken) in &outcome.waived {
            match waivers.iter_mut().find(|(known, _)| known == waiver) {
                Some((_, is_used)) => *is_used |= *taken > 0,
                None => waivers.push((waiver.clone(), *taken > 0)),
            }
        }
    }

    /// Each warning is given once, however many traces it holds for.
    pub fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        self.notes().warnings.extend(warnings);
    }

    pub fn warnings(&self, file: &ConfigFile, top: &Section) -> Vec<String> {
        let notes = self.notes();
        let mut warnings: Vec<String> = notes.warnings.iter().cloned().collect();
        warnings.extend(notes.unused_waivers(file, top));
        warnings.extend(notes.useless_patterns(file, top));
        warnings
    }
}

impl Notes {
    fn unused_waivers(&self, file: &ConfigFile, top: &Section) -> Vec<String> {
        let tables = [top].into_iter().chain(&top.traces);
        let buses = tables.clone().flat_map(|table| table.buses.values());
        let mut warnings = Vec::new();
        for written in tables
            .chain(buses)
            .flat_map(|table| &table.settings.waivers)
        {
            if self.waivers.contains(&(written.waiver.clone(), false)) {
                let message = format!("this waiver of {} is unused", written.waiver.rule);
                warnings.push(file.mistake(written.span.clone(), &message).to_string());
            }
        }
        warnings
    }

    /// A pattern for traces that are just not part of this run is no mistake, so the disk decides.
    fn useless_patterns(&self, file: &ConfigFile, top: &Section) -> Vec<String> {
        let Some(trace) = &self.first_trace else {
            return Vec::new();
        };
        let trace_folder = Path::new(".").join(trace.parent().unwrap_or(Path::new("")));
        let mut warnings = Vec::new();
        for (span, pattern) in top.traces.iter().flat_map(|section| &section.files) {
            if self.fitted.contains(&span.start) || pattern.fits_some_file(&trace_folder) {
                continue;
            }
            let message = format!(
                "`{}` fits no file, so this [[trace]] applies to nothing through it",
                pattern.written()
            );
            warnings.push(file.mistake(span.clone(), &message).to_string());
        }
        warnings
    }
}
