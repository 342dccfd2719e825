//! Joins signals that fill a role together: a panel's colours, numbered lanes, row lines, a vector's loose bits.

use ledscope_wave::Signal;
use rustc_hash::FxHashMap;

use super::candidate::{Candidate, Line};
use super::name::{Name, has_role, role_of};
use super::vocabulary::{self, Strength};
use super::words::{number, stem};
use crate::base::layout::Role;

/// A panel has two halves of three colours.
const PANEL_LANES: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    /// `r1`, `red_top`, `green[1:0]`.
    Colours,
    /// `r`, `sdi_g`. A letter alone means many things, so it takes two colours.
    ColourLetters,
    /// `rgb0[2:0]`.
    AllColours,
    /// `sdi0`, `data_a`.
    Lanes,
    /// `sdi[0]`, `addr[0]`.
    LooseBits,
    /// `a`, `row_a`, `addr0`.
    RowLines,
}

/// Where a line belongs in its group. A panel's order is R1 G1 B1 R2 G2 B2.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    number: i64,
    bit: i64,
    colour: u8,
}

/// What a name says about the signal as a part of a group.
struct Member {
    kind: Kind,
    name: Name,
    place: Place,
}

/// The members of a group are written alike. `R1` is a pin, and `r1` or `RED_DATA[7:0]` beside it something else.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Spelling {
    words: usize,
    has_capitals: bool,
    is_vector: bool,
}

/// The groups of one scope, while its signals are added.
#[derive(Default)]
pub struct Groups<'a> {
    indices: FxHashMap<(Kind, Name, Spelling), usize>,
    members: Vec<Vec<(Place, Line<'a>)>>,
}

impl<'a> Groups<'a> {
    /// `index` is there if the signal is a loose bit. Returns whether it is named as a colour.
    pub fn add(&mut self, signal: &'a Signal, words: &[&str], index: Option<i64>) -> bool {
        let role = role_of(words);
        let is_data = role.is_some_and(|(role, _)| matches!(role, Role::Sdi | Role::Sdo));

        let mut colour = None;
        if role.is_none() || is_data {
            colour = as_colour(words);
        }
        let is_colour = matches!(&colour, Some(member) if member.kind != Kind::ColourLetters);
        let other = match role {
            _ if is_colour => None,
            Some((role, strength)) if is_data => as_lane(words, role, strength, index),
            Some(_) => None,
            None if signal.width() == 1 => as_row_line(words, index),
            None => None,
        };
        for member in colour.into_iter().chain(other) {
            let spelling = Spelling {
                words: words.len(),
                has_capitals: signal.name().contains(char::is_uppercase),
                is_vector: signal.width() > 1,
            };
            self.insert(signal, member, spelling, index);
        }
        is_colour
    }

    fn insert(
        &mut self,
        signal: &'a Signal,
        member: Member,
        spelling: Spelling,
        index: Option<i64>,
    ) {
        let next = self.members.len();
        let at = *self
            .indices
            .entry((member.kind, member.name, spelling))
            .or_insert(next);
        if at == next {
            self.members.push(Vec::new());
        }
        for line in Line::all(signal) {
            let mut place = member.place;
            match index {
                Some(index) if signal.width() > 1 => {
                    place.number = place.number.saturating_add(index);
                    place.bit = line.offset.into();
                }
                Some(index) => place.bit = index,
                None => place.bit = line.offset.into(),
            }
            self.members[at].push((place, line));
        }
    }

    /// The groups that make sense, in the order of the header.
    pub fn finish(self) -> impl Iterator<Item = Candidate<'a>> {
        let mut keys: Vec<_> = self.indices.into_iter().collect();
        keys.sort_by_key(|(_, at)| *at);
        let groups = keys.into_iter().zip(self.members);
        groups.filter_map(|(((kind, name, _), _), members)| candidate(kind, name, members))
    }
}

fn candidate<'a>(
    kind: Kind,
    mut name: Name,
    mut members: Vec<(Place, Line<'a>)>,
) -> Option<Candidate<'a>> {
    members.sort_by_key(|(place, _)| *place);
    members.dedup_by_key(|(place, _)| *place);
    let has_colour = |colour| members.iter().any(|(place, _)| place.colour == colour);
    let [red, green, blue] = [0, 1, 2].map(has_colour);
    let is_sound = match kind {
        // `b1` alone is more often a button or a port.
        Kind::Colours => red || green,
        Kind::ColourLetters => green && (red || blue),
        Kind::AllColours => members.len().is_multiple_of(3),
        Kind::Lanes => members[0].0.number != members[members.len() - 1].0.number,
        Kind::LooseBits => true,
        Kind::RowLines => {
            let first = members[0].0.number;
            let in_series = members.iter().zip(first..=first.saturating_add(8));
            let count = in_series.take_while(|(member, number)| member.0.number == *number);
            members.truncate(count.count());
            first <= 1 && members.len() >= 2
        }
    };
    if !is_sound {
        return None;
    }

    let is_colour = matches!(kind, Kind::Colours | Kind::ColourLetters | Kind::AllColours);
    if is_colour {
        let has_vector = members.iter().any(|(_, line)| line.signal.width() > 1);
        name.strength = match members.len() {
            // More likely a pixel's value than the lanes of several panels.
            count if count > PANEL_LANES && has_vector => Strength::Weak,
            1 | 2 => Strength::Plain,
            _ => Strength::Strong,
        };
    }
    let lines = members.into_iter().map(|(_, line)| line).collect();
    Some(Candidate {
        is_colour,
        ..Candidate::new(lines, name)
    })
}

