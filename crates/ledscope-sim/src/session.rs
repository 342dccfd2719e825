//! Runs a simulation with a model behind each of its `ledscope_chain`s, or a watch on its pins.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use ledscope_check::{ChainLength, Error, Options, Outcome};
use ledscope_wave::{OpenOptions, printable};

use crate::design::Design;
use crate::fault::LedFault;
use crate::live::{self, LiveSettings, length_in_words};
use crate::output::Output;
use crate::process::{self, WorkFolder};
use crate::run::{Ending, Run};
use crate::simulators::{self, wave_pipe};
use crate::wave::WaveCopy;

/// How to play and judge the chains of a simulation.
#[non_exhaustive]
pub struct Session<'a> {
    /// The part and the rules. An instance's parameters override the part, and give the chain's length. The names of
    /// pins are for a design with no instance.
    pub options: Options,
    /// These replace `options` for the instance that has their name, or whose path ends in it. In a design with no
    /// instance, they are the buses that are looked for.
    pub buses: Vec<Options>,
    /// Judge only the instances of [`buses`](Self::buses), each of which must be there.
    pub only_buses: bool,
    /// An instance of another length is an error.
    pub required_length: Option<ChainLength>,
    /// How to read the signals of a design with no instance.
    pub open: OpenOptions,
    /// The name of an option that the user gave, and that means nothing for an instance. An instance is then an error.
    pub watch_option: Option<String>,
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
            open: OpenOptions::default(),
            watch_option: None,
            faults: Vec::new(),
            timeout,
            listener,
        }
    }

    /// Builds and simulates a design. If it has no `ledscope_chain` or `ledscope_panel`, its pins are found among its
    /// signals.
    pub fn simulate(&self, design: &Design) -> Result<Run, Error> {
        let folder = WorkFolder::new()?;
        let folder = folder.path();
        let mut built = simulators::build(design, folder, self.options.part.channels())?;
        (self.listener)(built.warnings.as_bytes(), true);

        let wave = match &design.wave {
            Some(target) => Some(WaveCopy::start(&wave_pipe(folder), target)?),
            None => None,
        };
        let output = Output::new(folder, built.last_words, self.listener);
        let run = self.serve(&design.top, &mut built.simulation, folder, &output);
        // A failed write ends the simulator, so it is the first thing to tell.
        if let Some(wave) = wave {
            wave.finish()?;
        }
        run
    }

    /// Runs any command that starts simulations with `ledscope_chain` or `ledscope_panel` in them.
    pub fn attach(&self, command: &mut Command) -> Result<Run, Error> {
        let folder = WorkFolder::new()?;
        let output = Output::new(folder.path(), &[], self.listener);
        let name = command.get_program().to_string_lossy().into_owned();
        self.serve(&name, command, folder.path(), &output)
    }

    fn serve(
        &self,
        top: &str,
        command: &mut Command,
        folder: &Path,
        output: &Output<'_>,
    ) -> Result<Run, Error> {
        let socket = folder.join("socket");
        command.env("LEDSCOPE_SOCKET", &socket);
        let settings = LiveSettings {
            top,
            options: &self.options,
            buses: &self.buses,
            faults: &self.faults,
            open: &self.open,
            watch_option: self.watch_option.as_deref(),
        };
        let (status, served) = live::serve_while(&socket, settings, || {
            process::run(command, self.timeout, &|line, stream| {
                output.take(line, stream)
            })
        })?;
        let mut run = Run {
            outcomes: Vec::new(),
            ending: Ending::new(status, output.first_complaint()),
            warnings: Vec::new(),
            timeout: self.timeout,
            status,
        };
        let is_watched = served.watched.is_some();
        let all_judged = match served.watched {
            Some(watched) => watched.into_judged(&mut run)?,
            None => served.instances,
        };
        for mut judged in all_judged {
            judged.is_unfinished |= output.lacks_last_words();
            run.add(judged);
        }
        if !is_watched {
            self.verify(&mut run)?;
        }
        if self.only_buses {
            run.outcomes
                .retain(|outcome| outcome.bus.options.name.is_some());
        }
        Ok(run)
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
            if required.bits(bus.options.part.register_bits()) != bus.bits {
                return Err(Error::new(format!(
                    "{}: the instance has {}, which is not what --chain or --bits says",
                    bus.trace,
                    length_in_words(bus)
                )));
            }
        }
        Ok(())
    }
}
