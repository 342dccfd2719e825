//! Has Yosys turn HDL into a flat netlist of AND gates, inverters and flip-flops.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use ledscope_check::Error;
use ledscope_sim::process::{WorkFolder, capture};
use ledscope_sim::sources::{Language, Sources, TopKind};

use super::gates::Netlist;
use super::vhdl;

const TIME_LIMIT: Duration = Duration::from_secs(10 * 60);

/// No pass may choose a value for an `x` or for a register without an initial one, so nothing is optimised.
/// Memories of over 64 words stay whole, and are modelled as giving any value.
const PASSES: &str = "proc -norom; flatten; opt_clean; memory_collect; \
    memory_map t:$mem_v2 r:SIZE<=64 %i; async2sync; techmap; dffunmap; aigmap; opt_clean";

/// One run of Yosys.
struct Reading<'a> {
    folder: &'a Path,
    files: Vec<PathBuf>,
    /// Flags of `read_verilog`.
    flags: String,
    /// Flags of `hierarchy`.
    top: String,
}

/// Reads the user's design.
pub fn read_sources(sources: &Sources) -> Result<Netlist, Error> {
    let folder = WorkFolder::new()?;
    let top = match &sources.top {
        Some(top) => top.clone(),
        None => sources.infer_top(TopKind::Design)?,
    };
    let mut reading = Reading {
        folder: folder.path(),
        files: Vec::new(),
        flags: "-defer".into(),
        top: format!("-top {}", script_word("--top", &top)?),
    };
    match sources.language()? {
        Language::Vhdl => reading.add_vhdl(sources, &top)?,
        _ => reading.add_verilog(sources)?,
    }
    // Verilog 2005 may use names that SystemVerilog reserves.
    let is_systemverilog = |file: &PathBuf| file.extension().is_some_and(|ending| ending == "sv");
    let mut result = reading.run("-sv")?;
    if result.is_err() && !sources.files.iter().any(is_systemverilog) {
        result = reading.run("")?.or(result);
    }
    result.map_err(|printed| Error::new(explain(&printed)))
}

/// Reads a module that ledscope has written. Messages call the text `name`.
pub fn read_generated(name: &str, text: &str, top: &str) -> Result<Netlist, Error> {
    let folder = WorkFolder::new()?;
    let file = folder.path().join("generated.sv");
    write(&file, text)?;
    let reading = Reading {
        folder: folder.path(),
        files: vec![file.clone()],
        flags: "-defer -noautowire".into(),
        top: format!("-top {top}"),
    };
    // This flag makes `$past` and `$stable` known.
    let result = reading.run("-sv -formal -noassert")?;
    result.map_err(|printed| {
        let printed = printed.replace(&*file.to_string_lossy(), name);
        Error::new(printed.replace("ERROR: ", "").replace("`\\", "`"))
    })
}

