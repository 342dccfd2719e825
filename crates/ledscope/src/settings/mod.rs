//! What the user can set, and how it adds up. docs/configuration.md is the user's side of it.
//!
//! Every option is one [`Key`] in the table of `keys.rs`. The command line, each table of
//! `ledscope.toml` and the library's `Check` all give a layer of [`Settings`]. A [`Config`] picks
//! the layers that apply to a trace, and applies them in order to a [`Setup`] for each bus.

mod config;
mod config_file;
#[cfg(feature = "cli")]
mod config_text;
mod key;
mod keys;
mod layer;
mod pattern;
mod section;
mod setup;
mod sim_table;
mod usage;
pub mod values;

pub use config::Config;
#[cfg(feature = "cli")]
pub use config::FILE_NAME;
#[cfg(feature = "cli")]
pub use config_text::config_text;
#[cfg(feature = "cli")]
pub use key::{ALIASES, Form, RIVALS, Scope};
pub use key::{Group, Key};
#[cfg(feature = "cli")]
pub use keys::KEYS;
pub use keys::find_key;
pub use layer::Settings;
#[cfg(feature = "cli")]
pub use setup::Setup;
