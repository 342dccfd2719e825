//! Listens for the simulator's connections, and serves each on a thread of its own.

use std::io::BufReader;
use std::net::Shutdown;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Scope, ScopedJoinHandle};

use ledscope_check::Error;

use super::hello::Hello;
use super::instance;
use super::settings::LiveSettings;
use super::watch::{self, Watched};
use crate::run::Judged;

/// What came of a simulation's connections.
#[derive(Default)]
pub(crate) struct Served {
    /// One for each instance, by name.
    pub instances: Vec<Judged>,
    /// Only if there is no instance.
    pub watched: Option<Watched>,
}

/// What came of one connection.
enum Reply {
    Instance(Box<Judged>),
    Watched(Watched),
    Nothing,
}

struct Server<'a> {
    listener: UnixListener,
    settings: LiveSettings<'a>,
    has_instance: AtomicBool,
    is_over: AtomicBool,
}

struct Connection<'scope> {
    stream: Arc<UnixStream>,
    thread: ScopedJoinHandle<'scope, Result<Reply, Error>>,
}

/// Serves `socket` while `simulate` runs. Returns what that gave, and what was served.
pub(crate) fn serve_while<T>(
    socket: &Path,
    settings: LiveSettings<'_>,
    simulate: impl FnOnce() -> Result<T, Error>,
) -> Result<(T, Served), Error> {
    let listener = UnixListener::bind(socket)
        .map_err(|error| Error::new(format!("cannot listen at {}: {error}", socket.display())))?;
    let server = Server {
        listener,
        settings,
        has_instance: AtomicBool::new(false),
        is_over: AtomicBool::new(false),
    };
    thread::scope(|scope| {
        let acceptor = scope.spawn(|| server.accept_all(scope));
        let simulated = simulate();
        server.is_over.store(true, Ordering::SeqCst);
        // This wakes the acceptor.
        let _ = UnixStream::connect(socket);

        let connections = join(acceptor);
        for connection in &connections {
            // What has arrived can still be read, but a process that has escaped cannot keep us waiting.
            let _ = connection.stream.shutdown(Shutdown::Read);
        }
        let simulated = simulated?;
        let mut served = Served::default();
        for connection in connections {
            match join(connection.thread)? {
                Reply::Instance(judged) => served.instances.push(*judged),
                Reply::Watched(watched) => served.watched = Some(watched),
                Reply::Nothing => {}
            }
        }
        served
            .instances
            .sort_by(|a, b| a.outcome.bus.trace.cmp(&b.outcome.bus.trace));
        Ok((simulated, served))
    })
}

impl Server<'_> {
    fn accept_all<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
    ) -> Vec<Connection<'scope>> {
        let mut connections = Vec::new();
        while let Ok((stream, _)) = self.listener.accept()
            && !self.is_over.load(Ordering::SeqCst)
        {
            let stream = Arc::new(stream);
            let own_stream = stream.clone();
            let thread = scope.spawn(move || {
                let reply = self.serve(&own_stream);
                // After an error, this is what ends the simulator.
                let _ = own_stream.shutdown(Shutdown::Both);
                reply
            });
            connections.push(Connection { stream, thread });
        }
        connections
    }

    fn serve(&self, stream: &Arc<UnixStream>) -> Result<Reply, Error> {
        // The glue waits for a reply after its hello, so this reader cannot take more than that.
        match Hello::read(&mut BufReader::new(&**stream)) {
            Some(Hello::Chain(parameters)) => {
                self.has_instance.store(true, Ordering::SeqCst);
                let judged = instance::serve(stream, &parameters, self.settings)?;
                Ok(Reply::Instance(Box::new(judged)))
            }
            Some(Hello::Watch(_)) if self.has_instance.load(Ordering::SeqCst) => {
                watch::decline(stream);
                Ok(Reply::Nothing)
            }
            Some(Hello::Watch(watcher)) => {
                Ok(Reply::Watched(watch::watch(stream, watcher, self.settings)))
            }
            None => Err(Error::new(
                "the simulation's ledscope_chain is from a later release; write its files again with `ledscope sim-files`",
            )),
        }
    }
}

fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