impl Reading<'_> {
    /// Yosys splits its commands at blanks, so macros go into a file, and folders get a link with a plain name.
    fn add_verilog(&mut self, sources: &Sources) -> Result<(), Error> {
        let mut macros = String::new();
        for define in &sources.defines {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            let _ = writeln!(macros, "`define {name} {value}");
        }
        self.files.push(self.folder.join("defines.v"));
        write(&self.files[0], &macros)?;
        self.files
            .extend(sources.files.iter().map(|file| not_a_flag(file)));

        for (number, folder) in sources.include_folders().iter().enumerate() {
            let link = self.link(&format!("include-{number}"), folder)?;
            self.flags += &format!(" -I{}", link.display());
        }
        for (number, library) in sources.libraries.iter().enumerate() {
            if library.is_dir() {
                let link = self.link(&format!("library-{number}"), library)?;
                self.top += &format!(" -libdir {}", link.display());
            } else {
                self.files.push(not_a_flag(library));
            }
        }
        for parameter in &sources.parameters {
            let (name, value) = parameter.split_once('=').unwrap_or((parameter, ""));
            let (name, value) = (script_word("-P", name)?, script_word("-P", value)?);
            self.top += &format!(" -chparam {name} {value}");
        }
        Ok(())
    }

    fn add_vhdl(&mut self, sources: &Sources, top: &str) -> Result<(), Error> {
        let file = self.folder.join("synthesised.v");
        write(&file, &vhdl::to_verilog(sources, top, TIME_LIMIT)?)?;
        self.files.push(file);
        // VHDL ignores the case of the entity's name, and Yosys does not.
        self.top = "-auto-top".into();
        self.flags.clear();
        Ok(())
    }

    fn link(&self, name: &str, target: &Path) -> Result<PathBuf, Error> {
        let link = self.folder.join(name);
        std::path::absolute(Path::new(".").join(target))
            .and_then(|target| std::os::unix::fs::symlink(target, &link))
            .map_err(|error| Error::new(format!("cannot link to {}: {error}", target.display())))?;
        Ok(link)
    }

    /// The inner error is what Yosys printed when it refused the sources.
    fn run(&self, dialect: &str) -> Result<Result<Netlist, String>, Error> {
        let output = self.folder.join("netlist.json");
        let mut command = Command::new("yosys");
        command.args([
            "-q",
            "-q",
            "-f",
            &format!("verilog {dialect} {}", self.flags),
        ]);
        command.args(["-p", &format!("hierarchy -check {}; {PASSES}", self.top)]);
        command
            .args(["-b", "json", "-o"])
            .arg(&output)
            .args(&self.files);
        let answer = capture(&mut command, TIME_LIMIT)?;
        match answer.status {
            None => {
                return Err(Error::new(
                    "Yosys did not read the sources within ten minutes",
                ));
            }
            Some(status) if !status.success() => return Ok(Err(answer.printed.trim_end().into())),
            Some(_) => {}
        }
        let text = std::fs::read(&output).map_err(|error| error.to_string());
        match text.and_then(|text| Netlist::parse(&text)) {
            Ok(netlist) => Ok(Ok(netlist)),
            Err(cause) => Err(Error::new(format!("cannot use Yosys's netlist: {cause}"))),
        }
    }
}

fn write(file: &Path, text: &str) -> Result<(), Error> {
    std::fs::write(file, text)
        .map_err(|error| Error::new(format!("cannot write {}: {error}", file.display())))
}

/// Yosys reads a leading `-`, `+/` or `~/` as something else than a path.
fn not_a_flag(file: &Path) -> PathBuf {
    let mut path = OsString::new();
    if file.to_string_lossy().starts_with(['-', '+', '~']) {
        path.push("./");
    }
    path.push(file);
    path.into()
}

/// A name or a number that stays one word in a script of Yosys.
fn script_word<'a>(option: &str, word: &'a str) -> Result<&'a str, Error> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_$'".contains(letter);
    if word.is_empty() || !word.chars().all(is_plain) {
        return Err(Error::new(format!(
            "{option}: Yosys takes only a plain name or a whole number here, not `{}`",
            word.escape_debug()
        )));
    }
    Ok(word)
}

/// Adds to Yosys's message what the user can do.
fn explain(printed: &str) -> String {
    let module = printed.split(['`', '\'']).nth(1).unwrap_or_default();
    let module = module.trim_start_matches('\\');
    if printed.contains("is not part of the design") {
        return format!(
            "module {module} is in none of the sources. If it is a vendor's primitive, such as a PLL \
             or an I/O cell, give as --top the module inside that does without it, or add a plain \
             Verilog model of it as one more source"
        );
    }
    if printed.contains("ERROR: Module `") && printed.contains("not found") {
        return format!("--top: module {module} is in none of the sources");
    }
    let advice = match printed.contains("syntax error") {
        true => {
            "\nYosys reads Verilog 2005 and only some of SystemVerilog, and no testbench; sv2v converts the rest."
        }
        false => "",
    };
    format!(
        "Yosys cannot read the sources:\n{}{advice}",
        printed.replace("ERROR: ", "")
    )
}
