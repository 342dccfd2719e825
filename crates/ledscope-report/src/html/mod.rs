//! Reports: one HTML file of under 2 MB that needs no network, and can be read without scripts.
//!
//! The templates, the style and the scripts are in `page/`.

mod comparison;
mod explorer;
mod figures;
mod finding;
mod layout;
mod overview;
mod proof;
mod trace;

use std::io::{self, Write};

use ledscope_check::Proof;

use self::layout::Page;
use crate::checked::Checked;
use crate::compare::comparison::Comparison;
use crate::summary::Summary;
use crate::writer::{ResultWriter, write_all};

/// The report on buses that were checked with detail.
pub fn html(results: &[Checked]) -> String {
    write_all(HtmlWriter::default(), results)
}

/// Writes the same page as [`html`], at the end. It keeps only the results that it may show.
#[derive(Debug, Default)]
pub struct HtmlWriter {
    page: Page<Checked>,
    summary: Summary,
}

impl ResultWriter for HtmlWriter {
    fn add(&mut self, checked: &Checked, _: &mut dyn Write) -> io::Result<()> {
        self.page.add(checked);
        self.summary.add(checked);
        Ok(())
    }

    fn finish(&mut self, output: &mut dyn Write) -> io::Result<()> {
        let page = std::mem::take(&mut self.page);
        output.write_all(page.finish(&self.summary.to_string()).as_bytes())
    }
}

/// The report on a proof that was made with detail.
pub fn proof_html(proof: &Proof) -> String {
    let mut page = Page::default();
    page.add(proof);
    page.finish("")
}

/// The report of `diff` or `snapshot`, with both sides of each comparison aligned.
#[derive(Debug, Default)]
pub struct ComparisonReport {
    page: Page<Comparison>,
    counts: comparison::Counts,
}

impl ComparisonReport {
    /// Takes the next comparison.
    pub fn add(&mut self, comparison: &Comparison) {
        self.page.add(comparison);
        self.counts.add(comparison);
    }

    /// The page.
    pub fn finish(self) -> String {
        self.page.finish(&self.counts.to_string())
    }
}
