//! `check --format json`. Fields may be added; none is ever renamed or removed within schema 1.

use std::io::{self, Write};

use ledscope_check::{
    ChainOrigin, Finding, Instance, Leds, Margin, Outcome, Rule, RuleReport, RuleStatus, Severity,
    Verdict, Wiring,
};
use ledscope_wave::{PeriodOrigin, Time};
use serde::{Serialize, Serializer};

use crate::checked::Checked;
use crate::events::record::as_text;
use crate::leds::{self, Figure};
use crate::writer::{ResultWriter, write_all};

pub(crate) const SCHEMA: u32 = 1;

/// All results as one document.
pub fn json(results: &[Checked]) -> String {
    write_all(JsonWriter::default(), results)
}

/// Writes the same document as [`json`], a result at a time.
#[derive(Debug, Default)]
pub struct JsonWriter {
    has_results: bool,
}

fn document_start() -> String {
    format!("{{\n  \"schema\": {SCHEMA},\n  \"traces\": [")
}

impl ResultWriter for JsonWriter {
    fn add(&mut self, checked: &Checked, output: &mut dyn Write) -> io::Result<()> {
        let mut text = if self.has_results {
            ",".into()
        } else {
            document_start()
        };
        self.has_results = true;
        for line in serde_json::to_string_pretty(&Entry::new(checked))?.lines() {
            text += "\n    ";
            text += line;
        }
        output.write_all(text.as_bytes())
    }

