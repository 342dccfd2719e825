//! Temporary files, whose errors name their folder and so do not seem to be the trace's.

use std::io;

/// The cause within an [`io::Error`] from a temporary file.
#[derive(Debug, thiserror::Error)]
#[error(
    "cannot write in the temporary folder {}: {}; TMPDIR names another",
    std::env::temp_dir().display(),
    // tempfile appends the name of its own file.
    .0.to_string().split(" at path ").next().unwrap_or_default()
)]
struct TemporaryError(io::Error);

/// Marks an error as that of a temporary file.
pub(crate) fn failure(error: io::Error) -> io::Error {
    io::Error::other(TemporaryError(error))
}

/// A temporary file to write to.
pub(crate) struct Marked<W>(pub W);

impl<W: io::Write> io::Write for Marked<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(failure)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(failure)
    }
}
