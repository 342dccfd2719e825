//! Analyzers' own files, built here from their formats' descriptions.

use std::io::Write;

use ledscope_wave::{OpenOptions, Trace};

use crate::{TWO_WIRES, describe, read, zip};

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
        "t: the header promises 99 samples but the blocks hold 80"
    );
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
    let zstd = |part: &str| {
        ruzstd::encoding::compress_to_vec(
            part.as_bytes(),
            ruzstd::encoding::CompressionLevel::Fastest,
        )
    };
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
