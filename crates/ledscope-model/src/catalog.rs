//! Where parts come from: the built-in files, and the user's own.

use crate::part::Part;
use crate::part_file::{self, PartError};
use crate::spelling::did_you_mean;

/// A built-in part's file.
struct File {
    /// In lower case.
    name: &'static str,
    text: &'static str,
}

macro_rules! files {
    ($($name:literal,)*) => {
        &[$(File { name: $name, text: include_str!(concat!("../parts/", $name, ".toml")) }),*]
    };
}

/// In the order of `ledscope parts`. The first is the default.
const FILES: &[File] = files![
    "stp16dp05",
    "stp16dps05",
    "stp16dpp05",
    "stp16dpps05",
    "stap16dpps05",
    "stp08dp05",
    "stp16cp05",
    "stp16cpc26",
    "tlc5916",
    "tlc5917",
    "tlc5926",
    "tlc5927",
    "mbi5026",
    "74hc595",
    "fm6124",
    "icn2037",
    "fm6126a",
    "fm6127",
    "icn2038s",
    "dp3246",
    "mbi5124",
    "tlc5940",
    "tlc5947",
    "icn2053",
    "mbi5153",
];

fn parse(text: &str) -> Part {
    Part::from_toml(text).expect("the tests read every built-in part")
}

/// 16 and 5 for `stp16dp05`.
fn numbers(name: &str) -> impl Iterator<Item = &str> {
    let runs = name.split(|c: char| !c.is_ascii_digit());
    runs.map(|run| run.trim_start_matches('0'))
        .filter(|run| !run.is_empty())
}

impl Part {
    /// Reads a part file, which may extend a built-in part.
    pub fn from_toml(text: &str) -> Result<Self, PartError> {
        part_file::read(text, Self::built_in)
    }

    /// Every built-in part, at its default supply.
    pub fn all() -> Vec<Self> {
        FILES.iter().map(|file| parse(file.text)).collect()
    }

    /// A built-in part by name or order code, in any letter case.
    pub fn built_in(name: &str) -> Result<Self, String> {
        Self::built_in_toml(name).map(parse)
    }

    /// The file that defines a built-in part.
    pub fn built_in_toml(name: &str) -> Result<&'static str, String> {
        let wanted = name.trim().to_lowercase();
        let has_code = |file: &&File| {
            let codes = parse(file.text).order_codes;
            codes.iter().any(|code| code.eq_ignore_ascii_case(&wanted))
        };
        let by_name = FILES.iter().find(|file| file.name == wanted);
        if let Some(file) = by_name.or_else(|| FILES.iter().find(has_code)) {
            return Ok(file.text);
        }
        // One digit makes another chip, often with another protocol, so only letters may be mistyped.
        let names = FILES.iter().map(|file| file.name);
        let same_numbers = names.filter(|name| numbers(name).eq(numbers(&wanted)));
        let guess = did_you_mean(&wanted, same_numbers, 2)
            .map(|name| format!("did you mean {name}? "))
            .unwrap_or_default();
        Err(format!(
            "there is no part `{}`; {guess}`ledscope parts` lists them",
            name.escape_debug()
        ))
    }
}

impl Default for Part {
    /// The STP16DP05 at 3.3 V.
    fn default() -> Self {
        parse(FILES[0].text)
    }
}
