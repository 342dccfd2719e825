//! The sources that a simulator needs, carried inside the program.

macro_rules! hdl {
    ($name:literal) => {
        ($name, include_str!(concat!("../hdl/", $name)))
    };
}

pub(crate) const MODULE: (&str, &str) = hdl!("ledscope_chain.sv");
pub(crate) const LINK: (&str, &str) = hdl!("ledscope_link.h");
pub(crate) const VPI: (&str, &str) = hdl!("ledscope.c");
pub(crate) const DPI: (&str, &str) = hdl!("ledscope_dpi.cpp");
pub(crate) const VERILATOR_MAIN: (&str, &str) = hdl!("verilator_main.cpp");
pub(crate) const ICARUS_CONTROL: (&str, &str) = hdl!("icarus_control.sv");

/// The name and text of each file that puts `ledscope_chain` into someone's own build.
pub fn module_files() -> [(&'static str, &'static str); 4] {
    [MODULE, LINK, VPI, DPI]
}
