//! Traces that real simulators write from testbenches/speed/.

use crate::measure::Run;
use crate::{Result, cache};

#[derive(Clone, Copy)]
pub enum Simulator {
    Icarus,
    Verilator,
    VerilatorToFst,
    Ghdl,
}

#[derive(Clone, Copy)]
pub struct Simulation {
    pub simulator: Simulator,
    /// The amount of other logic, at ten signals a tile.
    pub tiles: u32,
    pub frames: u32,
}

impl Simulation {
    /// Runs it unless its trace is there already, and returns the trace's size in MB.
    pub fn write(self, name: &str) -> Result<f64> {
        let script = self.script(name);
        let sources = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/../../testbenches/speed/led_sign"
        );
        let verilog = std::fs::read_to_string(format!("{sources}.sv"))?;
        let vhdl = std::fs::read_to_string(format!("{sources}.vhd"))?;
        let recipe = [script.as_str(), &verilog, &vhdl].join("\n");
        cache::ensure(name, &recipe, || Run::script(&script).once().map(drop))
    }

    fn script(self, name: &str) -> String {
        let Self { tiles, frames, .. } = self;
        let verilog = r#""$ROOT/testbenches/speed/led_sign.sv""#;
        let verilator = |trace: &str| {
            format!(
                "verilator --binary {trace} -GTILES={tiles} -GFRAMES={frames} --Mdir verilated {verilog}
                verilated/Vled_sign +wave={name}
                rm -r verilated"
            )
        };
        match self.simulator {
            Simulator::Icarus => format!(
                "iverilog -g2012 -Pled_sign.TILES={tiles} -Pled_sign.FRAMES={frames} -o sign {verilog}
                vvp sign +wave={name}"
            ),
            Simulator::Verilator => verilator("--trace"),
            Simulator::VerilatorToFst => verilator("--trace-fst"),
            Simulator::Ghdl => format!(
                r#"ghdl -a --std=08 "$ROOT/testbenches/speed/led_sign.vhd"
                ghdl --elab-run --std=08 led_sign -gTILES={tiles} -gFRAMES={frames} --vcd={name}"#
            ),
        }
    }
}
