//! Reads files that people type, and names files in messages.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use ledscope_check::Error;
use ledscope_wave::printable;

const MAX_BYTES: u64 = 1 << 30;
/// DOS programs end a file with it.
const END_OF_FILE: char = '\x1a';
const NO_BREAK_SPACE: char = '\u{a0}';

/// A path as it is safe to print.
pub fn name(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

/// Such as "a.vcd: cannot write it: Permission denied".
pub fn failure(path: &Path, verb: &str, error: &io::Error) -> Error {
    Error::new(format!(
        "{}: cannot {verb} it: {}",
        name(path),
        cause(error)
    ))
}

/// An error's message, without the name of its own file that tempfile appends.
pub fn cause(error: &io::Error) -> String {
    let message = error.to_string();
    message.split(" at path ").next().unwrap_or_default().into()
}

/// Whether a path stands for standard input, or for standard output.
pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a whole file, or standard input.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let bytes = read_bytes(path).map_err(|error| failure(path, "read", &error))?;
    if bytes.len() as u64 == MAX_BYTES {
        return Err(Error::new(format!(
            "{}: the file is larger than the limit of 1 GB",
            name(path)
        )));
    }
    Ok(bytes)
}

pub fn read_text(path: &Path) -> Result<String, Error> {
    read(path).map(|bytes| decode(&bytes))
}

/// Takes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows' western code page.
/// Every kind of line end becomes `\n`.
pub fn decode(bytes: &[u8]) -> String {
    // A byte-order mark overrules the guess.
    let (text, _, _) = guess_encoding(bytes).decode(bytes);
    text.trim_end_matches(END_OF_FILE)
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(NO_BREAK_SPACE, " ")
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let input: Box<dyn Read> = if is_dash(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut bytes = Vec::new();
    input.take(MAX_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
