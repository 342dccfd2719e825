//! Which traces the `files` of a `[[trace]]` fit.
//!
//! A file has several names if links lead to it, or to a folder above it. A pattern fits the file
//! if it fits any of them.

use std::collections::HashSet;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use globset::{GlobBuilder, GlobMatcher};
use walkdir::WalkDir;

/// A search of the disk gives up after this many entries, which takes some milliseconds.
const MOST_ENTRIES: usize = 10_000;

/// One item of `files`.
#[derive(Debug, Clone)]
pub struct Pattern {
    written: String,
    /// The folder of `ledscope.toml`.
    base: PathBuf,
    /// The folder before the first wildcard. A pattern without a slash has none: it fits a file's
    /// name in any folder.
    anchor: Option<PathBuf>,
    /// For the rest of the pattern.
    matcher: GlobMatcher,
    /// How many levels of folders it reaches down.
    depth: usize,
    /// The true paths of the files on disk that it fits, once they were needed.
    targets: OnceLock<HashSet<PathBuf>>,
}

/// The absolute paths by which a file is known: as given, with its folder's links followed, and
/// with all links followed.
pub fn names_of(path: &Path) -> Vec<PathBuf> {
    let plain = absolute(path);
    let Ok(target) = fs::canonicalize(path) else {
        return vec![plain];
    };
    let mut names = Vec::new();
    // After a link, `..` leads elsewhere than the text suggests.
    if fs::canonicalize(&plain).is_ok_and(|same| same == target) {
        names.push(plain);
    }
    if let (Some(folder), Some(name)) = (path.parent(), path.file_name())
        && let Ok(folder) = fs::canonicalize(Path::new(".").join(folder))
    {
        names.push(folder.join(name));
    }
    names.push(target);
    names.dedup();
    names
}

impl Pattern {
    /// `base` is the folder in which a relative pattern starts.
    pub fn new(written: &str, base: &Path) -> Result<Self, globset::Error> {
        let base = Path::new(".").join(base);
        let parts: Vec<&str> = written.split_inclusive('/').collect();
        let has_wildcard = |part: &&str| part.contains(['*', '?', '[', '{', '\\']);
        let literal_parts = parts.iter().position(has_wildcard).unwrap_or(parts.len());
        let (anchor, rest) = if written.contains('/') {
            let (literal, rest) = parts.split_at(literal_parts);
            (Some(base.join(literal.concat())), rest.concat())
        } else {
            (None, written.to_owned())
        };
        let rest = rest.trim_end_matches('/');
        let depth = if anchor.is_none() || rest.contains("**") {
            usize::MAX
        } else {
            rest.split('/').count()
        };
        let glob = GlobBuilder::new(rest).literal_separator(true).build()?;
        Ok(Self {
            written: written.into(),
            base,
            anchor,
            matcher: glob.compile_matcher(),
            depth,
            targets: OnceLock::new(),
        })
    }

    pub fn written(&self) -> &str {
        &self.written
    }

    /// Whether it fits the file of these [names](names_of).
    pub fn fits(&self, names: &[PathBuf]) -> bool {
        // The plain name of a folder fits all that is in it.
        if !under(&self.base.join(&self.written), names).is_empty() {
            return true;
        }
        let Some(anchor) = &self.anchor else {
            return names.iter().any(|name| self.fits_file_name(name));
        };
        if under(anchor, names)
            .iter()
            .any(|rest| self.matcher.is_match(rest))
        {
            return true;
        }
        // A wildcard may stand for a link to this file.
        let targets = self.targets(anchor);
        names.iter().any(|name| targets.contains(name))
    }

    /// Whether it fits any file at all. A bare name is looked for under the folder of
    /// `ledscope.toml`, and under `also`.
    pub fn fits_some_file(&self, also: &Path) -> bool {
        if self.base.join(&self.written).exists() {
            return true;
        }
        match &self.anchor {
            Some(anchor) => !self.targets(anchor).is_empty(),
            None => [also, &self.base]
                .into_iter()
                .flat_map(|folder| self.walk(folder))
                .any(|path| self.fits_file_name(&path)),
        }
    }

    fn fits_file_name(&self, path: &Path) -> bool {
        path.file_name()
            .is_some_and(|name| self.matcher.is_match(name))
    }

    fn targets(&self, anchor: &Path) -> &HashSet<PathBuf> {
        self.targets.get_or_init(|| {
            let mut found = HashSet::new();
            for path in self.walk(anchor) {
                if path
                    .strip_prefix(anchor)
                    .is_ok_and(|rest| self.matcher.is_match(rest))
                {
                    found.extend(fs::canonicalize(&path));
                }
            }
            found
        })
    }

    fn walk(&self, folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
        let walk = WalkDir::new(folder).follow_links(true).min_depth(1);
        walk.max_depth(self.depth)
            .into_iter()
            .filter_entry(|entry| entry.file_name() != ".git")
            .take(MOST_ENTRIES)
            .flatten()
            .map(walkdir::DirEntry::into_path)
    }
}

/// What is left of those `names` that start with `folder`, under any name of the folder.
fn under<'a>(folder: &Path, names: &'a [PathBuf]) -> Vec<&'a Path> {
    let mut rests = Vec::new();
    for folder in names_of(folder) {
        rests.extend(
            names
                .iter()
                .filter_map(|name| name.strip_prefix(&folder).ok()),
        );
    }
    rests
}

/// Without `.` and `..`, and without following links.
fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let mut plain = PathBuf::new();
    for part in whole.components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}
