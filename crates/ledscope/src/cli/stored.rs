//! Pairs traces with the snapshots that are stored beside them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_report::Snapshot;
use walkdir::WalkDir;

use super::search;
use crate::input;

const ENDING: &str = "snap";

/// Where a trace's snapshot is.
pub fn path_for(trace: &Path) -> PathBuf {
    // `components` drops the slash after an export folder's name.
    trace.components().as_path().with_added_extension(ENDING)
}

/// What `snapshot` has to look at.
#[derive(Default)]
pub struct Survey {
    pub traces: Vec<PathBuf>,
    /// The traces that are gone, although a searched folder has their snapshots.
    pub gone: Vec<PathBuf>,
}

/// The given files, and in the given folders each trace and each snapshot.
pub fn survey(paths: &[PathBuf]) -> Result<Survey, Error> {
    let mut survey = Survey::default();
    for path in paths {
        let found = search::traces(std::slice::from_ref(path));
        let known: BTreeSet<&PathBuf> = found.iter().flatten().collect();
        let unpaired = if path.is_dir() {
            unpaired_under(path, &known)
        } else {
            Vec::new()
        };
        match found {
            Ok(found) => survey.traces.extend(found),
            // A folder without traces is what its snapshots are about to report.
            Err(_) if !unpaired.is_empty() => {}
            Err(error) => return Err(error),
        }
        for trace in unpaired {
            // Its snapshot shows it to be a trace, whatever the search made of it.
            if trace.is_file() || trace.is_dir() {
                survey.traces.push(trace);
            } else {
                survey.gone.push(trace);
            }
        }
    }
    Ok(survey)
}

/// The traces that the snapshots under a folder belong to, but for the `known` ones.
fn unpaired_under(folder: &Path, known: &BTreeSet<&PathBuf>) -> Vec<PathBuf> {
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let mut traces = Vec::new();
    for entry in walk
        .into_iter()
        .filter_entry(|entry| !search::is_hidden(entry))
        .flatten()
    {
        let path = entry.path();
        let trace = path.with_extension("");
        if entry.file_type().is_file()
            && path.extension().is_some_and(|ending| ending == ENDING)
            && !known.contains(&trace)
            && input::read_text(path).is_ok_and(|text| Snapshot::recognises(&text))
        {
            traces.push(trace);
        }
    }
    traces
}
