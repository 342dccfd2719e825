//! Why a rule cannot run on a bus.

use std::fmt;

/// The kinds of [`Obstacle`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ObstacleKind {
    /// A pin is not in the trace.
    MissingPin,
    /// The part's datasheet guarantees no figure.
    MissingFigure,
    /// The trace may start after the chips' power-up.
    NotFromPowerUp,
    /// The rule needs an option, such as `--expect`.
    NotAskedFor,
    /// The part or the bus has nothing that the rule is about, so nothing is missed.
    NotApplicable,
}

/// What keeps a rule, or a part of it, from running. Displays as its reason.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Obstacle {
    /// Its kind.
    pub kind: ObstacleKind,
    /// A few words, such as `no OE`.
    pub reason: String,
}

impl Obstacle {
    pub(crate) fn new(kind: ObstacleKind, reason: impl Into<String>) -> Self {
        Self {
            kind,
            reason: reason.into(),
        }
    }

    pub(crate) fn unless(
        is_met: bool,
        kind: ObstacleKind,
        reason: impl Into<String>,
    ) -> Option<Self> {
        (!is_met).then(|| Self::new(kind, reason))
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.reason)
    }
}

/// How much of a rule runs on a bus.
#[derive(Debug, Clone)]
pub(crate) enum Coverage {
    Full,
    /// Some of its limits are measured, and some cannot be.
    Partial(Obstacle),
    None(Obstacle),
}

impl Coverage {
    pub fn obstacle(&self) -> Option<&Obstacle> {
        match self {
            Self::Full => None,
            Self::Partial(obstacle) | Self::None(obstacle) => Some(obstacle),
        }
    }
}
