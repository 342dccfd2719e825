//! Keeps what is the same for every design, the VPI module and Verilator's run-time library, between runs. Any failure
//! here only costs a rebuild.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The files that were built for one key.
pub(super) struct Cache {
    /// `None` if the user has no cache folder.
    entry: Option<PathBuf>,
}

impl Cache {
    /// `key` is everything that the files depend on.
    pub fn new(key: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        (key, env::consts::ARCH).hash(&mut hasher);
        let name = format!("{:016x}", hasher.finish());
        Self {
            entry: cache_home().map(|home| home.join("ledscope").join(name)),
        }
    }

    /// Copies the kept files into `folder`, and tells whether there were any.
    pub fn restore(&self, folder: &Path) -> bool {
        let Some(Ok(files)) = self.entry.as_ref().map(fs::read_dir) else {
            return false;
        };
        let mut restored = false;
        for file in files.flatten() {
            restored |= copy_as_new(&file.path(), &folder.join(file.file_name())).is_ok();
        }
        restored
    }

    /// Keeps the files of `folder` whose names are `wanted`: all of them or none.
    pub fn store(&self, folder: &Path, wanted: impl Fn(&str) -> bool) {
        if let Some(entry) = &self.entry {
            let _ = store_in(entry, folder, wanted);
        }
    }
}

fn cache_home() -> Option<PathBuf> {
    let home = match env::var_os("XDG_CACHE_HOME") {
        Some(folder) => PathBuf::from(folder),
        None => env::home_dir()?.join(".cache"),
    };
    home.is_absolute().then_some(home)
}

/// The copy gets today's date, so that make finds it newer than its source.
fn copy_as_new(from: &Path, to: &Path) -> io::Result<()> {
    fs::write(to, fs::read(from)?)
}

fn store_in(entry: &Path, folder: &Path, wanted: impl Fn(&str) -> bool) -> io::Result<()> {
    let parent = entry.parent().unwrap_or(entry);
    fs::create_dir_all(parent)?;
    let staged = tempfile::tempdir_in(parent)?;
    for file in fs::read_dir(folder)?.flatten() {
        if file.file_name().to_str().is_some_and(&wanted) {
            fs::copy(file.path(), staged.path().join(file.file_name()))?;
        }
    }
    fs::rename(staged.path(), entry)
}
