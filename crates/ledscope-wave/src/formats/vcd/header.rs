//! The declarations at the top of a VCD.

use std::io::{BufRead, BufReader};

use nom::bytes::complete::take_till1;
use nom::character::complete::{space0, space1, u32};
use nom::combinator::rest;
use nom::sequence::terminated;
use nom::{IResult, Parser};

use super::ids::Ids;
use crate::error::{Halt, Result, quote};
use crate::limits::MAX_LINE_BYTES;
use crate::signal::{Hierarchy, Signal};
use crate::source::Stream;
use crate::time::Timescale;

const KEPT_COMMENT_BYTES: usize = 4096;

#[derive(Default)]
pub(super) struct Header {
    pub signals: Vec<Signal>,
    pub ids: Ids,
    pub timescale: Option<Timescale>,
    pub version: String,
    pub comments: String,
    pub body_offset: u64,
    pub body_line: u64,
}

pub(super) fn starts_declaration(line: &[u8]) -> bool {
    let keywords = [
        "$date",
        "$version",
        "$comment",
        "$timescale",
        "$scope",
        "$var",
        "$attrbegin",
        "$timezero",
        "$enddefinitions",
    ];
    keywords
        .iter()
        .any(|keyword| line.starts_with(keyword.as_bytes()))
}

pub(super) fn read(input: Stream) -> Result<Header> {
    let mut tokens = Tokens {
        input: BufReader::new(input),
        offset: 0,
        line: 1,
        token: Vec::new(),
    };
    let (mut header, mut hierarchy) = (Header::default(), Hierarchy::default());
    while tokens.advance()? && !starts_declaration(&tokens.token) {}
    loop {
        let (keyword, line) = (
            String::from_utf8_lossy(&tokens.token).into_owned(),
            tokens.line,
        );
        // Migen starts its values without `$enddefinitions`.
        if keyword.starts_with("$dump") || keyword.starts_with('#') {
            header.body_offset = tokens.offset - tokens.token.len() as u64;
            break;
        }
        if keyword.is_empty() {
            return Err(Halt::at_line(
                line,
                "the file ends inside its header, before $enddefinitions",
            ));
        }
        if !keyword.starts_with('$') {
            return Err(Halt::at_line(
                line,
                format!(
                    "expected a declaration such as $var, found {}",
                    quote(&tokens.token)
                ),
            ));
        }
        let text = if keyword == "$end" {
            Vec::new()
        } else {
            tokens.until_end(&keyword)?
        };
        if keyword == "$enddefinitions" {
            header.body_offset = tokens.offset;
            break;
        }
        declare(&mut header, &mut hierarchy, &keyword, &text).map_err(|halt| halt.on_line(line))?;
        tokens.advance()?;
    }
    Ok(Header {
        signals: hierarchy.signals,
        body_line: tokens.line,
        ..header
    })
}

fn declare(
    header: &mut Header,
    hierarchy: &mut Hierarchy,
    keyword: &str,
    bytes: &[u8],
) -> Result<()> {
    let text = String::from_utf8_lossy(bytes);
    match keyword {
        "$scope" => hierarchy.enter(text.split_once(' ').map_or("", |(_kind, name)| name))?,
        "$upscope" => hierarchy.leave(),
        "$timescale" => header.timescale = text.parse().ok(),
        "$version" => header.version = text.into_owned(),
        "$comment" if header.comments.len() < KEPT_COMMENT_BYTES => header.comments.push_str(&text),
        "$var" => {
            let Ok((_, (kind, width, id, reference))) = variable(bytes) else {
                return Err(Halt::failed(format!(
                    "$var needs a type, a width, an id and a name, but has {}",
                    quote(bytes)
                )));
            };
            let logic = width > 0
                && !matches!(
                    kind,
                    b"real" | b"realtime" | b"shortreal" | b"real_parameter" | b"string" | b"event"
                );
            let net = header.ids.declare(id, width);
            hierarchy.declare(&String::from_utf8_lossy(reference), width, net, logic)?;
        }
        _ => {}
    }
    Ok(())
}

type Variable<'a> = (&'a [u8], u32, &'a [u8], &'a [u8]);

fn variable(text: &[u8]) -> IResult<&[u8], Variable<'_>> {
    let word = || terminated(take_till1(|byte| byte == b' '), space0);
    (word(), terminated(u32, space1), word(), rest).parse(text)
}

struct Tokens {
    input: BufReader<Stream>,
    offset: u64,
    line: u64,
    token: Vec<u8>,
}

impl Tokens {
    /// Reads the next token and nothing after it. At the end of the file the token is empty.
    fn advance(&mut self) -> Result<bool> {
        self.token.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            let blank = if self.token.is_empty() {
                buffer.iter().take_while(|&&byte| byte <= b' ').count()
            } else {
                0
            };
            let end = blank
                + buffer[blank..]
                    .iter()
                    .take_while(|&&byte| byte > b' ')
                    .count();
            let complete = end < buffer.len() || buffer.is_empty();
            self.line += buffer[..blank]
                .iter()
                .filter(|&&byte| byte == b'\n')
                .count() as u64;
            self.token.extend_from_slice(&buffer[blank..end]);
            self.input.consume(end);
            self.offset += end as u64;
            if self.token.len() > MAX_LINE_BYTES {
                return Err(too_long().on_line(self.line));
            }
            if complete {
                return Ok(!self.token.is_empty());
            }
        }
    }

    /// The tokens before `$end`, one space apart.
    fn until_end(&mut self, keyword: &str) -> Result<Vec<u8>> {
        let (line, mut text, mut count) = (self.line, Vec::new(), 0);
        let structural = matches!(
            keyword,
            "$var" | "$scope" | "$upscope" | "$timescale" | "$enddefinitions"
        );
        while self.advance()? {
            count += 1;
            // Any printable characters make an id, even `$end`.
            let is_id = keyword == "$var" && count == 3;
            if self.token == b"$end" && !is_id {
                text.pop();
                return Ok(text);
            }
            if structural
                && !is_id
                && matches!(
                    &self.token[..],
                    b"$var" | b"$scope" | b"$upscope" | b"$enddefinitions"
                )
            {
                return Err(Halt::at_line(line, format!("this {keyword} has no $end")));
            }
            if text.len() > MAX_LINE_BYTES {
                return Err(too_long().on_line(line));
            }
            text.extend_from_slice(&self.token);
            text.push(b' ');
        }
        Err(Halt::at_line(
            line,
            format!(
                "the file ends inside its header: this {} has no $end",
                quote(keyword.as_bytes())
            ),
        ))
    }
}

pub(super) fn too_long() -> Halt {
    Halt::failed(format!(
        "a word or declaration is longer than the limit of {} MB",
        MAX_LINE_BYTES >> 20
    ))
}
