//! A place for a tool's files.

use std::path::{Path, PathBuf};

use ledscope_check::Error;
use tempfile::TempDir;

use super::watchdog::Watchdog;

/// A socket's path is limited to about 100 bytes.
const MAX_PARENT_BYTES: usize = 70;

/// A temporary folder that is removed however ledscope ends.
pub struct WorkFolder {
    folder: TempDir,
    _watchdog: Watchdog,
}

impl WorkFolder {
    /// Makes one whose path any tool can take.
    pub fn new() -> Result<Self, Error> {
        let parent = parent();
        let folder = tempfile::Builder::new()
            .prefix("ledscope-")
            .tempdir_in(&parent)
            .map_err(|error| {
                let parent = parent.display();
                Error::new(format!("cannot make a folder in {parent}: {error}"))
            })?;
        Ok(Self {
            _watchdog: Watchdog::removing(folder.path())?,
            folder,
        })
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// `$TMPDIR` if its name is plain: make cannot work under blanks, and Icarus takes only ASCII for a waveform.
fn parent() -> PathBuf {
    let folder = std::env::temp_dir();
    let name = folder.as_os_str().as_encoded_bytes();
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"/._-+".contains(byte);
    if folder.is_absolute() && name.len() < MAX_PARENT_BYTES && name.iter().all(is_plain) {
        folder
    } else {
        "/tmp".into()
    }
}
