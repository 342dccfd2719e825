//! Reads the text of `ledscope.toml` into layers of settings.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use ledscope_check::{Error, RuleLevel, Waiver};
use ledscope_model::did_you_mean;
use ledscope_wave::{Time, printable};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::key::{Key, RIVALS, Scope, unaliased};
use super::keys::KEYS;
use super::layer::{Settings, WrittenWaiver};
use super::pattern::Pattern;
use super::sim_table::{SIM_KEYS, SimKey, SimValue};
use super::values::Value;

const FORMAT: i64 = 1;
/// The keys that are no option.
const OWN_KEYS: [&str; 7] = ["format", "rules", "waiver", "bus", "trace", "files", "sim"];

/// The file's text, for messages that point into it.
#[derive(Debug, Clone, Default)]
pub struct ConfigFile {
    pub path: PathBuf,
    pub text: String,
}

/// The top level, a `[[trace]]` or a `[bus.NAME]`.
#[derive(Debug, Clone, Default)]
pub struct Section {
    /// Such as `[bus.front] (line 7)`. The top level has none.
    pub title: Option<String>,
    pub settings: Settings,
    /// The traces that a `[[trace]]` is for, and where each pattern stands.
    pub files: Vec<(Range<usize>, Pattern)>,
    pub buses: BTreeMap<String, Section>,
    /// Only the top level has any.
    pub traces: Vec<Section>,
    /// Only the top level has a `[sim]`.
    pub sim: Vec<SimValue>,
}

#[derive(Clone, Copy, PartialEq)]
enum SectionKind {
    Top,
    Trace,
    Bus,
}

type Item<'text> = Spanned<DeValue<'text>>;

/// A table's items by their keys, which are in lower case and have dashes for underscores.
type Entries<'table, 'text> = BTreeMap<String, Entry<'table, 'text>>;

struct Entry<'table, 'text> {
    key_span: Range<usize>,
    item: &'table Item<'text>,
}

impl ConfigFile {
    pub fn mistake(&self, span: Range<usize>, message: &str) -> Error {
        Error::at(&self.path.to_string_lossy(), &self.text, span, message)
    }

