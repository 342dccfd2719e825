//! Plays and judges one `ledscope_chain`.

use ledscope_check::{Bus, ChainLength, Checker, Error, Options, Outcome, Replay};
use ledscope_model::{Bit, Bits, Chain, Latched, Led, Parameter, Part, Word};
use ledscope_wave::{Batch, Level, Step, Time};

use super::link::{Answer, Hello, Link, Message};
use crate::fault::LedFault;
use crate::session::Session;

const BATCH_STEPS: usize = 1024;
/// For a delay that the part does not give.
const LEAST_DELAY: Time = Time::from_ns(1);

fn delay(part: &Part, parameter: Parameter) -> Time {
    part.value(parameter)
        .map_or(LEAST_DELAY, |ps| Time::from_ps(ps.0.max(2)))
}

/// By SDO's new value. Verilator shows an unknown bit as 0, so it takes as long as one.
pub(crate) fn sdo_delays(part: &Part) -> [Time; 3] {
    [Parameter::SdoFall, Parameter::SdoRise, Parameter::SdoFall]
        .map(|parameter| delay(part, parameter))
}

/// A model of the bus whose LEDs are good, apart from those of `faults` that belong to it.
pub(crate) fn with_leds(bus: &Bus, faults: &[LedFault]) -> Replay {
    let mut replay = Replay::new(bus);
    replay.chain.connect(0, 0, Led::Good);
    for fault in faults {
        fault
            .bit_in(&bus.trace, bus.bits, bus.options.part.channels())
            .inspect(|&bit| replay.chain.connect(0, bit, fault.led));
    }
    replay
}

fn bus(hello: &Hello, session: &Session<'_>) -> Result<Bus, Error> {
    let wrong = |cause: String| Error::new(format!("{}: {cause}", hello.name));
    let is_meant = |bus: &&Options| {
        let before = bus
            .name
            .as_deref()
            .and_then(|name| hello.name.strip_suffix(name));
        before.is_some_and(|before| before.is_empty() || before.ends_with('.'))
    };
    let mut options = session
        .buses
        .iter()
        .find(is_meant)
        .unwrap_or(&session.options)
        .clone();
    if !hello.part.is_empty() {
        options.part = Part::built_in(&hello.part).map_err(wrong)?;
    }
    if hello.vdd_mv != 0 {
        options.part = options
            .part
            .at_vdd(hello.vdd_mv as f64 / 1000.0)
            .map_err(wrong)?;
    }
    let channels = options.part.channels();
    if hello.width != channels as i64 {
        return Err(wrong(format!(
            "the {} has {channels} outputs, so the instance needs .WIDTH({channels})",
            options.part.name
        )));
    }
    let set_bits = options.chain.map(|chain| chain.bits(channels));
    (options.chain, options.sdo_after) =
        (Some(ChainLength::Chips(hello.chips.max(0) as usize)), None);
    let mut bus = Bus::live(&hello.name, &options)?;
    bus.notes
        .extend(set_bits.filter(|&bits| bits != bus.bits).map(|bits| {
        format!(
            "the settings say {bits} bits, but the instance has CHIPS = {}, and that is checked",
            hello.chips
        )
    }));
    Ok(bus)
}

/// Serves the instance until its simulation ends.
pub(crate) fn serve(mut link: Link, session: &Session<'_>) -> Result<Outcome, Error> {
    let stranger = || {
        Error::new(
            "the simulation's ledscope_chain is from another release; write its files again with `ledscope sim-files`",
        )
    };
    let bus = bus(&link.hello().ok_or_else(stranger)?, session)?;
    let (part, bits, mut replay) = (
        bus.options.part.clone(),
        bus.bits,
        with_leds(&bus, &session.faults),
    );
    let pulled = |level| {
        if part.pull_resistors {
            level
        } else {
            Level::Unknown
        }
    };
    let floating = [
        Level::Unknown,
        pulled(Level::Low),
        pulled(Level::High),
        Level::Unknown,
        Level::Unknown,
    ];
    let mut observer = ();
    let checker = Checker::new(bus, &mut observer)?;
    let (mut steps, mut batches, mut before, mut end) = (Vec::new(), 0, replay.levels(), None);
    let mut shown = Bits::filled(bits, Bit::Zero);
    let mut alive = link.accept(sdo_delays(&part)).is_ok();
    while alive {
        match link.receive(floating) {
            Some(Message::Step { time, levels, asks }) => {
                let controls = (replay.chain.le(), replay.chain.oe());
                if levels != replay.levels() {
                    replay.step(*steps.push_mut(Step::new(time, levels)));
                }
                alive = !asks
                    || link
                        .answer(&answer(&part, &replay.chain, controls, &mut shown), bits)
                        .is_ok();
            }
            Some(Message::End(time)) => (end, alive) = (Some(time), false),
            None => alive = false,
        }
        if steps.len() >= BATCH_STEPS || !alive {
            let _ = checker.feed(Batch::new(batches, before, &steps));
            (batches, before) = (batches + 1, replay.levels());
            steps.clear();
        }
    }
    Ok(checker.finish(end))
}

/// `controls` are LE and OE before the step, and `shown` is the last value that was sent for the outputs.
fn answer(part: &Part, chain: &Chain, controls: (Bit, Bit), shown: &mut Bits) -> Answer {
    let length = if chain.only_shifts() && chain.transparent() == Latched::Nothing {
        (chain.bits() - 1).min(64)
    } else {
        0
    };
    let forecast = (
        chain.register(0).peek(chain.bits() - 1 - length),
        length as u32,
    );
    let [on, off] = match controls {
        (_, oe) if oe != chain.oe() => [Parameter::OeToOn, Parameter::OeToOff],
        (le, _) if le != chain.le() => [Parameter::LeToOn, Parameter::LeToOff],
        _ => [Parameter::ClkToOn, Parameter::ClkToOff],
    }
    .map(|parameter| delay(part, parameter));
    let target = chain.outputs(0);
    // LEDs turn on and off with different delays, so the faster kind of change goes first.
    let early = |(&old, &new): (&Word, &Word)| {
        let brighter = new.ones & !old.ones | new.unknown & !(old.ones | old.unknown);
        let first = if on <= off { brighter } else { !brighter };
        old.zip(new, |old, new| old & !first | new & first)
    };
    let between = Bits::from_words(
        target.width(),
        shown.words().iter().zip(target.words()).map(early),
    );
    let mut outputs = vec![(on.min(off), between), (on.max(off), target)];
    outputs.retain(|(_, value)| (value != shown).then(|| shown.clone_from(value)).is_some());
    Answer {
        sdo: chain.sdo(0),
        forecast,
        outputs,
    }
}
