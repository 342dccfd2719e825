//! What `ledscope-sim` exports.

use std::fmt::{Debug, Display};
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;
use std::str::FromStr;
use std::time::Duration;

use ledscope_check::{Options, Outcome};
use ledscope_sim::{
    Design, Ending, LedFault, Run, Script, Session, Simulator, abort_all, module_files,
};
use ledscope_wave::Time;

implements!(Design: Send, Sync, Debug, Clone, Default);
fn design_fields(this: Design) {
    let _: Simulator = this.simulator;
    let _: Vec<PathBuf> = this.sources;
    let _: String = this.top;
    let _: Vec<String> = this.defines;
    let _: Vec<PathBuf> = this.includes;
    let _: Vec<String> = this.parameters;
    let _: Vec<String> = this.compiler_arguments;
    let _: Vec<String> = this.plusargs;
    let _: Option<PathBuf> = this.wave;
    let _: Option<Time> = this.stop_after;
}

implements!(Ending: Send, Sync, Debug, Clone, PartialEq, Eq);
fn ending_variants(this: Ending) {
    match this {
        Ending::Finished | Ending::Hung => {}
        Ending::Failed(first) => {
            let _: String = first;
        }
        _ => {}
    }
}

implements!(LedFault: Send, Sync, Debug, Clone, PartialEq, FromStr<Err = String>, Display);

implements!(Run: Send, Sync, Debug);
fn run_fields(this: Run) {
    let _: Vec<Outcome> = this.outcomes;
    let _: Ending = this.ending;
}

implements!(Script: Send, Sync, Debug, Clone);
const _: fn(&str, &str, &Options) -> Result<Script, ledscope_check::Error> = Script::parse;
fn script_write_vcd(this: &Script, output: impl Write) -> std::io::Result<()> {
    Script::write_vcd(this, output)
}

implements!(Session<'static>: Send, Sync);
fn session_fields<'a>(this: Session<'a>) {
    let _: Options = this.options;
    let _: Vec<Options> = this.buses;
    let _: Vec<LedFault> = this.faults;
    let _: Duration = this.timeout;
}
fn session_new<'a>(
    options: Options,
    timeout: Duration,
    listener: &'a (dyn Fn(&[u8], bool) + Sync),
) -> Session<'a> {
    Session::new(options, timeout, listener)
}
fn session_simulate<'a>(this: &Session<'a>, design: &Design) -> Result<Run, ledscope_check::Error> {
    Session::simulate(this, design)
}
fn session_attach<'a>(
    this: &Session<'a>,
    command: &mut Command,
) -> Result<Run, ledscope_check::Error> {
    Session::attach(this, command)
}

implements!(Simulator: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq);
const _: &[Simulator] = &[Simulator::Icarus, Simulator::Verilator];

const _: fn() = abort_all;
const _: fn() -> [(&'static str, &'static str); 4] = module_files;
