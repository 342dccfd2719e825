//! Puts parts of parallel work back in order.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

static ORDERED_NS: AtomicU64 = AtomicU64::new(0);

/// The time that this process has spent inside turnstiles: the work that more cores cannot share.
pub fn ordered_time() -> Duration {
    Duration::from_nanos(ORDERED_NS.load(Ordering::Relaxed))
}

/// State that threads use one at a time, in the order of their tickets.
///
/// Every ticket from 0 up must pass exactly once, or the later ones wait for ever.
#[derive(Debug, Default)]
pub struct Turnstile<T> {
    turn: AtomicU64,
    sleepers: AtomicU64,
    state: Mutex<T>,
    advanced: Condvar,
}

/// A turn is usually microseconds away, which is less than a sleep and a wake-up cost.
const YIELDS_BEFORE_SLEEP: u32 = 200;

impl<T> Turnstile<T> {
    /// Ticket 0 goes first.
    pub fn new(state: T) -> Self {
        Self {
            turn: 0.into(),
            sleepers: 0.into(),
            state: Mutex::new(state),
            advanced: Condvar::new(),
        }
    }

    /// Waits for `ticket`'s turn and runs `work`.
    pub fn pass<R>(&self, ticket: u64, work: impl FnOnce(&mut T) -> R) -> R {
        let waiting = || self.turn.load(Ordering::SeqCst) != ticket;
        for _ in 0..YIELDS_BEFORE_SLEEP {
            if !waiting() {
                break;
            }
            std::thread::yield_now();
        }
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        while waiting() {
            self.sleepers.fetch_add(1, Ordering::SeqCst);
            state = self
                .advanced
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
            self.sleepers.fetch_sub(1, Ordering::SeqCst);
        }
        let mut turn = Turn {
            turnstile: self,
            state,
            since: Instant::now(),
        };
        work(&mut turn.state)
    }

    /// The state, once all have passed.
    pub fn into_inner(self) -> T {
        self.state
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

/// Hands the turn on even if the work panics.
struct Turn<'a, T> {
    turnstile: &'a Turnstile<T>,
    state: MutexGuard<'a, T>,
    since: Instant,
}

impl<T> Drop for Turn<'_, T> {
    fn drop(&mut self) {
        ORDERED_NS.fetch_add(self.since.elapsed().as_nanos() as u64, Ordering::Relaxed);
        self.turnstile.turn.fetch_add(1, Ordering::SeqCst);
        if self.turnstile.sleepers.load(Ordering::SeqCst) > 0 {
            self.turnstile.advanced.notify_all();
        }
    }
}
