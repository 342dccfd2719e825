//! Signals. ledscope ends by one as other programs do, so that a shell's loop stops at Ctrl-C; it only cleans up first.
//!
//! Without these handlers the watchdogs of `ledscope_sim::process` would clean up too, but a moment after the end.

use std::ffi::c_int;
use std::sync::OnceLock;
use std::{fs, thread};

use ledscope_sim::process;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGXFSZ};
use signal_hook::iterator::{Handle, Signals};
use signal_hook::low_level::emulate_default_handler;

/// Call it before making a temporary file.
pub fn prepare_for_files() {
    catch(&[SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ]);
}

/// Call it before starting a tool. Tools have their own process groups, so Ctrl-Z must be passed on to them.
pub fn prepare_for_tools() {
    prepare_for_files();
    catch(&[SIGTSTP]);
}

/// Stops the tools, removes the temporary files, and dies of `signal`.
pub fn end_by(signal: c_int) -> ! {
    process::abort_all();
    let _ = emulate_default_handler(signal);
    std::process::exit(128 + signal)
}

fn catch(signals: &[c_int]) {
    static HANDLER: OnceLock<Option<Handler>> = OnceLock::new();
    let Some(handler) = HANDLER.get_or_init(Handler::start) else {
        return;
    };
    for &signal in signals {
        if handler.ignored & (1 << (signal - 1)) == 0 {
            let _ = handler.handle.add_signal(signal);
        }
    }
}

struct Handler {
    handle: Handle,
    /// Bit 0 is signal 1. What the parent has set to be ignored, as `nohup` does, must stay so.
    ignored: u64,
}

impl Handler {
    /// `None` on a system that does not tell which signals are ignored.
    fn start() -> Option<Self> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let mask = status
            .lines()
            .find_map(|line| line.strip_prefix("SigIgn:"))?;
        let ignored = u64::from_str_radix(mask.trim(), 16).ok()?;
        let mut signals = Signals::new([0; 0]).ok()?;
        let handle = signals.handle();
        thread::spawn(move || signals.forever().for_each(react));
        Some(Self { handle, ignored })
    }
}

fn react(signal: c_int) {
    match signal {
        SIGTSTP => process::paused(|| {
            let _ = emulate_default_handler(signal);
        }),
        // The write past `ulimit -f` fails too, and that is reported with the file's name.
        SIGXFSZ => {}
        _ => end_by(signal),
    }
}
