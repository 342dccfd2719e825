//! The bytes of a trace: a file or a pipe, with compression and UTF-16 taken off.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::os::unix::fs::FileExt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::Encoding;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::limits::{FREE_EXPANSION_BYTES, MAX_EXPANSION};
use crate::tape::Tape;

pub(crate) type Stream = Box<dyn Read + Send>;

#[derive(Clone)]
enum Raw {
    File(Arc<File>, u64),
    Pipe(Arc<Tape>),
}

#[derive(Clone, Copy)]
pub(crate) enum Layer {
    Gzip,
    Zstd,
    Text(&'static Encoding),
}

#[derive(Clone)]
pub(crate) struct Source {
    raw: Raw,
    pub layers: Vec<Layer>,
    /// How far the current pass has come in the raw bytes.
    pub position: Arc<AtomicU64>,
    pub live: bool,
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
        self.tape()
            .filter(|_| self.live)
            .inspect(|tape| tape.hurry());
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
        let raw: Stream = Box::new(Cursor {
            source: self.clone(),
            position: 0,
        });
        self.layers.iter().fold(raw, |inner, layer| match layer {
            Layer::Gzip => self.bounded(flate2::read::MultiGzDecoder::new(inner), "gzip"),
            Layer::Zstd => self.bounded(
                Zstd {
                    input: BufReader::new(inner),
                    frame: None,
                },
                "zstd",
            ),
            Layer::Text(encoding) => {
                let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
                Box::new(
                    decoder
                        .encoding(Some(encoding))
                        .strip_bom(true)
                        .build(inner),
                )
            }
        })
    }

    fn bounded(&self, inner: impl Read + Send + 'static, name: &'static str) -> Stream {
        Box::new(Expansion {
            inner,
            name,
            produced: 0,
            consumed: self.position.clone(),
        })
    }

    /// The content with random access, by way of a temporary file if it has none.
    pub fn seekable(&self) -> io::Result<Cursor> {
        if self.random_access_length().is_some() {
            return Ok(Cursor {
                source: self.clone(),
                position: 0,
            });
        }
        self.tape().inspect(|tape| tape.stop_recording());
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
    pub fn spool(input: &mut dyn Read) -> io::Result<Self> {
        let mut file = tempfile::tempfile()?;
        io::copy(input, &mut file)?;
        Ok(Self {
            source: Source::from_file(file)?,
            position: 0,
        })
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

/// Refuses compressed data that grows beyond the stated limit.
struct Expansion<R> {
    inner: R,
    name: &'static str,
    produced: u64,
    consumed: Arc<AtomicU64>,
}

impl<R: Read> Read for Expansion<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name = self.name;
        let count = self
            .inner
            .read(buffer)
            .map_err(|error| match error.kind() {
                io::ErrorKind::Unsupported => error,
                _ => io::Error::other(format!("damaged {name} data: {error}")),
            })?;
        self.produced += count as u64;
        let allowed = self
            .consumed
            .load(Ordering::Relaxed)
            .saturating_mul(MAX_EXPANSION)
            .max(FREE_EXPANSION_BYTES);
        if self.produced > allowed {
            return Err(io::Error::other(format!(
                "the {name} data expands past the limit of {MAX_EXPANSION} times"
            )));
        }
        Ok(count)
    }
}

/// Decodes any number of zstd frames in a row.
struct Zstd {
    input: BufReader<Stream>,
    frame: Option<FrameDecoder>,
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.frame {
                Some(frame) if frame.can_collect() > 0 => return frame.read(buffer),
                Some(frame) if !frame.is_finished() => {
                    frame
                        .decode_blocks(&mut self.input, BlockDecodingStrategy::UptoBlocks(1))
                        .map_err(io::Error::other)?;
                }
                Some(frame) => {
                    if frame
                        .get_checksum_from_data()
                        .is_some_and(|sum| Some(sum) != frame.get_calculated_checksum())
                    {
                        return Err(io::Error::other("the checksum is wrong"));
                    }
                    self.frame = None;
                }
                None if self.input.fill_buf()?.is_empty() => return Ok(0),
                None => {
                    let mut frame = FrameDecoder::new();
                    match frame.reset(&mut self.input) {
                        Ok(()) => self.frame = Some(frame),
                        Err(FrameDecoderError::ReadFrameHeaderError(
                            ReadFrameHeaderError::SkipFrame { length, .. },
                        )) => {
                            io::copy(
                                &mut self.input.by_ref().take(length.into()),
                                &mut io::sink(),
                            )?;
                        }
                        Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                            let cause = "the zstd data needs a window of over 128 MB; pipe it through `zstd -dc --long=31`";
                            return Err(io::Error::new(io::ErrorKind::Unsupported, cause));
                        }
                        Err(error) => return Err(io::Error::other(error)),
                    }
                }
            }
        }
    }
}
