//! File lists and inferred tops.

use std::fs;
use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_sim::sources::{Sources, TopKind};

fn project(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn read_list(base: &Path, list: &str) -> Result<Sources, Error> {
    let mut sources = Sources::default();
    let read_text = |path: &Path| Ok(fs::read_to_string(path).unwrap());
    sources.add_list_from(base, &base.join(list), &read_text)?;
    Ok(sources)
}

fn top(files: &[(&str, &str)], kind: TopKind) -> Result<String, String> {
    let folder = project(files);
    let mut sources = Sources::default();
    for (name, _) in files {
        sources.add_file(folder.path().join(name));
    }
    sources.infer_top(kind).map_err(|error| error.to_string())
}

#[test]
fn a_file_list_has_files_options_comments_and_other_lists() {
    let list = r#"
        // the design
        +incdir+rtl+sim /* two folders */ -Irtl/more
        +define+FAST+WIDTH=8 -DNAME="left" # macros
        -timescale 1ns/1ps -Wall rtl\a.v
        "my files/b.v" -F sim/own.f -f sim/shared.f
        -y lib -v lib/cells.v +parameter+tb.CHIPS=2 -GBITS=3
        --top-module tb
        ./rtl/a.v
    "#;
    let folder = project(&[
        ("all.f", list),
        ("sim/own.f", "tb.v"),
        ("sim/shared.f", "tb.v beside.v"),
        ("rtl/a.v", ""),
        ("my files/b.v", ""),
        ("tb.v", ""),
        ("sim/tb.v", ""),
        ("sim/beside.v", ""),
        ("lib/cells.v", ""),
    ]);
    let paths = |names: &[&str]| -> Vec<PathBuf> {
        names.iter().map(|name| folder.path().join(name)).collect()
    };
    let sources = read_list(folder.path(), "all.f").unwrap();
    let files = [
        "rtl/a.v",
        "my files/b.v",
        "sim/tb.v",
        "tb.v",
        "sim/beside.v",
    ];
    assert_eq!(sources.files, paths(&files));
    assert_eq!(sources.includes, paths(&["rtl", "sim", "rtl/more"]));
    assert_eq!(sources.libraries, paths(&["lib", "lib/cells.v"]));
    assert_eq!(sources.defines, ["FAST", "WIDTH=8", "NAME=\"left\""]);
    assert_eq!(sources.parameters, ["CHIPS=2", "BITS=3"]);
    assert_eq!(
        sources.compiler_arguments,
        ["-timescale", "1ns/1ps", "-Wall"]
    );
    assert_eq!(sources.top.as_deref(), Some("tb"));
}

#[test]
fn a_file_list_takes_variables_from_the_environment() {
    let list = "$CARGO_MANIFEST_DIR/Cargo.toml -DA=${CARGO_PKG_NAME}$(CARGO_PKG_NAME)$1";
    let sources = read_list(project(&[("a.f", list)]).path(), "a.f").unwrap();
    assert!(sources.files[0].ends_with("ledscope-sim/Cargo.toml"));
    assert_eq!(sources.defines, ["A=ledscope-simledscope-sim$1"]);
}

#[test]
fn a_mistake_in_a_file_list_is_shown_in_its_place() {
    for (list, message) in [
        ("\n absent.v", "a.f:2:2: there is no such file"),
        ("-f a.f", "a.f:1:4: this file list includes itself"),
        ("-y", "a.f:1:1: -y needs a value"),
        ("$NO_SUCH_VARIABLE/a.v", "NO_SUCH_VARIABLE is not set"),
        ("/* a.v", "a.f:1:1: this is never closed"),
        ("\"a.v", "a.f:1:1: this is never closed"),
        ("-GCHIPS", "write NAME=VALUE"),
    ] {
        let error = read_list(project(&[("a.f", list)]).path(), "a.f").unwrap_err();
        assert!(error.to_string().contains(message), "{list}: {error}");
    }
}

#[test]
fn the_top_is_what_nothing_instantiates() {
    let verilog = r#"
        module shifter #(parameter N = (1)) (input clk); endmodule
        module driver import leds::*; (input clk); shifter #(2) s (clk); endmodule
        module monitor; endmodule : monitor
        // module old; bench b (); endmodule
        module bench (); driver d (clk); monitor m (); initial $display("\"bench b"); endmodule
    "#;
    let vhdl = "
        entity Shifter is port (clk : in bit); end entity;
        entity driver is generic (n : integer); port (clk : in bit); end;
        architecture a of driver is begin s : shifter port map (clk); end;
        -- entity old is end;
        ENTITY Bench IS END ENTITY Bench;
        architecture a of bench is begin d : entity work.driver port map (clk); end;
    ";
    for file in [("a.sv", verilog), ("a.vhd", vhdl)] {
        assert_eq!(top(&[file], TopKind::Testbench).unwrap(), "bench");
        assert_eq!(top(&[file], TopKind::Design).unwrap(), "driver");
    }
}

#[test]
fn a_top_is_not_guessed() {
    let refusal = |files| top(files, TopKind::Testbench).unwrap_err();
    let two = [("a.v", "module a; endmodule module b; endmodule")];
    assert!(refusal(&two).ends_with("choose with --top: a, b"));
    assert!(refusal(&[("a.v", "")]).contains("cannot find a top module"));
    assert!(refusal(&[("a.v", ""), ("b.vhd", "")]).contains("b.vhd is VHDL"));
}
