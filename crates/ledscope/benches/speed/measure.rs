//! Times whole processes.

use std::ffi::OsStr;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::Result;

const LEDSCOPE: &str = env!("CARGO_BIN_EXE_ledscope");

#[derive(Clone, Copy)]
pub struct Measured {
    pub seconds: f64,
    /// The most resident memory.
    pub megabytes: f64,
}

impl Measured {
    /// How many times as long as `other` this took.
    pub fn over(self, other: Self) -> f64 {
        self.seconds / other.seconds
    }
}

/// A command, and the exit status that shows that it did its work.
pub struct Run {
    command: Command,
    status: i32,
}

impl Run {
    pub fn new(program: impl AsRef<OsStr>, arguments: &str) -> Self {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace());
        Self { command, status: 0 }
    }

    pub fn ledscope(arguments: &str) -> Self {
        Self::new(LEDSCOPE, &format!("--no-config {arguments}"))
    }

    /// The binary that `AGAINST` names, if any.
    pub fn other_ledscope(arguments: &str) -> Option<Self> {
        let program = std::env::var_os("AGAINST").filter(|program| !program.is_empty())?;
        Some(Self::new(program, &format!("--no-config {arguments}")))
    }

    /// One of the readers in `peers`, in a process of its own.
    pub fn peer(name: &str, trace: &str) -> Result<Self> {
        Ok(Self::new(
            std::env::current_exe()?,
            &format!("{name} {trace}"),
        ))
    }

    /// A shell script, which finds the repository in `$ROOT` and ledscope in `$LEDSCOPE`.
    pub fn script(text: &str) -> Self {
        let mut run = Self::new("sh", "-ec");
        run.command.arg(text);
        run.with("ROOT", concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
            .with("LEDSCOPE", LEDSCOPE)
    }

    /// Sets an environment variable.
    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.command.env(name, value);
        self
    }

    /// For a check that must fail.
    pub fn with_findings(self) -> Self {
        Self { status: 1, ..self }
    }

    pub fn once(&self) -> Result<Measured> {
        let mut timed = Command::new("/usr/bin/time");
        timed.args(["--quiet", "--format=%M", "--output=memory.txt"]);
        timed
            .arg(self.command.get_program())
            .args(self.command.get_args());
        for (name, value) in self.command.get_envs() {
            timed.env(name, value.unwrap_or_default());
        }
        let start = Instant::now();
        let output = timed.stdout(Stdio::null()).output()?;
        let seconds = start.elapsed().as_secs_f64();
        if output.status.code() != Some(self.status) {
            let said = String::from_utf8_lossy(&output.stderr);
            return Err(format!("{:?} ended with {}: {said}", self.command, output.status).into());
        }
        let kilobytes: f64 = std::fs::read_to_string("memory.txt")?.trim().parse()?;
        Ok(Measured {
            seconds,
            megabytes: kilobytes / 1024.0,
        })
    }
}

/// The best time and the worst memory of each. They take turns, so that a busy spell hits all alike.
pub fn in_turns<const N: usize>(rounds: usize, runs: [&Run; N]) -> Result<[Measured; N]> {
    let mut best = [Measured {
        seconds: f64::MAX,
        megabytes: 0.0,
    }; N];
    for _ in 0..rounds {
        for (best, run) in best.iter_mut().zip(runs) {
            let measured = run.once()?;
            best.seconds = best.seconds.min(measured.seconds);
            best.megabytes = best.megabytes.max(measured.megabytes);
        }
    }
    Ok(best)
}

pub fn print_figure(label: &str, figure: f64) {
    println!("  {label:<52}{figure:>8.2}");
}
