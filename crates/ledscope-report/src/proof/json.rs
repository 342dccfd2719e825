//! `prove --format json`: the document of `check` with one entry for the design, and the answers in it.

use ledscope_check::{
    Answer, ChainOrigin, Counterexample, Proof, Rule, RuleAnswer, Severity, Verdict,
};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::events::record::as_text;
use crate::json::{FindingJson, PinJson, SCHEMA, pins};

/// The answers and the counterexamples' findings as one document.
pub fn proof_json(proof: &Proof) -> String {
    let bus = &proof.bus;
    let examples = &proof.counterexamples;
    let findings = examples
        .iter()
        .flat_map(|example| &example.outcome.findings);
    let condition =
        |(label, text): &(&str, String)| (label.replace('-', "_"), text.as_str().into());
    let design = DesignJson {
        path: &bus.trace,
        verdict: proof.verdict(),
        frames: examples.first().map_or(0, |example| example.outcome.frames),
        part: &bus.options.part.name,
        vdd: bus.options.part.vdd(),
        bits: bus.bits,
        chain_inferred: bus.origin != ChainOrigin::Given,
        pins: pins(&bus.wiring),
        findings: findings.map(FindingJson::new).collect(),
        notes: &proof.notes,
        proof: ProofJson {
            conditions: proof.conditions.iter().map(condition).collect(),
            rules: proof.answers.iter().map(RuleJson::new).collect(),
            counterexamples: examples.iter().map(CounterexampleJson::new).collect(),
        },
    };
    let document = ProofDocument {
        schema: SCHEMA,
        traces: [design],
    };
    serde_json::to_string_pretty(&document).expect("every key is a string") + "\n"
}

#[derive(Serialize)]
struct ProofDocument<'a> {
    schema: u32,
    traces: [DesignJson<'a>; 1],
}

#[derive(Serialize)]
struct DesignJson<'a> {
    path: &'a str,
    #[serde(serialize_with = "as_text")]
    verdict: Verdict,
    frames: u64,
    part: &'a str,
    vdd: f64,
    bits: usize,
    chain_inferred: bool,
    pins: Vec<PinJson<'a>>,
    findings: Vec<FindingJson<'a>>,
    notes: &'a [String],
    proof: ProofJson<'a>,
}

#[derive(Serialize)]
struct ProofJson<'a> {
    conditions: Map<String, Value>,
    rules: Vec<RuleJson<'a>>,
    counterexamples: Vec<CounterexampleJson<'a>>,
}

#[derive(Serialize)]
struct RuleJson<'a> {
    #[serde(serialize_with = "as_text")]
    rule: Rule,
    #[serde(serialize_with = "as_text")]
    severity: Severity,
    #[serde(serialize_with = "as_text")]
    answer: &'a Answer,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

impl<'a> RuleJson<'a> {
    fn new(entry: &'a RuleAnswer) -> Self {
        Self {
            rule: entry.rule,
            severity: entry.severity,
            answer: &entry.answer,
            reason: entry.answer.reason(),
        }
    }
}

#[derive(Serialize)]
struct CounterexampleJson<'a> {
    rules: Vec<&'static str>,
    inputs: &'a [String],
}

impl<'a> CounterexampleJson<'a> {
    fn new(example: &'a Counterexample) -> Self {
        let findings = example.outcome.findings.iter();
        Self {
            rules: findings.map(|finding| finding.rule.name()).collect(),
            inputs: &example.inputs,
        }
    }
}
