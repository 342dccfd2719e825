//! The words of a script's line, and the values that they spell.

use ledscope_model::{Bits, MAX_BITS, did_you_mean};
use ledscope_wave::Time;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1, take_while, take_while1};
use nom::character::complete::{digit1, one_of};
use nom::combinator::{opt, recognize, verify};
use nom::multi::many0;
use nom::sequence::preceded;
use nom::{IResult, Parser};

const LONGEST_TIME: Time = Time::from_ns(3600 * 1_000_000_000);

/// What is wrong with a part of the script.
pub(super) struct Mistake<'a> {
    /// A slice of the script's text, which tells where it is.
    pub place: &'a str,
    pub message: String,
}

impl<'a> Mistake<'a> {
    pub fn at(place: &'a str, message: impl Into<String>) -> Self {
        Self {
            place,
            message: message.into(),
        }
    }

    /// `word` is none of the `known` names for `what`.
    pub fn unknown(word: &'a str, what: &str, known: &[&str]) -> Self {
        let help = match did_you_mean(&keyword(word), known.iter().copied(), 2) {
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("there are {}", known.join(", ")),
        };
        Self::at(word, format!("`{word}` is not {what}; {help}"))
    }
}

/// Words, `=`, and numbers with their unit even if a blank parts them.
pub(super) fn split(line: &str) -> Vec<&str> {
    let word = alt((tag("="), number_blank_unit, take_till1(ends_word)));
    match many0(preceded(take_while(char::is_whitespace), word)).parse(line) {
        Ok((_, words)) => words,
        Err(_) => vec![line],
    }
}

fn ends_word(c: char) -> bool {
    c.is_whitespace() || c == '='
}

/// Such as `1.5e3 ns`.
fn number_blank_unit(text: &str) -> IResult<&str, &str> {
    let digits = take_while1(|c: char| c.is_ascii_digit() || "_.".contains(c));
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let blank = take_while1(char::is_whitespace);
    let unit = verify(take_till1(ends_word), is_unit);
    recognize((digits, opt(exponent), blank, unit)).parse(text)
}

fn is_unit(word: &str) -> bool {
    format!("1{word}").parse::<Time>().is_ok() || word.to_lowercase().ends_with("hz")
}

/// A name in the one spelling that the tables have.
pub(super) fn keyword(word: &str) -> String {
    word.to_lowercase().replace('_', "-")
}

pub(super) fn number(word: &str, most: usize) -> Result<usize, Mistake<'_>> {
    number_from(1, word, most)
}

pub(super) fn number_from(least: usize, word: &str, most: usize) -> Result<usize, Mistake<'_>> {
    let digits = word.replace('_', "").to_lowercase();
    let number = match digits.strip_prefix("0x") {
        Some(hex) => usize::from_str_radix(hex, 16),
        None => digits.parse(),
    };
    match number {
        Ok(number) if (least..=most).contains(&number) => Ok(number),
        _ => Err(Mistake::at(
            word,
            format!("expected a number from {least} to {most}"),
        )),
    }
}

pub(super) fn duration(word: &str) -> Result<Time, Mistake<'_>> {
    let time: Time = word.parse().map_err(|cause| Mistake::at(word, cause))?;
    if !(Time::ZERO..=LONGEST_TIME).contains(&time) {
        return Err(Mistake::at(word, "a time must lie between 0 and an hour"));
    }
    Ok(time)
}

pub(super) fn hex(word: &str) -> Result<Bits, Mistake<'_>> {
    let digits = word.replace('_', "").to_lowercase();
    match Bits::from_hex(digits.strip_prefix("0x").unwrap_or(&digits)) {
        Some(bits) if (1..=MAX_BITS).contains(&bits.width()) => Ok(bits),
        _ => Err(Mistake::at(
            word,
            "expected hexadecimal digits, or x for unknown ones",
        )),
    }
}

/// The value of whichever of two names `word` is.
pub(super) fn either<'a, T>(
    word: &'a str,
    (first_name, first): (&str, T),
    (second_name, second): (&str, T),
) -> Result<T, Mistake<'a>> {
    match keyword(word) {
        name if name == first_name => Ok(first),
        name if name == second_name => Ok(second),
        _ => Err(Mistake::at(
            word,
            format!("expected `{first_name}` or `{second_name}`"),
        )),
    }
}
