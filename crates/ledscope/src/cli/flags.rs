//! Makes a flag of each option in the table of settings.

use std::ffi::OsString;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};
use ledscope_check::Error;

use super::console;
use crate::settings::values::Value;
use crate::settings::{ALIASES, Form, Group, KEYS, Key, RIVALS, Settings, find_key};

/// For `mut_args`: hides the options of the table that a command has no use for.
pub fn hide_if(flag: Arg, is_useless: fn(&Key) -> bool) -> Arg {
    match find_key(flag.get_id().as_str()) {
        Some(key) if is_useless(key) => flag.hide(true),
        _ => flag,
    }
}

/// The options that were given and for which `wanted` holds, such as `--oe, --to`.
pub fn given(settings: &Settings, wanted: impl Fn(&Key) -> bool) -> Option<String> {
    let keys = settings.keys().filter(|key| wanted(key));
    let mut flags: Vec<String> = keys.map(|key| format!("--{}", key.name)).collect();
    flags.dedup();
    (!flags.is_empty()).then(|| flags.join(", "))
}

/// Every command takes every option, so that one list of them serves a whole script. One that has
/// no effect is pointed out.
pub fn warn_of_useless(command: &str, settings: &Settings, is_useless: impl Fn(&Key) -> bool) {
    if let Some(flags) = given(settings, is_useless) {
        console::warning(&format!("`{command}` has no use for {flags}"));
    }
}

/// Whether an option only bears on a panel's pictures.
pub fn is_for_pictures(key: &Key) -> bool {
    key.group == Group::Panel && key.name != "row-driver"
}

/// Whether an option only bears on the verdict, on pictures, or on the power estimate.
pub fn is_for_verdicts(key: &Key) -> bool {
    matches!(key.group, Group::Rules | Group::Board) || is_for_pictures(key)
}

impl clap::Args for Settings {
    fn augment_args(command: Command) -> Command {
        command.args(KEYS.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Settings {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut settings = Self::default();
        settings.update_from_arg_matches(matches)?;
        Ok(settings)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for key in KEYS {
            for value in matches.get_many::<Value>(key.name).into_iter().flatten() {
                self.push(key, value.clone());
            }
        }
        Ok(())
    }
}

fn flag(key: &'static Key) -> Arg {
    let parser = OsStringValueParser::new().try_map(move |written| parse(key, written));
    let rivals = RIVALS.iter().filter(|(one, _)| *one == key.name);
    let aliases = ALIASES.iter().filter(|(_, name)| *name == key.name);
    let flag = Arg::new(key.name)
        .long(key.name)
        .aliases(aliases.map(|(alias, _)| alias))
        .help(key.help)
        .help_heading(heading(key.group))
        .hide(key.group == Group::Hidden)
        .conflicts_with_all(rivals.map(|(_, other)| other))
        .value_parser(parser);
    match key.form {
        Form::One(name) | Form::NameOrFile(name) => flag.value_name(name),
        Form::File(name) => flag.value_name(name).value_hint(clap::ValueHint::AnyPath),
        Form::Signed(name) => flag.value_name(name).allow_hyphen_values(true),
        Form::List(name) => flag.value_name(name).action(ArgAction::Append),
        Form::Rules => flag
            .value_name("RULE")
            .action(ArgAction::Append)
            .value_delimiter(','),
        Form::Switch => flag
            .value_name("BOOL")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
    }
}

fn parse(key: &Key, written: OsString) -> Result<Value, Error> {
    let value = Value::new(written);
    // A part's name and a part's file are both judged when they are used.
    if !matches!(key.form, Form::NameOrFile(_)) {
        key.validate(&value)?;
    }
    Ok(value)
}

fn heading(group: Group) -> Option<&'static str> {
    match group {
        Group::Chips => Some("Chips"),
        Group::Pins => Some(
            "Pins (a path, a unique suffix or 'bus[3]'; a leading ! inverts; found by name if \
             left out)",
        ),
        Group::Trace => Some("Trace"),
        Group::Rules => Some("Rules"),
        Group::Panel => Some("Panel"),
        Group::Board => Some("Power estimate"),
        Group::Hidden => None,
    }
}
