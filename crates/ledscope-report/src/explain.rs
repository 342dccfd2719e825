//! `explain`: the rules' texts, for the terminal and for the manual.

use ledscope_check::{Example, Rule};

use crate::style::BOLD;
use crate::table::Align::Left;
use crate::table::Table;

/// A line for each rule.
pub fn rule_table() -> String {
    let mut table = Table::new([("rule", Left), ("level", Left), ("fires when", Left)]);
    for rule in Rule::ALL {
        table.row([
            rule.name().into(),
            rule.severity().to_string(),
            first_sentence(rule.checks()).into(),
        ]);
    }
    table.render("")
}

pub(crate) fn first_sentence(text: &str) -> &str {
    text.find(". ").map_or(text, |stop| &text[..=stop])
}

/// Titles and texts.
fn paragraphs(rule: Rule) -> [(&'static str, &'static str); 3] {
    [
        ("Fires when", rule.checks()),
        ("Why it matters", rule.why()),
        ("Fix", rule.fix()),
    ]
}

/// What a rule checks, why, and how to fix it.
pub fn explain(rule: Rule) -> String {
    let mut text = format!("{BOLD}{rule}{BOLD:#} ({})\n", rule.severity());
    for (title, paragraph) in paragraphs(rule) {
        text += &format!("\n{BOLD}{title}{BOLD:#}\n  {paragraph}\n");
    }
    let example = rule.example();
    text += &format!(
        "\n{BOLD}Example{BOLD:#}\n  Save either as {}, and run:\n",
        example.file_name()
    );
    text += &format!("  {}\n\n", example.command());
    for line in side_by_side(example) {
        text += &format!("    {line}\n");
    }
    text
}

/// The bad example, with the good one beside it.
fn side_by_side(example: Example) -> Vec<String> {
    let (bad, good) = example.bad_and_good();
    let bad = [&["bad:"], bad].concat();
    let good = [&["good:"], good].concat();
    let width = bad.iter().map(|line| line.len()).max().unwrap_or(0);
    let mut rows = Vec::new();
    for row in 0..bad.len().max(good.len()) {
        let left = bad.get(row).unwrap_or(&"");
        let right = good.get(row).unwrap_or(&"");
        rows.push(format!("{left:width$}    {right}").trim_end().to_owned());
    }
    rows
}

/// Every rule's text, as Markdown.
pub fn rule_manual() -> String {
    let sections: Vec<String> = Rule::ALL.iter().copied().map(manual_section).collect();
    sections.join("\n")
}

fn manual_section(rule: Rule) -> String {
    let mut text = format!("### `{rule}` ({})\n\n", rule.severity());
    for (title, paragraph) in paragraphs(rule) {
        text += &format!("- **{title}:** {paragraph}\n");
    }
    text
}
