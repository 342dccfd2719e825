//! Writes files whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use ledscope_check::Error;
use tempfile::NamedTempFile;

pub use crate::input::{failure, name, read_text};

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
            let drafts = drafts();
            drafts.iter().for_each(|draft| _ = fs::remove_file(draft));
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

/// A kind of output: the endings of its name, and how its text starts.
pub struct Kind(&'static [&'static str], &'static str);

pub const HTML: Kind = Kind(&["html", "htm"], "<!doctype html");
pub const VCD: Kind = Kind(&["vcd"], "$");
pub const PICTURE: Kind = Kind(&["svg", "png"], "<svg");

/// Starts a file, unless that would replace one of the command's `inputs`, or a file of another kind, as `--wave *.sv` would.
pub fn draft<'a>(
    path: &Path,
    kind: Kind,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<Draft, Error> {
    let (Kind(endings, start), target) = (kind, fs::canonicalize(path).ok());
    let refused = |cause: &str| {
        Err(Error::new(format!(
            "{}: {cause}; choose a name that ends in .{}",
            name(path),
            endings[0]
        )))
    };
    if target.is_some()
        && inputs
            .into_iter()
            .any(|input| fs::canonicalize(input).ok() == target)
    {
        return Err(Error::new(format!(
            "{}: this is an input too; choose another name for the output",
            name(path)
        )));
    }
    let ending = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let mut old = Vec::new();
    if path.is_file() && !path.starts_with("/dev") && !endings.contains(&ending.as_str()) {
        let _ = File::open(path).and_then(|file| file.take(64).read_to_end(&mut old));
    }
    match ending.as_str() {
        _ if !old.is_empty() && !old.trim_ascii_start().starts_with(start.as_bytes()) => {
            refused("this would replace a file of another kind")
        }
        "fst" | "sr" | "gz" | "zst" => refused("ledscope does not write this format"),
        _ => Draft::new(path),
    }
}
