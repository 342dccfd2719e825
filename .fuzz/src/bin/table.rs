//! CSV, and the choice of a reader.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // FST is read by another crate.
    if let [choice, rest @ ..] = data
        && !matches!(rest, [0 | 254, ..])
    {
        ledscope_fuzz::check(*choice, rest.to_vec(), Default::default());
    }
});
