//! What may be wrapped around a trace's content: compression, or an encoding of text.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::zstd::Zstd;
use crate::limits::{MAX_EXPANSION, most_expansion};

pub(crate) type Stream = Box<dyn Read + Send>;

#[derive(Clone, Copy)]
pub(crate) enum Layer {
    Gzip,
    Zstd,
    Text(&'static Encoding),
}

impl Layer {
    /// The layer that starts with these bytes.
    pub fn recognise(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // A frame of data, or a skippable one.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            // A byte-order mark, or ASCII with a zero beside each character.
            [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, 1..=127, 0, ..] => {
                Some(Self::Text(UTF_16LE))
            }
            [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, 0, 1..=127, ..] => {
                Some(Self::Text(UTF_16BE))
            }
            [0xef, 0xbb, 0xbf, ..] => Some(Self::Text(UTF_8)),
            _ => None,
        }
    }

    /// What `wrapped` holds. `consumed` counts the file's raw bytes that have been read.
    pub(super) fn unwrap(self, wrapped: Stream, consumed: &Arc<AtomicU64>) -> Stream {
        let (inner, name): (Stream, _) = match self {
            Self::Gzip => (Box::new(MultiGzDecoder::new(wrapped)), "gzip"),
            Self::Zstd => (Box::new(Zstd::new(wrapped)), "zstd"),
            Self::Text(encoding) => {
                let decoder = DecodeReaderBytesBuilder::new()
                    .encoding(Some(encoding))
                    .strip_bom(true)
                    .build(wrapped);
                return Box::new(decoder);
            }
        };
        Box::new(Expansion {
            inner,
            name,
            produced: 0,
            consumed: consumed.clone(),
        })
    }
}

/// Refuses compressed data that grows beyond the stated limit.
struct Expansion {
    inner: Stream,
    name: &'static str,
    produced: u64,
    consumed: Arc<AtomicU64>,
}

impl Read for Expansion {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name = self.name;
        let count = match self.inner.read(buffer) {
            Ok(count) => count,
            Err(error) if error.kind() == io::ErrorKind::Unsupported => return Err(error),
            Err(error) => return Err(io::Error::other(format!("damaged {name} data: {error}"))),
        };
        self.produced += count as u64;
        let consumed = self.consumed.load(Ordering::Relaxed);
        if self.produced > most_expansion(consumed) {
            return Err(io::Error::other(format!(
                "the {name} data expands past the limit of {MAX_EXPANSION} times"
            )));
        }
        Ok(count)
    }
}
