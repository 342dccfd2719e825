//! Recognises extended VCD, IEEE 1364-2005 clause 18.3, in order to refuse it by name.

use crate::error::Halt;

/// Extended VCD declares `port 1 <0 clk` and `port [3:0] <1 bus`. GTKWave also has ports in plain VCD.
pub(super) fn is_declaration(variable: &[u8]) -> bool {
    let mut words = variable.split(|&byte| byte == b' ');
    words.next() == Some(b"port")
        && matches!(
            (words.next(), words.next()),
            (Some([b'[', ..]), _) | (_, Some([b'<', b'0'..=b'9', ..]))
        )
}

/// The first word of a port's change, such as `pD 6 0 <1`.
pub(super) fn is_value(word: &[u8]) -> bool {
    let is_state = |state: &u8| b"DUNZduLHXTlh01?FAaBbCcf".contains(state);
    matches!(word, [b'p', states @ ..] if !states.is_empty() && states.iter().all(is_state))
}

pub(super) fn refusal() -> Halt {
    Halt::failed(
        "this is extended VCD, from $dumpports, which ledscope does not read; dump with $dumpvars instead",
    )
}
