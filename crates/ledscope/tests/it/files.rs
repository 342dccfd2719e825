//! Outputs, temporary files and searched folders.

use crate::support::{Desk, repository};

const REPORT: &str = "ledscope check traces/icarus-good.vcd --quiet --report";

#[test]
fn an_open_stream_is_written_to_and_never_replaced() {
    let desk = Desk::new();
    desk.ok("ln -s /dev/stdout out.html");
    for line in [
        format!("echo before > log; {REPORT} /dev/stdout >> log; echo after >> log"),
        format!("{{ echo before; {REPORT} /dev/stdout; echo after; }} > log"),
        format!("{{ echo before; {REPORT} out.html; echo after; }} > log"),
        format!("{{ echo before; {REPORT} /proc/self/fd/1; echo after; }} | cat > log"),
        format!("echo before > log; {REPORT} /dev/fd/7 7>> log; echo after >> log"),
        format!("echo before > log; {REPORT} /dev/stderr 2>> log; echo after >> log"),
    ] {
        desk.ok(&line);
        let log = desk.read("log");
        assert!(
            log.starts_with("before\n") && log.contains("</html>") && log.ends_with("after\n"),
            "{line}"
        );
    }
    let piped = desk.ok(&format!(
        "mkfifo pipe; {REPORT} pipe & cat pipe; wait; test -p pipe"
    ));
    assert!(piped.contains("</html>"));
    desk.ok(&format!(
        "{REPORT} /dev/null && test -c /dev/null && test -L out.html"
    ));
}

#[test]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    let desk = Desk::new();
    for mode in ["666", "600", "444", "755"] {
        let line = format!(
            "umask 027; rm -f a.html; touch a.html; chmod {mode} a.html; {REPORT} a.html >&2; stat -c %a a.html"
        );
        assert_eq!(desk.ok(&line).trim(), mode);
    }
    let new = desk.ok(&format!(
        "umask 027; {REPORT} new.html >&2; stat -c %a new.html"
    ));
    assert_eq!(new, "640\n");
    desk.ok(&format!(
        "ln -s later.html link.html; {REPORT} link.html && test -L link.html -a -s later.html"
    ));
    desk.refuses(
        &format!("ln traces/icarus-good.vcd hard.html; {REPORT} hard.html"),
        "this is an input too",
    );
    desk.refuses(&format!("{REPORT} traces"), "traces: cannot write it");
}

#[test]
fn a_missing_temporary_folder_is_named() {
    let desk = Desk::new();
    desk.ok("vcd2fst --compress traces/icarus-good.vcd packed.fst");
    for line in [
        "ledscope check packed.fst".into(),
        "gzip < packed.fst | ledscope check -".into(),
        format!("{REPORT} /dev/null"),
    ] {
        let said = desk.ends(2, &format!("export TMPDIR=gone; {line}")).err;
        assert!(
            said.contains("temporary folder gone") && !said.contains("damaged"),
            "{line}: {said}"
        );
    }
}

#[test]
fn a_search_says_what_it_passes_over() {
    let desk = Desk::new();
    desk.ok("mkdir -p runs/.old; cd runs; mkfifo live.vcd live.csv other digital_0.bin; \
        for name in a.vcd .b.vcd .old/c.vcd d.dump e.vcd.xz f.ghw; do cp ../traces/icarus-good.vcd $name; done; \
        echo words > notes.txt; echo attributes > ._a.vcd");
    let said = desk.ends(0, "timeout 20 ledscope check runs --quiet");
    assert_eq!(said.out.matches("PASS").count(), 1);
    let skipped: Vec<_> = said
        .err
        .lines()
        .filter_map(|line| line.strip_prefix("note: runs/")?.split_once(": skipped"))
        .map(|(name, _)| name)
        .collect();
    assert_eq!(
        skipped,
        [
            ".b.vcd", ".old", "d.dump", "e.vcd.xz", "f.ghw", "live.csv", "live.vcd"
        ]
    );
}

#[test]
fn results_keep_their_order_across_batches() {
    let desk = Desk::new();
    desk.generate("many/00.vcd", "frame 1234; show 1us");
    desk.ok("for n in $(seq -w 40); do cp many/00.vcd many/$n.vcd; done");
    let results = desk.results("ledscope check many --jobs 2");
    let paths: Vec<_> = results
        .iter()
        .map(|result| result["path"].clone())
        .collect();
    let expected: Vec<_> = (0..=40).map(|n| format!("many/{n:02}.vcd")).collect();
    assert_eq!(paths, expected);
}

#[test]
fn the_demo_runs_in_a_path_with_a_blank() {
    let desk = Desk::new();
    let makefile = repository().join("Makefile");
    let said = desk.ok(&format!(
        "mkdir -p 'my work/target/debug' && mv scripts testbenches 'my work' && cd 'my work' && \
         ln -s \"$(command -v ledscope)\" target/debug && unset CARGO_TARGET_DIR && \
         make -f '{}' demo CARGO=true",
        makefile.display()
    ));
    assert!(said.contains("error[sdi-hold]"), "{said}");
    assert!(
        desk.read("my work/target/demo/report.html")
            .contains("sdi-hold")
    );
}

#[test]
fn a_user_without_root_is_told_what_to_install() {
    let desk = Desk::new();
    desk.write("bin/id", "#!/bin/sh\necho 1000\n");
    desk.write("bin/sudo", "#!/bin/sh\nexit 1\n");
    desk.write("bin/dpkg-query", "#!/bin/sh\nexit 1\n");
    let line = "chmod +x bin/*; PATH=$PWD/bin:$PATH scripts/packages bash no-such-package";
    assert!(
        desk.ends(1, line)
            .err
            .contains("    apt-get install no-such-package\n")
    );
}
