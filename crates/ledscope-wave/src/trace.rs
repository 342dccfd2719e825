//! An open trace and the passes over it.

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, Halt, printable};
use crate::filter::Filter;
use crate::formats::{saleae, sniff};
use crate::info::Info;
use crate::limits::MAX_PROBES;
use crate::options::OpenOptions;
use crate::reader::{CHUNK_BYTES, Cut, End, Pass, Reader};
use crate::signal::Signal;
use crate::source::Source;
use crate::step::{Batch, Levels, Probe};
use crate::time::Time;
use crate::turnstile::Turnstile;

/// A file or pipe whose header has been read.
pub struct Trace {
    name: String,
    info: Info,
    reader: Box<dyn Reader>,
    /// `None` for a folder.
    source: Option<Source>,
    options: OpenOptions,
}

/// What a look-ahead wants after a batch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Appetite {
    /// It cannot answer yet.
    Hungry,
    /// It would take more, but not wait for it on a live pipe.
    Content,
    /// It has enough.
    Full,
}

/// How a pass ended.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Ending {
    /// The last time of the trace; `None` if the consumer stopped the pass.
    pub time: Option<Time>,
    /// What the user should know about the way the file was read.
    pub notes: Vec<String>,
    /// The file does not hold the whole run: it stops in mid-line, at its writer's limit, or on some channels early. A note says which.
    pub is_cut_off: bool,
}

/// Watches a pass from another thread.
#[derive(Debug, Clone)]
pub struct Progress {
    position: Arc<AtomicU64>,
}

impl Progress {
    /// Bytes of the file read so far.
    pub fn bytes(&self) -> u64 {
        self.position.load(Ordering::Relaxed)
    }
}

