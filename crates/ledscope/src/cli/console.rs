//! Standard output for results, standard error for the rest. Colour goes only to a terminal.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use ledscope_check::Error;

/// A closed pipe is no error: the reader has seen enough, and the exit status still tells the verdict.
pub fn written(result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

pub fn print(text: &str) -> Result<(), Error> {
    print_with(|stdout| stdout.write_all(text.as_bytes()))
}

/// Lets `write` print. An error of its own, such as about a temporary file, is passed on as it is.
pub fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut stdout = io::BufWriter::new(Stdout(anstream::stdout()));
    write(&mut stdout)
        .and_then(|()| stdout.flush())
        .map_err(|error| Error::new(error.to_string()))
}

/// Standard output, whose errors have been through [`written`].
struct Stdout(anstream::Stdout);

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        written(self.0.write_all(bytes)).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        written(self.0.flush()).map_err(io::Error::other)
    }
}

/// There is nowhere to report a failure of standard error.
pub fn aside(text: &str) {
    let _ = anstream::stderr().lock().write_all(text.as_bytes());
}

fn labelled(label: &str, style: Style, message: &str) {
    aside(&format!("{style}{label}{style:#}: {message}\n"));
}

pub fn error(message: &str) {
    labelled("error", AnsiColor::Red.on_default().bold(), message);
}

pub fn warning(message: &str) {
    labelled("warning", AnsiColor::Yellow.on_default().bold(), message);
}

/// A remark about `subject`, which is a file or a bus.
pub fn note(subject: &str, text: &str) {
    labelled("note", Style::new().bold(), &format!("{subject}: {text}"));
}

pub fn notes(subject: &str, texts: &[String]) {
    for text in texts {
        note(subject, text);
    }
}
