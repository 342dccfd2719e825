//! `ledscope decode`.

use std::io::stdout;
use std::path::PathBuf;

use clap::ValueEnum;
use ledscope_check::Error;
use ledscope_report::{AnnotatedVcd, Decoder, EventFormat};
use ledscope_wave::Trace;

use crate::cli::console;
use crate::cli::status::PASSED;
use crate::settings::{Config, Settings, Setup};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Jsonl,
    Csv,
    /// The pins with frame, mode, outputs and finding signals, for GTKWave or Surfer
    Vcd,
}

#[derive(clap::Args)]
pub struct Args {
    /// A file, or - for standard input, whose frames are printed as they arrive
    trace: PathBuf,
    /// How to print the events
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args, config: &Config) -> Result<u8, Error> {
    let Setup {
        mut open,
        mut options,
        ..
    } = config.plan(&args.trace, &args.settings)?.single()?;
    (open.live, options.expectation) = (true, None);
    let trace = Trace::open(&args.trace, &open)?;
    let bus = super::find_and_tell(&trace, &options)?;
    let format = match args.format {
        Format::Text => EventFormat::Text,
        Format::Jsonl => EventFormat::Jsonl,
        Format::Csv => EventFormat::Csv,
        Format::Vcd => {
            let written = match AnnotatedVcd::new(&bus, stdout()) {
                Ok(mut writer) => super::observe(trace, bus, &mut writer)
                    .map(|outcome| writer.finish(outcome.end))?,
                Err(error) => Err(error),
            };
            return console::written(written).map(|()| PASSED);
        }
    };
    let mut decoder = Decoder::new(format, stdout());
    let outcome = super::observe(trace, bus, &mut decoder)?;
    console::written(decoder.finish())?;
    console::notes(
        &outcome.bus.title(),
        (outcome.frames == 0)
            .then(|| "no frame; `ledscope check` may say why".into())
            .as_slice(),
    );
    Ok(PASSED)
}
