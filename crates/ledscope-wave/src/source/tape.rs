//! Lets a pipe be read again from its start, so that look-aheads work on standard input.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tempfile::SpooledTempFile;

use super::temporary::Marked;

/// A longer recording moves to a temporary file.
const IN_MEMORY_BYTES: usize = 8 << 20;
/// How long a look-ahead that could already stop waits for more of a live trace.
const PATIENCE: Duration = Duration::from_millis(400);

pub(crate) struct Tape(Mutex<State>);

struct State {
    incoming: Receiver<io::Result<Vec<u8>>>,
    /// What has arrived but was not read yet.
    fresh: io::Cursor<Vec<u8>>,
    recording: SpooledTempFile,
    recorded: u64,
    last_pass: bool,
    deadline: Option<Instant>,
    gave_up: bool,
}

impl State {
    /// Waits for the next block, up to the deadline. At the end of the input, `fresh` stays used up.
    fn receive(&mut self) -> io::Result<()> {
        let now = Instant::now();
        let received = match self.deadline {
            None => self.incoming.recv().map_err(RecvTimeoutError::from),
            Some(deadline) if deadline < now => Err(RecvTimeoutError::Timeout),
            Some(deadline) => self.incoming.recv_timeout(deadline - now),
        };
        match received {
            Ok(block) => self.fresh = io::Cursor::new(block?),
            Err(RecvTimeoutError::Timeout) => self.gave_up = true,
            Err(RecvTimeoutError::Disconnected) => {}
        }
        Ok(())
    }
}

impl Tape {
    pub fn new(mut input: Box<dyn Read + Send>) -> Self {
        let (sender, incoming) = sync_channel(16);
        // On a thread of its own, so that waiting for it can time out.
        std::thread::spawn(move || {
            let mut block = vec![0; 128 << 10];
            loop {
                let sent = match input.read(&mut block) {
                    Ok(0) => return,
                    Ok(length) => sender.send(Ok(block[..length].to_vec())),
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    Err(error) => {
                        _ = sender.send(Err(error));
                        return;
                    }
                };
                if sent.is_err() {
                    return;
                }
            }
        });
        Self(Mutex::new(State {
            incoming,
            fresh: io::Cursor::default(),
            recording: SpooledTempFile::new(IN_MEMORY_BYTES),
            recorded: 0,
            last_pass: false,
            deadline: None,
            gave_up: false,
        }))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What is read from now on will not be needed again.
    pub fn stop_recording(&self) {
        self.state().last_pass = true;
    }

    /// Makes the input seem to end soon.
    pub fn hurry(&self) {
        self.state()
            .deadline
            .get_or_insert(Instant::now() + PATIENCE);
    }

    /// Undoes [`hurry`](Self::hurry), and tells whether it cut the input short.
    pub fn relax(&self) -> bool {
        let mut state = self.state();
        state.deadline = None;
        std::mem::take(&mut state.gave_up)
    }

    pub fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        let state = &mut *self.state();
        if position < state.recorded {
            state.recording.seek(SeekFrom::Start(position))?;
            return state.recording.read(buffer);
        }
        if state.fresh.position() == state.fresh.get_ref().len() as u64 {
            state.receive()?;
        }
        let length = state.fresh.read(buffer)?;
        if !state.last_pass {
            state.recording.seek(SeekFrom::End(0))?;
            Marked(&mut state.recording).write_all(&buffer[..length])?;
            state.recorded += length as u64;
        }
        Ok(length)
    }
}
