//! Splits Verilog or VHDL into words and signs.

use super::language::Language;

/// The words and single signs of a source, without its comments and strings.
pub(crate) fn tokens(text: &str, language: Language) -> Vec<&str> {
    let line_comment = match language {
        Language::Verilog => "//",
        Language::Vhdl => "--",
    };
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        rest = if rest.starts_with(line_comment) {
            after(rest, "\n")
        } else if let Some(comment) = rest.strip_prefix("/*") {
            after(comment, "*/")
        } else if let Some(after_literal) = rest.strip_prefix("'\"'") {
            after_literal
        } else if let Some(string) = rest.strip_prefix('"') {
            after_string(string, language)
        } else {
            let word_length = rest.find(|c| !is_in_words(c)).unwrap_or(rest.len());
            let (token, after_token) = rest.split_at(word_length.max(first.len_utf8()));
            tokens.push(token);
            after_token
        }
        .trim_start();
    }
    tokens
}

fn is_in_words(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

fn after<'a>(text: &'a str, end: &str) -> &'a str {
    text.split_once(end).map_or("", |(_, rest)| rest)
}

/// `string` starts after an opening quote.
fn after_string(string: &str, language: Language) -> &str {
    let mut characters = string.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' | '\n' => break,
            '\\' if language == Language::Verilog => _ = characters.next(),
            _ => {}
        }
    }
    characters.as_str()
}
