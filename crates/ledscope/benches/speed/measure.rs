//! Times whole processes.

use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Measured {
    pub seconds: f64,
    /// The most resident memory.
    pub megabytes: f64,
}

fn once(command: &Command) -> Measured {
    let mut timed = Command::new("/usr/bin/time");
    timed
        .args(["--quiet", "--format=%M", "--output=memory.txt"])
        .arg(command.get_program())
        .args(command.get_args());
    timed.envs(
        command
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    let start = Instant::now();
    let output = timed
        .stdout(Stdio::null())
        .output()
        .expect("GNU time is installed");
    let seconds = start.elapsed().as_secs_f64();
    assert!(
        matches!(output.status.code(), Some(0 | 1)),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let kilobytes: f64 = std::fs::read_to_string("memory.txt")
        .ok()
        .and_then(|text| text.trim().parse().ok())
        .expect("time wrote a number");
    Measured {
        seconds,
        megabytes: kilobytes / 1024.0,
    }
}

/// The best time and the worst memory of each. They take turns, so that a busy spell hits all alike.
pub fn in_turns<const N: usize>(rounds: usize, commands: [Command; N]) -> [Measured; N] {
    let mut best = [Measured {
        seconds: f64::MAX,
        megabytes: 0.0,
    }; N];
    for _ in 0..rounds {
        for (best, run) in best.iter_mut().zip(commands.iter().map(once)) {
            *best = Measured {
                seconds: best.seconds.min(run.seconds),
                megabytes: best.megabytes.max(run.megabytes),
            };
        }
    }
    best
}

pub fn best(rounds: usize, command: Command) -> Measured {
    in_turns(rounds, [command])[0]
}

pub fn ratio(label: &str, over: Measured, under: Measured, goal: &str) {
    println!(
        "  {label:<46}{:>8.2}    goal {goal}",
        over.seconds / under.seconds
    );
}
