//! The TOML format of parts, which docs/parts.md describes.

mod error;
mod family;
mod overlay;
mod timing;

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

pub use self::error::PartError;
use self::error::wrong;
use self::overlay::{Table, overlay};
use crate::electrical::Electrical;
use crate::figure::Parameter;
use crate::part::{Detection, Family, Latch, LeSetup, Part};

/// Keys may be added to a format. A change in the meaning of a key needs a new one.
const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    name: Spanned<String>,
    extends: Option<Spanned<String>>,
    maker: Option<String>,
    datasheet: Option<String>,
    #[serde(default)]
    order_codes: Vec<String>,
    channels: Option<Spanned<usize>>,
    supply: Option<Spanned<Supply>>,
    inputs: Option<Spanned<Inputs>>,
    latch: Option<Latch>,
    le_setup: Option<LeSetup>,
    pull_resistors: Option<bool>,
    power_saving: Option<bool>,
    second_latch: Option<bool>,
    sdo_on_falling_clock: Option<bool>,
    #[serde(default)]
    omit: Vec<Spanned<String>>,
    #[serde(default)]
    timing: BTreeMap<Parameter, Spanned<timing::Entry>>,
    detection: Option<Table>,
    electrical: Option<Table>,
    commands: Option<Table>,
    grey_scale: Option<Table>,
    frame_memory: Option<Table>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Supply {
    min: f64,
    max: f64,
    default: Option<f64>,
    /// The supplies for which the two values of a pair are given.
    columns: Option<[f64; 2]>,
    timing_from: Option<f64>,
    #[serde(rename = "source")]
    _source: Option<String>,
}

/// Shares of the supply.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Inputs {
    low: f64,
    high: f64,
    #[serde(rename = "source")]
    _source: Option<String>,
}

/// Finds the part that a file extends, or says why there is none.
pub(crate) type Catalog = fn(&str) -> Result<Part, String>;

pub(crate) fn read(text: &str, catalog: Catalog) -> Result<Part, PartError> {
    check_format(text)?;
    let file: File = parse(text)?;
    let mut part = base_part(&file, catalog)?;
    for key in &file.omit {
        omit(&mut part, key)?;
    }

    if file.name.get_ref().trim().is_empty() {
        return wrong(file.name.span(), "a part needs a name");
    }
    let name_span = file.name.span();
    part.name = file.name.into_inner();
    part.order_codes = file.order_codes;
    part.maker = file.maker.unwrap_or(part.maker);
    part.latch = file.latch.unwrap_or(part.latch);
    part.le_setup = file.le_setup.unwrap_or(part.le_setup);
    part.pull_resistors = file.pull_resistors.unwrap_or(part.pull_resistors);
    part.power_saving = file.power_saving.unwrap_or(part.power_saving);
    part.second_latch = file.second_latch.unwrap_or(part.second_latch);
    part.sdo_on_falling_clock = file
        .sdo_on_falling_clock
        .unwrap_or(part.sdo_on_falling_clock);
    if let Some(channels) = file.channels {
        set_channels(&mut part, &channels)?;
    }
    if let Some(supply) = file.supply {
        set_supply(&mut part, &supply)?;
    }
    if let Some(inputs) = file.inputs {
        set_inputs(&mut part, &inputs)?;
    }
    let datasheet = file.datasheet.as_deref().unwrap_or(&part.name);
    for (parameter, entry) in file.timing {
        let figure = timing::figure(parameter, entry, datasheet)?;
        part.timing.insert(parameter, figure);
    }
    if let Some(table) = file.detection {
        set_detection(&mut part, table)?;
    }
    if let Some(table) = file.electrical {
        set_electrical(&mut part, table)?;
    }
    let tables = family::Tables {
        commands: file.commands,
        grey_scale: file.grey_scale,
        frame_memory: file.frame_memory,
    };
    family::set_family(&mut part, tables, name_span)?;
    Ok(part)
}

