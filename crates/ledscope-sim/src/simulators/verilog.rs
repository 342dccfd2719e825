//! What Icarus and Verilator are told alike.

use std::ffi::OsString;

use ledscope_check::Error;

use super::build::{Build, as_argument, with_path};
use crate::hdl;
use crate::sources::include_folders;

/// For sources that set no timescale. Icarus's own default, a second, would let any timing pass.
pub(super) const DEFAULT_TIMESCALE: &str = "1ns/1ps";

/// The macros, include folders and sources, with `ledscope_chain` last.
pub(super) fn arguments(build: &Build<'_>) -> Result<Vec<OsString>, Error> {
    let design = build.design;
    let mut arguments: Vec<OsString> = vec![format!("-DLEDSCOPE_WIDTH={}", build.channels).into()];
    for define in &design.defines {
        arguments.push(format!("-D{define}").into());
    }
    for folder in include_folders(&design.includes, &design.sources) {
        arguments.push(with_path("-I", folder));
    }
    arguments.extend(design.compiler_arguments.iter().map(OsString::from));
    for source in &design.sources {
        arguments.push(as_argument(source).into());
    }
    arguments.push(build.write(hdl::CHAIN_MODULE)?.into());
    Ok(arguments)
}
