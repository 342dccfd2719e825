//! Copies a simulator's waveform to the user's file.
//!
//! The simulator writes into a named pipe, not to the file itself. Icarus cannot open a path that is not ASCII, and
//! neither it nor GHDL tells of a failed write.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use ledscope_check::Error;
use ledscope_wave::printable;
use rustix::fs::{CWD, Mode, OFlags};

pub(crate) struct WaveCopy {
    target: PathBuf,
    /// While it is open the pipe does not end, whether or not the simulator has opened it yet.
    holder: File,
    copying: JoinHandle<io::Result<u64>>,
}

impl WaveCopy {
    pub fn start(pipe: &Path, target: &Path) -> Result<Self, Error> {
        let mut file = File::create(target).map_err(|error| failure(target, &error))?;
        let (mut reader, holder) = make_pipe(pipe).map_err(|error| failure(pipe, &error))?;
        Ok(Self {
            target: target.into(),
            holder,
            // After a failure the pipe closes, and that ends the simulator.
            copying: thread::spawn(move || io::copy(&mut reader, &mut file)),
        })
    }

    /// Call it once the simulator has ended.
    pub fn finish(self) -> Result<(), Error> {
        drop(self.holder);
        match self.copying.join() {
            Ok(Ok(_)) => Ok(()),
            Ok(Err(error)) => Err(failure(&self.target, &error)),
            Err(panic) => std::panic::resume_unwind(panic),
        }
    }
}

/// Returns the reading end and a writing end.
fn make_pipe(path: &Path) -> io::Result<(File, File)> {
    rustix::fs::mkfifoat(CWD, path, Mode::RUSR | Mode::WUSR)?;
    // Opened for both, a pipe does not wait for its other end.
    let both_ends = rustix::fs::open(path, OFlags::RDWR | OFlags::CLOEXEC, Mode::empty())?;
    let reader = File::open(path)?;
    let writer = File::options().write(true).open(path)?;
    drop(both_ends);
    Ok((reader, writer))
}

fn failure(path: &Path, error: &io::Error) -> Error {
    let name = path.to_string_lossy();
    Error::new(format!("{}: cannot write it: {error}", printable(&name)))
}
