//! Tells a failure from what a simulation prints. Icarus after `$error` or a failed assertion, and cocotb after a failed
//! test, say so but exit with 0.

use ledscope_wave::printable;

const QUOTED_CHARACTERS: usize = 200;

/// The start of a line, if it reports a failure.
pub(crate) fn complaint_in(line: &[u8]) -> Option<String> {
    let line = String::from_utf8_lossy(line);
    if !is_icarus_error(&line) && !is_failed_cocotb_summary(&line) {
        return None;
    }
    let quoted = printable(line.trim());
    Some(quoted.chars().take(QUOTED_CHARACTERS).collect())
}

fn is_icarus_error(line: &str) -> bool {
    match line.split_once("ERROR: ") {
        Some(("", _)) => true,
        // After a `$write`, the message starts in mid-line.
        Some((_, message)) => starts_with_file_and_line(message),
        None => false,
    }
}

/// As `tb.sv:12: wrong frame` does.
fn starts_with_file_and_line(message: &str) -> bool {
    let Some((place, _)) = message.split_once(": ") else {
        return false;
    };
    place
        .rsplit_once(':')
        .is_some_and(|(_, line)| line.parse::<u32>().is_ok())
}

fn is_failed_cocotb_summary(line: &str) -> bool {
    line.contains("** TESTS=") && !line.contains(" FAIL=0 ")
}
