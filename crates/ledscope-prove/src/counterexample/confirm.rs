//! Puts a run through the ordinary checker, which must agree.

use ledscope_check::{Bus, ChainLength, Counterexample, Error, Options, Outcome, Role, Rule};

use super::choose::{Run, end_where_assumptions_break};
use super::inputs;
use crate::circuit::graph::Wire;
use crate::circuit::stimulus::Stimulus;
use crate::circuit::unknowns::Unknowns;
use crate::design::harness::Harness;
use crate::design::{survey, waveform};
use crate::netlist::gates::Port;

/// How long the run is that illustrates a design which never latches.
const IDLE_STEPS: usize = 4096;

pub struct Judge<'a> {
    pub harness: &'a Harness<'a>,
    pub unknowns: &'a Unknowns,
    /// As the survey has found it.
    pub bus: &'a Bus,
    /// The pins are watched only from the end of the reset.
    pub waits_for_reset: bool,
}

impl Judge<'_> {
    pub fn confirm(&self, run: &Run) -> Result<Counterexample, Error> {
        let shows_unknowns = run.rules.contains(&Rule::UnknownLevel);
        let (mut outcome, waveform) = self.check(&run.stimulus, shows_unknowns)?;
        outcome
            .findings
            .retain(|finding| run.rules.contains(&finding.rule));
        let has_fired = |rule: &&Rule| {
            outcome
                .findings
                .iter()
                .any(|finding| finding.rule == **rule)
        };
        if let Some(rule) = run.rules.iter().find(|rule| !has_fired(rule)) {
            return Err(self.harness.design.error(format!(
                "the solver refutes {rule}, but the checker does not confirm its counterexample. \
                 That is a fault in ledscope, not in the design; `--allow {rule}` proves the other rules"
            )));
        }
        let inputs = match shows_unknowns {
            true => inputs::describe_ports(self.harness, &run.stimulus),
            false => inputs::describe(self.harness, &run.stimulus),
        };
        Ok(Counterexample::new(outcome, inputs, waveform))
    }

    /// That no run latches a frame is proved, so any run illustrates it.
    pub fn show_no_activity(&self) -> Result<Counterexample, Error> {
        let mut stimulus = survey::liveliest_run(self.harness, IDLE_STEPS);
        end_where_assumptions_break(self.harness, &mut stimulus);
        let (mut outcome, waveform) = self.check(&stimulus, false)?;
        outcome
            .findings
            .retain(|finding| finding.rule == Rule::NoActivity);
        let mut symptom = outcome
            .findings
            .first()
            .map(|finding| finding.instances[0].message.clone());
        if symptom.is_none() {
            // The checker takes an LE that is still high at the end for a frame. It finds none in one step.
            stimulus.truncate(1);
            outcome.findings = self.check(&stimulus, false)?.0.findings;
            outcome
                .findings
                .retain(|finding| finding.rule == Rule::NoActivity);
            symptom = Some("LE never falls after a clock".into());
        }
        for finding in &mut outcome.findings {
            finding.instances[0].message = "no inputs make the design latch a frame".into();
            finding.cause = Some(self.why_idle(symptom.take().unwrap_or_default()));
        }
        Ok(Counterexample::new(outcome, Vec::new(), waveform))
    }

    fn why_idle(&self, symptom: String) -> String {
        let task = self.harness.design.task;
        let mut suspects = vec!["the pins"];
        if !task.resets.is_empty() {
            suspects.push("the polarity of --reset");
        }
        if task.assumptions.is_some() {
            suspects.push("that the assumptions can all hold");
        }
        format!(
            "with random inputs, {symptom}; check {}",
            suspects.join(", and ")
        )
    }

    /// All that the checker finds in a run, and the run's waveform.
    pub fn check(
        &self,
        stimulus: &Stimulus,
        shows_unknowns: bool,
    ) -> Result<(Outcome, Vec<u8>), Error> {
        let netlist = &self.harness.design.netlist;
        let is_shown = |port: &&Port| port.is_input || self.harness.outputs.contains(port);
        let ports: Vec<&Port> = netlist.ports.iter().filter(is_shown).collect();
        let unknown_if = |port: &Port, wire| match shows_unknowns {
            true => self.unknowns.of(wire),
            false if self.waits_for_reset && !port.is_input => self.harness.in_reset,
            false => Wire::LOW,
        };
        let vcd = waveform::write(self.harness, &ports, unknown_if, stimulus)?;
        let mut outcome = survey::check(&netlist.module, vcd.clone(), &self.options())?;
        outcome.bus.origin = self.bus.origin;
        Ok((outcome, vcd))
    }

    /// The options that leave the checker nothing to find out.
    fn options(&self) -> Options {
        let names = |role| {
            let pins = self.bus.wiring.of(role);
            let names: Vec<String> = pins.map(|pin| pin.signal.clone()).collect();
            if names.is_empty() {
                vec!["none".into()]
            } else {
                names
            }
        };
        let mut options = self.bus.options.clone();
        options.detail = self.harness.design.task.options.detail;
        options.chain = Some(ChainLength::Bits(self.bus.bits));
        options.pins.clk = names(Role::Clk).pop();
        options.pins.le = names(Role::Le).pop();
        options.pins.oe = names(Role::Oe).pop();
        options.pins.sdi = names(Role::Sdi);
        options.pins.rows = names(Role::Row);
        options
    }
}
