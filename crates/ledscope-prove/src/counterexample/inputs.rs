//! Says in words which inputs a run has.

use std::ops::ControlFlow;

use ledscope_check::counted;
use ledscope_wave::printable;

use crate::circuit::graph::{InputWord, Origin, Wire};
use crate::circuit::simulation::Simulation;
use crate::circuit::stimulus::Stimulus;
use crate::design::harness::Harness;

/// The last changes of a port are the nearest to the fault. The waveform has them all.
const SHOWN_CHANGES: usize = 4;
const SHOWN_NAMES: usize = 6;

/// The ports, and then what else the run needs.
pub fn describe(harness: &Harness<'_>, stimulus: &Stimulus) -> Vec<String> {
    [
        describe_ports(harness, stimulus),
        inner_choices(harness, stimulus),
    ]
    .concat()
}

/// A line for each input that is not 0 throughout.
pub fn describe_ports(harness: &Harness<'_>, stimulus: &Stimulus) -> Vec<String> {
    let mut lines = Vec::new();
    let mut has_quiet_port = false;
    for port in harness.design.free_inputs() {
        let changes = changes_of(harness, &harness.instance.wires(&port.nets), stimulus);
        if changes.is_empty() {
            has_quiet_port = true;
            continue;
        }
        let left_out = changes.len().saturating_sub(SHOWN_CHANGES);
        let mut parts = changes[left_out..].to_vec();
        if left_out > 0 {
            parts[0] = format!(
                "{}, after {}",
                parts[0],
                counted(left_out as u64, "earlier change")
            );
        }
        lines.push(format!(
            "{} is {}",
            printable(&port.name),
            parts.join(", then ")
        ));
    }
    match (has_quiet_port, lines.is_empty()) {
        (true, true) => lines.push("all inputs stay 0".into()),
        (true, false) => lines.push("all other inputs stay 0".into()),
        (false, _) => {}
    }
    lines
}

fn changes_of(harness: &Harness<'_>, wires: &[Wire], stimulus: &Stimulus) -> Vec<String> {
    let mut changes = Vec::new();
    let mut before = vec![false; wires.len()];
    Simulation::new(&harness.circuit, wires).replay(stimulus, |step, simulation| {
        let value: Vec<bool> = wires.iter().map(|&wire| simulation.is_high(wire)).collect();
        if value != before {
            changes.push(match step {
                0 => format!("{} from the start", number(&value)),
                _ => format!("{} from {}", number(&value), harness.steps.start(step)),
            });
            before = value;
        }
        ControlFlow::Continue(())
    });
    changes
}

/// `bits` has the least significant first.
fn number(bits: &[bool]) -> String {
    let digit = |nibble: &[bool]| {
        nibble
            .iter()
            .rev()
            .fold(0, |sum, &bit| 2 * sum + u8::from(bit))
    };
    let digits: String = bits
        .chunks(4)
        .rev()
        .map(|nibble| format!("{:x}", digit(nibble)))
        .collect();
    match digits.trim_start_matches('0') {
        "" => "0".into(),
        small if small.len() == 1 && small < "a" => small.into(),
        large => format!("0x{large}"),
    }
}

/// The values that are not up to the ports, and that the run needs to be other than 0.
fn inner_choices(harness: &Harness<'_>, stimulus: &Stimulus) -> Vec<String> {
    let mut registers = Vec::new();
    let mut undefined = Vec::new();
    let mut memories = Vec::new();
    for change in stimulus
        .changes
        .iter()
        .filter(|change| change.value.contains(&true))
    {
        let is_changed = |word: &&InputWord| word.inputs.start == change.first_input;
        match harness
            .circuit
            .input_words()
            .iter()
            .find(is_changed)
            .map(|word| &word.origin)
        {
            Some(Origin::PowerUp(name)) if change.step == 0 => registers.push(name),
            Some(Origin::Undefined(name)) => undefined.push(name),
            Some(Origin::Memory(name)) => memories.push(name),
            Some(Origin::PowerUp(_) | Origin::Port(_) | Origin::Abstraction) | None => {}
        }
    }
    let kinds = [
        (
            registers,
            "these power up with a 1, as they have no initial value (--power-up zero rules that out)",
        ),
        (undefined, "these are undefined, and come out as 1"),
        (
            memories,
            "these memories are too large to model, and may give any word",
        ),
    ];
    let mut lines = Vec::new();
    for (mut names, text) in kinds {
        names.sort();
        names.dedup();
        let mut shown: Vec<_> = names
            .iter()
            .take(SHOWN_NAMES)
            .map(|name| printable(name))
            .collect();
        if names.len() > SHOWN_NAMES {
            shown.push(format!("and {} more", names.len() - SHOWN_NAMES).into());
        }
        if !shown.is_empty() {
            lines.push(format!("{text}: {}", shown.join(", ")));
        }
    }
    lines
}
