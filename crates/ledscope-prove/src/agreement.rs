//! Holds the monitor and the checker to the same verdict on random cycle-based stimulus.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

use ledscope_check::{ChainLength, Rule};
use ledscope_model::Part;
use ledscope_wave::Time;
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRunner};

use crate::answers::without_solver;
use crate::circuit::simulation::Simulation;
use crate::circuit::stimulus::{Recorder, Stimulus};
use crate::counterexample::confirm::Judge;
use crate::design::harness::{Design, Harness};
use crate::design::pins::Pins;
use crate::design::survey::survey;
use crate::monitor::figures::has_limit;
use crate::monitor::properties::{WATCHED, is_judged_at_the_end};
use crate::obligations::Obligations;
use crate::task::Task;

/// Its one input is the first word of the circuit, and goes straight to the pins.
const WIRES: &str = "module wires (input clock, input [5:0] pins, output sck, le, oe_n, output [1:0] sdi, output row);
  assign {row, sdi, oe_n, le, sck} = pins;
endmodule";

const CLK: u8 = 1;
const LE: u8 = 1 << 1;
const OE: u8 = 1 << 2;
const SDI: u8 = 3 << 3;
const PINS: usize = 6;

/// Longer than every limit, at the rates below.
const LONG_WAIT: usize = 120;

#[derive(Debug, Clone)]
enum Action {
    /// These pins change at once.
    Toggle(u8),
    Wait(usize),
    /// The cycles between changes from now on.
    Pace(usize),
    /// The chain's bits and this many more, all with this data.
    Shift(isize, u8),
    Clocks(usize),
    Pulse(u8),
    Key {
        enters: bool,
    },
    /// OE is low for a wait and then for some clocks.
    Sense {
        wait: usize,
        clocks: usize,
    },
}

fn actions() -> impl Strategy<Value = Vec<Action>> {
    let data = prop_oneof![Just(0), Just(SDI), any::<u8>()];
    let excess = prop_oneof![4 => Just(0), 1 => -6..3isize];
    let action = prop_oneof![
        3 => (1..1u8 << PINS).prop_map(Action::Toggle),
        1 => prop_oneof![Just(LE), Just(OE)].prop_map(Action::Toggle),
        1 => (0..LONG_WAIT).prop_map(Action::Wait),
        2 => (1..7usize).prop_map(Action::Pace),
        3 => (excess, data).prop_map(|(excess, data)| Action::Shift(excess, data)),
        1 => (1..4usize).prop_map(Action::Clocks),
        3 => Just(Action::Pulse(LE)),
        1 => Just(Action::Pulse(OE)),
        3 => prop::bool::weighted(0.6).prop_map(|enters| Action::Key { enters }),
        3 => (0..LONG_WAIT, 0..5usize).prop_map(|(wait, clocks)| Action::Sense { wait, clocks }),
    ];
    prop::collection::vec(action, 0..14)
}

struct Player {
    recorder: Recorder,
    levels: u8,
    pace: usize,
    bits: usize,
}

impl Player {
    fn play(first_levels: u8, actions: &[Action], bits: usize) -> Stimulus {
        let mut player = Self {
            recorder: Recorder::new(std::iter::once(0..PINS).collect()),
            levels: first_levels,
            pace: 6,
            bits,
        };
        player.wait(1);
        for action in actions {
            player.act(action);
        }
        // The checker also judges the frame that is open or pending at the end, so leave none.
        player.wait(LONG_WAIT);
        player.set(LE, 0);
        player.clocks(1);
        player.recorder.stimulus
    }

    fn act(&mut self, action: &Action) {
        match *action {
            Action::Toggle(pins) => {
                self.levels ^= pins;
                self.wait(1);
            }
            Action::Wait(cycles) => self.wait(cycles),
            Action::Pace(cycles) => self.pace = cycles,
            Action::Shift(excess, data) => {
                self.set(SDI, data);
                self.clocks(self.bits.saturating_add_signed(excess));
            }
            Action::Clocks(count) => self.clocks(count),
            Action::Pulse(pin) => {
                self.set(pin, !self.levels);
                self.set(pin, !self.levels);
            }
            Action::Key { enters } => {
                for levels in [OE, 0, OE, if enters { OE | LE } else { OE }, OE] {
                    self.set(OE | LE, levels);
                    self.clocks(1);
                }
            }
            Action::Sense { wait, clocks } => {
                self.set(OE, 0);
                self.wait(wait);
                self.clocks(clocks);
                self.set(OE, OE);
            }
        }
    }