impl Trace {
    /// Opens a file, or the folder of a Saleae binary export. `-` is standard input.
    pub fn open(path: &Path, options: &OpenOptions) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Self::from_reader("-", std::io::stdin(), options);
        }
        let name = printable(&path.to_string_lossy()).into_owned();
        if path.is_dir() {
            let (info, reader) =
                saleae::open_folder(path, options).map_err(|halt| halt.in_file(&name))?;
            return Ok(Self {
                name,
                info,
                reader,
                source: None,
                options: options.clone(),
            });
        }
        let source = File::open(path).and_then(Source::from_file);
        let mut source = source
            .map_err(|error| Halt::failed(format!("cannot open it: {error}")).in_file(&name))?;
        source.path = Some(path.into());
        Self::from_source(name, source, options)
    }

    /// Reads from anything that yields bytes. `name` appears in messages.
    pub fn from_reader(
        name: &str,
        input: impl Read + Send + 'static,
        options: &OpenOptions,
    ) -> Result<Self, Error> {
        Self::from_source(
            printable(name).into_owned(),
            Source::from_pipe(Box::new(input)),
            options,
        )
    }

    fn from_source(name: String, mut source: Source, options: &OpenOptions) -> Result<Self, Error> {
        source.live = options.live && source.tape().is_some();
        let (mut info, reader) =
            sniff::open(&mut source, options).map_err(|halt| halt.in_file(&name))?;
        info.thresholds = options.thresholds;
        if options.thresholds.is_some() && !info.signals.iter().any(Signal::is_analog) {
            let note = "--threshold has no effect, since the trace has no volts";
            info.notes.push(note.into());
        }
        Ok(Self {
            name,
            info,
            reader,
            source: Some(source),
            options: options.clone(),
        })
    }

    /// Whether a folder is one trace, with a file for each channel.
    pub fn is_export_folder(folder: &Path) -> bool {
        !saleae::channel_files(folder).is_empty()
    }

    /// The path as messages give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the header says.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// Whether someone is watching it arrive, so that a look-ahead would delay them.
    pub fn is_live(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.live)
    }

    /// A handle for a progress bar.
    pub fn progress(&self) -> Progress {
        let position = match &self.source {
            Some(source) => source.position.clone(),
            None => Arc::default(),
        };
        Progress { position }
    }

    /// Shows `look` the start of the trace, in order, for as long as it wants. A pipe is recorded meanwhile, so that
    /// later passes see all of it.
    pub fn look_ahead(
        &self,
        probes: &[Probe],
        look: &mut (dyn FnMut(Batch<'_>) -> Appetite + Send),
    ) -> Result<(), Error> {
        // `None` once it is full: other threads may still have later batches.
        let look = Turnstile::new(Some(look));
        let consumer = |batch: Batch<'_>| {
            look.pass(batch.index, |look| {
                match look.as_mut().map_or(Appetite::Full, |look| look(batch)) {
                    Appetite::Hungry => {}
                    Appetite::Content => {
                        if let Some(source) = &self.source {
                            source.hurry();
                        }
                    }
                    Appetite::Full => {
                        *look = None;
                        return ControlFlow::Break(());
                    }
                }
                ControlFlow::Continue(())
            })
        };
        let passed = self.pass(Pass {
            probes,
            consumer: &consumer,
            chunk_bytes: self.chunk_bytes(),
            parallel: true,
            looks_ahead: true,
        });
        let cut_short = self.source.as_ref().is_some_and(Source::relax);
        if cut_short { Ok(()) } else { passed.map(drop) }
    }

    /// Streams the whole trace. `consumer` runs on several threads at once, and gets every batch up to its last.
    pub fn read(
        self,
        probes: &[Probe],
        consumer: &(dyn Fn(Batch<'_>) -> ControlFlow<()> + Sync),
    ) -> Result<Ending, Error> {
        self.stop_recording();
        self.pass(Pass {
            probes,
            consumer,
            chunk_bytes: self.chunk_bytes(),
            parallel: true,
            looks_ahead: false,
        })
    }

    fn chunk_bytes(&self) -> usize {
        self.options.chunk_bytes.unwrap_or(CHUNK_BYTES).max(1)
    }

    fn pass(&self, pass: Pass<'_>) -> Result<Ending, Error> {
        if pass.probes.len() > MAX_PROBES {
            let cause = format!(
                "{} pins are chosen; the limit is {MAX_PROBES}",
                pass.probes.len()
            );
            return Err(Halt::failed(cause).in_file(&self.name));
        }
        let mut ending = Ending {
            time: None,
            notes: self.info.notes.clone(),
            is_cut_off: false,
        };
        let read = if self.options.filters() {
            self.read_filtered(pass, &mut ending.notes)
        } else {
            self.reader.read(pass)
        };
        match read {
            Ok(end) => {
                ending.time = Some(end.time.min(self.options.to.unwrap_or(Time::MAX)));
                ending.notes.extend(end.cut.map(Cut::note));
                ending.is_cut_off =
                    end.cut.is_some() && self.options.to.is_none_or(|to| to > end.time);
                if let Some(from) = self.options.from
                    && from > end.time
                {
                    let note = format!("--from {from} is past the trace's end at {}", end.time);
                    ending.notes.push(note);
                }
            }
            Err(Halt::Stopped) => ending.time = self.options.to,
            Err(halt) => return Err(halt.in_file(&self.name)),
        }
        Ok(ending)
    }

    fn read_filtered(&self, pass: Pass<'_>, notes: &mut Vec<String>) -> Result<End, Halt> {
        let unknown = Levels::unknown_for(pass.probes);
        let filter = Turnstile::new(Filter::new(&self.options, unknown, pass.consumer));
        let read = self.reader.read(Pass {
            consumer: &|batch| filter.pass(batch.index, |filter| filter.push(batch)),
            ..pass
        });
        notes.extend(filter.into_inner().finish());
        read
    }

    fn stop_recording(&self) {
        if let Some(source) = &self.source {
            source.stop_recording();
        }
    }

    /// The rising edges of each of [`Info::signals`] in the whole file; `None` where it is not one logic bit.
    pub fn count_rises(self) -> Result<(Vec<Option<u64>>, Ending), Error> {
        let signals = &self.info.signals;
        let is_bit = |signal: &Signal| signal.is_logic() && signal.width() == 1;
        let bits = signals.iter().filter(|signal| is_bit(signal));
        let mut nets: Vec<u32> = bits.map(Signal::net).collect();
        nets.sort_unstable();
        nets.dedup();
        if nets.len() <= MAX_PROBES || self.reader.counts_rises_in_one_pass() {
            self.stop_recording();
        }
        let (counts, end) = self
            .reader
            .count_rises(&nets)
            .map_err(|halt| halt.in_file(&self.name))?;
        let rises = |signal: &Signal| {
            let at = nets.binary_search(&signal.net()).ok()?;
            is_bit(signal).then_some(counts[at])
        };
        let ending = Ending {
            time: Some(end.time),
            notes: end.cut.map(Cut::note).into_iter().collect(),
            is_cut_off: end.cut.is_some(),
        };
        Ok((signals.iter().map(rises).collect(), ending))
    }
}
