//! Glitches on CLK and LE that only a running simulation shows.

use ledscope_wave::{Step, Time};

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, RuleSpec};

pub const RULE: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "In a live simulation, CLK or LE goes and comes back within one time step. The model \
        ignores the pulse, and a waveform file does not hold it.",
    why: "It is a hazard in logic that drives the pin. With real gate delays the pulse has a \
        width, and the chips may shift or latch on it.",
    fix: "Drive the pin straight from a register, or gate a clock with a signal that changes \
        only while the clock is low.",
    needs: &[Need::LivePulses],
    doubted_by: &[],
    limits: &[],
    example: Example::Testbench {
        bad: &[
            "module tb;",
            "  reg clk = 0, le = 0, shifting = 1;",
            "  ledscope_chain leds (clk & shifting, 1'b1, le, !le, , );",
            "  always #50 clk = !clk;",
            "  initial begin",
            "    repeat (17) @(posedge clk);",
            "    shifting <= 0;",
            "    #100 le = 1; #200 le = 0; #100 $finish;",
            "  end",
            "endmodule",
        ],
        good: &[
            "module tb;",
            "  reg clk = 0, le = 0, shifting = 1;",
            "  ledscope_chain leds (clk & shifting, 1'b1, le, !le, , );",
            "  always #50 clk = !clk;",
            "  initial begin",
            "    repeat (16) @(posedge clk);",
            "    @(negedge clk) shifting <= 0;",
            "    #100 le = 1; #200 le = 0; #100 $finish;",
            "  end",
            "endmodule",
        ],
    },
};

/// Flags the pulses up to `end`. `steps` are the last before that, and the first of them has number `first_step`.
pub fn check(context: &mut RuleContext<'_>, steps: &[Step], first_step: u64, end: Time) {
    let Some(pulses) = &context.plan.zero_width_pulses else {
        return;
    };
    let start = steps.first().map_or(end, |first| first.time());
    while let Some((pin, time)) = pulses.take_until(end) {
        // `--from` has left out what came before the first step.
        if first_step == 0 && time < start {
            continue;
        }
        let step = first_step + steps.partition_point(|step| step.time() < time) as u64;
        context.flag(Rule::ZeroWidthPulse, Place { time, step }, || {
            format!("{pin} has a pulse of no width")
        });
    }
}
