//! The bytes of a trace: a file or a pipe, with compression and UTF-16 taken off.

mod layer;
mod tape;
mod temporary;
mod zstd;

use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use self::layer::{Layer, Stream};
use self::tape::Tape;

#[derive(Clone)]
enum Raw {
    /// With the length that it had when it was opened.
    File(Arc<File>, u64),
    Pipe(Arc<Tape>),
}

#[derive(Clone)]
pub(crate) struct Source {
    raw: Raw,
    /// The outermost first.
    pub layers: Vec<Layer>,
    /// How far the current pass has come in the raw bytes.
    pub position: Arc<AtomicU64>,
    /// Someone is watching this pipe arrive.
    pub live: bool,
    /// Where the file is, for formats that keep a part of themselves beside it.
    pub path: Option<Arc<Path>>,
}

impl Source {
    pub fn from_file(file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Ok(Self::from_pipe(Box::new(file)));
        }
        Ok(Self::new(Raw::File(Arc::new(file), metadata.len())))
    }

    pub fn from_pipe(input: Stream) -> Self {
        Self::new(Raw::Pipe(Arc::new(Tape::new(input))))
    }

    fn new(raw: Raw) -> Self {
        Self {
            raw,
            layers: Vec::new(),
            position: Arc::default(),
            live: false,
            path: None,
        }
    }

    pub fn raw_length(&self) -> Option<u64> {
        match self.raw {
            Raw::File(_, length) => Some(length),
            Raw::Pipe(_) => None,
        }
    }

    /// The length, if [`read_at`](Self::read_at) gives the content from any thread.
    pub fn random_access_length(&self) -> Option<u64> {
        self.raw_length().filter(|_| self.layers.is_empty())
    }

    pub fn tape(&self) -> Option<&Tape> {
        match &self.raw {
            Raw::File(..) => None,
            Raw::Pipe(tape) => Some(tape),
        }
    }

    /// Tells a live pipe that the running look-ahead could stop.
    pub fn hurry(&self) {
        if self.live
            && let Some(tape) = self.tape()
        {
            tape.hurry();
        }
    }

    /// Tells a pipe that the coming pass is the last, so that it need not be recorded.
    pub fn stop_recording(&self) {
        if let Some(tape) = self.tape() {
            tape.stop_recording();
        }
    }

    /// Ends a look-ahead, and tells whether [`hurry`](Self::hurry) cut it short.
    pub fn relax(&self) -> bool {
        self.tape().is_some_and(Tape::relax)
    }

    /// Reads raw bytes. A file always fills the buffer, up to the length that it had when it was opened.
    pub fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        let count = match &self.raw {
            Raw::Pipe(tape) => tape.read_at(buffer, position)?,
            Raw::File(file, length) => {
                let count = length.saturating_sub(position).min(buffer.len() as u64) as usize;
                file.read_exact_at(&mut buffer[..count], position)
                    .map_err(|error| match error.kind() {
                        io::ErrorKind::UnexpectedEof => {
                            io::Error::other("the file shrank while it was being read")
                        }
                        _ => error,
                    })?;
                count
            }
        };
        self.position
            .store(position.saturating_add(count as u64), Ordering::Relaxed);
        Ok(count)
    }

    /// The content from its start.
    pub fn stream(&self) -> Stream {
        let mut stream: Stream = Box::new(self.cursor());
        for layer in &self.layers {
            stream = layer.unwrap(stream, &self.position);
        }
        stream
    }

    fn cursor(&self) -> Cursor {
        Cursor {
            source: self.clone(),
            position: 0,
        }
    }

    /// The content with random access, by way of a temporary file if it has none.
    pub fn seekable(&self) -> io::Result<Cursor> {
        if self.random_access_length().is_some() {
            return Ok(self.cursor());
        }
        self.stop_recording();
        Cursor::spool(&mut self.stream())
    }
}

/// A place in the raw bytes that moves independently of all others.
#[derive(Clone)]
pub(crate) struct Cursor {
    source: Source,
    position: u64,
}

impl Cursor {
    /// Copies `input` to a temporary file.
    pub fn spool(input: &mut dyn Read) -> io::Result<Self> {
        let mut file = tempfile::tempfile().map_err(temporary::failure)?;
        io::copy(input, &mut temporary::Marked(&mut file))?;
        Ok(Source::from_file(file)?.cursor())
    }

    pub fn into_source(self) -> Source {
        self.source
    }

    pub fn length(&self) -> u64 {
        self.source.raw_length().unwrap_or(0)
    }

    pub fn at(&self, position: u64) -> Self {
        Self {
            source: self.source.clone(),
            position,
        }
    }
}

impl Read for Cursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read_at(buffer, self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Cursor {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        let position = match to {
            io::SeekFrom::Start(position) => Some(position),
            io::SeekFrom::End(offset) => self.length().checked_add_signed(offset),
            io::SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position =
            position.ok_or_else(|| io::Error::other("an offset points outside the file"))?;
        Ok(self.position)
    }
}
