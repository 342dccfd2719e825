//! `ledscope.toml`: finding it, reading it, and the settings that it gives a trace. docs/configuration.md describes it.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use globset::GlobBuilder;
use ledscope_check::{Error, Options, Outcome};
use ledscope_wave::{OpenOptions, printable};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::settings::{Settings, is_part_file, load_part};
use super::{console, files};

const FILE_NAME: &str = "ledscope.toml";
const FORMAT: u32 = 1;

#[derive(Default)]
pub struct Config {
    path: PathBuf,
    text: String,
    settings: Settings,
}

/// Everything that is settled for one trace before it is opened.
pub struct Plan {
    pub open: OpenOptions,
    pub buses: Vec<(Options, Settings)>,
}

/// Where in the file a table stands.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Top,
    Trace,
    Bus,
}

/// Lets keys be written with capitals or underscores. The names of buses stay as they are.
fn normalise(table: &mut DeTable<'_>, are_names: bool) -> Result<(), Range<usize>> {
    for (key, mut value) in std::mem::take(table) {
        let name = if are_names {
            key.get_ref().to_string()
        } else {
            key.get_ref().to_lowercase().replace('_', "-")
        };
        match value.get_mut() {
            DeValue::Table(inner) => normalise(inner, !are_names && name == "bus")?,
            DeValue::Array(items) => items.iter_mut().try_for_each(|item| {
                if let DeValue::Table(inner) = item.get_mut() {
                    normalise(inner, false)
                } else {
                    Ok(())
                }
            })?,
            _ => {}
        }
        if table
            .insert(Spanned::new(key.span(), name.into()), value)
            .is_some()
        {
            return Err(key.span());
        }
    }
    Ok(())
}

/// serde lists every key after an unknown one; the nearest helps more.
fn with_suggestion(message: &str) -> String {
    let mut names = message.split('`').skip(1).step_by(2);
    let (Some(wrong), true) = (names.next(), message.starts_with("unknown field")) else {
        return message.replace("missing field", "missing key");
    };
    match names
        .map(|name| (strsim::damerau_levenshtein(name, wrong), name))
        .min()
        .filter(|nearest| nearest.0 <= 2)
    {
        Some((_, name)) => format!("unknown key `{wrong}`; did you mean `{name}`?"),
        None => message.replace("unknown field", "unknown key"),
    }
}

/// Without `.` and `..`, and without following links, as a glob sees it.
fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
    whole.components().fold(PathBuf::new(), |sofar, part| {
        if part == Component::ParentDir {
            sofar.parent().unwrap_or(&sofar).into()
        } else {
            sofar.join(part)
        }
    })
}

impl Config {
    /// Reads `path`, or else the nearest file from the working folder upward.
    pub fn load(path: Option<&Path>, ignore: bool) -> Result<Self, Error> {
        let depth = std::env::current_dir().map_or(0, |folder| folder.ancestors().count());
        let nearest = || {
            (0..depth)
                .map(|up| PathBuf::from("../".repeat(up)).join(FILE_NAME))
                .find(|path| path.is_file())
        };
        let Some(path) = path.map(Into::into).or_else(nearest).filter(|_| !ignore) else {
            return Ok(Self::default());
        };
        let mut config = Self {
            text: files::read_text(&path)?,
            path,
            settings: Settings::default(),
        };
        let syntax = |error: toml::de::Error| {
            config.mistake(
                error.span().unwrap_or(0..0),
                &with_suggestion(error.message()),
            )
        };
        let mut table = DeTable::parse(&config.text).map_err(syntax)?;
        normalise(table.get_mut(), false)
            .map_err(|span| config.mistake(span, "this key is set twice"))?;
        if let Some(format) = table.get_ref().get("format").filter(|format| {
            format
                .get_ref()
                .as_integer()
                .map(|number| number.as_str().parse())
                != Some(Ok(FORMAT))
        }) {
            return Err(config.mistake(
                format.span(),
                &format!("`format` is this file's version, and this release reads format {FORMAT}"),
            ));
        }
        let mut settings =
            Settings::deserialize(toml::de::Deserializer::from(table)).map_err(syntax)?;
        config.adopt(&mut settings, Level::Top, 0..0)?;
        config.settings = settings;
        Ok(config)
    }

