//! The options that name a design's sources.

use std::path::{Path, PathBuf};

use ledscope_check::Error;
use ledscope_sim::Standard;
use ledscope_sim::sources::Sources;

use crate::input::read_text;
use crate::settings::Config;

pub const BUILD: &str = "Build";

#[derive(clap::Args)]
pub struct SourceArgs {
    /// Verilog, SystemVerilog or VHDL files
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// A list of sources, include folders and macros, as simulators take it; repeatable
    #[arg(long, short = 'f', value_name = "FILE")]
    file_list: Vec<PathBuf>,
    /// The top module or entity [default: the only one that nothing instantiates]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// 2005 or 2012 for Verilog; 93, 2002 or 2008 for VHDL [default: what each Verilog file needs; 2008]
    #[arg(long, value_name = "YEAR", help_heading = BUILD)]
    std: Option<Standard>,
    /// Define a macro
    #[arg(long, short = 'D', value_name = "NAME[=VALUE]", help_heading = BUILD)]
    define: Vec<String>,
    /// Search this folder for included files
    #[arg(long, short = 'I', value_name = "FOLDER", help_heading = BUILD)]
    include: Vec<PathBuf>,
    /// Set a parameter or generic of the top module
    #[arg(long, short = 'P', alias = "param", value_name = "NAME=VALUE", help_heading = BUILD, value_parser = assignment)]
    parameter: Vec<String>,
}

fn assignment(text: &str) -> Result<String, String> {
    if text.contains('=') {
        Ok(text.into())
    } else {
        Err("write NAME=VALUE".into())
    }
}

impl SourceArgs {
    /// The options on top of the `[sim]` table of `config`. Sources that they name replace the table's.
    pub fn read(&self, config: &Config) -> Result<Sources, Error> {
        let mut sources = Sources::default();
        let mut table_top = config.sim_value("top", str::parse::<String>)?;
        if self.sources.is_empty() && self.file_list.is_empty() {
            add_table_sources(&mut sources, config)?;
        } else if config.sim_has("sources") || config.sim_has("file-list") {
            table_top = None;
        }
        for list in &self.file_list {
            sources.add_list(list, &read_text)?;
        }
        for file in &self.sources {
            add_source(&mut sources, Path::new(""), file)?;
        }
        if sources.files.is_empty() {
            return Err(Error::new(
                "there are no sources; name them, or a file list with -f, or list them under [sim] in ledscope.toml",
            ));
        }

        sources.top = self.top.clone().or(table_top).or(sources.top);
        sources.standard = self.std.or(config.sim_value("std", str::parse)?);
        let in_table = config.sim_values("include", |folder| existing(config.folder(), folder))?;
        sources.includes = [self.include.clone(), in_table, sources.includes].concat();
        let defines = config.sim_values("define", str::parse::<String>)?;
        override_by_name(&mut sources.defines, defines.iter().chain(&self.define));
        let parameters = config.sim_values("parameter", assignment)?;
        override_by_name(
            &mut sources.parameters,
            parameters.iter().chain(&self.parameter),
        );
        Ok(sources)
    }
}

fn add_table_sources(sources: &mut Sources, config: &Config) -> Result<(), Error> {
    let base = config.folder();
    for list in config.sim_values("file-list", |list| existing(base, list))? {
        sources.add_list_from(base, &list, &read_text)?;
    }
    let files = config.sim_values("sources", |pattern| matching(base, pattern))?;
    for file in files.iter().flatten() {
        add_source(sources, base, file)?;
    }
    Ok(())
}

/// A name that ends in `.f` is a file list, also without `-f`.
fn add_source(sources: &mut Sources, base: &Path, file: &Path) -> Result<(), Error> {
    if file.extension().is_some_and(|ending| ending == "f") {
        return sources.add_list_from(base, file, &read_text);
    }
    sources.add_file(file.into());
    Ok(())
}

fn existing(base: &Path, name: &str) -> Result<PathBuf, String> {
    let path = base.join(name);
    if !path.exists() {
        return Err("there is no such file or folder".into());
    }
    Ok(path)
}

/// The files that a pattern such as `rtl/*.v` fits, in the order of their names.
fn matching(base: &Path, pattern: &str) -> Result<Vec<PathBuf>, String> {
    if let Ok(file) = existing(base, pattern) {
        return Ok(vec![file]);
    }
    let whole = Path::new(&glob::Pattern::escape(&base.to_string_lossy())).join(pattern);
    let found = glob::glob(&whole.to_string_lossy()).map_err(|error| error.msg)?;
    let files: Vec<PathBuf> = found.flatten().filter(|path| path.is_file()).collect();
    if files.is_empty() {
        return Err("no file fits this".into());
    }
    Ok(files)
}

/// Adds `later` to `settings`. Each is `NAME` or `NAME=VALUE`, and replaces an earlier one of its name.
fn override_by_name<'a>(settings: &mut Vec<String>, later: impl Iterator<Item = &'a String>) {
    for setting in later {
        settings.retain(|earlier| earlier.split('=').next() != setting.split('=').next());
        settings.push(setting.clone());
    }
}
