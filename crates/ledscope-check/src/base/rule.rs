//! The list of rules.

use std::fmt;
use std::str::FromStr;

use crate::record::outcome::Severity;
use crate::rules::{
    Text, clock, data, detection, enable, expected, frames, key_timing, latch, levels, panel,
    power, sdo,
};

macro_rules! rules {
    ($($variant:ident $name:literal $severity:ident $text:path,)*) => {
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

            /// Its level unless the user changes it.
            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }

            fn text(self) -> Text {
                match self { $(Self::$variant => $text,)* }
            }
        }
    };
}

rules! {
    ClkPeriod "clk-period" Error clock::PERIOD,
    ClkWidth "clk-width" Error clock::WIDTH,
    SdiSetup "sdi-setup" Error data::SETUP,
    SdiHold "sdi-hold" Error data::HOLD,
    LeWidth "le-width" Error latch::WIDTH,
    LeSetup "le-setup" Error latch::SETUP,
    LeHold "le-hold" Error latch::HOLD,
    OeWidth "oe-width" Error enable::WIDTH,
    SdoDelay "sdo-delay" Error sdo::DELAY,
    SdoMismatch "sdo-mismatch" Error sdo::MISMATCH,
    UnknownLevel "unknown-level" Error levels::UNKNOWN,
    NoActivity "no-activity" Error levels::NO_ACTIVITY,
    FrameShort "frame-short" Error frames::SHORT,
    FrameMismatch "frame-mismatch" Error expected::MISMATCH,
    ModeSequence "mode-sequence" Error detection::SEQUENCE,
    KeyTiming "key-timing" Error key_timing::TEXT,
    DetectClocks "detect-clocks" Error detection::CLOCKS,
    DetectTime "detect-time" Error detection::TIME,
    DetectRepeat "detect-repeat" Error detection::REPEAT,
    FrameLong "frame-long" Warning frames::LONG,
    LeRace "le-race" Warning latch::RACE,
    TransparentLatch "transparent-latch" Warning enable::TRANSPARENT,
    CascadePeriod "cascade-period" Warning clock::CASCADE,
    UnlatchedEnable "unlatched-enable" Warning enable::UNLATCHED,
    StrayResume "stray-resume" Warning detection::STRAY_RESUME,
    DetectPattern "detect-pattern" Warning detection::PATTERN,
    DetectUnread "detect-unread" Warning detection::UNREAD,
    DetectUnfinished "detect-unfinished" Warning detection::UNFINISHED,
    LedFault "led-fault" Warning detection::LED_FAULT,
    WakeUp "wake-up" Warning power::WAKE_UP,
    GhostRow "ghost-row" Warning panel::ROW,
    GhostLatch "ghost-latch" Warning panel::LATCH,
    Blanking "blanking" Warning panel::BLANKING,
}

impl Rule {
    /// When it fires.
    pub fn checks(self) -> &'static str {
        self.text().checks
    }

    /// Why that matters.
    pub fn why(self) -> &'static str {
        self.text().why
    }

    /// What to do about it.
    pub fn fix(self) -> &'static str {
        self.text().fix
    }
}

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
