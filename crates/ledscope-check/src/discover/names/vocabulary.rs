//! The words that people put into the names of signals, in lower case.

use crate::base::layout::Role;

/// How surely a word names its role.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strength {
    /// The name says nothing.
    Unnamed,
    /// Many other things are called this too.
    Weak,
    Plain,
    Strong,
    /// The user chose the signal.
    Given,
}

/// The role that a word names. An SDO's word may also be the controller's for its data output.
pub fn meaning(word: &str) -> Option<(Role, Strength)> {
    use Strength::{Plain, Strong, Weak};
    Some(match word {
        "sclk" | "sck" | "sclock" | "srclk" | "srck" | "shcp" | "dclk" => (Role::Clk, Strong),
        "clk" | "clock" | "ck" => (Role::Clk, Plain),
        "scl" | "cp" => (Role::Clk, Weak),

        "sdi" | "sin" | "mosi" | "copi" | "sdin" | "serin" => (Role::Sdi, Strong),
        "ser" | "ds" | "din" | "si" | "di" | "dio" | "sdat" | "sdata" => (Role::Sdi, Plain),
        "data" | "dat" | "sda" | "sd" | "serial" => (Role::Sdi, Weak),

        "le" | "lat" | "latch" | "xlat" | "dm1" | "ed1" => (Role::Le, Strong),
        "rclk" | "rck" | "stcp" | "latn" | "nlat" | "nle" | "ltch" => (Role::Le, Strong),
        "stb" | "strobe" | "strb" | "la" => (Role::Le, Plain),
        "load" | "ld" | "lclk" | "lck" | "str" => (Role::Le, Weak),
        _ if is_chip_select(word) => (Role::Le, Weak),

        "oe" | "noe" | "oen" | "oeb" | "dm2" | "ed2" => (Role::Oe, Strong),
        "blank" | "blanking" | "blk" | "blnk" => (Role::Oe, Plain),
        "en" | "ena" | "enable" | "pwm" | "dim" => (Role::Oe, Weak),

        "sdo" | "sout" | "sdout" | "serout" | "q7s" => (Role::Sdo, Strong),
        "dout" | "so" | "do" | "qh" => (Role::Sdo, Plain),
        "miso" | "cipo" => (Role::Sdo, Weak),
        _ => return None,
    })
}

pub fn is_chip_select(word: &str) -> bool {
    matches!(
        word,
        "cs" | "csn" | "csb" | "ncs" | "ss" | "ssn" | "nss" | "ssel"
    )
}

/// The one word that two in a row stand for.
pub fn joined(first: &str, second: &str) -> Option<&'static str> {
    Some(match (first, second) {
        ("sh", "cp" | "clk") => "shcp",
        ("st", "cp" | "clk") => "stcp",
        ("store" | "storage" | "register", "clk" | "clock") => "rclk",
        ("latch" | "lat", "clk" | "clock" | "en" | "enable") => "latch",
        ("load", "clk" | "clock") => "load",
        ("output" | "out", "en" | "ena" | "enable") => "oe",
        ("chip" | "slave", "sel" | "select") => "cs",
        ("q7", "s") => "q7s",
        _ => return None,
    })
}

/// Words that are known at the start of a longer one, as in `ledclk` and `clkout`.
pub const GLUED_STARTS: [&str; 8] = [
    "led", "spi", "hub", "panel", "matrix", "shift", "serial", "row",
];
/// Words that are known at either end of a longer one.
pub const GLUED_ENDS: [&str; 9] = [
    "clock", "clk", "latch", "strobe", "blank", "data", "addr", "enable", "rgb",
];

/// Words that are known at the end of a longer one, as in `matoe`. At its start they would split too many others.
pub const GLUED_TAILS: [&str; 6] = ["oe", "lat", "stb", "sdi", "mosi", "sck"];

/// How surely a word names a panel's address lines.
pub fn row_strength(word: &str) -> Option<Strength> {
    Some(match word {
        "abc" | "abcd" | "abcde" | "dcba" | "edcba" => Strength::Strong,
        "row" | "rows" | "addr" | "address" | "adr" => Strength::Plain,
        "line" | "sel" | "select" | "mux" | "demux" | "scan" => Strength::Weak,
        _ => return None,
    })
}

/// A colour's place in the order red, green, blue.
pub fn colour(word: &str) -> Option<u8> {
    Some(match word {
        "r" | "red" => 0,
        "g" | "green" | "grn" | "gre" => 1,
        "b" | "blue" | "blu" => 2,
        _ => return None,
    })
}

