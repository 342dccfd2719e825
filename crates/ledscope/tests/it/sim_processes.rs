//! Nothing is lost and nothing is left, however a run ends.

use std::os::unix::process::ExitStatusExt;

use crate::support::Desk;

/// For the shell: waits up to 30 s for a condition.
const AWAIT: &str = "await() { for _ in $(seq 600); do eval \"$1\" && return; sleep 0.05; done; echo \"never: $1\"; exit 9; }";
const IS_GONE: &str = "! ps -o stat= -p $(cat pid) | grep -qv Z";
const DRIVER: &str = "ledscope sim testbenches/tb_spi_driver.v -q";

#[test]
fn a_tool_ends_with_ledscope_in_any_process_group() {
    let desk = Desk::new();
    desk.write("tool", "echo $$ > pid; exec sleep 100");
    for launcher in [
        "",
        "timeout 100",
        "setsid --wait",
        "env -i PATH=$PATH setsid --wait",
    ] {
        for signal in ["KILL", "TERM"] {
            desk.ok(&format!(
                "{AWAIT}; rm -f pid; mkdir -p tmp
                TMPDIR=$PWD/tmp ledscope attach --report r.html -- {launcher} sh tool &
                await '[ -s pid ]'; kill -{signal} $!
                await '{IS_GONE}'; await '[ -z \"$(ls -A tmp; ls -A | grep -e .ledscope -e r.html)\" ]'"
            ));
        }
    }
    // This one's parent is gone before the time is up.
    desk.refuses(
        "ledscope attach --timeout 2s -- sh -c '(setsid sh tool &); sleep 100'",
        "did not end within 2 s",
    );
    desk.ok(&format!("{AWAIT}; await '{IS_GONE}'"));
}

#[test]
fn ledscope_dies_of_a_signal_unless_its_parent_ignores_it() {
    let desk = Desk::new();
    for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let line = format!(
            "exec env --default-signal ledscope attach -- sh -c 'kill -{name} $PPID; sleep 100'"
        );
        assert_eq!(desk.command(&line).status().unwrap().signal(), Some(number));
    }
    desk.refuses(
        "trap '' HUP; ledscope attach -- sh -c 'kill -HUP $PPID; sleep 0.3'",
        "no ledscope_chain",
    );

    let line = format!(
        "{AWAIT}; mkfifo pipe; (await 'ls -A | grep -q .ledscope'; kill $$) > /dev/null &
        exec ledscope check - --report r.html <> pipe"
    );
    assert_eq!(desk.command(&line).status().unwrap().signal(), Some(15));
    desk.ends(1, "ls -A | grep -e .ledscope -e r.html");
    assert_eq!(
        desk.ok("ledscope attach -- yes | head -1; echo ${PIPESTATUS[0]}"),
        "y\n141\n"
    );
}

#[test]
fn ctrl_z_stops_the_tool_too() {
    let desk = Desk::new();
    desk.write("tool", "echo $$ > pid; exec sleep 100");
    desk.ok(&format!(
        "{AWAIT}; env --default-signal ledscope attach -- sh tool & trap 'kill -KILL $!' EXIT
        await '[ -s pid ]'; kill -TSTP $!
        await '[ $(ps -o stat= -p $(cat pid),$! | grep -c T) = 2 ]'; kill -CONT $!
        await 'ps -o stat= -p $(cat pid) | grep -q S'"
    ));
}

#[test]
fn a_waveform_is_written_whole_or_not_at_all() {
    let desk = Desk::new();
    desk.write("prüfung/dump.vcd", "precious");
    desk.ok("cd prüfung; TMPDIR=$PWD ledscope sim ../testbenches/tb_spi_driver.v --wave ü.vcd");
    assert_eq!(desk.frames("prüfung/ü.vcd")[0], "deadbeef");
    assert_eq!(
        desk.ok("cd prüfung; ls -A; cat dump.vcd"),
        "dump.vcd\nü.vcd\nprecious"
    );

    desk.write("old.vcd", "$old");
    let long = "ledscope sim testbenches/tb_untouched.v rtl/led_chain_controller.v -P FRAMES=100000000 --wave old.vcd";
    desk.refuses(
        &format!("ulimit -f 1000; {long}"),
        "old.vcd: cannot write it",
    );
    desk.refuses(&format!("{long} --timeout 1s"), "is not kept");
    assert_eq!(
        desk.ok("cat old.vcd; ls -A | grep .ledscope || true"),
        "$old"
    );
}

#[test]
fn a_damaged_cache_is_rebuilt() {
    let desk = Desk::new();
    let run = format!("XDG_CACHE_HOME=$PWD/cache {DRIVER}");
    desk.ok(&run);
    for damage in ["truncate -s 100", "rm"] {
        desk.ok(&format!("{damage} cache/ledscope/*/*.vpi && {run}"));
        desk.ok("test $(stat -c %s cache/ledscope/*/*.vpi) -gt 1000");
    }
}

#[test]
fn the_build_has_its_own_time_limit() {
    let desk = Desk::new();
    desk.ok("mkdir slow; echo 'sleep 100' > slow/iverilog; chmod +x slow/iverilog; sed -i '1i #!/bin/sh' slow/iverilog");
    desk.refuses(
        &format!("PATH=$PWD/slow:$PATH {DRIVER} --build-timeout 0.3"),
        "the build did not end within 300 ms, and was stopped while compiling with Icarus",
    );
}
