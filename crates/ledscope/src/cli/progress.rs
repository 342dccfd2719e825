//! A progress bar on standard error, for a terminal only.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use ledscope_wave::{Progress, Trace};

/// Work that ends sooner than this shows no bar.
const TICK: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct Watch(Mutex<Vec<Progress>>);

impl Watch {
    pub fn add(&self, trace: &Trace) {
        self.0
            .lock()
            .into_iter()
            .for_each(|mut all| all.push(trace.progress()));
    }
}

/// Runs `work`, which adds each of `paths` to the watch as it opens it.
pub fn showing<T>(paths: &[PathBuf], work: impl FnOnce(&Watch) -> T) -> T {
    let watch = &Watch::default();
    if !std::io::stderr().is_terminal() {
        return work(watch);
    }
    let total: u64 = paths
        .iter()
        .filter_map(|path| path.metadata().ok())
        .map(|file| file.len())
        .sum();
    std::thread::scope(|scope| {
        let (_running, ended) = channel::<()>();
        scope.spawn(move || {
            let template = if total > 0 {
                "{bar:30} {bytes} of {total_bytes}, {bytes_per_sec}"
            } else {
                "{spinner} {bytes}"
            };
            let bar = ProgressBar::new(total)
                .with_style(ProgressStyle::with_template(template).expect("the template is valid"));
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                bar.set_position(
                    watch
                        .0
                        .lock()
                        .map_or(0, |all| all.iter().map(Progress::bytes).sum()),
                );
            }
            bar.finish_and_clear();
        });
        work(watch)
    })
}
