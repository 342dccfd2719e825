//! Reads a script's lines.

use ledscope_check::{Bus, ChainLength, Error, Options};
use ledscope_model::{Bit, Bits, MAX_BITS, Part, Readout};
use ledscope_wave::{SamplePeriod, Time};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1, take_while, take_while1};
use nom::character::complete::{digit1, one_of};
use nom::combinator::{opt, recognize, verify};
use nom::multi::many0;
use nom::sequence::preceded;
use nom::{IResult, Offset, Parser};

use super::timing::{KNOBS, Knob, Timing};
use super::{Action, Line, Script};
use crate::fault::LedFault;

const FORMAT: &str = "1";
const MAX_NESTING: usize = 16;
const SETTINGS: [&str; 7] = ["format", "part", "vdd", "chain", "bits", "readout", "fault"];
const ACTIONS: [&str; 13] = [
    "set", "clock", "frame", "shift", "clocks", "latch", "oe", "show", "wait", "key", "detect",
    "repeat", "end",
];

/// A mistake, at the part of the script that has it.
type Mistake<'a> = (&'a str, String);

/// Words, `=`, and numbers with their unit even if a blank parts them.
fn tokens(line: &str) -> Vec<&str> {
    let apart = |c: char| c.is_whitespace() || c == '=';
    let is_unit = |word: &str| {
        format!("1{word}").parse::<Time>().is_ok() || word.to_lowercase().ends_with("hz")
    };
    let digits = take_while1(|c: char| c.is_ascii_digit() || "_.".contains(c));
    let number = (digits, opt((one_of("eE"), opt(one_of("+-")), digit1)));
    let quantity = recognize((
        number,
        take_while1(char::is_whitespace),
        verify(take_till1(apart), is_unit),
    ));
    let parsed: IResult<&str, _> = many0(preceded(
        take_while(char::is_whitespace),
        alt((tag("="), quantity, take_till1(apart))),
    ))
    .parse(line);
    parsed.map_or_else(|_| vec![line], |(_, tokens)| tokens)
}

fn keyword(word: &str) -> String {
    word.to_lowercase().replace('_', "-")
}

fn unknown<'a>(word: &'a str, what: &str, known: &[&str]) -> Mistake<'a> {
    let nearest = known
        .iter()
        .min_by_key(|name| strsim::damerau_levenshtein(name, &keyword(word)));
    match nearest.filter(|name| strsim::damerau_levenshtein(name, &keyword(word)) <= 2) {
        Some(name) => (
            word,
            format!("`{word}` is not {what}; did you mean `{name}`?"),
        ),
        None => (
            word,
            format!("`{word}` is not {what}; there are {}", known.join(", ")),
        ),
    }
}

fn number(word: &str, most: usize) -> Result<usize, Mistake<'_>> {
    let digits = word.replace('_', "").to_lowercase();
    let number = digits
        .strip_prefix("0x")
        .map_or_else(|| digits.parse(), |hex| usize::from_str_radix(hex, 16));
    number
        .ok()
        .filter(|number| (1..=most).contains(number))
        .ok_or_else(|| (word, format!("expected a number from 1 to {most}")))
}

fn duration(word: &str) -> Result<Time, Mistake<'_>> {
    let time: Time = word.parse().map_err(|message| (word, message))?;
    if (Time::ZERO..=Time::from_ns(3600 * 10i64.pow(9))).contains(&time) {
        Ok(time)
    } else {
        Err((word, "a time must lie between 0 and an hour".into()))
    }
}

fn hex(word: &str) -> Result<Bits, Mistake<'_>> {
    let digits = word.replace('_', "").to_lowercase();
    let bits = Bits::from_hex(digits.strip_prefix("0x").unwrap_or(&digits))
        .filter(|bits| (1..=MAX_BITS).contains(&bits.width()));
    bits.ok_or_else(|| {
        (
            word,
            "expected hexadecimal digits, or x for unknown ones".into(),
        )
    })
}

fn either<'a>(word: &'a str, [no, yes]: [&str; 2]) -> Result<bool, Mistake<'a>> {
    [no, yes]
        .iter()
        .position(|name| *name == keyword(word))
        .map(|at| at == 1)
        .ok_or_else(|| (word, format!("expected `{yes}` or `{no}`")))
}

