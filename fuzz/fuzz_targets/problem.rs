//! The JSON problem and the benchmark layouts. Two bytes choose the layout and the kind.
#![no_main]

use clap::ValueEnum;
use shoptune::Kind;
use shoptune::internal::io::{Format, Reading};

libfuzzer_sys::fuzz_target!(init: shoptune_fuzz::allow_caught_panics(), |bytes: &[u8]| {
    let [format, kind, file @ ..] = bytes else { return };
    let reading = Reading {
        format: Format::value_variants().get(usize::from(format % 16)).copied(),
        kind: Kind::ALL.get(usize::from(kind % 8)).copied(),
        ..Reading::default()
    };
    shoptune_fuzz::read_and_solve(file, &reading);
});
