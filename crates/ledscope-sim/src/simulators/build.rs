//! What every simulator's build starts from, and what it gives.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use ledscope_check::Error;

use crate::design::Design;
use crate::process;
use crate::sources::read_source;

const STEP_TIMEOUT: Duration = Duration::from_secs(30 * 60);

/// A design that is being built.
pub(super) struct Build<'a> {
    pub design: &'a Design,
    /// An empty folder to work in.
    pub folder: &'a Path,
    /// The outputs of one chip.
    pub channels: usize,
    source_texts: Vec<String>,
}

/// A design that is ready to run.
pub(crate) struct Built {
    pub simulation: Command,
    /// What the compiler had to say.
    pub warnings: String,
}

impl<'a> Build<'a> {
    pub fn new(design: &'a Design, folder: &'a Path, channels: usize) -> Result<Self, Error> {
        let mut source_texts = Vec::new();
        for source in &design.sources {
            source_texts.push(read_source(source)?);
        }
        Ok(Self {
            design,
            folder,
            channels,
            source_texts,
        })
    }

    pub fn sources_mention(&self, word: &str) -> bool {
        self.source_texts.iter().any(|text| text.contains(word))
    }

    /// Puts a file into the folder, and returns its path.
    pub fn write(&self, (name, text): (&str, &str)) -> Result<PathBuf, Error> {
        let path = self.folder.join(name);
        fs::write(&path, text)
            .map_err(|error| Error::new(format!("{}: {error}", self.folder.display())))?;
        Ok(path)
    }

    /// Runs one tool, and returns what it printed. `what` names the step in the message if it fails.
    pub fn step(&self, command: &mut Command, what: &str) -> Result<String, Error> {
        let captured = process::capture(command, STEP_TIMEOUT)?;
        match captured.status {
            Some(status) if status.success() => Ok(captured.printed),
            Some(_) => Err(Error::new(format!(
                "{what} failed:\n{}",
                captured.printed.trim_end()
            ))),
            None => Err(Error::new(format!("{what} did not end within 30 minutes"))),
        }
    }
}

/// One argument that is an option with a path at its end, such as `-Irtl`.
pub(super) fn with_path(option: &str, path: &Path) -> OsString {
    let mut argument = OsString::from(option);
    argument.push(path);
    argument
}

/// A name that starts like an option must not be taken for one.
pub(super) fn as_argument(source: &Path) -> PathBuf {
    if source.to_string_lossy().starts_with(['-', '+']) {
        Path::new(".").join(source)
    } else {
        source.into()
    }
}
