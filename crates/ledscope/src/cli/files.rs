//! Writes files whole or not at all.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_sim::process::Watchdog;
use tempfile::NamedTempFile;

use super::interrupts;
pub use crate::input::{failure, name};

/// Linux gives up after as many.
const MOST_LINKS: usize = 40;

/// An output that takes its place only when it is complete.
pub struct Draft {
    file: NamedTempFile,
    /// As the user wrote it.
    name: PathBuf,
    destination: Destination,
    /// Removes the draft if ledscope is killed.
    _watchdog: Option<Watchdog>,
}

enum Destination {
    /// The draft is renamed to this path, which has no links in it.
    File(PathBuf),
    /// ledscope's own standard output or error. Writing through the descriptor that is already
    /// open keeps its place in a log.
    OwnStream(File),
    /// A device, a pipe, or a file that some program has open. The draft is appended to it.
    Stream,
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if let Some(existing) = &existing {
            if existing.is_dir() {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            if let Some(stream) = own_stream(existing) {
                return Ok(Self::OwnStream(stream));
            }
            if !existing.is_file() {
                return Ok(Self::Stream);
            }
        }
        // A link is written through, not replaced, also if its target is yet to be made.
        let mut path = Path::new(".").join(path);
        for _ in 0..MOST_LINKS {
            let folder = fs::canonicalize(path.parent().unwrap_or(&path))?;
            if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
            {
                return Ok(Self::Stream);
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) => {
                    return Ok(Self::File(
                        folder.join(path.file_name().unwrap_or_default()),
                    ));
                }
            }
        }
        Err(io::Error::other("its links lead in a circle"))
    }
}

fn own_stream(file: &Metadata) -> Option<File> {
    let streams = [
        io::stdout().as_fd().try_clone_to_owned(),
        io::stderr().as_fd().try_clone_to_owned(),
    ];
    let is_that_file = |stream: &File| stream.metadata().is_ok_and(|own| is_same(&own, file));
    streams
        .into_iter()
        .flatten()
        .map(File::from)
        .find(is_that_file)
}

fn is_same(one: &Metadata, other: &Metadata) -> bool {
    one.dev() == other.dev() && one.ino() == other.ino()
}

/// Whether writing to `path` would replace a file, as opposed to making one or adding to a stream.
fn would_replace(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::File(target)) if target.exists())
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self, Error> {
        interrupts::prepare_for_files();
        let destination = Destination::of(path).map_err(|error| failure(path, "write", &error))?;
        let mut builder = tempfile::Builder::new();
        builder.prefix(".ledscope-").suffix(".tmp");
        let file = match &destination {
            Destination::File(target) => {
                // The umask takes its share of this, as for any new file.
                let mode = fs::metadata(target).map_or(0o666, |old| old.mode() | 0o600);
                builder
                    .permissions(Permissions::from_mode(mode))
                    .tempfile_in(target.parent().unwrap_or(target))
                    .map_err(|error| failure(path, "write", &error))?
            }
            Destination::OwnStream(_) | Destination::Stream => builder
                .tempfile()
                .map_err(|error| temporary_failure(&error))?,
        };
        Ok(Self {
            _watchdog: Watchdog::removing(file.path()).ok(),
            file,
            name: path.into(),
            destination,
        })
    }

    /// For another program to write to.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Lets `write` add to the draft.
    pub fn write(&mut self, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Error> {
        write(self.file.as_file_mut()).map_err(|error| match self.destination {
            Destination::File(_) => failure(&self.name, "write", &error),
            Destination::OwnStream(_) | Destination::Stream => temporary_failure(&error),
        })
    }

    /// Lets `write` add the rest, and puts the draft in its place.
    pub fn finish(mut self, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Error> {
        self.write(write)?;
        let placed = match self.destination {
            Destination::File(target) => replace(&target, self.file),
            Destination::OwnStream(stream) => append(stream, &self.file),
            Destination::Stream => {
                let opened = File::options().append(true).open(&self.name);
                opened.and_then(|stream| append(stream, &self.file))
            }
        };
        placed.map_err(|error| failure(&self.name, "write", &error))
    }

    pub fn finish_with(self, content: &[u8]) -> Result<(), Error> {
        self.finish(|file| file.write_all(content))
    }
}

fn replace(target: &Path, draft: NamedTempFile) -> io::Result<()> {
    let file = draft.as_file();
    if let Ok(old) = fs::metadata(target) {
        // Only root may give a file away, but others may still keep its group.
        if fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
            let _ = fchown(file, None, Some(old.gid()));
        }
        file.set_permissions(old.permissions())?;
    }
    file.sync_all()?;
    draft.persist(target)?;
    Ok(())
}

fn append(mut stream: File, draft: &NamedTempFile) -> io::Result<()> {
    match io::copy(&mut File::open(draft.path())?, &mut stream) {
        // A reader that has seen enough is no failure.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(()),
    }
}

fn temporary_failure(error: &io::Error) -> Error {
    Error::new(format!(
        "cannot write in the temporary folder {}: {}; TMPDIR names another",
        name(&std::env::temp_dir()),
        crate::input::cause(error)
    ))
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
/// No ending alone matches this one, so the user's own SystemVerilog is never replaced.
pub const MONITOR: Kind = Kind {
    endings: &["monitor.sv"],
    start: "// The rules of the",
};
pub const PICTURE: Kind = Kind {
    endings: &["svg", "png", "gif"],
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

/// Also through a hard link. A terminal or a pipe may be both read and written.
fn is_same_file(one: &Path, other: &Path) -> bool {
    match (fs::metadata(one), fs::metadata(other)) {
        (Ok(one), Ok(other)) => one.is_file() && is_same(&one, &other),
        _ => false,
    }
}

/// Whether two outputs would end up in one place.
pub fn is_same_output(one: &Path, other: &Path) -> bool {
    match (Destination::of(one), Destination::of(other)) {
        (Ok(Destination::File(one)), Ok(Destination::File(other))) => one == other,
        _ => one == other,
    }
}

fn holds_something_else(path: &Path, kind: &Kind) -> bool {
    if !would_replace(path) {
        return false;
    }
    let mut start = Vec::new();
    if let Ok(file) = File::open(path) {
        let _ = file.take(64).read_to_end(&mut start);
    }
    !start.is_empty() && !start.trim_ascii_start().starts_with(kind.start.as_bytes())
}
