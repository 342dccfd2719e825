//! Data signals that differ only in a number or a letter. They may be lanes, or the links of one chain.

use ledscope_wave::Signal;

use super::choice::Choice;
use super::words;
use crate::base::layout::Role;
use crate::setup::wiring::Pin;

/// The name without its mark, and whether it had one: `sdi` for `sdi2` and for `sdi_g`.
fn stem(signal: &Signal) -> (&str, bool) {
    let name = signal.name();
    let lettered = || {
        name.rsplit_once('_')
            .filter(|(_, mark)| mark.len() == 1 && "abcgrlABCGRL".contains(mark))
    };
    let stem = match name.trim_end_matches(|c: char| c.is_ascii_digit()) {
        stem if stem.len() < name.len() => stem.trim_end_matches('_'),
        _ => lettered().map_or(name, |(stem, _)| stem),
    };
    (stem, stem.len() < name.len())
}

/// The first family of two or more such signals in a scope that `belongs`, as options.
fn family(signals: &[Signal], belongs: impl Fn(&Signal) -> bool) -> Option<String> {
    let is_data = |signal: &&Signal| {
        signal.width() == 1
            && belongs(signal)
            && words::read(signal.name()).is_some_and(|name| name.role == Role::Sdi)
    };
    let data: Vec<&Signal> = signals.iter().filter(is_data).take(256).collect();
    // `sdi_r` alone is a register.
    let leaders = data
        .iter()
        .filter(|signal| stem(signal).1 && !words::is_register(signal.name()));
    let pins = leaders.map(|leader| {
        let members = data
            .iter()
            .filter(|other| (other.scope(), stem(other).0) == (leader.scope(), stem(leader).0));
        members
            .map(|signal| Pin::new(Role::Sdi, signal, 0))
            .collect::<Vec<_>>()
    });
    let mut choice = Choice::default();
    choice.set(Role::Sdi, pins.into_iter().find(|pins| pins.len() > 1)?);
    Some(choice.as_options())
}

/// For a bus whose SDI was not found.
pub(super) fn suggestion(signals: &[Signal]) -> Option<String> {
    family(signals, |_| true).map(|options| format!("if these are lanes: {options}"))
}

/// For a bus whose one SDI was found by name.
pub(super) fn note(signals: &[Signal], choice: &Choice) -> Option<String> {
    let [pin] = choice.get(Role::Sdi)? else {
        return None;
    };
    let sdi = signals
        .iter()
        .find(|signal| pin.probe.net == Some(signal.net()) && signal.path() == pin.signal)?;
    let options = family(signals, |other| {
        other.scope() == sdi.scope() && stem(other).0 == stem(sdi).0
    })?;
    Some(format!(
        "only {} is checked as data; if there are more lanes: {options}",
        pin.signal
    ))
}
