//! Reads the tables of `ledscope.toml` into layers of settings.

use std::collections::BTreeMap;
use std::ops::Range;

use ledscope_check::{Error, RuleLevel, Waiver};
use ledscope_wave::{Time, printable};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::config_file::{ConfigFile, Entries, Item, one_or_many};
use super::key::{Key, RIVALS, Scope};
use super::keys::KEYS;
use super::layer::{Settings, WrittenWaiver};
use super::pattern::Pattern;
use super::sim_table::{SIM_KEYS, SimKey, SimValue};
use super::values::Value;

const FORMAT: &str = "1";
/// The keys that are no option.
const OWN_KEYS: [&str; 7] = ["format", "rules", "waiver", "bus", "trace", "files", "sim"];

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

impl ConfigFile {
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
        if self
            .value(format)
            .is_ok_and(|format| format.text() == FORMAT)
        {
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
