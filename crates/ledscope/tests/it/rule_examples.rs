//! The example of every rule, run as `explain` prints it. A rule whose check is never called fails here.

use ledscope_check::{Example, Rule};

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
