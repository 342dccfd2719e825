//! The built-in parts.

use crate::part::Part;
use crate::spelling::did_you_mean;

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../parts/", $name, ".toml")))),*] };
}

const FILES: [(&str, &str); 14] = files![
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
    "74hc595"
];

fn parse(text: &str) -> Part {
    Part::from_toml(text).expect("the tests read every built-in part")
}

impl Part {
    /// Every built-in part, at its default supply.
    pub fn all() -> Vec<Self> {
        FILES.iter().map(|(_, text)| parse(text)).collect()
    }

    /// A built-in part by name or order code, in any letter case.
    pub fn built_in(name: &str) -> Result<Self, String> {
        Self::built_in_toml(name).map(parse)
    }

    /// The file that defines a built-in part.
    pub fn built_in_toml(name: &str) -> Result<&'static str, String> {
        let wanted = name.trim().to_lowercase();
        let has_code = |text: &str| {
            parse(text)
                .order_codes
                .iter()
                .any(|code| code.eq_ignore_ascii_case(&wanted))
        };
        let found = FILES
            .iter()
            .find(|file| file.0 == wanted)
            .or_else(|| FILES.iter().find(|file| has_code(file.1)));
        found.map(|file| file.1).ok_or_else(|| {
            let guess = did_you_mean(&wanted, FILES.map(|(name, _)| name), 4)
                .map(|name| format!("did you mean {name}? "))
                .unwrap_or_default();
            format!(
                "there is no part `{}`; {guess}`ledscope parts` lists them",
                name.escape_debug()
            )
        })
    }
}

impl Default for Part {
    /// The STP16DP05 at 3.3 V.
    fn default() -> Self {
        parse(FILES[0].1)
    }
}
