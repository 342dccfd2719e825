//! Runs other programs so that none outlives its time, or us.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::channel;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ledscope_check::Error;
use rustix::process::{Pid, Signal, kill_process_group};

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
    leftovers
        .groups
        .iter()
        .for_each(|&group| _ = kill_process_group(group, Signal::KILL));
    leftovers
        .folders
        .iter()
        .for_each(|folder| _ = std::fs::remove_dir_all(folder));
    std::mem::forget(leftovers);
}

/// A temporary folder that is also removed on an interrupt.
pub(crate) struct WorkFolder(tempfile::TempDir);

impl WorkFolder {
    pub fn new() -> Result<Self, Error> {
        // A socket's path is limited to about 100 bytes, and make cannot work under a name with blanks.
        let usable = |folder: &PathBuf| {
            folder.as_os_str().len() < 70
                && !folder.to_string_lossy().contains(' ')
                && folder.is_absolute()
        };
        let parent = Some(std::env::temp_dir())
            .filter(usable)
            .unwrap_or_else(|| "/tmp".into());
        let folder = tempfile::Builder::new()
            .prefix("ledscope-")
            .tempdir_in(&parent);
        let folder = folder.map_err(|error| {
            Error::new(format!(
                "cannot make a folder in {}: {error}",
                parent.display()
            ))
        })?;
        leftovers().folders.push(folder.path().into());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for WorkFolder {
    fn drop(&mut self) {
        leftovers().folders.retain(|folder| folder != self.0.path());
    }
}

/// Takes each line that a program prints, and whether it went to standard error.
pub(crate) type Listener<'a> = &'a (dyn Fn(&[u8], bool) + Sync);

fn forward(pipe: impl Read, is_error: bool, listener: Listener<'_>) {
    let (mut pipe, mut line) = (BufReader::new(pipe), Vec::new());
    while pipe
        .by_ref()
        .take(1 << 20)
        .read_until(b'\n', &mut line)
        .is_ok_and(|length| length > 0)
    {
        listener(&line, is_error);
        line.clear();
    }
}

/// Runs a command in a process group of its own, and kills the group at the end. `None` if it ran out of time.
pub(crate) fn run(
    command: &mut Command,
    timeout: Duration,
    listener: Listener<'_>,
) -> io::Result<Option<ExitStatus>> {
    let mut registry = leftovers();
    let mut child = command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .process_group(0)
        .spawn()?;
    let group = Pid::from_child(&child);
    registry.groups.push(group);
    drop(registry);
    let (output, errors) = (child.stdout.take(), child.stderr.take());
    let status = std::thread::scope(|scope| {
        let (sender, exited) = channel();
        scope.spawn(|| output.map(|pipe| forward(pipe, false, listener)));
        scope.spawn(|| errors.map(|pipe| forward(pipe, true, listener)));
        scope.spawn(move || sender.send(child.wait()));
        let status = exited.recv_timeout(timeout).ok();
        let _ = kill_process_group(group, Signal::KILL);
        status.transpose()
    });
    leftovers().groups.retain(|&other| other != group);
    status
}

/// Why a program did not start.
pub(crate) fn not_started(command: &Command, error: &io::Error) -> Error {
    let program = command.get_program().to_string_lossy();
    let package = match &*program {
        "iverilog" | "iverilog-vpi" | "vvp" => Some("iverilog"),
        "verilator" | "make" => Some(&*program),
        _ => None,
    };
    Error::new(
        match package.filter(|_| error.kind() == io::ErrorKind::NotFound) {
            Some(package) => {
                format!(
                    "`{program}` is not installed or not on PATH; on Debian, `apt-get install {package}` brings it"
                )
            }
            None => format!(
                "cannot run `{}`: {error}",
                ledscope_wave::printable(&program)
            ),
        },
    )
}

/// Runs a build step, and returns what it printed. `what` names it in the message if it fails.
pub(crate) fn build_step(command: &mut Command, what: &str) -> Result<String, Error> {
    const TIMEOUT: Duration = Duration::from_secs(30 * 60);
    const KEPT_BYTES: usize = 64 << 10;
    let printed = Mutex::new(Vec::new());
    let keep = |line: &[u8], _| {
        printed
            .lock()
            .into_iter()
            .filter(|printed| printed.len() < KEPT_BYTES)
            .for_each(|mut printed| _ = printed.write_all(line))
    };
    let status = run(command, TIMEOUT, &keep).map_err(|error| not_started(command, &error))?;
    let printed = String::from_utf8_lossy(&printed.into_inner().unwrap_or_default()).into_owned();
    match status {
        Some(status) if status.success() => Ok(printed),
        Some(_) => Err(Error::new(format!(
            "{what} failed:\n{}",
            printed.trim_end()
        ))),
        None => Err(Error::new(format!("{what} did not end within 30 minutes"))),
    }
}
