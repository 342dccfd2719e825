//! What real programs write, and what broken ones do.

use ledscope_wave::{OpenOptions, PeriodOrigin, Probe};

use crate::{TWO_WIRES, describe, open, options, read, steps};

#[test]
fn bodies() {
    for (body, wanted) in [
        ("#0 0! 1\" #5 1!\n", "0:01 5:11"),
        (
            "$dumpvars\r\n0!\r\nx\"\r\n$end\r\n#3.0\r\nb1 !\r\n",
            "0:0x 3:1x",
        ),
        (
            "#1 H! L\" #2 U! W\" #3 h! -\" #4 z! l\"\n",
            "1:10 2:xx 3:1x 4:x0",
        ),
        ("#1 1! 0! #1 1\" #2 1! 0! #3 b0\n\n  \"\n", "1:01 3:00"),
        ("#1 1 ! $comment #0 0! $end 0\"\t#2\n", "1:10"),
        (
            "#1 1! 1\" #2 $dumpoff x! x\" $end #3 $dumpon 1! 0\" $end\n",
            "1:11 !2:xx 3:10",
        ),
        (
            "#1 1! 1\" #2 $dumpoff x! x\" $end $dumpon 1! 1\" $end\n",
            "1:11 !2:11",
        ),
        (
            "#1 1! 1\" #2 $dumpoff x! bx \" $end 0! b0 \" #3 $dumpon 1! 0\" $end\n",
            "1:11 !2:xx 3:10",
        ),
        ("#1 1! 1\" #2 $dumpoff x! x\" $end 0 !\n", "1:11 !2:xx"),
        ("#1 1! 1\" #2 $dumpall 1! 1\" $end\n", "1:11"),
        (
            "#1 s1 ! r0.5 \" #12345678901234567 0!\n",
            "1:1x 12345678901234567:0x",
        ),
        (
            "#1 1!\n#5\n#4\n",
            "t:4: time runs backwards, from 0.005 ns to 0.004 ns",
        ),
        (
            "#1 1!\n$comment a $end\n$comment b\n#2\n0!\n#3\n",
            "t:4: this comment has no $end",
        ),
        (
            "#1 1!\n$comment Dump file limit (60 bytes) exceeded. $end\n",
            "1:1x the simulator stopped writing at its $dumplimit, so the rest of the run is not in the file",
        ),
        (
            "#1 1?\n",
            "t:2: a value for the id `?`, which no $var declares",
        ),
        ("#1 b2 !\n", "t:2: `b2` is not a binary value"),
        (
            "#1 b11 !\n",
            "t:2: the value `11` is wider than its 1-bit signal",
        ),
        ("#1x\n", "t:2: `1x` after # is not a time"),
        (
            "#1\nnonsense\n",
            "t:3: expected a time or a value change, found `nonsense`",
        ),
        (
            "#1\n$var wire 1 # c $end\n",
            "t:3: `$var` cannot come after the header",
        ),
        (
            "#1 1!\n\0\0\0\n",
            "t:3: found the binary byte 0x00; the file is damaged",
        ),
        (
            "#99999999999999999999\n",
            "t:2: the time is too large: a trace may span 26 days",
        ),
        (
            "#1 \u{e9}\x7f!\n",
            "t:2: expected a time or a value change, found `\u{e9}\\u{7f}!`",
        ),
    ] {
        assert_eq!(read(format!("{TWO_WIRES}{body}")), wanted, "{body:?}");
    }
}

#[test]
fn a_file_that_stops_mid_line_is_read_up_to_there() {
    let note =
        "the file stops in the middle of line 3, so it may be truncated; it was read up to there";
    for (tail, wanted) in [
        ("#1", "100:1x"),
        ("b0", "100:1x"),
        ("b0 ", "100:1x"),
        ("0", "100:1x"),
        ("#200 0!", "100:1x 200:0x"),
        ("$comm", "100:1x"),
    ] {
        assert_eq!(
            read(format!("{TWO_WIRES}#100 1!\n{tail}")),
            format!("{wanted} {note}"),
            "{tail}"
        );
    }
    let cut_id = read("$var wire 1 ! a $end $var wire 1 !! b $end $enddefinitions $end\n#0 1!\n0!");
    assert_eq!(cut_id, format!("0:1x {note}"));
}

