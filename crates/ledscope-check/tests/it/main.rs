//! The rules and the decoder, on traces that are built here and share no code with the product.

mod causes;
mod decoding;
mod design;
mod discovery;
mod expectations;
mod hunt;
mod late_start;
mod lights;
mod lost_samples;
mod pins;
mod properties;
mod rules;
mod sampled;
mod silent_faults;
mod tied_pins;
mod wave;

use std::io::Cursor;

use ledscope_check::{
    Bus, ChainLength, Error, Event, Expectation, Observer, Options, Outcome, Rule, Severity, Waiver,
};
use ledscope_model::Part;
use ledscope_wave::{OpenOptions, Time, Trace};

/// Each event in a few words.
#[derive(Default)]
struct Events(Vec<String>);

impl Observer for Events {
    fn event(&mut self, event: Event<'_>, _: u64) {
        let lanes = |lanes: &[ledscope_model::Bits]| {
            lanes
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join("+")
        };
        self.0.push(match event {
            Event::Frame(frame) => format!(
                "{}{}",
                lanes(&frame.data),
                if frame.open { "(open)" } else { "" }
            ),
            Event::Configuration(frame) => format!("config:{}", lanes(&frame.data)),
            Event::Mode { mode, .. } => mode.to_string(),
            Event::Detection(found) => format!(
                "result:{}{:?}",
                lanes(&found.result),
                found
                    .faults
                    .iter()
                    .map(|fault| (fault.chip, fault.channel))
                    .collect::<Vec<_>>()
            ),
            Event::Power { chip, shutdown, .. } => {
                format!("{}:{chip}", if shutdown { "shutdown" } else { "active" })
            }
            Event::Register(write) => format!("register{}:{}", write.number, lanes(&write.data)),
            Event::Levels(picture) => format!("levels{}", picture.index),
            _ => unreachable!(),
        });
    }
}

/// Reads settings such as `part=tlc5926 chain=2 rate=100MHz`. The chain is one chip unless `chain=auto`.
fn settings(text: &str) -> (OpenOptions, Options) {
    let (mut open, mut options) = (OpenOptions::default(), Options::default());
    options.chain = Some(ChainLength::Chips(1));
    // Most scripts leave OE high. `must-light` takes this back.
    let always = Time::MIN..=Time::MAX;
    options.waivers = vec![Waiver::new(Rule::NeverLit, always, "dark")];
    for (key, value) in text
        .split_whitespace()
        .map(|setting| setting.split_once('=').unwrap_or((setting, "")))
    {
        match key {
            "part" => options.part = Part::built_in(value).unwrap(),
            "vdd" | "readout" => {
                options.part = options
                    .part
                    .configured(value.parse().ok(), value.parse().ok())
                    .unwrap()
            }
            "chain" => options.chain = value.parse().ok().map(ChainLength::Chips),
            "bits" => options.chain = value.parse().ok().map(ChainLength::Bits),
            "rate" => open.sample_period = Some(value.parse().unwrap()),
            "chunk" => open.chunk_bytes = value.parse().ok(),
            "skew" => options.skew = value.parse().unwrap(),
            "blanking" => options.blanking = value.parse().ok(),
            "after" => options.sdo_after = value.parse().ok(),
            "expect" => {
                options.expectation =
                    Some(Expectation::parse("e", &value.replace('/', "\n")).unwrap())
            }
            "must-light" => options.waivers.clear(),
            "from" => {
                open.from = Some(value.parse().unwrap());
                options.starts_late = true;
            }
            "fold" => options.fold_repeats = true,
            "detail" => options.detail = true,
            "clk" => options.pins.clk = Some(value.into()),
            "le" => options.pins.le = Some(value.into()),
            "oe" => options.pins.oe = Some(value.into()),
            "sdi" => options.pins.sdi.push(value.into()),
            "sdo" => options.pins.sdo.push(value.into()),
            "row" => options.pins.rows.push(value.into()),
            _ => panic!("{key}"),
        }
    }
    (open, options)
}

fn run_with(
    vcd: &str,
    (open, options): (OpenOptions, Options),
) -> Result<(Outcome, String), Error> {
    let (trace, mut events) = (
        Trace::from_reader("t", Cursor::new(vcd.to_owned()), &open)?,
        Events::default(),
    );
    let bus = Bus::find(&trace, &options)?;
    let outcome = ledscope_check::run(trace, vec![(bus, &mut events)])?.remove(0);
    Ok((outcome, events.0.join(" ")))
}

/// Checks a [`wave`] script in one batch and in many, which must agree.
fn run(options: &str, script: &str) -> (Outcome, String) {
    let [whole, pieces] = ["", "chunk=50"].map(|chunk| {
        run_with(&wave::vcd(script), settings(&format!("{options} {chunk}"))).unwrap()
    });
    assert_eq!(
        first_difference(&whole, &pieces),
        None,
        "{options}: {script}"
    );
    whole
}

/// The text around the first place where two results differ, which are too long to read whole.
fn first_difference<T: std::fmt::Debug>(one: &T, other: &T) -> Option<[String; 2]> {
    let texts = [one, other].map(|result| format!("{result:?}"));
    if texts[0] == texts[1] {
        return None;
    }
    let pairs = texts[0].chars().zip(texts[1].chars());
    let same = pairs.take_while(|(one, other)| one == other).count();
    Some(texts.map(|text| {
        text.chars()
            .skip(same.saturating_sub(200))
            .take(300)
            .collect()
    }))
}

/// Such as `sdi-setup:2 le-race?:1`, where `?` is inconclusive.
fn findings(outcome: &Outcome) -> String {
    let each = outcome.findings.iter().map(|found| {
        format!(
            "{}{}:{}",
            found.rule,
            if found.severity == Severity::Inconclusive {
                "?"
            } else {
                ""
            },
            found.count
        )
    });
    each.collect::<Vec<_>>().join(" ")
}

/// Each row is settings, a script and its findings.
fn assert_findings(rows: &[(&str, &str, &str)]) {
    let seen = rows.iter().map(|&(options, script, wanted)| {
        (options, script, wanted, findings(&run(options, script).0))
    });
    let wrong: Vec<_> = seen.filter(|row| row.2 != row.3).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
