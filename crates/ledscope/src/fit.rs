//! Finds the parts whose limits a trace meets.

use ledscope_check::{ChainLength, Options, Rule, RuleLevel};
use ledscope_model::Part;

const USUAL_SUPPLIES: [f64; 2] = [3.3, 5.0];

/// `own`, once for each part and supply that is worth trying: the built-in parts, then the user's.
pub fn candidates(own: &Options) -> Vec<Options> {
    let mut parts = Part::all();
    if parts.iter().all(|part| part.name != own.part.name) {
        parts.push(own.part.clone());
    }
    let mut candidates = Vec::new();
    for part in parts {
        for vdd in USUAL_SUPPLIES {
            if let Ok(part) = part.clone().at_vdd(vdd) {
                candidates.push(with_part(own, part));
            }
        }
    }
    candidates
}

fn with_part(own: &Options, part: Part) -> Options {
    let mut options = own.clone();
    if let Some(chain) = own.chain {
        let bits = chain.bits(own.part.channels());
        options.chain = Some(ChainLength::Chips(bits.div_ceil(part.channels())));
    }
    options.part = part;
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
