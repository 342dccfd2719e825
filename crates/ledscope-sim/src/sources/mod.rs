//! A project's RTL as people hand it over: files, file lists, macros and include folders.

mod file_list;
mod language;
mod project;
mod tokens;
mod top;

pub use self::file_list::ReadText;
pub use self::language::{Language, Standard, ghdl_flags};
pub use self::project::Sources;
pub(crate) use self::project::{include_folders, read_source};
pub(crate) use self::tokens::tokens;
pub use self::top::TopKind;
