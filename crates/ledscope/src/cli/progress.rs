//! Works through a list of traces, with a progress bar on standard error if that is a terminal.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use ledscope_check::Error;
use ledscope_wave::{Progress, Trace};
use rayon::prelude::*;

/// Work that ends sooner than this shows no bar.
const TICK: Duration = Duration::from_millis(150);
/// Traces that are checked before their results are handed on, for each thread.
const BATCH_PER_THREAD: usize = 16;

/// Adds up how far the traces have been read.
#[derive(Default)]
pub struct Watch(Mutex<Watched>);

#[derive(Default)]
struct Watched {
    traces: Vec<Progress>,
    /// Of the traces that are no longer in the list.
    finished_bytes: u64,
    /// From its first tick on.
    bar: Option<ProgressBar>,
}

impl Watched {
    fn bytes_read(&self) -> u64 {
        self.finished_bytes + self.traces.iter().map(Progress::bytes).sum::<u64>()
    }
}

impl Watch {
    pub fn add(&self, trace: &Trace) {
        self.lock().traces.push(trace.progress());
    }

    fn lock(&self) -> MutexGuard<'_, Watched> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the bar off the screen while `print` runs. No trace may be open.
    fn pause<T>(&self, print: impl FnOnce() -> T) -> T {
        let mut watched = self.lock();
        watched.finished_bytes = watched.bytes_read();
        watched.traces.clear();
        match &watched.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

/// Does `work` on all `paths` in parallel, and gives `deliver` the results in order. It goes in
/// batches, so that memory does not grow with the number of files.
pub fn in_order<T: Send>(
    paths: &[PathBuf],
    work: impl Fn(&Path, &Watch) -> T + Sync,
    mut deliver: impl FnMut(T) -> Result<(), Error>,
) -> Result<(), Error> {
    // One small trace is done sooner than a pool of threads starts.
    if let [path] = paths {
        return deliver(showing(paths, |watch| work(path, watch)));
    }
    showing(paths, |watch| {
        for batch in paths.chunks(BATCH_PER_THREAD * rayon::current_num_threads()) {
            let each = batch.par_iter().with_max_len(1);
            let results: Vec<T> = each.map(|path| work(path, watch)).collect();
            watch.pause(|| results.into_iter().try_for_each(&mut deliver))?;
        }
        Ok(())
    })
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
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let mut watched = watch.lock();
                let bytes_read = watched.bytes_read();
                let bar = watched.bar.get_or_insert_with(|| new_bar(total_bytes));
                bar.set_position(bytes_read);
            }
            if let Some(bar) = watch.lock().bar.take() {
                bar.finish_and_clear();
            }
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
