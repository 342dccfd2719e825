//! A pass may build on what a look-ahead has seen, and must give what it would have given alone.

use std::io::Write;
use std::os::unix::fs::FileExt;

use flate2::write::GzEncoder;
use ledscope_wave::{Appetite, Level, Probe, Step, Trace};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::fast_path::{probes_of, regular_vcd};
use crate::{TWO_WIRES, open, open_file, options, steps};

/// The first `wanted` steps, or all of them.
fn look(trace: &Trace, probes: &[Probe], wanted: usize) -> Vec<Step> {
    let mut seen = Vec::new();
    let mut look = |batch: ledscope_wave::Batch<'_>| {
        assert!(seen.len() < wanted, "it goes on after the look is full");
        seen.extend(batch.steps);
        if seen.len() < wanted {
            Appetite::Hungry
        } else {
            Appetite::Full
        }
    };
    trace.look_ahead(probes, &mut look).unwrap();
    seen.truncate(wanted);
    seen
}

/// Mostly some of the first four nets, so that one pass's are often among another's.
fn probes() -> impl Strategy<Value = Vec<Probe>> {
    (
        prop_oneof![0..16u8, Just(15), any::<u8>()],
        any::<[bool; 3]>(),
    )
        .prop_map(|(chosen, [invert, pull, tie])| {
            let mut probes = probes_of(chosen);
            if let Some(first) = probes.first_mut() {
                first.invert = invert;
            }
            if let (Some(last), true) = (probes.last_mut(), pull) {
                last.floating = Level::High;
            }
            if tie {
                probes.push(Probe::TIED_LOW);
                probes.reverse();
            }
            probes
        })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn earlier_looks_change_nothing(
        (text, _) in regular_vcd(),
        has_gaps: bool,
        looks in vec((probes(), 1..60usize), 1..4),
        last in probes(),
        chunk in 20..300usize,
        is_piped: bool,
        is_packed: bool,
    ) {
        let text = if has_gaps { text.replace("7\n#", "7\n$dumpoff $end\n#") } else { text };
        let options = options(|options| options.chunk_bytes = Some(chunk));
        let alone = |probes: &[Probe]| steps(open(&text, &options).unwrap(), probes).unwrap();
        let mut content = text.clone().into_bytes();
        if is_packed {
            let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::fast());
            packer.write_all(&content).unwrap();
            content = packer.finish().unwrap();
        }
        let trace = if is_piped { open(content, &options).unwrap() } else { open_file(content, &options).0 };
        for (probes, wanted) in looks {
            let mut first = alone(&probes).0;
            first.truncate(wanted);
            prop_assert_eq!(look(&trace, &probes, wanted), first);
        }
        prop_assert_eq!(steps(trace, &last).unwrap(), alone(&last));
    }
}

#[test]
fn what_a_look_has_seen_is_not_read_again() {
    let (trace, file) = open_file(
        format!("{TWO_WIRES}#1\n1!\n0\"\n#2\n1\"\n#3\n0!\n"),
        &Default::default(),
    );
    look(&trace, &[Probe::new(0, 0), Probe::new(1, 0)], usize::MAX);
    file.as_file()
        .write_all_at(b"nonsense", TWO_WIRES.len() as u64)
        .unwrap();
    let (steps, _) = steps(trace, &[Probe::new(0, 0)]).unwrap();
    let times: Vec<_> = steps.iter().map(|step| step.time().ps()).collect();
    assert_eq!(times, [1, 3]);
}
