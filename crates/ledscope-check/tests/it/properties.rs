//! Seeded properties of the whole checker.

use std::collections::BTreeMap;

use ledscope_check::{Rule, Severity, Verdict};
use ledscope_model::{Parameter, Part};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{findings, first_difference, run_with, settings, wave};

type Change = (i64, usize, char);

/// Any pins at any distance, down to none: CLK, SDI, LE, OE, SDO, a row line and a second lane.
fn noise(levels: &'static str) -> impl Strategy<Value = Vec<Change>> {
    let pin = prop_oneof![
        12 => Just(0), 6 => Just(1), 2 => Just(2), 4 => Just(3), 4 => Just(4), 2 => Just(5), 3 => Just(6)
    ];
    let gap = prop_oneof![Just(0), 0..12i64, 0..60i64].prop_map(|ns| ns * 1000);
    prop::collection::vec(
        (
            gap,
            pin,
            prop::sample::select(levels.chars().collect::<Vec<_>>()),
        ),
        0..600,
    )
    .prop_map(|moves| {
        let later = moves.into_iter().scan(1000, |now, (gap, pin, level)| {
            Some((
                *{
                    *now += gap;
                    now
                },
                if level == '!' { usize::MAX } else { pin },
                level,
            ))
        });
        (0..7)
            .map(|pin| (0, pin, if pin == 3 { '1' } else { '0' }))
            .chain(later)
            .collect()
    })
}

/// The STP16DP05's timing rules, as chip.md words them.
fn plain_counts(changes: &[Change]) -> BTreeMap<Rule, u64> {
    let edges = |pin: usize, wanted: &str| -> Vec<i64> {
        let steps: BTreeMap<i64, char> = changes
            .iter()
            .filter(|change| change.1 == pin)
            .map(|change| (change.0, change.2))
            .collect();
        steps
            .iter()
            .zip(steps.iter().skip(1))
            .filter(|(old, new)| old.1 != new.1 && wanted.contains(*new.1))
            .map(|(_, new)| *new.0)
            .collect()
    };
    let (rises, sdi, le_falls) = (edges(0, "1"), edges(1, "01"), edges(2, "0"));
    let last = |times: &[i64], up_to: i64| times.iter().copied().rfind(|&time| time <= up_to);
    let close = |ends: &[i64], starts: &[i64], same_step: bool, limit: i64| {
        ends.iter()
            .filter(|&&end| {
                last(starts, end - i64::from(!same_step)).is_some_and(|start| end - start < limit)
            })
            .count()
    };
    let first_after = |starts: &[i64], ends: &[i64], limit: i64| {
        let reaches = |&(at, &start): &(usize, &i64)| {
            ends.iter().find(|&&end| end >= start).is_some_and(|&end| {
                end - start < limit && starts.get(at + 1).is_none_or(|&next| end < next)
            })
        };
        starts.iter().enumerate().filter(reaches).count()
    };
    let falls_just_before = rises
        .iter()
        .enumerate()
        .filter(|&(at, &rise)| {
            last(&le_falls, rise).is_some_and(|fall| {
                fall < rise && rise - fall < 10_000 && (at == 0 || rises[at - 1] < fall)
            })
        })
        .count();
    let late = |level, limit| {
        edges(4, level)
            .iter()
            .filter(|&&time| last(&rises, time).is_some_and(|rise| time - rise > limit))
            .count()
    };
    let counts = [
        (Rule::ClkPeriod, close(&rises, &rises, false, 33_334)),
        (
            Rule::ClkWidth,
            close(&rises, &edges(0, "0"), false, 8000) + close(&edges(0, "0"), &rises, false, 8000),
        ),
        (Rule::SdiSetup, close(&rises, &sdi, false, 10_000)),
        (Rule::SdiHold, first_after(&rises, &sdi, 5000)),
        (Rule::LeWidth, close(&le_falls, &edges(2, "1"), false, 6000)),
        (Rule::LeSetup, close(&edges(2, "1"), &rises, true, 10_000)),
        (
            Rule::OeWidth,
            close(&edges(3, "1"), &edges(3, "0"), false, 100_000),
        ),
        (Rule::SdoDelay, late("1", 32_000) + late("0", 38_000)),
        (
            Rule::LeRace,
            close(&le_falls, &rises, true, 10_000) + falls_just_before,
        ),
    ];
    counts
        .into_iter()
        .map(|(rule, count)| (rule, count as u64))
        .collect()
}

