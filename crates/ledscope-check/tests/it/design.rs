//! The trace of a whole design from one line of text, for the tests of pin finding.
//!
//! `tb{ tick=clk rgb=d0,d1,d2 dut{ oe_n=!oe+2 } }` declares scopes and signals, each with a net of its own. After `=`
//! come the sources of its bits, the lowest first. `!` inverts a source, and `+2` delays it by two ticks of 10 ns.

use std::fmt::Write;

const FRAMES: u64 = 20;
/// 16 clocks of ten ticks, then a pause for the latch.
const FRAME_TICKS: u64 = 190;
const SHIFT_TICKS: u64 = 160;

fn random(seed: u64, index: u64) -> bool {
    let mixed = (seed * 7919 + index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 63 == 1
}

/// The number of the bit that is being sent.
fn bit_at(tick: u64) -> u64 {
    tick / FRAME_TICKS * 16 + (tick % FRAME_TICKS / 10).min(15)
}

fn level(source: &str, tick: u64) -> bool {
    if let Some(source) = source.strip_prefix('!') {
        return !level(source, tick);
    }
    if let Some((source, delay)) = source.split_once('+') {
        return level(source, tick.saturating_sub(delay.parse().unwrap()));
    }
    let kind = source.trim_end_matches(|c: char| c.is_ascii_digit());
    let number: u64 = source[kind.len()..].parse().unwrap_or(0);
    let (frame, phase) = (tick / FRAME_TICKS, tick % FRAME_TICKS);
    match kind {
        "" => number == 1,
        "clk" => phase < SHIFT_TICKS && phase % 10 >= 5,
        "d" => random(number, bit_at(tick)),
        "le" => (170..175).contains(&phase),
        "oe" => (165..185).contains(&phase),
        "cs" => phase >= 165,
        "row" => (((tick + 12) / FRAME_TICKS) >> number) & 1 == 1,
        // `d0` after this many clocks, changing a tick after the clock rises.
        "sdo" => (bit_at(tick.saturating_sub(6)) + 1)
            .checked_sub(number)
            .is_some_and(|bit| tick >= 6 && random(0, bit)),
        // Another chip's answer.
        "answer" => random(50, bit_at(tick.saturating_sub(6))),
        // Clocks that never stop: the system's, and one at the shift clock's rate.
        "sys" => tick % 2 == 1,
        "endless" => tick % 10 >= 5,
        // A shift clock that is too quick to stop in every other frame.
        "ragged" => phase < SHIFT_TICKS - frame % 3 * 10 && phase % 10 >= 5,
        "pwm" => tick % 73 < 20,
        "noise" => random(60 + number, tick),
        // A memory's address, a word to be sent, and the register that shifts `d0` out.
        "ram" => (bit_at(tick) >> number) & 1 == 1,
        "word" => random(70 + number, frame),
        "shift" => random(0, bit_at(tick) + number),
        // `d0`, but for the last frame.
        "late" => random(u64::from(frame == FRAMES - 1), bit_at(tick)),
        _ => panic!("no source {source}"),
    }
}

pub fn vcd(design: &str) -> String {
    let mut text = String::from("$timescale 10ns $end\n");
    let mut signals: Vec<Vec<&str>> = Vec::new();
    for word in design.split_whitespace() {
        if let Some((name, sources)) = word.split_once('=') {
            let sources: Vec<&str> = sources.split(',').collect();
            writeln!(
                text,
                "$var wire {} n{} {name} $end",
                sources.len(),
                signals.len()
            )
            .unwrap();
            signals.push(sources);
        } else if let Some(scope) = word.strip_suffix('{') {
            writeln!(text, "$scope module {scope} $end").unwrap();
        } else {
            text += "$upscope $end\n";
        }
    }
    text += "$enddefinitions $end\n";

    let mut values = vec![String::new(); signals.len()];
    for tick in 0..FRAMES * FRAME_TICKS {
        writeln!(text, "#{tick}").unwrap();
        for (net, sources) in signals.iter().enumerate() {
            let digit = |source: &&str| if level(source, tick) { '1' } else { '0' };
            let value: String = sources.iter().rev().map(digit).collect();
            if value != values[net] {
                writeln!(text, "b{value} n{net}").unwrap();
                values[net] = value;
            }
        }
    }
    text
}
