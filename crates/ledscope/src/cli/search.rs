//! Finds the traces in folders.

use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_wave::{OpenOptions, Trace};
use walkdir::WalkDir;

use super::{console, files};

/// `sal` and `logicdata` cannot be read, but must not be passed over in silence.
const ENDINGS: [&str; 8] = ["vcd", "fst", "sr", "dsl", "csv", "tsv", "sal", "logicdata"];

fn ending(path: &Path) -> String {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    name.trim_end_matches(".gz")
        .trim_end_matches(".zst")
        .rsplit_once('.')
        .map(|split| split.1.to_owned())
        .unwrap_or_default()
}

fn is_trace(path: &Path) -> bool {
    let ending = ending(path);
    // Many tables are not traces, and say nothing about the design.
    if ending.ends_with("sv")
        && ENDINGS.contains(&ending.as_str())
        && Trace::open(path, &OpenOptions::default()).is_err_and(|error| error.is_unrecognised())
    {
        console::notes(
            &files::name(path),
            &["skipped, since it is not a table of levels".into()],
        );
        return false;
    }
    ENDINGS.contains(&ending.as_str())
}

/// The given files, and the traces under the given folders in the order of their names.
pub fn traces(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    if paths.iter().filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Error::new("standard input can be read only once"));
    }
    let mut found = Vec::new();
    for path in paths {
        if !path.is_dir() {
            found.push(path.clone());
            continue;
        }
        let before = found.len();
        let visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        for entry in WalkDir::new(path)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(visible)
        {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {
                    found.extend(Trace::is_export_folder(entry.path()).then(|| entry.into_path()))
                }
                Ok(entry) => found.extend(is_trace(entry.path()).then(|| entry.into_path())),
                // Opening it gives the message. A broken link that is not named like a trace does not matter.
                Err(error) => found.extend(
                    error
                        .path()
                        .filter(|path| {
                            error.loop_ancestor().is_none() && (path.is_dir() || is_trace(path))
                        })
                        .map(Into::into),
                ),
            }
        }
        if found.len() == before {
            return Err(Error::new(format!(
                "{}: no trace in this folder (.vcd, .fst, .sr, .dsl, .csv or a Saleae export)",
                files::name(path)
            )));
        }
    }
    Ok(found)
}
