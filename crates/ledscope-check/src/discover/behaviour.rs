//! Finds pins among channels with names like `D3`, from how they move. It refuses rather than guesses.

use ledscope_wave::{Appetite, MAX_PROBES, Probe, Signal, Step, Trace};

use super::choice::{Choice, option};
use super::words;
use crate::base::error::Error;
use crate::base::layout::Role;
use crate::base::words::counted;
use crate::scan::clocking::{Clocking, median};
use crate::setup::wiring::Pin;

const LOOK_AHEAD_STEPS: usize = 100_000;
/// On a live pipe the look-ahead may end from here on.
const ENOUGH_STEPS: usize = 100;
const LEAST_FRAME_CLOCKS: u64 = 6;

fn channels(trace: &Trace) -> impl Iterator<Item = &Signal> {
    trace
        .info()
        .signals
        .iter()
        .filter(|signal| signal.is_logic() && signal.width() == 1)
}

/// Whether a name is only a number, as an analyzer gives it.
fn is_unnamed(signal: &Signal) -> bool {
    let words = words::split(signal.name()).concat();
    let stem = words.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.len() < words.len()
        && [
            "", "d", "ch", "chan", "channel", "dio", "pin", "gpio", "probe", "p", "a", "din",
        ]
        .contains(&stem)
}

/// Only where names have failed, and only on an analyzer's kind of channel.
pub(super) fn applies(trace: &Trace, choice: &Choice) -> bool {
    let plausible = channels(trace).any(is_unnamed) || trace.info().sampling.is_some();
    !choice.missing().is_empty() && plausible && has_few_channels(trace)
}

fn has_few_channels(trace: &Trace) -> bool {
    (3..=MAX_PROBES
        / if trace.info().sampling.is_some() {
            1
        } else {
            2
        })
        .contains(&channels(trace).count())
}

/// Looks for an OE or SDO that names did not find, since no rule on it would run. It takes an unnamed channel if
/// `may_take`, and returns notes on any other.
pub(super) fn add_optional(trace: &Trace, choice: &mut Choice, may_take: bool) -> Vec<String> {
    let is_spare = |signal: &Signal| choice.pins().all(|pin| pin.probe.net != Some(signal.net()));
    // Simulations often have no SDO, and should not pay for the search.
    let wants_sdo = trace.info().sampling.is_some()
        && choice.get(Role::Sdi).is_some_and(|lanes| lanes.len() == 1);
    let open: Vec<Role> = [Role::Oe, Role::Sdo]
        .into_iter()
        .filter(|&role| choice.get(role).is_none() && (role == Role::Oe || wants_sdo))
        .collect();
    if open.is_empty()
        || trace.is_live()
        || !has_few_channels(trace)
        || !channels(trace).any(is_spare)
    {
        return Vec::new();
    }
    let mut found = choice.clone();
    // The real pass reports a damaged file.
    let mut notes: Vec<String> = complete(trace, &mut found)
        .ok()
        .and_then(Result::err)
        .into_iter()
        .collect();
    for role in open {
        let Some([pin]) = found.get(role) else {
            continue;
        };
        if may_take
            && channels(trace)
                .any(|signal| pin.probe.net == Some(signal.net()) && is_unnamed(signal))
        {
            choice.set(role, vec![pin.clone()]);
        } else {
            let (signal, option) = (&pin.signal, option(role));
            notes.push(format!(
                "{signal} moves like {role} but is not checked; name it with {option}, or say {option} none"
            ));
        }
    }
    notes
}

/// Fills the open roles. The inner result has notes, or why the channels do not decide it.
pub(super) fn complete(
    trace: &Trace,
    choice: &mut Choice,
) -> Result<Result<Vec<String>, String>, Error> {
    let mut pins: Vec<Pin> = choice.pins().cloned().collect();
    let known = pins.len();
    for signal in channels(trace) {
        let pin = Pin::new(Role::Sdi, signal, 0);
        pins.extend(
            (pins.len() < MAX_PROBES && pins.iter().all(|taken| taken.wire() != pin.wire()))
                .then_some(pin),
        );
    }
    let (probes, mut steps): (Vec<Probe>, Vec<Step>) =
        (pins.iter().map(|pin| pin.probe).collect(), Vec::new());
    trace.look_ahead(&probes, &mut |batch| {
        steps.extend(batch.steps.iter().take(LOOK_AHEAD_STEPS - steps.len()));
        match steps.len() {
            LOOK_AHEAD_STEPS => Appetite::Full,
            ENOUGH_STEPS.. => Appetite::Content,
            _ => Appetite::Hungry,
        }
    })?;
    let sampled = trace.info().sampling.is_some();
    let moves = |&at: &usize| {
        Clocking::of(&steps, 0, sampled)
            .edges(1 << at)
            .next()
            .is_some()
    };
    let free = (known..pins.len()).filter(moves).collect();
    Ok(Inference {
        steps: &steps,
        sampled,
        pins,
        known,
        free,
        choice,
    }
    .run())
}

