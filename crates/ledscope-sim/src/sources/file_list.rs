//! File lists, as Icarus, Verilator and the commercial simulators read them after `-f`.

use std::env;
use std::ops::Range;
use std::path::{Path, PathBuf};

use ledscope_check::Error;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{char, multispace1, not_line_ending};
use nom::combinator::recognize;
use nom::multi::{many0_count, many1_count};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Offset, Parser};

use super::language::Language;
use super::project::{Sources, real_path};

/// Reads a file that someone typed, whatever its encoding.
pub type ReadText<'a> = &'a dyn Fn(&Path) -> Result<String, Error>;

impl Sources {
    /// Adds what a file list names. Its paths start at the working folder, or else at the list's own.
    pub fn add_list(&mut self, list: &Path, read_text: ReadText<'_>) -> Result<(), Error> {
        self.add_list_from(Path::new(""), list, read_text)
    }

    /// Like [`add_list`](Self::add_list), with `base` in place of the working folder.
    pub fn add_list_from(
        &mut self,
        base: &Path,
        list: &Path,
        read_text: ReadText<'_>,
    ) -> Result<(), Error> {
        let list = List {
            path: list,
            text: &read_text(list)?,
            base,
            outer: None,
            read_text,
        };
        list.add_to(self)
    }
}

struct List<'a> {
    path: &'a Path,
    text: &'a str,
    /// Where a relative path is tried first.
    base: &'a Path,
    /// The list that named this one.
    outer: Option<&'a List<'a>>,
    read_text: ReadText<'a>,
}

/// A word without its quotes, and with its variables filled in.
struct Word {
    text: String,
    span: Range<usize>,
    starts_line: bool,
}

impl List<'_> {
    fn add_to(&self, sources: &mut Sources) -> Result<(), Error> {
        let mut words = self.words()?.into_iter().peekable();
        while let Some(word) = words.next() {
            if let Some((option, attached)) = split_option(&word.text) {
                let value = match attached {
                    "" => words
                        .next()
                        .ok_or_else(|| self.mistake(&word, &format!("{option} needs a value")))?,
                    _ => word.with_text(attached),
                };
                self.add_option(option, &value, sources)?;
            } else if word.text.starts_with(['-', '+']) {
                // The compiler's own option, perhaps with values, as in `-timescale 1ns/1ps`.
                sources.compiler_arguments.push(word.text);
                while let Some(value) = words.next_if(Word::may_be_a_value) {
                    sources.compiler_arguments.push(value.text);
                }
            } else {
                sources.add_file(self.existing(&word)?);
            }
        }
        Ok(())
    }

    fn add_option(&self, option: &str, value: &Word, sources: &mut Sources) -> Result<(), Error> {
        let between_signs = value.text.split('+').filter(|item| !item.is_empty());
        match option {
            "-f" | "-c" => self.add_inner_list(value, false, sources)?,
            "-F" => self.add_inner_list(value, true, sources)?,
            "-v" | "-l" => sources.libraries.push(self.existing(value)?),
            "-y" | "+libdir+" => sources.libraries.push(self.resolve(&value.text)),
            "-I" => sources.includes.push(self.resolve(&value.text)),
            "+incdir+" => {
                let folders = between_signs.map(|folder| self.resolve(folder));
                sources.includes.extend(folders);
            }
            "-D" => sources.defines.push(value.text.clone()),
            "+define+" => sources.defines.extend(between_signs.map(String::from)),
            "-G" | "-P" | "+parameter+" => {
                let Some((name, setting)) = value.text.split_once('=') else {
                    return Err(self.mistake(value, "write NAME=VALUE"));
                };
                // Icarus has the top module's name in front.
                let name = name.split_once('.').map_or(name, |(_, name)| name);
                sources.parameters.push(format!("{name}={setting}"));
            }
            "-s" | "-top" | "--top" | "-top-module" | "--top-module" => {
                sources.top = Some(value.text.clone());
            }
            _ => unreachable!("{option} is listed as an option"),
        }
        Ok(())
    }

    /// With `is_own_base`, its paths start at its own folder.
    fn add_inner_list(
        &self,
        name: &Word,
        is_own_base: bool,
        sources: &mut Sources,
    ) -> Result<(), Error> {
        let path = self.existing(name)?;
        let mut open_lists = std::iter::successors(Some(self), |list| list.outer);
        if open_lists.any(|list| real_path(list.path) == real_path(&path)) {
            return Err(self.mistake(name, "this file list includes itself"));
        }
        let inner = List {
            path: &path,
            text: &(self.read_text)(&path)?,
            base: if is_own_base {
                folder_of(&path)
            } else {
                self.base
            },
            outer: Some(self),
            read_text: self.read_text,
        };
        inner.add_to(sources)
    }

    fn resolve(&self, name: &str) -> PathBuf {
        // Lists that were written on Windows have backslashes.
        let name = name.replace('\\', "/");
        let usual = self.base.join(&name);
        let beside_list = folder_of(self.path).join(&name);
        if !usual.exists() && beside_list.exists() {
            beside_list
        } else {
            usual
        }
    }

    fn existing(&self, name: &Word) -> Result<PathBuf, Error> {
        let path = self.resolve(&name.text);
        if !path.exists() {
            let message = "there is no such file; a name with blanks needs quotes";
            return Err(self.mistake(name, message));
        }
        Ok(path)
    }

    fn words(&self) -> Result<Vec<Word>, Error> {
        let mut words = Vec::new();
        let mut rest = self.text;
        loop {
            let (start, skipped) = blanks_and_comments(rest).unwrap_or((rest, ""));
            if start.is_empty() {
                return Ok(words);
            }
            let offset = self.text.offset(start);
            let (after, typed) = match raw_word(start) {
                Ok(parsed) if !start.starts_with("/*") => parsed,
                _ => return Err(self.mistake_at(offset..offset + 1, "this is never closed")),
            };
            let span = offset..offset + typed.len();
            let text = with_variables(&without_quotes(typed))
                .map_err(|message| self.mistake_at(span.clone(), &message))?;
            words.push(Word {
                text,
                span,
                starts_line: skipped.contains('\n'),
            });
            rest = after;
        }
    }

    fn mistake(&self, word: &Word, message: &str) -> Error {
        self.mistake_at(word.span.clone(), message)
    }

    fn mistake_at(&self, span: Range<usize>, message: &str) -> Error {
        Error::at(&self.path.to_string_lossy(), self.text, span, message)
    }
}

