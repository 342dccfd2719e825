//! Keeps what is the same for every design, our compiled glue and Verilator's run-time library, between runs. Any failure
//! here only costs a rebuild.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Holds a hash of the other files of its folder.
const CHECKSUM_FILE: &str = "checksum";

/// Each file's content, by its name.
type Files = BTreeMap<String, Vec<u8>>;

/// The files that were built for one key.
pub(super) struct Cache {
    /// `None` if the user has no cache folder.
    entry: Option<PathBuf>,
}

impl Cache {
    /// `key` is everything that the files depend on.
    pub fn new(key: impl Hash) -> Self {
        let name = hash_in_hex((key, env::consts::ARCH));
        Self {
            entry: cache_home().map(|home| home.join("ledscope").join(name)),
        }
    }

    /// Copies the kept files into `folder`, and tells whether it did. Damaged ones are thrown away.
    pub fn restore(&self, folder: &Path) -> bool {
        let Some(entry) = &self.entry else {
            return false;
        };
        let Some(files) = read_if_whole(entry) else {
            let _ = fs::remove_dir_all(entry).or_else(|_| fs::remove_file(entry));
            return false;
        };
        // Written anew, they get today's date, and make finds them newer than their sources.
        let mut files = files.iter();
        files.all(|(name, content)| fs::write(folder.join(name), content).is_ok())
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

/// The content of each file in `folder` whose name is `wanted`.
fn read_files(folder: &Path, wanted: impl Fn(&str) -> bool) -> io::Result<Files> {
    let mut files = Files::new();
    for file in fs::read_dir(folder)? {
        let name = file?.file_name().to_string_lossy().into_owned();
        if wanted(&name) {
            let content = fs::read(folder.join(&name))?;
            files.insert(name, content);
        }
    }
    Ok(files)
}

fn read_if_whole(entry: &Path) -> Option<Files> {
    let files = read_files(entry, |name| name != CHECKSUM_FILE).ok()?;
    let checksum = fs::read_to_string(entry.join(CHECKSUM_FILE)).ok()?;
    (checksum == hash_in_hex(&files)).then_some(files)
}

fn store_in(entry: &Path, folder: &Path, wanted: impl Fn(&str) -> bool) -> io::Result<()> {
    let files = read_files(folder, wanted)?;
    let parent = entry.parent().unwrap_or(entry);
    fs::create_dir_all(parent)?;
    let staged = tempfile::tempdir_in(parent)?;
    for (name, content) in &files {
        fs::write(staged.path().join(name), content)?;
    }
    fs::write(staged.path().join(CHECKSUM_FILE), hash_in_hex(&files))?;
    fs::rename(staged.path(), entry)
}

fn hash_in_hex(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}
