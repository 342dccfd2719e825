//! The manual against the product.

use std::fs;
use std::path::PathBuf;

use crate::support::{Desk, repository};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain(
            [
                "README.md",
                "CHANGELOG.md",
                "CONTRIBUTING.md",
                "traces/README.md",
            ]
            .map(|name| repository().join(name)),
        );
    paths
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// The exit status that a reader expects from the lines that a page shows.
fn implied_status(shown: &str) -> i32 {
    let shows = |start: &str| shown.lines().any(|line| line.starts_with(start));
    if shows("error: ") {
        2
    } else if ["error[", "FAIL ", "DIFFERENT ", "REFUTED "]
        .into_iter()
        .any(shows)
    {
        1
    } else {
        0
    }
}

/// Each `$` line runs. It must print the lines under it, in order; `...` stands for any others.
#[test]
fn console_blocks_run_and_show_real_output() {
    let mut commands = 0;
    for (path, page) in pages() {
        let desk = Desk::new();
        for example in blocks(&page, "console")
            .flat_map(|block| block.strip_prefix("$ ").unwrap().split("\n$ "))
        {
            let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
            let said = desk.sh(&format!("set -o pipefail; {{ {command}\n}} 2>&1"));
            assert_eq!(
                said.status,
                implied_status(shown),
                "{}: {command}\n{}",
                path.display(),
                said.out
            );
            let mut printed = said.out.lines();
            for line in shown.lines().filter(|line| *line != "...") {
                assert!(
                    printed.any(|other| other.trim_end() == line),
                    "{}: {command} does not print\n{line}\nin\n{}",
                    path.display(),
                    said.out
                );
            }
            commands += 1;
        }
    }
    assert!(commands > 30);
}

/// `sh` blocks build and install, which `.ci/run` does; the make targets that they name must exist.
#[test]
fn make_targets_and_links_exist() {
    let makefile = fs::read_to_string(repository().join("Makefile")).unwrap();
    for (path, page) in pages() {
        let named = page.split("`make ").skip(1).chain(
            blocks(&page, "sh")
                .flat_map(str::lines)
                .filter_map(|line| line.strip_prefix("make ")),
        );
        for target in named.filter_map(|rest| rest.split(['`', ' ']).next()) {
            assert!(
                makefile.contains(&format!("\n{target}:")),
                "{}: make {target}",
                path.display()
            );
        }
        for link in page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|link| !link.contains("://"))
        {
            assert!(
                path.parent().unwrap().join(link).exists(),
                "{}: {link}",
                path.display()
            );
        }
    }
}

#[test]
fn the_manual_has_the_rules_own_text() {
    let manual = fs::read_to_string(repository().join("docs/rules.md")).unwrap();
    assert!(
        manual.ends_with(&Desk::new().ok("ledscope explain --markdown")),
        "end docs/rules.md with `ledscope explain --markdown`"
    );
}