#[test]
fn names_and_scopes() {
    let header = "META samplerate: 1\n$attrbegin misc 03 a.vhdl 1 $end $scope module $end $scope module \\top.x $end $var wire 4 #1 bus [0:3] $end \
                  $var reg 1 $ one[0:0] $end $upscope $end $scope module \\top.x $end $var wire 4 #1 alias[7:4] $end $var wire 1 $end bit [3] $end \
                  $var real 64 % r $end $var wire 1 & Channel 0\u{1b} $end $var wire 1 ' a\u{9b}b $end $upscope $end $upscope $end $enddefinitions $end\n#0 bz1 #1 1$ 0$end\n";
    let trace = open(header, &OpenOptions::default()).unwrap();
    let signals = &trace.info().signals;
    let paths: Vec<_> = signals.iter().map(|signal| signal.path()).collect();
    assert_eq!(
        paths,
        [
            "top.x.bus",
            "top.x.one",
            "top.x.alias",
            "top.x.bit[3]",
            "top.x.r",
            "top.x.Channel 0",
            "top.x.a\\u{9b}b"
        ]
    );
    assert_eq!(
        (
            signals[0].offset_of(0),
            signals[2].offset_of(4),
            signals[2].offset_of(3)
        ),
        (Some(3), Some(0), None)
    );
    assert_eq!(
        (signals[0].net() == signals[2].net(), signals[4].is_logic()),
        (true, false)
    );
    assert_eq!(describe(Ok(trace)), "0:xxx11xxx10xx");
}

#[test]
fn probes_invert_and_pull() {
    let trace = open(format!("{TWO_WIRES}#0 z! 1\"\n"), &OpenOptions::default()).unwrap();
    let (mut pulled, mut inverted) = (Probe::new(0, 0), Probe::new(1, 0));
    (pulled.floating, inverted.invert) = (ledscope_wave::Level::High, true);
    let levels = steps(
        trace,
        &[pulled, inverted, Probe::TIED_LOW, Probe::new(1, 0)],
    )
    .unwrap()
    .0[0]
        .levels();
    assert_eq!((levels.high, levels.unknown), (0b1001, 0));
}

#[test]
fn timescales() {
    let with = |head: &str| {
        format!("{head} $var wire 1 ! a $end $enddefinitions $end #1500 1! #1501 0!\n")
    };
    assert_eq!(
        read(with("$timescale 244 ns $end")),
        "366000000:1 366244000:0"
    );
    assert_eq!(read(with("$timescale\n 1fs\n$end")), "1:1 1:0");
    assert_eq!(
        read(with("$timescale 0.1 us $end")),
        "150000000:1 150100000:0"
    );
    for head in [
        "",
        "$timescale 1 $end",
        "$timescale 0 ns $end",
        "$version Icarus Verilog $end $timescale 1s $end",
    ] {
        let trace = open(with(head), &OpenOptions::default()).unwrap();
        assert!(
            trace
                .info()
                .untimed
                .as_ref()
                .unwrap()
                .contains("--timescale"),
            "{head}"
        );
        assert_eq!(describe(Ok(trace)), "1500000:1 1501000:0");
        assert_eq!(
            describe(open(
                with(head),
                &options(|options| options.timescale = "10ps".parse().ok())
            )),
            "15000:1 15010:0"
        );
    }
}

#[test]
fn analyzers_vcds_are_sampled() {
    let sampling = |head: &str| {
        let trace = open(
            format!("{head} $timescale 10ns $end $var wire 1 ! a $end $enddefinitions $end #0 0! #4 1! #12 0!\n"),
            &OpenOptions::default(),
        )
        .unwrap();
        (
            trace
                .info()
                .sampling
                .map(|sampling| (sampling.period.to_string(), sampling.origin)),
            trace.info().untimed.is_some(),
        )
    };
    assert_eq!(
        sampling("$comment\n Acquisition with 4/8 channels at 24 MHz\n$end"),
        (Some(("24 MHz".into(), PeriodOrigin::Stated)), false)
    );
    assert_eq!(
        sampling("$version ChronoVu LA-8 $end"),
        (Some(("25 MHz".into(), PeriodOrigin::Inferred)), false)
    );
    assert_eq!(sampling("$version Icarus Verilog $end"), (None, false));
    assert!(sampling("$version Vivado v2017.2 (64-bit) $end").1);
}

#[test]
fn broken_headers() {
    assert_eq!(read(""), "t: the file is empty");
    assert_eq!(
        read("$scope module a $end\n$var wire 1 ! b"),
        "t:2: the file ends inside its header: this `$var` has no $end"
    );
    assert_eq!(
        read("$scope module a\n$var wire 1 ! b $end"),
        "t:1: this $scope has no $end"
    );
    assert_eq!(
        read("$var wire one ! b $end"),
        "t:1: $var needs a type, a width, an id and a name, but has `wire one ! b`"
    );
    assert_eq!(
        read("$date x $end\n\nwire"),
        "t:3: expected a declaration such as $var, found `wire`"
    );
    assert!(read("Dear reader,\nthis is prose.\n").starts_with("t: not a trace"));
}

#[test]
fn rises_count_a_steps_last_value() {
    let trace = open(
        format!(
            "{TWO_WIRES}#0 0! x\" #1 1! 1\" #2 0! 1! #3 0! 0\" #4 H! 1\" 0\" #5 0! #6 $dumpoff $end #7 1!\n"
        ),
        &OpenOptions::default(),
    );
    assert_eq!(trace.unwrap().count_rises().unwrap().0, [Some(2), Some(0)]);
}
