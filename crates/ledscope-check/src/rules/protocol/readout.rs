//! The result of a detection, as it is clocked out on SDO.

use ledscope_model::{Bit, Bits, Chain, Clocked};
use ledscope_wave::Time;

use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::base::words::counted;
use crate::record::context::RuleContext;
use crate::record::event::Detection;
use crate::record::event::{Event, Fault};
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};
use crate::scan::burst::ClockBurst;
use crate::setup::plan::Plan;

pub const UNREAD: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "There are fewer clocks than the chain has bits between OE rising after a detection \
        and the resume key's OE-low clock.",
    why: "The results of the chips nearest to the controller are never read.",
    fix: "Clock out the whole chain before the resume key.",
    needs: &[Need::Detection, Need::Oe],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &[
            "frame 1234",
            "key enter",
            "frame ffff",
            "oe on",
            "wait 1us",
            "clocks 3",
            "oe off",
            "clocks 8",
            "key resume",
        ],
        good: &[
            "frame 1234",
            "key enter",
            "frame ffff",
            "oe on",
            "wait 1us",
            "clocks 3",
            "oe off",
            "clocks 16",
            "key resume",
        ],
    },
};

pub const LED_FAULT: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "A detection's result shows a fault on a channel that was on. Each channel is one \
        finding.",
    why: "The LED is open or shorted, or its output is shorted to ground or to the LED supply.",
    fix: "Inspect that LED. If many fail, check the LED supply: too high a voltage at the \
        output reads as a short, too little current as open.",
    needs: &[Need::Detection, Need::Oe, Need::Sdo],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["fault 0:3=open", "frame 1234", "detect"],
        good: &["frame 1234", "detect"],
    },
};

pub const UNKNOWN: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "SDO is in the trace, but unknown for a channel that a detection tested. Each detection is \
        one finding.",
    why: "The controller reads x, so the run says nothing about how it handles a result.",
    fix: "Let a chip model drive SDO, such as `ledscope_chain`. If SDO is not connected, leave it out \
        with --sdo none.",
    needs: &[Need::Detection, Need::Oe, Need::Sdo],
    doubted_by: &[Loss::Clocks],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "sdo off", "detect"],
        good: &["frame 1234", "detect"],
    },
};

/// A result that is on its way out.
struct PartialResult {
    /// By lane: what was on during the detection, and what SDO has shown.
    tested: Vec<Bits>,
    result: Vec<Bits>,
    /// The bits that have yet to come out.
    missing: usize,
}

#[derive(Default)]
pub struct ResultReader {
    reading: Option<PartialResult>,
    /// Since OE rose after a detection, until the resume key.
    clocks_after_result: Option<u64>,
}

impl ResultReader {
    /// A detection has ended. `tested` is each lane's latch in it.
    pub fn start(&mut self, plan: &Plan, tested: Vec<Bits>) {
        self.reading = Some(PartialResult {
            result: vec![Bits::filled(plan.bits, Bit::Unknown); tested.len()],
            tested,
            missing: plan.sdo_depth,
        });
        self.clocks_after_result = Some(0);
    }

    /// Whether it needs to see each clock by itself.
    #[inline]
    pub fn is_reading(&self) -> bool {
        self.reading.is_some()
    }

    /// Whether there has been a detection since the entry key.
    pub fn has_result(&self) -> bool {
        self.clocks_after_result.is_some()
    }

    #[inline]
    pub fn count_clocks(&mut self, count: u32) {
        if let Some(clocks) = &mut self.clocks_after_result {
            *clocks += u64::from(count);
        }
    }

    /// A single clock that `chain` has just taken.
    pub fn on_clock(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        burst: &ClockBurst<'_>,
        clocked: Clocked,
    ) {
        // A late readout's first clock loads once more, so the top bit is read at the next.
        if clocked.loaded && chain.oe() != Bit::Zero {
            return;
        }
        self.read_bit(|lane| burst.sdo(lane).get(0));
        let is_whole = self
            .reading
            .as_ref()
            .is_some_and(|reading| reading.missing == 0);
        if is_whole || clocked.loaded {
            self.finish(context, burst.at(0));
        }
    }

    /// Takes the bit that each lane's SDO shows, if a result is being read.
    pub fn read_bit(&mut self, sdo: impl Fn(usize) -> Bit) {
        let Some(reading) = &mut self.reading else {
            return;
        };
        reading.missing -= 1;
        for (lane, result) in reading.result.iter_mut().enumerate() {
            result.set(reading.missing, sdo(lane));
        }
    }

    /// The resume key has ended at `at`. Its OE-low clock was at `low_clock`.
    pub fn on_resume(&mut self, context: &mut RuleContext<'_>, low_clock: Time, at: Place) {
        self.finish(context, at);
        let Some(clocks) = self.clocks_after_result.take() else {
            return;
        };
        // The OE-low clock is a key's second, so only its first still reads a bit.
        let read = clocks.saturating_sub(context.plan.key_clocks() - 1);
        let bits = context.plan.bits;
        if read < bits as u64 {
            context.flag(Rule::DetectUnread, at.dated(low_clock), || {
                let read = counted(read, "clock");
                format!("the resume key starts after {read} of a {bits}-bit result")
            });
        }
    }

    /// Reports the result that is being read, as far as it has come.
    pub fn finish(&mut self, context: &mut RuleContext<'_>, at: Place) {
        let Some(PartialResult {
            tested,
            result,
            missing,
        }) = self.reading.take()
        else {
            return;
        };
        let plan = context.plan;
        check_known(context, &tested, &result, missing, at);
        let channels = plan.part().channels();
        let mut faults = Vec::new();
        for (lane, outputs) in tested.iter().enumerate() {
            for bit in outputs.ones() {
                if result[lane].get(bit) != Bit::Zero {
                    continue;
                }
                faults.push(Fault {
                    lane,
                    chip: bit / channels,
                    channel: bit % channels,
                });
                context.flag(Rule::LedFault, at, || {
                    format!("{} is open or shorted", plan.channel_name(lane, bit))
                });
            }
        }
        let detection = Detection {
            time: at.time,
            result,
            tested,
            faults,
        };
        context.emit(Event::Detection(&detection), at);
    }
}

/// The lowest `missing` bits of each result were never read, and nor were those beyond the probe.
fn check_known(
    context: &mut RuleContext<'_>,
    tested: &[Bits],
    result: &[Bits],
    missing: usize,
    at: Place,
) {
    let plan = context.plan;
    let mut unknown = Vec::new();
    for (lane, outputs) in tested.iter().enumerate() {
        let read = outputs
            .ones()
            .filter(|bit| (missing..plan.sdo_depth).contains(bit));
        unknown.extend(
            read.filter(|&bit| result[lane].get(bit) == Bit::Unknown)
                .map(|bit| (lane, bit)),
        );
    }
    let Some(&(lane, bit)) = unknown.first() else {
        return;
    };
    context.flag(Rule::DetectUnknown, at, || {
        let channels = counted(unknown.len() as u64, "tested channel");
        format!(
            "SDO is unknown for {channels}, from {} on",
            plan.channel_name(lane, bit)
        )
    });
}
