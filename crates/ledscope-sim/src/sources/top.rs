//! Finds the top module: the one that no other instantiates. The words of the sources are enough for that.

use std::collections::BTreeSet;
use std::path::PathBuf;

use ledscope_check::Error;
use ledscope_wave::printable;

use super::language::Language;
use super::project::{Sources, read_source};
use super::tokens::tokens;

/// Which top is wanted where the sources have both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TopKind {
    /// One without ports.
    Testbench,
    /// One with ports, whether or not a testbench instantiates it.
    Design,
}

/// A module or an entity.
struct Unit {
    name: String,
    has_ports: bool,
}

/// The unit `user` seems to instantiate `used`.
struct Use {
    user: String,
    used: String,
}

#[derive(Default)]
struct Hierarchy {
    units: Vec<Unit>,
    uses: Vec<Use>,
}

impl Sources {
    /// [`top`](Self::top) if it was named, or else the only one that the files have.
    pub fn infer_top(&self, kind: TopKind) -> Result<String, Error> {
        match &self.top {
            Some(top) => Ok(top.clone()),
            None => infer_top(&self.files, kind),
        }
    }
}

pub(crate) fn infer_top(files: &[PathBuf], kind: TopKind) -> Result<String, Error> {
    let language = Language::of_files(files)?;
    let mut hierarchy = Hierarchy::default();
    for file in files {
        let text = read_source(file)?;
        match language {
            Language::Verilog => hierarchy.add_verilog(&tokens(&text, language)),
            Language::Vhdl => hierarchy.add_vhdl(&tokens(&text.to_lowercase(), language)),
        }
    }
    let tops: Vec<&str> = hierarchy.tops(kind).into_iter().collect();
    match tops[..] {
        [top] => Ok(top.into()),
        [] => Err(Error::new(
            "cannot find a top module in the sources; name it with --top",
        )),
        _ => Err(Error::new(format!(
            "the sources have several top modules; choose with --top: {}",
            printable(&tops.join(", "))
        ))),
    }
}

impl Hierarchy {
    fn add_verilog(&mut self, tokens: &[&str]) {
        let mut inside = "";
        for at in 0..tokens.len() {
            match tokens[at..] {
                ["module", "automatic" | "static", name, ref rest @ ..]
                | ["module", name, ref rest @ ..] => {
                    inside = name;
                    self.add_unit(name, verilog_header_has_ports(rest));
                }
                [used, next, ..] if is_name(used) && (next == "#" || is_name(next)) => {
                    self.add_use(inside, used);
                }
                _ => {}
            }
        }
    }

    fn add_vhdl(&mut self, tokens: &[&str]) {
        let mut inside = "";
        for at in 0..tokens.len() {
            match tokens[at..] {
                ["entity", name, "is", ref rest @ ..] => {
                    let mut declaration = rest.iter().take_while(|&&token| token != "end");
                    self.add_unit(name, declaration.any(|&token| token == "port"));
                }
                ["architecture", _, "of", entity, ..] => inside = entity,
                ["entity", _, ".", used, ..] | [":", "component", used, ..] | [":", used, ..] => {
                    self.add_use(inside, used);
                }
                _ => {}
            }
        }
    }

    fn add_unit(&mut self, name: &str, has_ports: bool) {
        self.units.push(Unit {
            name: name.into(),
            has_ports,
        });
    }

    fn add_use(&mut self, user: &str, used: &str) {
        if user != used {
            self.uses.push(Use {
                user: user.into(),
                used: used.into(),
            });
        }
    }

    fn tops(&self, kind: TopKind) -> BTreeSet<&str> {
        let names = |with_ports: bool| -> BTreeSet<&str> {
            let units = self.units.iter();
            let chosen = units.filter(|unit| unit.has_ports == with_ports);
            chosen.map(|unit| unit.name.as_str()).collect()
        };
        let mut testbenches = names(false);
        let mut designs = names(true);
        let not_users = match kind {
            TopKind::Testbench => BTreeSet::new(),
            TopKind::Design => testbenches.clone(),
        };
        for Use { user, used } in &self.uses {
            if !not_users.contains(user.as_str()) {
                testbenches.remove(used.as_str());
                designs.remove(used.as_str());
            }
        }
        if kind == TopKind::Testbench && !testbenches.is_empty() {
            testbenches
        } else {
            designs
        }
    }
}

/// `header` follows a module's name, as in `#(parameter N = 1) (input clk);`.
fn verilog_header_has_ports(header: &[&str]) -> bool {
    let mut depth = 0;
    for at in 0..header.len() {
        let opens_parameters = at > 0 && header[at - 1] == "#";
        match header[at..] {
            // An import ends in a semicolon of its own.
            [";", ..] if depth == 0 && (at < 2 || header[at - 2] != ":") => return false,
            ["(", next, ..] if depth == 0 && !opens_parameters => return next != ")",
            ["(", ..] => depth += 1,
            [")", ..] => depth -= 1,
            _ => {}
        }
    }
    false
}

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}
