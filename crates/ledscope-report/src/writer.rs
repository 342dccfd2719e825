//! What the formats of `check` have in common.

use std::io::{self, Write};

use crate::checked::Checked;

/// Writes the results of a run in one format. It takes them one at a time, so that a run of many
/// traces need not keep them.
pub trait ResultWriter {
    /// Takes the next result, and writes what can be written already.
    fn add(&mut self, checked: &Checked, output: &mut dyn Write) -> io::Result<()>;

    /// Writes the rest.
    fn finish(&mut self, output: &mut dyn Write) -> io::Result<()>;
}

/// A whole run at once, for a writer that keeps to memory.
pub(crate) fn write_all(mut writer: impl ResultWriter, results: &[Checked]) -> String {
    let mut output = Vec::new();
    results
        .iter()
        .try_for_each(|checked| writer.add(checked, &mut output))
        .and_then(|()| writer.finish(&mut output))
        .expect("writing to memory cannot fail");
    String::from_utf8(output).expect("every format is text")
}