    fn finish(&mut self, output: &mut dyn Write) -> io::Result<()> {
        if self.has_results {
            writeln!(output, "\n  ]\n}}")
        } else {
            writeln!(output, "{}]\n}}", document_start())
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Entry<'a> {
    Checked(Box<TraceJson<'a>>),
    Broken(BrokenJson<'a>),
}

impl<'a> Entry<'a> {
    fn new(checked: &'a Checked) -> Self {
        let (path, verdict, error) = match checked {
            Checked::Done(outcome, leds) => {
                return Self::Checked(Box::new(TraceJson::new(outcome, leds.as_ref())));
            }
            Checked::Unreadable { path, message } => (path, BrokenVerdict::Error, message),
            Checked::Testbench { name, message } => (name, BrokenVerdict::Fail, message),
        };
        Self::Broken(BrokenJson {
            path,
            verdict,
            error,
            frames: 0,
            findings: [],
        })
    }
}

/// A trace that could not be read, or a testbench that failed. It has the fields that scripts
/// expect of every entry.
#[derive(Serialize)]
struct BrokenJson<'a> {
    path: &'a str,
    verdict: BrokenVerdict,
    error: &'a str,
    frames: u64,
    findings: [FindingJson<'a>; 0],
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum BrokenVerdict {
    Error,
    Fail,
}

#[derive(Serialize)]
struct TraceJson<'a> {
    path: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    bus: Option<&'a str>,
    #[serde(serialize_with = "as_text")]
    verdict: Verdict,
    frames: u64,
    clocks: u64,
    start_ps: i64,
    end_ps: i64,
    part: &'a str,
    vdd: f64,
    bits: usize,
    chain_inferred: bool,
    #[serde(flatten)]
    sampling: Option<SamplingJson>,
    /// Low and high, for a trace of volts.
    #[serde(skip_serializing_if = "Option::is_none")]
    thresholds_mv: Option<[i32; 2]>,
    pins: Vec<PinJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    settings: Option<SettingsJson<'a>>,
    findings: Vec<FindingJson<'a>>,
    margins: Vec<MarginJson<'a>>,
    exercised: ExercisedJson,
    rules: Vec<RuleJson<'a>>,
    unchecked: Vec<UncheckedJson<'a>>,
    waived: Vec<WaivedJson<'a>>,
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    leds: Option<LedsJson>,
}

impl<'a> TraceJson<'a> {
    fn new(outcome: &'a Outcome, leds: Option<&Leds>) -> Self {
        let bus = &outcome.bus;
        let unchecked = outcome
            .unchecked
            .iter()
            .map(|(rule, reason)| UncheckedJson {
                rule: *rule,
                reason,
            });
        let waived = outcome.waived.iter().map(|(waiver, count)| WaivedJson {
            rule: waiver.rule,
            reason: &waiver.reason,
            count: *count,
        });
        Self {
            path: &bus.trace,
            bus: bus.options.name.as_deref(),
            verdict: outcome.verdict(),
            frames: outcome.frames,
            clocks: outcome.clocks,
            start_ps: outcome.start.ps(),
            end_ps: outcome.end.ps(),
            part: &bus.options.part.name,
            vdd: bus.options.part.vdd(),
            bits: bus.bits,
            chain_inferred: bus.origin != ChainOrigin::Given,
            sampling: bus.sampling.map(|sampling| SamplingJson {
                sample_rate_hz: sampling.period.hertz(),
                sample_rate_inferred: sampling.origin == PeriodOrigin::Inferred,
            }),
            thresholds_mv: bus
                .thresholds()
                .map(|pair| [pair.low().millivolts(), pair.high().millivolts()]),
            pins: pins(&bus.wiring),
            settings: bus.options.origin.as_ref().map(|origin| SettingsJson {
                file: &origin.file,
                sections: &origin.sections,
            }),
            findings: outcome.findings.iter().map(FindingJson::new).collect(),
            margins: outcome.margins.iter().map(MarginJson::new).collect(),
            exercised: ExercisedJson {
                outputs: outcome.exercised.outputs(),
                never_on: outcome.exercised.never_on(),
                always_on: outcome.exercised.always_on(),
                detections: outcome.history.detection_count,
            },
            rules: outcome.rules.iter().map(RuleJson::new).collect(),
            unchecked: unchecked.collect(),
            waived: waived.collect(),
            notes: &outcome.notes,
            leds: leds.map(LedsJson::new),
        }
    }
}

#[derive(Serialize)]
struct SettingsJson<'a> {
    file: &'a str,
    sections: &'a [String],
}

#[derive(Serialize)]
struct SamplingJson {
    sample_rate_hz: f64,
    sample_rate_inferred: bool,
}

#[derive(Serialize)]
pub(crate) struct PinJson<'a> {
    role: String,
    signal: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

pub(crate) fn pins(wiring: &Wiring) -> Vec<PinJson<'_>> {
    let pins = wiring.pins().iter().map(|pin| PinJson {
        role: pin.role.to_string().to_lowercase(),
        signal: &pin.signal,
        reason: pin.reason.as_deref(),
    });
    pins.collect()
}

#[derive(Serialize)]
pub(crate) struct FindingJson<'a> {
    #[serde(serialize_with = "as_text")]
    rule: Rule,
    #[serde(serialize_with = "as_text")]
    severity: Severity,
    count: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deciding_rate_hz: Option<f64>,
    instances: Vec<InstanceJson<'a>>,
}

impl<'a> FindingJson<'a> {
    pub fn new(finding: &'a Finding) -> Self {
        Self {
            rule: finding.rule,
            severity: finding.severity,
            count: finding.count,
            cause: finding.cause.as_deref(),
            deciding_rate_hz: finding.deciding_rate.map(|rate| rate.hertz()),
            instances: finding.instances.iter().map(InstanceJson::new).collect(),
        }
    }
}

#[derive(Serialize)]
struct InstanceJson<'a> {
    time_ps: i64,
    #[serde(flatten)]
    measurement: Option<MeasurementJson>,
    message: &'a str,
}

#[derive(Serialize)]
struct MeasurementJson {
    measured_ps: i64,
    limit_ps: i64,
}

