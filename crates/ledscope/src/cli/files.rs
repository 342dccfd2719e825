//! Writes files whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use ledscope_check::Error;
use tempfile::NamedTempFile;

pub use crate::input::{failure, name};

pub const DRAFT_PREFIX: &str = ".ledscope-";
/// What a shell reports for a program that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, Ctrl-C and SIGTERM remove drafts and stop simulators before the program ends.
pub fn clean_up_on_interrupt() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        let _ = ctrlc::set_handler(|| {
            ledscope_sim::abort_all();
            // The lock is held to the end, so that no new draft is started.
            let drafts = drafts();
            for draft in drafts.iter() {
                let _ = fs::remove_file(draft);
            }
            std::process::exit(INTERRUPTED);
        });
    });
}

/// A file that takes its place only when it is complete.
pub struct Draft {
    file: NamedTempFile,
    name: PathBuf,
    target: PathBuf,
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self, Error> {
        clean_up_on_interrupt();
        // A link is written through, not replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let existing = fs::metadata(&target).ok();
        let folder = if existing.as_ref().is_some_and(|old| !old.is_file()) {
            std::env::temp_dir()
        } else {
            Path::new(".").join(target.parent().unwrap_or(Path::new("")))
        };
        let permissions = existing.map_or(Permissions::from_mode(0o666), |old| old.permissions());
        let mut drafts = drafts();
        let file = tempfile::Builder::new()
            .prefix(DRAFT_PREFIX)
            .suffix(".tmp")
            .permissions(permissions)
            .tempfile_in(folder);
        let file = file.map_err(|error| failure(path, "write", &error))?;
        drafts.push(file.path().into());
        Ok(Self {
            file,
            name: path.into(),
            target,
        })
    }

    /// For another program to write to.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn finish(self, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Error> {
        let Self {
            mut file,
            name,
            target,
        } = self;
        let placed = write(file.as_file_mut()).and_then(|()| {
            // A device or a pipe cannot be replaced, only written.
            if fs::metadata(&target).is_ok_and(|old| !old.is_file()) {
                return io::copy(&mut file.reopen()?, &mut File::create(&target)?).map(drop);
            }
            file.as_file().sync_all()?;
            file.persist(&target).map(drop).map_err(|error| error.error)
        });
        placed.map_err(|error| failure(&name, "write", &error))
    }

    pub fn finish_with(self, content: &[u8]) -> Result<(), Error> {
        self.finish(|file| file.write_all(content))
    }
}

/// A kind of output.
pub struct Kind {
    /// Of its name; the usual one first.
    endings: &'static [&'static str],
    /// How its content begins.
    start: &'static str,
}

pub const HTML: Kind = Kind {
    endings: &["html", "htm"],
    start: "<!doctype html",
};
pub const VCD: Kind = Kind {
    endings: &["vcd"],
    start: "$",
};
pub const PICTURE: Kind = Kind {
    endings: &["svg", "png"],
    start: "<svg",
};

/// Starts a file, unless that would replace one of the command's `inputs`, or a file of another
/// kind, as `--wave *.sv` would.
pub fn draft<'a>(
    path: &Path,
    kind: Kind,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<Draft, Error> {
    if inputs.into_iter().any(|input| is_same_file(input, path)) {
        return Err(Error::new(format!(
            "{}: this is an input too; choose another name for the output",
            name(path)
        )));
    }
    let refusal = |cause: &str| {
        Error::new(format!(
            "{}: {cause}; choose a name that ends in .{}",
            name(path),
            kind.endings[0]
        ))
    };
    let ending = ending(path);
    if !kind.endings.contains(&ending.as_str()) && holds_something_else(path, &kind) {
        return Err(refusal("this would replace a file of another kind"));
    }
    if ["fst", "sr", "gz", "zst"].contains(&ending.as_str()) {
        return Err(refusal("ledscope does not write this format"));
    }
    Draft::new(path)
}

/// In lower case.
pub fn ending(path: &Path) -> String {
    let ending = path.extension().unwrap_or_default();
    ending.to_string_lossy().to_lowercase()
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    let Ok(other) = fs::canonicalize(other) else {
        return false;
    };
    fs::canonicalize(one).is_ok_and(|one| one == other)
}

fn holds_something_else(path: &Path, kind: &Kind) -> bool {
    if !path.is_file() || path.starts_with("/dev") {
        return false;
    }
    let mut start = Vec::new();
    if let Ok(file) = File::open(path) {
        let _ = file.take(64).read_to_end(&mut start);
    }
    !start.is_empty() && !start.trim_ascii_start().starts_with(kind.start.as_bytes())
}