/// Whether a word stands for all three colours.
pub fn is_all_colours(word: &str) -> bool {
    matches!(word, "rgb" | "bgr" | "color" | "colour")
}

/// The number that a word stands for, in a series of lanes or row lines.
pub fn ordinal(word: &str) -> Option<i64> {
    Some(match word {
        "a" | "top" | "up" | "upper" | "u" | "hi" | "high" | "h" => 0,
        "b" | "bot" | "btm" | "bottom" | "down" | "lower" | "l" | "lo" | "low" => 1,
        "c" => 2,
        "d" => 3,
        "e" => 4,
        _ => return word.parse().ok(),
    })
}

/// Which way a port points, as far as its name tells.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    In,
    Unmarked,
    Out,
}

pub fn direction(word: &str) -> Option<Direction> {
    Some(match word {
        "i" | "ni" | "in" | "input" => Direction::In,
        "o" | "no" | "bo" | "out" | "output" | "pin" | "pad" => Direction::Out,
        _ => return None,
    })
}

pub fn is_active_low(word: &str) -> bool {
    matches!(
        word,
        "n" | "no" | "ni" | "b" | "bo" | "bar" | "l" | "noe" | "oen" | "oeb"
    )
}

/// Polarities, and prefixes that say what kind of net it is.
pub fn is_filler(word: &str) -> bool {
    const FILLERS: [&str; 12] = [
        "n", "b", "l", "bar", "neg", "io", "gpio", "w", "s", "sig", "wire", "tb",
    ];
    FILLERS.contains(&word)
}

/// Marks of a register or helper inside a design, as in `sclk_q`, `next_latch` and `clk_en`.
pub fn is_inner(word: &str) -> bool {
    const INNER: [&str; 31] = [
        "r", "q", "d", "reg", "ff", "int", "internal", "tmp", "temp", "next", "nxt", "pre", "prev",
        "last", "old", "dly", "delay", "delayed", "sync", "rise", "fall", "edge", "posedge",
        "negedge", "en", "enable", "cnt", "count", "counter", "tick", "ed",
    ];
    INNER.contains(&word) || is_control(word)
}

/// Handshakes and the like. They can move just as a pin does, and never are one.
pub fn is_control(word: &str) -> bool {
    const CONTROL: [&str; 24] = [
        "busy", "ready", "rdy", "valid", "vld", "done", "start", "go", "req", "ack", "idle",
        "state", "flag", "we", "wr", "rd", "wren", "irq", "tx", "rx", "clr", "srclr", "mr", "nc",
    ];
    CONTROL.contains(&word) || is_reset(word)
}

pub fn is_reset(word: &str) -> bool {
    matches!(
        word,
        "rst" | "reset" | "rstn" | "resetn" | "nrst" | "arst" | "areset" | "aresetn"
    )
}

/// Whether a word says "this is the LEDs' bus".
pub fn is_about_leds(word: &str) -> bool {
    const LEDS: [&str; 12] = [
        "led", "disp", "display", "seg", "drv", "driver", "chain", "stp", "tlc", "mbi", "hc", "595",
    ];
    LEDS.contains(&word) || is_about_panels(word)
}

pub fn is_about_panels(word: &str) -> bool {
    matches!(word, "hub" | "panel" | "matrix" | "mat" | "screen")
}

/// Whether a word fits any shift register, and so tells no bus from another.
pub fn is_generic(word: &str) -> bool {
    const GENERIC: [&str; 10] = [
        "shift", "sr", "serial", "ser", "data", "bit", "pixel", "pix", "col", "column",
    ];
    GENERIC.contains(&word)
}

/// What analyzers call their channels, before the number.
pub fn is_channel(word: &str) -> bool {
    const CHANNELS: [&str; 12] = [
        "", "d", "ch", "chan", "channel", "dio", "din", "pin", "gpio", "probe", "p", "a",
    ];
    CHANNELS.contains(&word)
}

/// Whether a vector with this word may hold a board's pins, each with a job of its own.
pub fn is_connector(word: &str) -> bool {
    const CONNECTORS: [&str; 11] = [
        "uo", "uio", "pads", "gpio", "pmod", "pins", "port", "probe", "header", "ja", "jb",
    ];
    CONNECTORS.contains(&word) || is_about_panels(word)
}
