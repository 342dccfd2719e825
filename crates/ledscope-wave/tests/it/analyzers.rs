//! Analyzers' own files, built here from their formats' descriptions.

use std::io::Write;

use ledscope_wave::{OpenOptions, Trace};

use crate::{TWO_WIRES, at_rate, describe, open, read, summary, zip};

#[test]
fn sigrok_samples_span_entries_and_bytes() {
    let metadata =
        b"[device 1]\ncapturefile=logic-1\nsamplerate=24 MHz\nprobe1=a\nprobe10=b\nunitsize=2\n";
    let mut samples = [1u8, 0].repeat(300_000);
    samples.extend([1, 2, 0xfe, 0xfd]);
    let (first, second) = samples.split_at(1001);
    assert_eq!(
        read(zip(&[
            ("metadata", metadata),
            ("logic-1-2", second),
            ("logic-1-1", first)
        ])),
        "0:10 12500000000:11 12500041667:00"
    );
    assert_eq!(
        read(zip(&[
            ("metadata", metadata),
            ("logic-1-1", first),
            ("logic-1-3", second)
        ])),
        "t: the archive lacks `logic-1-2`, so samples are missing"
    );
    assert_eq!(
        read(zip(&[("metadata", metadata), ("logic-1", first)])),
        "t: the samples end in the middle of one"
    );
}

#[test]
fn dsview_bits_span_words_and_blocks() {
    let header = |samples| {
        format!(
            "[header]\ndevice mode = 0\ntotal samples = {samples}\ntotal blocks = 2\nsamplerate = 1 GHz\nprobe0 = a\nprobe3 = b\n"
        )
    };
    let file = |samples| {
        zip(&[
            ("header", header(samples).as_bytes()),
            ("L-0/0", &[0, 0, 0, 0, 0, 0, 0, 0x80, 0xff]),
            ("L-0/1", &[0x21]),
            ("L-3/0", &[0xfe; 9].map(|byte| byte | 1)),
            ("L-3/1", &[0x07]),
        ])
    };
    assert_eq!(read(file(77)), "0:01 63000:11 73000:01 75000:00");
    assert_eq!(
        read(file(99)),
        "0:01 63000:11 73000:01 75000:00 77000:10 78000:00 the file holds a range of 80 samples out of 99; times count from its start"
    );
}

#[test]
fn only_the_outer_blocks_of_a_dsview_range_are_short() {
    let file = |middle: &[u8]| {
        let header = b"total samples = 999\ntotal blocks = 3\nsamplerate = 1 GHz\nprobe0 = a\n";
        zip(&[
            ("header", header),
            ("L-0/0", &[0]),
            ("L-0/1", middle),
            ("L-0/2", &[1, 0]),
        ])
    };
    assert!(read(file(&[0, 0])).starts_with("0:0 24000:1 25000:0 the file holds a range of 40"));
    assert_eq!(
        read(file(&[0])),
        "t: block 1 is shorter than the others, so samples are missing"
    );
}

/// Two samples, whose clock has this half period in picoseconds.
fn quartus(half: u64, comment: &str) -> String {
    format!(
        "$version\n QUARTUS_VCD_EXPORT 1.0\n$end $timescale 1 ps $end $var reg 1 ! clk $end $var reg 1 # a $end
        $enddefinitions $end\n#0\n$dumpvars 0! X# $end\n#{half}\n{comment}\n1! 0#\n#{}\n0!\n#{}\n1! 1#\n",
        2 * half,
        3 * half
    )
}

#[test]
fn signaltap_samples_but_the_quartus_simulator_does_not() {
    const START: &str = "$comment Sample -1 (Start) $end";
    let steps = "0:0x 10000:10 20000:00 30000:11";
    assert_eq!(
        summary(quartus(10_000, START)),
        format!("clk,a; 50 MHz; {steps}")
    );
    assert_eq!(
        summary(quartus(10_000, "")),
        format!("clk,a; exact; {steps}")
    );
    let blind = quartus(10_000, START) + "#50000\nX! X#\n#70000\n1! 0#\n";
    assert!(read(blind).ends_with("!50000:xx 70000:10"));
    for half in [500, 500_000_000_000] {
        let untold = quartus(half, START);
        assert!(summary(&untold).contains("--sample-rate"));
        assert_eq!(describe(open(untold, &at_rate("50MHz"))), steps);
    }
}

#[test]
fn a_litescope_sample_takes_two_ticks() {
    let dump = "$version litescope VCD dump $end $timescale 5000ps $end $var wire 1 ! a $end
        $enddefinitions $end #0 b0 ! #2 b1 !\n";
    assert_eq!(summary(dump), "a; 100 MHz; 0:0 10000:1");
}

#[test]
fn extended_vcd_is_refused_by_name() {
    for (variable, change) in [
        ("port 1 <0 clk", "pD 6 0 <0"),
        ("port [3:0] <1 bus", "pDDUU 6600 0066 <1"),
        ("port 1 ! clk", "pU 0 6 !"),
    ] {
        let said = read(format!(
            "$timescale 1ns $end $var {variable} $end $enddefinitions $end\n#0\n{change}\n#5\n"
        ));
        assert!(said.contains("this is extended VCD"), "{said}");
    }
}

