//! Decodes any number of zstd frames in a row.

use std::io::{self, BufReader, Read};

use zstd::stream::read::Decoder;

/// What libzstd says of a window over its limit of 128 MB.
const WINDOW_TOO_LARGE: &str = "Frame requires too much memory for decoding";

pub(super) struct Zstd<R>(io::Result<Decoder<'static, BufReader<R>>>);

impl<R: Read> Zstd<R> {
    pub fn new(input: R) -> Self {
        Self(Decoder::new(input))
    }
}

impl<R: Read> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let decoder = match &mut self.0 {
            Ok(decoder) => decoder,
            Err(error) => return Err(io::Error::other(error.to_string())),
        };
        match decoder.read(buffer) {
            Err(error) if error.to_string() == WINDOW_TOO_LARGE => Err(io::Error::new(
                io::ErrorKind::Unsupported,
                "the zstd data needs a window of over 128 MB; pipe it through `zstd -dc --long=31`",
            )),
            read => read,
        }
    }
}
