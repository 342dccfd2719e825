//! The files of `hdl/`, carried inside the program.

/// A file's name and its text.
pub(crate) type HdlFile = (&'static str, &'static str);

macro_rules! hdl {
    ($name:literal) => {
        ($name, include_str!(concat!("../hdl/", $name)))
    };
}

pub(crate) const CHAIN_MODULE: HdlFile = hdl!("ledscope_chain.sv");
pub(crate) const LINK: HdlFile = hdl!("ledscope_link.h");
pub(crate) const ICARUS_GLUE: HdlFile = hdl!("ledscope.c");
pub(crate) const ICARUS_CONTROL: HdlFile = hdl!("icarus_control.sv");
pub(crate) const VERILATOR_GLUE: HdlFile = hdl!("ledscope_dpi.cpp");
pub(crate) const VERILATOR_MAIN: HdlFile = hdl!("verilator_main.cpp");

/// The name and text of each file that puts `ledscope_chain` into someone's own build.
pub fn module_files() -> [(&'static str, &'static str); 4] {
    [CHAIN_MODULE, LINK, ICARUS_GLUE, VERILATOR_GLUE]
}
