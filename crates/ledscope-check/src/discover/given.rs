//! The pins that the user named.

use std::collections::BTreeMap;

use ledscope_wave::{Trace, printable};

use super::lookup;
use super::names::candidate::{Candidate, Line, option};
use super::names::name::Name;
use super::names::vocabulary::{self, Strength};
use super::names::words;
use crate::base::layout::Role;
use crate::setup::options::PinNames;

/// By role. `None` is the user's word that the bus has no such pin.
#[derive(Default)]
pub struct Given<'a>(BTreeMap<Role, Option<Candidate<'a>>>);

impl<'a> Given<'a> {
    pub fn find(trace: &'a Trace, names: &PinNames) -> Result<Self, String> {
        let by_role = [
            (Role::Clk, names.clk.as_slice()),
            (Role::Le, names.le.as_slice()),
            (Role::Oe, names.oe.as_slice()),
            (Role::Sdi, &names.sdi),
            (Role::Sdo, &names.sdo),
            (Role::Row, &names.rows),
        ];
        let mut given = Self::default();
        for (role, names) in by_role {
            if !names.is_empty() {
                let lines = find_lines(trace, role, names)?;
                given.check(role, &lines)?;
                given.0.insert(role, candidate(role, lines));
            }
        }
        Ok(given)
    }

    /// Whether the user settled a role, if only with `none`.
    pub fn has(&self, role: Role) -> bool {
        self.0.contains_key(&role)
    }

    pub fn candidate(&self, role: Role) -> Option<&Candidate<'a>> {
        self.0.get(&role)?.as_ref()
    }

    pub fn candidates(&self) -> impl Iterator<Item = &Candidate<'a>> {
        self.0.values().flatten()
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'a>> {
        self.candidates()
            .flat_map(|pins| pins.lines.iter().copied())
    }

    /// Whether a given pin has the same family, even an empty one.
    pub fn is_kin_of(&self, other: &Candidate<'_>) -> bool {
        self.candidates()
            .any(|pins| pins.name.family == other.name.family)
    }

    fn check(&self, role: Role, lines: &[Line<'_>]) -> Result<(), String> {
        if let (Role::Clk | Role::Le | Role::Oe, [first, _, ..]) = (role, lines) {
            return Err(format!(
                "{} needs one bit, not {}; pick one, such as '{}'",
                option(role),
                lines.len(),
                first.path()
            ));
        }
        let lines_of = |role| self.candidate(role).map_or(&[][..], |pins| &pins.lines);
        for (at, line) in lines.iter().enumerate() {
            let (rival_role, rivals) = match role {
                Role::Sdi => (Role::Clk, lines_of(Role::Clk)),
                Role::Sdo => (
                    Role::Sdi,
                    lines_of(Role::Sdi).get(at..=at).unwrap_or_default(),
                ),
                Role::Row => (Role::Row, &lines[..at]),
                Role::Clk | Role::Le | Role::Oe | Role::GreyClock | Role::Vprg => continue,
            };
            if rivals.iter().any(|rival| rival.overlaps(*line)) {
                let (own, rival) = (option(role), option(rival_role));
                return Err(format!(
                    "{own} {}: {rival} has this signal already",
                    line.path()
                ));
            }
        }
        Ok(())
    }
}

fn find_lines<'a>(trace: &'a Trace, role: Role, names: &[String]) -> Result<Vec<Line<'a>>, String> {
    let is_optional = matches!(role, Role::Oe | Role::Sdo | Role::Row);
    let mut lines = Vec::new();
    for name in names {
        if is_optional && name.eq_ignore_ascii_case("none") {
            continue;
        }
        if let Some(tie) = tie(trace, role, name) {
            lines.push(tie);
            continue;
        }
        let explain = |cause| format!("{} {}: {cause}", option(role), printable(name));
        lines.extend(lookup::find(trace, name).map_err(explain)?);
    }
    Ok(lines)
}

/// `--le tied-high` and `--oe tied-low` name no signal.
fn tie<'a>(trace: &'a Trace, role: Role, name: &str) -> Option<Line<'a>> {
    let word = match role {
        Role::Le => "tied-high",
        Role::Oe => "tied-low",
        _ => return None,
    };
    let stand_in = Line::new(trace.info().signals.first()?, 0);
    name.eq_ignore_ascii_case(word).then_some(Line {
        tie: Some(word),
        ..stand_in
    })
}

/// The name still tells where to look for the other pins.
fn candidate(role: Role, lines: Vec<Line<'_>>) -> Option<Candidate<'_>> {
    let first = lines.first()?;
    let written = if first.tie.is_some() {
        ""
    } else {
        first.signal.name()
    };
    let spaced = words::spaced(words::split_index(written).0);
    let words = words::split(&spaced);
    let is_colour = |word: &str| {
        let stem = words::stem(word);
        (word.len() > 1 && vocabulary::colour(stem).is_some()) || vocabulary::is_all_colours(stem)
    };
    let others = words.iter().copied().filter(|word| !is_colour(word));
    let name = Name::read(&words).unwrap_or_else(|| Name::new(role, Strength::Given, others));
    let name = Name {
        role,
        strength: Strength::Given,
        ..name
    };
    Some(Candidate {
        is_colour: words.iter().any(|word| is_colour(word)),
        ..Candidate::new(lines, name)
    })
}
