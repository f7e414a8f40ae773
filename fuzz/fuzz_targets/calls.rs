//! Sequences of C calls on arbitrary problems, held to the Rust API and to the checker.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shoptune_fuzz::calls::calls(&mut shoptune_fuzz::arbitrary::Choices(bytes));
});
