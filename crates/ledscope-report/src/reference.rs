//! `parts` and `explain`.

use ledscope_check::{Outcome, Rule, Verdict};
use ledscope_model::{KeyStyle, Latch, LeSetup, Parameter, Part, Readout};
use ledscope_wave::{Time, printable};

use crate::setup;
use crate::table::{BOLD, Table, unstyled, verdict_style};

/// A line for each part.
pub fn part_table(parts: &[Part]) -> String {
    let mut table = Table::new(
        "<<><<<<",
        [
            "part",
            "maker",
            "bits",
            "supply",
            "current",
            "detection",
            "power-saving",
        ],
    );
    let yes = |has: bool| String::from(if has { "yes" } else { "-" });
    for part in parts {
        let (min, max) = part.supply_range();
        let current = part.electrical.as_ref().map_or("-".into(), |electrical| {
            format!(
                "{}-{} mA",
                electrical.current_ma[0], electrical.current_ma[1]
            )
        });
        table.row([
            part.name.clone(),
            part.maker.clone(),
            part.channels().to_string(),
            format!("{min}-{max} V"),
            current,
            yes(part.detection.is_some()),
            yes(part.power_saving),
        ]);
    }
    table.render("")
}

/// One part's behaviour and figures.
pub fn part_sheet(part: &Part) -> String {
    let (min, max) = part.supply_range();
    let mut facts = vec![format!("{} outputs, {min} V to {max} V", part.channels())];
    facts.push(
        if part.latch == Latch::Transparent {
            "the latch is transparent while LE is high"
        } else {
            "the latch loads when LE rises"
        }
        .into(),
    );
    facts.push(
        if part.le_setup == LeSetup::ClockToRise {
            "LE setup runs from a rising CLK to LE rising"
        } else {
            "LE setup runs from LE falling to the next rising CLK"
        }
        .into(),
    );
    facts.extend(
        part.power_saving
            .then(|| "it shuts down while its latch is all zeros".into()),
    );
    facts.push(part.detection.as_ref().map_or(
        "no detection mode, so no keys".into(),
        |detection| {
            let key = if detection.key == KeyStyle::FiveEdge {
                "five-edge"
            } else {
                "oe-pulse"
            };
            let readout = if detection.readout == Readout::Late {
                "late"
            } else {
                "early"
            };
            let short = detection.short_thresholds().map_or(
                "shorts are not detected".into(),
                |(from, up_to)| {
                    format!("a short is detected from {from} V and not up to {up_to} V")
                },
            );
            format!(
                "detection: {key} key, {readout} readout; {short} ({})",
                detection.source
            )
        },
    ));
    facts.extend(part.electrical.as_ref().map(|electrical| {
        let ([low, high], packages) = (
            electrical.current_ma,
            electrical
                .package_c_per_w
                .keys()
                .cloned()
                .collect::<Vec<_>>()
                .join(", "),
        );
        format!(
            "{low} to {high} mA an output; packages {packages} ({})",
            electrical.source
        )
    }));
    facts.extend(
        (!part.order_codes.is_empty())
            .then(|| format!("order codes: {}", part.order_codes.join(", "))),
    );
    let mut table = Table::new("<>><", ["figure", "below 4.5 V", "from 4.5 V", "source"]);
    for (parameter, figure) in Parameter::ALL
        .iter()
        .filter_map(|&parameter| Some((parameter, part.figure(parameter)?)))
    {
        let [low, high] = [(0, min < 4.5), (1, max >= 4.5)].map(|(column, runs)| {
            if runs {
                Time::from_ps(figure.by_supply[column].0).to_string()
            } else {
                "-".into()
            }
        });
        let typical = if figure.typical {
            "; typical, so not checked"
        } else {
            ""
        };
        table.row([
            parameter.meaning().into(),
            low,
            high,
            format!("{}{typical}", printable(&figure.citation())),
        ]);
    }
    let facts: String = facts
        .iter()
        .map(|fact| format!("  {}\n", printable(fact)))
        .collect();
    format!(
        "{BOLD}{}{BOLD:#} {}\n{facts}\n{}",
        printable(&part.name),
        printable(&part.maker),
        table.render("  ")
    )
}

/// How one trace fares on each part and supply, the fitting ones first.
pub fn fit_table(outcomes: &[Outcome]) -> String {
    let mut sorted: Vec<&Outcome> = outcomes.iter().collect();
    sorted.sort_by_key(|outcome| outcome.verdict());
    let mut table = Table::new("<<<", ["part", "fit", "why"]);
    for outcome in sorted {
        let named = outcome
            .findings
            .iter()
            .map(|finding| format!("{} ({})", finding.rule, finding.severity));
        let tightest = outcome
            .margins
            .iter()
            .filter_map(|margin| Some((margin.slack()?, margin.limit.name())))
            .min()
            .filter(|_| outcome.verdict() == Verdict::Pass);
        let unlimited = outcome
            .unchecked
            .iter()
            .filter(|entry| !entry.1.starts_with("no "))
            .map(|entry| format!("{} has no limit", entry.0));
        let why: Vec<_> = tightest
            .map(|(slack, name)| format!("least slack {slack}, on {name}"))
            .into_iter()
            .chain(named)
            .chain(unlimited)
            .collect();
        let fit = ["fits", "inconclusive", "no"][outcome.verdict() as usize];
        table.styled_row(
            [setup::part(&outcome.bus), fit.into(), why.join("; ")],
            verdict_style(outcome.verdict()).effects(anstyle::Effects::new()),
        );
    }
    table.render("")
}

/// A line for each rule.
pub fn rule_table() -> String {
    let mut table = Table::new("<<<", ["rule", "level", "fires when"]);
    for rule in Rule::ALL {
        table.row([
            rule.name().into(),
            rule.severity().to_string(),
            rule.checks()
                .split_inclusive(". ")
                .next()
                .unwrap_or_default()
                .trim()
                .into(),
        ]);
    }
    table.render("")
}

fn paragraphs(rule: Rule) -> [(&'static str, &'static str); 3] {
    [
        ("Fires when", rule.checks()),
        ("Why it matters", rule.why()),
        ("Fix", rule.fix()),
    ]
}

/// What a rule checks, why, and how to fix it.
pub fn explain(rule: Rule) -> String {
    let body: String = paragraphs(rule)
        .map(|(title, text)| format!("\n{BOLD}{title}{BOLD:#}\n  {text}\n"))
        .concat();
    format!("{BOLD}{rule}{BOLD:#} ({})\n{body}", rule.severity())
}

/// Every rule's text, as Markdown.
pub fn rule_manual() -> String {
    let section = |&rule: &Rule| {
        format!(
            "### `{rule}` ({})\n\n{}",
            rule.severity(),
            paragraphs(rule)
                .map(|(title, text)| format!("- **{title}:** {text}\n"))
                .concat()
        )
    };
    unstyled(&Rule::ALL.iter().map(section).collect::<Vec<_>>().join("\n"))
}
