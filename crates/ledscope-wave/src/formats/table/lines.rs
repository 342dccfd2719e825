//! Cuts text into blocks of whole lines, and those into lines. A line ends in LF, CRLF or CR.

use std::io::Read;
use std::ops::Range;

use crate::error::{Halt, Result};
use crate::limits::MAX_LINE_BYTES;
use crate::source::{Source, Stream};

const LOOK_AHEAD_BLOCK_BYTES: usize = 64 << 10;

pub(super) struct Blocks {
    input: Stream,
    /// A live pipe's lines are passed on as they come.
    live: bool,
    /// What was read past the end of the last block.
    rest: Vec<u8>,
    /// The last block ended in CR, so an LF that follows belongs to it.
    after_return: bool,
}

impl Blocks {
    /// Reads about `size` bytes of whole lines. Only a file's last line may lack its end. After that, the block is empty.
    pub fn fill(&mut self, block: &mut Vec<u8>, size: usize) -> Result<()> {
        block.clear();
        block.append(&mut self.rest);
        let mut searched = 0;
        let mut whole_lines = 0;
        loop {
            if !block.is_empty() && std::mem::take(&mut self.after_return) && block[0] == b'\n' {
                block.remove(0);
            }
            if let Some(end) = memchr::memrchr2(b'\n', b'\r', &block[searched..]) {
                whole_lines = searched + end + 1;
            }
            searched = block.len();
            if whole_lines > 0 && (self.live || block.len() >= size) {
                self.rest.extend(block.drain(whole_lines..));
                self.after_return = block.ends_with(b"\r");
                return Ok(());
            }
            if block.len() - whole_lines > MAX_LINE_BYTES {
                let limit = MAX_LINE_BYTES >> 20;
                let cause = format!("the line is longer than the limit of {limit} MB");
                return Err(Halt::failed(cause));
            }
            if self.read_more(block, size)? == 0 {
                return Ok(());
            }
        }
    }

    fn read_more(&mut self, block: &mut Vec<u8>, size: usize) -> Result<usize> {
        let length = block.len();
        block.resize(length + size.min(LOOK_AHEAD_BLOCK_BYTES), 0);
        let count = self.input.read(&mut block[length..])?;
        block.truncate(length + count);
        Ok(count)
    }
}

/// A line of a block.
#[derive(Clone, Default)]
pub(super) struct Line {
    /// Without its end.
    pub text: Range<usize>,
    /// Where the next line starts.
    pub next: usize,
}

impl Line {
    #[inline]
    pub fn at(block: &[u8], start: usize) -> Option<Self> {
        let rest = block.get(start..).filter(|rest| !rest.is_empty())?;
        let end = start + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        let next = match block[end..] {
            [] => end,
            [b'\r', b'\n', ..] => end + 2,
            _ => end + 1,
        };
        let text = start..end;
        Some(Self { text, next })
    }

    /// The file ended before this line did.
    pub fn is_unfinished(&self) -> bool {
        self.next == self.text.end
    }
}

/// Reads one line after the other.
pub(super) struct Lines {
    blocks: Blocks,
    block: Vec<u8>,
    line: Line,
    number: u64,
}

impl Lines {
    pub fn new(source: &Source) -> Self {
        let blocks = Blocks {
            input: source.stream(),
            live: source.live,
            rest: Vec::new(),
            after_return: false,
        };
        Self {
            blocks,
            block: Vec::new(),
            line: Line::default(),
            number: 0,
        }
    }

    /// The first line that it gives is this one, counted from 1.
    pub fn from_line(source: &Source, first: u64) -> Result<Self> {
        let mut lines = Self::new(source);
        while lines.number + 1 < first && lines.advance()? {}
        Ok(lines)
    }

    pub fn advance(&mut self) -> Result<bool> {
        self.number += 1;
        let mut start = self.line.next;
        if start == self.block.len() {
            start = 0;
            self.line = Line::default();
            let filled = self.blocks.fill(&mut self.block, LOOK_AHEAD_BLOCK_BYTES);
            filled.map_err(|halt| halt.on_line(self.number))?;
        }
        let Some(line) = Line::at(&self.block, start) else {
            return Ok(false);
        };
        self.line = line;
        Ok(true)
    }

    pub fn text(&self) -> &[u8] {
        &self.block[self.line.text.clone()]
    }

    pub fn is_unfinished(&self) -> bool {
        self.line.is_unfinished()
    }

    /// The lines that have not been read.
    pub fn into_blocks(mut self) -> Blocks {
        let mut unread = self.block.split_off(self.line.next);
        if !unread.is_empty() {
            self.blocks.after_return = false;
            unread.append(&mut self.blocks.rest);
            self.blocks.rest = unread;
        }
        self.blocks
    }
}
