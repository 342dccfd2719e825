//! What a signal's name says about its role.

use crate::base::layout::Role;

/// How surely a word names its role.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strength {
    /// Many other things are called this too.
    Weak = 1,
    Plain = 2,
    Strong = 3,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Reading {
    pub role: Role,
    pub strength: Strength,
    /// The other words of the name, which the pins of one bus tend to share.
    pub key: Vec<String>,
}

const VOCABULARY: [(Role, Strength, &[&str]); 13] = [
    (
        Role::Clk,
        Strength::Strong,
        &["sclk", "sck", "srclk", "srck", "shcp", "dclk"],
    ),
    (Role::Clk, Strength::Plain, &["clk", "clock", "ck"]),
    (Role::Clk, Strength::Weak, &["scl"]),
    (
        Role::Sdi,
        Strength::Strong,
        &["sdi", "sin", "mosi", "copi", "sdin", "serin"],
    ),
    (
        Role::Sdi,
        Strength::Plain,
        &["ser", "ds", "din", "si", "sdat", "sdata", "di"],
    ),
    (Role::Sdi, Strength::Weak, &["data", "dat", "sda"]),
    (
        Role::Le,
        Strength::Strong,
        &[
            "le", "lat", "latch", "xlat", "rclk", "rck", "stcp", "dm1", "ed1",
        ],
    ),
    (Role::Le, Strength::Plain, &["stb", "strobe", "la"]),
    (Role::Le, Strength::Weak, &["load", "ld"]),
    (
        Role::Oe,
        Strength::Strong,
        &["oe", "noe", "oen", "oeb", "dm2", "ed2"],
    ),
    (Role::Oe, Strength::Plain, &["blank", "blk"]),
    (
        Role::Sdo,
        Strength::Strong,
        &["sdo", "sout", "sdout", "serout"],
    ),
    (
        Role::Sdo,
        Strength::Plain,
        &["miso", "cipo", "dout", "so", "qh"],
    ),
];

/// Directions, polarities and register suffixes.
const FILLERS: [&str; 19] = [
    "i", "o", "io", "in", "out", "n", "ni", "no", "b", "bar", "l", "q", "r", "w", "reg", "pin",
    "pad", "s", "gpio",
];
/// These say what OE is used for, and not which bus it is on.
const DIMMING: [&str; 3] = ["pwm", "dim", "bcm"];
const BUS_WORDS: [&str; 17] = [
    "disp", "display", "led", "leds", "spi", "serial", "shift", "sr", "drv", "driver", "panel",
    "matrix", "hub", "stp", "tlc", "mbi", "chain",
];
/// Pairs that make one word.
const JOINED: [(&str, &str, &str); 18] = [
    ("sh", "cp", "shcp"),
    ("st", "cp", "stcp"),
    ("latch", "enable", "le"),
    ("latch", "en", "le"),
    ("latch", "clk", "rclk"),
    ("latch", "clock", "rclk"),
    ("store", "clk", "rclk"),
    ("store", "clock", "rclk"),
    ("storage", "clk", "rclk"),
    ("output", "enable", "oe"),
    ("output", "en", "oe"),
    ("out", "enable", "oe"),
    ("out", "en", "oe"),
    ("le", "ed1", "le"),
    ("oe", "ed2", "oe"),
    ("le", "dm1", "le"),
    ("oe", "dm2", "oe"),
    ("ser", "out", "serout"),
];

fn meaning(word: &str) -> Option<&'static (Role, Strength, &'static [&'static str])> {
    VOCABULARY.iter().find(|entry| entry.2.contains(&word))
}

