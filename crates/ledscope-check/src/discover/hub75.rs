//! The usual names of a HUB75 panel's colour and address lines.

use ledscope_wave::Signal;

use super::words;
use crate::base::layout::Role;
use crate::setup::wiring::Pin;

const COLOURS: [&[&str]; 6] = [
    &["r0", "g0", "b0", "r1", "g1", "b1"],
    &["r1", "g1", "b1", "r2", "g2", "b2"],
    &["r1", "g1", "b1"],
    &["rgb0", "rgb1"],
    &["rgb1", "rgb2"],
    &["rgb"],
];
const ROW_WORDS: [&str; 4] = ["addr", "address", "row", "a"];

/// The signal with `word` in its name, and its other words, which may only name a bus.
fn named<'a>(members: &[&'a Signal], word: &str) -> Option<(&'a Signal, Vec<String>)> {
    let wanted = words::split(word);
    members.iter().find_map(|signal| {
        let mut words = words::split(signal.name());
        // A row line `b` looks like a filler, so the word is taken out first.
        let at = words.windows(wanted.len()).position(|own| own == wanted)?;
        words.drain(at..at + wanted.len());
        let key = words::without_fillers(words);
        (key.is_empty() || words::names_a_bus(&key)).then_some((*signal, key))
    })
}

/// Three or six lanes, and the words that their names share.
pub(super) fn colours(members: &[&Signal]) -> Option<(Vec<Pin>, Vec<String>)> {
    COLOURS.into_iter().find_map(|names| {
        let found: Vec<_> = names
            .iter()
            .map(|name| named(members, name))
            .collect::<Option<_>>()?;
        let pins: Vec<_> = found
            .iter()
            .flat_map(|(signal, _)| Pin::all_bits(Role::Sdi, signal))
            .collect();
        matches!(pins.len(), 3 | 6).then(|| (pins, found[0].1.clone()))
    })
}

/// The address lines, if the lanes are a panel's colours.
pub(super) fn rows(members: &[&Signal], lanes: &[Pin]) -> Option<Vec<Pin>> {
    let is_colour = |pin: &Pin| {
        let own: Vec<_> = members
            .iter()
            .copied()
            .filter(|signal| pin.probe.net == Some(signal.net()))
            .collect();
        COLOURS
            .into_iter()
            .flatten()
            .any(|name| named(&own, name).is_some())
    };
    if !lanes.iter().all(is_colour) {
        return None;
    }
    let series = |prefix: String, marks: &str| {
        let line =
            |mark| named(members, &format!("{prefix}{mark}")).filter(|found| found.0.width() == 1);
        let lines: Vec<_> = marks
            .chars()
            .map_while(line)
            .map(|(signal, _)| Pin::new(Role::Row, signal, 0))
            .collect();
        (lines.len() >= 2).then_some(lines)
    };
    let with_word = |word| {
        let vector = named(members, word)
            .filter(|found| found.0.width() <= 5 && (word != "a" || found.0.width() > 1));
        series(format!("{word}_"), "abcde")
            .or_else(|| series(format!("{word}_"), "01234"))
            .or_else(|| series(word.into(), "01234"))
            .or_else(|| Some(Pin::all_bits(Role::Row, vector?.0)))
    };
    series(String::new(), "abcde").or_else(|| ROW_WORDS.into_iter().find_map(with_word))
}
