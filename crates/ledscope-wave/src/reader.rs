//! What the reader of each format implements.

use std::ops::ControlFlow;
use std::sync::Mutex;

use crate::builder::{Batcher, Consumer};
use crate::error::Result;
use crate::info::Info;
use crate::limits::MAX_PROBES;
use crate::step::{Batch, Probe, set_bits};
use crate::time::Time;

/// One pass over a file.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub probes: &'a [Probe],
    pub consumer: Consumer<'a>,
    pub chunk_bytes: usize,
    /// Whether the consumer can make use of several threads.
    pub parallel: bool,
    /// Another pass will follow, and may want what this one sees.
    pub looks_ahead: bool,
}

/// The unit of parallel work, unless the options give another.
pub(crate) const CHUNK_BYTES: usize = 256 << 10;

impl<'a> Pass<'a> {
    pub fn serial(probes: &'a [Probe], consumer: Consumer<'a>) -> Self {
        Self {
            probes,
            consumer,
            chunk_bytes: CHUNK_BYTES / 4,
            parallel: false,
            looks_ahead: false,
        }
    }

    pub fn batcher(&self) -> Batcher<'a> {
        Batcher::new(self.probes, self.batch_steps(), self.consumer)
    }

    /// The size of a batch, for a format that is not read in chunks of bytes.
    pub fn batch_steps(&self) -> usize {
        (self.chunk_bytes / 32).max(1)
    }

    /// Runs `work` on this thread and on further ones, as far as they are of use and the pool has them.
    pub fn run_workers(&self, useful: usize, work: impl Fn() + Sync) {
        if useful <= 1 || !self.parallel {
            return work();
        }
        rayon::in_place_scope(|scope| {
            for _ in 1..useful.min(rayon::current_num_threads()) {
                scope.spawn(|_| work());
            }
            work();
        });
    }
}

/// How a file ended.
pub(crate) struct End {
    pub time: Time,
    pub cut: Option<Cut>,
}

/// Why a file may not hold the whole run.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Cut {
    /// Its writer did not close it, and had stored the run up to this time.
    Interrupted(Time),
    /// It breaks off in this line.
    Line(u64),
    /// Its writer says that `$dumplimit` ended it.
    DumpLimit,
    /// One of the channels that were read ends before the others.
    ShortChannel,
}

impl Cut {
    pub fn note(self) -> String {
        match self {
            Self::Interrupted(time) => {
                format!("the simulator did not close the file, so the run after {time} is not in it; it was read up to there")
            }
            Self::Line(line) => {
                format!("the file stops in the middle of line {line}, so it may be truncated; it was read up to there")
            }
            Self::ShortChannel => {
                "its channels differ in length; it was read up to the end of the shortest".into()
            }
            Self::DumpLimit => {
                "the simulator stopped writing at its $dumplimit, so the rest of the run is not in the file".into()
            }
        }
    }
}

impl From<Time> for End {
    fn from(time: Time) -> Self {
        Self { time, cut: None }
    }
}

/// A file whose header has been read.
pub(crate) trait Reader: Send + Sync {
    /// Streams the file from its start. May be called again.
    fn read(&self, pass: Pass<'_>) -> Result<End>;

    /// Whether [`count_rises`](Self::count_rises) reads the file once, for any number of nets.
    fn counts_rises_in_one_pass(&self) -> bool {
        false
    }

    /// The rising edges of each of `nets`, which are one bit wide.
    fn count_rises(&self, nets: &[u32]) -> Result<(Vec<u64>, End)> {
        let mut all = Vec::new();
        let mut end = End::from(Time::ZERO);
        for group in nets.chunks(MAX_PROBES) {
            let probes: Vec<_> = group.iter().map(|&net| Probe::new(net, 0)).collect();
            let counts = Mutex::new(vec![0; group.len()]);
            end = self.read(Pass::serial(&probes, &|batch| {
                add_rises(batch, &mut counts.lock().expect("one thread counts"));
                ControlFlow::Continue(())
            }))?;
            all.extend(counts.into_inner().expect("one thread counts"));
        }
        Ok((all, end))
    }
}

fn add_rises(batch: Batch<'_>, counts: &mut [u64]) {
    for (at, step) in batch.steps.iter().enumerate() {
        if !step.is_gap() {
            let rose = batch.levels_before(at).low() & step.levels().high;
            for pin in set_bits(rose) {
                counts[pin] += 1;
            }
        }
    }
}

/// What each format's `open` returns.
pub(crate) type Opened = (Info, Box<dyn Reader>);
