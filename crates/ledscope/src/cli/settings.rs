//! What the user can set, as options or in `ledscope.toml`, and how layers of it combine.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ledscope_check::{ChainLength, Error, Expectation, Options, Rule, RuleLevel, Waiver};
use ledscope_model::{Part, Readout};
use ledscope_report::Board;
use ledscope_wave::{OpenOptions, SamplePeriod, Time, Timescale};
use serde::Deserialize;
use toml::Spanned;

use super::files;
use super::values::{Amount, Count, Level, Span, Subject, many, one, required};

pub const CHIPS: &str = "Chips";
const PINS: &str =
    "Pins (a path, a unique suffix or 'bus[3]'; a leading ! inverts; found by name if left out)";
const TRACE: &str = "Trace";
const RULES: &str = "Rules";
const BOARD: &str = "Power estimate";

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// A part's name or order code, or a part file [default: stp16dp05]
    #[arg(long, value_name = "NAME|FILE.toml", help_heading = CHIPS, value_parser = unplaced)]
    pub part: Option<Spanned<String>>,
    /// The supply; below 4.5 V the 3.3 V figures apply [default: 3.3, or 5 for a 5 V part]
    #[arg(long, value_name = "VOLTS", help_heading = CHIPS)]
    #[serde(deserialize_with = "one")]
    pub vdd: Option<Amount>,
    /// Chips in the chain [default: inferred]
    #[arg(long, value_name = "N", help_heading = CHIPS, conflicts_with = "bits")]
    #[serde(deserialize_with = "one")]
    pub chain: Option<Count>,
    /// Bits in the chain, of any number
    #[arg(long, value_name = "N", help_heading = CHIPS)]
    #[serde(deserialize_with = "one")]
    pub bits: Option<Count>,
    /// Whether the first clock after a detection loads once more or shifts [default: the part's]
    #[arg(long, value_name = "late|early", help_heading = CHIPS)]
    #[serde(deserialize_with = "one")]
    pub readout: Option<Readout>,

    /// The shift clock
    #[arg(long, value_name = "SIGNAL", help_heading = PINS)]
    pub clk: Option<String>,
    /// Serial data; repeat it, or name a vector, for lanes that share CLK, LE and OE
    #[arg(long, value_name = "SIGNAL", help_heading = PINS)]
    #[serde(deserialize_with = "many")]
    pub sdi: Vec<String>,
    /// Latch enable
    #[arg(long, value_name = "SIGNAL", help_heading = PINS)]
    pub le: Option<String>,
    /// Output enable, active low; or none
    #[arg(long, value_name = "SIGNAL", help_heading = PINS)]
    pub oe: Option<String>,
    /// Serial data out, one for each lane; or none
    #[arg(long, value_name = "SIGNAL", help_heading = PINS)]
    #[serde(deserialize_with = "many")]
    pub sdo: Vec<String>,
    /// SDO is probed after this many chips [default: all]
    #[arg(long, value_name = "N", help_heading = PINS)]
    #[serde(deserialize_with = "one")]
    pub sdo_after: Option<Count>,
    /// A panel's address lines, least significant first; repeat it, or name a vector; or none
    #[arg(long, value_name = "SIGNAL", help_heading = PINS)]
    #[serde(deserialize_with = "many")]
    pub row: Vec<String>,
    /// Only this bus of ledscope.toml
    #[arg(long = "bus", value_name = "NAME", help_heading = PINS)]
    #[serde(skip)]
    pub only_bus: Option<String>,

    /// The trace is sampled at this rate, such as 24MHz
    #[arg(long, value_name = "RATE", help_heading = TRACE)]
    #[serde(deserialize_with = "one")]
    pub sample_rate: Option<SamplePeriod>,
    /// The length of the file's tick, such as 1ns
    #[arg(long, value_name = "TIME", help_heading = TRACE)]
    #[serde(deserialize_with = "one")]
    pub timescale: Option<Timescale>,
    /// Start here, such as 1.5ms
    #[arg(long, value_name = "TIME", help_heading = TRACE, allow_hyphen_values = true)]
    #[serde(deserialize_with = "one")]
    pub from: Option<Time>,
    /// Stop here
    #[arg(long, value_name = "TIME", help_heading = TRACE, allow_hyphen_values = true)]
    #[serde(deserialize_with = "one")]
    pub to: Option<Time>,
    /// Drop pulses shorter than this
    #[arg(long, value_name = "DURATION", help_heading = TRACE)]
    #[serde(deserialize_with = "one")]
    pub deglitch: Option<Span>,
    /// The unit of parallel work, for tests: results do not depend on it
    #[arg(long, hide = true, value_parser = clap::value_parser!(u32).range(1..=1 << 28))]
    #[serde(skip)]
    pub chunk_bytes: Option<u32>,

    /// The frames that the trace should show: one a line, in hex, x for any digit
    #[arg(long, value_name = "FILE", help_heading = RULES)]
    pub expect: Option<PathBuf>,
    /// Equal frames in a row count once, for --expect and diff
    #[arg(long, help_heading = RULES, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL", hide_possible_values = true)]
    pub fold_repeats: Option<bool>,
    /// Leave a rule's findings out
    #[arg(long, value_name = "RULE", help_heading = RULES, value_delimiter = ',')]
    #[serde(deserialize_with = "many")]
    pub allow: Vec<Subject>,
    /// Fail on a rule, on all `warnings`, or on `inconclusive` results
    #[arg(long, value_name = "RULE", help_heading = RULES, value_delimiter = ',')]
    #[serde(deserialize_with = "many")]
    pub deny: Vec<Subject>,
    /// Board skew, taken off every margin between two inputs
    #[arg(long, value_name = "DURATION", help_heading = RULES)]
    #[serde(deserialize_with = "one")]
    pub skew: Option<Span>,
    /// How long a panel must be dark around a change of row or latch
    #[arg(long, value_name = "DURATION", help_heading = RULES)]
    #[serde(deserialize_with = "one")]
    pub blanking: Option<Span>,

    /// The resistor that sets the current, such as 1k
    #[arg(long, value_name = "OHMS", help_heading = BOARD)]
    #[serde(deserialize_with = "one")]
    pub rext: Option<Amount>,
    /// The LEDs' supply
    #[arg(long, value_name = "VOLTS", help_heading = BOARD)]
    #[serde(deserialize_with = "one")]
    pub vled: Option<Amount>,
    /// The forward voltage of the LEDs on one output
    #[arg(long, value_name = "VOLTS", help_heading = BOARD)]
    #[serde(deserialize_with = "one")]
    pub vf: Option<Amount>,
    /// As `ledscope parts NAME` lists them [default: the one that runs hottest]
    #[arg(long, value_name = "NAME", help_heading = BOARD)]
    pub package: Option<String>,
    /// The air's temperature [default: 25]
    #[arg(long, value_name = "CELSIUS", help_heading = BOARD, allow_hyphen_values = true)]
    #[serde(deserialize_with = "one")]
    pub ambient: Option<Amount>,

    // The rest is only in ledscope.toml.
    #[arg(skip)]
    #[serde(rename = "format")]
    _format: Option<u32>,
    #[arg(skip)]
    pub rules: BTreeMap<Subject, Level>,
    #[arg(skip)]
    pub waiver: Vec<Spanned<WaiverEntry>>,
    #[arg(skip)]
    pub bus: BTreeMap<String, Spanned<Settings>>,
    #[arg(skip)]
    pub trace: Vec<Spanned<Settings>>,
    #[arg(skip)]
    #[serde(deserialize_with = "many")]
    pub files: Vec<globset::Glob>,
}

