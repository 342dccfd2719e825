//! The pins that are settled so far.

use crate::base::layout::Role;
use crate::setup::wiring::{Pin, SPOKEN};

/// What is settled so far, by role: `None` is open, and no pins means that the bus has none.
#[derive(Debug, Clone, Default)]
pub(super) struct Choice(pub [Option<Vec<Pin>>; 6]);

pub(super) const ROLES: [Role; 6] = [
    Role::Clk,
    Role::Le,
    Role::Oe,
    Role::Sdi,
    Role::Sdo,
    Role::Row,
];
pub(super) const REQUIRED: [Role; 3] = [Role::Clk, Role::Sdi, Role::Le];

impl Choice {
    pub fn get(&self, role: Role) -> Option<&[Pin]> {
        self.0[role as usize].as_deref()
    }

    pub fn set(&mut self, role: Role, pins: Vec<Pin>) {
        self.0[role as usize] = Some(pins);
    }

    pub fn pins(&self) -> impl Iterator<Item = &Pin> {
        SPOKEN
            .into_iter()
            .filter_map(|role| self.get(role))
            .flatten()
    }

    pub fn missing(&self) -> Vec<Role> {
        REQUIRED
            .into_iter()
            .filter(|&role| self.get(role).is_none())
            .collect()
    }

    /// The options that make this choice.
    pub fn as_options(&self) -> String {
        let plain = |name: &str| {
            name.chars()
                .all(|c| c.is_alphanumeric() || "_./".contains(c))
        };
        let quoted = |name: &str| {
            if plain(name) {
                name.to_owned()
            } else {
                format!("'{}'", name.replace('\'', r"'\''"))
            }
        };
        self.pins()
            .map(|pin| format!("{} {}", option(pin.role), quoted(&pin.signal)))
            .collect::<Vec<_>>()
            .join(" ")
    }
}

/// The option that names a role, such as `--clk`.
pub(super) fn option(role: Role) -> String {
    format!("--{role}").to_lowercase()
}
