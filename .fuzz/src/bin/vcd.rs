//! The VCD header, tokenizer and fast path.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, rest)) = data.split_first() else {
        return;
    };
    let header = "$timescale 1ns $end $var wire 1 ! clk $end $var wire 1 \" sdi $end $var wire 1 # le $end $var wire 1 $ oe $end \
                  $var wire 1 % sdo $end ";
    ledscope_fuzz::check(
        choice,
        [header.as_bytes(), rest].concat(),
        Default::default(),
    );
});
