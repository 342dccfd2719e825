//! A table gives the same steps and errors however its lines are shared among threads.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{describe, open, options};

fn in_chunks(table: &str, bytes: usize) -> String {
    describe(open(
        table,
        &options(|options| options.chunk_bytes = Some(bytes)),
    ))
}

/// How far the time moves, and the levels of two pins.
fn rows() -> impl Strategy<Value = Vec<(u64, u8, u8)>> {
    vec((0u64..3, 0u8..2, select(&[0u8, 0, 0, 1][..])), 12..60)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn steps_are_the_rows_that_differ(
        rows in rows(),
        line_end in select(&["\n", "\r\n", "\r", "\r\n\r\n", "\n# note\n"][..]),
        chunk in 1usize..80,
    ) {
        let mut table = String::from("Time [ps],a,b\n");
        let mut steps = Vec::new();
        let mut time = 0;
        for (at, &(span, a, b)) in rows.iter().enumerate() {
            time += span;
            table += &format!("{time},{a},{b}{line_end}");
            if at == 0 || (rows[at - 1].1, rows[at - 1].2) != (a, b) {
                steps.push(format!("{time}:{a}{b}"));
            }
        }
        prop_assume!(time > 8);
        prop_assert_eq!(in_chunks(&table, chunk), steps.join(" "));
    }

    /// A blank before the time keeps a row off the fast path.
    #[test]
    fn remembered_rows_read_like_new_ones(
        rows in rows(),
        title in select(&["Time [ns]", "Time [fs]", "t (x3 ns)", "Sample", "c"][..]),
        odd in select(&["7.5", "-3", "1e3", "1.000", "1,040", "1e30", "9999999999999999999", "x", ""][..]),
        odd_at in 0usize..60,
    ) {
        let table = |blank: &str| {
            let mut table = format!("{title};a;b\n");
            for (at, (_, a, b)) in rows.iter().enumerate() {
                let time = if at == odd_at { odd.to_owned() } else { at.to_string() };
                table += &format!("{blank}{time};{a};{b}\n");
            }
            table
        };
        prop_assert_eq!(in_chunks(&table(""), 4096), in_chunks(&table(" "), 4096));
    }

    #[test]
    fn faults_and_volts_do_not_depend_on_the_chunks(
        rows in rows(),
        titles in select(&["Time [ns],a,b", "Time [ns],a (V),b", "Sample in Buffer,Sample in Window,b"][..]),
        last in select(&["", "1,0,0\r\n", "999,7,7\r\n", "999,", "1,1,1"][..]),
        chunk in 1usize..80,
    ) {
        let mut table = format!("{titles}\r\n");
        for (at, (span, a, b)) in rows.iter().enumerate() {
            let a = if titles.contains("(V)") { span + u64::from(*a) } else { u64::from(*a) };
            table += &format!("{at},{a},{b}\r\n");
        }
        table += last;
        prop_assert_eq!(in_chunks(&table, chunk), in_chunks(&table, 1 << 20));
    }
}