    fn clocks(&mut self, count: usize) {
        for _ in 0..count {
            self.set(CLK, CLK);
            self.set(CLK, 0);
        }
    }

    fn set(&mut self, pins: u8, levels: u8) {
        self.levels = self.levels & !pins | levels & pins;
        self.wait(self.pace);
    }

    fn wait(&mut self, cycles: usize) {
        for _ in 0..cycles {
            self.recorder
                .add_step(|input| self.levels >> input & 1 == 1);
        }
    }
}

fn compared() -> impl Iterator<Item = Rule> {
    WATCHED
        .iter()
        .copied()
        .filter(|&rule| !is_judged_at_the_end(rule))
}

/// Returns the rules that fired in some run.
fn compare(part: &str, rate: &str, chips: usize) -> BTreeSet<Rule> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("wires.v");
    std::fs::write(&file, WIRES).unwrap();
    let mut task = Task::new([file], "wires", format!("clock={rate}").parse().unwrap());
    task.options.part = Part::built_in(part).unwrap();
    task.options.chain = Some(ChainLength::Chips(chips));
    task.options.blanking = Some(Time::from_ns(25));
    task.options.pins.clk = Some("sck".into());
    task.options.pins.le = Some("le".into());
    task.options.pins.oe = Some("oe_n".into());
    task.options.pins.sdi = vec!["sdi".into()];
    task.options.pins.rows = vec!["row".into()];

    let design = Design::read(&task).unwrap();
    let survey = survey(&design).unwrap();
    let pins = Pins::of(&design, &survey.bus.wiring).unwrap();
    let mut harness = Harness::new(&design, pins.ports(false), &[]).unwrap();
    let obligations = Obligations::state(&mut harness, &pins, &survey).unwrap();
    let judge = Judge {
        harness: &harness,
        unknowns: &obligations.unknowns,
        bus: &survey.bus,
        waits_for_reset: false,
    };
    let ran = survey
        .rules
        .iter()
        .filter(|report| without_solver(report, &survey).is_none());
    let rules: Vec<Rule> = ran
        .map(|report| report.rule)
        .filter(|rule| compared().any(|other| other == *rule))
        .collect();
    let goals: Vec<_> = rules
        .iter()
        .map(|&rule| obligations.of(rule).unwrap().wire())
        .collect();

    let mut limits = survey.margins.iter().map(|margin| margin.limit);
    assert_eq!(limits.find(|&limit| !has_limit(limit)), None, "{part}");

    let ever_fired = RefCell::new(BTreeSet::new());
    let config = Config {
        failure_persistence: None,
        ..Config::default()
    };
    let mut runner = TestRunner::new_with_rng(config, TestRunner::deterministic().new_rng());
    let first_levels = prop_oneof![3 => Just(OE), 1 => 0..1u8 << PINS];
    let result = runner.run(&(first_levels, actions()), |(first_levels, actions)| {
        let stimulus = Player::play(first_levels, &actions, survey.bus.bits);
        let mut by_monitor = BTreeSet::new();
        Simulation::new(&harness.circuit, &goals).replay(&stimulus, |step, simulation| {
            if step + 1 == stimulus.steps {
                let fired = rules
                    .iter()
                    .zip(&goals)
                    .filter(|(_, goal)| simulation.is_high(**goal));
                by_monitor.extend(fired.map(|(rule, _)| *rule));
            }
            ControlFlow::Continue(())
        });
        let findings = judge.check(&stimulus, false).unwrap().0.findings;
        let fired = findings.iter().map(|finding| finding.rule);
        let by_checker: BTreeSet<Rule> = fired.filter(|rule| rules.contains(rule)).collect();
        prop_assert_eq!(&by_monitor, &by_checker);
        ever_fired.borrow_mut().extend(by_monitor);
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{part} at {rate}: the monitor (left) and the checker disagree: {failure}");
    }
    ever_fired.into_inner()
}

#[test]
fn the_monitor_fires_when_the_checker_does() {
    let mut fired = compare("stp16dps05", "100MHz", 2);
    fired.extend(compare("stp16dpp05", "250MHz", 1));
    fired.extend(compare("tlc5916", "60MHz", 2));
    fired.extend(compare("tlc5926", "250MHz", 1));
    fired.extend(compare("mbi5026", "125MHz", 1));
    fired.extend(compare("74hc595", "33MHz", 1));
    fired.extend(compare("fm6124", "125MHz", 1));
    let untested: Vec<Rule> = compared().filter(|rule| !fired.contains(rule)).collect();
    assert!(untested.is_empty(), "no run broke {untested:?}");
}