struct Inference<'a> {
    steps: &'a [Step],
    sampled: bool,
    /// By bit: first the pins that are settled, then the other channels.
    pins: Vec<Pin>,
    known: usize,
    /// The channels that move and have no role yet.
    free: Vec<usize>,
    choice: &'a mut Choice,
}

/// How a channel would do as LE.
struct Strobe {
    channel: usize,
    clocks: u64,
    regularity: f64,
    /// The median length of its high pulses.
    width: i64,
}

impl<'a> Inference<'a> {
    fn settled(&self, role: Role) -> Option<usize> {
        self.pins[..self.known]
            .iter()
            .position(|pin| pin.role == role)
    }

    fn assign(&mut self, role: Role, channel: usize, reason: String) {
        self.free.retain(|&free| free != channel);
        self.choice.set(
            role,
            vec![Pin {
                role,
                reason: Some(reason),
                ..self.pins[channel].clone()
            }],
        );
    }

    fn names(&self, channels: &[usize]) -> String {
        channels
            .iter()
            .map(|&channel| self.pins[channel].signal.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn clocking(&self, channel: usize) -> Clocking<'a> {
        Clocking::of(self.steps, 1 << channel, self.sampled)
    }

    fn run(mut self) -> Result<Vec<String>, String> {
        let clock = self
            .settled(Role::Clk)
            .map_or_else(|| self.find_clock(), Ok)?;
        let clocking = self.clocking(clock);
        let latch = self
            .settled(Role::Le)
            .map_or_else(|| self.find_latch(&clocking), Ok)?;
        let frame = clocking
            .commonest_frame(1 << latch)
            .map_or(0, |frame| frame.0 as usize);
        self.find_data(&clocking, latch, frame)?;
        if self.choice.get(Role::Oe).is_none() {
            self.find_enable(&clocking, latch)?;
        }
        if self.free.is_empty() {
            return Ok(Vec::new());
        }
        let mut note = format!(
            "these channels move but play no role: {}",
            self.names(&self.free)
        );
        if self.choice.get(Role::Oe).is_none()
            && let Some(&dimmer) = self
                .free
                .iter()
                .find(|&&channel| clocking.runs_freely(1 << channel))
        {
            note += &format!(
                "; if {} dims the LEDs, name it with --oe",
                self.names(&[dimmer])
            );
        }
        Ok(vec![note])
    }

    /// The clock is the busiest channel: data can rise at most every second clock.
    fn find_clock(&mut self) -> Result<usize, String> {
        let mut busiest: Vec<_> = self
            .free
            .iter()
            .map(|&channel| (self.clocking(channel).rises.len(), channel))
            .collect();
        busiest.sort_by(|a, b| b.cmp(a));
        match busiest[..] {
            [(most, first), (next, second), ..] if most * 2 < next * 3 => Err(format!(
                "{} are about equally busy, so neither is clearly the clock",
                self.names(&[first, second])
            )),
            [(most, channel), ..] if most as u64 >= LEAST_FRAME_CLOCKS => {
                self.assign(
                    Role::Clk,
                    channel,
                    format!(
                        "the busiest channel, with {}",
                        counted(most as u64, "rising edge")
                    ),
                );
                Ok(channel)
            }
            _ => Err("no channel moves like a clock".into()),
        }
    }

    fn strobe(&self, clocking: &Clocking<'_>, channel: usize) -> Option<Strobe> {
        let (clocks, regularity) = clocking.commonest_frame(1 << channel)?;
        let edges: Vec<usize> = clocking.edges(1 << channel).collect();
        let pulses = || {
            edges
                .windows(2)
                .filter(|pair| self.steps[pair[0]].levels().high >> channel & 1 == 1)
        };
        let widths: Vec<i64> = pulses()
            .map(|pair| (self.steps[pair[1]].time() - self.steps[pair[0]].time()).ps())
            .collect();
        let clocks_while_high: usize = pulses()
            .map(|pair| clocking.clocks_before(pair[1]) - clocking.clocks_before(pair[0] + 1))
            .sum();
        // Data with one bit set in each frame also pulses regularly, but a clock always sees it.
        let regularity = regularity
            - if clocks_while_high >= widths.len() {
                0.25
            } else {
                0.0
            };
        let brief = clocks_while_high <= widths.len() && clocking.share_high(1 << channel) < 0.2;
        (clocks >= LEAST_FRAME_CLOCKS && brief && regularity >= 0.2).then_some(Strobe {
            channel,
            clocks,
            regularity,
            width: median(&widths)?,
        })
    }

    /// LE is a brief high pulse between bursts of clocks. A blanking pulse on OE looks the same, but is longer.
    fn find_latch(&mut self, clocking: &Clocking<'_>) -> Result<usize, String> {
        let mut strobes: Vec<Strobe> = self
            .free
            .iter()
            .filter_map(|&channel| self.strobe(clocking, channel))
            .collect();
        let most_regular = strobes
            .iter()
            .map(|strobe| strobe.regularity)
            .fold(0.0, f64::max);
        strobes.retain(|strobe| strobe.regularity > most_regular - 0.2);
        strobes.sort_by_key(|strobe| strobe.width);
        match &strobes[..] {
            [] => {
                Err("no channel pulses like a latch, briefly and between bursts of clocks".into())
            }
            [first, second, ..] if second.width * 4 < first.width * 5 => Err(format!(
                "{} both pulse like a latch",
                self.names(&[first.channel, second.channel])
            )),
            [strobe, ..] => {
                self.assign(
                    Role::Le,
                    strobe.channel,
                    format!(
                        "a brief pulse, most often after {}",
                        counted(strobe.clocks, "clock")
                    ),
                );
                Ok(strobe.channel)
            }
        }
    }

    /// The number of clocks by which `output` repeats `input`, if it does.
    fn delay(
        &self,
        clocking: &Clocking<'_>,
        input: usize,
        output: usize,
        frame: usize,
    ) -> Option<usize> {
        (1..=frame.max(256))
            .filter(|delay| delay % 8 == 0 || *delay == frame)
            .find(|&delay| clocking.follows(1 << input, 1 << output, delay) == Some(true))
    }

    /// The share of a channel's edges that come in the first third of a clock period, as a chip's output's do.
    fn share_after_rise(&self, clocking: &Clocking<'_>, channel: usize) -> f64 {
        let time = |clock: usize| {
            clocking
                .rises
                .get(clock)
                .map(|&step| self.steps[step].time().ps())
        };
        let early = |at: usize| {
            let next = clocking.clocks_before(at + 1);
            Some(
                (self.steps[at].time().ps() - time(next.checked_sub(1)?)?) * 3
                    < time(next)? - time(next - 1)?,
            )
        };
        let edges: Vec<bool> = clocking.edges(1 << channel).filter_map(early).collect();
        edges.iter().filter(|&&early| early).count() as f64 / edges.len().max(1) as f64
    }

    /// Data has many levels within a frame, and no pulse that falls between two clocks.
    fn is_data(&self, clocking: &Clocking<'_>, channel: usize, latch: usize) -> bool {
        let clocks_at = |channel: usize| -> Vec<usize> {
            clocking
                .edges(1 << channel)
                .map(|at| clocking.clocks_before(at))
                .collect()
        };
        let (edges, borders) = (clocks_at(channel), clocks_at(latch));
        let inside = edges
            .iter()
            .filter(|clocks| borders.binary_search(clocks).is_err())
            .count();
        let unclocked = edges.windows(2).filter(|pair| pair[0] == pair[1]).count();
        inside * 2 >= edges.len()
            && unclocked * 4 <= edges.len()
            && !clocking.runs_freely(1 << channel)
    }

    fn find_data(
        &mut self,
        clocking: &Clocking<'_>,
        latch: usize,
        frame: usize,
    ) -> Result<(), String> {
        let settled = self.settled(Role::Sdi);
        let data: Vec<usize> = self
            .free
            .iter()
            .copied()
            .filter(|&channel| self.is_data(clocking, channel, latch))
            .collect();
        let inputs = settled.map_or(data.clone(), |channel| vec![channel]);
        let outputs: Vec<usize> = data
            .iter()
            .copied()
            .chain(self.settled(Role::Sdo))
            .collect();
        let pairs = inputs.iter().flat_map(|&input| {
            outputs
                .iter()
                .filter(move |&&output| output != input)
                .map(move |&output| (input, output))
        });
        let mut links: Vec<_> = pairs
            .filter_map(|(input, output)| {
                Some((input, output, self.delay(clocking, input, output, frame)?))
            })
            .collect();
        // A display that repeats its frame makes each a copy of the other; then the moment of their edges decides.
        let mutual = |links: &[(usize, usize, usize)], link: &(usize, usize, usize)| {
            links
                .iter()
                .any(|other| (other.1, other.0) == (link.0, link.1))
        };
        let all = links.clone();
        links.retain(|link| {
            !mutual(&all, link)
                || self.share_after_rise(clocking, link.1)
                    > self.share_after_rise(clocking, link.0) + 0.5
        });
        let lanes: Vec<usize> = inputs
            .iter()
            .copied()
            .filter(|&channel| !self.is_enable(clocking, channel, latch))
            .collect();
        let answers = |output, input| {
            self.share_after_rise(clocking, output) > self.share_after_rise(clocking, input) + 0.8
        };
        let (input, output) = match (&links[..], &inputs[..], &lanes[..]) {
            (&[(input, output, delay)], ..)
                if lanes.iter().all(|&other| other == input || other == output) =>
            {
                (
                    input,
                    Some((
                        output,
                        format!("it repeats SDI {} later", counted(delay as u64, "clock")),
                    )),
                )
            }
            (_, &[input], _) | (_, _, &[input]) => (input, None),
            (_, [], _) => return Err("no channel changes within a frame, as data would".into()),
            // A detection, noise or a broken chain keeps SDO from repeating SDI.
            (.., &[input, output] | &[output, input]) if answers(output, input) => (
                input,
                Some((
                    output,
                    "it changes just after CLK rises, as a chip's output does".into(),
                )),
            ),
            _ => {
                let names = self.names(&inputs);
                return Err(format!(
                    "{names} all move like data; name one with --sdo, or repeat --sdi if they are lanes"
                ));
            }
        };
        if settled.is_none() {
            self.assign(
                Role::Sdi,
                input,
                "it changes between clocks, within frames".into(),
            );
        }
        if let (Some((output, reason)), None) = (output, self.choice.get(Role::Sdo)) {
            self.assign(Role::Sdo, output, reason);
        }
        Ok(())
    }

    /// OE is high whenever LE pulses, low at some time in most frames, and less busy than a clock.
    fn is_enable(&self, clocking: &Clocking<'_>, channel: usize, latch: usize) -> bool {
        let latches: Vec<usize> = clocking
            .edges(1 << latch)
            .filter(|&at| self.steps[at].levels().high >> latch & 1 == 1)
            .collect();
        let dark = latches
            .iter()
            .filter(|&&at| self.steps[at].levels().high >> channel & 1 == 1)
            .count();
        let pulses = clocking.edges(1 << channel).count().div_ceil(2);
        dark * 10 >= latches.len() * 9
            && (latches.len().div_ceil(2)..clocking.rises.len()).contains(&pulses)
            && (pulses <= 2 * latches.len() || !self.is_data(clocking, channel, latch))
    }

    fn find_enable(&mut self, clocking: &Clocking<'_>, latch: usize) -> Result<(), String> {
        match self
            .free
            .iter()
            .copied()
            .filter(|&channel| self.is_enable(clocking, channel, latch))
            .collect::<Vec<_>>()[..]
        {
            [] => {}
            [channel] => self.assign(
                Role::Oe,
                channel,
                "it is high while LE pulses, and low in between".into(),
            ),
            ref several => {
                return Err(format!(
                    "{} all move like OE; choose with --oe",
                    self.names(several)
                ));
            }
        }
        Ok(())
    }
}
