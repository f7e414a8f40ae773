//! The back ends that this processor has, found without the library's own detection.
//!
//! The library falls back to a narrower back end in silence, so a test that merely asks for each
//! one can pass on the portable code alone. The unit tests include this file too.

use std::io::{Write, stderr};
use std::panic::Location;
use std::string::String;
use std::sync::Mutex;
use std::vec::Vec;

use super::BackEnd;

fn processor_has(back_end: BackEnd) -> bool {
    #[cfg(target_arch = "x86_64")]
    use std::arch::is_x86_feature_detected as has;
    match back_end {
        BackEnd::Scalar => true,
        #[cfg(target_arch = "x86_64")]
        BackEnd::Avx2 => has!("avx2") && has!("bmi1") && has!("bmi2") && has!("popcnt"),
        #[cfg(target_arch = "x86_64")]
        BackEnd::Avx512 => {
            let parts = [has!("avx512f"), has!("avx512bw"), has!("avx512dq"), has!("avx512vl")];
            parts == [true; 4] && processor_has(BackEnd::Avx2)
        }
        #[cfg(target_arch = "aarch64")]
        BackEnd::Neon => std::arch::is_aarch64_feature_detected!("neon"),
        _ => false,
    }
}

/// Calls `test` with each back end that the processor has. It returns the one that really ran,
/// which must be the same. Each caller's back ends are reported once, past the output capture.
#[track_caller]
pub fn on_each_back_end(mut test: impl FnMut(BackEnd) -> BackEnd) {
    static REPORTED: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let (mut ran, mut skipped) = (Vec::new(), Vec::new());
    for &back_end in BackEnd::ALL {
        if processor_has(back_end) {
            assert_eq!(test(back_end), back_end, "another back end ran");
            ran.push(back_end.name());
        } else {
            skipped.push(back_end.name());
        }
    }
    let (caller, ran, skipped) = (Location::caller(), ran.join(", "), skipped.join(", "));
    let line =
        std::format!("{caller}: back ends run: {ran}; SKIPPED, not on this processor: {skipped}\n");
    let mut reported = REPORTED.lock().unwrap();
    if !reported.contains(&line) {
        stderr().write_all(line.as_bytes()).unwrap();
        reported.push(line);
    }
}
