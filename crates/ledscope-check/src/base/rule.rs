//! The names of the rules. All else about a rule is in its own file under `rules/`.

use std::fmt;
use std::str::FromStr;

use ledscope_model::did_you_mean;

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
    ClkEdge = "clk-edge",
    TurnBack = "turn-back",
    StrayTurnBack = "stray-turn-back",
    NeverLit = "never-lit",
    UnknownLit = "unknown-lit",
    UnlatchedData = "unlatched-data",
    LatchMidBurst = "latch-mid-burst",
    DetectUnknown = "detect-unknown",
    LostSamples = "lost-samples",
    OperatingRange = "operating-range",
    AbsoluteMaximum = "absolute-maximum",
    PictureMismatch = "picture-mismatch",
    ZeroWidthPulse = "zero-width-pulse",
    LeLength = "le-length",
    Unconfigured = "unconfigured",
    LockedWrite = "locked-write",
    DataCount = "data-count",
    RowClocks = "row-clocks",
    MemoryClocks = "memory-clocks",
    GreyClock = "grey-clock",
    GreyTiming = "grey-timing",
    VprgTiming = "vprg-timing",
    GreyCycle = "grey-cycle",
    LatchMidCycle = "latch-mid-cycle",
    ExtraClock = "extra-clock",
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
        if let Some(&rule) = Self::ALL.iter().find(|rule| rule.name() == wanted) {
            return Ok(rule);
        }
        let guess = match did_you_mean(&wanted, Self::ALL.iter().map(|rule| rule.name()), 4) {
            Some(nearest) => format!("did you mean {nearest}? "),
            None => String::new(),
        };
        let name = name.escape_debug();
        Err(format!(
            "there is no rule `{name}`; {guess}`ledscope explain` lists them"
        ))
    }
}
