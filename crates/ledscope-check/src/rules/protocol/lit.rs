//! What the LEDs show: nothing at all, or bits that nobody sent.

use ledscope_model::{Bit, Chain, Latched};
use ledscope_wave::Time;

use crate::base::layout::{LE, OE};
use crate::base::place::Place;
use crate::base::rule::{Rule, Severity};
use crate::record::context::RuleContext;
use crate::rules::needs::Need;
use crate::rules::spec::{Example, Loss, RuleSpec};
use crate::scan::pin_change::PinChange;
use crate::setup::plan::Plan;

pub const NEVER_LIT: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "OE is never low while the latch holds a known one, although it held one. On a chip \
        with a grey-scale clock, it also fires if that never pulses.",
    why: "The frames arrive, and the display stays dark.",
    fix: "Lower OE after the latch. If the board inverts it, put ! before its name; if the run ends \
        too early, make it longer.",
    needs: &[Need::OePin],
    doubted_by: &[Loss::Gap, Loss::CutOff],
    limits: &[],
    example: Example::Script {
        options: "",
        bad: &["frame 1234", "frame 5678"],
        good: &["frame 1234", "frame 5678", "show 1us"],
    },
};

pub const UNKNOWN_LIT: RuleSpec = RuleSpec {
    level: Severity::Warning,
    checks: "A trace from power-up lights unknown bits after its first latch. Without OE, the outputs \
        count as lit. A latch before any clock, such as a chip select's first fall, counts only if OE \
        falls after it.",
    why: "The LEDs show what the chips held at power-up, or what an unwritten memory gave.",
    fix: "Shift known bits through the whole chain before the first latch that is shown, and keep OE \
        high until then.",
    needs: &[Need::OutputLatch, Need::PowerUp],
    doubted_by: &[],
    limits: &[],
    example: Example::Script {
        options: "--chain 1",
        bad: &["shift 1234 15", "latch", "show 1us"],
        good: &["shift 1234 16", "latch", "show 1us"],
    },
};

/// What the output latches of all lanes hold.
#[derive(Clone, Copy, Default)]
struct LatchSummary {
    has_one: bool,
    /// The rest is of the latch that the LEDs show, which may be a second one.
    shows_one: bool,
    /// As lane and bit.
    first_unknown: Option<(usize, usize)>,
}

impl LatchSummary {
    fn of(plan: &Plan, chain: &Chain) -> Self {
        let mut summary = Self::default();
        for lane in 0..plan.layout.lanes {
            let mut latch = chain.latch(lane, Latched::Outputs);
            summary.has_one |= latch.ones().next().is_some();
            // A chip that waits for its registers is the business of `unconfigured`.
            if plan.part().second_latch && !chain.is_kept_dark() {
                latch = chain.shown(lane);
            }
            for (index, word) in latch.words().iter().enumerate() {
                summary.shows_one |= word.ones != 0;
                if word.unknown != 0 && summary.first_unknown.is_none() {
                    let bit = index * 64 + word.unknown.trailing_zeros() as usize;
                    summary.first_unknown = Some((lane, bit));
                }
            }
        }
        summary
    }
}

/// Looks at the outputs just before each change of a control pin. What passes through an open latch
/// between two of those is `transparent-latch`'s business.
pub struct LitOutputs {
    /// `None` if the latch may have changed since.
    latch: Option<LatchSummary>,
    /// The latest change of a control pin.
    since: Place,
    /// For `never-lit`.
    first_held_a_one: Option<Time>,
    has_lit_a_one: bool,
    /// For `unknown-lit`. There has been no gap, so an unknown bit is one that nobody sent.
    is_from_power_up: bool,
    le_has_been_high: bool,
    has_latched: bool,
    /// The latch's present content has had its finding.
    is_reported: bool,
}

impl LitOutputs {
    pub fn new(plan: &Plan) -> Self {
        Self {
            latch: None,
            since: Place::default(),
            first_held_a_one: None,
            has_lit_a_one: !plan.runs(Rule::NeverLit) || plan.part().frame_memory().is_some(),
            is_from_power_up: plan.runs(Rule::UnknownLit),
            le_has_been_high: false,
            has_latched: false,
            is_reported: false,
        }
    }

    /// The output latch has taken the register, or has become unknown.
    #[inline]
    pub fn on_new_content(&mut self) {
        self.latch = None;
        self.is_reported = false;
    }

    /// Clocks have gone into the open latch.
    #[inline]
    pub fn on_open_clocks(&mut self) {
        self.latch = None;
    }

    /// Call before `chain` takes the change. There have been `clocks` rising clocks.
    #[inline]
    pub fn on_control(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        change: PinChange,
        clocks: u64,
    ) {
        self.look(context, chain, change.at);
        self.since = change.at;
        if !self.has_latched {
            let latches_data = (change.rose | change.fell) & LE != 0 && clocks > 0;
            let shows_blank_latch = self.le_has_been_high && change.fell & OE != 0;
            self.has_latched = latches_data || shows_blank_latch;
            self.le_has_been_high |= change.after.high & LE != 0;
        }
    }

    /// With LE tied high, a frame stands for a latch.
    pub fn on_frame(
        &mut self,
        context: &mut RuleContext<'_>,
        chain: &Chain,
        at: Place,
        now: Place,
    ) {
        self.has_latched = true;
        self.since = at;
        self.on_new_content();
        self.look(context, chain, now);
    }

    /// Judges what the outputs have shown from the latest control change up to `now`.
    #[inline]
    pub fn look(&mut self, context: &mut RuleContext<'_>, chain: &Chain, now: Place) {
        let plan = context.plan;
        let is_lit = chain.oe() == Bit::Zero && now.time > self.since.time;
        let seeks_unknown =
            is_lit && self.is_from_power_up && self.has_latched && !self.is_reported;
        if self.has_lit_a_one && !seeks_unknown {
            return;
        }
        let latch = *self
            .latch
            .get_or_insert_with(|| LatchSummary::of(plan, chain));
        if latch.has_one {
            self.first_held_a_one.get_or_insert(self.since.time);
        }
        self.has_lit_a_one |= is_lit && latch.shows_one;
        if seeks_unknown
            && !chain.is_kept_dark()
            && let Some((lane, bit)) = latch.first_unknown
        {
            self.is_reported = true;
            context.flag(Rule::UnknownLit, now.dated(self.since.time), || {
                let channel = plan.channel_name(lane, bit);
                format!("the outputs are on while the latch's bit for {channel} is unknown")
            });
        }
    }

    pub fn on_gap(&mut self) {
        self.is_from_power_up = false;
        self.on_new_content();
    }

    pub fn on_end(&self, context: &mut RuleContext<'_>, at: Place) {
        if !self.has_lit_a_one
            && let Some(first) = self.first_held_a_one
        {
            context.flag(Rule::NeverLit, at, || {
                format!("no LED ever lights: the latch first holds a one at {first}, but never while OE is low")
            });
        }
    }
}
