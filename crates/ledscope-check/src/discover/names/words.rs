//! Splits a signal's name into words.

use super::vocabulary::{self, GLUED_ENDS, GLUED_STARTS, GLUED_TAILS};

/// A word without the number at its end: `sdi` for `sdi2`.
pub fn stem(word: &str) -> &str {
    word.trim_end_matches(|c: char| c.is_ascii_digit())
}

/// The number at a word's end, or nothing.
pub fn number(word: &str) -> &str {
    &word[stem(word).len()..]
}

/// `bus[3]` is `bus` and 3: some simulators declare each bit of a vector by itself.
pub fn split_index(name: &str) -> (&str, Option<i64>) {
    let split = || {
        let (base, index) = name.strip_suffix([']', ')'])?.rsplit_once(['[', '('])?;
        Some((base, Some(index.parse().ok()?)))
    };
    split().unwrap_or((name, None))
}

/// A name in lower case, with a space wherever a word ends: `o led clk` for `o_ledClk`.
pub fn spaced(name: &str) -> String {
    let mut text = String::with_capacity(name.len() + 4);
    let mut before = ' ';
    for c in name.chars() {
        let starts_word = (before.is_lowercase() && c.is_uppercase())
            || (before.is_ascii_digit() && c.is_alphabetic());
        if starts_word || !c.is_alphanumeric() {
            text.push(' ');
        }
        if c.is_alphanumeric() {
            text.push(c.to_ascii_lowercase());
        }
        before = c;
    }
    text
}

/// The words of a [`spaced`] name. `ledclk` gives two, and `sh cp` one.
pub fn split(spaced: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for word in spaced.split_ascii_whitespace() {
        unglue(word, &mut words);
    }
    words
}

fn unglue<'a>(mut word: &'a str, words: &mut Vec<&'a str>) {
    while !is_known(stem(word)) {
        let Some(seam) = seam(stem(word)) else {
            break;
        };
        let (first, rest) = word.split_at(seam);
        push(first, words);
        word = rest;
    }
    push(word, words);
}

fn is_known(word: &str) -> bool {
    vocabulary::meaning(word).is_some() || vocabulary::row_strength(word).is_some()
}

/// Where a known word starts or ends inside a longer one.
fn seam(word: &str) -> Option<usize> {
    let mut starts = GLUED_STARTS.iter().chain(&GLUED_ENDS);
    let seam = match starts.find(|start| word.starts_with(**start)) {
        Some(start) => start.len(),
        None => GLUED_ENDS
            .iter()
            .chain(&GLUED_TAILS)
            .find_map(|end| word.strip_suffix(end))?
            .len(),
    };
    (1..word.len()).contains(&seam).then_some(seam)
}

fn push<'a>(word: &'a str, words: &mut Vec<&'a str>) {
    if let Some(last) = words.last_mut()
        && let Some(joined) = vocabulary::joined(last, word)
    {
        *last = joined;
    } else {
        words.push(word);
    }
}

/// Whether any word of a name, without its number, passes `test`.
pub fn any(name: &str, test: impl Fn(&str) -> bool) -> bool {
    split(&spaced(name)).iter().any(|word| test(stem(word)))
}

/// Whether a name has one of these words, with or without a number after it.
pub fn contains(name: &str, wanted: &[&str]) -> bool {
    let is_wanted = |word: &&str| wanted.contains(word) || wanted.contains(&stem(word));
    split(&spaced(name)).iter().any(is_wanted)
}

/// Whether a name is only a number, as an analyzer gives it: `D3`, `Channel 3`.
pub fn is_channel_number(words: &[&str]) -> bool {
    match *words {
        [word] => !number(word).is_empty() && vocabulary::is_channel(stem(word)),
        [word, number] => stem(number).is_empty() && vocabulary::is_channel(word),
        _ => false,
    }
}
