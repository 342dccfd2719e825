//! Listens for instances, and serves each on a thread of its own.

use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ScopedJoinHandle};

use ledscope_check::{Error, Outcome};

use super::instance;
use super::link::Link;
use super::settings::ChainSettings;

/// Serves `socket` while `simulate` runs. Returns what that gave, and an outcome for each instance, by name.
pub(crate) fn serve_while<T>(
    socket: &Path,
    settings: ChainSettings<'_>,
    simulate: impl FnOnce() -> Result<T, Error>,
) -> Result<(T, Vec<Outcome>), Error> {
    let listener = UnixListener::bind(socket)
        .map_err(|error| Error::new(format!("cannot listen at {}: {error}", socket.display())))?;
    let is_over = AtomicBool::new(false);
    thread::scope(|scope| {
        let acceptor = scope.spawn(|| {
            let mut instances = Vec::new();
            while let Ok((stream, _)) = listener.accept()
                && !is_over.load(Ordering::SeqCst)
            {
                instances.push(scope.spawn(move || instance::serve(Link::new(stream), settings)));
            }
            instances
        });
        let simulated = simulate();
        is_over.store(true, Ordering::SeqCst);
        // This wakes the acceptor.
        let _ = UnixStream::connect(socket);

        let outcomes: Result<Vec<Outcome>, Error> = join(acceptor).into_iter().map(join).collect();
        let simulated = simulated?;
        let mut outcomes = outcomes?;
        outcomes.sort_by(|a, b| a.bus.trace.cmp(&b.bus.trace));
        Ok((simulated, outcomes))
    })
}

fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