    /// False for the default, which stands for no file.
    pub fn exists(&self) -> bool {
        !self.path.as_os_str().is_empty()
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Returns the top level.
    pub fn parse(&self) -> Result<Section, Error> {
        let table = DeTable::parse(&self.text)
            .map_err(|error| self.mistake(error.span().unwrap_or(0..0), error.message()))?;
        let top = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        // A later format may have keys that this one lacks, so the format is judged first.
        if let Some(format) = self.entries(&top)?.get("format") {
            self.check_format(format.item)?;
        }
        self.section(&top, SectionKind::Top)
    }

    fn check_format(&self, format: &Item<'_>) -> Result<(), Error> {
        if integer(format.get_ref()) == Some(FORMAT) {
            return Ok(());
        }
        let message =
            format!("`format` is this file's version, and this release reads format {FORMAT}");
        Err(self.mistake(format.span(), &message))
    }

    fn section(&self, table: &Item<'_>, kind: SectionKind) -> Result<Section, Error> {
        let entries = self.entries(table)?;
        let options = KEYS.iter().filter(|key| key.scope != Scope::Run);
        let names: Vec<_> = options
            .clone()
            .map(|key| key.name)
            .chain(OWN_KEYS)
            .collect();
        self.refuse_unknown(&entries, &names)?;

        let mut section = Section::default();
        for key in options {
            if let Some(entry) = entries.get(key.name) {
                self.set(&mut section.settings, key, entry.item)?;
            }
        }
        if let Some(rules) = entries.get("rules") {
            self.set_levels(&mut section.settings, rules.item)?;
        }
        if let Some(waivers) = entries.get("waiver") {
            for waiver in self.list_of_tables(waivers.item, "waiver")? {
                section.settings.waivers.push(self.waiver(waiver)?);
            }
        }
        if let Some(files) = entries.get("files") {
            for pattern in one_or_many(files.item) {
                section.files.push((pattern.span(), self.pattern(pattern)?));
            }
        }
        if let Some(sim) = entries.get("sim") {
            if kind != SectionKind::Top {
                return Err(self.mistake(sim.key_span.clone(), "[sim] belongs at the top level"));
            }
            section.sim = self.sim_table(sim.item)?;
        }
        if let Some(traces) = entries.get("trace") {
            for trace in self.list_of_tables(traces.item, "trace")? {
                section
                    .traces
                    .push(self.section(trace, SectionKind::Trace)?);
            }
        }
        if let Some(buses) = entries.get("bus") {
            // The names of buses stay as they are written.
            for (name, bus) in self.table(buses.item)? {
                let parent = if kind == SectionKind::Trace {
                    "trace."
                } else {
                    ""
                };
                let header = format!("[{parent}bus.{}]", name.get_ref());
                let mut bus = self.section(bus, SectionKind::Bus)?;
                bus.title = Some(self.title(&header, name.span()));
                section.buses.insert(name.get_ref().to_string(), bus);
            }
        }
        if kind == SectionKind::Trace {
            let files: Vec<_> = section
                .files
                .iter()
                .map(|(_, files)| files.written())
                .collect();
            let header = format!("[[trace]] {}", files.join(" "));
            section.title = Some(self.title(&header, table.span()));
        }
        match misplaced(&section, kind) {
            Some(message) => Err(self.mistake(table.span(), &message)),
            None => Ok(section),
        }
    }

    fn set(
        &self,
        settings: &mut Settings,
        key: &'static Key,
        item: &Item<'_>,
    ) -> Result<(), Error> {
        let items = if key.takes_many() {
            one_or_many(item)
        } else {
            std::slice::from_ref(item)
        };
        for item in items {
            let mut value = self.value(item)?;
            key.validate(&value)
                .map_err(|error| self.mistake(item.span(), &error.to_string()))?;
            if key.names_file(&value) {
                value = Value::new(self.folder().join(value.path()));
            }
            settings.push(key, value);
        }
        Ok(())
    }

    fn title(&self, header: &str, span: Range<usize>) -> String {
        let line = self.text[..span.start].matches('\n').count() + 1;
        format!("{} (line {line})", printable(header))
    }

    fn pattern(&self, item: &Item<'_>) -> Result<Pattern, Error> {
        Pattern::new(&self.value(item)?.text(), self.folder())
            .map_err(|error| self.mistake(item.span(), &error.to_string()))
    }

    fn sim_table(&self, table: &Item<'_>) -> Result<Vec<SimValue>, Error> {
        let mut values = Vec::new();
        let mut unknown = Entries::new();
        for (name, entry) in self.entries(table)? {
            match SIM_KEYS.iter().find(|key| key.is_spelt(&name)) {
                Some(key) => values.extend(self.sim_values(key, entry.item)?),
                None if KEYS.iter().any(|key| key.name == name) => {
                    let message = format!("`{name}` belongs at the top of the file, above [sim]");
                    return Err(self.mistake(entry.key_span, &message));
                }
                None => _ = unknown.insert(name, entry),
            }
        }
        let known: Vec<_> = SIM_KEYS.iter().map(|key| key.name).collect();
        self.refuse_unknown(&unknown, &known)?;
        Ok(values)
    }

    /// A list of `NAME=VALUE` may also be written as a table.
    fn sim_values(&self, key: &SimKey, item: &Item<'_>) -> Result<Vec<SimValue>, Error> {
        let value = |prefix: &str, item: &Item<'_>| {
            Ok(SimValue {
                key: key.name,
                text: format!("{prefix}{}", self.value(item)?.text()),
                span: item.span(),
            })
        };
        match item.get_ref() {
            _ if !key.takes_many => Ok(vec![value("", item)?]),
            DeValue::Table(table) => table
                .iter()
                .map(|(name, item)| value(&format!("{}=", name.get_ref()), item))
                .collect(),
            _ => one_or_many(item)
                .iter()
                .map(|item| value("", item))
                .collect(),
        }
    }

    fn set_levels(&self, settings: &mut Settings, rules: &Item<'_>) -> Result<(), Error> {
        for (name, entry) in self.entries(rules)? {
            let subject = name
                .parse()
                .map_err(|message: String| self.mistake(entry.key_span, &message))?;
            let level = match self.value(entry.item)?.text().to_lowercase().as_str() {
                "allow" => RuleLevel::Allow,
                "warn" | "warning" => RuleLevel::Warn,
                "deny" | "error" => RuleLevel::Deny,
                _ => {
                    let message = "expected \"allow\", \"warn\" or \"deny\"";
                    return Err(self.mistake(entry.item.span(), message));
                }
            };
            settings.levels.push((subject, level));
        }
        Ok(())
    }

    fn waiver(&self, table: &Item<'_>) -> Result<WrittenWaiver, Error> {
        let entries = self.entries(table)?;
        self.refuse_unknown(&entries, &["rule", "reason", "from", "to"])?;
        let required = |name: &str| match entries.get(name) {
            Some(entry) => Ok(entry.item),
            None => Err(self.mistake(table.span(), &format!("missing key `{name}`"))),
        };
        let time = |name: &str, default: Time| match entries.get(name) {
            Some(entry) => self.parsed(entry.item),
            None => Ok(default),
        };
        let rule = self.parsed(required("rule")?)?;
        let reason = self.value(required("reason")?)?.text();
        let during = time("from", Time::MIN)?..=time("to", Time::MAX)?;
        if reason.trim().is_empty() || during.is_empty() {
            let message = "a waiver needs a reason, and `from` before `to`";
            return Err(self.mistake(table.span(), message));
        }
        Ok(WrittenWaiver {
            waiver: Waiver::new(rule, during, reason.trim()),
            span: table.span(),
        })
    }

