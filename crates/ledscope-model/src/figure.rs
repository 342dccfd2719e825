//! Timing figures and where they come from.

use serde::Deserialize;

/// A duration from a datasheet, in picoseconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Picos(pub i64);

macro_rules! parameters {
    ($($name:ident $key:literal $meaning:literal,)*) => {
        /// The timing figures that a part can have.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
        #[non_exhaustive]
        pub enum Parameter {
            $(#[doc = $meaning] #[serde(rename = $key)] $name,)*
        }

        impl Parameter {
            /// All of them.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// Its key in a part file.
            pub fn key(self) -> &'static str {
                match self { $(Self::$name => $key,)* }
            }

            /// What it is, in a few words.
            pub fn meaning(self) -> &'static str {
                match self { $(Self::$name => $meaning,)* }
            }
        }
    };
}

parameters! {
    ClkPeriod "clk_max_mhz" "CLK period, min",
    ClkWidth "clk_width_ns" "CLK pulse, min",
    LeWidth "le_width_ns" "LE high pulse, min",
    LeLow "le_low_ns" "LE low pulse, min",
    OeWidth "oe_width_ns" "OE low pulse, min",
    SdiSetup "sdi_setup_ns" "SDI setup, min",
    SdiHold "sdi_hold_ns" "SDI hold, min",
    LeSetup "le_setup_ns" "LE setup, min",
    LeHold "le_hold_ns" "LE hold, min",
    KeyLeSetup "key_le_setup_ns" "LE setup in a key, min",
    KeyOeSetup "key_oe_setup_ns" "OE setup in a key, min",
    KeyHold "key_hold_ns" "LE and OE hold in a key, min",
    SdoRise "sdo_rise_ns" "CLK to SDO rising, max",
    SdoFall "sdo_fall_ns" "CLK to SDO falling, max",
    DetectTime "detect_time_ns" "detection time, min",
    WakeUp "wake_up_ns" "wake-up time",
    ClkToOn "clk_to_on_ns" "CLK to LED on, max",
    ClkToOff "clk_to_off_ns" "CLK to LED off, max",
    LeToOn "le_to_on_ns" "LE to LED on, max",
    LeToOff "le_to_off_ns" "LE to LED off, max",
    OeToOn "oe_to_on_ns" "OE to LED on, max",
    OeToOff "oe_to_off_ns" "OE to LED off, max",
    ClkEdge "clk_edge_ns" "CLK rise and fall, max",
    ChainClkPeriod "chain_clk_max_mhz" "CLK period in a chain, min",
    ClkHigh "clk_high_ns" "CLK high pulse, min",
    OeHigh "oe_high_ns" "OE high pulse, min",
    LeRiseSetup "le_rise_setup_ns" "LE rising to CLK, min",
    LeRiseHold "le_rise_hold_ns" "CLK to LE rising, min",
    ClkFallToLe "clk_fall_to_le_ns" "CLK falling to LE rising, min",
    LeToOe "le_to_oe_ns" "LE rising to OE falling, min",
    GreyPeriod "grey_max_mhz" "grey clock period, min",
    GreyDoubledPeriod "grey_doubled_max_mhz" "grey clock period when doubled, min",
    GreyWidth "grey_width_ns" "grey clock pulse, min",
    OeToGrey "oe_to_grey_ns" "OE falling to grey clock, min",
    GreyToOe "grey_to_oe_ns" "grey clock to OE rising, min",
    LeToGrey "le_to_grey_ns" "LE rising to grey clock, min",
    GreyToSwap "grey_to_swap_ns" "grey clock to swap, min",
    SwapToGrey "swap_to_grey_ns" "swap to grey clock, min",
    VprgSetup "vprg_setup_ns" "VPRG setup, min",
    VprgHold "vprg_hold_ns" "VPRG hold, min",
}

/// One figure of a datasheet.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// At the low and at the high supply. A frequency is held as its period, rounded up.
    pub by_supply: [Picos; 2],
    /// Whether each value was rounded up.
    pub rounded: [bool; 2],
    /// The datasheet's name for it; may be empty.
    pub symbol: String,
    /// The datasheet and the place in it.
    pub source: String,
    /// It is not guaranteed: a simulation uses it, but no rule does.
    pub typical: bool,
    /// An assumption or condition; may be empty.
    pub note: String,
}

impl Figure {
    /// Symbol, source and note, for a message.
    pub fn citation(&self) -> String {
        let parts = [&self.symbol, &self.source, &self.note];
        parts
            .into_iter()
            .filter(|part| !part.is_empty())
            .cloned()
            .collect::<Vec<_>>()
            .join(", ")
    }
}