impl Word {
    fn with_text(&self, text: &str) -> Self {
        Self {
            text: text.into(),
            span: self.span.clone(),
            starts_line: false,
        }
    }

    fn may_be_a_value(&self) -> bool {
        !self.starts_line
            && !self.text.starts_with(['-', '+'])
            && Language::of_file(Path::new(&self.text)).is_none()
    }
}

/// One of the options that ledscope understands, and its value if that is in the same word.
fn split_option(word: &str) -> Option<(&str, &str)> {
    const VALUE_FOLLOWS: [&str; 11] = [
        "-f",
        "-F",
        "-c",
        "-v",
        "-l",
        "-y",
        "-s",
        "-top",
        "--top",
        "-top-module",
        "--top-module",
    ];
    const VALUE_ATTACHED: [&str; 8] = [
        "-I",
        "-D",
        "-G",
        "-P",
        "+incdir+",
        "+define+",
        "+libdir+",
        "+parameter+",
    ];
    if VALUE_FOLLOWS.contains(&word) {
        return Some((word, ""));
    }
    let mut options = VALUE_ATTACHED.into_iter();
    options.find_map(|option| Some((option, word.strip_prefix(option)?)))
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

fn blanks_and_comments(text: &str) -> IResult<&str, &str> {
    let line_comment = preceded(alt((tag("//"), tag("#"))), not_line_ending);
    let block_comment = delimited(tag("/*"), take_until("*/"), tag("*/"));
    // A backslash that ends a line is a habit from shells and Makefiles.
    let skipped = alt((multispace1, line_comment, block_comment, tag("\\\n")));
    recognize(many0_count(skipped)).parse(text)
}

/// Up to the first blank that is outside quotes.
fn raw_word(text: &str) -> IResult<&str, &str> {
    let quoted = delimited(char('"'), take_till(|c| c == '"' || c == '\n'), char('"'));
    recognize(many1_count(alt((quoted, is_not(" \t\r\n\""))))).parse(text)
}

/// Quotes after `=` stay, since they make a macro's or a parameter's value a string.
fn without_quotes(word: &str) -> String {
    match word.split_once('=') {
        Some((name, value)) if !name.contains('"') => {
            format!("{name}={}", value.replace("\\\"", "\""))
        }
        _ => word.replace('"', ""),
    }
}

/// Fills in `$NAME`, `${NAME}` and `$(NAME)` from the environment.
fn with_variables(word: &str) -> Result<String, String> {
    let mut filled = String::new();
    let mut rest = word;
    while let Some((before, after_sign)) = rest.split_once('$') {
        filled += before;
        rest = after_sign;
        match variable_name(after_sign) {
            Ok((after_name, name)) => {
                let value = env::var(name);
                filled += &value.map_err(|_| format!("the variable {name} is not set"))?;
                rest = after_name;
            }
            Err(_) => filled.push('$'),
        }
    }
    Ok(filled + rest)
}

fn variable_name(text: &str) -> IResult<&str, &str> {
    let name = || {
        let first = take_while1(|c: char| c.is_ascii_alphabetic() || c == '_');
        recognize((
            first,
            take_while(|c: char| c.is_ascii_alphanumeric() || c == '_'),
        ))
    };
    let braced = delimited(char('{'), name(), char('}'));
    let bracketed = delimited(char('('), name(), char(')'));
    alt((braced, bracketed, name())).parse(text)
}
