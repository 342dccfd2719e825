//! Finds `ledscope.toml`, and picks the layers of it that apply to a trace.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use ledscope_check::{Error, Options, Outcome, SettingsOrigin};
use ledscope_wave::{OpenOptions, printable};

use super::config_file::ConfigFile;
use super::layer::Settings;
use super::pattern::names_of;
use super::section::Section;
use super::setup::Setup;
use super::usage::Usage;
use crate::input;

pub const FILE_NAME: &str = "ledscope.toml";

/// A `ledscope.toml`, and what a run has used of it. The default stands for no file.
#[derive(Debug, Clone, Default)]
pub struct Config {
    file: ConfigFile,
    top: Section,
    usage: Usage,
}

/// Everything that is settled for one trace before it is opened.
pub struct Plan {
    pub open: OpenOptions,
    /// At least one.
    pub buses: Vec<Setup>,
}

/// The tables of each named bus, in the order in which they stack.
type Buses<'a> = BTreeMap<&'a str, Vec<&'a Section>>;

impl Config {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let file = ConfigFile {
            path: path.into(),
            text: input::read_text(path)?,
        };
        let top = file.parse()?;
        let usage = Usage::default();
        Ok(Self { file, top, usage })
    }

    /// The nearest file from the working folder upward, or else none.
    pub fn nearest() -> Result<Self, Error> {
        let depth = std::env::current_dir().map_or(0, |folder| folder.ancestors().count());
        for up in 0..depth {
            let path = PathBuf::from("../".repeat(up)).join(FILE_NAME);
            // A broken link must not pass for no file.
            if path.is_file() || path.is_symlink() && !path.exists() {
                return Self::read(&path);
            }
        }
        Ok(Self::default())
    }

    /// The top level under `options`, without any bus's settings.
    pub fn plain(&self, options: &Settings) -> Result<Setup, Error> {
        self.resolve(&[&self.top], options)
    }

    /// As [`plain`](Self::plain), with only what describes the chips.
    pub fn chips(&self, options: &Settings) -> Result<Setup, Error> {
        let top = Section {
            settings: self.top.settings.chips_only(),
            ..Section::default()
        };
        self.resolve(&[&top], &options.chips_only())
    }

    /// Where the paths in the file start.
    pub fn folder(&self) -> &Path {
        self.file.folder()
    }

    pub fn sim_has(&self, key: &str) -> bool {
        self.top.sim.iter().any(|value| value.key == key)
    }

    /// The values of a key of `[sim]`. One that `parse` refuses is shown in its place in the file.
    pub fn sim_values<T, E: Display>(
        &self,
        key: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Vec<T>, Error> {
        let mut parsed = Vec::new();
        for value in self.top.sim.iter().filter(|value| value.key == key) {
            let wrong = |error: E| self.file.mistake(value.span.clone(), &error.to_string());
            parsed.push(parse(&value.text).map_err(wrong)?);
        }
        Ok(parsed)
    }

    /// The same for a key that has one value.
    pub fn sim_value<T, E: Display>(
        &self,
        key: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Option<T>, Error> {
        Ok(self.sim_values(key, parse)?.pop())
    }

    /// The top level's buses, for a simulation.
    pub fn named_buses(&self, options: &Settings) -> Result<Vec<Setup>, Error> {
        if self.top.buses.is_empty() && options.only_bus().is_none() {
            return Ok(Vec::new());
        }
        Ok(self.plan_for(&[&self.top], options)?.buses)
    }

    /// Stacks the top level, each fitting `[[trace]]`, each bus and the options.
    pub fn plan(&self, trace: &Path, options: &Settings) -> Result<Plan, Error> {
        let mut sections = vec![&self.top];
        if !self.top.traces.is_empty() {
            let names = names_of(trace);
            self.usage.note_trace(trace);
            for section in &self.top.traces {
                let mut fits = false;
                for (span, pattern) in &section.files {
                    if pattern.fits(&names) {
                        self.usage.note_pattern(span);
                        fits = true;
                    }
                }
                if fits {
                    sections.push(section);
                }
            }
        }
        self.plan_for(&sections, options)
    }

    /// Takes note of the waivers that a result used, for [`warnings`](Self::warnings).
    pub fn note_outcome(&self, outcome: &Outcome) {
        self.usage.note_waivers(outcome);
    }

    /// What this run has shown to be amiss in the settings. Ask once, at its end.
    pub fn warnings(&self) -> Vec<String> {
        self.usage.warnings(&self.file, &self.top)
    }

    fn plan_for(&self, sections: &[&Section], options: &Settings) -> Result<Plan, Error> {
        let mut buses = Vec::new();
        for (name, tables) in self.chosen_buses(sections, options)? {
            let mut setup = self.resolve(&[sections, &tables].concat(), options)?;
            setup.options.name = Some(name.into());
            buses.push(setup);
        }
        if buses.is_empty() {
            buses.push(self.resolve(sections, options)?);
        }
        let open = buses[0].open.clone();
        if let (Some(from), Some(to)) = (open.from, open.to)
            && from >= to
        {
            return Err(Error::new(format!("--from {from} is not before --to {to}")));
        }
        Ok(Plan { open, buses })
    }

    fn resolve(&self, sections: &[&Section], options: &Settings) -> Result<Setup, Error> {
        let mut layers: Vec<&Settings> = sections.iter().map(|table| &table.settings).collect();
        layers.push(options);
        for layer in &layers {
            self.usage.warn(layer.contradictions());
        }
        let mut setup = Settings::resolve(&layers)?;
        self.usage.warn(without_effect(options, &setup));
        if self.file.exists() {
            let titles = sections.iter().filter_map(|section| section.title.clone());
            let origin = SettingsOrigin::new(input::name(&self.file.path), titles.collect());
            setup.options.origin = Some(origin);
        }
        Ok(setup)
    }

    /// The named buses that `options` leave to check.
    fn chosen_buses<'a>(
        &self,
        sections: &[&'a Section],
        options: &Settings,
    ) -> Result<Buses<'a>, Error> {
        let mut buses = Buses::new();
        for (name, table) in sections.iter().flat_map(|section| &section.buses) {
            buses.entry(name).or_default().push(table);
        }
        let names = listed(buses.keys().copied());
        if let Some(only) = options.only_bus() {
            if !buses.contains_key(only.as_str()) {
                let known = if buses.is_empty() {
                    format!("{FILE_NAME} has none for this trace")
                } else {
                    format!("there are {names}")
                };
                let only = printable(&only);
                return Err(Error::new(format!("--bus {only}: no such bus; {known}")));
            }
            buses.retain(|name, _| *name == only);
        }
        if buses.len() > 1 && options.has("sdi") {
            self.usage.warn([format!(
                "--sdi describes one bus, so the buses of {} ({names}) are not checked, and none \
                 of their settings applies; --bus NAME keeps those of one",
                input::name(&self.file.path)
            )]);
            buses.clear();
        }
        Ok(buses)
    }
}

impl Plan {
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

/// A warning for each of the `options` that depends on something which the setup lacks.
fn without_effect(options: &Settings, setup: &Setup) -> Vec<String> {
    let Options {
        board, panel, part, ..
    } = &setup.options;
    let needs = [
        ("package", board.rext_ohm.is_some(), "--rext"),
        ("ambient", board.rext_ohm.is_some(), "--rext"),
        ("tolerance", panel.expected.is_some(), "a PNG for --expect"),
        (
            "readout",
            part.detection.is_some(),
            "a part that has a detection mode",
        ),
    ];
    let mut warnings = Vec::new();
    for (name, is_met, need) in needs {
        if options.has(name) && !is_met {
            warnings.push(format!("--{name} has no effect without {need}"));
        }
    }
    warnings
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    printable(&names.collect::<Vec<_>>().join(", ")).into_owned()
}
