//! `ledscope init`.

use std::path::{Path, PathBuf};

use ledscope_check::{Bus, Error};
use ledscope_wave::Trace;

use crate::cli::status::PASSED;
use crate::cli::{console, files, flags};
use crate::settings::{Config, FILE_NAME, Settings, config_text};

#[derive(clap::Args)]
#[command(mut_args = |arg| flags::hide_if(arg, |key| key.name == "bus"))]
#[command(after_help = "\
The options that you give go into the file too. No other ledscope.toml is read.")]
pub struct Args {
    /// A trace of the design, or - for standard input
    trace: PathBuf,
    /// Replace the ledscope.toml in this folder
    #[arg(long)]
    force: bool,
    /// Print the settings instead of writing them
    #[arg(long, conflicts_with = "force")]
    print: bool,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args) -> Result<u8, Error> {
    let path = Path::new(FILE_NAME);
    if path.symlink_metadata().is_ok() && !args.force && !args.print {
        return Err(Error::new(format!(
            "{FILE_NAME} is there already; --print shows the new settings, and --force replaces it"
        )));
    }
    let setup = Config::default()
        .plan(&args.trace, &args.settings)?
        .single()?;
    let trace = Trace::open(&args.trace, &setup.open)?;
    let bus = Bus::find_timed(&trace, &setup.options)?;
    let text = config_text(&bus, &args.settings);
    if args.print {
        console::print(&text)?;
        return Ok(PASSED);
    }

    files::Draft::new(path)?.finish_with(text.as_bytes())?;
    console::aside(&ledscope_report::describe_bus(&bus));
    console::notes(trace.name(), &bus.notes);
    console::print(&format!(
        "wrote {FILE_NAME}; read it, and correct what is not so\n"
    ))?;
    Ok(PASSED)
}
