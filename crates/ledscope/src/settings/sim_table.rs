//! The `[sim]` table of `ledscope.toml`, as it was written. `ledscope sim` gives the values their meaning.

use std::ops::Range;

/// A key of the table. Each is the option of its name, but for `sources`.
pub struct SimKey {
    pub name: &'static str,
    pub takes_many: bool,
}

const fn one(name: &'static str) -> SimKey {
    SimKey {
        name,
        takes_many: false,
    }
}

const fn many(name: &'static str) -> SimKey {
    SimKey {
        name,
        takes_many: true,
    }
}

pub const SIM_KEYS: &[SimKey] = &[
    many("sources"),
    many("file-list"),
    one("top"),
    one("simulator"),
    one("std"),
    many("define"),
    many("include"),
    many("parameter"),
    many("plusarg"),
    many("compiler-arg"),
    many("simulator-arg"),
    many("fault"),
    one("stop-after"),
    one("timeout"),
    one("build-timeout"),
];

impl SimKey {
    /// A list may be written in the plural, as `defines`.
    pub fn is_spelt(&self, written: &str) -> bool {
        written == self.name || (self.takes_many && written.strip_suffix('s') == Some(self.name))
    }
}

/// One value, or one item of a list.
#[derive(Debug, Clone)]
pub struct SimValue {
    pub key: &'static str,
    pub text: String,
    /// Where it stands in the file.
    pub span: Range<usize>,
}