#[test]
fn an_ila_archive_is_read_like_its_table() {
    let table = b"Sample in Buffer,Sample in Window,top/bus[1:0]\nRadix - UNSIGNED,UNSIGNED,HEX\n0,0,1\n1,1,2\n2,2,2\n3,0,3\n";
    let file = |head: &str| zip(&[("waveform.dmp", head.as_bytes()), ("waveform.csv", table)]);
    let steps = "0:01 10000:10 !30000:11";
    let untold = file("clock_frequency_hz     :0\ngaps               :\n");
    assert!(summary(&untold).contains("--sample-rate"));
    assert_eq!(describe(open(untold, &at_rate("100MHz"))), steps);
    assert_eq!(
        summary(file("clock_frequency_hz     :100000000\n")),
        format!("top/bus; 100 MHz; {steps}")
    );
    assert!(read(file("gaps   :1 \n")).contains("capture control left samples out"));
    assert!(read(zip(&[("waveform.dmp", b"")])).contains("write_hw_ila_data -csv_file"));
}

/// 100 samples at 1 MHz, with the trigger at the tenth. A channel has a number, a first level and positions.
pub(crate) fn kvdat(channels: &[(u8, u8, &[u64])]) -> Vec<u8> {
    let mut file = b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n<settings><chnShowName0/>\
        <chnShowName5>a&amp;b</chnShowName5></settings>\r\nkvdat\0\0\0"
        .to_vec();
    for number in [100u64, 1_000_000, 10, 16] {
        file.extend(number.to_le_bytes());
    }
    for &(number, level, positions) in channels {
        file.extend([b'#', b'#', b'D', 0, number, level, 0, 0]);
        file.extend((positions.len() as u64).to_le_bytes());
        for position in positions {
            file.extend(&position.to_le_bytes()[..5]);
        }
    }
    file
}

#[test]
fn kingst_channels_merge_by_time() {
    let file = kvdat(&[(0, 0, &[10, 30, 100]), (5, 1, &[20, 30, 100])]);
    assert_eq!(
        summary(&file),
        "Channel 0,a&b; 1 MHz; -10000000:01 0:11 10000000:10 20000000:01"
    );
    for strange in [
        file[..file.len() - 2].to_vec(),
        kvdat(&[]),
        kvdat(&[(0, 2, &[100])]),
        kvdat(&[(0, 0, &[30, 10, 100])]),
        kvdat(&[(0, 0, &[10, 30])]),
        kvdat(&[(0, 0, &[100, 100])]),
        kvdat(&[(0, 0, &[100]), (0, 0, &[100])]),
    ] {
        assert!(read(strange).ends_with("export it as CSV"));
    }
}

fn saleae(version: u32, chunks: &[(u32, f64, f64, &[f64])]) -> Vec<u8> {
    let mut file = [b"<SALEAE>", &version.to_le_bytes()[..], &[0; 4]].concat();
    file.extend(
        (version == 1)
            .then(|| (chunks.len() as u64).to_le_bytes())
            .into_iter()
            .flatten(),
    );
    for (initial, begin, end, times) in chunks {
        file.extend(initial.to_le_bytes());
        file.extend(
            (version == 1)
                .then(|| 1e6f64.to_le_bytes())
                .into_iter()
                .flatten(),
        );
        file.extend(
            [
                begin.to_le_bytes(),
                end.to_le_bytes(),
                (times.len() as u64).to_le_bytes(),
            ]
            .concat(),
        );
        file.extend(times.iter().flat_map(|time| time.to_le_bytes()));
    }
    file
}

#[test]
fn saleae_files_and_folders() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("digital_2.bin"),
        saleae(0, &[(0, -1e-6, 9e-6, &[2e-6, 4e-6])]),
    )
    .unwrap();
    std::fs::write(
        folder.path().join("digital_10.bin"),
        saleae(0, &[(1, -1e-6, 9e-6, &[4e-6, 8e-6])]),
    )
    .unwrap();
    let trace = Trace::open(folder.path(), &OpenOptions::default()).unwrap();
    assert_eq!(
        (
            trace.info().signals[1].name(),
            trace.info().sampling.unwrap().period.to_string().as_str()
        ),
        ("Channel 10", "500 kHz")
    );
    assert_eq!(
        describe(Ok(trace)),
        "-1000000:01 2000000:11 4000000:00 8000000:01"
    );
    let chunked = saleae(1, &[(0, 0.0, 3e-6, &[1e-6]), (1, 5e-6, 9e-6, &[])]);
    assert_eq!(read(&chunked), "0:0 1000000:1 !3000000:x 5000000:1");
    assert_eq!(
        read(&chunked[..chunked.len() - 3]),
        "t: the export is cut short; make it again"
    );
}

#[test]
fn formats_that_cannot_be_read_say_what_to_export() {
    assert!(
        read(zip(&[("meta.json", b"{}"), ("digital-0.bin", b"")]))
            .contains("File > Export Raw Data")
    );
    assert!(read(b"\x7f\x01\x0a\x01\x0aData save2\x01\x15").contains("Options > Export data"));
    assert!(read(zip(&[("xl/workbook.xml", b"")])).contains("save it as CSV"));
    assert!(read(b"PK\x03\x04 and then nothing").contains("damaged or cut short"));
}

#[test]
fn compression_comes_off() {
    let text = format!("{TWO_WIRES}#0 0! 1\" #5 1!\n");
    let gzip = |part: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(part.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let zstd = |part: &str| zstd::encode_all(part.as_bytes(), 1).unwrap();
    for pack in [&gzip as &dyn Fn(&str) -> Vec<u8>, &zstd] {
        let packed = [pack(&text[..30]), pack(&text[30..])].concat();
        assert_eq!(read(&packed), "0:01 5:11");
        assert!(
            read(&packed[..packed.len() - 6]).starts_with("t: damaged"),
            "{}",
            read(&packed[..packed.len() - 6])
        );
    }
}
