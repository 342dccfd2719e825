//! What one signal's name says: its role, and which bus it belongs to.

use super::vocabulary::{self, Direction, Strength};
use super::words::{number, stem};
use crate::base::layout::Role;

/// The words of a name that say neither role nor direction, such as `led` in `o_led_clk`. The pins of one bus tend to
/// share them.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Family {
    /// Apart by spaces.
    words: String,
    /// Its kinship to a bus with which it shares no word.
    alone: Kinship,
}

/// How well a family fits a bus.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kinship {
    /// `ram_oe` beside `led_le`.
    Foreign,
    /// `oe`.
    #[default]
    Bare,
    /// `shift_oe`.
    Generic,
    /// `panel_oe`.
    AboutLeds,
    /// `led_top_oe`.
    Overlapping,
    /// `led_oe`.
    Same,
}

impl Family {
    pub fn push(&mut self, word: &str) {
        if word.is_empty() {
            return;
        }
        if !self.is_empty() {
            self.words.push(' ');
        }
        self.words.push_str(word);
        let is_about_leds =
            vocabulary::is_about_leds(word) || vocabulary::is_about_leds(stem(word));
        self.alone = match self.alone {
            _ if is_about_leds => Kinship::AboutLeds,
            Kinship::AboutLeds => Kinship::AboutLeds,
            Kinship::Bare | Kinship::Generic if vocabulary::is_generic(word) => Kinship::Generic,
            _ => Kinship::Foreign,
        };
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn is_about_leds(&self) -> bool {
        self.alone == Kinship::AboutLeds
    }

    /// Whether it tells of something other than LEDs or shift registers.
    pub fn is_foreign(&self) -> bool {
        self.alone == Kinship::Foreign
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.split_ascii_whitespace()
    }

    /// Whether any word, with or without its number, passes `test`.
    pub fn has(&self, test: impl Fn(&str) -> bool) -> bool {
        self.words().any(|word| test(word) || test(stem(word)))
    }

    pub fn kinship(&self, bus: &Self) -> Kinship {
        let is_shared = |word| !vocabulary::is_generic(word) && bus.words().any(|own| own == word);
        if self.is_empty() {
            Kinship::Bare
        } else if self == bus {
            Kinship::Same
        } else if self.words().any(is_shared) {
            Kinship::Overlapping
        } else {
            self.alone
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Name {
    pub role: Role,
    pub strength: Strength,
    pub family: Family,
    pub direction: Direction,
    /// It looks like a register or helper inside the design.
    pub is_inner: bool,
}

impl Name {
    /// A name whose role is settled, from the words that are left over.
    pub fn new<'a>(role: Role, strength: Strength, rest: impl Iterator<Item = &'a str>) -> Self {
        let mut name = Self {
            role,
            strength,
            family: Family::default(),
            direction: Direction::Unmarked,
            is_inner: false,
        };
        for word in rest.filter(|word| !word.is_empty()) {
            if let Some(direction) = vocabulary::direction(word) {
                name.direction = direction;
            } else if vocabulary::is_inner(word) || is_stage(word) {
                name.is_inner = true;
            } else if !vocabulary::is_filler(word) {
                name.family.push(word);
            }
        }
        name
    }

    /// Reads the name of a signal that is a pin by itself.
    pub fn read(words: &[&str]) -> Option<Self> {
        // The 74HC595's old name for OE. Without its polarity, or with more words, it may be a green LED.
        if matches!(words, ["g", "n"] | ["n", "g"] | ["gn" | "ng"]) {
            return Some(Self::new(Role::Oe, Strength::Plain, [].into_iter()));
        }
        let (role, strength) = role_of(words)?;
        let rest = words.iter().map(|&word| match vocabulary::meaning(word) {
            Some((own, _)) if own == role => "",
            _ if has_role(stem(word), role) => number(word),
            _ => word,
        });
        let mut name = Self::new(role, strength, rest);
        // In `b_clk` the letter is no polarity.
        if words[0] == "b" {
            name.family.push("b");
        }
        if role == Role::Le && name.family.is_about_leds() {
            name.strength = strength.max(Strength::Plain);
        }
        Some(name)
    }
}

/// `d1` or `q2`: a stage of a pipeline.
fn is_stage(word: &str) -> bool {
    matches!(stem(word), "d" | "q" | "ff" | "reg" | "dly")
}

pub fn has_role(word: &str, role: Role) -> bool {
    vocabulary::meaning(word).is_some_and(|meaning| meaning.0 == role)
}

/// The strongest word decides. Among equals, `data_clk` is a clock and `clk_stb` a latch.
pub fn role_of(words: &[&str]) -> Option<(Role, Strength)> {
    let precedence = [Role::Sdi, Role::Sdo, Role::Oe, Role::Clk, Role::Le];
    let meaning = |word: &&str| {
        let (role, strength) =
            vocabulary::meaning(word).or_else(|| vocabulary::meaning(stem(word)))?;
        // In `ser_load` the first word only says which bus it is.
        let weight = if vocabulary::is_generic(word) {
            Strength::Weak
        } else {
            strength
        };
        let rank = (weight, precedence.iter().position(|&own| own == role));
        Some((rank, (role, strength)))
    };
    Some(words.iter().filter_map(meaning).max()?.1)
}
