//! Decodes any number of zstd frames in a row.

use std::io::{self, BufRead, BufReader, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub(super) struct Zstd<R> {
    input: BufReader<R>,
    frame: Option<FrameDecoder>,
}

impl<R: Read> Zstd<R> {
    pub fn new(input: R) -> Self {
        Self {
            input: BufReader::new(input),
            frame: None,
        }
    }

    /// `None` after a skippable frame.
    fn start_frame(&mut self) -> io::Result<Option<FrameDecoder>> {
        let mut frame = FrameDecoder::new();
        match frame.reset(&mut self.input) {
            Ok(()) => Ok(Some(frame)),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = self.input.by_ref().take(length.into());
                io::copy(&mut skipped, &mut io::sink())?;
                Ok(None)
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => Err(io::Error::new(
                io::ErrorKind::Unsupported,
                "the zstd data needs a window of over 128 MB; pipe it through `zstd -dc --long=31`",
            )),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

impl<R: Read> Read for Zstd<R> {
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
                    let stated = frame.get_checksum_from_data();
                    if stated.is_some() && stated != frame.get_calculated_checksum() {
                        return Err(io::Error::other("the checksum is wrong"));
                    }
                    self.frame = None;
                }
                None if self.input.fill_buf()?.is_empty() => return Ok(0),
                None => self.frame = self.start_frame()?,
            }
        }
    }
}
