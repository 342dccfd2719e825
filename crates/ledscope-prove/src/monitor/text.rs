//! Writes the monitor.

use std::fmt::Write;

use ledscope_check::{Outcome, Rule};
use ledscope_wave::printable;

use super::figures::{Value, figures};
use super::properties::{WATCHED, output};
use crate::design::steps::Steps;

pub const MODULE: &str = "ledscope_monitor";

const BODY: &str = include_str!("../../hdl/monitor_body.vh");
const PARTS: [&str; 10] = [
    include_str!("../../hdl/ledscope_interval.v"),
    include_str!("../../hdl/ledscope_timing.v"),
    include_str!("../../hdl/ledscope_keys.v"),
    include_str!("../../hdl/ledscope_latch.v"),
    include_str!("../../hdl/ledscope_frames.v"),
    include_str!("../../hdl/ledscope_presence.v"),
    include_str!("../../hdl/ledscope_lane.v"),
    include_str!("../../hdl/ledscope_sdo.v"),
    include_str!("../../hdl/ledscope_detection.v"),
    include_str!("../../hdl/ledscope_ghosts.v"),
];

const FIXED_PORTS: &str = "    input  wire step_i,
    // Low until the pins have their first levels, then high for good.
    input  wire watch_i,
    input  wire clk_i,
    input  wire [LANES-1:0] sdi_i,
    input  wire le_i,
    input  wire oe_ni,
    input  wire [ROW_LINES-1:0] row_i,
    input  wire [LANES-1:0] sdo_i,
    // With MODELS_SDO, assume this, and sdo_i comes from a model of the chips.
    output wire sdo_fits_o,
    // A working controller can make each of these high.
    output wire frame_o,
    output wire holds_one_o,
    output wire lights_one_o,
    // Each of these is high in the step in which its rule fires.
";

/// The whole file. `survey` is any outcome for the bus, and `asserted` are the rules that get an assertion.
pub fn write(survey: &Outcome, steps: Steps, models_sdo: bool, asserted: &[Rule]) -> String {
    let part = &survey.bus.options.part;
    let stepping = match steps.are_half_cycles {
        true => {
            "once in each half of a clock cycle: in SymbiYosys, use `multiclock on` and the global clock"
        }
        false => "once in each clock cycle: connect the design's clock",
    };
    let mut text = format!(
        "// The rules of the {} at {} V, as written by `ledscope prove`. Times are counted in steps of {}.\n\
         // step_i rises {stepping}.\n\
         // Tie oe_ni, row_i and sdo_i low if they are missing. With FORMAL defined, the rules are asserted.\n\
         module {MODULE} #(\n",
        printable(&part.name),
        part.vdd(),
        steps.start(1),
    );

    let figures = figures(survey, steps, models_sdo);
    for (position, figure) in figures.iter().enumerate() {
        let name = figure.name;
        let _ = match figure.value {
            Value::Number(number) => write!(text, "    parameter integer {name} = {number}"),
            Value::Switch(is_on) => {
                write!(text, "    parameter [0:0] {name} = {}", u8::from(is_on))
            }
        };
        if position + 1 < figures.len() {
            text.push(',');
        }
        if !figure.source.is_empty() {
            let _ = write!(text, "  // {}", printable(&figure.source));
        }
        text.push('\n');
    }

    let declare = |&rule: &Rule| format!("    output wire {}", output(rule));
    let outputs: Vec<String> = WATCHED.iter().map(declare).collect();
    let _ = write!(
        text,
        ") (\n{FIXED_PORTS}{}\n);\n{BODY}",
        outputs.join(",\n")
    );

    text += "\n`ifdef FORMAL\n  always @* begin\n";
    for &rule in asserted {
        let label = rule.name().replace('-', "_");
        let _ = writeln!(text, "    no_{label} : assert (!{});", output(rule));
    }
    text += "    latches_a_frame : cover (frame_o);\n  end\n`endif\nendmodule\n\n";
    text + &PARTS.join("\n")
}
