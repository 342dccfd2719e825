//! `ledscope explain`, `completions` and `man`.

use std::path::Path;

use ledscope_check::{Error, Rule};

use crate::cli::status::PASSED;
use crate::cli::{console, files};

pub fn explain(rule: Option<Rule>, markdown: bool) -> Result<u8, Error> {
    let text = match rule {
        Some(rule) => ledscope_report::explain(rule),
        None if markdown => ledscope_report::rule_manual(),
        None => ledscope_report::rule_table(),
    };
    console::print(&text)?;
    Ok(PASSED)
}

pub fn completions(mut cli: clap::Command, shell: clap_complete::Shell) -> Result<u8, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli, "ledscope", &mut script);
    console::print(&String::from_utf8_lossy(&script))?;
    Ok(PASSED)
}

pub fn man(cli: clap::Command, folder: Option<&Path>) -> Result<u8, Error> {
    if let Some(folder) = folder {
        std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(cli, folder))
            .map_err(|error| files::failure(folder, "write", &error))?;
    } else {
        let page = clap_mangen::Man::new(cli);
        console::written(page.render(&mut std::io::stdout().lock()))?;
    }
    Ok(PASSED)
}