/// Three frames whose intervals are the part's limits plus `spare`. `planted` shortens one, and is then its rule.
fn legal(part: &Part, spare: &[i64], planted: Option<(usize, i64)>) -> (Vec<Change>, Option<Rule>) {
    use Parameter::*;
    let limit = |parameter| part.limit(parameter).map_or(0, |ps| ps.0);
    let (mut changes, mut now, mut spare) = (
        vec![(0, 0, '0'), (0, 1, '0'), (0, 2, '0'), (0, 3, '1')],
        1_000_000,
        spare.iter().cycle(),
    );
    let (mut kind, mut broken) = (0, None);
    let mut interval = |least: i64, rule: Option<Rule>| {
        kind += usize::from(rule.is_some() && least > 1000);
        match planted.filter(|planted| planted.0 + 1 == kind && broken.is_none()) {
            Some((_, short)) => (broken = rule, (least - short).max(1)).1,
            None => least.max(1) + spare.next().unwrap(),
        }
    };
    for _ in 0..3 {
        let mut rise = 0;
        for bit in 0..part.channels() {
            let setup = interval(limit(SdiSetup), Some(Rule::SdiSetup));
            rise = now + setup;
            let (high, hold) = (
                interval(limit(ClkWidth), Some(Rule::ClkWidth)),
                interval(limit(SdiHold), None),
            );
            changes.extend([
                (now, 1, ['1', '0'][bit % 2]),
                (rise, 0, '1'),
                (rise + high, 0, '0'),
            ]);
            now = (rise + hold)
                .max(rise + high + interval(limit(ClkWidth), None))
                .max(rise + limit(ClkPeriod));
        }
        let rule = (part.le_setup == ledscope_model::LeSetup::ClockToRise).then_some(Rule::LeSetup);
        let le = rise + interval(limit(LeSetup).max(limit(LeHold)), rule);
        let closed = le + interval(limit(LeWidth), Some(Rule::LeWidth));
        let lit = now.max(closed) + limit(WakeUp) + limit(LeSetup);
        now = lit + interval(limit(OeWidth), Some(Rule::OeWidth));
        changes.extend([(le, 2, '1'), (closed, 2, '0'), (lit, 3, '0'), (now, 3, '1')]);
    }
    changes.sort_by_key(|change| change.0);
    (changes, broken)
}

/// What an analyzer sees; `None` if it misses a pulse.
fn sample(changes: &[Change], period: i64, phase: i64) -> Option<Vec<Change>> {
    let sampled: Vec<Change> = changes
        .iter()
        .map(|&(time, pin, level)| {
            (
                if time == 0 {
                    0
                } else {
                    (time + phase) / period * period
                },
                pin,
                level,
            )
        })
        .collect();
    let distinct: std::collections::BTreeSet<_> =
        sampled.iter().map(|change| (change.0, change.1)).collect();
    (distinct.len() == sampled.len()).then_some(sampled)
}

/// Those that only shift and latch, as `legal` drives them. Scripts drive the others, in the
/// command line's tests.
fn plain_parts() -> Vec<Part> {
    let mut parts = Part::all();
    parts.retain(|part| part.family == ledscope_model::Family::ShiftAndLatch && !part.second_latch);
    parts
}

fn parts() -> impl Strategy<Value = Part> {
    (prop::sample::select(plain_parts()), any::<bool>()).prop_map(|(part, high)| {
        if high {
            part.at_vdd(5.0).unwrap()
        } else {
            part
        }
    })
}

fn check(part: &Part, changes: &[Change], period: Option<i64>) -> ledscope_check::Outcome {
    let (mut open, mut options) = settings("");
    (options.part, open.sample_period) = (
        part.clone(),
        period.map(|ps| format!("{}Hz", 10i64.pow(12) / ps).parse().unwrap()),
    );
    run_with(
        &wave::write(changes, changes.last().unwrap().0),
        (open, options),
    )
    .unwrap()
    .0
}

