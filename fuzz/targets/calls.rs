#![no_main]

use shoptune_fuzz::fuzz::calls::calls;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| shoptune_fuzz::run(calls, bytes));
