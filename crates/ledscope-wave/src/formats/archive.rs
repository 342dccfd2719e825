//! The zip container and INI metadata that sigrok and DSView share.

use std::io::Read;

use zip::ZipArchive;

use crate::error::{Halt, Result};
use crate::limits::{MAX_METADATA_BYTES, MAX_UNPACKED_BYTES};
use crate::signal::Signal;
use crate::source::{Cursor, Source};
use crate::time::SamplePeriod;

#[derive(Clone)]
pub(crate) struct Archive(ZipArchive<Cursor>);

impl Archive {
    pub fn open(source: &Source) -> Result<Self> {
        match ZipArchive::new(source.seekable()?) {
            Ok(archive) => Ok(Self(archive)),
            Err(error) => Err(Halt::failed(format!(
                "the zip archive is damaged or cut short: {error}"
            ))),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.index_for_name(name).is_some()
    }

    /// The entries `{prefix}{first}`, `{prefix}{first + 1}` and so on. A hole among them is an error.
    pub fn numbered(&self, prefix: &str, first: usize) -> Result<Vec<String>> {
        let is_numbered = |name: &str| {
            name.strip_prefix(prefix)
                .is_some_and(|rest| rest.parse::<u64>().is_ok())
        };
        let all = self.0.file_names().flatten();
        let count = all.filter(|name| is_numbered(name)).count();
        let names: Vec<_> = (first..first + count)
            .map(|number| format!("{prefix}{number}"))
            .collect();
        match names.iter().find(|name| !self.has(name)) {
            Some(name) => Err(Halt::failed(format!(
                "the archive lacks `{name}`, so samples are missing"
            ))),
            None => Ok(names),
        }
    }

    pub fn entry(&mut self, name: &str) -> Result<impl Read + '_> {
        self.0.by_name(name).map_err(|error| damaged(name, error))
    }

    /// The size of an entry once it is inflated.
    pub fn size(&mut self, name: &str) -> Result<u64> {
        let entry = self.0.by_name(name).map_err(|error| damaged(name, error))?;
        Ok(entry.size())
    }

    /// An entry as a file of its own.
    pub fn unpack(&mut self, name: &str) -> Result<Source> {
        if self.size(name)? > MAX_UNPACKED_BYTES {
            return Err(too_large(name, MAX_UNPACKED_BYTES));
        }
        let mut entry = self.entry(name)?.take(MAX_UNPACKED_BYTES);
        Ok(Cursor::spool(&mut entry)?.into_source())
    }

    pub fn read_whole(&mut self, name: &str, limit: u64, content: &mut Vec<u8>) -> Result<()> {
        content.clear();
        self.entry(name)?
            .take(limit + 1)
            .read_to_end(content)
            .map_err(|error| damaged(name, error))?;
        if content.len() as u64 > limit {
            return Err(too_large(name, limit));
        }
        Ok(())
    }

    pub fn metadata(&mut self, name: &'static str) -> Result<Metadata> {
        let mut content = Vec::new();
        self.read_whole(name, MAX_METADATA_BYTES, &mut content)?;
        let text = String::from_utf8_lossy(&content);
        let first_device = text.split("[device 2]").next().unwrap_or_default();
        let pairs = first_device.lines().filter_map(|line| line.split_once('='));
        Ok(Metadata {
            name,
            pairs: pairs
                .map(|(key, value)| (key.trim().into(), value.trim().into()))
                .collect(),
        })
    }
}

fn too_large(entry: &str, limit: u64) -> Halt {
    let megabytes = limit >> 20;
    Halt::failed(format!(
        "`{entry}` expands past the limit of {megabytes} MB"
    ))
}

pub(crate) fn damaged(entry: &str, error: impl std::fmt::Display) -> Halt {
    Halt::failed(format!("cannot read `{entry}` in the archive: {error}"))
}

pub(crate) struct Metadata {
    name: &'static str,
    pairs: Vec<(String, String)>,
}

impl Metadata {
    pub fn get(&self, key: &str) -> Option<&str> {
        let (_, value) = self.pairs.iter().find(|(known, _)| known == key)?;
        Some(value)
    }

    pub fn number(&self, key: &str) -> Result<u64> {
        let number = self.get(key).and_then(|value| value.parse().ok());
        number.ok_or_else(|| {
            Halt::failed(format!(
                "`{}` in the archive gives no number for `{key}`",
                self.name
            ))
        })
    }

    pub fn sample_period(&self) -> Option<SamplePeriod> {
        self.get("samplerate")?.parse().ok()
    }

    /// The keys that are `prefix` and a number, with their values.
    pub fn numbered(&self, prefix: &str) -> impl Iterator<Item = (u32, &str)> {
        self.pairs.iter().filter_map(move |(key, value)| {
            let number = key.strip_prefix(prefix)?.parse().ok()?;
            Some((number, value.as_str()))
        })
    }

    /// The `probeN` keys as signals whose net is N less `first`.
    pub fn channels(&self, first: u32) -> Vec<Signal> {
        self.numbered("probe")
            .filter_map(|(number, name)| Some(Signal::channel(name, number.checked_sub(first)?)))
            .collect()
    }
}
