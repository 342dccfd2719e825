//! `ledscope decode`.

use std::io::{Stdout, stdout};
use std::path::PathBuf;

use clap::ValueEnum;
use ledscope_check::{Bus, Error, Outcome};
use ledscope_report::{AnnotatedVcd, Decoder, EventFormat, data_caveats};
use ledscope_wave::Trace;

use crate::cli::status::PASSED;
use crate::cli::{console, flags};
use crate::settings::{Config, Group, Settings};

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
    flags::warn_of_useless("decode", &args.settings, |key| {
        key.group == Group::Board
            || flags::is_for_pictures(key)
            || ["expect", "fold-repeats"].contains(&key.name)
    });
    let mut setup = config.plan(&args.trace, &args.settings)?.single()?;
    setup.open.live = true;
    setup.options.expectation = None;
    setup.options.panel.expected = None;
    let trace = Trace::open(&args.trace, &setup.open)?;
    let bus = super::find_and_tell(&trace, &setup.options)?;
    let is_timed = trace.info().untimed.is_none();
    let outcome = match args.format {
        Format::Text => print_events(trace, bus, EventFormat::Text)?,
        Format::Jsonl => print_events(trace, bus, EventFormat::Jsonl)?,
        Format::Csv => print_events(trace, bus, EventFormat::Csv)?,
        Format::Vcd => match AnnotatedVcd::new(&bus, stdout()) {
            Ok(writer) => print_annotated_vcd(trace, bus, writer)?,
            Err(error) => return console::written(Err(error)).map(|()| PASSED),
        },
    };
    console::notes(&outcome.bus.title(), &data_caveats(&outcome, is_timed));
    Ok(PASSED)
}

fn print_events(trace: Trace, bus: Bus, format: EventFormat) -> Result<Outcome, Error> {
    let mut decoder = Decoder::new(format, stdout());
    if trace.info().untimed.is_some() {
        decoder = decoder.untimed();
    }
    let outcome = super::observe(trace, bus, &mut decoder)?;
    console::written(decoder.finish())?;
    if outcome.frames == 0 {
        console::note(
            &outcome.bus.title(),
            "no frame; `ledscope check` may say why",
        );
    }
    Ok(outcome)
}

fn print_annotated_vcd(
    trace: Trace,
    bus: Bus,
    mut writer: AnnotatedVcd<Stdout>,
) -> Result<Outcome, Error> {
    let outcome = super::observe(trace, bus, &mut writer)?;
    console::written(writer.finish(outcome.end))?;
    Ok(outcome)
}
