//! A trace's signals by scope, each read once.

use ledscope_wave::{MAX_PROBES, Signal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::{Candidate, Line};
use super::groups::{self, Groups};
use super::name::Name;
use super::vocabulary::{self, Strength};
use super::words;
use crate::base::layout::Role;
use crate::setup::wiring::MAX_ROW_LINES;

pub struct Scope<'a> {
    pub path: &'a str,
    /// The number of scopes around it.
    pub depth: usize,
    /// All that hold logic levels.
    pub signals: Vec<&'a Signal>,
    /// What the names propose.
    pub candidates: Vec<Candidate<'a>>,
    /// Signals whose names say little or nothing, and that may be a pin all the same.
    pub spares: Vec<&'a Signal>,
    pub has_reset: bool,
}

/// The scopes of a trace, the outermost first.
pub fn read(signals: &[Signal], is_capture: bool) -> Vec<Scope<'_>> {
    let mut scopes: Vec<Scope<'_>> = Vec::new();
    let mut indices = FxHashMap::default();
    // A file may enter a scope more than once.
    for run in signals.chunk_by(|a, b| a.scope() == b.scope()) {
        let path = run[0].scope();
        let at = *indices.entry(path).or_insert(scopes.len());
        if at == scopes.len() {
            scopes.push(Scope::new(path));
        }
        let logic = run.iter().filter(|signal| signal.is_logic());
        scopes[at].signals.extend(logic);
    }
    for scope in &mut scopes {
        scope.read_names(is_capture);
    }
    scopes.sort_by_key(|scope| scope.depth);
    scopes
}

impl<'a> Scope<'a> {
    fn new(path: &'a str) -> Self {
        Self {
            path,
            depth: path.split_terminator('.').count(),
            signals: Vec::new(),
            candidates: Vec::new(),
            spares: Vec::new(),
            has_reset: false,
        }
    }

    pub fn named(&self, role: Role) -> impl Iterator<Item = &Candidate<'a>> {
        let candidates = self.candidates.iter();
        candidates.filter(move |candidate| candidate.name.role == role)
    }

    /// The scope's own name for a line's net, if it has one.
    pub fn alias(&self, line: Line<'_>) -> Option<&'a Signal> {
        let mut signals = self.signals.iter().copied();
        signals.find(|signal| Some(signal.net()) == line.net())
    }

    /// Whether `inner` lies inside this scope, at any depth.
    pub fn encloses(&self, inner: &Self) -> bool {
        match inner.path.strip_prefix(self.path) {
            Some(rest) => self.depth < inner.depth && (self.depth == 0 || rest.starts_with('.')),
            None => false,
        }
    }

    fn read_names(&mut self, is_capture: bool) {
        let mut groups = Groups::default();
        for at in 0..self.signals.len() {
            let signal = self.signals[at];
            if signal.width() > MAX_PROBES as u32 {
                continue;
            }
            // An analyzer's `DIN3` is no data pin.
            if is_capture && words::is_channel_number(signal.name()) && !is_address(signal) {
                self.spares.push(signal);
            } else {
                self.read_name(signal, &mut groups);
            }
        }
        self.tell_letters_from_polarities();
        self.candidates.extend(groups.finish());
    }

    fn read_name(&mut self, signal: &'a Signal, groups: &mut Groups<'a>) {
        let (base, index) = words::split_index(signal.name());
        let spaced = words::spaced(base);
        let words = words::split(&spaced);
        if words.iter().any(|word| vocabulary::is_reset(word)) {
            self.has_reset = true;
            return;
        }
        if groups.add(signal, &words, index) {
            self.spares.push(signal);
            return;
        }

        let name = match Name::read(&words) {
            Some(name) => as_pin(name, signal, index),
            None if index.is_none() && (2..=MAX_ROW_LINES).contains(&(signal.width() as usize)) => {
                groups::row_vector(&words)
            }
            None => None,
        };
        let says_little = name
            .as_ref()
            .is_none_or(|name| name.strength <= Strength::Weak);
        if says_little && !words.iter().any(|word| vocabulary::is_control(word)) {
            self.spares.push(signal);
        }
        if let Some(name) = name {
            let lines = Line::all(signal).collect();
            self.candidates.push(Candidate::new(lines, name));
        }
    }

    /// `oe_b` is active low, unless there is an `oe_a`.
    fn tell_letters_from_polarities(&mut self) {
        let before_letter = |candidate: &Candidate<'a>, letters: [char; 2]| {
            candidate.first().signal.name().strip_suffix(letters)
        };
        let firsts = self.candidates.iter();
        let firsts: FxHashSet<&str> = firsts
            .filter_map(|candidate| before_letter(candidate, ['a', 'A']))
            .collect();
        for candidate in &mut self.candidates {
            if before_letter(candidate, ['b', 'B']).is_some_and(|start| firsts.contains(start)) {
                candidate.name.family.push("b");
            }
        }
    }
}

/// `A0` may be an analyzer's channel or a row line, and stays both.
fn is_address(signal: &Signal) -> bool {
    signal.name().starts_with(['a', 'A'])
}

/// Only data may be a vector. Its loose bits are left to the groups.
fn as_pin(mut name: Name, signal: &Signal, index: Option<i64>) -> Option<Name> {
    if matches!(name.role, Role::Sdi | Role::Sdo) {
        return index.is_none().then_some(name);
    }
    if let Some(index @ 1..) = index {
        name.family.push(&index.to_string());
    }
    (signal.width() == 1).then_some(name)
}
