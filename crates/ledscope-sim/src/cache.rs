//! Keeps what is the same for every design, the VPI module and Verilator's run-time library, between runs. Any failure
//! here only costs a rebuild.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::path::{Path, PathBuf};
use std::{env, fs};

pub(crate) struct Cache(Option<PathBuf>);

impl Cache {
    /// `key` is everything that the files depend on.
    pub fn new(key: impl Hash) -> Self {
        let home = env::var_os("XDG_CACHE_HOME")
            .map(PathBuf::from)
            .or_else(|| Some(env::home_dir()?.join(".cache")));
        let hash =
            BuildHasherDefault::<DefaultHasher>::default().hash_one((key, env::consts::ARCH));
        Self(
            home.filter(|home| home.is_absolute())
                .map(|home| home.join("ledscope").join(format!("{hash:016x}"))),
        )
    }

    /// Copies the kept files into `folder`, and tells whether there were any.
    pub fn restore(&self, folder: &Path) -> bool {
        let Some(Ok(entries)) = self.0.as_ref().map(fs::read_dir) else {
            return false;
        };
        // Written anew, so that make finds them newer than their sources.
        let copy = |entry: &fs::DirEntry| {
            fs::read(entry.path())
                .and_then(|content| fs::write(folder.join(entry.file_name()), content))
                .is_ok()
        };
        entries.flatten().filter(copy).count() > 0
    }

    /// Keeps the files of `folder` whose names are `wanted`: all of them or none.
    pub fn store(&self, folder: &Path, wanted: impl Fn(&str) -> bool) -> Option<()> {
        let (target, parent) = (self.0.as_ref()?, self.0.as_ref()?.parent()?);
        fs::create_dir_all(parent).ok()?;
        let staged = tempfile::tempdir_in(parent).ok()?;
        for entry in fs::read_dir(folder)
            .ok()?
            .flatten()
            .filter(|entry| entry.file_name().to_str().is_some_and(&wanted))
        {
            fs::copy(entry.path(), staged.path().join(entry.file_name())).ok()?;
        }
        fs::rename(staged.path(), target).ok()
    }
}
