//! Volts: the tables of oscilloscopes, sigrok's analog channels, and what lies between the thresholds.

use std::ops::ControlFlow;

use ledscope_wave::{OpenOptions, TransitKind, Turnstile};

use crate::{all_bits, describe, open, options, read, summary, zip};

/// Two channels at 10 MHz.
const VOLTS: [(f64, f64); 10] = [
    (0.04, 3.3),
    (0.0, 3.28),
    (1.7, 3.3),
    (3.3, 3.3),
    (3.32, 3.3),
    (3.3, 1.7),
    (3.3, -0.1),
    (0.1, 0.0),
    (0.0, 0.0),
    (0.0, 0.04),
];
const STEPS: &str = "-200000:01 0:11 400000:10 500000:00";

/// `row` gets the sample's number, its time in seconds, and its volts.
fn table(head: &str, row: impl Fn(usize, f64, f64, f64) -> String) -> String {
    let mut table = head.to_owned();
    for (n, (a, b)) in VOLTS.into_iter().enumerate() {
        table += &(row(n, (n as f64 - 2.0) * 1e-7, a, b) + "\r\n");
    }
    table
}

fn margin(settings: &[&'static str], n: usize) -> &'static str {
    settings.get(n).copied().unwrap_or(",")
}

#[test]
fn each_maker_gives_the_same_steps() {
    let plain = |_, t: f64, a: f64, b: f64| format!("{t:.5e},{a},{b}");
    let tek = |source| ["Record Length,10", "Sample Interval,1e-7", ",", source];
    let siglent = ["Vertical Units,CH1:V CH2:V"];
    for (names, table) in [
        (
            "CH1,CH2",
            table(
                "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-2.000000e-07,1.000000e-07\n",
                |n, _, a, b| format!("{n},{a:.2e},{b:.2e},"),
            ),
        ),
        (
            "CH1,CH2",
            table(
                "CH1V,CH2V,t0 =-2.000000e-07, tInc = 1.000000e-07,\n",
                |_, _, a, b| format!("{a:e},{b:e},,"),
            ),
        ),
        (
            "CH1,CH2",
            table(
                "x,CH1,CH2,start,increment\n,,\nSequence,VOLT,VOLT,-2e-7,1e-7\n\n",
                |n, _, a, b| format!("{n},{a},{b},,"),
            ),
        ),
        ("CH1,CH2", table("Time(s),CH1V,CH2V\n", plain)),
        (
            "CH1,CH2",
            table("X,CH1,CH2,\nSecond,Volt,Volt,\n", |_, t, a, b| {
                format!("{:.7e},{a},{b},", t as f32)
            }),
        ),
        (
            "CH1,CH2",
            table(
                "Record Length,Analog:10\nHorizontal Units,us,,\nSource,CH1,CH2\nSecond,Value,Value\n",
                plain,
            ),
        ),
        (
            "CH1,CH2",
            table(
                "Sample Rate,1e9\nHorizontal Scale, 0.00001,\nSecond,Volt,Volt\n",
                plain,
            ),
        ),
        (
            "CH1,CH2",
            table(
                "Record Length,10,,Source,CH1,CH2\nSample Interval,CH1:1e-7,,Second,Volt,Volt\n",
                |n, t, a, b| format!("{},,{t:.11},{a},{b}", margin(&siglent, n)),
            ),
        ),
        (
            "CH1,CH2",
            table(
                "Model,MSO2024\n\nVertical Units,V,V\nLabel,,\nTIME,CH1,CH2\n",
                plain,
            ),
        ),
        (
            "CH1,CH3",
            table("", |n, t, a, b| {
                let [one, other] = ["Source,CH1", "Source,CH3"].map(|s| margin(&tek(s), n));
                format!("{one},,{t:17.12},{a:9.5},,{other},,{t:17.12},{b:9.5},")
            }),
        ),
        (
            "1,2",
            table("x-axis,1,2\nsecond,Volt,Volt\n", |_, t, a, b| {
                format!("{:+.3}E-09,{a:+}E+00,{b:+}E+00", t * 1e9)
            }),
        ),
        (
            "Channel A,Channel B",
            table(
                "Time;Channel A;Channel B\n(us);(V);(mV)\n\n",
                |_, t, a, b| {
                    let a = if a > 3.31 {
                        "∞".into()
                    } else {
                        format!("{a:.8}")
                    };
                    format!("{:.8};{a};{:.0}", t * 1e6, b * 1e3).replace('.', ",")
                },
            ),
        ),
        ("clk,le", table("t [s],clk (V),le [V]\n", plain)),
        ("clk,le", table("t [s],clk,le\n", plain)),
        (
            "clk,le",
            table("t_s,clk_mV,le\n", |_, t, a, b| {
                format!("{t:.1e},{:.0},{b} V", a * 1e3)
            }),
        ),
    ] {
        assert_eq!(
            summary(&table),
            format!("{names}; 10 MHz; {STEPS}"),
            "{table}"
        );
    }
}

#[test]
fn a_channel_that_starts_idle_is_volts_like_its_neighbours() {
    let row = |n: u32| {
        format!(
            "{n},{},{}\n",
            f64::from(n % 2) * 3.3,
            if n < 2500 { 0 } else { 5 }
        )
    };
    let rows: String = (0..2502).map(row).collect();
    assert!(read(format!("Time [ns],a,b\n{rows}")).ends_with("2499000:10 2500000:01 2501000:11"));
}

#[test]
fn zeros_and_fives_are_volts() {
    assert_eq!(
        read("Time [ns],a,b\n0,0,5\n1,5,5\n2,0,5\n"),
        "0:01 1000:11 2000:01"
    );
}

#[test]
fn whole_numbers_are_volts_if_there_is_a_threshold() {
    let given = options(|options| options.thresholds = "2.5".parse().ok());
    let table = "Time [ns],a,b\n0,0,0\n1,5,1\n2,2,1\n3,3,0\n";
    assert_eq!(
        describe(open(table, &given)),
        "0:00 1000:11 2000:01 3000:10"
    );
}

#[test]
fn rough_times_give_way_to_the_count_of_rows() {
    let table = |rows: &mut dyn Iterator<Item = u32>| {
        let row = |n| {
            format!(
                "{:.2e},{}\n",
                f64::from(n) * 25e-9,
                f64::from(n / 500 % 2) * 3.3
            )
        };
        format!(
            "x-axis,1\nsecond,Volt\n{}",
            rows.map(row).collect::<String>()
        )
    };
    assert_eq!(
        summary(table(&mut (0..1400))),
        "1; 40 MHz; 0:0 12500000:1 25000000:0"
    );
    let holed = read(table(&mut (0..21_000).chain(40_000..40_010)));
    assert!(holed.ends_with("512500000:1 !1000000000:0"), "{holed}");
}

#[test]
fn blank_cells_are_a_gap_only_in_the_middle() {
    let table = |cells: [&str; 9]| {
        let row = |(n, cell)| format!("{n}.0e-9,{cell}\n");
        let rows: String = cells.iter().enumerate().map(row).collect();
        read(format!("x-axis,1\nsecond,Volt\n{rows}"))
    };
    assert_eq!(
        table(["", "", "0", "3.3", "3.3", "0", "0", "", ""]),
        "2000:0 3000:1 5000:0"
    );
    assert_eq!(
        table(["0", "0", "0", "3.3", "", "3.3", "0", "0", "0"]),
        "0:0 3000:1 !5000:1 6000:0"
    );
}

/// Channels `a` and `b`, with a sample each nanosecond.
fn two_channels(a: &[f64], b: &[f64]) -> String {
    let row = |n: usize| format!("{n},{},{}\n", a[n], b.get(n).unwrap_or(&0.0));
    format!(
        "Time [ns],a (V),b (V)\n{}",
        (0..a.len()).map(row).collect::<String>()
    )
}

/// What channel `a` does between its thresholds.
fn transits(a: &[f64], options: &OpenOptions) -> String {
    let trace = open(two_channels(a, &[]), options).unwrap();
    let probes = all_bits(&trace);
    let all = Turnstile::new(Vec::new());
    let read = trace.read(&probes, &|batch| {
        all.pass(batch.index, |all| all.extend_from_slice(batch.transits));
        ControlFlow::Continue(())
    });
    read.unwrap();
    let mut words = Vec::new();
    for transit in all.into_inner() {
        let way = if transit.rising { "up" } else { "down" };
        words.push(match transit.kind {
            TransitKind::Edge => format!("{way} in {}", transit.duration),
            TransitKind::TurnedBack(volts) => format!("{way} to {volts} at {}", transit.time),
            TransitKind::Stayed(volts) => format!("{way} to {volts} for good"),
        });
    }
    words.join(", ")
}

#[test]
fn an_edge_lies_where_it_crosses_the_middle() {
    let slow = [0.0, 1.2, 1.7, 2.0, 2.2, 3.3, 3.3, 3.3, 3.3];
    let fast = [0.0, 0.0, 0.0, 3.3, 0.0, 0.0, 0.0, 0.0, 0.0];
    assert_eq!(
        read(two_channels(&slow, &fast)),
        "0:00 2000:10 3000:11 4000:10"
    );
}

#[test]
fn turns_between_the_thresholds_are_told_from_noise() {
    let stuck: Vec<f64> = [0.0].into_iter().chain([2.0; 40]).collect();
    for (volts, wanted) in [
        (&[0.0, 1.5, 3.3, 0.0][..], "up in 1 ns, down in 0 ns"),
        (&[0.0, 1.2, 2.0, 1.2, 0.0], "up to 2 V at 1 ns"),
        (&[0.0, 1.1, 0.98, 0.9, 0.5, 0.0], "up to 1.1 V at 1 ns"),
        (&[0.0, 3.6, 2.1, 3.3], "up in 0 ns, down to 2.1 V at 2 ns"),
        (&[0.0, 2.0, 1.3, 2.0, 3.3], "up to 2 V at 1 ns, up in 3 ns"),
        (
            &[0.0, 0.9, 1.05, 0.95, 1.1, 1.7, 1.6, 2.35, 2.25, 2.8, 3.3],
            "up in 3 ns",
        ),
        (&[0.9, 1.0, 0.9, 0.9, 0.9, 3.3], "up in 0 ns"),
        (&[1.5, 2.0, 1.5, 0.0, 1.2, 1.7], ""),
        (&stuck, "up to 2 V for good"),
        (&stuck[1..], "down to 2 V for good"),
    ] {
        assert_eq!(
            transits(volts, &OpenOptions::default()),
            wanted,
            "{volts:?}"
        );
    }
}

#[test]
fn a_noisy_channel_may_wiggle_more() {
    let edge = [0.0, 1.2, 1.7, 1.3, 1.8, 3.3];
    let after = |noise: f64| [[0.0, noise].repeat(60), edge.to_vec()].concat();
    let options = OpenOptions::default();
    assert_eq!(
        transits(&after(0.02), &options),
        "up to 1.7 V at 121 ns, up in 4 ns"
    );
    assert_eq!(transits(&after(0.08), &options), "up in 4 ns");
}

#[test]
fn channels_side_by_side_must_share_their_times() {
    let table =
        "Vertical Units,V\nTIME,CH1,,TIME,CH2\n0.0,0,,0.0,0\n1e-9,3.3,,1e-9,0\n2e-9,0,,4e-9,0\n";
    assert!(read(table).starts_with("t:5: the channels in this row have different times"));
}

#[test]
fn a_threshold_leaves_a_table_of_levels_alone() {
    let given = options(|options| options.thresholds = "2.5".parse().ok());
    let rows: String = (0..2002)
        .map(|n| format!("{n},{},{}\n", n % 2, n / 2001))
        .collect();
    let said = describe(open(format!("Time [ns],a,b\n{rows}"), &given));
    assert!(said.ends_with("2001000:11 --threshold has no effect, since the trace has no volts"));
}

#[test]
fn options_bear_on_turns() {
    let runts = [0.0, 2.0, 0.0, 0.0, 1.5, 1.5, 1.5, 0.0];
    let later = "up to 1.5 V at 4 ns";
    let with = |set: fn(&mut OpenOptions)| transits(&runts, &options(set));
    assert_eq!(with(|o| o.from = "3ns".parse().ok()), later);
    assert_eq!(with(|o| o.deglitch = "2ns".parse().ok()), later);
    assert_eq!(with(|o| o.to = "3ns".parse().ok()), "up to 2 V at 1 ns");
    assert_eq!(with(|o| o.thresholds = "2.2,3".parse().ok()), "");
    assert_eq!(with(|o| o.thresholds = "1.65".parse().ok()), "");
}

#[test]
fn a_sigrok_session_mixes_logic_and_volts() {
    let floats =
        |volts: &[f32]| -> Vec<u8> { volts.iter().flat_map(|v| v.to_le_bytes()).collect() };
    let (first, second) = (floats(&[0.0, 1.8]), floats(&[2.0, 3.3, 0.1]));
    let metadata = b"capturefile=logic-1\nsamplerate=1 GHz\nprobe1=a\nanalog9=b\nunitsize=1\n";
    let session = |logic: &[u8]| {
        zip(&[
            ("metadata", metadata),
            ("logic-1-1", logic),
            ("analog-1-9-1", &first),
            ("analog-1-9-2", &second),
        ])
    };
    assert_eq!(
        summary(session(&[0, 0, 1, 1, 1])),
        "a,b; 1 GHz; 0:00 1000:01 2000:11 4000:10"
    );
    assert!(read(session(&[0, 0])).ends_with("it was read up to the end of the shortest"));
    let alone = zip(&[
        ("metadata", b"samplerate=1 GHz\nanalog1=CH1\n"),
        ("analog-1-1-1", &second),
    ]);
    assert_eq!(summary(alone), "CH1; 1 GHz; 1000:1 2000:0");
}
