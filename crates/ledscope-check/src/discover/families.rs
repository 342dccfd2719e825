//! Recognises chips with commands, grey scale or frame memory. What a chip's commands are comes from
//! its part file, so a new built-in part is recognised without code here.

use ledscope_model::{Command, Commands, Part};

use super::clues::{Clues, Suspect};
use super::extra_pins::{self, VPRG_NAMES};
use super::trial;
use crate::base::layout::Role;
use crate::base::rule::Rule;
use crate::base::words::listed;

/// The rules that tell two chips with the same sequence apart.
const COMMAND_RULES: &[Rule] = &[
    Rule::LeLength,
    Rule::LockedWrite,
    Rule::DataCount,
    Rule::RowClocks,
];

/// VPRG and DCPRG are the TLC5940's alone. Several of TI's chips have GSCLK, XLAT and BLANK.
pub fn grey_scale_by_names(clues: &Clues<'_>) -> Option<Suspect> {
    let neighbour = |names| {
        let found = extra_pins::neighbours(clues.trace, &clues.bus.wiring, names);
        found.first().map(|signal| signal.name())
    };
    if let Some(name) = neighbour(VPRG_NAMES).or(neighbour(&["dcprg"])) {
        return Some(Suspect::proven(
            "tlc5940",
            format!("{name} is the name of its pin"),
        ));
    }
    let given = &clues.bus.options.pins;
    if given.vprg.is_some() {
        return Some(Suspect::proven("tlc5940", "--vprg names its pin"));
    }

    let clocks = clues.latches.usual_clocks_before()?;
    if let Some(name) = given.gsclk.as_deref().or(neighbour(&["gsclk"])) {
        // Its drivers may send one clock more.
        let reason = format!("{name} is a grey-scale clock, and frames have {clocks} clocks");
        return (clocks % 192 <= 1).then(|| Suspect::hinted("tlc5940", reason));
    }
    let name = clues
        .pin_named(Role::Le, &["xlat"])
        .or(clues.pin_named(Role::Oe, &["blank"]))?;
    let (part, outputs) = match clocks {
        _ if clocks % 288 == 0 => ("tlc5947", 24),
        192.. if clocks % 192 <= 1 => ("tlc5940", 16),
        _ => return None,
    };
    let reason = format!(
        "a pin is named {name}, and {clocks} clocks a frame fit chips of {outputs} levels of 12 bits"
    );
    Some(Suspect::hinted(part, reason))
}

/// Of the parts whose own sequence of commands is in the trace, the one that it suits best.
pub fn by_commands(clues: &Clues<'_>) -> Option<Suspect> {
    let lengths: Vec<u32> = clues
        .latches
        .pulses
        .iter()
        .map(|pulse| pulse.length as u32)
        .collect();
    // Every sequence has a length that no key or plain latch has.
    if lengths.iter().all(|&length| length < 2) {
        return None;
    }
    let mut candidates = Vec::new();
    for part in Part::all() {
        let Some(reason) = part
            .commands()
            .and_then(|table| own_sequence(&part, table, &lengths))
        else {
            continue;
        };
        let mut bus = clues.bus.clone();
        bus.options.part = part;
        let broken = trial::broken_rules(clues.trace, &bus, COMMAND_RULES).ok()?;
        candidates.push((broken, bus.options.part.name, reason));
    }
    let fewest = candidates.iter().map(|(broken, ..)| *broken).min()?;
    candidates.retain(|(broken, ..)| *broken == fewest);

    let (_, name, mut reason) = candidates.remove(0);
    let alike: Vec<_> = candidates.into_iter().map(|(_, name, _)| name).collect();
    if !alike.is_empty() {
        reason += &format!(" (as it does for the {})", listed(alike, "and"));
    }
    Some(Suspect::proven(name.to_lowercase(), reason))
}

/// What the trace has of a sequence that a faulty plain driver would not make.
fn own_sequence(part: &Part, table: &Commands, lengths: &[u32]) -> Option<String> {
    let commands: Vec<Option<Command>> = lengths
        .iter()
        .map(|&length| table.meaning(length))
        .collect();
    if !commands.contains(&Some(Command::Latch)) {
        return None;
    }
    for (pair, lengths) in commands.windows(2).zip(lengths.windows(2)) {
        let [first, second] = [lengths[0], lengths[1]];
        match *pair {
            [Some(Command::Unlock), Some(Command::Write(_))] => {
                return Some(format!(
                    "LE unlocks and writes a register with {first} and {second} clocks"
                ));
            }
            [Some(Command::Write(one)), Some(Command::Write(other))]
                if one != other && table.unlock.is_empty() =>
            {
                return Some(format!(
                    "LE writes registers {one} and {other} with {first} and {second} clocks"
                ));
            }
            _ => {}
        }
    }

    // The first and the last piece are cut off by the ends of the look.
    let pieces: Vec<_> = commands
        .split(|&command| command == Some(Command::Swap))
        .collect();
    let is_picture = |piece: &&&[Option<Command>]| {
        let latches = piece
            .iter()
            .filter(|&&command| command == Some(Command::Latch))
            .count();
        latches > 0 && latches == piece.len() && latches.is_multiple_of(part.channels())
    };
    let latches = pieces
        .get(1..pieces.len() - 1)?
        .iter()
        .find(is_picture)?
        .len();
    Some(format!(
        "LE stores a picture with {latches} data latches between two swaps"
    ))
}
