//! Debian's Yosys reads no VHDL, but GHDL can synthesise it into Verilog.

use std::path::Path;
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use ledscope_check::Error;
use ledscope_sim::process::{Stream, run};
use ledscope_sim::sources::{Sources, ghdl_flags};

#[derive(Default)]
struct Printed {
    verilog: String,
    messages: String,
}

/// The Verilog for the entity `top`, with all that is under it.
pub fn to_verilog(sources: &Sources, top: &str, time_limit: Duration) -> Result<String, Error> {
    let mut command = Command::new("ghdl");
    command.arg("--synth").args(ghdl_flags(sources.standard));
    command
        .arg("--out=verilog")
        .args(&sources.compiler_arguments);
    command.args(
        sources
            .parameters
            .iter()
            .map(|generic| format!("-g{generic}")),
    );
    for file in &sources.files {
        command.arg(Path::new(".").join(file));
    }
    let printed = Mutex::new(Printed::default());
    let status = run(command.args(["-e", top]), time_limit, &|line, stream| {
        let mut printed = printed.lock().unwrap_or_else(PoisonError::into_inner);
        let line = String::from_utf8_lossy(line);
        match stream {
            Stream::Output => printed.verilog += &line,
            Stream::Errors => printed.messages += &line,
        }
    })?;
    let printed = printed.into_inner().unwrap_or_else(PoisonError::into_inner);
    if !status.is_some_and(|status| status.success()) {
        let messages = printed.messages.trim_end();
        return Err(Error::new(format!(
            "GHDL cannot synthesise {top}:\n{messages}"
        )));
    }
    Ok(printed.verilog)
}
