//! Reads what a simulation prints, on its way to the user.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use ledscope_wave::printable;

use crate::process::Stream;

const QUOTED_CHARACTERS: usize = 200;

pub(crate) struct Output<'a> {
    work_folder: &'a Path,
    /// See `Built::last_words`.
    last_words: &'a [&'a str],
    listener: &'a (dyn Fn(&[u8], bool) + Sync),
    first_complaint: OnceLock<String>,
    has_last_words: AtomicBool,
}

impl<'a> Output<'a> {
    pub fn new(
        work_folder: &'a Path,
        last_words: &'a [&'a str],
        listener: &'a (dyn Fn(&[u8], bool) + Sync),
    ) -> Self {
        Self {
            work_folder,
            last_words,
            listener,
            first_complaint: OnceLock::new(),
            has_last_words: AtomicBool::new(false),
        }
    }

    pub fn take(&self, line: &[u8], stream: Stream) {
        let text = String::from_utf8_lossy(line);
        if let Some(complaint) = complaint_in(&text) {
            let _ = self.first_complaint.set(complaint);
        }
        if self.last_words.iter().any(|words| text.contains(words)) {
            self.has_last_words.store(true, Ordering::SeqCst);
        }
        if !self.is_about_our_files(&text) {
            (self.listener)(line, stream == Stream::Errors);
        }
    }

    /// The start of the first line that reported a failure.
    pub fn first_complaint(&self) -> Option<&str> {
        self.first_complaint.get().map(String::as_str)
    }

    /// Whether the simulator should have said that it came to its end, and has not.
    pub fn lacks_last_words(&self) -> bool {
        !self.last_words.is_empty() && !self.has_last_words.load(Ordering::SeqCst)
    }

    /// Simulators announce the glue and the waveform's pipe, which mean nothing to the user.
    fn is_about_our_files(&self, line: &str) -> bool {
        if line.starts_with("VCD info: dumpfile") || line.starts_with("loading VPI module") {
            return line.contains(&*self.work_folder.to_string_lossy());
        }
        line.trim_end() == "VPI module loaded!"
    }
}

/// Icarus after `$error` or a failed assertion, GHDL after severity `error`, and cocotb after a failed test say so, but
/// exit with 0.
fn complaint_in(line: &str) -> Option<String> {
    if !is_icarus_error(line) && !is_ghdl_error(line) && !is_failed_cocotb_summary(line) {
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

/// Such as `tb.vhd:12:5:@40ns:(assertion error): wrong frame`.
fn is_ghdl_error(line: &str) -> bool {
    let kinds = [
        ":(assertion error):",
        ":(report error):",
        ":(psl assertion error):",
    ];
    kinds.iter().any(|kind| line.contains(kind))
}

fn is_failed_cocotb_summary(line: &str) -> bool {
    line.contains("** TESTS=") && !line.contains(" FAIL=0 ")
}
