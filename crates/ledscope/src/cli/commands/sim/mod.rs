//! `ledscope sim`, `attach` and `sim-files`.

mod attach;
mod live;
mod simulate;
pub mod sources;

pub use self::attach::{AttachArgs, attach, write_files};
pub use self::live::real_time;
pub use self::simulate::{Args, run};
