//! Runs one program, with a time limit.

use std::io::{self, BufRead, BufReader, Read};
use std::os::fd::AsFd;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use ledscope_check::Error;
use ledscope_wave::printable;
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::watchdog::Watchdog;

/// A longer line reaches the listener in pieces.
const MAX_LINE_BYTES: u64 = 1 << 20;
/// [`capture`] keeps the lines that start within this much of the output.
const CAPTURED_BYTES: usize = 64 << 10;
/// Waiting is done in pieces of this length.
const TICK: Duration = Duration::from_millis(100);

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

/// Runs a command, and at its end kills whatever it has started. `None` if it ran out of time.
pub fn run(
    command: &mut Command,
    timeout: Duration,
    listener: Listener<'_>,
) -> Result<Option<ExitStatus>, Error> {
    command.stdin(Stdio::null());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let watchdog = Watchdog::ending(command)?;
    let mut child = command
        .spawn()
        .map_err(|error| not_started(command, &error))?;
    watchdog.set_process(Some(child.id()));

    let is_over = &AtomicBool::new(false);
    let output = Pipe::new(child.stdout.take(), is_over);
    let errors = Pipe::new(child.stderr.take(), is_over);
    let status = std::thread::scope(|scope| {
        let (sender, exited) = channel();
        scope.spawn(|| forward(output, Stream::Output, listener));
        scope.spawn(|| forward(errors, Stream::Errors, listener));
        scope.spawn(move || sender.send(child.wait()));
        let status = receive_within(&exited, timeout);
        if status.is_some() {
            watchdog.set_process(None);
        }
        drop(watchdog);
        is_over.store(true, Ordering::SeqCst);
        status.transpose()
    });
    status.map_err(|error| not_started(command, &error))
}

/// Counts ticks in place of reading a clock, so that the time after Ctrl-Z does not count.
fn receive_within<T>(receiver: &Receiver<T>, timeout: Duration) -> Option<T> {
    let mut left = timeout;
    while !left.is_zero() {
        let tick = left.min(TICK);
        if let Ok(received) = receiver.recv_timeout(tick) {
            return Some(received);
        }
        left -= tick;
    }
    None
}

/// A child's output. It ends with the run, even if a process that cannot be killed still holds its other end.
struct Pipe<'a, R> {
    pipe: R,
    is_over: &'a AtomicBool,
}

impl<'a, R> Pipe<'a, R> {
    fn new(pipe: Option<R>, is_over: &'a AtomicBool) -> Self {
        let pipe = pipe.expect("the stream is piped");
        Self { pipe, is_over }
    }
}

impl<R: Read + AsFd> Read for Pipe<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let tick = Timespec::try_from(TICK).map_err(io::Error::other)?;
        loop {
            let was_over = self.is_over.load(Ordering::SeqCst);
            if poll(&mut [PollFd::new(&self.pipe, PollFlags::IN)], Some(&tick))? > 0 {
                return self.pipe.read(buffer);
            }
            if was_over {
                return Ok(0);
            }
        }
    }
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
        "cc" => Some("gcc"),
        "verilator" | "ghdl" | "make" | "yosys" => Some(&*program),
        _ => None,
    };
    Error::new(match package {
        Some(package) if error.kind() == io::ErrorKind::NotFound => format!(
            "`{program}` is not installed or not on PATH; on Debian, `apt-get install {package}` brings it"
        ),
        _ => format!("cannot run `{}`: {error}", printable(&program)),
    })
}
