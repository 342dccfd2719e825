//! The one table of rules. It decides what runs on a bus, and what is reported as not checked.

use crate::base::layout::Role;
use crate::base::limit::{LIMITS, Limit};
use crate::base::rule::{Rule, Severity};
use crate::rules::spec::{Example, LimitSpec, RuleSpec};
use crate::rules::{protocol, timing};

pub(crate) const fn rule_spec(rule: Rule) -> &'static RuleSpec {
    match rule {
        Rule::ClkPeriod => &timing::clock::PERIOD,
        Rule::ClkWidth => &timing::clock::WIDTH,
        Rule::ClkEdge => &timing::voltage::CLK_EDGE,
        Rule::TurnBack => &timing::voltage::TURN_BACK,
        Rule::StrayTurnBack => &timing::voltage::STRAY_TURN_BACK,
        Rule::SdiSetup => &timing::data::SETUP,
        Rule::SdiHold => &timing::data::HOLD,
        Rule::LeWidth => &timing::latch::WIDTH,
        Rule::LeSetup => &timing::latch::SETUP,
        Rule::LeHold => &timing::latch::HOLD,
        Rule::OeWidth => &timing::enable::WIDTH,
        Rule::SdoDelay => &timing::sdo_delay::RULE,
        Rule::SdoMismatch => &protocol::sdo_mismatch::RULE,
        Rule::UnknownLevel => &timing::unknown_level::RULE,
        Rule::NoActivity => &protocol::no_activity::RULE,
        Rule::FrameShort => &protocol::frame_length::SHORT,
        Rule::FrameMismatch => &protocol::frame_mismatch::RULE,
        Rule::ModeSequence => &protocol::keys::SEQUENCE,
        Rule::KeyTiming => &protocol::key_timing::RULE,
        Rule::DetectClocks => &protocol::detection::CLOCKS,
        Rule::DetectTime => &protocol::detection::TIME,
        Rule::DetectRepeat => &protocol::detection::REPEAT,
        Rule::FrameLong => &protocol::frame_length::LONG,
        Rule::LeRace => &timing::latch::RACE,
        Rule::TransparentLatch => &protocol::transparent_latch::RULE,
        Rule::CascadePeriod => &timing::clock::CASCADE,
        Rule::UnlatchedEnable => &protocol::unlatched_enable::RULE,
        Rule::StrayResume => &protocol::keys::STRAY_RESUME,
        Rule::DetectPattern => &protocol::detection::PATTERN,
        Rule::DetectUnread => &protocol::readout::UNREAD,
        Rule::DetectUnfinished => &protocol::keys::UNFINISHED,
        Rule::LedFault => &protocol::readout::LED_FAULT,
        Rule::WakeUp => &protocol::wake_up::RULE,
        Rule::ZeroWidthPulse => &protocol::zero_width_pulse::RULE,
        Rule::GhostRow => &protocol::panel::GHOST_ROW,
        Rule::GhostLatch => &protocol::panel::GHOST_LATCH,
        Rule::PictureMismatch => &protocol::picture_mismatch::RULE,
        Rule::OperatingRange => &protocol::ratings::OPERATING_RANGE,
        Rule::AbsoluteMaximum => &protocol::ratings::ABSOLUTE_MAXIMUM,
        Rule::Blanking => &protocol::panel::BLANKING,
        Rule::NeverLit => &protocol::lit::NEVER_LIT,
        Rule::UnknownLit => &protocol::lit::UNKNOWN_LIT,
        Rule::UnlatchedData => &protocol::unlatched_data::RULE,
        Rule::LatchMidBurst => &protocol::latch_mid_burst::RULE,
        Rule::DetectUnknown => &protocol::readout::UNKNOWN,
        Rule::LostSamples => &protocol::lost_samples::RULE,
        Rule::LeLength => &protocol::le_length::RULE,
        Rule::Unconfigured => &protocol::registers::UNCONFIGURED,
        Rule::LockedWrite => &protocol::registers::LOCKED_WRITE,
        Rule::DataCount => &protocol::data_count::RULE,
        Rule::RowClocks => &protocol::row_clocks::RULE,
        Rule::MemoryClocks => &protocol::memory_clocks::RULE,
        Rule::GreyClock => &timing::grey_clock::RULE,
        Rule::GreyTiming => &protocol::grey_timing::RULE,
        Rule::VprgTiming => &protocol::dot_correction::VPRG_TIMING,
        Rule::GreyCycle => &protocol::grey_cycle::LENGTH,
        Rule::LatchMidCycle => &protocol::grey_cycle::LATCH,
        Rule::ExtraClock => &protocol::dot_correction::EXTRA_CLOCK,
    }
}

/// Each limit with its rule. The compiler works this out, so a limit in no rule stops the build.
static LIMIT_OWNERS: [(Rule, &LimitSpec); LIMITS] = {
    let mut owners = [owner(Limit::ALL[0]); LIMITS];
    let mut index = 0;
    while index < LIMITS {
        owners[index] = owner(Limit::ALL[index]);
        index += 1;
    }
    owners
};

const fn owner(limit: Limit) -> (Rule, &'static LimitSpec) {
    let mut found = None;
    let mut rules = Rule::ALL;
    while let [rule, later_rules @ ..] = rules {
        let mut specs = rule_spec(*rule).limits;
        while let [spec, later_specs @ ..] = specs {
            if spec.limit as usize == limit as usize {
                assert!(found.is_none(), "a Limit is in two rules' `limits`");
                found = Some((*rule, spec));
            }
            specs = later_specs;
        }
        rules = later_rules;
    }
    found.expect("a Limit is in no rule's `limits`")
}

pub(crate) fn limit_spec(limit: Limit) -> &'static LimitSpec {
    LIMIT_OWNERS[limit as usize].1
}

impl Rule {
    /// Its level unless the user changes it.
    pub fn severity(self) -> Severity {
        rule_spec(self).level
    }

    /// When it fires.
    pub fn checks(self) -> &'static str {
        rule_spec(self).checks
    }

    /// Why that matters.
    pub fn why(self) -> &'static str {
        rule_spec(self).why
    }

    /// What to do about it.
    pub fn fix(self) -> &'static str {
        rule_spec(self).fix
    }

    /// Something that breaks it, and the same thing mended.
    pub fn example(self) -> Example {
        rule_spec(self).example
    }
}

impl Limit {
    /// The rule that fires when it is broken.
    pub fn rule(self) -> Rule {
        LIMIT_OWNERS[self as usize].0
    }

    /// The pins of its first and its second edge.
    pub fn pins(self) -> (Role, Role) {
        limit_spec(self).edges
    }

    /// Its name in a table.
    pub fn name(self) -> &'static str {
        limit_spec(self).name
    }
}
