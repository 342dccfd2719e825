//! What every simulator's build starts from, and what it gives.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use ledscope_check::Error;

use super::cache::Cache;
use crate::design::Design;
use crate::hdl::HdlFile;
use crate::process;
use crate::run::in_words;
use crate::sources::read_source;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30 * 60);

/// A design that is being built.
pub(super) struct Build<'a> {
    pub design: &'a Design,
    /// An empty folder to work in.
    pub folder: &'a Path,
    /// The outputs of one chip.
    pub channels: usize,
    /// That of each of the design's sources.
    pub texts: Vec<String>,
    started: Instant,
}

/// A design that is ready to run.
pub(crate) struct Built {
    pub simulation: Command,
    /// What the compiler had to say.
    pub warnings: String,
    /// For a simulator whose glue cannot tell how it ended: the start of a line that it prints if it came to its end.
    pub last_words: &'static [&'static str],
}

/// What a tool printed, by whether it did its job.
pub(super) enum Attempt {
    Succeeded(String),
    Failed(String),
}

/// Where a simulation that was built in `folder` writes the waveform of [`Design::wave`].
pub(crate) fn wave_pipe(folder: &Path) -> PathBuf {
    folder.join("wave.vcd")
}

impl<'a> Build<'a> {
    pub fn new(design: &'a Design, folder: &'a Path, channels: usize) -> Result<Self, Error> {
        let texts = design.sources.iter().map(|source| read_source(source));
        Ok(Self {
            design,
            folder,
            channels,
            texts: texts.collect::<Result<_, _>>()?,
            started: Instant::now(),
        })
    }

    pub fn sources_mention(&self, word: &str) -> bool {
        self.texts.iter().any(|text| text.contains(word))
    }

    /// Puts a file into the folder, and returns its path.
    pub fn write(&self, (name, text): (&str, &str)) -> Result<PathBuf, Error> {
        let path = self.folder.join(name);
        fs::write(&path, text)
            .map_err(|error| Error::new(format!("{}: {error}", path.display())))?;
        Ok(path)
    }

    /// Runs one tool, within the time that the build has left. `what` names the step in messages.
    pub fn attempt(&self, command: &mut Command, what: &str) -> Result<Attempt, Error> {
        let timeout = self.design.build_timeout.unwrap_or(DEFAULT_TIMEOUT);
        // A compiler that is killed leaves its temporary files.
        command.env("TMPDIR", self.folder).env("TMP", self.folder);
        let captured = process::capture(command, timeout.saturating_sub(self.started.elapsed()))?;
        match captured.status {
            Some(status) if status.success() => Ok(Attempt::Succeeded(captured.printed)),
            Some(_) => Ok(Attempt::Failed(captured.printed)),
            None => Err(Error::new(format!(
                "the build did not end within {}, and was stopped while {what}; --build-timeout gives it longer",
                in_words(timeout)
            ))),
        }
    }

    /// Like [`attempt`](Self::attempt), for a tool that must succeed. Returns what it printed.
    pub fn step(&self, command: &mut Command, what: &str) -> Result<String, Error> {
        match self.attempt(command, what)? {
            Attempt::Succeeded(printed) => Ok(printed),
            Attempt::Failed(printed) => Err(failure(what, &printed)),
        }
    }

    /// Puts the library `name` into the folder: from the cache, or else as `compiler` makes it of `files`.
    pub fn glue_library(
        &self,
        name: &str,
        files: &[HdlFile],
        compiler: impl FnOnce() -> Result<Command, Error>,
    ) -> Result<(), Error> {
        let cache = Cache::new((name, files));
        if cache.restore(self.folder) {
            return Ok(());
        }
        for &file in files {
            self.write(file)?;
        }
        let what = "building ledscope's glue with the C compiler";
        self.step(compiler()?.current_dir(self.folder), what)?;
        cache.store(self.folder, |file| file == name);
        Ok(())
    }
}

pub(super) fn failure(what: &str, printed: &str) -> Error {
    Error::new(format!("{what} failed:\n{}", printed.trim_end()))
}

/// One argument that is an option with a path at its end, such as `-Irtl`.
pub(super) fn with_path(option: &str, path: &Path) -> OsString {
    let mut argument = OsString::from(option);
    argument.push(path);
    argument
}

/// A name that starts like an option must not be taken for one.
pub(super) fn as_argument(source: &Path) -> PathBuf {
    if source.to_string_lossy().starts_with(['-', '+', '@']) {
        Path::new(".").join(source)
    } else {
        source.into()
    }
}
