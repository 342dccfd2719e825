//! The example of every rule, run as `explain` prints it. A rule whose check is never called fails here.

use std::collections::BTreeSet;

use ledscope_check::{Example, Limit, Rule};

use crate::support::{Desk, findings};

#[test]
fn each_bad_example_breaks_its_rule_and_each_good_one_nothing() {
    run_examples(|example| !matches!(example, Example::Testbench { .. }));
}

mod sim {
    use super::{Example, run_examples};

    #[test]
    fn so_do_the_testbenches() {
        run_examples(|example| matches!(example, Example::Testbench { .. }));
    }
}

fn run_examples(is_chosen: fn(&Example) -> bool) {
    let desk = Desk::new();
    let mut wrong = Vec::new();
    for rule in Rule::ALL.iter().filter(|rule| is_chosen(&rule.example())) {
        let example = rule.example();
        let check = |lines: &[&str]| {
            desk.write(example.file_name(), lines.join("\n") + "\n");
            desk.results(&example.command()).remove(0)
        };
        let (bad, good) = example.bad_and_good();

        let bad = check(bad);
        let mut fired = bad["findings"].as_array().unwrap().iter();
        let level = rule.severity().to_string();
        if !fired.any(|found| found["rule"] == rule.name() && found["severity"] == level) {
            wrong.push(format!("{rule}: the bad one gives `{}`", findings(&bad)));
        }

        let good = findings(&check(good));
        if !good.is_empty() {
            wrong.push(format!("{rule}: the good one gives `{good}`"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn explain_prints_the_example() {
    let text = Desk::new().ok("ledscope explain oe-width");
    let example = "
  Save either as example.txt, and run:
  ledscope generate example.txt -o - | ledscope check -

    bad:          good:
    frame 1234    frame 1234
    show 40ns     show 100ns
";
    assert!(text.ends_with(example), "{text}");
}

/// Scripts and their options, for the limits that no rule's example measures.
const OTHER_SCRIPTS: &[(&str, &str)] = &[
    (
        "part tlc5926; frame 1234; key enter; key resume",
        "--part tlc5926",
    ),
    ("row 0; frame 1234; show 1us; frame 5678", "--row row"),
    (
        "part tlc5947; chain 2; levels 100; show 1us; wait 1us; levels 7; show 1us",
        "--part tlc5947",
    ),
    (
        "part mbi5153; command 14; register 1 0040; levels 100; grey 513",
        "--part mbi5153",
    ),
];

/// A limit that no check measures would otherwise show as "not seen" for ever.
#[test]
fn every_limit_is_measured_somewhere() {
    let desk = Desk::new();
    let mut results = Vec::new();
    for rule in Limit::ALL
        .iter()
        .map(|limit| limit.rule())
        .collect::<BTreeSet<_>>()
    {
        let example = rule.example();
        let (_, good) = example.bad_and_good();
        desk.write(example.file_name(), good.join("\n") + "\n");
        results.extend(desk.results(&example.command()));
    }
    for (script, options) in OTHER_SCRIPTS {
        desk.generate("a.vcd", script);
        results.extend(desk.results(&format!("ledscope check a.vcd {options}")));
    }

    let margins = results
        .iter()
        .flat_map(|result| result["margins"].as_array().unwrap());
    let measured: Vec<_> = margins.filter(|margin| margin["count"] != 0).collect();
    let is_measured = |limit: &&Limit| measured.iter().any(|margin| margin["name"] == limit.name());
    let never: Vec<_> = Limit::ALL
        .iter()
        .filter(|limit| !is_measured(limit))
        .collect();
    assert!(never.is_empty(), "{never:?}");
}
