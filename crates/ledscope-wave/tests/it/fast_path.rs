//! The fast path against the plain one, on the regular lines that it takes and on damage to them.

use ledscope_wave::Probe;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{open, options, steps};

/// A block this short has no whole line to guess at, so all of its text takes the plain path.
const PLAIN_CHUNK: usize = 3;
const NETS: usize = 8;

/// Even nets have one bit and odd nets three.
fn width(net: usize) -> usize {
    1 + 2 * (net % 2)
}

/// Ids from so few letters that they start and end alike, and look like other tokens.
fn ids() -> impl Strategy<Value = Vec<String>> {
    select(vec![1, 2, 3, 4, 7, 8, 9, 15, 16, 20]).prop_flat_map(|longest| {
        let id = prop_oneof![
            prop::string::string_regex(&format!("[!#b01$r~z]{{1,{longest}}}")).unwrap(),
            prop::string::string_regex(&format!("[!#b01$r~z]{{{longest}}}")).unwrap(),
        ];
        prop::collection::btree_set(id, NETS).prop_map(Vec::from_iter)
    })
}

/// A VCD as a simulator writes it, and where its body starts.
pub fn regular_vcd() -> impl Strategy<Value = (String, usize)> {
    let change = (0..NETS, "[0101xzH]{3}", 1..=3usize);
    let step = (
        prop_oneof![9 => 1..2000u64, 1 => 1..10u64.pow(9)],
        vec(change, 0..4),
    );
    let start = select(vec![0, 99_990_000, 999_999_999_000, 10u64.pow(16) - 5000]);
    let scale = select(vec!["1ps", "1fs", "100fs", "10ps"]);
    (
        ids(),
        vec(step, 0..60),
        start,
        scale,
        select(vec!["\n", "\r\n"]),
    )
        .prop_map(|(ids, steps, mut now, scale, line_end)| {
            let mut header = format!("$timescale {scale} $end\n");
            for (net, id) in ids.iter().enumerate() {
                header += &format!("$var wire {} {id} s{net} $end\n", width(net));
            }
            let header = (header + "$enddefinitions $end\n").replace('\n', line_end);
            let mut body = String::new();
            for (wait, changes) in steps {
                now += wait;
                body += &format!("#{now}{line_end}");
                for (net, digits, length) in changes {
                    let value = match width(net) {
                        1 => digits[..1].to_owned(),
                        _ => format!("b{} ", &digits[..length]),
                    };
                    body += &format!("{value}{}{line_end}", ids[net]);
                }
            }
            (header.clone() + &body, header.len())
        })
}

/// One bit of each net whose bit in `chosen` is set.
pub fn probes_of(chosen: u8) -> Vec<Probe> {
    (0..NETS)
        .filter(|net| chosen >> net & 1 == 1)
        .map(|net| Probe::new(net as u32, width(net) as u32 / 2))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn it_agrees_with_the_plain_path(
        (text, body_start) in regular_vcd(),
        damage in vec((any::<Index>(), select(&b"\0\x01 \n\r\t#bBrs$1z?\xff"[..]), any::<bool>()), 0..2),
        chosen: u8,
        chunk in prop_oneof![60..400usize, Just(1 << 16)],
    ) {
        let mut bytes = text.into_bytes();
        for (place, byte, replaces) in damage {
            let at = body_start + place.index(bytes.len() - body_start + 1);
            bytes.splice(at..bytes.len().min(at + usize::from(replaces)), [byte]);
        }
        let read = |chunk| {
            let trace = open(&bytes, &options(|options| options.chunk_bytes = Some(chunk)))?;
            steps(trace, &probes_of(chosen))
        };
        prop_assert_eq!(read(chunk), read(PLAIN_CHUNK));
    }
}
