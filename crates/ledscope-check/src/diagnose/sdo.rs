//! Why SDO may differ from the model.

use ledscope_model::Readout;
use ledscope_wave::Time;

use crate::base::layout::Role;
use crate::base::words::counted;
use crate::diagnose::evidence::CauseEvidence;
use crate::record::history::History;
use crate::setup::plan::Plan;

/// The first mismatch was at `first`.
pub fn cause(
    plan: &Plan,
    evidence: &CauseEvidence,
    history: &History,
    first: Time,
) -> Option<String> {
    let clocking = evidence.clocking(plan);
    let sdi = 1 << plan.layout.pins(Role::Sdi).start;
    let sdo = 1 << plan.layout.pins(Role::Sdo).start;

    if clocking.follows(sdi, sdo, plan.sdo_depth) == Some(false) {
        return Some("SDO is the inverse of what is expected; put ! before its name".into());
    }
    if history
        .modes
        .first()
        .is_some_and(|&(entry, _)| entry < first)
    {
        let is_late = plan.part().detection.as_ref()?.readout == Readout::Late;
        let other = if is_late { "early" } else { "late" };
        return Some(format!(
            "the first mismatch follows a detection; the result may start a clock off, as with \
             --readout {other}"
        ));
    }
    if clocking.follows(sdo, sdi, plan.sdo_depth) == Some(true) {
        return Some("SDI is a delayed copy of SDO: the two are swapped".into());
    }
    let fits = |&depth: &usize| clocking.follows(sdi, sdo, depth) == Some(true);
    if let Some(depth) = other_depths(plan).find(fits) {
        return Some(other_length(plan, depth));
    }
    if evidence.moves(sdo) == 0 {
        return Some("SDO never moves: it may not be connected (--sdo none leaves it out)".into());
    }
    if plan.options.starts_late && plan.part().detection.is_some() {
        let cause =
            "if --from falls inside a detection, its entry key is missed; start before that key";
        return Some(cause.into());
    }
    None
}

/// The lengths that the register may have instead: other numbers of chips, then a few bits off.
fn other_depths(plan: &Plan) -> impl Iterator<Item = usize> {
    let chip_bits = plan.part().register_bits();
    let given = plan.sdo_depth;
    let longest = (4 * plan.bits).max(64 * chip_bits);
    let whole_chips = (chip_bits..=longest).step_by(chip_bits);
    let nearby = given.saturating_sub(chip_bits) + 1..given + chip_bits;
    whole_chips
        .chain(nearby)
        .filter(move |&depth| depth != given)
}

fn other_length(plan: &Plan, depth: usize) -> String {
    let chip_bits = plan.part().register_bits();
    if !depth.is_multiple_of(chip_bits) {
        return format!(
            "SDO would match a register of {depth} bits: the chain gains or loses a stage"
        );
    }
    let chips = depth / chip_bits;
    let length = counted(chips as u64, "chip");
    if depth < plan.bits {
        format!(
            "SDO would match after {length}: use --chain {chips}, or --sdo-after {chips} for a \
             probe inside the chain"
        )
    } else {
        format!("SDO would match a chain of {length}: use --chain {chips}")
    }
}
