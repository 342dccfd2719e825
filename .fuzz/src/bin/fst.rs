//! FST: its blocks, their packings and the names.
#![no_main]

/// The type and the length of the header block.
const START: &[u8] = &[0, 0, 0, 0, 0, 0, 0, 1, 0x49];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let [choice, rest @ ..] = data {
        ledscope_fuzz::check(*choice, [START, rest].concat(), Default::default());
    }
});
