//! Reads a script's lines.

use ledscope_check::{ChainLength, Error, Options};
use ledscope_model::{Bit, Bits, MAX_BITS};
use ledscope_wave::{SamplePeriod, Time};
use nom::Offset;

use super::chip_actions;
use super::program::{Action, ChipAction, Key, Line, Program};
use super::settings::{SETTINGS, ScriptSettings};
use super::timing::{INTERVALS, Interval, Override, Timing};
use super::words::{self, Mistake, duration, either, hex, keyword, number, number_from};

const MAX_NESTING: usize = 16;
const LAST_ROW: usize = 255;
const MAX_REPEATS: usize = 1 << 30;

/// An example of each action, which starts with its name. Messages quote them.
const ACTIONS: &[&str] = &[
    "set le-width=20ns",
    "clock 10MHz",
    "frame dead_beef",
    "shift 5a 7",
    "clocks 3",
    "latch",
    "oe on",
    "le on",
    "sdo off",
    "row 3",
    "gap 2us",
    "show 2us",
    "wait 2us",
    "key enter",
    "detect",
    "register 1 7fff",
    "command 14",
    "levels 4095 0 128",
    "dot-correction 63",
    "vprg on",
    "swap",
    "grey 138",
    "repeat 3",
    "end",
];

struct Reader<'a> {
    settings: ScriptSettings<'a>,
    lines: Vec<Line>,
    /// The innermost is last.
    repeats: Vec<OpenRepeat<'a>>,
    has_actions: bool,
    writes_register: bool,
    last_row: Option<usize>,
    /// What `set` and `clock` have chosen so far.
    lasting: Vec<Override>,
}

/// A `repeat` whose `end` has not come yet.
struct OpenRepeat<'a> {
    place: &'a str,
    count: usize,
    lines: Vec<Line>,
}

/// An action's line, such as `frame beef le-width=20ns`.
struct Statement<'a> {
    whole: &'a str,
    /// The first word, as it was typed.
    command: &'a str,
    arguments: Vec<&'a str>,
    overrides: Vec<Override>,
}

pub(super) fn read(name: &str, text: &str, options: &Options) -> Result<Program, Error> {
    let reader = Reader {
        settings: ScriptSettings::new(options),
        lines: Vec::new(),
        repeats: Vec::new(),
        has_actions: false,
        writes_register: false,
        last_row: None,
        lasting: Vec::new(),
    };
    reader.read_all(name, text).map_err(|mistake| {
        let start = text.offset(mistake.place);
        let end = start + mistake.place.len();
        Error::at(name, text, start..end, &mistake.message)
    })
}

