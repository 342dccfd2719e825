//! How each rule is stated as a property, or why it is not.

use ledscope_check::Rule;

/// The rules with an output of the monitor that is high in the step in which they fire.
pub const WATCHED: &[Rule] = &[
    Rule::ClkPeriod,
    Rule::ClkWidth,
    Rule::SdiSetup,
    Rule::SdiHold,
    Rule::LeWidth,
    Rule::LeSetup,
    Rule::LeHold,
    Rule::OeWidth,
    Rule::FrameShort,
    Rule::ModeSequence,
    Rule::KeyTiming,
    Rule::DetectClocks,
    Rule::DetectTime,
    Rule::DetectRepeat,
    Rule::FrameLong,
    Rule::LeRace,
    Rule::TransparentLatch,
    Rule::CascadePeriod,
    Rule::UnlatchedEnable,
    Rule::StrayResume,
    Rule::DetectPattern,
    Rule::DetectUnread,
    Rule::WakeUp,
    Rule::GhostRow,
    Rule::GhostLatch,
    Rule::Blanking,
    Rule::UnknownLit,
    Rule::UnlatchedData,
];

/// The monitor's output for a watched rule.
pub fn output(rule: Rule) -> String {
    rule.name().replace('-', "_") + "_o"
}

/// Why a rule says nothing that a proof of the controller could decide.
pub fn why_not_applicable(rule: Rule) -> Option<&'static str> {
    match rule {
        Rule::SdoDelay
        | Rule::SdoMismatch
        | Rule::LedFault
        | Rule::DetectUnknown
        | Rule::OperatingRange
        | Rule::AbsoluteMaximum
        | Rule::ClkEdge
        | Rule::TurnBack
        | Rule::StrayTurnBack => Some("about the chips and the board"),
        Rule::FrameMismatch
        | Rule::PictureMismatch
        | Rule::ZeroWidthPulse
        | Rule::DetectUnfinished
        | Rule::LatchMidBurst
        | Rule::LostSamples => Some("about one trace"),
        _ => None,
    }
}

/// Whether the checker finds a rule broken only if the trace ends in the step in which its output is high.
pub fn is_judged_at_the_end(rule: Rule) -> bool {
    rule == Rule::UnlatchedData
}

/// Whether a rule rests on what the LEDs show. The monitor takes that to be the content of the one latch.
pub fn is_about_what_is_lit(rule: Rule) -> bool {
    matches!(rule, Rule::NeverLit | Rule::UnknownLit | Rule::Blanking)
}
