//! The table of options. An entry here makes a flag of every command that reads a trace, a key of
//! `ledscope.toml`, and a name for the library's `Check::option`.

use ledscope_check::{ChainLength, PixelMap, RuleLevel};
use ledscope_wave::Time;

use super::key::{Form, Group, Key, Scope, unaliased};

/// The option of this name, which is written without its dashes.
pub fn find_key(name: &str) -> Option<&'static Key> {
    let name = unaliased(name);
    KEYS.iter().find(|key| key.name == name)
}

/// In the order of `--help`.
pub static KEYS: &[Key] = &[
    Key {
        name: "part",
        help: "A part's name or order code, or a part file [default: stp16dp05, unless the trace proves another]",
        group: Group::Chips,
        form: Form::NameOrFile("NAME|FILE.toml"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.part = value.part()?;
            setup.has_part = true;
            Ok(())
        },
    },
    Key {
        name: "vdd",
        help: "The supply; below 4.5 V the 3.3 V figures apply [default: 3.3, or 5 for a 5 V part]",
        group: Group::Chips,
        form: Form::One("VOLTS"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.vdd = Some(value.amount()?);
            Ok(())
        },
    },
    Key {
        name: "chain",
        help: "Chips in the chain [default: inferred]",
        group: Group::Chips,
        form: Form::One("N"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.chain = Some(ChainLength::Chips(value.count()?));
            Ok(())
        },
    },
    Key {
        name: "bits",
        help: "Bits in the chain, of any number",
        group: Group::Chips,
        form: Form::One("N"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.chain = Some(ChainLength::Bits(value.count()?));
            Ok(())
        },
    },
    Key {
        name: "readout",
        help: "Whether the first clock after a detection loads once more or shifts [default: the part's]",
        group: Group::Chips,
        form: Form::One("late|early"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.readout = Some(value.parse()?);
            Ok(())
        },
    },
    Key {
        name: "clk",
        help: "The shift clock",
        group: Group::Pins,
        form: Form::One("SIGNAL"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.pins.clk = Some(value.text());
            Ok(())
        },
    },
    Key {
        name: "sdi",
        help: "Serial data; repeat it, or name a vector, for lanes that share CLK, LE and OE",
        group: Group::Pins,
        form: Form::List("SIGNAL"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.pins.sdi.push(value.text());
            Ok(())
        },
    },
    Key {
        name: "le",
        help: "Latch enable; or tied-high",
        group: Group::Pins,
        form: Form::One("SIGNAL"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.pins.le = Some(value.text());
            Ok(())
        },
    },
    Key {
        name: "oe",
        help: "Output enable, active low; or none, or tied-low",
        group: Group::Pins,
        form: Form::One("SIGNAL"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.pins.oe = Some(value.text());
            Ok(())
        },
    },
    Key {
        name: "sdo",
        help: "Serial data out, one for each lane; or none",
        group: Group::Pins,
        form: Form::List("SIGNAL"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.pins.sdo.push(value.text());
            Ok(())
        },
    },
    Key {
        name: "sdo-after",
        help: "SDO is probed after this many chips [default: all]",
        group: Group::Pins,
        form: Form::One("N"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.sdo_after = Some(value.count()?);
            Ok(())
        },
    },
    Key {
        name: "row",
        help: "A panel's address lines, least significant first; repeat it, or name a vector; or none",
        group: Group::Pins,
        form: Form::List("SIGNAL"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.pins.rows.push(value.text());
            Ok(())
        },
    },
    Key {
        name: "gsclk",
        help: "The grey-scale clock of a part that has one, such as the TLC5940; or none",
        group: Group::Pins,
        form: Form::One("SIGNAL"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.pins.gsclk = Some(value.text());
            Ok(())
        },
    },
    Key {
        name: "vprg",
        help: "The pin that switches a TLC5940 to dot correction; or none",
        group: Group::Pins,
        form: Form::One("SIGNAL"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.pins.vprg = Some(value.text());
            Ok(())
        },
    },
    Key {
        name: "bus",
        help: "Only this bus of ledscope.toml",
        group: Group::Pins,
        form: Form::One("NAME"),
        scope: Scope::Run,
        // It chooses among the layers, before any is applied.
        apply: |_, _| Ok(()),
    },
    Key {
        name: "sample-rate",
        help: "The trace is sampled at this rate, such as 24MHz",
        group: Group::Trace,
        form: Form::One("RATE"),
        scope: Scope::File,
        apply: |setup, value| {
            setup.open.sample_period = Some(value.parse()?);
            Ok(())
        },
    },
    Key {
        name: "timescale",
        help: "The length of the file's tick, such as 1ns",
        group: Group::Trace,
        form: Form::One("TIME"),
        scope: Scope::File,
        apply: |setup, value| {
            setup.open.timescale = Some(value.parse()?);
            Ok(())
        },
    },
    Key {
        name: "threshold",
        help: "Read volts as low and high at these, such as 0.8,2.0, or switch at one [default: the part's]",
        group: Group::Trace,
        form: Form::One("VOLTS[,VOLTS]"),
        scope: Scope::File,
        apply: |setup, value| {
            setup.open.thresholds = Some(value.parse()?);
            Ok(())
        },
    },
    Key {
        name: "radix",
        help: "How a table writes the buses whose digits do not show it",
        group: Group::Trace,
        form: Form::One("bin|oct|dec|hex"),
        scope: Scope::File,
        apply: |setup, value| {
            setup.open.radix = Some(value.parse()?);
            Ok(())
        },
    },
    Key {
        name: "from",
        help: "Start here, such as 1.5ms",
        group: Group::Trace,
        form: Form::Signed("TIME"),
        scope: Scope::File,
        apply: |setup, value| {
            let from: Time = value.parse()?;
            setup.open.from = Some(from);
            setup.options.starts_late = from > Time::ZERO;
            Ok(())
        },
    },
    Key {
        name: "to",
        help: "Stop here",
        group: Group::Trace,
        form: Form::Signed("TIME"),
        scope: Scope::File,
        apply: |setup, value| {
            setup.open.to = Some(value.parse()?);
            Ok(())
        },
    },
    Key {
        name: "deglitch",
        help: "Drop pulses shorter than this",
        group: Group::Trace,
        form: Form::One("DURATION"),
        scope: Scope::File,
        apply: |setup, value| {
            setup.open.deglitch = Some(value.duration()?);
            Ok(())
        },
    },
    Key {
        name: "chunk-bytes",
        help: "The unit of parallel work, for tests: results do not depend on it",
        group: Group::Hidden,
        form: Form::One("BYTES"),
        scope: Scope::Run,
        apply: |setup, value| {
            setup.open.chunk_bytes = Some(value.count_up_to(1 << 28)?);
            Ok(())
        },
    },
    Key {
        name: "expect",
        help: "The frames that the trace should show (one a line, in hex, x for any digit), or a panel's picture as PNG",
        group: Group::Rules,
        form: Form::File("FILE"),
        scope: Scope::Bus,
        apply: |setup, value| value.read_expectation(&mut setup.options),
    },
    Key {
        name: "fold-repeats",
        help: "Equal frames in a row count once, for --expect and diff",
        group: Group::Rules,
        form: Form::Switch,
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.fold_repeats = value.switch()?;
            Ok(())
        },
    },
    Key {
        name: "allow",
        help: "Leave a rule's findings out",
        group: Group::Rules,
        form: Form::Rules,
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.set_level(value.parse()?, RuleLevel::Allow);
            Ok(())
        },
    },
    Key {
        name: "deny",
        help: "Fail on a rule, on all `warnings`, or on `inconclusive` results",
        group: Group::Rules,
        form: Form::Rules,
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.set_level(value.parse()?, RuleLevel::Deny);
            Ok(())
        },
    },
    Key {
        name: "skew",
        help: "Board skew, taken off every margin between two inputs",
        group: Group::Rules,
        form: Form::One("DURATION"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.skew = value.duration()?;
            Ok(())
        },
    },
    Key {
        name: "blanking",
        help: "How long a panel must be dark around a change of row or latch",
        group: Group::Rules,
        form: Form::One("DURATION"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.blanking = Some(value.duration()?);
            Ok(())
        },
    },
    Key {
        name: "row-driver",
        help: "binary, one-low, one-high, sm5266, sm5368, shift-ab or shift-ac [default: binary]",
        group: Group::Panel,
        form: Form::One("NAME"),
        scope: Scope::RecordedBus,
        apply: |setup, value| {
            setup.options.panel.row_driver = value.parse()?;
            Ok(())
        },
    },
    Key {
        name: "colour-order",
        help: "The colours of three lanes, or of three outputs in a row; or mono [default: rgb for lanes]",
        group: Group::Panel,
        form: Form::One("rgb|bgr|…"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.panel.colour_order = Some(value.parse()?);
            Ok(())
        },
    },
    Key {
        name: "pixel-map",
        help: "Where each LED sits, for a scrambled scan",
        group: Group::Panel,
        form: Form::File("FILE"),
        scope: Scope::Bus,
        apply: |setup, value| {
            let map = PixelMap::parse(&value.text(), &value.read_file()?)?;
            setup.options.panel.map = Some(map);
            Ok(())
        },
    },
    Key {
        name: "scan-lines",
        help: "The rows that are lit in turn, if not a power of two",
        group: Group::Panel,
        form: Form::One("N"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.panel.scan_lines = Some(value.count_up_to(256)?);
            Ok(())
        },
    },
    Key {
        name: "scans-per-picture",
        help: "The scans that make one picture [default: one, or one for each bit plane]",
        group: Group::Panel,
        form: Form::One("N"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.panel.scans_per_picture = Some(value.count()?);
            Ok(())
        },
    },
    Key {
        name: "gamma",
        help: "Undo the controller's correction for the eye, such as 2.2 [default: 1]",
        group: Group::Panel,
        form: Form::One("NUMBER"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.panel.gamma = Some(value.gamma()?);
            Ok(())
        },
    },
    Key {
        name: "picture",
        help: "Draw or compare only this picture; the first whole one is 0",
        group: Group::Panel,
        form: Form::One("N|last"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.panel.picture = Some(value.parse()?);
            Ok(())
        },
    },
    Key {
        name: "tolerance",
        help: "How far a colour may be from the PNG of --expect, in levels of 255 or % [default: 5]",
        group: Group::Panel,
        form: Form::One("LEVELS"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.panel.tolerance = Some(value.tolerance()?);
            Ok(())
        },
    },
    Key {
        name: "rext",
        help: "The resistor that sets the current, such as 1k",
        group: Group::Board,
        form: Form::One("OHMS"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.board.rext_ohm = Some(value.amount()?);
            Ok(())
        },
    },
    Key {
        name: "vled",
        help: "The LEDs' supply",
        group: Group::Board,
        form: Form::One("VOLTS"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.board.vled = Some(value.amount()?);
            Ok(())
        },
    },
    Key {
        name: "vf",
        help: "The forward voltage of the LEDs on one output",
        group: Group::Board,
        form: Form::One("VOLTS"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.board.vf = Some(value.amount()?);
            Ok(())
        },
    },
    Key {
        name: "package",
        help: "As `ledscope parts NAME` lists them [default: the one that runs hottest]",
        group: Group::Board,
        form: Form::One("NAME"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.board.package = Some(value.text());
            Ok(())
        },
    },
    Key {
        name: "ambient",
        help: "The air's temperature [default: 25]",
        group: Group::Board,
        form: Form::Signed("CELSIUS"),
        scope: Scope::Bus,
        apply: |setup, value| {
            setup.options.board.ambient_c = Some(value.amount()?);
            Ok(())
        },
    },
];
