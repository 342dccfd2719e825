//! The commands and their flags.

use std::process::Command;

const FLAGS: &[(&str, &str)] = &[
    (
        "check",
        "--format --report --leds -q --quiet --part --vdd --chain --bits --readout --clk --sdi \
         --le --oe --sdo --sdo-after --row --bus --sample-rate --timescale --from --to \
         --deglitch --expect --fold-repeats --allow --deny --skew --blanking --rext --vled --vf \
         --package --ambient -j --jobs --config --no-config",
    ),
    (
        "decode",
        "--format --part --vdd --chain --bits --readout --clk --sdi --le --oe --sdo --sdo-after \
         --row --bus --sample-rate --timescale --from --to --deglitch --expect --fold-repeats \
         --allow --deny --skew --blanking --rext --vled --vf --package --ambient -j --jobs \
         --config --no-config",
    ),
    (
        "signals",
        "--format --part --vdd --chain --bits --readout --clk --sdi --le --oe --sdo --sdo-after \
         --row --bus --sample-rate --timescale --from --to --deglitch --expect --fold-repeats \
         --allow --deny --skew --blanking --rext --vled --vf --package --ambient -j --jobs \
         --config --no-config",
    ),
    (
        "snapshot",
        "--update --times --part --vdd --chain --bits --readout --clk --sdi --le --oe --sdo \
         --sdo-after --row --bus --sample-rate --timescale --from --to --deglitch --expect \
         --fold-repeats --allow --deny --skew --blanking --rext --vled --vf --package --ambient \
         -j --jobs --config --no-config",
    ),
    (
        "diff",
        "--part --vdd --chain --bits --readout --clk --sdi --le --oe --sdo --sdo-after --row \
         --bus --sample-rate --timescale --from --to --deglitch --expect --fold-repeats --allow \
         --deny --skew --blanking --rext --vled --vf --package --ambient -j --jobs --config \
         --no-config",
    ),
    (
        "plot",
        "-o --output --kind --rule --part --vdd --chain --bits --readout --clk --sdi --le --oe \
         --sdo --sdo-after --row --bus --sample-rate --timescale --from --to --deglitch \
         --expect --fold-repeats --allow --deny --skew --blanking --rext --vled --vf --package \
         --ambient -j --jobs --config --no-config",
    ),
    (
        "sim",
        "--top --simulator --wave --stop-after --fault --timeout --format --report --leds -q \
         --quiet -D --define -I --include -P --parameter --plusarg --compiler-arg --part --vdd \
         --chain --bits --readout --bus --expect --fold-repeats --allow --deny --skew --rext \
         --vled --vf --package --ambient -j --jobs --config --no-config",
    ),
    (
        "attach",
        "--fault --timeout --format --report --leds -q --quiet --part --vdd --chain --bits \
         --readout --bus --expect --fold-repeats --allow --deny --skew --rext --vled --vf \
         --package --ambient -j --jobs --config --no-config",
    ),
    (
        "generate",
        "-o --output --part --vdd --chain --bits --readout -j --jobs --config --no-config",
    ),
    (
        "parts",
        "--toml --fit --part --vdd --chain --bits --readout --clk --sdi --le --oe --sdo \
         --sdo-after --row --bus --sample-rate --timescale --from --to --deglitch --expect \
         --fold-repeats --allow --deny --skew --blanking --rext --vled --vf --package --ambient \
         -j --jobs --config --no-config",
    ),
    ("explain", "--markdown -j --jobs --config --no-config"),
];

#[test]
fn every_released_flag_is_still_taken() {
    for (command, flags) in FLAGS {
        for flag in flags.split_whitespace() {
            // The flag after it is unknown, so the command stops before it does anything.
            let output = Command::new(env!("CARGO_BIN_EXE_ledscope"))
                .args([command, flag, "--no-such-flag"])
                .output()
                .unwrap();
            let message = String::from_utf8_lossy(&output.stderr);
            let is_refused = message.contains(&format!("unexpected argument '{flag}'"))
                || message.contains("unrecognized subcommand");
            assert!(!is_refused, "ledscope {command} {flag}: {message}");
        }
    }
}
