//! The time window and the glitch filter.

use crate::{TWO_WIRES, describe, open, options};

fn filtered(body: &str, [from, to, deglitch]: [&str; 3]) -> String {
    let results = [1, 7, 1000].map(|chunk| {
        let options = options(|options| {
            (
                options.from,
                options.to,
                options.deglitch,
                options.chunk_bytes,
            ) = (
                from.parse().ok(),
                to.parse().ok(),
                deglitch.parse().ok(),
                Some(chunk),
            )
        });
        describe(open(format!("{TWO_WIRES}{body}\n"), &options))
    });
    assert!(
        results.iter().all(|result| *result == results[0]),
        "{results:?}"
    );
    results[0].clone()
}

#[test]
fn the_window_starts_with_the_levels_so_far() {
    let body = "#0 0! 0\" #10 1! #20 1\" #30 0! #40 0\"";
    assert_eq!(filtered(body, ["15ps", "30ps", ""]), "15:10 20:11 30:01");
    assert_eq!(filtered(body, ["20ps", "", ""]), "19:10 20:11 30:01 40:00");
    assert!(
        filtered(body, ["1ns", "", ""]).ends_with("--from 1 ns is past the trace's end at 0.04 ns")
    );
    assert!(
        filtered(body, ["", "-1ns", ""])
            .ends_with("--to -1 ns is before the trace's start at 0 ns")
    );
}

#[test]
fn only_shorter_pulses_are_dropped() {
    let body = "#0 0! 0\" #100 1! #104 0! 1\" #200 1! #205 0! #300 0\" #301 1\" #302 0\" #400 1!";
    assert_eq!(
        filtered(body, ["", "", "5ps"]),
        "0:00 104:01 200:11 205:01 302:00 400:10 dropped 2 pulses shorter than 0.005 ns"
    );
}
