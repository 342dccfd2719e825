//! Runs other programs so that none outlives its time, or us.

use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::channel;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ledscope_check::Error;
use ledscope_wave::printable;
use rustix::process::{Pid, Signal, kill_process_group};

/// A longer line reaches the listener in pieces.
const MAX_LINE_BYTES: u64 = 1 << 20;
/// [`capture`] keeps the lines that start within this much of the output.
const CAPTURED_BYTES: usize = 64 << 10;

/// What must go if the user interrupts.
struct Leftovers {
    groups: Vec<Pid>,
    folders: Vec<PathBuf>,
}

fn leftovers() -> MutexGuard<'static, Leftovers> {
    static LEFTOVERS: Mutex<Leftovers> = Mutex::new(Leftovers {
        groups: Vec::new(),
        folders: Vec::new(),
    });
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every running compiler and simulator, and removes their folders. For a signal handler that then exits: no
/// simulation can start or end afterwards.
pub fn abort_all() {
    let leftovers = leftovers();
    for &group in &leftovers.groups {
        let _ = kill_process_group(group, Signal::KILL);
    }
    for folder in &leftovers.folders {
        let _ = std::fs::remove_dir_all(folder);
    }
    // The lock stays held.
    std::mem::forget(leftovers);
}

/// A temporary folder that is also removed on an interrupt.
pub struct WorkFolder(tempfile::TempDir);

impl WorkFolder {
    /// Makes one whose path any tool can take.
    pub fn new() -> Result<Self, Error> {
        let mut parent = std::env::temp_dir();
        // A socket's path is limited to about 100 bytes, and make cannot work under a name with blanks.
        let is_usable = parent.is_absolute()
            && parent.as_os_str().len() < 70
            && !parent.to_string_lossy().contains(' ');
        if !is_usable {
            parent = "/tmp".into();
        }
        let folder = tempfile::Builder::new()
            .prefix("ledscope-")
            .tempdir_in(&parent)
            .map_err(|error| {
                let parent = parent.display();
                Error::new(format!("cannot make a folder in {parent}: {error}"))
            })?;
        leftovers().folders.push(folder.path().into());
        Ok(Self(folder))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for WorkFolder {
    fn drop(&mut self) {
        leftovers().folders.retain(|folder| folder != self.0.path());
    }
}

/// Where a program printed a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    /// Standard output.
    Output,
    /// Standard error.
    Errors,
}

/// Takes each line that a program prints.
pub type Listener<'a> = &'a (dyn Fn(&[u8], Stream) + Sync);

/// Runs a command in a process group of its own, and kills the group at the end. `None` if it ran out of time.
pub fn run(
    command: &mut Command,
    timeout: Duration,
    listener: Listener<'_>,
) -> Result<Option<ExitStatus>, Error> {
    command.stdin(Stdio::null());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command.process_group(0);
    // Held across the start, so that an interrupt cannot miss the new group.
    let mut registry = leftovers();
    let mut child = command
        .spawn()
        .map_err(|error| not_started(command, &error))?;
    let group = Pid::from_child(&child);
    registry.groups.push(group);
    drop(registry);

    let output = child.stdout.take().expect("it is piped");
    let errors = child.stderr.take().expect("it is piped");
    let status = std::thread::scope(|scope| {
        let (sender, exited) = channel();
        scope.spawn(|| forward(output, Stream::Output, listener));
        scope.spawn(|| forward(errors, Stream::Errors, listener));
        scope.spawn(move || sender.send(child.wait()));
        let status = exited.recv_timeout(timeout).ok();
        let _ = kill_process_group(group, Signal::KILL);
        status.transpose()
    });
    leftovers().groups.retain(|&other| other != group);
    status.map_err(|error| not_started(command, &error))
}

fn forward(pipe: impl Read, stream: Stream, listener: Listener<'_>) {
    let mut pipe = BufReader::new(pipe);
    let mut line = Vec::new();
    while let Ok(1..) = (&mut pipe)
        .take(MAX_LINE_BYTES)
        .read_until(b'\n', &mut line)
    {
        listener(&line, stream);
        line.clear();
    }
}

/// What came of [`capture`].
#[derive(Debug)]
pub struct Captured {
    /// `None` if the program ran out of time.
    pub status: Option<ExitStatus>,
    /// The first 64 KB of both its streams.
    pub printed: String,
}

/// Like [`run`], for a program whose output is wanted at its end.
pub fn capture(command: &mut Command, timeout: Duration) -> Result<Captured, Error> {
    let printed = Mutex::new(Vec::new());
    let status = run(command, timeout, &|line, _| {
        let mut printed = printed.lock().unwrap_or_else(PoisonError::into_inner);
        if printed.len() < CAPTURED_BYTES {
            printed.extend_from_slice(line);
        }
    })?;
    let printed = printed.into_inner().unwrap_or_default();
    Ok(Captured {
        status,
        printed: String::from_utf8_lossy(&printed).into_owned(),
    })
}

/// Why a program did not start.
fn not_started(command: &Command, error: &io::Error) -> Error {
    let program = command.get_program().to_string_lossy();
    let package = match &*program {
        "iverilog" | "iverilog-vpi" | "vvp" => Some("iverilog"),
        "verilator" | "make" | "yosys" => Some(&*program),
        _ => None,
    };
    Error::new(match package {
        Some(package) if error.kind() == io::ErrorKind::NotFound => format!(
            "`{program}` is not installed or not on PATH; on Debian, `apt-get install {package}` brings it"
        ),
        _ => format!("cannot run `{}`: {error}", printable(&program)),
    })
}