/// The words of a name, from which those that are understood are taken out.
struct Rest<'w>(Vec<&'w str>);

impl<'w> Rest<'w> {
    /// Takes the last word that `read` understands.
    fn take<T>(&mut self, read: impl Fn(&'w str) -> Option<T>) -> Option<T> {
        let mut words = self.0.iter().enumerate().rev();
        let (at, value) = words.find_map(|(at, word)| Some((at, read(word)?)))?;
        self.0.remove(at);
        Some(value)
    }

    /// The number at the end of `word`, or else a word that stands for one.
    fn take_number(&mut self, word: &str) -> Option<i64> {
        let attached = number(word).parse().ok();
        attached.or_else(|| self.take(vocabulary::ordinal))
    }

    fn into_name(self, role: Role, strength: Strength) -> Name {
        Name::new(role, strength, self.0.into_iter())
    }
}

fn as_colour(words: &[&str]) -> Option<Member> {
    let is_single = |word: &str| vocabulary::colour(stem(word)).is_some();
    let is_all = |word: &str| vocabulary::is_all_colours(stem(word));
    let find = |test: &dyn Fn(&str) -> bool| words.iter().rposition(|word| test(word));
    let (kind, at) = if let Some(at) = find(&|word| word.len() > 1 && is_single(word)) {
        (Kind::Colours, at)
    } else if let Some(at) = find(&is_all) {
        (Kind::AllColours, at)
    } else {
        (Kind::ColourLetters, find(&is_single)?)
    };

    let mut rest = Rest(words.to_vec());
    let word = rest.0.remove(at);
    rest.0
        .retain(|word| !is_all(word) && !has_role(word, Role::Sdi) && !has_role(word, Role::Sdo));
    let place = Place {
        number: rest.take_number(word).unwrap_or(0),
        colour: vocabulary::colour(stem(word)).unwrap_or(0),
        bit: 0,
    };
    // `sdo_r` is the far end of the red lane.
    let is_output = words.iter().any(|word| has_role(word, Role::Sdo));
    let role = if is_output { Role::Sdo } else { Role::Sdi };
    let name = rest.into_name(role, Strength::Strong);
    Some(Member { kind, name, place })
}

fn as_lane(words: &[&str], role: Role, strength: Strength, index: Option<i64>) -> Option<Member> {
    let mut rest = Rest(words.to_vec());
    let word = rest.take(|word| has_role(stem(word), role).then_some(word))?;
    rest.0.retain(|word| !has_role(word, role));
    let number = rest.take_number(word);
    let kind = match (number, index) {
        (Some(_), _) => Kind::Lanes,
        (None, Some(_)) => Kind::LooseBits,
        (None, None) => return None,
    };
    Some(Member {
        kind,
        name: rest.into_name(role, strength),
        place: Place {
            number: number.unwrap_or(0),
            ..Place::default()
        },
    })
}

fn as_row_line(words: &[&str], index: Option<i64>) -> Option<Member> {
    if index.is_some() {
        return Some(Member {
            kind: Kind::LooseBits,
            name: row_vector(words)?,
            place: Place::default(),
        });
    }
    let is_row_word = |word: &str| vocabulary::row_strength(stem(word)).is_some();
    let is_numbered = |word: &str| {
        let could_be = is_row_word(word) || stem(word) == "a";
        could_be && !number(word).is_empty()
    };
    let is_letter = |word: &str| matches!(word, "a" | "b" | "c" | "d" | "e");
    if !words
        .iter()
        .any(|word| is_row_word(word) || is_numbered(word) || is_letter(word))
    {
        return None;
    }

    let mut rest = Rest(words.to_vec());
    let number = match rest.take(|word| is_numbered(word).then_some(word)) {
        Some(word) => rest.take_number(word)?,
        None => rest.take(vocabulary::ordinal)?,
    };
    rest.0.retain(|word| !is_row_word(word));
    Some(Member {
        kind: Kind::RowLines,
        name: rest.into_name(Role::Row, Strength::Strong),
        place: Place {
            number,
            ..Place::default()
        },
    })
}

/// Reads the name of a vector as that of all row lines.
pub fn row_vector(words: &[&str]) -> Option<Name> {
    let strength_of = |word: &str| match word {
        "a" => Some(Strength::Plain),
        _ => vocabulary::row_strength(stem(word)),
    };
    let strength = words.iter().filter_map(|word| strength_of(word)).max()?;
    let rest = words.iter().map(|&word| match strength_of(word) {
        Some(_) => number(word),
        None => word,
    });
    Some(Name::new(Role::Row, strength, rest))
}
