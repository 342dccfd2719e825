//! Spreads a table's rows over threads.
//!
//! Each worker takes the next block of lines and parses it. Then, in the blocks' order, it turns the rows into steps,
//! which is little work. It hands them to the consumer while the next worker has its turn.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::columns::Columns;
use super::lines::{Blocks, Lines};
use super::preamble::Layout;
use super::rows::{ParsedBlock, RowParser};
use super::steps::StepMaker;
use super::timeline::Timeline;
use crate::analog::Digitizer;
use crate::builder::Output;
use crate::error::{Halt, Result};
use crate::reader::{End, Pass, Reader};
use crate::source::Source;
use crate::step::Levels;
use crate::turnstile::Turnstile;
use crate::volts::Thresholds;

/// More threads than this would wait for the one that reads.
const MAX_WORKERS: u64 = 16;

pub(super) struct Body {
    pub source: Source,
    pub layout: Layout,
    pub columns: Columns,
    pub timeline: Timeline,
    pub thresholds: Option<Thresholds>,
}

/// What the workers of one pass share.
struct Crew<'a> {
    pass: Pass<'a>,
    body: &'a Body,
    input: Mutex<Input>,
    joined: Turnstile<Joined<'a>>,
    /// No more blocks are to be taken.
    done: AtomicBool,
    /// The consumer has seen enough.
    stopped: AtomicBool,
}

struct Input {
    blocks: Blocks,
    tickets: u64,
}

struct Joined<'a> {
    maker: StepMaker<'a>,
    fault: Option<Halt>,
}

impl Reader for Body {
    fn read(&self, pass: Pass<'_>) -> Result<End> {
        let first_line = self.layout.first_data_line;
        let analog_pins = self.columns.analog_pins(pass.probes);
        let digitizer =
            (analog_pins != 0).then(|| Digitizer::new(pass.probes, analog_pins, self.thresholds));
        let unknown = Levels::unknown_for(pass.probes);
        let crew = Crew {
            pass,
            body: self,
            input: Mutex::new(Input {
                blocks: Lines::from_line(&self.source, first_line)?.into_blocks(),
                tickets: 0,
            }),
            joined: Turnstile::new(Joined {
                maker: StepMaker::new(&self.timeline, digitizer, unknown, first_line),
                fault: None,
            }),
            done: AtomicBool::new(false),
            stopped: AtomicBool::new(false),
        };
        match self.workers(pass) {
            1 => crew.work(),
            workers => rayon::in_place_scope(|scope| {
                for _ in 1..workers {
                    scope.spawn(|_| crew.work());
                }
                crew.work();
            }),
        }
        crew.finish()
    }
}

impl Body {
    fn workers(&self, pass: Pass<'_>) -> usize {
        if !pass.parallel || self.source.live {
            return 1;
        }
        let length = self.source.random_access_length().unwrap_or(u64::MAX);
        let blocks = length
            .div_ceil(pass.chunk_bytes as u64)
            .clamp(1, MAX_WORKERS);
        rayon::current_num_threads().min(blocks as usize)
    }
}

impl Crew<'_> {
    fn work(&self) {
        let mut block = Vec::new();
        let Body {
            columns,
            timeline,
            layout,
            ..
        } = self.body;
        let mut parser = RowParser::new(columns, timeline, layout.delimiter, self.pass.probes);
        let mut parsed = ParsedBlock::default();
        let mut output = Output::new(Levels::default());
        while let Some((ticket, filled)) = self.take_block(&mut block) {
            if filled.is_ok() {
                parser.parse(&block, &mut parsed);
            }
            let is_wanted = self.joined.pass(ticket, |joined| {
                if joined.fault.is_some() {
                    return false;
                }
                if let Err(halt) = filled {
                    joined.fault = Some(halt.on_line(joined.maker.line()));
                    return false;
                }
                joined.fault = joined.maker.add_block(&mut parsed, &mut output).err();
                self.done
                    .fetch_or(joined.fault.is_some(), Ordering::Relaxed);
                true
            });
            output.index = ticket;
            if is_wanted && output.deliver(self.pass.consumer).is_err() {
                self.stopped.store(true, Ordering::Relaxed);
                self.done.store(true, Ordering::Relaxed);
            }
        }
    }

    /// The block's ticket, and whether it could be read. `None` at the end.
    fn take_block(&self, block: &mut Vec<u8>) -> Option<(u64, Result<()>)> {
        let mut input = self.input.lock().unwrap_or_else(PoisonError::into_inner);
        if self.done.load(Ordering::Relaxed) {
            return None;
        }
        let filled = input.blocks.fill(block, self.pass.chunk_bytes);
        if filled.is_err() || block.is_empty() {
            self.done.store(true, Ordering::Relaxed);
        }
        if filled.is_ok() && block.is_empty() {
            return None;
        }
        input.tickets += 1;
        Some((input.tickets - 1, filled))
    }

    fn finish(self) -> Result<End> {
        let Joined { maker, fault } = self.joined.into_inner();
        if self.stopped.into_inner() {
            return Err(Halt::Stopped);
        }
        if let Some(fault) = fault {
            return Err(fault);
        }
        let input = self.input.into_inner();
        let mut output = Output::new(Levels::default());
        output.index = input.unwrap_or_else(PoisonError::into_inner).tickets;
        let end = maker.finish(&mut output);
        output.deliver(self.pass.consumer)?;
        Ok(end)
    }
}
