//! The declarations at the top of a VCD.

use nom::bytes::complete::take_till1;
use nom::character::complete::{space0, space1, u32};
use nom::combinator::rest;
use nom::sequence::terminated;
use nom::{IResult, Parser};

use super::extended;
use super::ids::Ids;
use super::words::Words;
use crate::error::{Halt, Result, quote};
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
    pub has_returns: bool,
    pub first_tick: u64,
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
    let mut words = Words::new(input);
    let mut header = Header::default();
    let mut hierarchy = Hierarchy::default();
    while words.advance()? && !starts_declaration(&words.word) {}
    let mut keyword = String::new();
    let mut text = Vec::new();
    loop {
        keyword.clear();
        keyword.push_str(&String::from_utf8_lossy(&words.word));
        let line = words.line;
        // Migen starts its values without `$enddefinitions`.
        if keyword.starts_with("$dump") || keyword.starts_with('#') {
            header.body_offset = words.offset - words.word.len() as u64;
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
                    quote(&words.word)
                ),
            ));
        }
        text.clear();
        if keyword != "$end" {
            words.until_end(&keyword, &mut text)?;
        }
        if keyword == "$enddefinitions" {
            header.body_offset = words.offset;
            break;
        }
        declare(&mut header, &mut hierarchy, &keyword, &text).map_err(|halt| halt.on_line(line))?;
        words.advance()?;
    }
    Ok(Header {
        signals: hierarchy.signals,
        body_line: words.line,
        has_returns: words.has_returns,
        first_tick: first_tick(words).unwrap_or(0),
        ..header
    })
}

/// The time stamp that the body opens with, if it has one before any value. Faults are left for the
/// body's reader to report.
fn first_tick(mut words: Words) -> Option<u64> {
    while words.word == b"$end" || words.word == b"$comment" {
        if words.word == b"$comment" {
            words.until_end("$comment", &mut Vec::new()).ok()?;
        }
        words.advance().ok()?;
    }
    let digits = words.word.strip_prefix(b"#")?;
    str::from_utf8(digits).ok()?.parse().ok()
}

fn declare(
    header: &mut Header,
    hierarchy: &mut Hierarchy,
    keyword: &str,
    bytes: &[u8],
) -> Result<()> {
    let text = || String::from_utf8_lossy(bytes);
    match keyword {
        "$scope" => hierarchy.enter(text().split_once(' ').map_or("", |(_kind, name)| name))?,
        "$upscope" => hierarchy.leave(),
        "$timescale" => header.timescale = text().parse().ok(),
        "$version" => header.version = text().into_owned(),
        "$comment" if header.comments.len() < KEPT_COMMENT_BYTES => {
            header.comments.push_str(&text())
        }
        "$var" if extended::is_declaration(bytes) => return Err(extended::refusal()),
        "$var" => {
            let Ok((_, var)) = variable(bytes) else {
                return Err(Halt::failed(format!(
                    "$var needs a type, a width, an id and a name, but has {}",
                    quote(bytes)
                )));
            };
            let net = header.ids.declare(var.id, var.width);
            let reference = String::from_utf8_lossy(var.reference);
            hierarchy.declare(&reference, var.width, net, var.is_logic())?;
        }
        _ => {}
    }
    Ok(())
}

/// The text of a `$var`, such as `wire 8 % bus [7:0]`.
struct Variable<'a> {
    kind: &'a [u8],
    width: u32,
    id: &'a [u8],
    /// The name, with its range if it has one.
    reference: &'a [u8],
}

impl Variable<'_> {
    fn is_logic(&self) -> bool {
        self.width > 0
            && !matches!(
                self.kind,
                b"real" | b"realtime" | b"shortreal" | b"real_parameter" | b"string" | b"event"
            )
    }
}

fn variable(text: &[u8]) -> IResult<&[u8], Variable<'_>> {
    let word = || terminated(take_till1(|byte| byte == b' '), space0);
    (word(), terminated(u32, space1), word(), rest)
        .map(|(kind, width, id, reference)| Variable {
            kind,
            width,
            id,
            reference,
        })
        .parse(text)
}
