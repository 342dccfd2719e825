//! The pins that only some parts have: the grey-scale clock and VPRG. They are found by name alone.

use ledscope_wave::{MAX_PROBES, Signal, Trace, printable};

use super::lookup;
use super::names::candidate::Line;
use crate::base::layout::Role;
use crate::setup::bus::Bus;
use crate::setup::wiring::{Pin, Wiring};

pub const GREY_CLOCK_NAMES: &[&str] = &[
    "gsclk", "gsck", "gclk", "gsclock", "pwmclk", "greyclk", "grayclk",
];
pub const VPRG_NAMES: &[&str] = &["vprg", "vprog"];

/// Adds those of the bus's part to its wiring.
pub fn add(trace: &Trace, bus: &mut Bus) -> Result<(), String> {
    let part = &bus.options.part;
    let names = &bus.options.pins;
    let mut wanted = Vec::new();
    if part.has_gsclk() {
        wanted.push((Role::GreyClock, "--gsclk", &names.gsclk, GREY_CLOCK_NAMES));
    } else if part.frame_memory().is_some() && names.oe.is_none() {
        wanted.push((Role::Oe, "--gsclk", &names.gsclk, GREY_CLOCK_NAMES));
    }
    if part.has_vprg() {
        wanted.push((Role::Vprg, "--vprg", &names.vprg, VPRG_NAMES));
    }

    for (role, option, given, usual_names) in wanted {
        let line = match given {
            Some(name) if name.eq_ignore_ascii_case("none") => {
                bus.wiring.pins.retain(|pin| pin.role != role);
                None
            }
            Some(name) => Some(find_given(trace, option, name)?),
            None => find_named(trace, &bus.wiring, option, usual_names)?,
        };
        if let Some(line) = line {
            connect(
                &mut bus.wiring,
                role,
                line,
                given.is_some().then_some(option),
            )?;
        }
    }
    if bus.wiring.layout().width() > MAX_PROBES {
        return Err(format!("the limit is {MAX_PROBES} pins"));
    }
    Ok(())
}

/// Says so if the user named a pin that the part does not have.
pub fn unused_note(bus: &Bus) -> Option<String> {
    let part = &bus.options.part;
    let names = &bus.options.pins;
    let option = if names.gsclk.is_some() && !part.has_grey_clock() {
        "--gsclk"
    } else if names.vprg.is_some() && !part.has_vprg() {
        "--vprg"
    } else {
        return None;
    };
    Some(format!(
        "{option} has no effect, since the {} has no such pin",
        part.name
    ))
}

fn find_given<'a>(trace: &'a Trace, option: &str, name: &str) -> Result<Line<'a>, String> {
    let explain = |cause| format!("{option} {}: {cause}", printable(name));
    match lookup::find(trace, name).map_err(explain)?[..] {
        [line] => Ok(line),
        ref lines => Err(explain(format!("this needs one bit, not {}", lines.len()))),
    }
}

/// The one-bit signals whose names hold one of `names`, and that lie nearest to the bus's clock.
pub fn neighbours<'a>(trace: &'a Trace, wiring: &Wiring, names: &[&str]) -> Vec<&'a Signal> {
    let clock = wiring
        .of(Role::Clk)
        .next()
        .map_or("", |pin| pin.signal.trim_start_matches('!'));
    let nearness = |signal: &Signal| {
        let path = signal.path();
        path.bytes()
            .zip(clock.bytes())
            .take_while(|(a, b)| a == b)
            .count()
    };
    let is_named = |signal: &&Signal| {
        let letters = signal
            .name()
            .to_lowercase()
            .replace(|c: char| !c.is_alphabetic(), "");
        signal.is_logic() && signal.width() == 1 && names.iter().any(|name| letters.contains(name))
    };
    let mut found: Vec<&Signal> = trace.info().signals.iter().filter(is_named).collect();
    let nearest = found.iter().map(|signal| nearness(signal)).max();
    found.retain(|signal| Some(nearness(signal)) == nearest);
    found
}

fn find_named<'a>(
    trace: &'a Trace,
    wiring: &Wiring,
    option: &str,
    names: &[&str],
) -> Result<Option<Line<'a>>, String> {
    let mut found = neighbours(trace, wiring, names);
    // A design may call its system clock `gclk`, and drive the chips' CLK with it.
    found.retain(|signal| {
        wiring
            .of(Role::Clk)
            .all(|pin| pin.probe.net != Some(signal.net()))
    });
    // `gsclk` is the pin, and `gsclk_enable` a part of its logic.
    let shortest = found.iter().map(|signal| signal.name().len()).min();
    found.retain(|signal| Some(signal.name().len()) == shortest);
    let Some(first) = found.first() else {
        return Ok(None);
    };
    match found.iter().find(|signal| signal.net() != first.net()) {
        Some(rival) => Err(format!(
            "two signals fit equally; choose with {option} {} or {option} {}",
            first.path(),
            rival.path()
        )),
        None => Ok(Some(Line::new(first, 0))),
    }
}

/// `option` is the one by which the user named the line. A guess by waveform gives way to its name.
fn connect(
    wiring: &mut Wiring,
    role: Role,
    line: Line<'_>,
    option: Option<&str>,
) -> Result<(), String> {
    let probe = line.wire().probe();
    let has_line = |pin: &Pin| (pin.probe.net, pin.probe.offset) == (probe.net, probe.offset);
    let is_guess = |pin: &Pin| matches!(pin.role, Role::Oe | Role::Row) && pin.reason.is_some();
    wiring
        .pins
        .retain(|pin| pin.role != role && !(has_line(pin) && is_guess(pin)));
    // Boards do feed one clock to both CLK and the grey-scale counter.
    let rival = wiring
        .pins
        .iter()
        .find(|pin| has_line(pin) && pin.role != Role::Clk);
    match (rival, option) {
        (Some(rival), Some(option)) => Err(format!(
            "{option} {}: that is {} already",
            line.path(),
            rival.role
        )),
        (Some(_), None) => Ok(()),
        (None, _) => {
            wiring.insert(Pin {
                role,
                signal: line.path(),
                reason: None,
                probe,
                is_analog: line.signal.is_analog(),
            });
            Ok(())
        }
    }
}