    fn refuse_unknown(&self, entries: &Entries<'_, '_>, known: &[&str]) -> Result<(), Error> {
        for (name, entry) in entries {
            if known.contains(&name.as_str()) {
                continue;
            }
            let message = match did_you_mean(name, known.iter().copied(), 2) {
                Some(nearest) => format!("unknown key `{name}`; did you mean `{nearest}`?"),
                None => format!(
                    "unknown key `{name}`, expected one of `{}`",
                    known.join("`, `")
                ),
            };
            return Err(self.mistake(entry.key_span.clone(), &message));
        }
        Ok(())
    }

    fn entries<'table, 'text>(
        &self,
        table: &'table Item<'text>,
    ) -> Result<Entries<'table, 'text>, Error> {
        let mut entries = Entries::new();
        for (key, item) in self.table(table)? {
            let name = key.get_ref().to_lowercase().replace('_', "-");
            let name = unaliased(&name).to_owned();
            let key_span = key.span();
            if entries.insert(name, Entry { key_span, item }).is_some() {
                return Err(self.mistake(key.span(), "this key is set twice"));
            }
        }
        Ok(entries)
    }

    fn table<'table, 'text>(
        &self,
        item: &'table Item<'text>,
    ) -> Result<&'table DeTable<'text>, Error> {
        let table = item.get_ref().as_table();
        table.ok_or_else(|| self.mistake(item.span(), "expected a table"))
    }

    fn list_of_tables<'table, 'text>(
        &self,
        item: &'table Item<'text>,
        name: &str,
    ) -> Result<&'table [Item<'text>], Error> {
        match item.get_ref() {
            DeValue::Array(items) => Ok(items),
            _ => {
                let message = format!("there may be several, so write it as [[{name}]]");
                Err(self.mistake(item.span(), &message))
            }
        }
    }

    fn parsed<T: FromStr<Err: Display>>(&self, item: &Item<'_>) -> Result<T, Error> {
        let parsed = self.value(item)?.parse();
        parsed.map_err(|error| self.mistake(item.span(), &error.to_string()))
    }

    /// Any single TOML value, as the text that its flag would take.
    fn value(&self, item: &Item<'_>) -> Result<Value, Error> {
        let text = match item.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Boolean(switch) => Some(switch.to_string()),
            whole @ DeValue::Integer(_) => integer(whole).map(|number| number.to_string()),
            DeValue::Float(float) => {
                let number = float.as_str().parse::<f64>();
                number.ok().map(|number| number.to_string())
            }
            DeValue::Array(items) if items.len() == 1 => return self.value(&items[0]),
            DeValue::Array(_) => {
                return Err(self.mistake(item.span(), "expected one value, not a list"));
            }
            DeValue::Datetime(_) | DeValue::Table(_) => None,
        };
        text.map(Value::new)
            .ok_or_else(|| self.mistake(item.span(), "expected a string or a number"))
    }
}

fn integer(value: &DeValue<'_>) -> Option<i64> {
    let number = value.as_integer()?;
    i64::from_str_radix(number.as_str(), number.radix()).ok()
}

fn one_or_many<'table, 'text>(item: &'table Item<'text>) -> &'table [Item<'text>] {
    match item.get_ref() {
        DeValue::Array(items) => items,
        _ => std::slice::from_ref(item),
    }
}

/// Says what a section has, or lacks, that its kind does not allow.
fn misplaced(section: &Section, kind: SectionKind) -> Option<String> {
    for (one, other) in RIVALS {
        if section.settings.has(one) && section.settings.has(other) {
            return Some(format!("set `{one}` or `{other}`, not both"));
        }
    }
    if kind == SectionKind::Trace && section.files.is_empty() {
        return Some("a [[trace]] needs `files`, such as \"captures/*.sr\"".into());
    }
    if kind != SectionKind::Trace && !section.files.is_empty() {
        return Some("`files` belongs in a [[trace]]".into());
    }
    if kind != SectionKind::Top && !section.traces.is_empty() {
        return Some("[[trace]] belongs at the top level".into());
    }
    if kind != SectionKind::Bus {
        return None;
    }
    if !section.buses.is_empty() {
        return Some("a bus cannot have buses".into());
    }
    let key = section
        .settings
        .keys()
        .find(|key| key.scope == Scope::File)?;
    Some(format!("`{}` is for a whole trace, not one bus", key.name))
}
