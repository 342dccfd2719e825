//! The fast reader against the `vcd` crate, for any chunk size and thread count.

use std::collections::BTreeMap;

use ledscope_wave::{Level, Levels, Probe, Step, Time};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{open, open_file, options, steps};

/// Ids that look like other tokens, with their widths.
const NETS: [(&str, u32); 9] = [
    ("!", 1),
    ("#1", 1),
    ("#", 3),
    ("b", 1),
    ("$", 4),
    ("0", 1),
    ("b1", 2),
    ("long_id_9", 1),
    ("abc", 1),
];

/// `tidy` keeps to the lines that the fast path takes.
fn token(tidy: bool) -> impl Strategy<Value = (u64, String)> {
    let change = (
        0..NETS.len(),
        "[01xz]{4}",
        1..=4u32,
        any::<bool>(),
        prop::sample::select(vec![" ", " ", "\n", "  "]),
    )
        .prop_map(move |(net, digits, length, vector, blank)| {
            let ((id, width), blank) = if tidy && net == 7 {
                (NETS[0], " ")
            } else {
                (NETS[net], if tidy { " " } else { blank })
            };
            if vector && !tidy || width > 1 {
                format!("b{}{blank}{id}", &digits[..length.min(width) as usize])
            } else {
                format!("{}{id}", &digits[..1])
            }
        });
    prop_oneof![
        8 => change.prop_map(|text| (0, text)),
        4 => prop_oneof![8 => 0..3u64, 8 => 0..10u64.pow(8), 1 => 0..10u64.pow(13)].prop_map(move |step| (step + u64::from(tidy), "#".into())),
        1 => Just((0, if tidy { "0!" } else { "$comment\n#7\n1!\n#999999999999999\nb0 \n$end" }.into())),
    ]
}

fn text() -> impl Strategy<Value = String> {
    let tokens =
        |tidy, blanks| prop::collection::vec((token(tidy), prop::sample::select(blanks)), 0..300);
    prop_oneof![
        tokens(false, vec!["\n", "\n", "\n", " ", "\r\n"]),
        tokens(true, vec!["\n", "\r\n"])
    ]
    .prop_map(|tokens| {
        let vars: String = NETS
            .iter()
            .map(|(id, width)| format!("$var wire {width} {id} s $end\n"))
            .collect();
        let mut now = 0;
        let body = tokens.into_iter().map(|((step, text), blank)| {
            now += step;
            if text == "#" {
                format!("#{now}{blank}")
            } else {
                text + blank
            }
        });
        format!(
            "$timescale 1 ps $end\n{vars}$enddefinitions $end\n{}",
            body.collect::<String>()
        )
    })
}

fn with_vcd_crate(text: &str, probes: &[Probe]) -> Vec<Step> {
    // The crate keeps ids as numbers, and takes no longer ones.
    let text = text.replace("long_id_9", "L9");
    let ids = NETS.map(|net| {
        net.0
            .replace("long_id_9", "L9")
            .parse::<vcd::IdCode>()
            .unwrap()
    });
    let mut parser = vcd::Parser::new(text.as_bytes());
    parser.parse_header().unwrap();
    let (mut now, mut levels, mut by_time) = (0, Levels::unknown_for(probes), BTreeMap::new());
    for command in parser {
        let (id, digits): (_, Vec<vcd::Value>) = match command.unwrap() {
            vcd::Command::ChangeScalar(id, value) => (id, vec![value]),
            vcd::Command::ChangeVector(id, vector) => (id, vector.iter().collect()),
            vcd::Command::Timestamp(time) => {
                now = time;
                continue;
            }
            _ => continue,
        };
        for (pin, probe) in probes
            .iter()
            .enumerate()
            .filter(|(_, probe)| ids[probe.net.unwrap() as usize] == id)
        {
            let extension = if digits[0] == vcd::Value::V1 {
                vcd::Value::V0
            } else {
                digits[0]
            };
            let level = match digits
                .iter()
                .rev()
                .nth(probe.offset as usize)
                .unwrap_or(&extension)
            {
                vcd::Value::V0 => Level::Low,
                vcd::Value::V1 => Level::High,
                _ => Level::Unknown,
            };
            levels.set(pin, level);
        }
        by_time.insert(now, levels);
    }
    let mut before = Levels::unknown_for(probes);
    by_time
        .into_iter()
        .filter(|step| std::mem::replace(&mut before, step.1) != step.1)
        .map(|(time, levels)| Step::new(Time::from_ps(time as i64), levels))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_chunking_agrees_with_the_vcd_crate(text in text(), chosen in prop_oneof![1..512u32, Just(0b1_0010_1011)], chunk in prop_oneof![1..40usize, 40..400usize, Just(1 << 20)], threads in 1..5usize, piped: bool) {
        let probes: Vec<_> = (0..).zip(NETS).filter(|(net, _)| chosen >> net & 1 == 1).flat_map(|(net, (_, width))| (0..width).map(move |offset| Probe::new(net, offset))).collect();
        let options = options(|options| options.chunk_bytes = Some(chunk));
        let trace = if piped { open(&text, &options).unwrap() } else { open_file(&text, &options).0 };
        let ours = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| steps(trace, &probes)).unwrap();
        prop_assert_eq!(ours, (with_vcd_crate(&text, &probes), Vec::new()));
    }

    #[test]
    fn damage_gives_the_same_message_for_any_chunking(text in text(), place: prop::sample::Index, byte in prop::sample::select(b"\0 \n\r\t#br$1?".to_vec()), cut: bool, chunk in prop_oneof![Just(1), 1..200usize]) {
        let (header, mut bytes) = (text.find("$enddefinitions $end").unwrap() + 21, (text + "#0 ").into_bytes());
        let at = header + place.index(bytes.len() - header);
        bytes[at] = byte;
        bytes.truncate(if cut { at + 1 } else { bytes.len() - 3 });
        let read = |chunk| steps(open(&bytes, &options(|options| options.chunk_bytes = Some(chunk))).unwrap(), &[Probe::new(0, 0), Probe::new(8, 0)]);
        prop_assert_eq!(read(chunk), read(1 << 20));
    }
}
