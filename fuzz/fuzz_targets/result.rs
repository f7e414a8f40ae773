//! Results, each checked against the bundled problems.
#![no_main]

use std::sync::LazyLock;

use shoptune::internal::io::{Model, Reading, json, read_problem};

static MODELS: LazyLock<[Model; 4]> = LazyLock::new(|| {
    [
        include_str!("../../examples/paper-10x5.json"),
        include_str!("../../examples/paper-parallel.json"),
        include_str!("../../examples/shop-floor.json"),
        include_str!("../../examples/lot-sizing.json"),
    ]
    .map(|text| read_problem(text.as_bytes(), &Reading::default()).unwrap())
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for model in MODELS.iter() {
        let Ok(outcome) = json::read_result(bytes) else { return };
        // Either verdict will do; only a panic is a finding.
        let _ = outcome.renumbered(model).check(model);
    }
});