impl<'a> InstanceJson<'a> {
    fn new(instance: &'a Instance) -> Self {
        let measurement = instance.measurement.as_ref();
        Self {
            time_ps: instance.time.ps(),
            measurement: measurement.map(|measurement| MeasurementJson {
                measured_ps: measurement.measured.ps(),
                limit_ps: measurement.required.ps(),
            }),
            message: &instance.message,
        }
    }
}

#[derive(Serialize)]
struct MarginJson<'a> {
    name: &'static str,
    #[serde(serialize_with = "as_text")]
    rule: Rule,
    bound: Bound,
    /// Zero if `no_limit` says that the interval is only shown.
    limit_ps: i64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    no_limit: bool,
    source: &'a str,
    count: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    worst_ps: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slack_ps: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_ps: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Bound {
    Min,
    Max,
}

impl<'a> MarginJson<'a> {
    fn new(margin: &'a Margin) -> Self {
        Self {
            name: margin.limit.name(),
            rule: margin.limit.rule(),
            bound: if margin.limit.is_maximum() {
                Bound::Max
            } else {
                Bound::Min
            },
            limit_ps: margin.required.ps(),
            no_limit: !margin.has_limit,
            source: &margin.citation,
            count: margin.count,
            worst_ps: margin.worst.map(|(interval, _)| interval.ps()),
            slack_ps: margin.slack().map(Time::ps),
            time_ps: margin.worst.map(|(_, time)| time.ps()),
            verdict: margin.verdict.map(|verdict| verdict.to_string()),
        }
    }
}

#[derive(Serialize)]
struct ExercisedJson {
    outputs: usize,
    never_on: usize,
    always_on: usize,
    detections: u64,
}

#[derive(Serialize)]
struct RuleJson<'a> {
    #[serde(serialize_with = "as_text")]
    rule: Rule,
    #[serde(serialize_with = "as_text")]
    status: RuleStatus,
    /// Why it, or a part of it, could not run.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    /// The findings that were allowed or waived.
    #[serde(skip_serializing_if = "Option::is_none")]
    set_aside: Option<u64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    denied: bool,
}

impl<'a> RuleJson<'a> {
    fn new(report: &'a RuleReport) -> Self {
        let sets_aside = matches!(report.status, RuleStatus::Allowed | RuleStatus::Waived);
        Self {
            rule: report.rule,
            status: report.status,
            reason: report.obstacle.as_ref().map(|obstacle| &*obstacle.reason),
            set_aside: sets_aside.then_some(report.set_aside),
            denied: report.denied,
        }
    }
}

#[derive(Serialize)]
struct UncheckedJson<'a> {
    #[serde(serialize_with = "as_text")]
    rule: Rule,
    reason: &'a str,
}

#[derive(Serialize)]
struct WaivedJson<'a> {
    #[serde(serialize_with = "as_text")]
    rule: Rule,
    reason: &'a str,
    count: u64,
}

#[derive(Serialize)]
struct LedsJson {
    duration_ps: i64,
    /// By lane and bit, like `duty`.
    on_time_ps: Vec<Vec<i64>>,
    duty: Vec<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caveat: Option<&'static str>,
    warnings: Vec<String>,
    #[serde(flatten, serialize_with = "a_field_each")]
    figures: Vec<Figure>,
}

impl LedsJson {
    fn new(leds: &Leds) -> Self {
        Self {
            duration_ps: leds.duration.ps(),
            on_time_ps: each_on_time(leds, Time::ps),
            duty: each_on_time(leds, |time| leds.share(time)),
            caveat: leds::caveat(leds),
            warnings: leds.all_warnings(),
            figures: leds::figures(leds),
        }
    }
}

fn each_on_time<T>(leds: &Leds, convert: impl Fn(Time) -> T) -> Vec<Vec<T>> {
    let lanes = leds.on_times.iter();
    lanes
        .map(|lane| lane.iter().copied().map(&convert).collect())
        .collect()
}

fn a_field_each<S: Serializer>(figures: &[Figure], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(figures.iter().map(|figure| (figure.key, figure.value)))
}
