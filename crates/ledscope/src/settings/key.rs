//! What there is to know about one option.

use ledscope_check::Error;

use super::setup::Setup;
use super::values::Value;

/// Pairs of keys that say the same thing in two ways. One layer may set only one of a pair.
pub const RIVALS: [(&str, &str); 1] = [("chain", "bits")];

/// Other spellings, each with the name that it stands for.
pub const ALIASES: [(&str, &str); 1] = [("color-order", "colour-order")];

pub fn unaliased(name: &str) -> &str {
    let found = ALIASES.iter().find(|(alias, _)| *alias == name);
    found.map_or(name, |(_, name)| name)
}

/// One option: `--name` on the command line, and `name` in `ledscope.toml`.
#[derive(Debug)]
pub struct Key {
    pub name: &'static str,
    /// One line for `--help`, with no full stop.
    pub help: &'static str,
    pub group: Group,
    pub form: Form,
    pub scope: Scope,
    /// Parses a value and puts it in its place. For a list it is called once for each item.
    pub apply: fn(&mut Setup, &Value) -> Result<(), Error>,
}

/// The heading in `--help`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Group {
    /// Describes the chips. `generate` takes these, and both sides of a `diff` share them.
    Chips,
    Pins,
    Trace,
    Rules,
    Panel,
    Board,
    /// Not shown.
    Hidden,
}

/// How a value is written. The text stands for the value in `--help`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// One value.
    One(&'static str),
    /// One value, which may start with a minus sign.
    Signed(&'static str),
    /// Any number of values. They replace those of an earlier layer.
    List(&'static str),
    /// Names of rules, also apart by commas. They add to those of an earlier layer.
    Rules,
    /// `--name` or `--name=false`.
    Switch,
    /// A path. In `ledscope.toml` it starts at that file's folder.
    File(&'static str),
    /// A built-in name, or else a path as for [`File`](Self::File).
    NameOrFile(&'static str),
}

/// What an option is about, which decides where it may stand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// One bus, recorded or in a live simulation.
    Bus,
    /// One bus whose pins are searched for. A `ledscope_chain` refuses it.
    RecordedBus,
    /// A whole recorded trace. A `ledscope_chain` refuses it, and so does a `[bus]` table.
    File,
    /// One run of ledscope. It is no key of `ledscope.toml`.
    Run,
}

impl Key {
    /// Whether it says how to read a recorded trace, and so means nothing for a live chain.
    pub fn is_for_files(&self) -> bool {
        matches!(self.scope, Scope::RecordedBus | Scope::File)
    }

    /// Whether one layer may give it several values.
    pub fn takes_many(&self) -> bool {
        matches!(self.form, Form::List(_) | Form::Rules)
    }

    /// Whether this value is the path of a file.
    pub fn names_file(&self, value: &Value) -> bool {
        match self.form {
            Form::File(_) => true,
            Form::NameOrFile(_) => value.looks_like_file(),
            Form::One(_) | Form::Signed(_) | Form::List(_) | Form::Rules | Form::Switch => false,
        }
    }

    /// Tries a value, so that a mistake is reported where it was written. Files are not read yet:
    /// a later layer may replace them.
    pub fn validate(&self, value: &Value) -> Result<(), Error> {
        if self.names_file(value) {
            return Ok(());
        }
        (self.apply)(&mut Setup::default(), value)
    }
}