/// Comes first, so that a later format is refused as such, and not for one of its keys.
fn check_format(text: &str) -> Result<(), PartError> {
    #[derive(Deserialize)]
    struct Heading {
        format: Option<Spanned<u32>>,
    }
    match parse::<Heading>(text)?.format {
        Some(format) if *format.get_ref() != FORMAT => wrong(
            format.span(),
            format!("this release reads part files of format {FORMAT}"),
        ),
        Some(_) | None => Ok(()),
    }
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, PartError> {
    toml::from_str(text).or_else(|error| wrong(error.span().unwrap_or(0..0), error.message()))
}

/// The part that the file's keys change.
fn base_part(file: &File, catalog: Catalog) -> Result<Part, PartError> {
    if let Some(name) = &file.extends {
        return catalog(name.get_ref()).or_else(|message| wrong(name.span(), message));
    }
    if file.channels.is_none() {
        return wrong(
            file.name.span(),
            "a part needs `channels`, or `extends` with a built-in part",
        );
    }
    Ok(Part {
        name: String::new(),
        maker: String::new(),
        order_codes: Vec::new(),
        family: Family::default(),
        latch: Latch::default(),
        le_setup: LeSetup::default(),
        pull_resistors: true,
        power_saving: false,
        detection: None,
        electrical: None,
        second_latch: false,
        sdo_on_falling_clock: false,
        commands: None,
        grey_scale: None,
        frame_memory: None,
        timing_from_volts: None,
        channels: 0,
        supply_range: (3.0, 5.5),
        supply_columns: [3.3, 5.0],
        vdd: 3.3,
        input_shares: (0.3, 0.7),
        timing: BTreeMap::new(),
    })
}

fn omit(part: &mut Part, key: &Spanned<String>) -> Result<(), PartError> {
    match key.get_ref().as_str() {
        "detection" => part.detection = None,
        "electrical" => part.electrical = None,
        "commands" => part.commands = None,
        "grey_scale" => part.grey_scale = None,
        "frame_memory" => part.frame_memory = None,
        "short_volts" => {
            if let Some(detection) = &mut part.detection {
                detection.short_volts = None;
            }
        }
        name => {
            let Some(parameter) = Parameter::ALL.iter().find(|known| known.key() == name) else {
                return wrong(
                    key.span(),
                    "`omit` takes timing keys, `short_volts`, and the names of tables such as `detection`",
                );
            };
            part.timing.remove(parameter);
        }
    }
    Ok(())
}

fn set_channels(part: &mut Part, channels: &Spanned<usize>) -> Result<(), PartError> {
    part.channels = *channels.get_ref();
    if !(1..=64).contains(&part.channels) {
        return wrong(channels.span(), "`channels` must be 1 to 64");
    }
    Ok(())
}

fn set_supply(part: &mut Part, supply: &Spanned<Supply>) -> Result<(), PartError> {
    let Supply {
        min,
        max,
        default,
        columns,
        ..
    } = *supply.get_ref();
    // 3.3 V, or 5 V for a part that needs more, or else the end of the range that is nearest.
    let usual: f64 = if min > 3.3 { 5.0 } else { 3.3 };
    part.vdd = default.unwrap_or(usual.min(max).max(min));
    part.supply_range = (min, max);
    if let Some([low, high]) = columns {
        if !(low > 0.0 && low < high && high.is_finite()) {
            return wrong(
                supply.span(),
                "the columns are two supplies in volts, the lower first",
            );
        }
        part.supply_columns = [low, high];
    }
    part.timing_from_volts = supply.get_ref().timing_from;
    if !(min > 0.0 && (min..=max).contains(&part.vdd)) {
        return wrong(
            supply.span(),
            "the supply must have 0 < min <= default <= max",
        );
    }
    Ok(())
}

fn set_inputs(part: &mut Part, inputs: &Spanned<Inputs>) -> Result<(), PartError> {
    let Inputs { low, high, .. } = *inputs.get_ref();
    if !(0.0 < low && low < high && high < 1.0) {
        return wrong(
            inputs.span(),
            "the inputs are shares of the supply, with 0 < low < high < 1",
        );
    }
    part.input_shares = (low, high);
    Ok(())
}

fn set_detection(part: &mut Part, table: Table) -> Result<(), PartError> {
    let span = table.span();
    let detection: Detection = overlay(part.detection.take(), table)?;
    if !(2..=3).contains(&detection.first_load_clock) {
        return wrong(span, "`first_load_clock` must be 2 or 3");
    }
    part.detection = Some(detection);
    Ok(())
}

fn set_electrical(part: &mut Part, table: Table) -> Result<(), PartError> {
    let span = table.span();
    let electrical: Electrical = overlay(part.electrical.take(), table)?;
    if let Err(message) = electrical.validate() {
        return wrong(span, message);
    }
    part.electrical = Some(electrical);
    Ok(())
}
