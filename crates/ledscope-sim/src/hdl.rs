//! The files of `hdl/`, carried inside the program.

/// A file's name and its text.
pub(crate) type HdlFile = (&'static str, &'static str);

macro_rules! hdl {
    ($name:literal) => {
        ($name, include_str!(concat!("../hdl/", $name)))
    };
}

/// A Verilog module, with the core that it needs in front.
macro_rules! with_core {
    ($name:literal) => {
        (
            $name,
            concat!(
                include_str!("../hdl/ledscope_core.sv"),
                "\n",
                include_str!(concat!("../hdl/", $name))
            ),
        )
    };
}

pub(crate) const CHAIN_MODULE: HdlFile = with_core!("ledscope_chain.sv");
pub(crate) const PANEL_MODULE: HdlFile = with_core!("ledscope_panel.sv");
pub(crate) const VHDL_ENTITIES: HdlFile = hdl!("ledscope_chain.vhd");
pub(crate) const LINK: HdlFile = hdl!("ledscope_link.h");
pub(crate) const ICARUS_GLUE: HdlFile = hdl!("ledscope.c");
pub(crate) const ICARUS_CONTROL: HdlFile = hdl!("icarus_control.v");
pub(crate) const VERILATOR_GLUE: HdlFile = hdl!("ledscope_dpi.cpp");
pub(crate) const VERILATOR_MAIN: HdlFile = hdl!("verilator_main.cpp");
pub(crate) const VERILATOR_MAKEFILE: HdlFile = hdl!("verilator.mk");
pub(crate) const GHDL_GLUE: HdlFile = hdl!("ledscope_ghdl.c");
pub(crate) const VPI_WATCH: HdlFile = hdl!("vpi_watch.c");

/// The name and text of each file that puts `ledscope_chain` into someone's own Verilog build.
pub fn module_files() -> [(&'static str, &'static str); 4] {
    [CHAIN_MODULE, LINK, ICARUS_GLUE, VERILATOR_GLUE]
}

/// [`module_files`], and those for `ledscope_panel` and for VHDL.
pub fn all_module_files() -> Vec<(&'static str, &'static str)> {
    [
        &module_files()[..],
        &[PANEL_MODULE, VHDL_ENTITIES, GHDL_GLUE],
    ]
    .concat()
}
