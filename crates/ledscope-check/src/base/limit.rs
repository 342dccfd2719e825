//! The names of the intervals that are measured. All else about a limit is in its rule's file.

/// From which side a limit holds an interval.
enum Side {
    Minimum,
    Maximum,
}

macro_rules! limits {
    ($($(#[$doc:meta])+ $variant:ident: $side:ident,)*) => {
        /// An interval between two edges that a part limits.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Limit {
            $($(#[$doc])+ $variant,)*
        }

        impl Limit {
            /// Every limit, in the order of reports.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            #[inline]
            fn side(self) -> Side {
                match self { $(Self::$variant => Side::$side,)* }
            }
        }
    };
}

// A new limit goes at the end, like a new rule.
limits! {
    /// CLK period.
    ClkPeriod: Minimum,
    /// CLK period in a cascade.
    CascadePeriod: Minimum,
    /// CLK high.
    ClkHigh: Minimum,
    /// CLK low.
    ClkLow: Minimum,
    /// SDI setup.
    SdiSetup: Minimum,
    /// SDI hold.
    SdiHold: Minimum,
    /// LE high.
    LeHigh: Minimum,
    /// LE low.
    LeLow: Minimum,
    /// LE setup.
    LeRiseSetup: Minimum,
    /// LE setup to CLK.
    LeFallSetup: Minimum,
    /// LE hold.
    LeHold: Minimum,
    /// CLK to LE falling.
    LeFallAfter: Minimum,
    /// LE falling to CLK.
    LeFallBefore: Minimum,
    /// OE low.
    OeLow: Minimum,
    /// CLK to SDO rising.
    SdoRise: Maximum,
    /// CLK to SDO falling.
    SdoFall: Maximum,
    /// LE setup in a key.
    KeyLeSetup: Minimum,
    /// LE hold in a key.
    KeyLeHold: Minimum,
    /// OE setup in a key.
    KeyOeSetup: Minimum,
    /// OE hold in a key.
    KeyOeHold: Minimum,
    /// Detection time.
    DetectTime: Minimum,
    /// Wake-up.
    WakeUp: Minimum,
    /// Dark before a row change.
    DarkBeforeRow: Minimum,
    /// Dark after a row change.
    DarkAfterRow: Minimum,
    /// Dark before a latch.
    DarkBeforeLatch: Minimum,
    /// Dark after a latch.
    DarkAfterLatch: Minimum,
    /// CLK rise.
    ClkRise: Maximum,
    /// CLK fall.
    ClkFall: Maximum,
    /// LE rising to CLK.
    LeRiseToClk: Minimum,
    /// CLK to LE rising, as a hold time.
    ClkToLeRise: Minimum,
    /// CLK falling to LE rising.
    ClkFallToLe: Minimum,
    /// LE rising to OE falling.
    LeToOe: Minimum,
    /// OE high.
    OeHigh: Minimum,
    /// CLK low in a cascade.
    CascadeLow: Minimum,
    /// CLK falling to SDO.
    SdoAfterFall: Maximum,
    /// Grey-scale clock period.
    GreyPeriod: Minimum,
    /// Grey-scale clock period when both edges count.
    GreyDoubledPeriod: Minimum,
    /// Grey-scale clock high.
    GreyHigh: Minimum,
    /// Grey-scale clock low.
    GreyLow: Minimum,
    /// BLANK falling to the grey-scale clock.
    OeToGrey: Minimum,
    /// Grey-scale clock to BLANK rising.
    GreyToOe: Minimum,
    /// XLAT to the grey-scale clock.
    LeToGrey: Minimum,
    /// Grey-scale clock to a swap.
    GreyToSwap: Minimum,
    /// A swap to the grey-scale clock.
    SwapToGrey: Minimum,
    /// VPRG setup to CLK.
    VprgToClk: Minimum,
    /// VPRG setup to XLAT.
    VprgToLe: Minimum,
    /// VPRG hold after CLK.
    ClkToVprg: Minimum,
    /// VPRG hold after XLAT.
    LeToVprg: Minimum,
}

pub(crate) const LIMITS: usize = Limit::ALL.len();

impl Limit {
    /// Whether it is an upper limit.
    #[inline]
    pub fn is_maximum(self) -> bool {
        matches!(self.side(), Side::Maximum)
    }

    /// A measurement as a score, of which more is better; and back.
    #[inline]
    pub(crate) fn score(self, ps: i64) -> i64 {
        if self.is_maximum() { -ps } else { ps }
    }
}
