use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use ledscope_wave::printable;

/// Why the job could not be done. The message names the file, the place and the cause.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
}

impl Error {
    /// An error with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
        }
    }

    /// A mistake at bytes `span` of a file that someone typed, shown with its line.
    pub fn at(file: &str, text: &str, span: Range<usize>, message: &str) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
        let line_end = text[start..]
            .find('\n')
            .map_or(text.len(), |length| start + length);
        let number = text[..start].matches('\n').count() + 1;
        let column = text[line_start..start].chars().count() + 1;
        let end = text.floor_char_boundary(span.end).clamp(start, line_end);
        let marked = start - line_start..end - line_start;
        let snippet = Snippet::source(&text[line_start..line_end])
            .line_start(number)
            .annotation(AnnotationKind::Primary.span(marked));
        let picture = Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)]);
        let picture: Vec<_> = picture.lines().map(printable).collect();
        Self::new(format!(
            "{}:{number}:{column}: {}\n{}",
            printable(file),
            printable(message.trim_end()),
            picture.join("\n")
        ))
    }
}

impl From<ledscope_wave::Error> for Error {
    fn from(error: ledscope_wave::Error) -> Self {
        Self::new(error.to_string())
    }
}
