//! The test suite's fuzz targets, under libFuzzer. The modules keep the paths that they have there.

#[path = "../../tests/suite/common/mod.rs"]
pub mod common;
#[path = "../../tests/suite/readers"]
pub mod readers {
    pub mod samples;
}
#[path = "../../tests/suite/tables"]
pub mod tables {
    pub mod workbook;
}
#[path = "../../tests/suite/fuzz"]
pub mod fuzz {
    pub mod arbitrary;
    pub mod calls;
    pub mod checkpoint;
    pub mod files;
    pub mod seeds;
}

use std::panic;
use std::sync::{Mutex, Once};

/// Runs a target. Only a panic that leaves it is a finding: libFuzzer's own hook would also report
/// those that are caught on purpose, as in the workbook reader.
pub fn run(target: fn(&[u8]) -> bool, bytes: &[u8]) {
    static HOOK: Once = Once::new();
    static PANICS: Mutex<Vec<String>> = Mutex::new(Vec::new());
    HOOK.call_once(|| panic::set_hook(Box::new(|it| PANICS.lock().unwrap().push(it.to_string()))));
    PANICS.lock().unwrap().clear();
    if panic::catch_unwind(|| target(bytes)).is_err() {
        eprintln!("{}", PANICS.lock().unwrap().join("\n"));
        std::process::abort();
    }
}
