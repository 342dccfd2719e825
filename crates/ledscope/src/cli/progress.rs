//! A progress bar on standard error, for a terminal only.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use ledscope_wave::{Progress, Trace};

/// Work that ends sooner than this shows no bar.
const TICK: Duration = Duration::from_millis(150);

/// The traces that have been opened, for the bar to add up.
#[derive(Default)]
pub struct Watch(Mutex<Vec<Progress>>);

impl Watch {
    pub fn add(&self, trace: &Trace) {
        self.traces().push(trace.progress());
    }

    fn bytes_read(&self) -> u64 {
        self.traces().iter().map(Progress::bytes).sum()
    }

    fn traces(&self) -> MutexGuard<'_, Vec<Progress>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs `work`, which adds each of `paths` to the watch as it opens it.
pub fn showing<T>(paths: &[PathBuf], work: impl FnOnce(&Watch) -> T) -> T {
    let watch = &Watch::default();
    if !std::io::stderr().is_terminal() {
        return work(watch);
    }
    let files = paths.iter().filter_map(|path| path.metadata().ok());
    let total_bytes = files.map(|file| file.len()).sum();
    std::thread::scope(|scope| {
        // Nothing is sent: dropping the sender tells the bar that the work has ended.
        let (_sender, ended) = channel::<()>();
        scope.spawn(move || {
            let bar = new_bar(total_bytes);
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                bar.set_position(watch.bytes_read());
            }
            bar.finish_and_clear();
        });
        work(watch)
    })
}

fn new_bar(total_bytes: u64) -> ProgressBar {
    let template = if total_bytes > 0 {
        "{bar:30} {bytes} of {total_bytes}, {bytes_per_sec}"
    } else {
        "{spinner} {bytes}"
    };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    ProgressBar::new(total_bytes).with_style(style)
}
