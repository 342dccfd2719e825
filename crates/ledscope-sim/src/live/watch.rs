//! Judges a testbench that has no `ledscope_chain`, from its own signals. `hdl/vpi_watch.c` and `hdl/verilator_main.cpp`
//! are the other ends.
//!
//! The simulator's hello is answered with a byte: 1 to start. It then sends a VCD, which is read like any pipe. Among
//! its lines are remarks, each after a zero byte: `pulse SIGNAL PICOSECONDS` and `unfinished`, where a signal's number
//! is its place in the header. Once the pins are found, a [`Watcher::Vpi`] gets a byte for each signal: 0 to drop it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ledscope_check::{Bus, Error, Observer, Options, Pin, Role, Wiring, ZeroWidthPulses};
use ledscope_wave::{Appetite, Probe, Signal, Time, Trace};

use super::hello::Watcher;
use super::settings::LiveSettings;
use crate::run::{Ending, Judged, Run};

const REMARK: u8 = 0;
/// Edges of CLK after which a quiet SDO counts as not connected.
const IDLE_SDO_STEPS: u64 = 100_000;

/// What came of a watch.
pub(crate) struct Watched {
    /// One for each bus.
    buses: Result<Vec<Judged>, Error>,
    /// The simulation had ended by itself, so an error may only follow from the way that it did.
    saw_the_end: bool,
}

impl Watched {
    /// What can be said of the buses, given how the simulation has ended.
    pub fn into_judged(self, run: &mut Run) -> Result<Vec<Judged>, Error> {
        match self.buses {
            // The last changes were still in the simulator when it was killed.
            _ if run.ending == Ending::Hung => Ok(Vec::new()),
            Err(error) if self.saw_the_end && run.ending != Ending::Finished => {
                run.warnings.push(error.to_string());
                Ok(Vec::new())
            }
            buses => buses,
        }
    }
}

pub(super) fn decline(mut stream: &UnixStream) {
    let _ = stream.write_all(&[0]);
}

pub(super) fn watch(
    stream: &Arc<UnixStream>,
    watcher: Watcher,
    settings: LiveSettings<'_>,
) -> Watched {
    let remarks = SharedRemarks::default();
    let buses = judge(stream, watcher, settings, &remarks);
    let saw_the_end = remarks.lock().has_ended;
    if buses.is_ok() {
        // After `--to` the rest is of no interest, but the testbench must come to its own end.
        let _ = io::copy(&mut &**stream, &mut io::sink());
    }
    Watched { buses, saw_the_end }
}

fn judge(
    stream: &Arc<UnixStream>,
    watcher: Watcher,
    settings: LiveSettings<'_>,
    remarks: &SharedRemarks,
) -> Result<Vec<Judged>, Error> {
    if let Some(fault) = settings.faults.first() {
        return Err(Error::new(format!(
            "--fault {fault}: the design has no ledscope_chain whose LED could break"
        )));
    }
    let _ = (&**stream).write_all(&[1]);
    let vcd = VcdWithoutRemarks {
        stream: BufReader::with_capacity(128 << 10, SharedStream(stream.clone())),
        remarks: remarks.clone(),
    };
    let trace = Trace::from_reader(settings.top, vcd, settings.open).map_err(with_hint)?;
    let mut buses = find_buses(&trace, stream, watcher, settings).map_err(with_hint)?;
    if watcher == Watcher::Vpi {
        remarks.lock().listen_for_pulses(&trace, &mut buses);
    }

    let mut observers = vec![(); buses.len()];
    let observers = observers.iter_mut().map(|none| none as &mut dyn Observer);
    let outcomes = ledscope_check::run(trace, buses.into_iter().zip(observers).collect())?;
    let is_unfinished = remarks.lock().is_unfinished;
    let judged = |outcome| Judged {
        outcome,
        is_unfinished,
    };
    Ok(outcomes.into_iter().map(judged).collect())
}

fn with_hint(error: impl Into<Error>) -> Error {
    Error::new(format!(
        "{}\n  the design has no ledscope_chain, so its own signals were searched for the pins",
        error.into()
    ))
}

fn find_buses(
    trace: &Trace,
    mut stream: &UnixStream,
    watcher: Watcher,
    settings: LiveSettings<'_>,
) -> Result<Vec<Bus>, Error> {
    let all_options: &[Options] = match settings.buses {
        [] => std::slice::from_ref(settings.options),
        buses => buses,
    };
    // The other signals are dropped as early as can be: before the look for the chain's length.
    let signals = &trace.info().signals;
    let mut is_wanted = vec![watcher != Watcher::Vpi; signals.len()];
    if watcher == Watcher::Vpi {
        for options in all_options {
            let (wiring, _) = Wiring::find(trace, options)?;
            for pin in wiring.pins() {
                for number in carriers(signals, pin) {
                    is_wanted[number] = true;
                }
            }
        }
        let bytes: Vec<u8> = is_wanted.iter().map(|&is| u8::from(is)).collect();
        let _ = stream.write_all(&bytes);
    }

    let mut buses = Vec::new();
    for options in all_options {
        let mut bus = Bus::find(trace, options)?;
        if options.pins.sdo.is_empty() && has_idle_sdo(trace, &bus.wiring)? {
            bus.leave_out_sdo();
            let note = "SDO never moves, as no chips answer here, so it is left out; a ledscope_chain would drive it";
            bus.notes.push(note.into());
        }
        bus.format = "simulation";
        buses.push(bus);
    }
    Ok(buses)
}

