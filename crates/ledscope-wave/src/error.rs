//! Why reading ends early, and how input is quoted in messages.

use std::borrow::Cow;
use std::fmt::Display;
use std::io;

/// Why a trace could not be read, with the file and the place.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{file}{place}: {cause}")]
pub struct Error {
    file: String,
    /// `:line`, or nothing.
    place: String,
    cause: String,
    kind: ErrorKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ErrorKind {
    NotATrace,
    Unreadable,
}

impl Error {
    /// Whether the file is no trace at all, as opposed to a damaged one.
    pub fn is_unrecognised(&self) -> bool {
        self.kind == ErrorKind::NotATrace
    }
}

/// What ends a reader early. Readers do not know their file's name.
#[derive(Debug)]
pub(crate) enum Halt {
    /// The consumer has seen enough.
    Stopped,
    /// The file is no trace at all.
    Unrecognised(String),
    Failed {
        line: Option<u64>,
        cause: String,
    },
}

pub(crate) type Result<T, E = Halt> = std::result::Result<T, E>;

impl Halt {
    pub fn failed(cause: impl Display) -> Self {
        Self::Failed {
            line: None,
            cause: cause.to_string(),
        }
    }

    pub fn at_line(line: u64, cause: impl Display) -> Self {
        Self::Failed {
            line: Some(line),
            cause: cause.to_string(),
        }
    }

    pub fn not_a_trace() -> Self {
        Self::Unrecognised(
            "not a trace; ledscope reads VCD, FST, sigrok .sr, DSView .dsl, Vivado .ila, Kingst .kvdat, Saleae binary exports and CSV tables of levels or volts"
                .into(),
        )
    }

    /// Adds the line to a failure that has none.
    pub fn on_line(self, line: u64) -> Self {
        match self {
            Self::Failed { line: None, cause } => Self::at_line(line, cause),
            other => other,
        }
    }

    pub fn in_file(self, file: &str) -> Error {
        let (line, cause, kind) = match self {
            Self::Stopped => (
                None,
                "reading was stopped".to_owned(),
                ErrorKind::Unreadable,
            ),
            Self::Unrecognised(cause) => (None, cause, ErrorKind::NotATrace),
            Self::Failed { line, cause } => (line, cause, ErrorKind::Unreadable),
        };
        let place = line.map(|line| format!(":{line}")).unwrap_or_default();
        Error {
            file: file.to_owned(),
            place,
            cause: printable(&cause).into_owned(),
            kind,
        }
    }
}

impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Self {
        Self::failed(error)
    }
}

/// Escapes the characters that would let `text` steer a terminal or break a line.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(steers) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if steers(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped.into()
}

/// A short quotation of input for a message.
pub(crate) fn quote(bytes: &[u8]) -> String {
    let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(40)]);
    format!("`{shown}{}`", if bytes.len() > 40 { "…" } else { "" })
}
