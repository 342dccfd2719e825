//! Finds pins by name, as a set: names in one scope that share their other words belong together.

use std::collections::BTreeMap;

use ledscope_wave::Signal;

use super::choice::{Choice, REQUIRED, ROLES};
use super::hub75;
use super::words::{self, Reading, Strength};
use crate::base::layout::Role;
use crate::setup::wiring::Pin;

/// One way to fill a role.
#[derive(Clone)]
struct Candidate {
    reading: Reading,
    pins: Vec<Pin>,
    is_register: bool,
}

struct Set {
    choice: Choice,
    /// More is better: the fit of the required pins, nearness to the top, the optional pins.
    rank: (i32, i32, usize),
}

/// Fills the open roles of `given` as far as names allow. Also returns notes on the choice.
pub(super) fn complete(signals: &[Signal], given: Choice) -> Result<(Choice, Vec<String>), String> {
    let mut scopes: BTreeMap<&str, Vec<&Signal>> = BTreeMap::new();
    signals
        .iter()
        .filter(|signal| signal.is_logic())
        .for_each(|signal| scopes.entry(signal.scope()).or_default().push(signal));
    let is_given = |signal: &&Signal| given.pins().any(|pin| pin.probe.net == Some(signal.net()));
    let any_given = given.pins().next().is_some();
    let near: Vec<_> = scopes
        .iter()
        .filter(|(_, members)| !any_given || members.iter().any(is_given))
        .collect();
    let mut sets: Vec<Set> = near
        .iter()
        .flat_map(|(scope, members)| sets_in(scope, members, &given, true))
        .collect();
    // A pin is often given just because its name or scope does not fit the others'.
    let is_complete = |set: &Set| set.choice.missing().is_empty();
    for scopes in [near.clone(), scopes.iter().collect()] {
        if any_given && !sets.iter().any(is_complete) {
            let further = scopes
                .iter()
                .flat_map(|(scope, members)| sets_in(scope, members, &given, false));
            sets.extend(further.filter(is_complete));
        }
    }
    sets.sort_by_key(|set| std::cmp::Reverse((is_complete(set), set.rank)));
    let wires = |set: &Set, roles: &[Role]| -> Vec<_> {
        roles
            .iter()
            .filter_map(|&role| set.choice.get(role))
            .flatten()
            .map(Pin::wire)
            .collect()
    };
    let Some((best, others)) = sets.split_first() else {
        return Ok((given, Vec::new()));
    };
    if !is_complete(best) {
        return Ok((
            if near.len() == 1 {
                best.choice.clone()
            } else {
                given
            },
            Vec::new(),
        ));
    }
    let others = || others.iter().filter(|set| is_complete(set));
    let mut rivals = vec![best];
    for set in others().filter(|set| set.rank == best.rank).take(1000) {
        rivals.extend(
            rivals
                .iter()
                .all(|known| wires(known, &ROLES) != wires(set, &ROLES))
                .then_some(set),
        );
    }
    if rivals.len() > 1 {
        let listed: String = rivals
            .iter()
            .take(8)
            .map(|set| format!("\n  {}", set.choice.as_options()))
            .collect();
        return Err(format!(
            "{} sets of pins fit equally; choose one:{listed}",
            rivals.len()
        ));
    }
    // The same pins may have their OE or SDO in another scope only.
    let mut choice = best.choice.clone();
    for role in [Role::Oe, Role::Sdo] {
        let mut found: Vec<_> = others()
            .filter(|set| wires(set, &REQUIRED) == wires(best, &REQUIRED))
            .filter_map(|set| set.choice.get(role))
            .filter(|&pins| role == Role::Oe || has_strength(Some(pins), Strength::Strong))
            .collect();
        found.dedup_by_key(|pins| pins.iter().map(Pin::wire).collect::<Vec<_>>());
        let feeds_another = |pins: &[Pin]| {
            others().any(|set| {
                pins.iter()
                    .any(|pin| wires(set, &[Role::Sdi]).contains(&pin.wire()))
            })
        };
        if let (None, &[pins]) = (choice.get(role), &found[..]) {
            choice.0[role as usize] = (!feeds_another(pins)).then(|| pins.to_vec());
        }
    }
    let other_bus = others().find(|set| {
        (set.rank.1 == best.rank.1 || has_strength(best.choice.get(Role::Le), Strength::Weak))
            && wires(set, &[Role::Le]) != wires(best, &[Role::Le])
            && wires(set, &[Role::Sdi]) != wires(best, &[Role::Sdi])
    });
    Ok((
        choice,
        other_bus
            .map(|set| {
                format!(
                    "another set of pins is not checked: {}",
                    set.choice.as_options()
                )
            })
            .into_iter()
            .collect(),
    ))
}

