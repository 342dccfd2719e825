//! A writer that takes results one at a time gives a whole document.

use ledscope_check::{Bus, Options};
use ledscope_report::{Checked, JsonWriter, JunitWriter, ResultWriter, junit};
use ledscope_wave::{OpenOptions, Trace};

fn results() -> Vec<Checked> {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../traces/icarus-wrong-edge.vcd"
    );
    let trace = Trace::open(path.as_ref(), &OpenOptions::default()).unwrap();
    let bus = Bus::find(&trace, &Options::default()).unwrap();
    let outcome = ledscope_check::run(trace, vec![(bus, &mut ())])
        .unwrap()
        .remove(0);
    let unreadable = Checked::Unreadable {
        path: "</testsuites>".into(),
        message: "two\nlines".into(),
    };
    vec![outcome.into(), unreadable]
}

fn written(mut writer: impl ResultWriter, results: &[Checked]) -> String {
    let mut output = Vec::new();
    for checked in results {
        writer.add(checked, &mut output).unwrap();
    }
    writer.finish(&mut output).unwrap();
    String::from_utf8(output).unwrap()
}

#[test]
fn json_and_junit_come_out_whole_for_any_number_of_results() {
    let results = results();
    for count in 0..=results.len() {
        let results = &results[..count];
        assert_eq!(written(JunitWriter::default(), results), junit(results));
        let text = written(JsonWriter::default(), results);
        let document: serde_json::Value = serde_json::from_str(&text).unwrap();
        assert_eq!(document["traces"].as_array().unwrap().len(), count);
        assert!(text.ends_with("]\n}\n"));
    }
}
