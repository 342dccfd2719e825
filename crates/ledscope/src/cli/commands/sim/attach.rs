//! `ledscope attach` and `sim-files`, for people with a build of their own.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use ledscope_check::Error;

use super::live::Live;
use crate::cli::files::{self, Draft};
use crate::cli::flags;
use crate::cli::status::PASSED;
use crate::settings::{Config, Key};

#[derive(clap::Args)]
#[command(mut_args = |arg| flags::hide_if(arg, Key::is_for_files))]
pub struct AttachArgs {
    /// The command that runs the simulation, such as: make sim
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<OsString>,
    #[command(flatten)]
    live: Live,
}

pub fn attach(args: &AttachArgs, config: &Config) -> Result<u8, Error> {
    args.live.refuse(Key::is_for_files)?;
    let (program, arguments) = args.command.split_first().expect("clap requires a command");
    let name = program.to_string_lossy();
    args.live.run(&name, &[], config, |session| {
        session.attach(Command::new(program).args(arguments))
    })
}

pub fn write_files(folder: &Path) -> Result<u8, Error> {
    std::fs::create_dir_all(folder).map_err(|error| files::failure(folder, "create", &error))?;
    for (name, text) in ledscope_sim::all_module_files() {
        Draft::new(&folder.join(name))?.finish_with(text.as_bytes())?;
    }
    Ok(PASSED)
}