/// Lower-case words, split at punctuation and where a capital follows a small letter.
pub(super) fn split(name: &str) -> Vec<String> {
    let (mut words, mut after_small): (Vec<String>, bool) = (vec![String::new()], false);
    for c in name.chars() {
        if !c.is_alphanumeric() || after_small && c.is_uppercase() {
            words.push(String::new());
        }
        words
            .last_mut()
            .into_iter()
            .for_each(|word| word.extend(c.to_lowercase().filter(|c| c.is_alphanumeric())));
        after_small = c.is_lowercase();
    }
    words.retain(|word| !word.is_empty());
    // `LEDClk` and `ledclk` have no seam to split at.
    let glued = |word: &String| {
        ["led", "spi"]
            .iter()
            .any(|bus| word.strip_prefix(bus).and_then(meaning).is_some())
    };
    if let Some(at) = words.iter().position(glued) {
        let rest = words[at].split_off(3);
        words.insert(at + 1, rest);
    }
    words.dedup_by(|second, first| {
        JOINED
            .iter()
            .find(|pair| pair.0 == first && pair.1 == second)
            .map(|pair| *first = pair.2.into())
            .is_some()
    });
    words
}

pub(super) fn without_fillers(words: impl IntoIterator<Item = String>) -> Vec<String> {
    // `a_clk` and `b_clk` are two buses, while `oe_b` is a polarity.
    words
        .into_iter()
        .enumerate()
        .filter(|(at, word)| !FILLERS.contains(&word.as_str()) || *at == 0 && word == "b")
        .map(|(_, word)| word)
        .collect()
}

pub(super) fn read(name: &str) -> Option<Reading> {
    // The 74HC595's old name for OE. Without its polarity, or with more words, it may be a green LED.
    if ["g_n", "gn", "ng", "/g", "~g", "#g", "g#"]
        .iter()
        .any(|old| name.eq_ignore_ascii_case(old))
    {
        return Some(Reading {
            role: Role::Oe,
            strength: Strength::Weak,
            key: Vec::new(),
        });
    }
    let words = split(name);
    let stem = |word: &String| {
        meaning(word)
            .map(|entry| (entry, String::new()))
            .or_else(|| {
                let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
                Some((meaning(stem)?, word[stem.len()..].to_owned()))
            })
    };
    // In `data_clk` and `clk_div` alike, the last word with a meaning decides.
    let (at, (&(role, strength, _), number)) = words
        .iter()
        .enumerate()
        .rev()
        .find_map(|(at, word)| Some((at, stem(word)?)))?;
    let mut rest = words;
    rest[at] = number;
    let mut key = without_fillers(rest);
    key.retain(|word| !(word.is_empty() || role == Role::Oe && DIMMING.contains(&word.as_str())));
    Some(Reading {
        role,
        strength,
        key,
    })
}

/// The last word of `name`, if it is no polarity or register suffix after all: `oe_b` beside `oe_a`.
pub(super) fn lane_letter(name: &str, exists: impl Fn(&str) -> bool) -> Option<String> {
    let letter = split(name).pop()?;
    let siblings = match letter.as_str() {
        "b" => "agAG",
        "r" => "glGL",
        "l" => "rR",
        _ => return None,
    };
    let stem = name.strip_suffix(|last: char| last.is_ascii_alphabetic())?;
    siblings
        .chars()
        .any(|sibling| exists(&format!("{stem}{sibling}")))
        .then_some(letter)
}

/// Whether a key says "this is the LED bus".
pub(super) fn names_a_bus(key: &[String]) -> bool {
    !key.is_empty()
        && key.iter().all(|word| {
            BUS_WORDS.contains(
                &word
                    .split(|c: char| c.is_ascii_digit())
                    .next()
                    .unwrap_or(word),
            )
        })
}

/// Whether the last name of a path says that it is an output or an input, as `clk_o` and `i_clk` do.
pub(super) fn is_output(path: &str) -> Option<bool> {
    split(path.rsplit('.').next()?)
        .iter()
        .find_map(|word| match word.as_str() {
            "o" | "no" | "out" => Some(true),
            "i" | "ni" | "in" => Some(false),
            _ => None,
        })
}

/// Such as `sdo_q`, which drives the pin `sdo_o`.
pub(super) fn is_register(name: &str) -> bool {
    split(name)
        .last()
        .is_some_and(|word| ["q", "r", "reg"].contains(&word.as_str()))
}

pub(super) fn is_reset(name: &str) -> bool {
    split(name).iter().any(|word| {
        ["rst", "reset", "rstn", "resetn", "nrst", "arst", "aresetn"].contains(&word.as_str())
    })
}