/// What the name of a role's first pin says.
pub(super) fn reading_of(pins: Option<&[Pin]>) -> Option<Reading> {
    words::read(
        pins?
            .first()?
            .signal
            .rsplit('.')
            .next()?
            .split('[')
            .next()?,
    )
}

fn has_strength(pins: Option<&[Pin]>, strength: Strength) -> bool {
    reading_of(pins).is_some_and(|reading| reading.strength == strength)
}

/// Beside `sclk_o` and `le_o`, `sdo_o` and `sdi_i` are the controller's view: its output is the chips' input.
fn face_the_chips(choice: &mut Choice) {
    let faces = |role| {
        choice
            .get(role)
            .and_then(|pins| words::is_output(&pins.first()?.signal))
    };
    if [Role::Clk, Role::Le, Role::Sdo, Role::Sdi].map(faces) == [true, true, true, false].map(Some)
    {
        choice.0.swap(Role::Sdi as usize, Role::Sdo as usize);
        for role in [Role::Sdi, Role::Sdo] {
            for pin in choice.0[role as usize].iter_mut().flatten() {
                (pin.role, pin.reason) = (role, Some("the name is the controller's".into()));
            }
        }
    }
}

fn candidates(members: &[&Signal], given: &Choice) -> Vec<Candidate> {
    let mut found: Vec<Candidate> = Vec::new();
    for signal in members
        .iter()
        .filter(|signal| given.pins().all(|pin| pin.probe.net != Some(signal.net())))
    {
        let (name, is_bit) = signal
            .name()
            .strip_suffix(']')
            .and_then(|name| name.rsplit_once('['))
            .map_or((signal.name(), false), |split| (split.0, true));
        let Some(mut reading) =
            words::read(name).filter(|reading| given.get(reading.role).is_none())
        else {
            continue;
        };
        let letter = words::lane_letter(name, |sibling| {
            members.iter().any(|other| other.name() == sibling)
        });
        let is_register = letter.is_none() && words::is_register(name);
        reading.key.extend(letter);
        let has_lanes =
            matches!(reading.role, Role::Sdi | Role::Sdo) && reading.strength == Strength::Strong;
        let pins = Pin::all_bits(reading.role, signal);
        match found.last_mut() {
            _ if (signal.width() > 1 || is_bit) && !has_lanes => {}
            Some(vector) if is_bit && vector.reading == reading => {
                vector.pins.extend(pins);
                vector
                    .pins
                    .sort_by(|a, b| (a.signal.len(), &a.signal).cmp(&(b.signal.len(), &b.signal)));
            }
            _ => found.push(Candidate {
                reading,
                pins,
                is_register,
            }),
        }
    }
    let ports: Vec<_> = found
        .iter()
        .filter(|one| !one.is_register)
        .map(|port| port.reading.clone())
        .collect();
    found.retain(|one| !one.is_register || !ports.contains(&one.reading));
    if given.get(Role::Sdi).is_none() {
        found.extend(hub75::colours(members).map(|(pins, key)| Candidate {
            reading: Reading {
                role: Role::Sdi,
                strength: Strength::Strong,
                key,
            },
            pins,
            is_register: false,
        }));
    }
    found
}

