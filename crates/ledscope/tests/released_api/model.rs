//! What `ledscope-model` exports.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::str::FromStr;

use ledscope_model::{
    Bit, Bits, Chain, Clocked, Detection, Electrical, Figure, KeyStyle, Latch, Latched, LeSetup,
    Led, MAX_BITS, Mode, OePulse, Parameter, Part, PartError, Picos, Power, Readout, ShiftRegister,
    Word,
};

implements!(Bit: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq, From<bool>, Display);
implements!(Word: From<Bit>);
fn bit_variants(this: Bit) {
    match this {
        Bit::Zero | Bit::One | Bit::Unknown => {}
    }
}

implements!(Bits: Send, Sync, Debug, PartialEq, Eq, Hash, Clone, Display);
const _: fn(usize, Bit) -> Bits = Bits::filled;
fn bits_from_words(width: usize, words: impl IntoIterator<Item = Word>) -> Bits {
    Bits::from_words(width, words)
}
fn bits_from_fn(width: usize, bit: impl FnMut(usize) -> Bit) -> Bits {
    Bits::from_fn(width, bit)
}
const _: fn(&Bits) -> usize = Bits::width;
const _: fn(&Bits) -> &[Word] = Bits::words;
const _: fn(&Bits, usize) -> Bit = Bits::get;
const _: fn(&mut Bits, usize, Bit) = Bits::set;
fn bits_ones(this: &Bits) -> impl Iterator<Item = usize> + '_ {
    Bits::ones(this)
}
const _: fn(&Bits, &mut Vec<u8>) = Bits::write_hex;
const _: fn(&str) -> Option<Bits> = Bits::from_hex;

implements!(Chain: Send, Sync, Debug, Clone);
const _: fn(&Part, usize, usize) -> Chain = Chain::new;
const _: fn(&mut Chain) = Chain::forget;
const _: fn(&mut Chain, usize, usize, Led) = Chain::connect;
fn chain_clock(this: &mut Chain, sdi: impl Fn(usize) -> Bit) -> Clocked {
    Chain::clock(this, sdi)
}
const _: fn(&Chain) -> bool = Chain::only_shifts;
fn chain_shift(this: &mut Chain, count: u32, sdi: impl Fn(usize) -> Word) {
    Chain::shift(this, count, sdi)
}
const _: fn(&mut Chain, Bit) -> Option<Latched> = Chain::set_le;
const _: fn(&mut Chain, Bit) -> Option<OePulse> = Chain::set_oe;
const _: fn(&Chain) -> usize = Chain::bits;
const _: fn(&Chain) -> Bit = Chain::le;
const _: fn(&Chain) -> Bit = Chain::oe;
const _: fn(&Chain) -> Mode = Chain::mode;
const _: fn(&Chain) -> Latched = Chain::transparent;
const _: fn(&Chain) -> bool = Chain::awaits_fifth_edge;
const _: fn(&Chain, usize) -> &ShiftRegister = Chain::register;
const _: fn(&Chain, usize) -> Bit = Chain::sdo;
const _: fn(&Chain, usize, Latched) -> Cow<'_, Bits> = Chain::latch;
const _: fn(&Chain, usize) -> Bits = Chain::outputs;
fn chain_power(this: &Chain, lane: usize) -> impl Iterator<Item = Power> + '_ {
    Chain::power(this, lane)
}

implements!(Clocked: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq);
fn clocked_fields(this: Clocked) {
    let _: Option<Mode> = this.key;
    let _: bool = this.loaded;
}

implements!(Detection: Send, Sync, Debug, Clone, PartialEq, serde::de::DeserializeOwned, serde::Serialize);
fn detection_fields(this: Detection) {
    let _: KeyStyle = this.key;
    let _: Readout = this.readout;
    let _: u32 = this.first_load_clock;
    let _: bool = this.once_per_entry;
    let _: bool = this.configuration_latch;
    let _: String = this.source;
}
const _: fn(&Detection) -> Option<(f64, f64)> = Detection::short_thresholds;

implements!(Electrical: Send, Sync, Debug, Clone, PartialEq, serde::de::DeserializeOwned, serde::Serialize);
fn electrical_fields(this: Electrical) {
    let _: String = this.source;
    let _: [f64; 2] = this.current_ma;
    let _: Option<f64> = this.output_max_volts;
    let _: Option<f64> = this.shutdown_ma;
    let _: Option<f64> = this.thermal_shutdown_c;
    let _: BTreeMap<String, f64> = this.package_c_per_w;
}
const _: fn(&Electrical, f64) -> f64 = Electrical::output_ma;
const _: fn(&Electrical, f64, usize) -> Option<f64> = Electrical::dropout_volts;
const _: fn(&Electrical, f64, bool) -> Option<f64> = Electrical::idle_ma;

implements!(Figure: Send, Sync, Debug, Clone, PartialEq);
fn figure_fields(this: Figure) {
    let _: [Picos; 2] = this.by_supply;
    let _: [bool; 2] = this.rounded;
    let _: String = this.symbol;
    let _: String = this.source;
    let _: bool = this.typical;
    let _: String = this.note;
}
const _: fn(&Figure) -> String = Figure::citation;

implements!(KeyStyle: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, serde::de::DeserializeOwned, serde::Serialize);
const _: &[KeyStyle] = &[KeyStyle::FiveEdge, KeyStyle::OePulse];

implements!(Latch: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq, serde::de::DeserializeOwned);
const _: &[Latch] = &[Latch::Transparent, Latch::RisingEdge];

