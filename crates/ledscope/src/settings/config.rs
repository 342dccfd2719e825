//! Finds `ledscope.toml`, and picks the layers of it that apply to a trace.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use globset::{Glob, GlobBuilder};
use ledscope_check::{Error, Outcome};
use ledscope_wave::{OpenOptions, printable};

use super::config_file::{ConfigFile, Section};
use super::layer::Settings;
use super::setup::Setup;
use crate::input;

const FILE_NAME: &str = "ledscope.toml";

/// A `ledscope.toml`. The default is an empty one.
#[derive(Debug, Clone, Default)]
pub struct Config {
    file: ConfigFile,
    top: Section,
}

/// Everything that is settled for one trace before it is opened.
pub struct Plan {
    pub open: OpenOptions,
    /// At least one.
    pub buses: Vec<Setup>,
}

impl Config {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let file = ConfigFile {
            path: path.into(),
            text: input::read_text(path)?,
        };
        let top = file.parse()?;
        Ok(Self { file, top })
    }

    /// The nearest file from the working folder upward, or else an empty one.
    pub fn nearest() -> Result<Self, Error> {
        let depth = std::env::current_dir().map_or(0, |folder| folder.ancestors().count());
        for up in 0..depth {
            let path = PathBuf::from("../".repeat(up)).join(FILE_NAME);
            if path.is_file() {
                return Self::read(&path);
            }
        }
        Ok(Self::default())
    }

    /// The top level under `options`, without any bus's settings.
    pub fn plain(&self, options: &Settings) -> Result<Setup, Error> {
        Settings::resolve(&[&self.top.settings, options])
    }

    /// As [`plain`](Self::plain), with only what describes the chips.
    pub fn chips(&self, options: &Settings) -> Result<Setup, Error> {
        Settings::resolve(&[&self.top.settings.chips_only(), &options.chips_only()])
    }

    /// The top level's buses, for a simulation.
    pub fn named_buses(&self, options: &Settings) -> Result<Vec<Setup>, Error> {
        if self.top.buses.is_empty() && options.only_bus().is_none() {
            return Ok(Vec::new());
        }
        Ok(Plan::new(&[&self.top], options)?.buses)
    }

    /// Stacks the top level, each fitting `[[trace]]`, each bus and the options.
    pub fn plan(&self, trace: &Path, options: &Settings) -> Result<Plan, Error> {
        let mut sections = vec![&self.top];
        for section in &self.top.traces {
            if section.files.iter().any(|glob| self.fits(glob, trace)) {
                sections.push(section);
            }
        }
        Plan::new(&sections, options)
    }

    /// A pattern without a slash fits a file's name in any folder. One that names a folder fits
    /// all that is in it.
    fn fits(&self, glob: &Glob, trace: &Path) -> bool {
        let pattern = glob.glob();
        let trace = absolute(trace);
        let base = absolute(&Path::new(".").join(self.file.folder()));
        if trace.starts_with(absolute(&base.join(pattern))) {
            return true;
        }
        if !pattern.contains('/') {
            return matches(pattern, Path::new(trace.file_name().unwrap_or_default()));
        }
        let escaped_base = globset::escape(&base.to_string_lossy());
        let whole = absolute(&Path::new(&escaped_base).join(pattern));
        matches(&whole.to_string_lossy(), &trace)
    }

    /// A warning for each waiver that applied to one of `outcomes` and took no finding in any.
    pub fn unused_waivers(&self, outcomes: &[&Outcome]) -> Vec<String> {
        let tables = [&self.top].into_iter().chain(&self.top.traces);
        let buses = tables.clone().flat_map(|table| table.buses.values());
        let mut warnings = Vec::new();
        for written in tables
            .chain(buses)
            .flat_map(|table| &table.settings.waivers)
        {
            let most_taken = outcomes
                .iter()
                .flat_map(|outcome| &outcome.waived)
                .filter(|(waiver, _)| *waiver == written.waiver)
                .map(|(_, taken)| *taken)
                .max();
            if most_taken == Some(0) {
                let message = format!("this waiver of {} is unused", written.waiver.rule);
                let warning = self.file.mistake(written.span.clone(), &message);
                warnings.push(warning.to_string());
            }
        }
        warnings
    }
}

impl Plan {
    fn new(sections: &[&Section], options: &Settings) -> Result<Self, Error> {
        let shared: Vec<&Settings> = sections.iter().map(|section| &section.settings).collect();
        let mut buses = Vec::new();
        for (name, bus) in chosen_buses(sections, options)? {
            let mut setup = Settings::resolve(&[&shared[..], &[bus, options]].concat())?;
            setup.options.name = Some(name.into());
            buses.push(setup);
        }
        if buses.is_empty() {
            buses.push(Settings::resolve(&[&shared[..], &[options]].concat())?);
        }
        let open = buses[0].open.clone();
        if let (Some(from), Some(to)) = (open.from, open.to)
            && from >= to
        {
            return Err(Error::new(format!("--from {from} is not before --to {to}")));
        }
        Ok(Self { open, buses })
    }

    /// For a command that shows one bus.
    pub fn single(mut self) -> Result<Setup, Error> {
        if self.buses.len() == 1 {
            return Ok(self.buses.remove(0));
        }
        let names = self
            .buses
            .iter()
            .filter_map(|bus| bus.options.name.as_deref());
        Err(Error::new(format!(
            "{FILE_NAME} has several buses; choose with --bus: {}",
            listed(names)
        )))
    }
}

/// The named buses that `options` leave to check.
fn chosen_buses<'a>(
    sections: &[&'a Section],
    options: &Settings,
) -> Result<BTreeMap<&'a str, &'a Settings>, Error> {
    let mut buses = BTreeMap::new();
    for (name, bus) in sections.iter().flat_map(|section| &section.buses) {
        buses.insert(name.as_str(), &bus.settings);
    }
    if let Some(only) = options.only_bus() {
        if !buses.contains_key(only.as_str()) {
            let known = if buses.is_empty() {
                format!("{FILE_NAME} has none for this trace")
            } else {
                format!("there are {}", listed(buses.keys().copied()))
            };
            let only = printable(&only);
            return Err(Error::new(format!("--bus {only}: no such bus; {known}")));
        }
        buses.retain(|name, _| *name == only);
    }
    // Options that name the data pins describe one bus, whichever the file has.
    if buses.len() > 1 && options.has("sdi") {
        buses.clear();
    }
    Ok(buses)
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    printable(&names.collect::<Vec<_>>().join(", ")).into_owned()
}

fn matches(pattern: &str, path: &Path) -> bool {
    let glob = GlobBuilder::new(pattern).literal_separator(true).build();
    glob.is_ok_and(|glob| glob.compile_matcher().is_match(path))
}

/// Without `.` and `..`, and without following links, as a glob sees it.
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
