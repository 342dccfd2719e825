//! An OE wire that nothing drives, on Verilator.
//!
//! A port's pull-up acts there on an open port and on a driver's `z`, but a wire with no driver at all just reads 0.
//! Verilator's lint finds such a wire, and a module that is bound to it pulls it up.

use super::build::Build;
use crate::sources::{Language, tokens};

const PULL_UP: &str = "module ledscope_pull_up (inout wire net);\n  pullup (net);\nendmodule\n";

/// The text of a file that pulls up each undriven wire at an `oe_ni`. `lint` is what Verilator printed.
pub(super) fn pull_ups(build: &Build<'_>, lint: &str) -> Option<String> {
    let mut binds = String::new();
    for text in &build.texts {
        let tokens = tokens(text, Language::Verilog);
        let mut module = "";
        for at in 0..tokens.len() {
            match tokens[at..] {
                ["module", name, ..] => module = name,
                [".", "oe_ni", "(", wire, ")", ..] if is_undriven(lint, wire, &tokens[..at]) => {
                    binds +=
                        &format!("bind {module} ledscope_pull_up ledscope_pull_{at} ({wire});\n");
                }
                _ => {}
            }
        }
    }
    (!binds.is_empty()).then(|| format!("{PULL_UP}{binds}"))
}

/// `before` are the tokens of the file up to the wire's use. A register that is never set does not float.
fn is_undriven(lint: &str, wire: &str, before: &[&str]) -> bool {
    let module = before
        .rsplit(|&token| token == "module")
        .next()
        .unwrap_or_default();
    let mut statements = module.split(|&token| token == ";");
    let declares_it = |words: &[&str]| matches!(words, ["wire" | "tri", names @ ..] if names.contains(&wire) && !names.contains(&"="));
    lint.contains(&format!("Signal is not driven: '{wire}'")) && statements.any(declares_it)
}

/// What Verilator printed, without the warnings that were turned on for [`pull_ups`].
pub(super) fn without_lint(printed: &str) -> String {
    let mut kept = String::new();
    let mut in_warning = false;
    for line in printed.split_inclusive('\n') {
        in_warning = line.starts_with("%Warning-UNDRIVEN") || (in_warning && line.starts_with(' '));
        if !in_warning {
            kept += line;
        }
    }
    kept
}
