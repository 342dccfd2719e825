//! What `ledscope-wave` exports.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::Read;
use std::ops::{Add, AddAssign, ControlFlow, Sub};
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use ledscope_wave::{
    Appetite, Batch, Ending, Error, Info, Level, Levels, MAX_PROBES, OpenOptions, PeriodOrigin,
    Probe, Progress, SamplePeriod, Sampling, Signal, Step, Time, Timescale, Trace, Turnstile,
    is_catching_panics, ordered_time, printable,
};

implements!(Appetite: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn appetite_variants(this: Appetite) {
    match this {
        Appetite::Hungry | Appetite::Content | Appetite::Full => {}
    }
}

implements!(Batch<'static>: Send, Sync, Debug, Clone, Copy);
fn batch_fields<'a>(this: Batch<'a>) {
    let _: u64 = this.index;
    let _: Levels = this.before;
    let _: &'a [Step] = this.steps;
}
fn batch_new<'a>(index: u64, before: Levels, steps: &'a [Step]) -> Batch<'a> {
    Batch::new(index, before, steps)
}
fn batch_levels_before<'a>(this: &Batch<'a>, at: usize) -> Levels {
    Batch::levels_before(this, at)
}

implements!(Ending: Send, Sync, Debug, Clone, Default);
fn ending_fields(this: Ending) {
    let _: Option<Time> = this.time;
    let _: Vec<String> = this.notes;
}

implements!(Error: Send, Sync, Debug, Clone, std::error::Error, Display);
const _: fn(&Error) -> bool = Error::is_unrecognised;

implements!(Info: Send, Sync, Debug, Clone, Default);
fn info_fields(this: Info) {
    let _: &'static str = this.format;
    let _: Option<Sampling> = this.sampling;
    let _: Option<String> = this.untimed;
    let _: Vec<Signal> = this.signals;
}

implements!(Level: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn level_variants(this: Level) {
    match this {
        Level::Low | Level::High | Level::Unknown => {}
    }
}

implements!(Levels: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq);
fn levels_fields(this: Levels) {
    let _: u64 = this.high;
    let _: u64 = this.unknown;
    let _ = Levels {
        high: this.high,
        unknown: this.unknown,
    };
}
const _: fn(&[Probe]) -> Levels = Levels::unknown_for;
const _: fn(Levels, usize) -> Level = Levels::get;
const _: fn(&mut Levels, usize, Level) = Levels::set;
const _: fn(Levels) -> u64 = Levels::low;
const _: fn(Levels, Levels) -> u64 = Levels::changes;

const _: usize = MAX_PROBES;

implements!(OpenOptions: Send, Sync, Debug, Clone, Default);
fn open_options_fields(this: OpenOptions) {
    let _: Option<Timescale> = this.timescale;
    let _: Option<SamplePeriod> = this.sample_period;
    let _: Option<Time> = this.from;
    let _: Option<Time> = this.to;
    let _: Option<Time> = this.deglitch;
    let _: bool = this.live;
    let _: Option<usize> = this.chunk_bytes;
}

implements!(PeriodOrigin: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
const _: &[PeriodOrigin] = &[
    PeriodOrigin::Stated,
    PeriodOrigin::Given,
    PeriodOrigin::Inferred,
];

implements!(Probe: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn probe_fields(this: Probe) {
    let _: Option<u32> = this.net;
    let _: u32 = this.offset;
    let _: bool = this.invert;
    let _: Level = this.floating;
}
const _: Probe = Probe::TIED_LOW;
const _: fn(u32, u32) -> Probe = Probe::new;

implements!(Progress: Send, Sync, Debug, Clone);
const _: fn(&Progress) -> u64 = Progress::bytes;

implements!(SamplePeriod: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, FromStr<Err = String>, Display);
const _: fn(SamplePeriod) -> (u64, u64) = SamplePeriod::fraction;
const _: fn(SamplePeriod) -> Time = SamplePeriod::duration;
const _: fn(SamplePeriod) -> f64 = SamplePeriod::hertz;

implements!(Sampling: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn sampling_fields(this: Sampling) {
    let _: SamplePeriod = this.period;
    let _: PeriodOrigin = this.origin;
    let _: Time = this.resolution;
}

implements!(Signal: Send, Sync, Debug, Clone, PartialEq, Eq);
const _: fn(&Signal) -> &str = Signal::scope;
const _: fn(&Signal) -> &str = Signal::name;
const _: fn(&Signal) -> String = Signal::path;
const _: fn(&Signal) -> u32 = Signal::width;
const _: fn(&Signal) -> u32 = Signal::net;
const _: fn(&Signal) -> bool = Signal::is_logic;
const _: fn(&Signal, i64) -> Option<u32> = Signal::offset_of;
const _: fn(&Signal, u32) -> i64 = Signal::index_of;

implements!(Step: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
const _: fn(Time, Levels) -> Step = Step::new;
const _: fn(Step) -> Time = Step::time;
const _: fn(Step) -> Levels = Step::levels;
const _: fn(Step, Levels) -> Step = Step::with_levels;
const _: fn(Step) -> bool = Step::is_gap;
const _: fn(Step, Levels) -> u64 = Step::irregularity;
const _: fn(Step) -> bool = Step::is_rounded;

implements!(Time: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Add<Output = Time>, AddAssign, Sub<Output = Time>, Display, FromStr<Err = String>);
const _: Time = Time::ZERO;
const _: Time = Time::MAX;
const _: Time = Time::MIN;
const fn time_from_ps(ps: i64) -> Time {
    Time::from_ps(ps)
}
const fn time_from_ns(ns: i64) -> Time {
    Time::from_ns(ns)
}
const fn time_ps(this: Time) -> i64 {
    Time::ps(this)
}
const _: fn(Time) -> f64 = Time::seconds;
const _: fn(Time) -> Time = Time::rounded;

implements!(Timescale: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, FromStr<Err = String>);

implements!(Trace: Send, Sync);
const _: fn(&Path, &OpenOptions) -> Result<Trace, Error> = Trace::open;
fn trace_from_reader(
    name: &str,
    input: impl Read + Send + 'static,
    options: &OpenOptions,
) -> Result<Trace, Error> {
    Trace::from_reader(name, input, options)
}
const _: fn(&Path) -> bool = Trace::is_export_folder;
const _: fn(&Trace) -> &str = Trace::name;
const _: fn(&Trace) -> &Info = Trace::info;
const _: fn(&Trace) -> bool = Trace::is_live;
const _: fn(&Trace) -> Progress = Trace::progress;
const _: fn(&Trace, &[Probe], &mut (dyn FnMut(Batch<'_>) -> Appetite + Send)) -> Result<(), Error> =
    Trace::look_ahead;
const _: fn(
    Trace,
    &[Probe],
    &(dyn Fn(Batch<'_>) -> ControlFlow<()> + Sync),
) -> Result<Ending, Error> = Trace::read;
const _: fn(Trace) -> Result<(Vec<Option<u64>>, Ending), Error> = Trace::count_rises;

implements!(Turnstile<u8>: Debug, Default);
fn turnstile_new<T>(state: T) -> Turnstile<T> {
    Turnstile::new(state)
}
fn turnstile_pass<T, R>(this: &Turnstile<T>, ticket: u64, work: impl FnOnce(&mut T) -> R) -> R {
    Turnstile::pass(this, ticket, work)
}
fn turnstile_into_inner<T>(this: Turnstile<T>) -> T {
    Turnstile::into_inner(this)
}

const _: fn() -> bool = is_catching_panics;
const _: fn() -> Duration = ordered_time;
const _: fn(&str) -> Cow<'_, str> = printable;
