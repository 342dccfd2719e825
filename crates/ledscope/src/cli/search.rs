//! Finds the traces in folders.

use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_wave::{OpenOptions, Trace};
use walkdir::{DirEntry, WalkDir};

use super::console;
use crate::input;

/// `sal` and `logicdata` cannot be read, but must not be passed over in silence.
const TRACE_ENDINGS: [&str; 8] = [
    "vcd",
    "fst",
    "sr",
    "dsl",
    "ila",
    "kvdat",
    "sal",
    "logicdata",
];
/// Many tables are not traces, and say nothing about the design.
const TABLE_ENDINGS: [&str; 2] = ["csv", "tsv"];

/// The given files, and the traces under the given folders in the order of their names.
pub fn traces(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    if paths.iter().filter(|path| input::is_dash(path)).count() > 1 {
        return Err(Error::new("standard input can be read only once"));
    }
    let mut found = Vec::new();
    for path in paths {
        if path.is_dir() {
            found.extend(traces_under(path)?);
        } else {
            found.push(path.clone());
        }
    }
    Ok(found)
}

fn traces_under(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let mut found = Vec::new();
    for entry in walk.into_iter().filter_entry(is_visible) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {
                if Trace::is_export_folder(entry.path()) {
                    found.push(entry.into_path());
                }
            }
            Ok(entry) => {
                if is_trace(entry.path()) {
                    found.push(entry.into_path());
                }
            }
            Err(error) if error.loop_ancestor().is_some() => {}
            // Opening it gives the message. A broken link that is not named like a trace does not
            // matter.
            Err(error) => {
                if let Some(path) = error.path()
                    && (path.is_dir() || is_trace(path))
                {
                    found.push(path.into());
                }
            }
        }
    }
    if found.is_empty() {
        return Err(Error::new(format!(
            "{}: no trace in this folder (.vcd, .fst, .sr, .dsl, .csv or a Saleae export)",
            input::name(folder)
        )));
    }
    Ok(found)
}

fn is_visible(entry: &DirEntry) -> bool {
    entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
}

fn is_trace(path: &Path) -> bool {
    let ending = ending(path);
    if !TABLE_ENDINGS.contains(&ending.as_str()) {
        return TRACE_ENDINGS.contains(&ending.as_str());
    }
    let opened = Trace::open(path, &OpenOptions::default());
    if opened.is_err_and(|error| error.is_unrecognised()) {
        let why = "skipped, since it is not a table of levels";
        console::note(&input::name(path), why);
        return false;
    }
    true
}

/// In lower case, and without that of a compression: `a.VCD.gz` gives `vcd`.
fn ending(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_lowercase();
    let unpacked = name.trim_end_matches(".gz").trim_end_matches(".zst");
    match unpacked.rsplit_once('.') {
        Some((_, ending)) => ending.to_owned(),
        None => String::new(),
    }
}
