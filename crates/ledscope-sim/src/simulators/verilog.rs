//! What Icarus and Verilator are told alike.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use ledscope_check::Error;

use super::build::{Attempt, Build, as_argument, failure, with_path};
use crate::hdl;
use crate::sources::include_folders;

/// For sources that set no timescale. Icarus's own default, a second, would let any timing pass.
pub(super) const DEFAULT_TIMESCALE: &str = "1ns/1ps";

/// Compiles the design, and returns the compiler's warnings. `compiler` makes the command from the arguments that both
/// simulators share.
///
/// A `.v` file may be SystemVerilog, or it may be Verilog 2005 with names such as `do` and `bit`, and only a compiler
/// can tell which. So each is first taken for SystemVerilog, and gets the older keywords if it has a syntax error.
pub(super) fn compile(
    build: &Build<'_>,
    what: &str,
    compiler: impl Fn(Vec<OsString>) -> Result<Command, Error>,
) -> Result<String, Error> {
    let mut with_old_keywords = BTreeSet::new();
    let mut earlier: Option<SyntaxError> = None;
    loop {
        let mut command = compiler(arguments(build, &with_old_keywords)?)?;
        let printed = match build.attempt(&mut command, what)? {
            Attempt::Succeeded(warnings) => return Ok(warnings),
            Attempt::Failed(printed) => printed,
        };
        let Some(error) = SyntaxError::first_in(&printed) else {
            return Err(failure(what, &printed));
        };
        let count_before = with_old_keywords.len();
        with_old_keywords.extend(error.suspects(build));
        if with_old_keywords.len() == count_before {
            // The file is wrong either way, and the reading that came further shows the true mistake.
            let further = earlier.filter(|earlier| earlier.is_at_or_after(&error));
            return Err(failure(what, &further.unwrap_or(error).printed));
        }
        earlier = Some(error);
    }
}

/// The macros, folders and sources, with ledscope's modules last.
fn arguments(
    build: &Build<'_>,
    with_old_keywords: &BTreeSet<usize>,
) -> Result<Vec<OsString>, Error> {
    let design = build.design;
    let mut arguments: Vec<OsString> = vec![format!("-DLEDSCOPE_WIDTH={}", build.channels).into()];
    for define in &design.defines {
        arguments.push(format!("-D{define}").into());
    }
    for folder in include_folders(&design.includes, &design.sources) {
        arguments.push(with_path("-I", folder));
    }
    for folder in design.libraries.iter().filter(|library| library.is_dir()) {
        arguments.extend(["-y".into(), folder.into()]);
    }
    arguments.extend(design.compiler_arguments.iter().map(OsString::from));
    for (number, source) in design.sources.iter().enumerate() {
        if with_old_keywords.contains(&number) {
            arguments.push(wrap_in_old_keywords(build, number, source)?.into());
        } else {
            arguments.push(as_argument(source).into());
        }
    }
    for file in design.libraries.iter().filter(|library| library.is_file()) {
        arguments.push(as_argument(file).into());
    }
    for (name, text) in [hdl::CHAIN_MODULE, hdl::PANEL_MODULE] {
        // A file list from the user's own build may have these already.
        if !design.sources.iter().any(|source| source.ends_with(name)) {
            arguments.push(build.write((name, text))?.into());
        }
    }
    Ok(arguments)
}

fn wrap_in_old_keywords(build: &Build<'_>, number: usize, source: &Path) -> Result<PathBuf, Error> {
    let source = source.display();
    let text = format!("`begin_keywords \"1364-2005\"\n`include \"{source}\"\n`end_keywords\n");
    build.write((&format!("verilog_2005_{number}.v"), &text))
}

/// The first syntax error of a compiler's run.
struct SyntaxError {
    file: PathBuf,
    line: u64,
    /// All that the compiler printed.
    printed: String,
}

impl SyntaxError {
    /// Icarus writes `tb.v:4: syntax error`, and Verilator `%Error: tb.v:4:16: syntax error, unexpected do`.
    fn first_in(printed: &str) -> Option<Self> {
        let is_about_syntax =
            |line: &&str| line.contains("syntax error") || line.contains("SystemVerilog keyword");
        let message = printed.lines().find(is_about_syntax)?;
        let mut fields = message.trim_start_matches("%Error: ").split(':');
        Some(Self {
            file: fields.next()?.trim_start_matches("./").into(),
            line: fields.next()?.parse().ok()?,
            printed: printed.into(),
        })
    }

    fn is_at_or_after(&self, other: &Self) -> bool {
        self.file == other.file && self.line >= other.line
    }

    /// The numbers of the `.v` sources that may be to blame: the one that has the error, or those that include it.
    fn suspects(&self, build: &Build<'_>) -> Vec<usize> {
        if build.design.standard.is_some() {
            return Vec::new();
        }
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let mut suspects = Vec::new();
        for (number, source) in build.design.sources.iter().enumerate() {
            let is_dot_v = source
                .extension()
                .is_some_and(|end| end.eq_ignore_ascii_case("v"));
            let has_it = source.strip_prefix("./").unwrap_or(source) == self.file;
            let includes_it = build.texts[number].contains(&format!("{name}\""));
            if is_dot_v && (has_it || includes_it) {
                suspects.push(number);
            }
        }
        suspects
    }
}
