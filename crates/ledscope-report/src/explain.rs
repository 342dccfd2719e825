//! `explain`: the rules' texts, for the terminal and for the manual.

use ledscope_check::Rule;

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

fn first_sentence(text: &str) -> &str {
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
    text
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
