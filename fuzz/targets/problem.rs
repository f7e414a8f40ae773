#![no_main]

use shoptune_fuzz::fuzz::files::problem;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| shoptune_fuzz::run(problem, bytes));
