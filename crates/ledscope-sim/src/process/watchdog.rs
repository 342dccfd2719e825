//! Cleans up after ledscope, however it ends.
//!
//! A program that gets SIGKILL can do nothing more. But its pipes close, and a watchdog is a shell that waits for just
//! that. Dropping a [`Watchdog`] closes its pipe too, so there is one way to clean up for every kind of ending.

use std::ffi::OsStr;
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use ledscope_check::Error;
use rustix::process::{Pid, Signal, kill_process_group};

/// The shells of all watchdogs, the oldest first.
fn shells() -> MutexGuard<'static, Vec<Child>> {
    static SHELLS: Mutex<Vec<Child>> = Mutex::new(Vec::new());
    SHELLS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does its job when it is dropped, or when ledscope ends.
pub struct Watchdog {
    /// Also that of its process group.
    pid: u32,
}

impl Watchdog {
    /// Removes a file, or a folder with all that is in it.
    pub fn removing(path: &Path) -> Result<Self, Error> {
        Self::start(include_str!("remove_path.sh"), path.as_os_str())
    }

    /// Kills `command`, which must be started after this, and every process that comes of it.
    pub(super) fn ending(command: &mut Command) -> Result<Self, Error> {
        let mark = format!("LEDSCOPE_CHILD_{:016X}", fastrand::u64(..));
        let watchdog = Self::start(include_str!("end_processes.sh"), mark.as_ref())?;
        command.env(mark, "1").process_group(watchdog.pid as i32);
        Ok(watchdog)
    }

    fn start(script: &str, argument: &OsStr) -> Result<Self, Error> {
        let mut path = std::env::var_os("PATH").unwrap_or_default();
        path.push(":/usr/bin:/bin");
        let mut shell = Command::new("/bin/sh");
        shell
            .args(["-c", script, "ledscope-watchdog"])
            .arg(argument);
        shell.env_clear().env("PATH", path);
        shell.stdin(Stdio::piped());
        shell.stdout(Stdio::null()).stderr(Stdio::null());
        // In a group of its own, it outlives a signal to ledscope's whole group.
        shell.process_group(0);

        let mut shells = shells();
        let shell = shell
            .spawn()
            .map_err(|error| Error::new(format!("cannot run /bin/sh: {error}")))?;
        let pid = shell.id();
        shells.push(shell);
        Ok(Self { pid })
    }

    /// Says which process the command has become, or that it has ended and its id may be another's.
    pub(super) fn set_process(&self, pid: Option<u32>) {
        let line = pid.map_or("\n".into(), |pid| format!("{pid}\n"));
        let mut shells = shells();
        let shell = shells.iter_mut().find(|shell| shell.id() == self.pid);
        if let Some(input) = shell.and_then(|shell| shell.stdin.as_mut()) {
            let _ = input.write_all(line.as_bytes());
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        let mut shells = shells();
        if let Some(at) = shells.iter().position(|shell| shell.id() == self.pid) {
            set_off(shells.remove(at));
        }
    }
}

fn set_off(mut shell: Child) {
    // `wait` closes the shell's input first.
    let _ = shell.wait();
    // In case something has killed the shell before its time.
    let _ = kill_process_group(Pid::from_child(&shell), Signal::KILL);
}

/// Kills every running compiler and simulator, and removes their folders. For a signal handler that then exits: no
/// simulation can start or end afterwards.
pub fn abort_all() {
    let mut shells = shells();
    while let Some(shell) = shells.pop() {
        set_off(shell);
    }
    // The lock stays held.
    std::mem::forget(shells);
}

/// Stops every running compiler and simulator while `wait` runs, as Ctrl-Z does to a whole job.
pub fn paused(wait: impl FnOnce()) {
    let shells = shells();
    let signal_all = |signal| {
        for shell in shells.iter() {
            let _ = kill_process_group(Pid::from_child(shell), signal);
        }
    };
    signal_all(Signal::TSTP);
    wait();
    signal_all(Signal::CONT);
}
