//! One layer of settings, and how layers stack.

use std::ops::Range;

use ledscope_check::{ChainLength, Error, RuleLevel, Waiver};

use super::key::{Form, Group, Key, Scope};
use super::setup::Setup;
use super::values::{Subject, Value};

/// What one source sets: the command line, one table of `ledscope.toml`, or a `Check`.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    /// In the order in which they apply. A list has an entry for each item.
    values: Vec<(&'static Key, Value)>,
    /// The `[rules]` table.
    pub(super) levels: Vec<(Subject, RuleLevel)>,
    pub(super) waivers: Vec<WrittenWaiver>,
}

/// A waiver, and the bytes of `ledscope.toml` that it stands at.
#[derive(Debug, Clone)]
pub(super) struct WrittenWaiver {
    pub waiver: Waiver,
    pub span: Range<usize>,
}

impl Settings {
    /// Sets an option, or adds an item to it if it takes many.
    pub fn push(&mut self, key: &'static Key, value: Value) {
        if !key.takes_many() {
            self.values.retain(|(other, _)| other.name != key.name);
        }
        self.values.push((key, value));
    }

    /// The options that are set, one for each value.
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> {
        self.values.iter().map(|(key, _)| *key)
    }

    /// An option's value, or its first.
    pub fn get(&self, name: &str) -> Option<&Value> {
        let found = self.values.iter().find(|(key, _)| key.name == name);
        found.map(|(_, value)| value)
    }

    /// All of an option's values, as they were written.
    pub fn texts(&self, name: &str) -> Vec<String> {
        let own = self.values.iter().filter(|(key, _)| key.name == name);
        own.map(|(_, value)| value.text()).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// What `--bus` names.
    pub fn only_bus(&self) -> Option<String> {
        self.get("bus").map(Value::text)
    }

    /// What `--chain` or `--bits` says.
    pub fn chain_length(&self) -> Option<ChainLength> {
        match self.get("chain") {
            Some(chips) => chips.count().ok().map(ChainLength::Chips),
            None => self.get("bits")?.count().ok().map(ChainLength::Bits),
        }
    }

    /// The first option that is set and means nothing for a live chain.
    pub fn first_for_files(&self) -> Option<&'static str> {
        let found = self.keys().find(|key| key.is_for_files());
        found.map(|key| key.name)
    }

    /// Only what describes the chips.
    pub fn chips_only(&self) -> Self {
        let mut values = self.values.clone();
        values.retain(|(key, _)| key.group == Group::Chips);
        Self {
            values,
            ..Self::default()
        }
    }

    /// Only the options with this scope.
    pub fn only(&self, scope: Scope) -> Self {
        let mut values = self.values.clone();
        values.retain(|(key, _)| key.scope == scope);
        Self {
            values,
            ..Self::default()
        }
    }

    /// Joins two command lines into one layer.
    pub fn overridden_by(mut self, later: Self) -> Self {
        self.values
            .retain(|(key, _)| key.form == Form::Rules || !later.has(key.name));
        self.values.extend(later.values);
        self
    }

    /// Applies `layers` from the first to the last, and reads the files that they name.
    pub(super) fn resolve(layers: &[&Self]) -> Result<Setup, Error> {
        let mut setup = Setup::default();
        for (index, layer) in layers.iter().enumerate() {
            layer.apply(&mut setup, &layers[index + 1..])?;
        }
        setup.finish()
    }

    /// Applies what none of the `later` layers replaces.
    fn apply(&self, setup: &mut Setup, later: &[&Self]) -> Result<(), Error> {
        if self.denies_warnings() {
            setup.raise_warnings();
        }
        for &(subject, level) in &self.levels {
            setup.set_level(subject, level);
        }
        for (key, value) in &self.values {
            let is_replaced =
                key.form != Form::Rules && later.iter().any(|layer| layer.has(key.name));
            if is_replaced {
                continue;
            }
            (key.apply)(setup, value)?;
            if key.names_file(value) {
                setup.inputs.push(value.path().into());
            }
        }
        for written in &self.waivers {
            setup.options.waivers.push(written.waiver.clone());
        }
        Ok(())
    }

    fn denies_warnings(&self) -> bool {
        self.all_levels()
            .contains(&(Subject::Warnings, RuleLevel::Deny))
    }

    /// Of `[rules]`, `allow` and `deny`, in the order in which they apply.
    fn all_levels(&self) -> Vec<(Subject, RuleLevel)> {
        let mut levels = self.levels.clone();
        for (key, value) in &self.values {
            let level = match key.name {
                "allow" => RuleLevel::Allow,
                "deny" => RuleLevel::Deny,
                _ => continue,
            };
            levels.extend(value.parse().map(|subject| (subject, level)));
        }
        levels
    }

    /// A warning for each rule that this one layer gives two levels.
    pub(super) fn contradictions(&self) -> Vec<String> {
        let levels = self.all_levels();
        let mut warnings = Vec::new();
        for (subject, level) in &levels {
            if let Some((_, last)) = levels.iter().rfind(|(other, _)| other == subject)
                && last != level
            {
                let [level, last] = [level, last].map(|level| format!("{level:?}").to_lowercase());
                warnings.push(format!(
                    "{subject} is set to both {level} and {last} in one place; {last} holds"
                ));
            }
        }
        warnings
    }
}
