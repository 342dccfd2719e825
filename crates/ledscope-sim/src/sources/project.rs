//! The sources as plain data.

use std::fs;
use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_wave::printable;

use super::language::{Language, Standard};

/// The files of a design, and what a compiler must know about them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Sources {
    /// In the order that they were given.
    pub files: Vec<PathBuf>,
    /// Files, and folders with a file for each module, to take modules from as they are needed.
    pub libraries: Vec<PathBuf>,
    /// Where `include` looks, besides the files' folders.
    pub includes: Vec<PathBuf>,
    /// `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// `NAME=VALUE` for the top module.
    pub parameters: Vec<String>,
    /// The edition of the language, if it was named.
    pub standard: Option<Standard>,
    /// The top module, if it was named.
    pub top: Option<String>,
    /// The options of file lists that only a compiler understands.
    pub compiler_arguments: Vec<String>,
}

impl Sources {
    /// Adds a file, unless it is there already: compilers refuse a module that they have seen.
    pub fn add_file(&mut self, file: PathBuf) {
        let is_same = |other: &PathBuf| {
            other.file_name() == file.file_name() && real_path(other) == real_path(&file)
        };
        if !self.files.iter().any(is_same) {
            self.files.push(file);
        }
    }

    /// Fails if the files mix languages.
    pub fn language(&self) -> Result<Language, Error> {
        Language::of_files(&self.files)
    }

    /// [`includes`](Self::includes), and then the folder of each file.
    pub fn include_folders(&self) -> Vec<&Path> {
        include_folders(&self.includes, &self.files)
    }
}

pub(crate) fn include_folders<'a>(includes: &'a [PathBuf], files: &'a [PathBuf]) -> Vec<&'a Path> {
    let mut folders: Vec<&Path> = includes.iter().map(PathBuf::as_path).collect();
    for folder in files.iter().filter_map(|file| file.parent()) {
        if folder != Path::new("") && !folders.contains(&folder) {
            folders.push(folder);
        }
    }
    folders
}

/// A source's text, to search for words. Bytes that are not UTF-8 can only be in comments and strings.
pub(crate) fn read_source(path: &Path) -> Result<String, Error> {
    match fs::read(path) {
        Ok(bytes) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        Err(error) => {
            let name = path.to_string_lossy();
            Err(Error::new(format!("{}: {error}", printable(&name))))
        }
    }
}

pub(super) fn real_path(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}
