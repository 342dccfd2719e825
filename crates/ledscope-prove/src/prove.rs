//! A proof from start to end.

use ledscope_check::{Answer, Error, Proof, Rule, RuleAnswer, RuleReport, Severity};

use crate::answers::{answer, severity, without_solver};
use crate::conditions;
use crate::counterexample::choose::choose;
use crate::counterexample::confirm::Judge;
use crate::design::harness::{Design, Harness};
use crate::design::pins::Pins;
use crate::design::survey::survey;
use crate::monitor::{properties, text};
use crate::obligations::Obligations;
use crate::task::Task;

/// Decides each rule for all inputs of the design.
pub fn prove(task: &Task) -> Result<Proof, Error> {
    let design = Design::read(task)?;
    let survey = survey(&design)?;
    let pins = Pins::of(&design, &survey.bus.wiring)?;
    let mut harness = Harness::new(&design, pins.ports(false), &pins.ports(true))?;
    let obligations = Obligations::state(&mut harness, &pins, &survey)?;

    let answers = answer(&harness, &obligations, &survey)?;
    let mut proof = Proof::new(survey.bus.clone(), answers.by_rule);

    let runs = choose(&mut harness, answers.refutations)?;
    let judge = Judge {
        harness: &harness,
        unknowns: &obligations.unknowns,
        bus: &survey.bus,
        waits_for_reset: obligations.waits_for_reset,
    };
    for run in &runs {
        proof.counterexamples.push(judge.confirm(run)?);
    }
    let is_idle =
        |entry: &RuleAnswer| entry.rule == Rule::NoActivity && entry.answer == Answer::Refuted;
    if proof.answers.iter().any(is_idle) {
        proof.counterexamples.insert(0, judge.show_no_activity()?);
    }
    proof.notes.clone_from(&survey.bus.notes);
    conditions::add_conditions(&mut proof, &harness, &pins, obligations.waits_for_reset);
    conditions::add_notes(&mut proof, &harness, &pins);
    Ok(proof)
}

/// The Verilog module that states the rules for this design's bus and clock, with assertions for SymbiYosys.
pub fn monitor(task: &Task) -> Result<String, Error> {
    let design = Design::read(task)?;
    let survey = survey(&design)?;
    let pins = Pins::of(&design, &survey.bus.wiring)?;
    let harness = Harness::new(&design, pins.ports(false), &pins.ports(true))?;
    let applies = |report: &&RuleReport| without_solver(report, &survey).is_none();
    let mut rules: Vec<Rule> = survey
        .rules
        .iter()
        .filter(applies)
        .map(|report| report.rule)
        .collect();
    rules.retain(|&rule| {
        properties::WATCHED.contains(&rule) && severity(rule, &task.options) == Severity::Error
    });
    Ok(text::write(&survey, harness.steps, pins.has_sdo(), &rules))
}
