//! `ledscope explain`, `completions` and `man`.

use std::path::Path;

use ledscope_check::{Error, Rule};

use crate::cli::status::PASSED;
use crate::cli::{console, files};

pub fn explain(rule: Option<Rule>, markdown: bool) -> Result<u8, Error> {
    let all = if markdown {
        ledscope_report::rule_manual
    } else {
        ledscope_report::rule_table
    };
    console::print(&rule.map_or_else(all, ledscope_report::explain)).map(|()| PASSED)
}

pub fn completions(mut cli: clap::Command, shell: clap_complete::Shell) -> Result<u8, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli, "ledscope", &mut script);
    console::print(&String::from_utf8_lossy(&script)).map(|()| PASSED)
}

pub fn man(cli: clap::Command, folder: Option<&Path>) -> Result<u8, Error> {
    match folder {
        Some(folder) => std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(cli, folder))
            .map_err(|error| files::failure(folder, "write", &error))?,
        None => console::written(clap_mangen::Man::new(cli).render(&mut std::io::stdout().lock()))?,
    }
    Ok(PASSED)
}