impl<'a> Reader<'a> {
    fn read_all(mut self, name: &str, text: &'a str) -> Result<Program, Mistake<'a>> {
        for line in text.lines() {
            let before_comment = line.split('#').next().unwrap_or_default();
            self.line(before_comment)?;
        }
        if let Some(repeat) = self.repeats.pop() {
            return Err(Mistake::at(repeat.place, "this `repeat` has no `end`"));
        }
        if !self.has_actions {
            let message = "the script does nothing; try `frame beef`";
            return Err(Mistake::at(&text[..0], message));
        }
        let sets_up = self.settings.sets_up.unwrap_or(!self.writes_register);
        let scan_lines = self.settings.scan_lines(sets_up)?;
        let (bus, faults) = self.settings.finish(name, text)?;
        let last_scan_line = bus
            .options
            .part
            .frame_memory()
            .map(|table| table.max_scan_lines() - 1);
        Ok(Program {
            bus,
            faults,
            lines: self.lines,
            last_row: self.last_row.max(last_scan_line),
            sets_up,
            scan_lines,
        })
    }

    fn line(&mut self, line: &'a str) -> Result<(), Mistake<'a>> {
        let words = words::split(line);
        let Some((&command, rest)) = words.split_first() else {
            return Ok(());
        };
        let rest = rest.strip_prefix(&["="]).unwrap_or(rest);
        let name = keyword(command);
        if !SETTINGS.contains(&name.as_str()) {
            return self.statement(Statement::new(line, command, rest)?);
        }
        let Some(first) = rest.first() else {
            return Err(Mistake::at(command, format!("`{name}` needs a value")));
        };
        if self.has_actions {
            let message = format!("`{name}` must come before the first action");
            return Err(Mistake::at(command, message));
        }
        self.settings.set(&name, line[line.offset(first)..].trim())
    }

    fn statement(&mut self, mut statement: Statement<'a>) -> Result<(), Mistake<'a>> {
        if keyword(statement.command) == "repeat" {
            return self.open_repeat(&statement);
        }
        let action = self.action(&mut statement)?;
        let overrides = statement.overrides;
        match action {
            Action::Set => {
                self.lasting
                    .retain(|old| overrides.iter().all(|new| new.interval != old.interval));
                self.lasting.extend(&overrides);
            }
            Action::Shift(_)
            | Action::Frame(_)
            | Action::Key(_)
            | Action::Detect
            | Action::Chip(_) => {
                let timing = Timing::new(&self.settings.options.part).with(&self.lasting);
                if let Err(message) = timing.with(&overrides).low() {
                    return Err(Mistake::at(statement.whole, message));
                }
            }
            _ => {}
        }
        self.has_actions |= !matches!(action, Action::Set);
        let lines = match self.repeats.last_mut() {
            Some(repeat) => &mut repeat.lines,
            None => &mut self.lines,
        };
        lines.push(Line { action, overrides });
        Ok(())
    }

    fn action(&mut self, statement: &mut Statement<'a>) -> Result<Action, Mistake<'a>> {
        let name = keyword(statement.command);
        let options = &mut self.settings.options;
        if let Some(action) =
            chip_actions::read(&name, statement.command, &statement.arguments, options)?
        {
            self.writes_register |= matches!(action, ChipAction::Register { .. });
            return Ok(Action::Chip(action));
        }
        let part = &self.settings.options.part;
        Ok(match (name.as_str(), &statement.arguments[..]) {
            ("set", []) if !statement.overrides.is_empty() => Action::Set,
            ("clock", &[rate]) => {
                statement.overrides.push(clock_period(rate)?);
                Action::Set
            }
            ("frame", &[data]) => Action::Frame(self.frame(data)?),
            ("frame", &[data, length]) if part.commands().is_some() => {
                Action::Chip(ChipAction::Send {
                    data: self.frame(data)?,
                    length: chip_actions::le_length(length)?,
                })
            }
            ("oe", _) if part.frame_memory().is_some() => {
                let message = format!(
                    "the {}'s OE pin is its grey-scale clock; use `show` or `grey`",
                    part.name
                );
                return Err(Mistake::at(statement.command, message));
            }
            ("shift", &[data]) => Action::Shift(hex(data)?),
            ("shift", &[data, count]) => {
                let count = number(count, MAX_BITS)?;
                Action::Shift(resized(&hex(data)?, count))
            }
            ("clocks", &[count]) => {
                Action::Shift(Bits::filled(number(count, MAX_BITS)?, Bit::Zero))
            }
            ("latch", []) => Action::Latch,
            ("oe", &[state]) => Action::Enable {
                on: either(state, ("on", true), ("off", false))?,
            },
            ("le", &[state]) => Action::SetLe {
                high: either(state, ("on", true), ("off", false))?,
            },
            ("sdo", &[state]) => Action::DriveSdo {
                on: either(state, ("on", true), ("off", false))?,
            },
            ("row", &[row]) => {
                let row = number_from(0, row, LAST_ROW)?;
                self.last_row = self.last_row.max(Some(row));
                Action::Row(row)
            }
            ("gap", &[time]) => Action::Gap(duration(time)?),
            ("show", &[time]) => Action::Show(duration(time)?),
            ("wait", &[time]) => Action::Wait(duration(time)?),
            ("key" | "detect", _) if part.detection.is_none() => {
                let message = format!("the {} has no detection mode", part.name);
                return Err(Mistake::at(statement.command, message));
            }
            ("key", &[key]) => {
                Action::Key(either(key, ("enter", Key::Enter), ("resume", Key::Resume))?)
            }
            ("detect", []) => Action::Detect,
            ("end", []) => self.close_repeat(statement.command)?,
            _ => return Err(statement.not_understood()),
        })
    }

    fn open_repeat(&mut self, statement: &Statement<'a>) -> Result<(), Mistake<'a>> {
        if self.repeats.len() >= MAX_NESTING {
            let message = format!("repeats may be nested {MAX_NESTING} deep");
            return Err(Mistake::at(statement.command, message));
        }
        let (&[count], []) = (&statement.arguments[..], &statement.overrides[..]) else {
            return Err(statement.not_understood());
        };
        self.repeats.push(OpenRepeat {
            place: statement.command,
            count: number(count, MAX_REPEATS)?,
            lines: Vec::new(),
        });
        Ok(())
    }

    fn close_repeat(&mut self, end: &'a str) -> Result<Action, Mistake<'a>> {
        let Some(OpenRepeat { count, lines, .. }) = self.repeats.pop() else {
            return Err(Mistake::at(end, "this `end` has no `repeat`"));
        };
        if lines.iter().all(|line| matches!(line.action, Action::Set)) {
            return Err(Mistake::at(end, "this `repeat` has no action in it"));
        }
        Ok(Action::Repeat { count, lines })
    }

    /// The first frame sets the chain's length if nothing else has.
    fn frame(&mut self, word: &'a str) -> Result<Bits, Mistake<'a>> {
        let data = hex(word)?;
        let options = &mut self.settings.options;
        let chip_bits = options.part.register_bits();
        let fitting = ChainLength::Chips(data.width().div_ceil(chip_bits));
        let chain = options.chain.get_or_insert(fitting);
        let bits = chain.bits(chip_bits).min(MAX_BITS);
        if data.ones().any(|bit| bit >= bits) {
            let message = format!(
                "this frame does not fit the chain's {bits} bits; `shift` and `latch` send a longer one"
            );
            return Err(Mistake::at(word, message));
        }
        Ok(resized(&data, bits))
    }
}

impl<'a> Statement<'a> {
    fn new(line: &'a str, command: &'a str, rest: &[&'a str]) -> Result<Self, Mistake<'a>> {
        // The overrides start one word before the first `=`. After `set` there is nothing else, so it needs no `=`.
        let argument_count = match rest.iter().position(|&word| word == "=") {
            _ if keyword(command) == "set" => 0,
            Some(sign) => sign.saturating_sub(1),
            None => rest.len(),
        };
        let (arguments, assignments) = rest.split_at(argument_count);
        let mut words = assignments.iter().copied().filter(|&word| word != "=");
        let mut overrides = Vec::new();
        while let Some(name) = words.next() {
            overrides.push(read_override(name, words.next())?);
        }
        Ok(Self {
            whole: line.trim(),
            command,
            arguments: arguments.to_vec(),
            overrides,
        })
    }

    /// The command is unknown, or has the wrong arguments.
    fn not_understood(&self) -> Mistake<'a> {
        let mut known = SETTINGS.to_vec();
        for example in ACTIONS {
            let name = example.split(' ').next().unwrap_or_default();
            if name == keyword(self.command) {
                return Mistake::at(self.whole, format!("write it like `{example}`"));
            }
            known.push(name);
        }
        Mistake::unknown(self.command, "a command", &known)
    }
}

fn read_override<'a>(name: &'a str, value: Option<&'a str>) -> Result<Override, Mistake<'a>> {
    let known = INTERVALS.map(|(name, _)| name);
    let Some(at) = known.iter().position(|&known| known == keyword(name)) else {
        return Err(Mistake::unknown(name, "an interval", &known));
    };
    let (_, interval) = INTERVALS[at];
    let Some(value) = value else {
        let message = format!("give it a time, such as {name}=20ns");
        return Err(Mistake::at(name, message));
    };
    let time = duration(value)?;
    if time == Time::ZERO && !interval.may_be_zero() {
        return Err(Mistake::at(value, "this must be longer than 0"));
    }
    Ok(Override { interval, time })
}

fn clock_period(rate: &str) -> Result<Override, Mistake<'_>> {
    let period: SamplePeriod = rate.parse().map_err(|cause| Mistake::at(rate, cause))?;
    Ok(Override {
        interval: Interval::Period,
        time: period.duration(),
    })
}

/// The lowest `width` bits, with zeros above if there are too few.
fn resized(data: &Bits, width: usize) -> Bits {
    Bits::from_words(width, data.words().iter().copied())
}
