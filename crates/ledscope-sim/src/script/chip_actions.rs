//! Reads the actions for chips with commands, grey scale or frame memory.

use ledscope_check::{ChainLength, Options};
use ledscope_model::{Bit, Bits, Part};

use super::program::ChipAction;
use super::words::{Mistake, either, hex, number, number_from};

/// As in a part file.
const LONGEST_LE: usize = 64;
const MOST_PULSES: usize = 1 << 30;

/// `None` if the words are no such action. Levels set the chain's length if nothing else has.
pub(super) fn read<'a>(
    name: &str,
    command: &'a str,
    arguments: &[&'a str],
    options: &mut Options,
) -> Result<Option<ChipAction>, Mistake<'a>> {
    let part = &options.part;
    if let Some(lack) = lack(name, part) {
        return Err(Mistake::at(
            command,
            format!("the {} has no {lack}", part.name),
        ));
    }
    Ok(Some(match (name, arguments) {
        ("command", &[length]) => ChipAction::Send {
            data: Bits::filled(0, Bit::Zero),
            length: le_length(length)?,
        },
        ("register", &[number, data]) => ChipAction::Register {
            number: register_number(number, part)?,
            data: register_data(data, options)?,
        },
        ("levels", [_, ..]) => {
            let bits = part.level_bits();
            ChipAction::Levels(pattern(arguments, bits, options)?)
        }
        ("dot-correction", [_, ..]) => {
            let bits = part.grey_scale().and_then(|it| it.dot_correction_bits);
            ChipAction::DotCorrection(pattern(arguments, bits.unwrap_or(0), options)?)
        }
        ("swap", []) => ChipAction::Swap,
        ("grey", &[pulses]) => ChipAction::Grey(number(pulses, MOST_PULSES)?),
        ("vprg", &[state]) => ChipAction::Vprg {
            high: either(state, ("on", true), ("off", false))?,
        },
        _ => return Ok(None),
    }))
}

/// What the part would need for an action, and has not.
fn lack(action: &str, part: &Part) -> Option<&'static str> {
    let (has_it, what) = match action {
        "command" | "register" => (part.commands().is_some(), "commands"),
        "levels" => (part.has_levels(), "levels"),
        "dot-correction" | "vprg" => (part.has_vprg(), "dot correction"),
        "swap" => (part.frame_memory().is_some(), "frame memory"),
        "grey" => (part.has_grey_clock(), "grey-scale clock pin"),
        _ => return None,
    };
    (!has_it).then_some(what)
}

pub(super) fn le_length(word: &str) -> Result<u32, Mistake<'_>> {
    Ok(number_from(0, word, LONGEST_LE)? as u32)
}

fn register_number<'a>(word: &'a str, part: &Part) -> Result<u8, Mistake<'a>> {
    let registers = part.commands().map_or(&[][..], |it| &it.registers);
    let number = number_from(0, word, u8::MAX.into())? as u8;
    if registers.iter().any(|register| register.number == number) {
        return Ok(number);
    }
    let message = format!(
        "the {} has no such register; `ledscope parts` with its name lists them",
        part.name
    );
    Err(Mistake::at(word, message))
}

fn register_data<'a>(word: &'a str, options: &mut Options) -> Result<Bits, Mistake<'a>> {
    let data = hex(word)?;
    let chip_bits = options.part.register_bits();
    if data.width() <= chip_bits.next_multiple_of(4) {
        return Ok(data);
    }
    let fitting = ChainLength::Chips(data.width().div_ceil(chip_bits));
    let bits = options.chain.get_or_insert(fitting).bits(chip_bits);
    if data.width() != bits.next_multiple_of(4) {
        let message = format!("give one chip's {chip_bits} bits, or the whole chain's {bits}");
        return Err(Mistake::at(word, message));
    }
    Ok(data)
}

/// A value for each output in wire order, or fewer that repeat. Commas may part them.
fn pattern<'a>(
    words: &[&'a str],
    bits: u32,
    options: &mut Options,
) -> Result<Vec<u16>, Mistake<'a>> {
    let mut values = Vec::new();
    for word in words
        .iter()
        .flat_map(|word| word.split(','))
        .filter(|word| !word.is_empty())
    {
        values.push(number_from(0, word, (1 << bits) - 1)? as u16);
    }
    let part = &options.part;
    if values.len() > part.channels() {
        let fitting = ChainLength::Chips(values.len().div_ceil(part.channels()));
        options.chain.get_or_insert(fitting);
    }
    let chain = options.chain.unwrap_or(ChainLength::Chips(1));
    let outputs = part.outputs_in(
        chain
            .bits(part.register_bits())
            .min(ledscope_model::MAX_BITS),
    );
    if values.is_empty() || !outputs.is_multiple_of(values.len()) {
        let message = format!(
            "these are {} values for {outputs} outputs; give one for each, or a pattern that fits a whole number of times",
            values.len()
        );
        return Err(Mistake::at(words[0], message));
    }
    Ok(values)
}
