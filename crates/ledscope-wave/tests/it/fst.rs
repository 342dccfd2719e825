//! FST as GTKWave's converter and Icarus write it, against the same run as VCD.

use std::fmt::Write;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use ledscope_wave::{OpenOptions, Step, Trace};

use crate::{all_bits, describe, open_file, read, steps};

/// LZ4, FastLZ, zlib, and a whole file in gzip.
const PACKINGS: [&str; 4] = ["--fourpack", "--fastpack", "--zlibpack", "--compress"];

fn run(folder: &Path, script: &str) {
    let output = Command::new("sh")
        .args(["-ec", script])
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{script}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
}

fn open(path: &Path) -> Trace {
    Trace::open(path, &OpenOptions::default()).unwrap()
}

fn content(path: &Path) -> (Vec<Step>, Vec<Option<u64>>) {
    let probes = all_bits(&open(path));
    (
        steps(open(path), &probes).unwrap().0,
        open(path).count_rises().unwrap().0,
    )
}

/// Has a clock with an alias and a twin, noise that repeats from far back, a vector, a real, and times that repeat.
fn mixed_vcd(steps: u32) -> String {
    let mut text = String::from(
        "$timescale 100fs $end\n$scope module top $end\n$var wire 1 ! clk $end\n$var real 64 \" level $end\n\
         $var wire 1 # twin $end\n$var wire 11 $ bus [10:0] $end\n$scope module inner $end\n$var wire 1 ! clk $end\n\
         $var wire 1 % noise $end\n$var wire 1 & idle $end\n$upscope $end\n$upscope $end\n$enddefinitions $end\n",
    );
    for step in 0..steps {
        let noise = (step % 7000 + 1)
            .wrapping_pow(3)
            .wrapping_mul(2_654_435_761)
            >> 21;
        writeln!(text, "#{}\n{1}!\n{1}#", 3 + step * 25, step % 2).unwrap();
        writeln!(text, "{}%", b"0101xzhl"[noise as usize % 8] as char).unwrap();
        match step % 17 {
            0 => writeln!(text, "r{step}.5 \"\nbz1x0 $\n0%\n1%"),
            _ => writeln!(text, "b{noise:b} $"),
        }
        .unwrap();
    }
    text
}

#[test]
fn every_packing_gives_what_the_vcd_gives() {
    let folder = tempfile::tempdir().unwrap();
    // The long one has chains that take several pieces, and FastLZ's second level.
    for steps in [20, 2000, 90_000] {
        fs::write(folder.path().join("a.vcd"), mixed_vcd(steps)).unwrap();
        let wanted = content(&folder.path().join("a.vcd"));
        assert_eq!(wanted.1[0], Some(u64::from(steps) / 2));
        for packing in PACKINGS {
            run(folder.path(), &format!("vcd2fst {packing} a.vcd a.fst"));
            assert!(
                content(&folder.path().join("a.fst")) == wanted,
                "{steps} steps, {packing}"
            );
        }
    }
}

#[test]
fn damage_to_any_byte_gives_steps_or_an_error() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.vcd"), mixed_vcd(50)).unwrap();
    for packing in &PACKINGS[..2] {
        run(folder.path(), &format!("vcd2fst {packing} a.vcd a.fst"));
        let sound = fs::read(folder.path().join("a.fst")).unwrap();
        let (trace, file) = open_file(&sound, &OpenOptions::default());
        let probes = all_bits(&trace);
        let mut refusals = 0;
        // The header's texts are left out.
        for at in (0..74).chain(330..sound.len()) {
            let mut damaged = sound.clone();
            damaged[at] ^= [0x40, 0x81, 0xff][at % 3];
            fs::write(file.path(), damaged).unwrap();
            let opened = || Trace::open(file.path(), &OpenOptions::default());
            let counted = opened().and_then(Trace::count_rises);
            let read = opened()
                .map_err(|error| error.to_string())
                .and_then(|trace| steps(trace, &probes));
            refusals += usize::from(read.is_err() && counted.is_err());
            assert!(
                read.unwrap_or_default()
                    .0
                    .is_sorted_by_key(|step| step.time())
            );
        }
        assert!(refusals > 100, "{refusals}");
        for length in [100, 400, sound.len() - 1] {
            assert!(
                read(&sound[..length]).starts_with("t: the FST file is damaged: the block at byte")
            );
        }
    }
}

/// Stores a block of values at each `$dumpflush`. With `HANG` it then waits to be killed.
const TESTBENCH: &str = "`timescale 1ns/1ns
module tb;
  reg clk = 0;
  reg [2:0] count = 0;
  always #5 clk = !clk;
  always @(posedge clk) count <= count + 1;
  initial begin
    $dumpfile(`FILE);
    $dumpvars;
    #22 $dumpflush;
`ifdef HANG
    #20 $display(\"waiting\");
    $fflush;
    if ($fgetc(32'h8000_0000)) $finish;
`endif
    #13 $dumpoff;
    #17 $dumpon;
    #20 $dumpflush;
    #21 $finish;
  end
endmodule
";

#[test]
fn blocks_and_blackouts_join_as_in_the_vcd() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("tb.v"), TESTBENCH).unwrap();
    run(
        folder.path(),
        r#"iverilog -DFILE='"a.vcd"' tb.v; vvp a.out; iverilog -DFILE='"a.fst"' tb.v; vvp a.out -fst"#,
    );
    let wanted = content(&folder.path().join("a.vcd"));
    assert_eq!(wanted.0.iter().filter(|step| step.is_gap()).count(), 1);
    assert_eq!(content(&folder.path().join("a.fst")), wanted);
}

#[test]
fn an_interrupted_run_is_read_with_its_hier_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("tb.v"), TESTBENCH).unwrap();
    run(folder.path(), r#"iverilog -DHANG -DFILE='"a.fst"' tb.v"#);
    let mut simulator = Command::new("vvp")
        .args(["a.out", "-fst"])
        .current_dir(folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut said = BufReader::new(simulator.stdout.take().unwrap()).lines();
    assert!(said.any(|line| line.unwrap() == "waiting"));
    simulator.kill().unwrap();
    simulator.wait().unwrap();

    let path = folder.path().join("a.fst");
    let describe_file =
        || describe(Trace::open(&path, &OpenOptions::default()).map_err(|error| error.to_string()));
    assert_eq!(
        describe_file(),
        "0:0000 5000:1001 10000:0001 15000:1010 20000:0010 \
         the simulator did not close the file, so the run after 20 ns is not in it; it was read up to there"
    );
    assert!(read(fs::read(&path).unwrap()).ends_with("give the FST file's path instead of a pipe"));
    fs::remove_file(folder.path().join("a.fst.hier")).unwrap();
    assert!(describe_file().contains("a.fst.hier, which cannot be opened"));
}
