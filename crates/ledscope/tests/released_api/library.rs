//! What `ledscope` exports.

use std::fmt::{Debug, Display};
use std::io::Read;
use std::path::Path;

use ledscope::{Bench, Check, Error, Finding, Led, Report};

implements!(Bench: Send, Sync, Debug, Clone);
const _: fn(&mut Bench, bool) -> &mut Bench = Bench::clk;
const _: fn(&mut Bench, bool) -> &mut Bench = Bench::sdi;
const _: fn(&mut Bench, bool) -> &mut Bench = Bench::le;
const _: fn(&mut Bench, bool) -> &mut Bench = Bench::oe_n;
const _: fn(&mut Bench, u64) -> &mut Bench = Bench::wait_ns;
const _: fn(&mut Bench, u64) -> &mut Bench = Bench::wait_ps;
const _: fn(&mut Bench, usize, usize, Led) -> &mut Bench = Bench::led;
const _: fn(&Bench) -> Option<bool> = Bench::sdo;
const _: fn(&Bench) -> String = Bench::outputs;
const _: fn(Bench) -> Report = Bench::finish;

implements!(Check: Send, Sync, Debug, Clone, Default);
const _: fn() -> Check = Check::new;
const _: fn(Check, &str) -> Check = Check::part;
const _: fn(Check, &str) -> Check = Check::part_toml;
const _: fn(Check, f64) -> Check = Check::vdd;
const _: fn(Check, usize) -> Check = Check::chain;
const _: fn(Check, usize) -> Check = Check::bits;
const _: fn(Check, &str) -> Check = Check::readout;
const _: fn(Check, &str) -> Check = Check::clk;
const _: fn(Check, &str) -> Check = Check::sdi;
const _: fn(Check, &str) -> Check = Check::le;
const _: fn(Check, &str) -> Check = Check::oe;
const _: fn(Check, &str) -> Check = Check::sdo;
const _: fn(Check, &str) -> Check = Check::sample_rate;
const _: fn(Check, &str) -> Check = Check::timescale;
const _: fn(Check, &str) -> Check = Check::expect;
const _: fn(Check, &str) -> Check = Check::allow;
const _: fn(Check, &str) -> Check = Check::deny;
fn check_file(this: &Check, path: impl AsRef<Path>) -> Result<Report, Error> {
    Check::file(this, path)
}
fn check_reader(this: &Check, input: impl Read + Send + 'static) -> Result<Report, Error> {
    Check::reader(this, input)
}
const _: fn(&Check) -> Result<Bench, Error> = Check::bench;

const _: fn(Error) -> ledscope_check::Error = |same| same;

implements!(Finding: Send, Sync, Debug, Clone, PartialEq, Eq);
fn finding_fields(this: Finding) {
    let _: &'static str = this.rule;
    let _: String = this.severity;
    let _: u64 = this.count;
    let _: i64 = this.time_ps;
    let _: String = this.message;
}

const _: fn(Led) -> ledscope_model::Led = |same| same;

implements!(Report: Send, Sync, Debug, Clone, Display);
const _: fn(&Report) -> bool = Report::passed;
const _: fn(&Report) -> Vec<&str> = Report::frames;
const _: fn(&Report) -> Vec<Finding> = Report::findings;
const _: fn(&Report) -> String = Report::diagnostics;
const _: fn(&Report) -> String = Report::json;
