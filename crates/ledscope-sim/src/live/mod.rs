//! The model behind each `ledscope_chain` of a running simulation.

mod instance;
mod link;
mod player;
mod server;
mod settings;

pub(crate) use self::server::serve_while;
pub(crate) use self::settings::ChainSettings;
