#![no_main]

use shoptune_fuzz::fuzz::checkpoint::checkpoint;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| shoptune_fuzz::run(checkpoint, bytes));