struct Reader<'a> {
    options: Options,
    vdd: Option<(&'a str, f64)>,
    readout: Option<Readout>,
    faults: Vec<(&'a str, LedFault)>,
    lines: Vec<Line>,
    /// Each `repeat` that is open, with its count and its lines so far.
    repeats: Vec<(&'a str, u64, Vec<Line>)>,
    has_actions: bool,
    /// What `set` and `clock` have chosen so far.
    lasting: Vec<(Knob, Time)>,
}

pub(super) fn script(name: &str, text: &str, options: &Options) -> Result<Script, Error> {
    let mut reader = Reader {
        options: options.clone(),
        vdd: None,
        readout: None,
        faults: Vec::new(),
        lines: Vec::new(),
        repeats: Vec::new(),
        has_actions: false,
        lasting: Vec::new(),
    };
    let read = text
        .lines()
        .try_for_each(|line| reader.line(line.split('#').next().unwrap_or_default()));
    read.and_then(|()| reader.finish(name, text))
        .map_err(|(part, message)| {
            Error::at(
                name,
                text,
                text.offset(part)..text.offset(part) + part.len(),
                &message,
            )
        })
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &'a str) -> Result<(), Mistake<'a>> {
        let tokens = tokens(line);
        let Some((&command, rest)) = tokens.split_first() else {
            return Ok(());
        };
        let (name, rest) = (keyword(command), rest.strip_prefix(&["="]).unwrap_or(rest));
        if SETTINGS.contains(&name.as_str()) {
            let value = rest
                .first()
                .map(|first| line[line.offset(first)..].trim())
                .ok_or((command, format!("`{name}` needs a value")))?;
            return if self.has_actions {
                Err((
                    command,
                    format!("`{name}` must come before the first action"),
                ))
            } else {
                self.setting(&name, value)
            };
        }
        let (arguments, pairs) = rest.split_at(if name == "set" {
            0
        } else {
            rest.iter()
                .position(|&token| token == "=")
                .map_or(rest.len(), |at| at.saturating_sub(1))
        });
        let pairs: Vec<&str> = pairs
            .iter()
            .copied()
            .filter(|&token| token != "=")
            .collect();
        let mut overrides = pairs
            .chunks(2)
            .map(Self::knob)
            .collect::<Result<Vec<_>, _>>()?;
        let detects = self.options.part.detection.is_some();
        let action = match (name.as_str(), arguments) {
            ("set", []) if !overrides.is_empty() => Action::Set,
            ("clock", &[rate]) => {
                overrides.push((
                    Knob::Period,
                    rate.parse::<SamplePeriod>()
                        .map_err(|message| (rate, message))?
                        .duration(),
                ));
                Action::Set
            }
            ("frame", &[data]) => Action::Shift(self.frame(data)?, true),
            ("shift", &[data]) => Action::Shift(hex(data)?, false),
            ("shift", &[data, count]) => Action::Shift(
                Bits::from_words(number(count, MAX_BITS)?, hex(data)?.words().iter().copied()),
                false,
            ),
            ("clocks", &[count]) => {
                Action::Shift(Bits::filled(number(count, MAX_BITS)?, Bit::Zero), false)
            }
            ("latch", []) => Action::Latch,
            ("oe", &[state]) => Action::Enable(either(state, ["off", "on"])?),
            ("show", &[time]) => Action::Show(duration(time)?),
            ("wait", &[time]) => Action::Wait(duration(time)?),
            ("key" | "detect", _) if !detects => {
                return Err((
                    command,
                    format!("the {} has no detection mode", self.options.part.name),
                ));
            }
            ("key", &[key]) => Action::Key(either(key, ["resume", "enter"])?),
            ("detect", []) => Action::Detect,
            ("repeat", _) if self.repeats.len() >= MAX_NESTING => {
                return Err((command, format!("repeats may be nested {MAX_NESTING} deep")));
            }
            ("repeat", &[count]) if overrides.is_empty() => {
                return number(count, 1 << 30)
                    .map(|count| self.repeats.push((command, count as u64, Vec::new())));
            }
            ("end", []) => match self.repeats.pop() {
                Some((_, count, lines))
                    if lines.iter().any(|line| !matches!(line.action, Action::Set)) =>
                {
                    Action::Repeat(count, lines)
                }
                Some(_) => return Err((command, "this `repeat` has no action in it".into())),
                None => return Err((command, "this `end` has no `repeat`".into())),
            },
            (name, _) if ACTIONS.contains(&name) => {
                return Err((line.trim(), format!("write it like `{}`", usage(name))));
            }
            _ => {
                return Err(unknown(
                    command,
                    "a command",
                    &[&SETTINGS[..], &ACTIONS].concat(),
                ));
            }
        };
        match action {
            Action::Set => {
                self.lasting
                    .retain(|old| overrides.iter().all(|new| new.0 != old.0));
                self.lasting.extend(&overrides);
            }
            Action::Shift(..) | Action::Key(_) | Action::Detect => {
                let timing = Timing::new(&self.options.part)
                    .with(&self.lasting)
                    .with(&overrides);
                timing.low().map_err(|message| (line.trim(), message))?;
            }
            _ => {}
        }
        self.has_actions |= !matches!(action, Action::Set);
        self.repeats
            .last_mut()
            .map_or(&mut self.lines, |repeat| &mut repeat.2)
            .push(Line { action, overrides });
        Ok(())
    }

    fn knob(pair: &[&'a str]) -> Result<(Knob, Time), Mistake<'a>> {
        let (_, knob) = KNOBS
            .into_iter()
            .find(|knob| knob.0 == keyword(pair[0]))
            .ok_or_else(|| unknown(pair[0], "an interval", &KNOBS.map(|knob| knob.0)))?;
        let value = *pair
            .get(1)
            .ok_or((pair[0], format!("give it a time, such as {}=20ns", pair[0])))?;
        match duration(value)? {
            Time::ZERO
                if !matches!(
                    knob,
                    Knob::SdiSetup | Knob::SdiHold | Knob::LeSetup | Knob::LeToClk
                ) =>
            {
                Err((value, "this must be longer than 0".into()))
            }
            time => Ok((knob, time)),
        }
    }

    fn setting(&mut self, name: &str, value: &'a str) -> Result<(), Mistake<'a>> {
        let at_value = |message| (value, message);
        match name {
            "format" if value != FORMAT => {
                return Err((
                    value,
                    format!("this release reads scripts of format {FORMAT}"),
                ));
            }
            "part" => self.options.part = Part::built_in(value).map_err(at_value)?,
            "vdd" => {
                self.vdd = Some((
                    value,
                    value
                        .trim_end_matches(['v', 'V', ' '])
                        .parse()
                        .map_err(|_| at_value("expected volts, such as 3.3".into()))?,
                ))
            }
            "chain" => self.options.chain = Some(ChainLength::Chips(number(value, MAX_BITS)?)),
            "bits" => self.options.chain = Some(ChainLength::Bits(number(value, MAX_BITS)?)),
            "readout" => self.readout = Some(value.parse().map_err(at_value)?),
            "fault" => self.faults.push((
                value,
                value
                    .parse()
                    .or_else(|error| {
                        value
                            .replacen(' ', "=", 1)
                            .parse()
                            .map_err(|_: String| error)
                    })
                    .map_err(at_value)?,
            )),
            _ => {}
        }
        Ok(())
    }

    /// The first frame sets the chain's length if nothing else has.
    fn frame(&mut self, word: &'a str) -> Result<Bits, Mistake<'a>> {
        let (data, channels) = (hex(word)?, self.options.part.channels());
        let chain = self
            .options
            .chain
            .get_or_insert(ChainLength::Chips(data.width().div_ceil(channels)));
        let bits = chain.bits(channels).min(MAX_BITS);
        if data.ones().any(|bit| bit >= bits) {
            return Err((
                word,
                format!(
                    "this frame does not fit the chain's {bits} bits; `shift` and `latch` send a longer one"
                ),
            ));
        }
        Ok(Bits::from_words(bits, data.words().iter().copied()))
    }

    fn finish(mut self, name: &str, text: &'a str) -> Result<Script, Mistake<'a>> {
        if let Some((start, ..)) = self.repeats.pop() {
            return Err((start, "this `repeat` has no `end`".into()));
        }
        if !self.has_actions {
            return Err((
                &text[..0],
                "the script does nothing; try `frame beef`".into(),
            ));
        }
        let (word, vdd) = self.vdd.unzip();
        self.options.part = self
            .options
            .part
            .configured(vdd, self.readout)
            .map_err(|message| (word.unwrap_or(text), message))?;
        let bus = Bus::live(name, &self.options)
            .map_err(|_| (&text[..0], format!("a chain may have {MAX_BITS} bits")))?;
        match self.faults.iter().find(|fault| {
            fault
                .1
                .bit_in(name, bus.bits, bus.options.part.channels())
                .is_none()
        }) {
            Some((word, _)) => Err((
                word,
                "the chain has no such LED; chips and channels count from 0".into(),
            )),
            None => Ok(Script {
                bus,
                faults: self.faults.into_iter().map(|fault| fault.1).collect(),
                lines: self.lines,
            }),
        }
    }
}

fn usage(action: &str) -> String {
    let arguments = match action {
        "set" => " le-width=20ns",
        "clock" => " 10MHz",
        "frame" => " dead_beef",
        "shift" => " 5a 7",
        "clocks" | "repeat" => " 3",
        "oe" => " on",
        "show" | "wait" => " 2us",
        "key" => " enter",
        _ => "",
    };
    format!("{action}{arguments}")
}
