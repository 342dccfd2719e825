//! `ledscope generate`.

use std::path::PathBuf;

use ledscope_check::{Error, Options};
use ledscope_sim::Script;

use crate::cli::status::PASSED;
use crate::cli::{console, files, flags};
use crate::input;
use crate::settings::{Config, Group, Key, Settings};

#[derive(clap::Args)]
#[command(mut_args = |arg| flags::hide_if(arg, |key| key.group != Group::Chips))]
#[command(after_help = "\
A script has one command a line; # starts a comment.
  part NAME, vdd VOLTS, chain N, bits N, readout late|early, fault CHIP:CHANNEL=open   before the first action
  frame HEX                     shift the whole chain and latch
  shift HEX [BITS], clocks N    shift without latching; `latch` pulses LE
  show TIME, oe on|off          light the LEDs
  wait TIME
  key enter|resume, detect      one key, or a whole detection
  repeat N … end
  clock RATE, set NAME=TIME     timing from here on; NAME=TIME after a command is for that line only
Names: period, clk-high, sdi-setup, sdi-hold, le-setup, le-width, le-to-clk, key-oe-width, detect-time, sdo-delay.")]
pub struct Args {
    /// A script, or - for standard input
    script: PathBuf,
    /// The VCD to write, or - for standard output
    #[arg(long, short, value_name = "FILE.vcd")]
    output: PathBuf,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    let mut given = args.settings.keys();
    if let Some(key) = given.find(|key| key.is_for_files() || key.name == "expect") {
        return Err(Error::new(format!(
            "--{} is for reading a trace; `generate` takes only the options on chips",
            key.name
        )));
    }
    let options = config.chips(&args.settings)?.options;
    flags::warn_of_useless("generate", &args.settings, |key| key.group != Group::Chips);
    super::tell_origin(&input::name(&args.script), &options);
    let text = input::read_text(&args.script)?;
    let script = Script::parse(&args.script.to_string_lossy(), &text, &options)?;
    if let Some(flags) = flags::given(&args.settings, |key| is_overruled(key, &options, &script)) {
        let name = input::name(&args.script);
        console::warning(&format!(
            "{name}: the script's own settings win over {flags}"
        ));
    }
    if input::is_dash(&args.output) {
        console::written(script.write_vcd(std::io::stdout().lock()))?;
    } else {
        let draft = files::draft(&args.output, files::VCD, [&args.script])?;
        draft.finish(|file| script.write_vcd(file))?;
    }
    Ok(PASSED)
}

/// Whether the script has changed what an option asked for.
fn is_overruled(key: &Key, asked: &Options, script: &Script) -> bool {
    let used = script.options();
    let readout = |options: &Options| Some(options.part.detection.as_ref()?.readout);
    match key.name {
        "part" => used.part.name != asked.part.name,
        "vdd" => used.part.vdd() != asked.part.vdd(),
        "chain" | "bits" => used.chain != asked.chain,
        "readout" => readout(used) != readout(asked),
        _ => false,
    }
}
