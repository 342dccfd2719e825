//! Signals that could fill a role.

use ledscope_wave::{MAX_PROBES, Probe, Signal};

use super::name::Name;
use super::vocabulary::Strength;
use super::words;
use crate::base::layout::Role;
use crate::setup::wiring::Pin;

/// One bit of one signal.
#[derive(Debug, Clone, Copy)]
pub struct Line<'a> {
    pub signal: &'a Signal,
    /// Counted from the least significant bit.
    pub offset: u32,
    pub invert: bool,
    /// The user's word for a pin that is wired to a rail. Then `signal` is only a stand-in.
    pub tie: Option<&'static str>,
}

/// What all aliases of a [`Line`] have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Wire {
    net: Option<u32>,
    offset: u32,
    invert: bool,
}

impl Wire {
    pub fn probe(self) -> Probe {
        let Some(net) = self.net else {
            return Probe::TIED_LOW;
        };
        let mut probe = Probe::new(net, self.offset);
        probe.invert = self.invert;
        probe
    }
}

impl<'a> Line<'a> {
    pub fn new(signal: &'a Signal, offset: u32) -> Self {
        Self {
            signal,
            offset,
            invert: false,
            tie: None,
        }
    }

    /// The bits of a signal, cut off just past the limit on pins.
    pub fn all(signal: &'a Signal) -> impl Iterator<Item = Self> {
        (0..signal.width().min(MAX_PROBES as u32 + 1)).map(|offset| Self::new(signal, offset))
    }

    pub fn net(self) -> Option<u32> {
        self.tie.is_none().then(|| self.signal.net())
    }

    pub fn wire(self) -> Wire {
        Wire {
            net: self.net(),
            offset: self.offset,
            invert: self.invert,
        }
    }

    /// Whether both are the same bit of the same net, inverted or not.
    pub fn overlaps(self, other: Line<'_>) -> bool {
        self.net() == other.net() && self.offset == other.offset
    }

    /// The name that selects it as an option.
    pub fn path(self) -> String {
        if let Some(tie) = self.tie {
            return tie.into();
        }
        let sign = if self.invert { "!" } else { "" };
        let path = self.signal.path();
        match self.signal.width() {
            1 => format!("{sign}{path}"),
            _ => format!("{sign}{path}[{}]", self.signal.index_of(self.offset)),
        }
    }
}

/// One way to fill a role: a pin, or all lanes, or all row lines.
#[derive(Debug, Clone)]
pub struct Candidate<'a> {
    /// Never empty.
    pub lines: Vec<Line<'a>>,
    pub name: Name,
    /// The lines are named as colours.
    pub is_colour: bool,
    /// Why it is chosen, if not for its name.
    pub reason: Option<String>,
}

impl<'a> Candidate<'a> {
    pub fn new(lines: Vec<Line<'a>>, name: Name) -> Self {
        Self {
            lines,
            name,
            is_colour: false,
            reason: None,
        }
    }

    /// Lines that are chosen for how they move. Their name may still tell their bus.
    pub fn unnamed(lines: Vec<Line<'a>>, role: Role, reason: impl Into<String>) -> Self {
        let spaced = words::spaced(lines[0].signal.name());
        let name = Name::new(role, Strength::Unnamed, words::split(&spaced).into_iter());
        Self {
            reason: Some(reason.into()),
            ..Self::new(lines, name)
        }
    }

    pub fn first(&self) -> Line<'a> {
        self.lines[0]
    }

    pub fn is_given(&self) -> bool {
        self.name.strength == Strength::Given
    }

    pub fn overlaps(&self, line: Line<'_>) -> bool {
        self.lines.iter().any(|own| own.overlaps(line))
    }

    /// Whether this is the `sdi` of an `sdo`, or the `din` of a `dout`.
    pub fn is_twin_of(&self, output: &Self) -> bool {
        let name = &self.name;
        let is_named = name.strength >= Strength::Plain && !name.is_inner;
        is_named && name.family == output.name.family && self.lines.len() == output.lines.len()
    }

    pub fn pins(&self, role: Role) -> impl Iterator<Item = Pin> {
        self.lines.iter().map(move |line| Pin {
            role,
            signal: line.path(),
            reason: self.reason.clone(),
            probe: line.wire().probe(),
            is_analog: line.tie.is_none() && line.signal.is_analog(),
        })
    }

    /// The names that select it. A whole vector has one.
    pub fn paths(&self) -> Vec<String> {
        let mut paths = Vec::new();
        for bits in self.lines.chunk_by(|a, b| a.signal == b.signal) {
            let is_plain = |(offset, line): (u32, &Line<'_>)| {
                line.offset == offset && !line.invert && line.tie.is_none()
            };
            if bits.len() == bits[0].signal.width() as usize && (0..).zip(bits).all(is_plain) {
                paths.push(bits[0].signal.path());
            } else {
                paths.extend(bits.iter().map(|line| line.path()));
            }
        }
        paths
    }

    /// The options that select it for a role, quoted for a shell.
    pub fn as_options(&self, role: Role) -> String {
        let options = self.paths().into_iter();
        let options = options.map(|path| format!("{} {}", option(role), quoted(&path)));
        options.collect::<Vec<_>>().join(" ")
    }
}

/// The option that names a role, such as `--clk`.
pub fn option(role: Role) -> String {
    format!("--{role}").to_lowercase()
}

fn quoted(path: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_./".contains(c);
    if path.chars().all(is_plain) {
        path.to_owned()
    } else {
        format!("'{}'", path.replace('\'', r"'\''"))
    }
}
