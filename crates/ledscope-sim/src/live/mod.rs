//! The model behind each `ledscope_chain` of a running simulation, and the watch of a design that has none.

mod faults;
mod hello;
mod instance;
mod link;
mod player;
mod server;
mod settings;
mod watch;

pub(crate) use self::server::serve_while;
pub(crate) use self::settings::{LiveSettings, length_in_words};
