//! The names of the rules. All else about a rule is in its own file under `rules/`.

use std::fmt;
use std::str::FromStr;

/// How much a finding weighs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// It fails the trace.
    Error,
    /// It deserves a look.
    Warning,
    /// The trace does not show enough to tell.
    Inconclusive,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Inconclusive => "inconclusive",
        })
    }
}

macro_rules! rules {
    ($($variant:ident = $name:literal,)*) => {
        /// Something that a trace can get wrong.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Rule {
            /// Every rule, in the order of reports.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Such as `sdi-setup`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

// A new rule goes at the end: programs may rely on the order and the numbers of the released ones.
rules! {
    ClkPeriod = "clk-period",
    ClkWidth = "clk-width",
    SdiSetup = "sdi-setup",
    SdiHold = "sdi-hold",
    LeWidth = "le-width",
    LeSetup = "le-setup",
    LeHold = "le-hold",
    OeWidth = "oe-width",
    SdoDelay = "sdo-delay",
    SdoMismatch = "sdo-mismatch",
    UnknownLevel = "unknown-level",
    NoActivity = "no-activity",
    FrameShort = "frame-short",
    FrameMismatch = "frame-mismatch",
    ModeSequence = "mode-sequence",
    KeyTiming = "key-timing",
    DetectClocks = "detect-clocks",
    DetectTime = "detect-time",
    DetectRepeat = "detect-repeat",
    FrameLong = "frame-long",
    LeRace = "le-race",
    TransparentLatch = "transparent-latch",
    CascadePeriod = "cascade-period",
    UnlatchedEnable = "unlatched-enable",
    StrayResume = "stray-resume",
    DetectPattern = "detect-pattern",
    DetectUnread = "detect-unread",
    DetectUnfinished = "detect-unfinished",
    LedFault = "led-fault",
    WakeUp = "wake-up",
    GhostRow = "ghost-row",
    GhostLatch = "ghost-latch",
    Blanking = "blanking",
}

pub(crate) const RULES: usize = Rule::ALL.len();

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Rule {
    type Err = String;
    fn from_str(name: &str) -> Result<Self, String> {
        let wanted = name.trim().to_lowercase().replace('_', "-");
        let distance = |rule: &&Self| strsim::damerau_levenshtein(rule.name(), &wanted);
        match Self::ALL
            .iter()
            .min_by_key(distance)
            .filter(|rule| distance(rule) <= 4)
        {
            Some(rule) if distance(&rule) == 0 => Ok(*rule),
            nearest => {
                let guess = nearest
                    .map(|rule| format!("did you mean {rule}? "))
                    .unwrap_or_default();
                Err(format!(
                    "there is no rule `{}`; {guess}`ledscope explain` lists them",
                    name.escape_debug()
                ))
            }
        }
    }
}
