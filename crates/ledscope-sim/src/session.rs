//! Runs a simulation with a model behind each of its `ledscope_chain`s.

use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

use ledscope_check::{ChainLength, Error, Options, Outcome};
use ledscope_wave::printable;

use crate::complaint::complaint_in;
use crate::design::Design;
use crate::fault::LedFault;
use crate::live::{self, ChainSettings};
use crate::process::{self, Stream, WorkFolder};
use crate::run::{Ending, Run};
use crate::simulators;

/// How to play and judge the chains of a simulation.
#[non_exhaustive]
pub struct Session<'a> {
    /// The part and the rules. An instance's parameters override the part, and give the chain's length.
    pub options: Options,
    /// These replace `options` for the instance that has their name, or whose path ends in it.
    pub buses: Vec<Options>,
    /// Judge only the instances of [`buses`](Self::buses), each of which must be there.
    pub only_buses: bool,
    /// An instance of another length is an error.
    pub required_length: Option<ChainLength>,
    /// Broken LEDs.
    pub faults: Vec<LedFault>,
    /// The real time after which the simulation counts as hung.
    pub timeout: Duration,
    listener: &'a (dyn Fn(&[u8], bool) + Sync),
}

impl<'a> Session<'a> {
    /// `listener` takes each line that the tools print, and whether it is meant for standard error.
    pub fn new(
        options: Options,
        timeout: Duration,
        listener: &'a (dyn Fn(&[u8], bool) + Sync),
    ) -> Self {
        Self {
            options,
            buses: Vec::new(),
            only_buses: false,
            required_length: None,
            faults: Vec::new(),
            timeout,
            listener,
        }
    }

    /// Builds and simulates a design.
    pub fn simulate(&self, design: &Design) -> Result<Run, Error> {
        let folder = WorkFolder::new()?;
        let mut built = simulators::build(design, folder.path(), self.options.part.channels())?;
        (self.listener)(built.warnings.as_bytes(), true);
        self.serve(&mut built.simulation, folder.path())
    }

    /// Runs any command that starts simulations with `ledscope_chain` in them.
    pub fn attach(&self, command: &mut Command) -> Result<Run, Error> {
        self.serve(command, WorkFolder::new()?.path())
    }

    fn serve(&self, command: &mut Command, folder: &Path) -> Result<Run, Error> {
        let socket = folder.join("socket");
        command.env("LEDSCOPE_SOCKET", &socket);
        let settings = ChainSettings {
            options: &self.options,
            buses: &self.buses,
            faults: &self.faults,
        };
        let (ending, outcomes) = live::serve_while(&socket, settings, || self.run(command))?;
        let mut run = Run {
            outcomes,
            ending,
            warnings: Vec::new(),
            timeout: self.timeout,
        };
        self.verify(&mut run)?;
        if self.only_buses {
            run.outcomes
                .retain(|outcome| outcome.bus.options.name.is_some());
        }
        Ok(run)
    }

    fn run(&self, command: &mut Command) -> Result<Ending, Error> {
        let first_complaint = OnceLock::new();
        let status = process::run(command, self.timeout, &|line, stream| {
            if let Some(complaint) = complaint_in(line) {
                let _ = first_complaint.set(complaint);
            }
            (self.listener)(line, stream == Stream::Errors);
        })?;
        Ok(Ending::new(status, first_complaint.into_inner().as_deref()))
    }

    /// Nothing may pass for want of a chain to check, and no setting may go without effect unnoticed.
    fn verify(&self, run: &mut Run) -> Result<(), Error> {
        if !run.outcomes.is_empty() {
            self.verify_faults(&run.outcomes)?;
        }
        // A simulation that broke off may not have come to all its chains.
        if run.ending != Ending::Finished {
            return Ok(());
        }
        if run.outcomes.is_empty() {
            return Err(Error::new(
                "the simulation has no ledscope_chain in it, so nothing was checked",
            ));
        }
        self.verify_buses(run)?;
        self.verify_lengths(&run.outcomes)
    }

    fn verify_faults(&self, outcomes: &[Outcome]) -> Result<(), Error> {
        for fault in &self.faults {
            let has_the_led = |outcome: &Outcome| fault.bit_in(&outcome.bus).is_some();
            if !outcomes.iter().any(has_the_led) {
                return Err(Error::new(format!(
                    "--fault {}: no chain has this LED; chips and channels count from 0",
                    printable(&fault.to_string())
                )));
            }
        }
        Ok(())
    }

    fn verify_buses(&self, run: &mut Run) -> Result<(), Error> {
        for bus in &self.buses {
            let took_it = |outcome: &Outcome| outcome.bus.options.name == bus.name;
            if run.outcomes.iter().any(took_it) {
                continue;
            }
            let name = printable(bus.name.as_deref().unwrap_or_default());
            let message = format!(
                "no ledscope_chain is called {name}, so the settings of that bus apply to none"
            );
            if self.only_buses {
                return Err(Error::new(message));
            }
            run.warnings.push(message);
        }
        Ok(())
    }

    fn verify_lengths(&self, outcomes: &[Outcome]) -> Result<(), Error> {
        let Some(required) = self.required_length else {
            return Ok(());
        };
        for Outcome { bus, .. } in outcomes {
            if required.bits(bus.options.part.channels()) != bus.bits {
                return Err(Error::new(format!(
                    "{}: the instance has CHIPS = {}, which is not what --chain or --bits says",
                    bus.trace,
                    bus.chips()
                )));
            }
        }
        Ok(())
    }
}
