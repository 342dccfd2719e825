//! What `ledscope-check` exports.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{ControlFlow, Range, RangeInclusive};
use std::str::FromStr;

use ledscope_check::{
    Bus, ChainLength, ChainOrigin, Checker, Detection, Edit, Error, Event, Excerpt, Expectation,
    Fault, Finding, Frame, History, Instance, Layout, Lights, Limit, Margin, Measurement, Observer,
    Options, Outcome, Pin, PinNames, Replay, Role, Rule, RuleLevel, Severity, Timeline, Verdict,
    Waiver, Wiring, align, counted, run,
};
use ledscope_model::{Bits, Chain, Mode, Part};
use ledscope_wave::{Batch, Level, Levels, SamplePeriod, Sampling, Step, Time, Trace};

implements!(Bus: Send, Sync, Debug, Clone);
fn bus_fields(this: Bus) {
    let _: String = this.trace;
    let _: &'static str = this.format;
    let _: Option<Sampling> = this.sampling;
    let _: Wiring = this.wiring;
    let _: usize = this.bits;
    let _: ChainOrigin = this.origin;
    let _: Options = this.options;
    let _: Vec<String> = this.notes;
}
const _: fn(&Trace, &Options) -> Result<Bus, Error> = Bus::find;
const _: fn(&Trace, &Options) -> Result<Bus, Error> = Bus::find_timed;
const _: fn(&str, &Options) -> Result<Bus, Error> = Bus::live;
const _: fn(&Bus) -> usize = Bus::chips;
const _: fn(&Bus) -> String = Bus::title;

implements!(ChainLength: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn chain_length_variants(this: ChainLength) {
    match this {
        ChainLength::Chips(first) => {
            let _: usize = first;
        }
        ChainLength::Bits(first) => {
            let _: usize = first;
        }
    }
}
const _: fn(ChainLength, usize) -> usize = ChainLength::bits;

implements!(ChainOrigin: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn chain_origin_variants(this: ChainOrigin) {
    match this {
        ChainOrigin::Given | ChainOrigin::Assumed => {}
        ChainOrigin::Inferred(first) => {
            let _: u64 = first;
        }
        _ => {}
    }
}

implements!(Checker<'static>: Send, Sync);
fn checker_new<'a>(bus: Bus, observer: &'a mut dyn Observer) -> Result<Checker<'a>, Error> {
    Checker::new(bus, observer)
}
fn checker_feed<'a>(this: &Checker<'a>, batch: Batch<'_>) -> ControlFlow<()> {
    Checker::feed(this, batch)
}
fn checker_finish<'a>(this: Checker<'a>, end: Option<Time>) -> Outcome {
    Checker::finish(this, end)
}

implements!(Detection: Send, Sync, Debug, Clone, PartialEq, Eq);
fn detection_fields(this: Detection) {
    let _: Time = this.time;
    let _: Vec<Bits> = this.result;
    let _: Vec<Bits> = this.tested;
    let _: Vec<Fault> = this.faults;
}

