//! Shares the time among the goals, and between random runs and ABC's engines.
//!
//! Nobody knows in advance which of them will decide a goal. So each gets a short turn, and longer
//! ones in later rounds.

use std::time::{Duration, Instant};

use ledscope_check::Error;
use rayon::prelude::*;

use super::abc::{self, Engine};
use super::abstraction::Abstraction;
use super::problem::{Problem, Reach};
use super::random;
use crate::circuit::graph::Wire;

/// The turns of the first round. Most goals that induction decides at all take it a tenth of a second.
const FIRST_TURNS: [(Engine, Duration); 2] = [
    (Engine::Induction, Duration::from_millis(500)),
    (Engine::Reachability, Duration::from_secs(3)),
];
const FIRST_RANDOM_TURN: Duration = Duration::from_secs(1);
const FIRST_RANDOM_STEPS: usize = 4096;
/// Each round's turns are this many times longer than the last one's.
const GROWTH: u32 = 4;

/// A wire that may or may not ever be high.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    pub wire: Wire,
    /// It is left open at this moment.
    pub deadline: Instant,
}

struct Work<'a> {
    goal: Goal,
    answer: Reach,
    abstraction: Option<Abstraction<'a>>,
}

pub fn decide(problem: &Problem<'_>, goals: &[Goal]) -> Result<Vec<Reach>, Error> {
    let start = |&goal: &Goal| Work {
        goal,
        answer: if goal.wire == Wire::LOW {
            Reach::Never
        } else {
            Reach::Open
        },
        abstraction: None,
    };
    let mut all: Vec<Work<'_>> = goals.iter().map(start).collect();
    let mut scale = 1;
    while all.iter().any(Work::is_open) {
        search_at_random(problem, &mut all, scale);
        // Goals are taken in their order, so that the first are not left for last by a busy machine.
        let open = all.iter_mut().filter(|work| work.is_open());
        open.par_bridge()
            .try_for_each(|work| work.take_turns(problem, scale))?;
        scale = scale.saturating_mul(GROWTH).min(u16::MAX.into());
    }
    Ok(all.into_iter().map(|work| work.answer).collect())
}

fn search_at_random(problem: &Problem<'_>, all: &mut [Work<'_>], scale: u32) {
    let open: Vec<&mut Work<'_>> = all.iter_mut().filter(|work| work.is_open()).collect();
    let goals: Vec<Wire> = open.iter().map(|work| work.goal.wire).collect();
    let turn_ends = Instant::now() + FIRST_RANDOM_TURN * scale;
    let deadline = open
        .iter()
        .map(|work| work.goal.deadline.min(turn_ends))
        .max();
    let steps = FIRST_RANDOM_STEPS * (scale as usize).pow(2);
    let runs = random::search(
        problem.circuit,
        problem.assumed,
        &goals,
        steps,
        deadline.unwrap_or(turn_ends),
    );
    for (work, run) in open.into_iter().zip(runs) {
        if let Some(stimulus) = run {
            work.answer = Reach::Reached(stimulus);
        }
    }
}

impl<'a> Work<'a> {
    fn is_open(&self) -> bool {
        matches!(self.answer, Reach::Open) && Instant::now() < self.goal.deadline
    }

    fn take_turns(&mut self, problem: &'a Problem<'a>, scale: u32) -> Result<(), Error> {
        let Goal { wire, deadline } = self.goal;
        for (engine, turn) in FIRST_TURNS {
            if !self.is_open() {
                break;
            }
            let turn = deadline
                .saturating_duration_since(Instant::now())
                .min(turn * scale);
            // Most goals are so easy that finding an abstraction would take longer than their proof.
            self.answer = if scale == 1 && engine == Engine::Induction {
                abc::decide(problem.circuit, wire, engine, turn)?
            } else {
                let abstract_now = || Abstraction::new(problem, wire, deadline);
                self.abstraction
                    .get_or_insert_with(abstract_now)
                    .decide(engine, turn)?
            };
        }
        Ok(())
    }
}
