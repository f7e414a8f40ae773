//! Checkpoints: changed solutions under a mended checksum, and bytes that are no checkpoint.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shoptune_fuzz::calls::forged_solutions(&mut shoptune_fuzz::arbitrary::Choices(bytes));
});