    fn mistake(&self, span: Range<usize>, message: &str) -> Error {
        Error::at(&self.path.to_string_lossy(), &self.text, span, message)
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Checks a table and those in it, and makes their paths start at the file's folder.
    fn adopt(&self, table: &mut Settings, level: Level, span: Range<usize>) -> Result<(), Error> {
        let reads_trace = table.sample_rate.is_some()
            || table.timescale.is_some()
            || table.deglitch.is_some()
            || table.from.or(table.to).is_some();
        let wrong = [
            (
                table.chain.and(table.bits).is_some(),
                "set `chain` or `bits`, not both",
            ),
            (
                level == Level::Trace && table.files.is_empty(),
                "a [[trace]] needs `files`, such as \"captures/*.sr\"",
            ),
            (
                level != Level::Trace && !table.files.is_empty(),
                "`files` belongs in a [[trace]]",
            ),
            (
                level != Level::Top && !table.trace.is_empty(),
                "[[trace]] belongs at the top level",
            ),
            (
                level == Level::Bus && !table.bus.is_empty(),
                "a bus cannot have buses",
            ),
            (
                level == Level::Bus && reads_trace,
                "`sample-rate`, `timescale`, `from`, `to` and `deglitch` are for a whole trace, not one bus",
            ),
        ];
        if let Some((_, message)) = wrong.into_iter().find(|check| check.0) {
            return Err(self.mistake(span, message));
        }
        if let Some(entry) = table.waiver.iter().find(|entry| {
            entry.get_ref().waiver().reason.is_empty() || entry.get_ref().waiver().during.is_empty()
        }) {
            return Err(self.mistake(
                entry.span(),
                "a waiver needs a reason, and `from` before `to`",
            ));
        }
        table.expect = table.expect.take().map(|path| self.folder().join(path));
        match &mut table.part {
            Some(part) if is_part_file(part.get_ref()) => {
                *part.get_mut() = self
                    .folder()
                    .join(part.get_ref())
                    .to_string_lossy()
                    .into_owned()
            }
            Some(part) => {
                _ = load_part(part.get_ref())
                    .map_err(|error| self.mistake(part.span(), &error.to_string()))?
            }
            None => {}
        }
        let mut inner = table
            .trace
            .iter_mut()
            .map(|table| (table, Level::Trace))
            .chain(table.bus.values_mut().map(|table| (table, Level::Bus)));
        inner.try_for_each(|(table, level)| {
            let span = table.span();
            self.adopt(table.get_mut(), level, span)
        })
    }

    /// A pattern without a slash fits a file's name in any folder. One that names a folder fits all that is in it.
    fn applies(&self, section: &Settings, trace: &Path) -> bool {
        let (trace, base) = (
            absolute(trace),
            absolute(&Path::new(".").join(self.folder())),
        );
        section.files.iter().any(|glob| {
            let (pattern, subject) = match glob.glob() {
                pattern if pattern.contains('/') => (
                    absolute(&Path::new(&globset::escape(&base.to_string_lossy())).join(pattern)),
                    trace.as_os_str(),
                ),
                pattern => (pattern.into(), trace.file_name().unwrap_or_default()),
            };
            let matcher = GlobBuilder::new(&pattern.to_string_lossy())
                .literal_separator(true)
                .build();
            matcher.is_ok_and(|glob| glob.compile_matcher().is_match(subject))
                || trace.starts_with(absolute(&base.join(glob.glob())))
        })
    }

    /// The top level's settings under the options, without any bus's.
    pub fn plain(&self, options: &Settings) -> Settings {
        Settings::default().under(&self.settings).under(options)
    }

    /// Layers the top level, each fitting `[[trace]]`, each bus and the options.
    pub fn plan(&self, trace: &Path, options: &Settings) -> Result<Plan, Error> {
        let sections = self
            .settings
            .trace
            .iter()
            .map(Spanned::get_ref)
            .filter(|section| self.applies(section, trace));
        Self::plan_on(
            &sections.fold(Settings::default().under(&self.settings), Settings::under),
            options,
        )
    }

    /// The top level's buses, for a simulation.
    pub fn named_buses(&self, options: &Settings) -> Result<Vec<(Options, Settings)>, Error> {
        if self.settings.bus.is_empty() && options.only_bus.is_none() {
            return Ok(Vec::new());
        }
        Ok(Self::plan_on(&Settings::default().under(&self.settings), options)?.buses)
    }

    fn plan_on(base: &Settings, options: &Settings) -> Result<Plan, Error> {
        let names =
            || printable(&base.bus.keys().cloned().collect::<Vec<_>>().join(", ")).into_owned();
        let mut buses: Vec<(Option<&String>, Settings)> = match &options.only_bus {
            Some(name) if !base.bus.contains_key(name) => {
                let known = if base.bus.is_empty() {
                    format!("{FILE_NAME} has none for this trace")
                } else {
                    format!("there are {}", names())
                };
                return Err(Error::new(format!(
                    "--bus {}: no such bus; {known}",
                    printable(name)
                )));
            }
            only => base
                .bus
                .iter()
                .filter(|bus| only.as_ref().is_none_or(|name| name == bus.0))
                .map(|(name, bus)| (Some(name), base.clone().under(bus.get_ref())))
                .collect(),
        };
        // Options that name the data pins describe one bus, whichever the file has.
        if buses.is_empty() || buses.len() > 1 && !options.sdi.is_empty() {
            buses = vec![(None, base.clone())];
        }
        let bus = |(name, settings): (Option<&String>, Settings)| {
            let settings = settings.under(options);
            let mut options = settings.options()?;
            options.name = name.cloned();
            Ok((options, settings))
        };
        Ok(Plan {
            open: base.clone().under(options).open_options()?,
            buses: buses.into_iter().map(bus).collect::<Result<_, Error>>()?,
        })
    }

    /// Warns of each waiver that applied to a trace of this run and took no finding in any.
    pub fn report_unused_waivers<'a>(&self, outcomes: impl Iterator<Item = &'a Outcome> + Clone) {
        let tables = || {
            [&self.settings]
                .into_iter()
                .chain(self.settings.trace.iter().map(Spanned::get_ref))
        };
        for entry in tables()
            .chain(tables().flat_map(|table| table.bus.values().map(Spanned::get_ref)))
            .flat_map(|table| &table.waiver)
        {
            let waiver = entry.get_ref().waiver();
            let taken = outcomes
                .clone()
                .flat_map(|outcome| &outcome.waived)
                .filter(|applied| applied.0 == waiver)
                .map(|applied| applied.1)
                .max();
            if taken == Some(0) {
                console::warning(
                    &self
                        .mistake(
                            entry.span(),
                            &format!("this waiver of {} is unused", waiver.rule),
                        )
                        .to_string(),
                );
            }
        }
    }
}

impl Plan {
    /// For a command that shows one bus.
    pub fn single(mut self) -> Result<(OpenOptions, Options), Error> {
        match self.buses.len() {
            1 => Ok((self.open, self.buses.remove(0).0)),
            _ => {
                let names: Vec<_> = self
                    .buses
                    .iter()
                    .filter_map(|bus| bus.0.name.as_deref())
                    .collect();
                Err(Error::new(format!(
                    "{FILE_NAME} has several buses; choose with --bus: {}",
                    printable(&names.join(", "))
                )))
            }
        }
    }
}
