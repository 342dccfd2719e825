//! Runs other programs so that none outlives its time, or ledscope, and none leaves files behind.

mod child;
mod folder;
mod watchdog;

pub use self::child::{Captured, Listener, Stream, capture, run};
pub use self::folder::WorkFolder;
pub use self::watchdog::{Watchdog, abort_all, paused};
