//! CSV, and the choice of a reader.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let [choice, rest @ ..] = data {
        ledscope_fuzz::check(*choice, rest.to_vec(), Default::default());
    }
});
