//! A trace's signals by scope, each read once.

use ledscope_wave::{MAX_PROBES, Signal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::{Candidate, Line};
use super::groups::{self, Groups};
use super::name::{Family, Name};
use super::vocabulary::{self, Strength};
use super::words;
use crate::base::layout::Role;
use crate::setup::wiring::MAX_ROW_LINES;

/// The lines of one scope that get a look for their movement alone.
const MOST_LINES: usize = 2 * MAX_PROBES;
/// A wider vector holds no pins, unless it is named as a connector.
const WIDEST_VECTOR: u32 = 16;

#[derive(Default)]
pub struct Scope<'a> {
    pub path: &'a str,
    /// The number of names in its path.
    pub depth: usize,
    /// All that hold logic levels.
    pub signals: Vec<&'a Signal>,
    pub has_reset: bool,
    /// What could be a pin by its width alone, one-bit signals first.
    pub narrow_lines: Vec<Line<'a>>,
    /// What is named as a pin of the board, whatever its job: `D3`, `pin_11`, the bits of `pmod`.
    pub connector_lines: Vec<Line<'a>>,
    /// What the names propose.
    candidates: Vec<Candidate<'a>>,
    /// Lines whose names say little or nothing, and that may be a pin all the same.
    spares: Vec<Line<'a>>,
}

/// The scopes that hold logic levels, the outermost first.
pub fn read(signals: &[Signal], is_capture: bool) -> Vec<Scope<'_>> {
    let mut scopes: Vec<Scope<'_>> = Vec::new();
    let mut indices = FxHashMap::default();
    // A file may enter a scope more than once.
    for run in signals.chunk_by(|a, b| a.scope() == b.scope()) {
        let path = run[0].scope();
        let at = *indices.entry(path).or_insert(scopes.len());
        if at == scopes.len() {
            scopes.push(Scope {
                path,
                depth: path.split_terminator('.').count(),
                ..Scope::default()
            });
        }
        let logic = run
            .iter()
            .filter(|signal| signal.is_logic() && signal.width() > 0);
        scopes[at].signals.extend(logic);
    }
    scopes.retain(|scope| !scope.signals.is_empty());
    for scope in &mut scopes {
        scope.read_names(is_capture);
    }
    scopes.sort_by_key(|scope| scope.depth);
    scopes
}

impl<'a> Scope<'a> {
    pub fn named(&self, role: Role) -> impl Iterator<Item = &Candidate<'a>> {
        let candidates = self.candidates.iter();
        candidates.filter(move |candidate| candidate.name.role == role)
    }

    /// The lines that only their movement could give a role. In a crowded scope they must be of the bus's family.
    pub fn spare_lines(&self, family: &Family) -> Vec<Line<'a>> {
        if self.spares.len() <= MOST_LINES {
            return self.spares.clone();
        }
        let Some(word) = family.words().next() else {
            return Vec::new();
        };
        let has_word = |line: &&Line<'_>| {
            let mut pieces = line.signal.name().as_bytes().windows(word.len());
            pieces.any(|piece| piece.eq_ignore_ascii_case(word.as_bytes()))
        };
        self.spares
            .iter()
            .filter(has_word)
            .take(MOST_LINES)
            .copied()
            .collect()
    }

    /// Whether the scope has a name for a line's net.
    pub fn has_alias(&self, line: Line<'_>) -> bool {
        let mut nets = self.signals.iter().map(|signal| signal.net());
        nets.any(|net| Some(net) == line.net())
    }

    /// Whether `inner` lies inside this scope, at any depth.
    pub fn encloses(&self, inner: &Self) -> bool {
        match inner.path.strip_prefix(self.path) {
            Some(rest) => self.depth < inner.depth && (self.depth == 0 || rest.starts_with('.')),
            None => false,
        }
    }

    fn read_names(&mut self, is_capture: bool) {
        let mut signals = self.signals.clone();
        signals.retain(|signal| signal.width() <= MAX_PROBES as u32);
        drop_analog_doubles(&mut signals);

        let mut groups = Groups::default();
        for &signal in &signals {
            self.read_name(signal, is_capture, &mut groups);
        }
        self.tell_letters_from_polarities();
        self.candidates.extend(groups.finish());

        self.connector_lines.truncate(MOST_LINES);
        signals.retain(|signal| signal.width() <= WIDEST_VECTOR);
        signals.sort_by_key(|signal| signal.width());
        let narrow = signals.into_iter().flat_map(Line::all);
        let lines = self.connector_lines.iter().copied().chain(narrow);
        self.narrow_lines = lines.take(MOST_LINES).collect();
    }

    fn read_name(&mut self, signal: &'a Signal, is_capture: bool, groups: &mut Groups<'a>) {
        let (base, index) = words::split_index(signal.name());
        let spaced = words::spaced(base);
        let words = words::split(&spaced);
        if words.iter().any(|word| vocabulary::is_reset(word)) {
            self.has_reset = true;
            return;
        }

        let is_vector = signal.width() > 1 || index.is_some();
        let is_connector = if is_vector {
            words
                .iter()
                .any(|word| vocabulary::is_connector(words::stem(word)))
        } else {
            words::is_channel_number(&words)
        };
        // An analyzer's `DIN3` is no data pin, but its `A0` may be a row line.
        let is_only_a_number = is_capture && is_connector && !is_vector && !spaced.starts_with('a');
        let mut name = None;
        if !is_only_a_number && !groups.add(signal, &words, index) {
            name = read_alone(signal, &words, index);
        }

        let is_named = |least| {
            name.as_ref()
                .is_some_and(|name: &Name| name.strength >= least)
        };
        if is_connector && !(is_vector && is_named(Strength::Weak)) {
            self.connector_lines.extend(Line::all(signal));
        }
        let is_control = words.iter().any(|word| vocabulary::is_control(word));
        if !is_named(Strength::Plain) && !is_control && (signal.width() == 1 || is_connector) {
            self.spares.extend(Line::all(signal));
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

/// A capture may hold a wire as volts too. Beside enough logic channels, those count only under a name of their own.
fn drop_analog_doubles(signals: &mut Vec<&Signal>) {
    if !signals.iter().any(|signal| signal.is_analog()) {
        return;
    }
    let logic = signals.iter().filter(|signal| !signal.is_analog());
    let logic: Vec<&str> = logic.map(|signal| signal.name()).collect();
    signals.retain(|signal| {
        let has_role = words::any(signal.name(), |word| vocabulary::meaning(word).is_some());
        let is_needed = (has_role || logic.len() < 3) && !logic.contains(&signal.name());
        !signal.is_analog() || is_needed
    });
}

/// What a name says of a signal that fills a role by itself. Only data and rows may be vectors, and their loose bits
/// are left to the groups.
fn read_alone(signal: &Signal, words: &[&str], index: Option<i64>) -> Option<Name> {
    let Some(mut name) = Name::read(words) else {
        let could_be_rows =
            index.is_none() && (2..=MAX_ROW_LINES).contains(&(signal.width() as usize));
        return groups::row_vector(words).filter(|_| could_be_rows);
    };
    if matches!(name.role, Role::Sdi | Role::Sdo) {
        return index.is_none().then_some(name);
    }
    if let Some(index @ 1..) = index {
        name.family.push(&index.to_string());
    }
    (signal.width() == 1).then_some(name)
}
