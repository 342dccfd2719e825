//! Keeps the traces from run to run, since writing them takes longer than reading them.

use std::fs::{self, File};

use crate::Result;

/// Calls `write` unless the file `name` was last written by the same `recipe`. Returns its size in MB.
pub fn ensure(name: &str, recipe: &str, write: impl FnOnce() -> Result) -> Result<f64> {
    let record = format!("{name}.recipe");
    let is_current = fs::read_to_string(&record).is_ok_and(|kept| kept == recipe);
    if !is_current || !fs::exists(name)? {
        eprintln!("writing {name}");
        fs::write(&record, "")?;
        write()?;
        // Writing back would otherwise take a core from the first runs.
        File::open(name)?.sync_all()?;
        fs::write(&record, recipe)?;
    }
    Ok(fs::metadata(name)?.len() as f64 / 1e6)
}
