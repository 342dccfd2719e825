//! Waveforms from one line of text.
//!
//! `pin=level` sets a pin and a number waits that many ns. The rest stand for sequences at 10 MHz:
//!
//! | word | does |
//! |---|---|
//! | `s:HEX`, `b:BITS` | shifts, in SPI mode 0 |
//! | `m1:HEX`, `m3:HEX` | shifts in SPI mode 1 or 3; mode 3 starts and ends with CLK high |
//! | `f:HEX` | shifts and latches |
//! | `c:N` | gives N clocks |
//! | `r:BITS` | gives clocks with SDO showing those bits before them |
//! | `latch`, `show` | a pulse of LE; a pulse of OE, of 2 µs |
//! | `enter`, `resume`, `sense` | the two keys; OE low for three clocks and 2.3 µs |
//! | `gap` | `$dumpoff` |

use std::collections::BTreeMap;

pub const PINS: [&str; 7] = ["clk", "sdi", "le", "oe", "sdo", "row", "sdi2"];

fn expand(word: &str) -> Option<String> {
    let each = |bits: &str, with: &dyn Fn(char) -> String| {
        bits.chars().map(with).collect::<Vec<_>>().join(" ")
    };
    let binary = |digit: char| {
        digit
            .to_digit(16)
            .map_or("xxxx".into(), |number| format!("{number:04b}"))
    };
    let bits_of = |hex: &str| hex.chars().map(binary).collect::<String>();
    Some(match word.split_once(':').unwrap_or((word, "")) {
        ("b", bits) => each(bits, &|bit| format!("sdi={bit} c:1")),
        ("s", hex) => format!("b:{}", bits_of(hex)),
        ("m1", hex) => each(&bits_of(hex), &|bit| format!("clk=1 sdi={bit} 50 clk=0 50")),
        ("m3", hex) => each(&bits_of(hex), &|bit| format!("clk=0 sdi={bit} 50 clk=1 50")),
        ("show", _) => "50 oe=0 2000 oe=1 50".into(),
        ("f", hex) => format!("s:{hex} latch"),
        ("c", count) => "50 clk=1 50 clk=0 ".repeat(count.parse().unwrap()),
        ("r", bits) => each(bits, &|bit| {
            format!("sdo=x 10 sdo={bit} 40 clk=1 20 sdo=x 30 clk=0")
        }),
        ("latch", _) => "le=1 50 le=0".into(),
        ("key", le) => format!("c:1 oe=0 c:1 1000 oe=1 c:1 le={le} c:1 le=0 c:1"),
        ("enter", _) => "key:1".into(),
        ("resume", _) => "key:0".into(),
        ("sense", _) => "oe=0 c:2 2000 c:1 oe=1".into(),
        _ => return None,
    })
}

fn play(script: &str, now: &mut i64, changes: &mut Vec<(i64, usize, char)>) {
    for word in script.split_whitespace() {
        match (expand(word), word.split_once('=')) {
            (Some(longer), _) => play(&longer, now, changes),
            (_, Some((pin, level))) => changes.push((
                *now,
                PINS.iter().position(|name| *name == pin).unwrap(),
                level.parse().unwrap(),
            )),
            _ if word == "gap" => changes.push((*now, usize::MAX, ' ')),
            _ => *now += (word.parse::<f64>().unwrap() * 1000.0).round() as i64,
        }
    }
}

/// The changes as time, pin and level. It starts idle, unless the script starts with `raw`.
pub fn changes(script: &str) -> (Vec<(i64, usize, char)>, i64) {
    let (mut now, mut changes) = (0, Vec::new());
    play(
        &script
            .strip_prefix("raw")
            .map_or(format!("clk=0 sdi=0 le=0 oe=1 100 {script}"), Into::into),
        &mut now,
        &mut changes,
    );
    (changes, now + 100_000)
}

pub fn vcd(script: &str) -> String {
    let (changes, end) = changes(script);
    write(&changes, end)
}

/// Declares only the pins that are used.
pub fn write(changes: &[(i64, usize, char)], end: i64) -> String {
    let used: BTreeMap<usize, &str> = changes
        .iter()
        .filter_map(|change| Some((change.1, *PINS.get(change.1)?)))
        .collect();
    let vars: String = used
        .iter()
        .map(|(pin, name)| format!("$var wire 1 {pin} {name} $end\n"))
        .collect();
    let mut stamped = None;
    let line = |&(time, pin, level): &(i64, usize, char)| {
        let stamp = if stamped.replace(time) == Some(time) {
            String::new()
        } else {
            format!("#{time}\n")
        };
        if pin == usize::MAX {
            format!("{stamp}$dumpoff $end\n")
        } else {
            format!("{stamp}{level}{pin}\n")
        }
    };
    format!(
        "$timescale 1ps $end\n{vars}$enddefinitions $end\n{}#{end}\n",
        changes.iter().map(line).collect::<String>()
    )
}