fn unplaced(text: &str) -> Result<Spanned<String>, std::convert::Infallible> {
    Ok(Spanned::new(0..0, text.into()))
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WaiverEntry {
    #[serde(deserialize_with = "required")]
    rule: Rule,
    reason: String,
    #[serde(default, deserialize_with = "one")]
    from: Option<Time>,
    #[serde(default, deserialize_with = "one")]
    to: Option<Time>,
}

impl WaiverEntry {
    pub fn waiver(&self) -> Waiver {
        Waiver::new(
            self.rule,
            self.from.unwrap_or(Time::MIN)..=self.to.unwrap_or(Time::MAX),
            self.reason.trim(),
        )
    }
}

/// Whether `--part` names a file.
pub fn is_part_file(name: &str) -> bool {
    name.to_lowercase().ends_with(".toml") || name.contains('/')
}

pub fn load_part(name: &str) -> Result<Part, Error> {
    if !is_part_file(name) {
        return Part::built_in(name).map_err(Error::new);
    }
    let text = files::read_text(Path::new(name))?;
    Part::from_toml(&text).map_err(|error| Error::at(name, &text, error.span, &error.message))
}

macro_rules! options_for_files {
    ($($field:ident)*) => {
        /// Whether an option says how to read a file, and means nothing for a live chain.
        pub fn is_for_files(field: &str) -> bool {
            [$(stringify!($field)),*].contains(&field)
        }

        impl Settings {
            /// The first such option that is set.
            pub fn first_for_files(&self) -> Option<String> {
                let set = [$(self.$field.iter().next().map(|_| stringify!($field))),*];
                set.into_iter().flatten().next().map(|field| field.replace('_', "-"))
            }
        }
    };
}

options_for_files!(clk sdi le oe sdo sdo_after row blanking sample_rate timescale from to deglitch);

impl Settings {
    /// These settings with `over` on top.
    pub fn under(mut self, over: &Self) -> Self {
        macro_rules! replace {
            ($($field:ident)*; $($list:ident)*) => {
                $(self.$field = over.$field.clone().or(self.$field);)*
                $(if !over.$list.is_empty() { self.$list = over.$list.clone(); })*
            };
        }
        if over.chain.or(over.bits).is_some() {
            (self.chain, self.bits) = (over.chain, over.bits);
        }
        replace!(part vdd readout clk le oe sdo_after only_bus sample_rate timescale from to deglitch chunk_bytes expect fold_repeats skew blanking rext vled vf package ambient; sdi sdo row);
        let listed = |subjects: &[Subject], level| {
            subjects
                .iter()
                .map(|&subject| (subject, Level(level)))
                .collect::<Vec<_>>()
        };
        let subject = Subject::Warnings;
        if over.deny.contains(&subject)
            || over
                .rules
                .get(&subject)
                .is_some_and(|level| level.0 == RuleLevel::Deny)
        {
            self.rules
                .values_mut()
                .filter(|level| level.0 == RuleLevel::Warn)
                .for_each(|level| level.0 = RuleLevel::Deny);
        }
        self.rules.extend(
            over.rules
                .clone()
                .into_iter()
                .chain(listed(&over.allow, RuleLevel::Allow))
                .chain(listed(&over.deny, RuleLevel::Deny)),
        );
        self.waiver.extend(over.waiver.iter().cloned());
        self.bus.extend(over.bus.clone());
        self
    }

    /// Only what describes the chips, which two traces of one design share.
    pub fn chips_only(&self) -> Self {
        let Self {
            vdd,
            chain,
            bits,
            readout,
            ..
        } = *self;
        Self {
            part: self.part.clone(),
            vdd,
            chain,
            bits,
            readout,
            ..Self::default()
        }
    }

    pub fn open_options(&self) -> Result<OpenOptions, Error> {
        if let Some((from, to)) = self.from.zip(self.to).filter(|(from, to)| from >= to) {
            return Err(Error::new(format!("--from {from} is not before --to {to}")));
        }
        let mut open = OpenOptions::default();
        (open.sample_period, open.timescale, open.from, open.to) =
            (self.sample_rate, self.timescale, self.from, self.to);
        (open.deglitch, open.chunk_bytes) = (
            self.deglitch.map(|span| span.0),
            self.chunk_bytes.map(|bytes| bytes as usize),
        );
        Ok(open)
    }

    pub fn chain_length(&self) -> Option<ChainLength> {
        self.chain
            .map(|chips| ChainLength::Chips(chips.0))
            .or(self.bits.map(|bits| ChainLength::Bits(bits.0)))
    }

    pub fn board(&self) -> Board {
        let (mut board, value) = (Board::default(), |amount: Option<Amount>| {
            amount.map(|amount| amount.0)
        });
        (board.rext_ohm, board.vled, board.vf) =
            (value(self.rext), value(self.vled), value(self.vf));
        (board.package, board.ambient_c) = (self.package.clone(), value(self.ambient));
        board
    }

    /// Reads the files that the settings name. They must have been through [`under`](Self::under).
    pub fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        let part = self
            .part
            .as_ref()
            .map_or(Ok(options.part), |name| load_part(name.get_ref()))?;
        options.part = part
            .configured(self.vdd.map(|volts| volts.0), self.readout)
            .map_err(Error::new)?;
        options.chain = self.chain_length();
        let pins = &mut options.pins;
        (pins.clk, pins.le, pins.oe) = (self.clk.clone(), self.le.clone(), self.oe.clone());
        (pins.sdi, pins.sdo, pins.rows) = (self.sdi.clone(), self.sdo.clone(), self.row.clone());
        options.sdo_after = self.sdo_after.map(|chips| chips.0);
        (options.skew, options.blanking) = (
            self.skew.map_or(Time::ZERO, |span| span.0),
            self.blanking.map(|span| span.0),
        );
        options.expectation = self
            .expect
            .as_ref()
            .map(|path| Expectation::parse(&path.to_string_lossy(), &files::read_text(path)?))
            .transpose()?;
        (options.fold_repeats, options.starts_late) = (
            self.fold_repeats == Some(true),
            self.from.is_some_and(|from| from > Time::ZERO),
        );
        for (subject, Level(level)) in &self.rules {
            match *subject {
                Subject::Rule(rule) => _ = options.levels.insert(rule, *level),
                Subject::Warnings => options.deny_warnings = *level == RuleLevel::Deny,
                Subject::Inconclusive => options.deny_inconclusive = *level == RuleLevel::Deny,
            }
        }
        options.waivers = self
            .waiver
            .iter()
            .map(|entry| entry.get_ref().waiver())
            .collect();
        Ok(options)
    }
}
