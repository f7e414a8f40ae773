//! Ending a search from outside.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

static CANCEL: AtomicBool = AtomicBool::new(false);

pub fn cancel() {
    CANCEL.store(true, Relaxed);
}

/// Returns the flag that ends the search, which Ctrl-C, a request to terminate and a hang-up now set. A hang-up
/// that was ignored, as under `nohup`, stays so.
pub fn catch() -> &'static AtomicBool {
    let (mut first, was_ignored) = (None, ignore_hang_up());
    // Should this fail, a signal ends the process, as it does any other.
    _ = ctrlc::set_handler(move || {
        cancel();
        // Someone who asks again wants out. Tools such as `timeout` send two signals at once.
        if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(1) {
            std::process::exit(130);
        }
    });
    if was_ignored {
        ignore_hang_up();
    }
    &CANCEL
}

/// Returns whether it was ignored already.
#[cfg_attr(unix, expect(unsafe_code))]
fn ignore_hang_up() -> bool {
    cfg_select! {
        unix => {
            // SAFETY: ignoring a signal runs no code.
            unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN }
        }
        _ => false,
    }
}
