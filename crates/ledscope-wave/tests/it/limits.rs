//! The stated limits, and a file that changes under the reader.

use std::io::{Read, repeat};

use ledscope_wave::{OpenOptions, Probe, Trace};

use crate::{TWO_WIRES, describe, open_file, read, steps, zip};

#[test]
fn endless_lines_are_refused() {
    for start in [
        TWO_WIRES,
        "$comment ",
        "$date $end $var wire 1 ! ",
        "Time,a\n0.1,",
    ] {
        let endless = start.as_bytes().chain(repeat(b'1'));
        let message = describe(
            Trace::from_reader("t", endless, &OpenOptions::default())
                .map_err(|error| error.to_string()),
        );
        assert!(
            message.ends_with("longer than the limit of 8 MB"),
            "{start}: {message}"
        );
    }
}

#[test]
fn headers_have_limits() {
    assert!(
        read("$scope module a $end\n".repeat(1001))
            .ends_with(":1001: scopes are nested deeper than the limit of 1000")
    );
    assert!(
        read("$var wire 1 ! a $end\n".repeat(2_000_001))
            .ends_with("more signals than the limit of 2000000")
    );
    assert!(
        read(format!("$scope module {} $end\n", "a".repeat(1 << 20)).repeat(20))
            .ends_with("more than the limit of 128 MB")
    );
    assert!(
        read(format!("{}\n", "0,".repeat(5000))).ends_with("more columns than the limit of 4096")
    );
}

#[test]
fn archives_may_not_explode() {
    assert_eq!(
        read(zip(&[("metadata", &vec![b' '; 2 << 20])])),
        "t: `metadata` expands past the limit of 1 MB"
    );
    // A zstd frame whose blocks each repeat a blank 128 K times.
    let mut bomb = zstd::encode_all(TWO_WIRES.as_bytes(), 1).unwrap();
    bomb.extend([0x28, 0xb5, 0x2f, 0xfd, 0, 0x38]);
    bomb.extend([2, 0, 0x10, b' '].repeat(4000));
    assert_eq!(
        describe(Ok(open_file(bomb, &OpenOptions::default()).0))
            .rsplit(": ")
            .next(),
        Some("the zstd data expands past the limit of 20000 times")
    );
}

#[test]
fn a_huge_zstd_window_is_refused_with_advice() {
    // A frame that asks for a window of 2 GB, with one empty block.
    let frame = [0x28, 0xb5, 0x2f, 0xfd, 0, 0xa8, 1, 0, 0];
    assert!(read(frame).ends_with("pipe it through `zstd -dc --long=31`"));
}

#[test]
fn a_file_that_shrinks_is_an_error() {
    let (trace, file) = open_file(
        format!("{TWO_WIRES}{}", "#0\n1!\n".repeat(200_000)),
        &OpenOptions::default(),
    );
    file.as_file().set_len(500_000).unwrap();
    assert!(
        steps(trace, &[Probe::new(0, 0)])
            .unwrap_err()
            .ends_with(": the file shrank while it was being read")
    );
}
