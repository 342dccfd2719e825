//! What `ledscope-report` exports.

use std::fmt::{Debug, Display};
use std::io::Write;

use ledscope_check::{Bus, Observer, Outcome, Rule, Wiring};
use ledscope_model::Part;
use ledscope_report::{
    AnnotatedVcd, Board, Checked, Decoder, EventFormat, Leds, Picture, PlotKind, Recorder,
    Snapshot, Transcript, describe_bus, diff, explain, fit_table, github, html, json, junit,
    part_sheet, part_table, plot, rule_manual, rule_table, signals_json, signals_text, summary,
    text,
};
use ledscope_wave::{Signal, Time};

implements!(AnnotatedVcd<Vec<u8>>: Observer);
fn annotated_vcd_new<W: Write>(bus: &Bus, output: W) -> std::io::Result<AnnotatedVcd<W>> {
    AnnotatedVcd::new(bus, output)
}
fn annotated_vcd_finish<W: Write>(this: AnnotatedVcd<W>, end: Time) -> std::io::Result<()> {
    AnnotatedVcd::finish(this, end)
}

implements!(Board: Send, Sync, Debug, Clone, Default, PartialEq);
fn board_fields(this: Board) {
    let _: Option<f64> = this.rext_ohm;
    let _: Option<f64> = this.vled;
    let _: Option<f64> = this.vf;
    let _: Option<String> = this.package;
    let _: Option<f64> = this.ambient_c;
}
const _: fn(&Board, &Part) -> Result<(), ledscope_check::Error> = Board::validate;

implements!(Checked: Send, Sync, Debug, Clone, From<Outcome>);
fn checked_variants(this: Checked) {
    match this {
        Checked::Done(first, second) => {
            let _: Box<Outcome> = first;
            let _: Option<Leds> = second;
        }
        Checked::Unreadable { path, message } => {
            let _: String = path;
            let _: String = message;
        }
        Checked::Testbench { name, message } => {
            let _: String = name;
            let _: String = message;
        }
    }
}
const _: fn(&Checked) -> u8 = Checked::status;

implements!(Decoder<Vec<u8>>: Observer);
fn decoder_new<W: Write>(format: EventFormat, output: W) -> Decoder<W> {
    Decoder::new(format, output)
}
fn decoder_finish<W: Write>(this: Decoder<W>) -> std::io::Result<()> {
    Decoder::finish(this)
}

implements!(EventFormat: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
const _: &[EventFormat] = &[EventFormat::Text, EventFormat::Jsonl, EventFormat::Csv];

implements!(Leds: Send, Sync, Debug, Clone);
const _: fn(&Outcome, &Board) -> Option<Leds> = Leds::new;

fn picture_svg<'a>(this: &Picture<'a>) -> String {
    Picture::svg(this)
}
fn picture_png<'a>(this: &Picture<'a>) -> Vec<u8> {
    Picture::png(this)
}

implements!(PlotKind: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
const _: &[PlotKind] = &[
    PlotKind::Waveform,
    PlotKind::Margins,
    PlotKind::Histograms,
    PlotKind::Findings,
    PlotKind::First,
    PlotKind::Worst,
    PlotKind::Modes,
    PlotKind::Frames,
    PlotKind::Detection,
    PlotKind::Duty,
    PlotKind::Panel,
];

implements!(Recorder: Send, Sync, Debug, Clone, Observer);
const _: fn(Option<Time>) -> Recorder = Recorder::new;

implements!(Snapshot: Send, Sync, Debug, Clone, PartialEq, Eq, Display);
fn snapshot_new<'a>(
    buses: impl IntoIterator<Item = (&'a Outcome, &'a Transcript)>,
    times: bool,
) -> Snapshot {
    Snapshot::new(buses, times)
}
const _: fn(&str, &str) -> Result<Snapshot, ledscope_check::Error> = Snapshot::parse;
const _: fn(&Snapshot) -> bool = Snapshot::has_times;
const _: fn(&Snapshot, &Snapshot) -> Snapshot = Snapshot::among_buses_of;
const _: fn(&Snapshot, &Snapshot) -> Option<String> = Snapshot::difference;

implements!(Transcript: Send, Sync, Debug, Clone, Default, Observer);
fn transcript_frames(this: &Transcript) -> impl Iterator<Item = &str> {
    Transcript::frames(this)
}

const _: fn(&Bus) -> String = describe_bus;
const _: fn([(&Outcome, &Transcript); 2], bool) -> (String, bool) = diff;
const _: fn(Rule) -> String = explain;
const _: fn(&[Outcome]) -> String = fit_table;
const _: fn(&Checked) -> String = github;
const _: fn(&[Checked]) -> String = html;
const _: fn(&[Checked]) -> String = json;
const _: fn(&[Checked]) -> String = junit;
const _: fn(&Part) -> String = part_sheet;
const _: fn(&[Part]) -> String = part_table;
fn call_plot<'a>(
    outcome: &'a Outcome,
    recorder: &'a Recorder,
    kind: PlotKind,
    rule: Option<Rule>,
) -> Result<Picture<'a>, ledscope_check::Error> {
    plot(outcome, recorder, kind, rule)
}
const _: fn() -> String = rule_manual;
const _: fn() -> String = rule_table;
const _: fn(&[Signal], &[Option<u64>], &Result<Wiring, ledscope_check::Error>) -> String =
    signals_json;
const _: fn(&[Signal], &[Option<u64>], &Result<Wiring, ledscope_check::Error>) -> String =
    signals_text;
const _: fn(&[Checked]) -> String = summary;
const _: fn(&Checked, bool) -> String = text;
