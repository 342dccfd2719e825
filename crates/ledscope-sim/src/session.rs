//! Runs a simulation with a model behind each of its `ledscope_chain`s.

use std::os::unix::net::{UnixListener, UnixStream};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ledscope_check::{Error, Options, Outcome};
use ledscope_wave::printable;

use crate::design::Design;
use crate::fault::LedFault;
use crate::live::instance;
use crate::live::link::Link;
use crate::process::{self, Stream, WorkFolder};
use crate::simulators;

const QUOTED_CHARACTERS: usize = 200;

/// How to play and judge the chains of a simulation.
#[non_exhaustive]
pub struct Session<'a> {
    /// The part and the rules. An instance's parameters override the part, and give the chain's length.
    pub options: Options,
    /// These replace `options` for the instance that has their name, or whose path ends in it.
    pub buses: Vec<Options>,
    /// Broken LEDs.
    pub faults: Vec<LedFault>,
    /// The real time after which the simulation counts as hung.
    pub timeout: Duration,
    listener: &'a (dyn Fn(&[u8], bool) + Sync),
}

/// How the simulator itself ended.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// As it should.
    Finished,
    /// With `$fatal`, `$error` or the like.
    Failed(String),
    /// It was killed after the timeout.
    Hung,
}

/// What came of a simulation.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// One for each instance, by name.
    pub outcomes: Vec<Outcome>,
    /// The simulator's own result.
    pub ending: Ending,
}

/// Icarus after `$error` or a failed assertion, and cocotb after a failed test, say so but exit with 0.
fn reports_failure(line: &str) -> bool {
    // After a `$write`, the message starts in mid-line, and is known by its `FILE:LINE: `.
    let has_place = |(_, rest): (&str, &str)| {
        let place = rest
            .split_once(": ")
            .and_then(|(place, _)| place.rsplit_once(':'));
        place.is_some_and(|(_, number)| number.parse::<u32>().is_ok())
    };
    line.starts_with("ERROR: ")
        || line.split_once("ERROR: ").is_some_and(has_place)
        || line.contains("** TESTS=") && !line.contains(" FAIL=0 ")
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
        let server = UnixListener::bind(&socket).map_err(|error| {
            Error::new(format!("cannot listen at {}: {error}", socket.display()))
        })?;
        let (over, complaint) = (AtomicBool::new(false), OnceLock::new());
        let listener = |line: &[u8], stream| {
            let text = String::from_utf8_lossy(line);
            if reports_failure(&text) {
                complaint.get_or_init(|| {
                    printable(text.trim())
                        .chars()
                        .take(QUOTED_CHARACTERS)
                        .collect::<String>()
                });
            }
            (self.listener)(line, stream == Stream::Errors);
        };
        let (status, outcomes) = std::thread::scope(|scope| {
            let acceptor = scope.spawn(|| {
                let streams = server
                    .incoming()
                    .map_while(Result::ok)
                    .take_while(|_| !over.load(Ordering::SeqCst));
                streams
                    .map(|stream| scope.spawn(|| instance::serve(Link::new(stream), self)))
                    .collect::<Vec<_>>()
            });
            let status = process::run(
                command.env("LEDSCOPE_SOCKET", &socket),
                self.timeout,
                &listener,
            );
            over.store(true, Ordering::SeqCst);
            let _ = UnixStream::connect(&socket);
            let resume = |panic| -> ! { std::panic::resume_unwind(panic) };
            let instances = acceptor.join().unwrap_or_else(|panic| resume(panic));
            (
                status,
                instances
                    .into_iter()
                    .map(|instance| instance.join().unwrap_or_else(|panic| resume(panic)))
                    .collect::<Result<Vec<_>, _>>(),
            )
        });
        let ending = match status? {
            None => Ending::Hung,
            Some(status) if status.success() => complaint.get().map_or(Ending::Finished, |line| {
                Ending::Failed(format!("the testbench reported an error: {line}"))
            }),
            Some(status) => Ending::Failed(match status.signal() {
                Some(signal) => format!("the simulation was ended by signal {signal}"),
                None => {
                    format!(
                        "the testbench failed (exit status {}); its output says why",
                        status.code().unwrap_or(1)
                    )
                }
            }),
        };
        let mut outcomes = outcomes?;
        outcomes.sort_by(|a, b| a.bus.trace.cmp(&b.bus.trace));
        self.verify(&outcomes, &ending)?;
        Ok(Run { outcomes, ending })
    }

    /// Nothing may pass for want of a chain to check, or of the fault that it was meant to find.
    fn verify(&self, outcomes: &[Outcome], ending: &Ending) -> Result<(), Error> {
        if outcomes.is_empty() {
            return match ending {
                Ending::Finished => Err(Error::new(
                    "the simulation has no ledscope_chain in it, so nothing was checked",
                )),
                _ => Ok(()),
            };
        }
        let lands = |fault: &&LedFault| {
            outcomes.iter().any(|outcome| {
                fault
                    .bit_in(
                        &outcome.bus.trace,
                        outcome.bus.bits,
                        outcome.bus.options.part.channels(),
                    )
                    .is_some()
            })
        };
        match self.faults.iter().find(|fault| !lands(fault)) {
            Some(fault) => Err(Error::new(format!(
                "--fault {}: no chain has this LED; chips and channels count from 0",
                printable(&fault.to_string())
            ))),
            None => Ok(()),
        }
    }
}