implements!(Latched: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
const _: &[Latched] = &[Latched::Outputs, Latched::Configuration, Latched::Nothing];

implements!(LeSetup: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq, serde::de::DeserializeOwned);
const _: &[LeSetup] = &[LeSetup::ClockToRise, LeSetup::FallToClock];

implements!(Led: Send, Sync, Debug, Clone, Copy, PartialEq);
fn led_variants(this: Led) {
    match this {
        Led::Good | Led::Open | Led::Short | Led::ShortToGround => {}
        Led::Measured {
            set_ma,
            current_ma,
            volts,
        } => {
            let _: f64 = set_ma;
            let _: f64 = current_ma;
            let _: f64 = volts;
        }
        _ => {}
    }
}
const _: fn(Led, &Detection) -> Bit = Led::verdict;

const _: usize = MAX_BITS;

implements!(Mode: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq, Display);
const _: &[Mode] = &[Mode::Normal, Mode::Detection];

implements!(OePulse: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq);
fn oe_pulse_fields(this: OePulse) {
    let _: u32 = this.clocks;
    let _: bool = this.loaded;
    let _: bool = this.after_result;
}

implements!(Parameter: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::de::DeserializeOwned);
const _: &[Parameter] = &[
    Parameter::ClkPeriod,
    Parameter::ClkWidth,
    Parameter::LeWidth,
    Parameter::LeLow,
    Parameter::OeWidth,
    Parameter::SdiSetup,
    Parameter::SdiHold,
    Parameter::LeSetup,
    Parameter::LeHold,
    Parameter::KeyLeSetup,
    Parameter::KeyOeSetup,
    Parameter::KeyHold,
    Parameter::SdoRise,
    Parameter::SdoFall,
    Parameter::DetectTime,
    Parameter::WakeUp,
    Parameter::ClkToOn,
    Parameter::ClkToOff,
    Parameter::LeToOn,
    Parameter::LeToOff,
    Parameter::OeToOn,
    Parameter::OeToOff,
];
const _: &[Parameter] = Parameter::ALL;
const _: fn(Parameter) -> &'static str = Parameter::key;
const _: fn(Parameter) -> &'static str = Parameter::meaning;

implements!(Part: Send, Sync, Default, Debug, Clone, PartialEq);
fn part_fields(this: Part) {
    let _: String = this.name;
    let _: String = this.maker;
    let _: Vec<String> = this.order_codes;
    let _: Latch = this.latch;
    let _: LeSetup = this.le_setup;
    let _: bool = this.pull_resistors;
    let _: bool = this.power_saving;
    let _: Option<Detection> = this.detection;
    let _: Option<Electrical> = this.electrical;
}
const _: fn() -> Vec<Part> = Part::all;
const _: fn(&str) -> Result<Part, String> = Part::built_in;
const _: fn(&str) -> Result<&'static str, String> = Part::built_in_toml;
const _: fn(Part, f64) -> Result<Part, String> = Part::at_vdd;
const _: fn(Part, Option<f64>, Option<Readout>) -> Result<Part, String> = Part::configured;
const _: fn(&Part) -> usize = Part::channels;
const _: fn(&Part) -> f64 = Part::vdd;
const _: fn(&Part) -> (f64, f64) = Part::supply_range;
const _: fn(&Part) -> usize = Part::supply_column;
const _: fn(&Part, Parameter) -> Option<&Figure> = Part::figure;
const _: fn(&Part, Parameter) -> Option<Picos> = Part::value;
const _: fn(&Part, Parameter) -> Option<Picos> = Part::limit;
const _: fn(&str) -> Result<Part, PartError> = Part::from_toml;

implements!(PartError: Send, Sync, Debug, Clone, std::error::Error, Display);
fn part_error_fields(this: PartError) {
    let _: String = this.message;
    let _: Range<usize> = this.span;
}

implements!(Picos: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord);
const _: fn(i64) -> Picos = Picos;

implements!(Power: Send, Sync, Debug, Clone, Copy, PartialEq, Eq);
fn power_variants(this: Power) {
    match this {
        Power::Active | Power::Shutdown | Power::Unknown => {}
    }
}

implements!(Readout: Send, Sync, Debug, Clone, Copy, PartialEq, Eq, serde::de::DeserializeOwned, serde::Serialize, FromStr<Err = String>);
const _: &[Readout] = &[Readout::Late, Readout::Early];

implements!(ShiftRegister: Send, Sync, Debug, Clone);
const _: fn(usize, Word) -> ShiftRegister = ShiftRegister::new;
const _: fn(&mut ShiftRegister, Word, u32) = ShiftRegister::shift;
const _: fn(&ShiftRegister, usize) -> Word = ShiftRegister::peek;
const _: fn(&ShiftRegister, &mut Bits) = ShiftRegister::copy_to;
const _: fn(&mut ShiftRegister, Word) = ShiftRegister::fill;

implements!(Word: Send, Sync, Debug, Clone, Copy, Default, PartialEq, Eq, Hash, From<Bit>);
fn word_fields(this: Word) {
    let _: u64 = this.ones;
    let _: u64 = this.unknown;
    let _ = Word {
        ones: this.ones,
        unknown: this.unknown,
    };
}
const _: Word = Word::UNKNOWN;
const _: fn(Word, u32) -> Bit = Word::get;
const _: fn(Word, u32) -> Word = Word::lowest;
const _: fn(Word, Word) -> u64 = Word::conflicts;
fn word_map(this: Word, change: impl Fn(u64) -> u64) -> Word {
    Word::map(this, change)
}
fn word_zip(this: Word, other: Word, combine: impl Fn(u64, u64) -> u64) -> Word {
    Word::zip(this, other, combine)
}
