//! Finds the parts whose limits a trace meets.

use ledscope_check::{
    Board, Bus, ChainLength, Checker, Error, Observer, Options, Outcome, Rule, RuleLevel,
};
use ledscope_model::{Parameter, Part};
use ledscope_wave::Trace;

use crate::run;
use crate::settings::{Group, Key};

const USUAL_SUPPLIES: [f64; 2] = [3.3, 5.0];

/// How one trace fares on many parts.
pub struct Fit<O> {
    /// For each part and supply, the user's own first.
    pub results: Vec<(Outcome, O)>,
    /// Says which parts cannot run on this trace, and why.
    pub untried: Vec<String>,
}

/// Whether an option describes the present board, and so plays no part.
pub fn leaves_out(key: &Key) -> bool {
    key.group == Group::Board || key.name == "sdo-after"
}

/// Tries the user's own part and the built-in ones of its family, in one pass.
pub fn try_parts<O: Observer + Default>(trace: Trace, own: &Options) -> Result<Fit<O>, Error> {
    let mut buses = Vec::new();
    let mut untried = Vec::new();
    for part in candidates(&own.part) {
        let name = part.name.clone();
        match find_bus(&trace, &with_part(own, part)) {
            Ok(bus) => buses.push(bus),
            // That is the user's own part, for which there must be an answer.
            Err(error) if buses.is_empty() => return Err(error),
            Err(error) => {
                let error = error.to_string();
                let first_line = error.lines().next().unwrap_or_default();
                let why = first_line.trim_start_matches(&format!("{}: ", trace.name()));
                untried.push(format!("the {name} was not tried: {why}"));
            }
        }
    }
    untried.dedup();
    let results = run::observe_buses(trace, buses)?;
    Ok(Fit { results, untried })
}

fn find_bus(trace: &Trace, options: &Options) -> Result<Bus, Error> {
    let bus = Bus::find_timed(trace, options)?;
    Checker::new(bus.clone(), &mut ())?;
    Ok(bus)
}

/// The user's part at its own supply, then every part of its family at each usual supply that it
/// has timing figures for.
fn candidates(own: &Part) -> Vec<Part> {
    let built_in = Part::all();
    let mut own = own.clone();
    let namesake = built_in.iter().find(|part| part.name == own.name);
    if namesake.is_some_and(|part| part.clone().at_vdd(own.vdd()).as_ref() != Ok(&own)) {
        own.name += " (yours)";
    }
    let mut candidates = vec![own.clone()];
    for part in [own].iter().chain(&built_in) {
        for vdd in USUAL_SUPPLIES {
            if let Ok(part) = part.clone().at_vdd(vdd)
                && part.family == candidates[0].family
                && Parameter::ALL.iter().any(|&any| part.limit(any).is_some())
                && !candidates.contains(&part)
            {
                candidates.push(part);
            }
        }
    }
    candidates
}

fn with_part(own: &Options, part: Part) -> Options {
    let mut options = own.clone();
    // Chips of another width must hold the same bits. A number of bits stays as it is.
    if let Some(chain @ ChainLength::Chips(_)) = own.chain {
        let bits = chain.bits(own.part.register_bits());
        options.chain = Some(ChainLength::Chips(bits.div_ceil(part.register_bits())));
    }
    options.part = part;
    options.part_is_default = false;
    // Another chip would get another resistor.
    options.board = Board::default();
    // A chain that is too fast for its cascade does not fit.
    options
        .levels
        .entry(Rule::CascadePeriod)
        .or_insert(RuleLevel::Deny);
    // The SDO in the trace is the present chip's, so its delay says nothing of another's.
    options.pins.sdo = vec!["none".into()];
    options.sdo_after = None;
    options
}
