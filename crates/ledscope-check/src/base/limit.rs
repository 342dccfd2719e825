//! The intervals that are measured, and how a measurement is judged.

use ledscope_wave::{Sampling, Time};

use crate::base::layout::Role;
use crate::base::rule::Rule;

macro_rules! limits {
    ($($variant:ident $rule:ident $from:ident $to:ident $name:literal $before:literal $after:literal,)*) => {
        /// An interval between two edges that a part limits.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Limit {
            $(#[doc = $name] $variant,)*
        }

        impl Limit {
            /// Every limit, in the order of reports.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The rule that fires when it is broken.
            pub fn rule(self) -> Rule {
                match self { $(Self::$variant => Rule::$rule,)* }
            }

            /// The pins of its first and its second edge.
            pub fn pins(self) -> (Role, Role) {
                match self { $(Self::$variant => (Role::$from, Role::$to),)* }
            }

            /// Its name in a table.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// A measurement in words.
            pub(crate) fn describe(self, measured: Time) -> String {
                match self { $(Self::$variant => format!("{} {measured}{}", $before, $after),)* }
            }
        }
    };
}

limits! {
    ClkPeriod ClkPeriod Clk Clk "CLK period" "the CLK period is" "",
    CascadePeriod CascadePeriod Clk Clk "CLK period in a cascade" "the CLK period in a cascade is" "",
    ClkHigh ClkWidth Clk Clk "CLK high" "CLK is high for" "",
    ClkLow ClkWidth Clk Clk "CLK low" "CLK is low for" "",
    SdiSetup SdiSetup Sdi Clk "SDI setup" "SDI changes" " before CLK rises",
    SdiHold SdiHold Clk Sdi "SDI hold" "SDI changes" " after CLK rises",
    LeHigh LeWidth Le Le "LE high" "LE is high for" "",
    LeLow LeWidth Le Le "LE low" "LE is low for" "",
    LeRiseSetup LeSetup Clk Le "LE setup" "LE rises" " after CLK rises",
    LeFallSetup LeSetup Le Clk "LE setup to CLK" "LE falls" " before CLK rises",
    LeHold LeHold Clk Le "LE hold" "LE falls" " after CLK rises",
    LeFallAfter LeRace Clk Le "CLK to LE falling" "LE falls" " after CLK rises",
    LeFallBefore LeRace Le Clk "LE falling to CLK" "LE falls" " before CLK rises",
    OeLow OeWidth Oe Oe "OE low" "OE is low for" "",
    SdoRise SdoDelay Clk Sdo "CLK to SDO rising" "SDO rises" " after CLK rises",
    SdoFall SdoDelay Clk Sdo "CLK to SDO falling" "SDO falls" " after CLK rises",
    KeyLeSetup KeyTiming Le Clk "LE setup in a key" "in a key, LE changes" " before CLK rises",
    KeyLeHold KeyTiming Clk Le "LE hold in a key" "in a key, LE changes" " after CLK rises",
    KeyOeSetup KeyTiming Oe Clk "OE setup in a key" "in a key, OE changes" " before CLK rises",
    KeyOeHold KeyTiming Clk Oe "OE hold in a key" "in a key, OE changes" " after CLK rises",
    DetectTime DetectTime Oe Clk "detection time" "the last clock of a detection comes" " after OE fell",
    WakeUp WakeUp Le Oe "wake-up" "an OE pulse ends" " after LE woke a chip",
    DarkBeforeRow Blanking Oe Row "dark before a row change" "the row changes" " after the outputs went dark",
    DarkAfterRow Blanking Row Oe "dark after a row change" "the outputs light" " after the row changed",
    DarkBeforeLatch Blanking Oe Le "dark before a latch" "the latch opens" " after the outputs went dark",
    DarkAfterLatch Blanking Le Oe "dark after a latch" "the outputs light" " after the latch changed",
}

pub(crate) const LIMITS: usize = Limit::ALL.len();

impl Limit {
    /// Whether it is an upper limit.
    #[inline]
    pub fn is_maximum(self) -> bool {
        matches!(self, Self::SdoRise | Self::SdoFall)
    }

    /// A measurement as a score, of which more is better; and back.
    #[inline]
    pub(crate) fn score(self, ps: i64) -> i64 {
        if self.is_maximum() { -ps } else { ps }
    }
}

/// A limit's value, and the scores that break and meet it in one trace. Those in between are inconclusive.
#[derive(Debug, Clone)]
pub(crate) struct Bound {
    pub required: Time,
    pub citation: String,
    pub fails_below: i64,
    pub passes_from: i64,
    /// The true limit is a fraction of a picosecond under `required`.
    pub rounded: bool,
}

impl Bound {
    pub fn new(
        limit: Limit,
        required: Time,
        rounded: bool,
        citation: String,
        sampling: Option<Sampling>,
    ) -> Self {
        let score = limit.score(required.ps());
        let (fails_below, passes_from) =
            sampling.map_or((score, score), |sampling| sampled_bounds(score, sampling));
        Self {
            required,
            citation,
            fails_below,
            passes_from,
            rounded,
        }
    }
}

/// A score m is a violation if m + T <= L, and a pass if m - T >= L.
fn sampled_bounds(limit: i64, sampling: Sampling) -> (i64, i64) {
    let (ps, samples) = sampling.period.fraction();
    let (period, samples, error) = (
        i128::from(ps),
        i128::from(samples),
        i128::from(sampling.resolution.ps()),
    );
    let limit = i128::from(limit) * samples;
    let (down, up) = (
        |n: i128, by: i128| n.div_euclid(by),
        |n: i128, by: i128| -(-n).div_euclid(by),
    );
    let (mut last_fail, mut first_pass) =
        (down(limit - period, samples), up(limit + period, samples));
    // Where the file rounds sample times, an interval is the nearest whole number of samples.
    if period % (error * samples) != 0 && period > 2 * error * samples {
        last_fail =
            down((down(limit, period) - 1) * period + period / 2, samples).min(last_fail + error);
        first_pass =
            up((up(limit, period) + 1) * period - period / 2, samples).max(first_pass - error);
    }
    (last_fail as i64 + 1, first_pass as i64)
}