/// Options that bring each kind of pin, and each way to read one, into a check.
fn wirings() -> impl Strategy<Value = String> {
    let pick = |choices: &[&'static str]| prop::sample::select(choices.to_vec());
    let choices = [
        pick(&[
            "sdi=sdi",
            "sdi=sdi sdi=sdi2 sdo=none",
            "sdi=sdi sdi=sdi2 sdo=sdo sdo=row row=none",
        ]),
        pick(&["le=le", "le=le", "le=le", "le=tied-high"]),
        pick(&["oe=oe", "oe=oe", "oe=oe", "oe=tied-low", "oe=none"]),
        pick(&["", "blanking=40ns"]),
        pick(&["chain=auto", "bits=3 expect=1/2/x/7"]),
        pick(&["", "rate=200MHz", "from=700ns"]),
        pick(&["", "detail"]),
    ];
    (choices, any::<bool>()).prop_map(|(choices, is_panel)| {
        let mut options = choices.join(" ");
        if options.contains("sdi2") {
            options = options.replace("expect=1/2/x/7", "expect=1,2/x,7");
        }
        let row = if is_panel && !options.contains("row=none") {
            "row=row"
        } else {
            ""
        };
        format!("clk=clk must-light {options} {row}")
    })
}

fn periods() -> impl Strategy<Value = i64> {
    prop::sample::select(vec![
        100, 500, 1000, 1600, 2000, 3125, 4000, 5000, 8000, 10_000, 12_500, 20_000, 40_000, 62_500,
    ])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(4), failure_persistence: None, max_global_rejects: 100_000, ..Default::default() })]

    #[test]
    fn timing_counts_agree_with_a_plain_reading(changes in noise("01"), chunk in 8..3000usize) {
        let (outcome, _) = run_with(&wave::write(&changes, changes.last().unwrap().0), settings(&format!("sdi=sdi row=none chunk={chunk}"))).unwrap();
        for (rule, wanted) in plain_counts(&changes) {
            prop_assert_eq!(outcome.findings.iter().find(|found| found.rule == rule).map_or(0, |found| found.count), wanted, "{}", rule);
        }
    }

    #[test]
    fn chunks_and_threads_change_nothing(changes in prop_oneof![noise("01"), noise("00000000001111111111xz"), noise("000000000000000000001111111111111111111!")], part in parts(), wiring in wirings(), chunk in 1..400usize, threads in 1..5usize) {
        let vcd = wave::write(&changes, changes.last().unwrap().0);
        let run = |chunk: usize| {
            let options = settings(&format!("part={} {wiring} chunk={chunk}", part.name));
            run_with(&vcd, options).map_err(|error| error.to_string())
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let in_pieces = pool.install(|| run(chunk));
        prop_assume!(!in_pieces.as_ref().is_err_and(|error| error.contains("tied-high does not fit")));
        prop_assert!(in_pieces.is_ok(), "{}: {:?}", wiring, in_pieces);
        prop_assert_eq!(first_difference(&in_pieces, &run(1 << 20)), None, "{}", wiring);
    }

    #[test]
    fn a_legal_trace_never_fails(part in parts(), spare in prop::collection::vec(prop_oneof![Just(0), 0..60_000i64], 1..12), period in periods(), phase in 0..62_500i64) {
        let (changes, _) = legal(&part, &spare, None);
        prop_assert_eq!(findings(&check(&part, &changes, None)), "");
        if let Some(sampled) = sample(&changes, period, phase) {
            prop_assert_eq!(check(&part, &sampled, Some(period)).count(Severity::Error), 0);
        }
    }

    #[test]
    fn a_planted_violation_is_never_a_pass(part in parts(), spare in prop::collection::vec(0..60_000i64, 1..12), place in 0..52usize, short in prop_oneof![Just(1), 1..9000i64], period in periods(), phase in 0..62_500i64) {
        let (changes, rule) = legal(&part, &spare, Some((place, short)));
        let (rule, exact) = (rule.unwrap(), check(&part, &changes, None));
        prop_assert!(exact.findings.iter().any(|found| found.rule == rule && found.severity == Severity::Error), "{rule}: {}", findings(&exact));
        if let Some(sampled) = sample(&changes, period, phase) {
            let outcome = check(&part, &sampled, Some(period));
            prop_assert!(outcome.verdict() != Verdict::Pass && outcome.findings.iter().any(|found| found.rule == rule), "{rule}: {}", findings(&outcome));
        }
    }
}