implements!(Edit: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn edit_variants(this: Edit) {
    match this {
        Edit::Changed(first, second) => {
            let _: usize = first;
            let _: usize = second;
        }
        Edit::OnlyLeft(first, second) => {
            let _: usize = first;
            let _: usize = second;
        }
        Edit::OnlyRight(first, second) => {
            let _: usize = first;
            let _: usize = second;
        }
    }
}

implements!(Error: Send, Sync, Debug, Clone, std::error::Error, Display, From<ledscope_wave::Error>);
fn error_new(message: impl Into<String>) -> Error {
    Error::new(message)
}
const _: fn(&str, &str, Range<usize>, &str) -> Error = Error::at;

implements!(Event<'static>: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn event_variants<'a>(this: Event<'a>) {
    match this {
        Event::Frame(first) => {
            let _: &'a Frame = first;
        }
        Event::Configuration(first) => {
            let _: &'a Frame = first;
        }
        Event::Mode { time, mode } => {
            let _: Time = time;
            let _: Mode = mode;
        }
        Event::Detection(first) => {
            let _: &'a Detection = first;
        }
        Event::Power {
            time,
            lane,
            chip,
            shutdown,
        } => {
            let _: Time = time;
            let _: usize = lane;
            let _: usize = chip;
            let _: bool = shutdown;
        }
        _ => {}
    }
}
fn event_time(this: &Event<'_>) -> Time {
    Event::time(this)
}

implements!(Excerpt: Send, Sync, Debug, Clone, Default, PartialEq, Eq);
fn excerpt_fields(this: Excerpt) {
    let _: Vec<Step> = this.steps;
}
const _: fn(Vec<Step>) -> Excerpt = Excerpt::new;
const _: fn(&Excerpt, usize, Time, Time) -> Vec<(Time, Level)> = Excerpt::changes;

implements!(Expectation: Send, Sync, Debug, Clone);
const _: fn(&str, &str) -> Result<Expectation, Error> = Expectation::parse;

implements!(Fault: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn fault_fields(this: Fault) {
    let _: usize = this.lane;
    let _: usize = this.chip;
    let _: usize = this.channel;
}

implements!(Finding: Send, Sync, Debug, Clone);
fn finding_fields(this: Finding) {
    let _: Rule = this.rule;
    let _: Severity = this.severity;
    let _: u64 = this.count;
    let _: Vec<Instance> = this.instances;
    let _: usize = this.worst;
    let _: Option<String> = this.cause;
    let _: Option<SamplePeriod> = this.deciding_rate;
    let _: Timeline = this.timeline;
}

implements!(Frame: Send, Sync, Debug, Clone, PartialEq, Eq);
fn frame_fields(this: Frame) {
    let _: Time = this.time;
    let _: u64 = this.index;
    let _: u64 = this.clocks;
    let _: Vec<Bits> = this.data;
    let _: bool = this.open;
}

implements!(History: Send, Sync, Debug, Clone);
fn history_fields(this: History) {
    let _: Vec<(Time, Mode)> = this.modes;
    let _: Vec<Detection> = this.detections;
    let _: u64 = this.detection_count;
    let _: Option<(Time, Time)> = this.frame_span;
}
const _: fn(&History) -> Option<Time> = History::modes_known_to;
const _: fn(&History) -> &[Frame] = History::frames;
const _: fn(&History) -> Vec<(Time, usize)> = History::chips_shut_down;
const _: fn(&History, usize, usize, Time) -> Time = History::shutdown_time;

implements!(Instance: Send, Sync, Debug, Clone, PartialEq, Eq);
fn instance_fields(this: Instance) {
    let _: Time = this.time;
    let _: String = this.message;
    let _: Option<Measurement> = this.measurement;
    let _: Option<Excerpt> = this.excerpt;
}

implements!(Layout: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn layout_fields(this: Layout) {
    let _: usize = this.lanes;
    let _: bool = this.has_oe;
    let _: bool = this.has_sdo;
    let _: usize = this.row_lines;
}
const _: Layout = Layout::FIVE_PINS;
const _: fn(Layout, Role) -> Range<usize> = Layout::pins;
const _: fn(Layout) -> usize = Layout::width;
const _: fn(Layout) -> Levels = Layout::unknown;
const _: fn(Layout, Levels) -> Option<usize> = Layout::row;

implements!(Lights: Send, Sync, Debug, Clone);
const _: fn(&Lights, usize, usize) -> Time = Lights::on_time;
const _: fn(&Lights) -> Time = Lights::enabled_time;
const _: fn(&Lights) -> Time = Lights::uncertain_time;
const _: fn(&Lights, Time) -> Time = Lights::unrecorded_time;
const _: fn(&Lights) -> usize = Lights::rows;
const _: fn(&Lights, usize, usize, usize) -> Option<f64> = Lights::brightness;
const _: fn(&Lights) -> (usize, usize) = Lights::peak_outputs;
const _: fn(&Lights) -> Option<f64> = Lights::scan_rate;

implements!(Limit: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord);
const _: &[Limit] = &[
    Limit::ClkPeriod,
    Limit::CascadePeriod,
    Limit::ClkHigh,
    Limit::ClkLow,
    Limit::SdiSetup,
    Limit::SdiHold,
    Limit::LeHigh,
    Limit::LeLow,
    Limit::LeRiseSetup,
    Limit::LeFallSetup,
    Limit::LeHold,
    Limit::LeFallAfter,
    Limit::LeFallBefore,
    Limit::OeLow,
    Limit::SdoRise,
    Limit::SdoFall,
    Limit::KeyLeSetup,
    Limit::KeyLeHold,
    Limit::KeyOeSetup,
    Limit::KeyOeHold,
    Limit::DetectTime,
    Limit::WakeUp,
    Limit::DarkBeforeRow,
    Limit::DarkAfterRow,
    Limit::DarkBeforeLatch,
    Limit::DarkAfterLatch,
];
const _: &[Limit] = Limit::ALL;
const _: fn(Limit) -> Rule = Limit::rule;
const _: fn(Limit) -> (Role, Role) = Limit::pins;
const _: fn(Limit) -> &'static str = Limit::name;
const _: fn(Limit) -> bool = Limit::is_maximum;

implements!(Margin: Send, Sync, Debug, Clone);
fn margin_fields(this: Margin) {
    let _: Limit = this.limit;
    let _: Time = this.required;
    let _: String = this.citation;
    let _: u64 = this.count;
    let _: Option<(Time, Time)> = this.worst;
    let _: Option<Verdict> = this.verdict;
}
const _: fn(&Margin) -> Vec<(Time, u64)> = Margin::distribution;
const _: fn(&Margin) -> Option<Time> = Margin::slack;

implements!(Measurement: Send, Sync, Debug, Clone, PartialEq, Eq);
fn measurement_fields(this: Measurement) {
    let _: Limit = this.limit;
    let _: Time = this.measured;
    let _: Time = this.required;
    let _: String = this.citation;
    let _: usize = this.lane;
}

struct OwnObserver;
impl Observer for OwnObserver {
    fn event(&mut self, _: Event<'_>, _: u64) {
        unreachable!()
    }
    fn steps(&mut self, _: &[Step], _: &[(u64, Rule)]) -> ControlFlow<()> {
        unreachable!()
    }
    fn wants_findings(&self) -> bool {
        unreachable!()
    }
}
struct LeastObserver;
impl Observer for LeastObserver {
    fn event(&mut self, _: Event<'_>, _: u64) {
        unreachable!()
    }
}

implements!(Options: Send, Sync, Debug, Clone, Default);
fn options_fields(this: Options) {
    let _: Option<String> = this.name;
    let _: Part = this.part;
    let _: Option<ChainLength> = this.chain;
    let _: PinNames = this.pins;
    let _: Option<usize> = this.sdo_after;
    let _: Time = this.skew;
    let _: Option<Time> = this.blanking;
    let _: Option<Expectation> = this.expectation;
    let _: bool = this.fold_repeats;
    let _: BTreeMap<Rule, RuleLevel> = this.levels;
    let _: bool = this.deny_warnings;
    let _: bool = this.deny_inconclusive;
    let _: Vec<Waiver> = this.waivers;
    let _: bool = this.detail;
    let _: bool = this.starts_late;
}

implements!(Outcome: Send, Sync, Debug, Clone);
fn outcome_fields(this: Outcome) {
    let _: Bus = this.bus;
    let _: Time = this.start;
    let _: Time = this.end;
    let _: u64 = this.clocks;
    let _: u64 = this.frames;
    let _: Vec<Finding> = this.findings;
    let _: Vec<Margin> = this.margins;
    let _: Vec<(Rule, String)> = this.unchecked;
    let _: Vec<(Waiver, u64)> = this.waived;
    let _: Vec<String> = this.notes;
    let _: History = this.history;
    let _: Option<Lights> = this.lights;
}
const _: fn(&Outcome, &Finding) -> bool = Outcome::fails_on;
const _: fn(&Outcome) -> Verdict = Outcome::verdict;
const _: fn(&Outcome, Severity) -> u64 = Outcome::count;

implements!(Pin: Send, Sync, Debug, Clone, PartialEq, Eq);
fn pin_fields(this: Pin) {
    let _: Role = this.role;
    let _: String = this.signal;
    let _: Option<String> = this.reason;
}

implements!(PinNames: Send, Sync, Debug, Clone, Default, PartialEq, Eq);
fn pin_names_fields(this: PinNames) {
    let _: Option<String> = this.clk;
    let _: Vec<String> = this.sdi;
    let _: Option<String> = this.le;
    let _: Option<String> = this.oe;
    let _: Vec<String> = this.sdo;
    let _: Vec<String> = this.rows;
}

implements!(Replay: Send, Sync, Debug, Clone);
fn replay_fields(this: Replay) {
    let _: Chain = this.chain;
}
const _: fn(&Bus) -> Replay = Replay::new;
const _: fn(&Replay) -> Levels = Replay::levels;
const _: fn(&mut Replay, Step) -> bool = Replay::step;

implements!(Role: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Display);
const _: &[Role] = &[
    Role::Clk,
    Role::Le,
    Role::Oe,
    Role::Sdi,
    Role::Sdo,
    Role::Row,
];

implements!(Rule: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Display, FromStr<Err = String>);
const _: &[Rule] = &[
    Rule::ClkPeriod,
    Rule::ClkWidth,
    Rule::SdiSetup,
    Rule::SdiHold,
    Rule::LeWidth,
    Rule::LeSetup,
    Rule::LeHold,
    Rule::OeWidth,
    Rule::SdoDelay,
    Rule::SdoMismatch,
    Rule::UnknownLevel,
    Rule::NoActivity,
    Rule::FrameShort,
    Rule::FrameMismatch,
    Rule::ModeSequence,
    Rule::KeyTiming,
    Rule::DetectClocks,
    Rule::DetectTime,
    Rule::DetectRepeat,
    Rule::FrameLong,
    Rule::LeRace,
    Rule::TransparentLatch,
    Rule::CascadePeriod,
    Rule::UnlatchedEnable,
    Rule::StrayResume,
    Rule::DetectPattern,
    Rule::DetectUnread,
    Rule::DetectUnfinished,
    Rule::LedFault,
    Rule::WakeUp,
    Rule::GhostRow,
    Rule::GhostLatch,
    Rule::Blanking,
];
const _: &[Rule] = Rule::ALL;
const _: fn(Rule) -> &'static str = Rule::name;
const _: fn(Rule) -> Severity = Rule::severity;
const _: fn(Rule) -> &'static str = Rule::checks;
const _: fn(Rule) -> &'static str = Rule::why;
const _: fn(Rule) -> &'static str = Rule::fix;

implements!(RuleLevel: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
const _: &[RuleLevel] = &[RuleLevel::Allow, RuleLevel::Warn, RuleLevel::Deny];

implements!(Severity: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Display);
const _: &[Severity] = &[Severity::Error, Severity::Warning, Severity::Inconclusive];

implements!(Timeline: Send, Sync, Debug, Clone, Default);
fn timeline_buckets(this: &Timeline) -> impl Iterator<Item = (Time, u64)> + '_ {
    Timeline::buckets(this)
}

implements!(Verdict: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Display);
const _: &[Verdict] = &[Verdict::Pass, Verdict::Inconclusive, Verdict::Fail];

implements!(Waiver: Send, Sync, Debug, Clone, PartialEq, Eq);
fn waiver_fields(this: Waiver) {
    let _: Rule = this.rule;
    let _: RangeInclusive<Time> = this.during;
    let _: String = this.reason;
}
fn waiver_new(rule: Rule, during: RangeInclusive<Time>, reason: impl Into<String>) -> Waiver {
    Waiver::new(rule, during, reason)
}

implements!(Wiring: Send, Sync, Debug, Clone, PartialEq, Eq);
const _: fn(&Trace, &Options) -> Result<(Wiring, Vec<String>), Error> = Wiring::find;
const _: fn(&Wiring) -> &[Pin] = Wiring::pins;
fn wiring_of(this: &Wiring, role: Role) -> impl Iterator<Item = &Pin> {
    Wiring::of(this, role)
}
const _: fn(&Wiring) -> Layout = Wiring::layout;
const _: fn(&Wiring) -> Vec<(usize, Role, String)> = Wiring::rows;

fn call_align(left: &[u64], right: &[u64], same: impl Fn(usize, usize) -> bool) -> Vec<Edit> {
    align(left, right, same)
}
fn call_counted(count: impl Into<u64>, noun: &str) -> String {
    counted(count, noun)
}
const _: fn(Trace, Vec<(Bus, &mut dyn Observer)>) -> Result<Vec<Outcome>, Error> = run;
