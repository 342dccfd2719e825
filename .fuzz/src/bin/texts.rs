//! Expectations, snapshots, part files, pixel maps, file lists, pin names, times, rates and faults.
#![no_main]

use ledscope_check::{Expectation, Options, PixelMap};
use ledscope_report::{Comparison, ComparisonReport, Snapshot};

const TRACE: &str = "$timescale 1ns $end $var wire 1 ! clk $end $var wire 4 \" sdi [3:0] $end $var wire 1 # le $end $enddefinitions $end \
                     #0 0! b1 \" 0# #50 1! #100 0! 1# #150 0# #200 1# #250 0#\n";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = text
        .parse::<ledscope_wave::Time>()
        .map(|time| time.rounded().to_string());
    let _ = text
        .parse::<ledscope_wave::SamplePeriod>()
        .map(|period| period.to_string());
    let _ = (
        text.parse::<ledscope_wave::Timescale>(),
        text.parse::<ledscope_sim::LedFault>(),
    );
    let _ = Snapshot::parse("a", text).map(|stored| {
        for other in [
            "ledscope snapshot 1\nframe 12\n",
            "ledscope snapshot 2\nframe 12 row 1\n",
        ] {
            let other = Snapshot::parse("b", other).unwrap();
            let mut report = ComparisonReport::default();
            report.add(&Comparison::of_snapshots("a", Some(&stored), &other, []));
            drop((
                report.finish(),
                other.note_on_format(&stored),
                other.among_buses_of(&stored),
            ));
        }
    });
    match ledscope_model::Part::from_toml(text) {
        Ok(part) => drop(ledscope_report::part_sheet(&part)),
        Err(error) => drop(ledscope_check::Error::at(
            "part",
            text,
            error.span,
            &error.message,
        )),
    }
    let list = std::path::Path::new("list.f");
    let _ = ledscope_sim::sources::Sources::default().add_list(list, &|path| {
        Ok(if path == list {
            text.into()
        } else {
            String::new()
        })
    });
    let mut options = Options::default();
    options.expectation = Expectation::parse("expected", text).ok();
    options.panel.map = PixelMap::parse("map", text).ok();
    options.panel.keeps_pictures = options.panel.map.is_some();
    options
        .pins
        .sdi
        .extend((text.len() < 24).then(|| text.into()));
    if options.expectation.is_some() || options.panel.map.is_some() || text.len() < 24 {
        ledscope_fuzz::check(0, TRACE.into(), options);
    }
});
