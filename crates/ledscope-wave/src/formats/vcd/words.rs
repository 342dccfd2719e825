//! Splits a VCD's header into words.

use std::io::{BufRead, BufReader};

use crate::error::{Halt, Result, quote};
use crate::limits::MAX_LINE_BYTES;
use crate::source::Stream;

pub(super) struct Words {
    input: BufReader<Stream>,
    /// The latest word. It is empty at the end of the file.
    pub word: Vec<u8>,
    /// The place in the content just after it, and its line.
    pub offset: u64,
    pub line: u64,
    /// Whether a carriage return has come between two words.
    pub has_returns: bool,
}

impl Words {
    pub fn new(input: Stream) -> Self {
        Self {
            input: BufReader::with_capacity(64 << 10, input),
            word: Vec::new(),
            offset: 0,
            line: 1,
            has_returns: false,
        }
    }

    /// Reads the next word and nothing after it. Returns false at the end of the file.
    pub fn advance(&mut self) -> Result<bool> {
        self.word.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            let mut start = 0;
            if self.word.is_empty() {
                start = buffer.iter().take_while(|&&byte| byte <= b' ').count();
            }
            let length = buffer[start..]
                .iter()
                .take_while(|&&byte| byte > b' ')
                .count();
            let end = start + length;
            let is_complete = end < buffer.len() || buffer.is_empty();
            for &blank in &buffer[..start] {
                self.line += u64::from(blank == b'\n');
                self.has_returns |= blank == b'\r';
            }
            self.word.extend_from_slice(&buffer[start..end]);
            self.input.consume(end);
            self.offset += end as u64;
            if self.word.len() > MAX_LINE_BYTES {
                return Err(too_long().on_line(self.line));
            }
            if is_complete {
                return Ok(!self.word.is_empty());
            }
        }
    }

    /// Appends the words between `keyword`, which was the latest, and its `$end`, one space apart.
    pub fn until_end(&mut self, keyword: &str, text: &mut Vec<u8>) -> Result<()> {
        let line = self.line;
        let is_free_text = !matches!(
            keyword,
            "$var" | "$scope" | "$upscope" | "$timescale" | "$enddefinitions"
        );
        let mut count = 0;
        while self.advance()? {
            count += 1;
            // Any printable characters make an id, even `$end`.
            let is_id = keyword == "$var" && count == 3;
            match &self.word[..] {
                _ if is_id => {}
                b"$end" => {
                    text.pop();
                    return Ok(());
                }
                b"$var" | b"$scope" | b"$upscope" | b"$enddefinitions" if !is_free_text => {
                    return Err(Halt::at_line(line, format!("this {keyword} has no $end")));
                }
                _ => {}
            }
            if text.len() > MAX_LINE_BYTES {
                return Err(too_long().on_line(line));
            }
            text.extend_from_slice(&self.word);
            text.push(b' ');
        }
        let keyword = quote(keyword.as_bytes());
        let cause = format!("the file ends inside its header: this {keyword} has no $end");
        Err(Halt::at_line(line, cause))
    }
}

pub(super) fn too_long() -> Halt {
    Halt::failed(format!(
        "a word or declaration is longer than the limit of {} MB",
        MAX_LINE_BYTES >> 20
    ))
}
