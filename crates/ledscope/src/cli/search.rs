//! Finds the traces in folders, and says which it passes over.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_wave::{OpenOptions, Trace};
use walkdir::{DirEntry, WalkDir};

use super::console;
use crate::input;

/// `sal` and `logicdata` cannot be read; opening them gives the export to make.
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
/// Waveforms that ledscope cannot read. They often lie beside an export of themselves.
const FOREIGN_ENDINGS: [&str; 11] = [
    "evcd", "ghw", "lxt", "lxt2", "vzt", "vpd", "fsdb", "wlf", "wdb", "trn", "wfm",
];
const READABLE_PACKINGS: [&str; 2] = [".gz", ".zst"];
const FOREIGN_PACKINGS: [&str; 5] = [".xz", ".bz2", ".lz4", ".zip", ".7z"];
/// How a VCD or one of Saleae's binary files begins.
const TRACE_STARTS: [&str; 6] = [
    "$date",
    "$version",
    "$timescale",
    "$comment",
    "$scope",
    "<SALEAE>",
];

/// What becomes of a file in a searched folder.
enum Choice {
    Take,
    /// It may be a trace, so the user is told why it is left out.
    PassOver(&'static str),
    Ignore,
}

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
    let mut walk = WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter();
    let mut found: Vec<PathBuf> = Vec::new();
    while let Some(entry) = walk.next() {
        let (path, choice) = match entry {
            Ok(entry) if entry.file_type().is_dir() => {
                if is_hidden(&entry) {
                    walk.skip_current_dir();
                }
                (entry.path().to_owned(), choose_folder(&entry))
            }
            Ok(entry) => (entry.path().to_owned(), choose_file(&entry)),
            Err(error) => match error.path() {
                // Opening it gives the message. A broken link that is not named like a trace does
                // not matter.
                Some(path)
                    if error.loop_ancestor().is_none()
                        && (path.is_dir() || is_named_as_trace(path)) =>
                {
                    (path.to_owned(), Choice::Take)
                }
                _ => continue,
            },
        };
        match choice {
            Choice::Take => found.push(path),
            Choice::PassOver(why) => {
                console::note(&input::name(&path), &format!("skipped, since {why}"));
            }
            Choice::Ignore => {}
        }
    }
    if found.is_empty() {
        return Err(Error::new(format!(
            "{}: no trace in this folder (.{}, .csv or a Saleae export)",
            input::name(folder),
            TRACE_ENDINGS[..6].join(", .")
        )));
    }
    Ok(found)
}

pub fn is_hidden(entry: &DirEntry) -> bool {
    entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
}

fn choose_folder(entry: &DirEntry) -> Choice {
    if !is_hidden(entry) {
        let is_export = Trace::is_export_folder(entry.path());
        return if is_export {
            Choice::Take
        } else {
            Choice::Ignore
        };
    }
    // Enough to see a build's output, and little for a folder of tools.
    let mut within = WalkDir::new(entry.path()).into_iter().take(2000).flatten();
    if within.any(|entry| TRACE_ENDINGS.contains(&ending(entry.path()).as_str())) {
        Choice::PassOver("it is hidden; name it to check the traces in it")
    } else {
        Choice::Ignore
    }
}

fn choose_file(entry: &DirEntry) -> Choice {
    let path = entry.path();
    if !is_named_as_trace(path) {
        return choose_other_file(entry);
    }
    // macOS keeps a file's attributes beside it, under such a name.
    if entry.file_name().as_encoded_bytes().starts_with(b"._") {
        return Choice::Ignore;
    }
    if is_hidden(entry) {
        return Choice::PassOver("it is hidden; name it to check it");
    }
    if !entry.file_type().is_file() {
        return Choice::PassOver(
            "it is a pipe or a device, which could wait for ever; name it to read it",
        );
    }
    if TABLE_ENDINGS.contains(&ending(path).as_str())
        && Trace::open(path, &OpenOptions::default()).is_err_and(|error| error.is_unrecognised())
    {
        return Choice::PassOver("it is not a table of levels");
    }
    Choice::Take
}

/// For a file whose name is not that of a trace.
fn choose_other_file(entry: &DirEntry) -> Choice {
    let path = entry.path();
    if is_hidden(entry) || !entry.file_type().is_file() {
        return Choice::Ignore;
    }
    let ending = ending(path);
    if FOREIGN_ENDINGS.contains(&ending.as_str()) {
        return Choice::PassOver("ledscope cannot read this format; export it as VCD");
    }
    if FOREIGN_PACKINGS.contains(&format!(".{ending}").as_str())
        && is_named_as_trace(&path.with_extension(""))
    {
        return Choice::PassOver("ledscope unpacks only .gz and .zst");
    }
    let is_in_export = || path.parent().is_some_and(Trace::is_export_folder);
    if starts_as_trace(path) && !(ending == "bin" && is_in_export()) {
        return Choice::PassOver("its name does not end as a trace's; name it to check it");
    }
    Choice::Ignore
}

fn starts_as_trace(path: &Path) -> bool {
    let mut start = Vec::new();
    if let Ok(file) = File::open(path) {
        let _ = file.take(64).read_to_end(&mut start);
    }
    let start = start.trim_ascii_start();
    TRACE_STARTS
        .iter()
        .any(|known| start.starts_with(known.as_bytes()))
}

fn is_named_as_trace(path: &Path) -> bool {
    let ending = ending(path);
    TRACE_ENDINGS.contains(&ending.as_str()) || TABLE_ENDINGS.contains(&ending.as_str())
}

/// In lower case, and without that of a compression: `a.VCD.gz` gives `vcd`.
fn ending(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_lowercase();
    let mut unpacked = name.as_str();
    for packing in READABLE_PACKINGS {
        unpacked = unpacked.trim_end_matches(packing);
    }
    match unpacked.rsplit_once('.') {
        Some((_, ending)) => ending.to_owned(),
        None => String::new(),
    }
}
