//! sigrok, DSView, Saleae, Vivado and Kingst files. The archive is built here, since a fuzzer would not get past its checksums.
#![no_main]

use std::io::Write;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [format, choice, rest @ ..] = data else {
        return;
    };
    let after =
        |head: &[u8]| ledscope_fuzz::check(*choice, [head, rest].concat(), Default::default());
    let names: &[&str] = match format % 6 {
        0 => &["metadata", "logic-1-1", "logic-1-2"],
        1 => &[
            "header", "L-0/0", "L-1/0", "L-2/0", "L-0/1", "L-1/1", "L-2/1",
        ],
        2 => return after(b"<SALEAE>"),
        3 => &["metadata", "logic-1-1", "analog-1-9-1", "analog-1-10-1"],
        4 => &["waveform.dmp", "waveform.csv"],
        _ => return after(b"<settings><chnShowName0>clk</chnShowName0><chnShowName1>sdi</chnShowName1><chnShowName2>le</chnShowName2></settings>kvdat\0\0\0"),
    };
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in names.iter().zip(rest.split(|&byte| byte == b'|')) {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content).unwrap();
    }
    ledscope_fuzz::check(
        *choice,
        archive.finish().unwrap().into_inner(),
        Default::default(),
    );
});