/// `like_given`: the names must share their other words with a given pin's.
fn sets_in(scope: &str, members: &[&Signal], given: &Choice, like_given: bool) -> Vec<Set> {
    let candidates = candidates(members, given);
    let is_given = |signal: &&&Signal| given.pins().any(|pin| pin.probe.net == Some(signal.net()));
    let given_keys: Vec<_> = members
        .iter()
        .filter(is_given)
        .map(|signal| {
            words::read(signal.name())
                .map(|reading| reading.key)
                .unwrap_or_default()
        })
        .collect();
    let latches = || {
        candidates
            .iter()
            .filter(|candidate| candidate.reading.role == Role::Le)
    };
    let leader = REQUIRED
        .into_iter()
        .rev()
        .find(|&role| given.get(role).is_none());
    let leaders = candidates
        .iter()
        .map(|candidate| &candidate.reading)
        .filter(|reading| Some(reading.role) == leader);
    let mut keys: Vec<Vec<String>> = if like_given && !given_keys.is_empty() {
        given_keys
    } else {
        leaders.map(|lead| lead.key.clone()).collect()
    };
    keys.sort();
    keys.dedup();
    if keys.is_empty() {
        keys.push(Vec::new());
    }
    // A bare `clk` is the system's clock if there is a reset, or a clock that says it is the bus's.
    let has_own_latch = |key: &[String]| latches().any(|le| le.reading.key == key);
    let has_own_data = |key: &[String]| {
        let mut readings = candidates.iter().map(|candidate| &candidate.reading);
        readings.any(|sdi| sdi.role == Role::Sdi && sdi.strength > Strength::Weak && sdi.key == key)
    };
    let is_on_bus = |reading: &Reading, role| {
        reading.role == role && words::names_a_bus(&reading.key) && !has_own_latch(&reading.key)
    };
    let is_bus_clock = |reading: &Reading| is_on_bus(reading, Role::Clk);
    let has_bus_data = candidates
        .iter()
        .any(|candidate| is_on_bus(&candidate.reading, Role::Sdi));
    let has_system_clock = || {
        members.iter().any(|signal| words::is_reset(signal.name()))
            || candidates
                .iter()
                .any(|candidate| is_bus_clock(&candidate.reading))
    };
    let system_clock = !candidates.is_empty() && has_system_clock();
    let depth = -(scope.matches('.').count() as i32);

    let mut sets = Vec::new();
    for key in keys.iter().take(256) {
        let fit = |reading: &Reading| {
            let loose = |one: &[String], other: &[String]| {
                words::names_a_bus(one) && (other.is_empty() || words::names_a_bus(other))
            };
            let kinship = match &reading.key {
                own if own == key => 4,
                own if has_own_latch(own) => return None,
                own if !own.is_empty() && has_own_data(own) && has_own_data(key) => return None,
                own if loose(own, key) || own.is_empty() => 1,
                _ => return None,
            };
            let is_foreign = match (reading.role, reading.strength) {
                (Role::Clk, Strength::Plain) => reading.key.is_empty() && system_clock,
                (Role::Sdi, Strength::Weak) => reading.key.is_empty() && has_bus_data,
                // Converters and counters have a `load` too.
                (Role::Le, Strength::Weak) => !words::names_a_bus(&reading.key),
                _ => false,
            };
            Some(
                kinship + reading.strength as i32 + i32::from(is_bus_clock(reading))
                    - 3 * i32::from(is_foreign),
            )
        };
        let mut partial = vec![Set {
            choice: given.clone(),
            rank: (0, depth, 0),
        }];
        for role in [Role::Le, Role::Clk, Role::Sdi, Role::Oe, Role::Sdo] {
            let inputs = partial[0].choice.get(Role::Sdi);
            // A `miso` or `dout` is this bus's only if it is named like its input.
            let may_answer = |output: &Candidate| {
                output.pins.len() == inputs.map_or(1, <[Pin]>::len)
                    && (output.reading.strength == Strength::Strong
                        || reading_of(inputs).is_none_or(|input| input.key == output.reading.key))
            };
            let usable = |one: &&Candidate| {
                one.reading.role == role && (role != Role::Sdo || may_answer(one))
            };
            let fits: Vec<_> = candidates
                .iter()
                .filter(usable)
                .filter_map(|candidate| Some((fit(&candidate.reading)?, candidate)))
                .collect();
            let Some(best) = fits.iter().map(|fit| fit.0).max() else {
                continue;
            };
            let extend = |set: &Set, candidate: &Candidate| {
                let (mut choice, required) = (set.choice.clone(), REQUIRED.contains(&role));
                choice.set(role, candidate.pins.clone());
                Set {
                    choice,
                    rank: (
                        set.rank.0 + best * i32::from(required),
                        depth,
                        set.rank.2 + usize::from(!required),
                    ),
                }
            };
            // Beside `le_o`, `clk_o` is the bus's clock and `clk` the system's.
            let winners = |set: &Set| {
                let latch = set
                    .choice
                    .get(Role::Le)
                    .and_then(|pins| words::is_output(&pins[0].signal));
                let faces_alike = |one: &&Candidate| {
                    latch.is_some()
                        && role != Role::Sdo
                        && words::is_output(&one.pins[0].signal) == latch
                };
                let tied = || fits.iter().filter(|fit| fit.0 == best).map(|fit| fit.1);
                let any_alike = tied().any(|one| faces_alike(&one));
                tied()
                    .filter(|one| !any_alike || faces_alike(one))
                    .map(|one| extend(set, one))
                    .collect::<Vec<_>>()
            };
            partial = partial.iter().flat_map(winners).take(16).collect();
        }
        sets.extend(partial);
    }
    if given.get(Role::Sdi).or(given.get(Role::Sdo)).is_none() {
        sets.iter_mut()
            .for_each(|set| face_the_chips(&mut set.choice));
    }
    for set in sets
        .iter_mut()
        .filter(|set| set.choice.get(Role::Row).is_none())
    {
        set.choice.0[Role::Row as usize] = set
            .choice
            .get(Role::Sdi)
            .and_then(|lanes| hub75::rows(members, lanes));
    }
    sets
}
