//! The readers, through the crate's own interface.

mod analyzers;
mod differential;
mod fast_path;
mod filters;
mod fst;
mod fuzz;
mod limits;
mod look_ahead;
mod scopes;
mod table_numbers;
mod table_threads;
mod tables;
mod vcd;

use std::io::{Cursor, Write};
use std::ops::ControlFlow;

use ledscope_wave::{Level, OpenOptions, Probe, Step, Trace, Turnstile};

fn open(content: impl AsRef<[u8]>, options: &OpenOptions) -> Result<Trace, String> {
    Trace::from_reader("t", Cursor::new(content.as_ref().to_vec()), options)
        .map_err(|error| error.to_string())
}

fn open_file(content: impl AsRef<[u8]>, options: &OpenOptions) -> (Trace, tempfile::NamedTempFile) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    (Trace::open(file.path(), options).unwrap(), file)
}

/// Every bit of every logic signal, the highest first.
fn all_bits(trace: &Trace) -> Vec<Probe> {
    let logic = trace
        .info()
        .signals
        .iter()
        .filter(|signal| signal.is_logic());
    logic
        .flat_map(|signal| {
            (0..signal.width())
                .rev()
                .map(|offset| Probe::new(signal.net(), offset))
        })
        .collect()
}

fn steps(trace: Trace, probes: &[Probe]) -> Result<(Vec<Step>, Vec<String>), String> {
    let all = Turnstile::new(Vec::new());
    let ending = trace.read(probes, &|batch| {
        all.pass(batch.index, |all: &mut Vec<Step>| {
            assert!(all.last().is_none_or(|last| last.levels() == batch.before));
            all.extend(batch.steps);
        });
        ControlFlow::Continue(())
    });
    Ok((
        all.into_inner(),
        ending.map_err(|error| error.to_string())?.notes,
    ))
}

/// `ps:levels` for each step, with `!` before a gap; then the notes, or else the error.
fn describe(trace: Result<Trace, String>) -> String {
    let read = || {
        let trace = trace?;
        let probes = all_bits(&trace);
        let (steps, notes) = steps(trace, &probes)?;
        let level = |step: &Step, pin| match step.levels().get(pin) {
            Level::Low => '0',
            Level::High => '1',
            Level::Unknown => 'x',
        };
        let text = |step: &Step| {
            format!(
                "{}{}:{}",
                if step.is_gap() { "!" } else { "" },
                step.time().ps(),
                (0..probes.len())
                    .map(|pin| level(step, pin))
                    .collect::<String>()
            )
        };
        Ok(steps
            .iter()
            .map(text)
            .chain(notes)
            .collect::<Vec<_>>()
            .join(" "))
    };
    read().unwrap_or_else(|error: String| error)
}

fn read(content: impl AsRef<[u8]>) -> String {
    describe(open(content, &OpenOptions::default()))
}

/// The names, the rate and the steps.
fn summary(content: impl AsRef<[u8]>) -> String {
    let trace = match open(content, &OpenOptions::default()) {
        Ok(trace) => trace,
        Err(error) => return error,
    };
    let info = trace.info();
    let names: Vec<_> = info.signals.iter().map(|signal| signal.path()).collect();
    let rate = match (&info.untimed, info.sampling) {
        (Some(why), _) => why.clone(),
        (None, Some(sampling)) => sampling.period.to_string(),
        (None, None) => "exact".to_owned(),
    };
    format!("{}; {rate}; {}", names.join(","), describe(Ok(trace)))
}

fn at_rate(rate: &str) -> OpenOptions {
    options(|options| options.sample_period = Some(rate.parse().unwrap()))
}

fn options(set: impl FnOnce(&mut OpenOptions)) -> OpenOptions {
    let mut options = OpenOptions::default();
    set(&mut options);
    options
}

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

const TWO_WIRES: &str =
    "$timescale 1ps $end $var wire 1 ! a $end $var wire 1 \" b $end $enddefinitions $end\n";
