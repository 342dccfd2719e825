//! Checks the trace that is named on the command line, and lists its frames.

fn main() -> Result<(), ledscope::Error> {
    let path = std::env::args()
        .nth(1)
        .unwrap_or_else(|| "traces/icarus-good.vcd".into());
    let report = ledscope::Check::new()
        .part("stp16dp05")
        .deny("warnings")
        .file(path)?;
    println!("{}\n{}", report.frames().join("\n"), report.diagnostics());
    std::process::exit(i32::from(!report.passed()))
}