/// Whether SDO has been found, and has no edge in the first clocks.
fn has_idle_sdo(trace: &Trace, wiring: &Wiring) -> Result<bool, Error> {
    let pins = wiring.of(Role::Clk).chain(wiring.of(Role::Sdo));
    let probes: Vec<Probe> = pins.map(Pin::probe).collect();
    if probes.len() == 1 {
        return Ok(false);
    }
    let clock = 1;
    let mut has_edge = false;
    let mut steps = 0;
    trace.look_ahead(&probes, &mut |batch| {
        for (at, step) in batch.steps.iter().enumerate() {
            let before = batch.levels_before(at);
            let after = step.levels();
            let edges = (before.high & after.low()) | (before.low() & after.high);
            has_edge |= edges & !clock != 0;
            steps += 1;
            if has_edge || steps == IDLE_SDO_STEPS {
                return Appetite::Full;
            }
        }
        Appetite::Hungry
    })?;
    Ok(!has_edge)
}

/// The numbers of the signals that are a pin, or have it as a bit.
fn carriers(signals: &[Signal], pin: &Pin) -> Vec<usize> {
    let numbers = 0..signals.len();
    numbers
        .filter(|&number| pin.probe().net == Some(signals[number].net()))
        .collect()
}

/// What the simulator has said besides the VCD.
#[derive(Default)]
struct Remarks {
    is_unfinished: bool,
    has_ended: bool,
    /// The pulses of all signals, until it is known which are pins.
    early_pulses: Vec<(usize, Time)>,
    listeners: Vec<PulseListener>,
}

/// A bus's CLK or LE.
struct PulseListener {
    signal: usize,
    role: Role,
    pulses: ZeroWidthPulses,
}

impl Remarks {
    fn take(&mut self, line: &str) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["unfinished"] => self.is_unfinished = true,
            ["pulse", signal, picoseconds] => {
                if let (Ok(signal), Ok(picoseconds)) = (signal.parse(), picoseconds.parse()) {
                    self.take_pulse(signal, Time::from_ps(picoseconds));
                }
            }
            _ => {}
        }
    }

    fn take_pulse(&mut self, signal: usize, time: Time) {
        if self.listeners.is_empty() {
            self.early_pulses.push((signal, time));
        }
        for listener in &self.listeners {
            if listener.signal == signal {
                listener.pulses.add(listener.role, time);
            }
        }
    }

    fn listen_for_pulses(&mut self, trace: &Trace, buses: &mut [Bus]) {
        for bus in buses {
            let pulses = ZeroWidthPulses::default();
            for pin in bus.wiring.of(Role::Clk).chain(bus.wiring.of(Role::Le)) {
                for signal in carriers(&trace.info().signals, pin) {
                    self.listeners.push(PulseListener {
                        signal,
                        role: pin.role,
                        pulses: pulses.clone(),
                    });
                }
            }
            bus.zero_width_pulses = Some(pulses);
        }
        for (signal, time) in std::mem::take(&mut self.early_pulses) {
            self.take_pulse(signal, time);
        }
    }
}

/// The trace reads on a thread of its own.
#[derive(Clone, Default)]
struct SharedRemarks(Arc<Mutex<Remarks>>);

impl SharedRemarks {
    fn lock(&self) -> MutexGuard<'_, Remarks> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct SharedStream(Arc<UnixStream>);

impl Read for SharedStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match (&*self.0).read(buffer) {
            // A simulator that ends before it has read which signals to drop resets the link.
            Err(error) if error.kind() == io::ErrorKind::ConnectionReset => Ok(0),
            read => read,
        }
    }
}

struct VcdWithoutRemarks {
    stream: BufReader<SharedStream>,
    remarks: SharedRemarks,
}

impl Read for VcdWithoutRemarks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.stream.fill_buf()?.first() == Some(&REMARK) {
            let mut line = String::new();
            self.stream.consume(1);
            self.stream.read_line(&mut line)?;
            self.remarks.lock().take(&line);
        }
        let arrived = self.stream.buffer();
        if arrived.is_empty() {
            self.remarks.lock().has_ended = true;
        }
        let before_remark = memchr::memchr(REMARK, arrived).unwrap_or(arrived.len());
        let length = before_remark.min(buffer.len());
        buffer[..length].copy_from_slice(&arrived[..length]);
        self.stream.consume(length);
        Ok(length)
    }
}
