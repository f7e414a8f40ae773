//! Statuses and errors, and the boundary that no panic crosses.

use core::ffi::c_char;
use core::fmt;

use crate::error::{Error, ErrorKind, Result};

/// In a `shoptune_error`: no job, operation or machine is at fault. In a `shoptune_setup_state`:
/// no job. As the machine of a mode or a row: it occupies none. As a mode or a buffer: none is given.
pub const SHOPTUNE_NONE: u32 = 0xffff_ffff;

/// What a call returns. It says nothing about the search: see `shoptune_stop`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum shoptune_status {
    /// The call did what was asked.
    SHOPTUNE_OK = 0,
    /// The problem contradicts itself or holds a value out of range.
    SHOPTUNE_INVALID_PROBLEM = 1,
    /// An option or setting is out of range, or does not suit the problem.
    SHOPTUNE_INVALID_OPTIONS = 2,
    /// A pointer is NULL, a handle is not live, or a number is unknown or out of range.
    SHOPTUNE_INVALID_ARGUMENT = 3,
    /// The input passes one of the limits.
    SHOPTUNE_TOO_LARGE = 4,
    /// This method, or this build, does not handle what was asked.
    SHOPTUNE_UNSUPPORTED = 5,
    /// A buffer or array is too short.
    SHOPTUNE_SHORT_BUFFER = 6,
    /// A checkpoint is damaged or belongs to another problem.
    SHOPTUNE_BAD_CHECKPOINT = 7,
    /// The checker found a broken rule.
    SHOPTUNE_BROKEN_RULE = 8,
    /// A check inside the library failed, which is a bug. The handle is dead from then on.
    SHOPTUNE_INTERNAL_ERROR = 9,
}

/// Why a call was refused.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct shoptune_error {
    /// What the call returned: a `shoptune_status`.
    pub status: u32,
    /// The job at fault, or `SHOPTUNE_NONE`.
    pub job: u32,
    /// The place within its job of the operation at fault, or `SHOPTUNE_NONE`.
    pub operation: u32,
    /// The machine at fault, or `SHOPTUNE_NONE`.
    pub machine: u32,
    /// The limit that the message mentions, or 0. For a short buffer, the length needed.
    pub limit: i64,
    /// The name of the field or argument at fault.
    pub field: [c_char; 32],
    /// One sentence that says it all.
    pub message: [c_char; 200],
    /// Zeros: room for later releases.
    pub reserved: [u32; 4],
}

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn shoptune_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A short name for a `shoptune_status`, such as "short buffer"; "unknown" for any other number.
#[unsafe(no_mangle)]
pub extern "C" fn shoptune_status_name(status: u32) -> *const c_char {
    let names = [
        c"ok",
        c"invalid problem",
        c"invalid options",
        c"invalid argument",
        c"too large",
        c"unsupported",
        c"short buffer",
        c"bad checkpoint",
        c"broken rule",
        c"internal error",
    ];
    names.get(status as usize).unwrap_or(&c"unknown").as_ptr()
}

/// Runs the body of a call that has no `error` argument.
pub(super) fn call(body: impl FnOnce() -> Result) -> shoptune_status {
    match catch_panic(body) {
        Some(Ok(())) => shoptune_status::SHOPTUNE_OK,
        Some(Err(refusal)) => status_of(refusal.kind()),
        None => shoptune_status::SHOPTUNE_INTERNAL_ERROR,
    }
}

/// Runs the body of a call, and explains a refusal in `error`.
pub(super) unsafe fn call_explained(
    error: *mut shoptune_error,
    body: impl FnOnce() -> Result,
) -> shoptune_status {
    const PANIC: Error =
        Error::unsupported("shoptune", "an internal check failed; please report this");
    let result = catch_panic(body);
    let (status, refusal) = match &result {
        Some(Ok(())) => return shoptune_status::SHOPTUNE_OK,
        Some(Err(refusal)) => (status_of(refusal.kind()), refusal),
        None => (shoptune_status::SHOPTUNE_INTERNAL_ERROR, &PANIC),
    };
    // SAFETY: the caller's promise is passed on.
    unsafe { explain(error, status, refusal) };
    status
}

/// Replaces the message of an error that has been explained.
#[cfg(feature = "documents")]
pub(super) unsafe fn reword(place: *mut shoptune_error, message: &str) {
    if !place.is_aligned() {
        return;
    }
    // SAFETY: the caller's promise is passed on, and `explain` has written the error.
    if let Some(error) = unsafe { place.as_mut() } {
        error.message.fill(0);
        let fitting = &message[..message.floor_char_boundary(error.message.len() - 1)];
        let _ = fmt::Write::write_str(&mut CStringWriter(&mut error.message), fitting);
    }
}

/// `None` if `body` panics. Without `std` a panic never returns.
fn catch_panic<T>(body: impl FnOnce() -> T) -> Option<T> {
    cfg_select! {
        feature = "std" => std::panic::catch_unwind(core::panic::AssertUnwindSafe(body)).ok(),
        _ => Some(body()),
    }
}

fn status_of(kind: ErrorKind) -> shoptune_status {
    use shoptune_status::*;
    match kind {
        ErrorKind::InvalidProblem => SHOPTUNE_INVALID_PROBLEM,
        ErrorKind::InvalidOptions => SHOPTUNE_INVALID_OPTIONS,
        ErrorKind::InvalidArgument => SHOPTUNE_INVALID_ARGUMENT,
        ErrorKind::TooLarge => SHOPTUNE_TOO_LARGE,
        ErrorKind::Unsupported => SHOPTUNE_UNSUPPORTED,
        ErrorKind::ShortBuffer => SHOPTUNE_SHORT_BUFFER,
        ErrorKind::BadCheckpoint => SHOPTUNE_BAD_CHECKPOINT,
        ErrorKind::BrokenRule => SHOPTUNE_BROKEN_RULE,
    }
}

#[inline(never)]
unsafe fn explain(place: *mut shoptune_error, status: shoptune_status, refusal: &Error) {
    let mut error = shoptune_error {
        status: status as u32,
        job: refusal.job().unwrap_or(SHOPTUNE_NONE),
        operation: refusal.operation().unwrap_or(SHOPTUNE_NONE),
        machine: refusal.machine().unwrap_or(SHOPTUNE_NONE),
        limit: refusal.limit(),
        field: [0; _],
        message: [0; _],
        reserved: [0; _],
    };
    // Text that does not fit is cut, which is no reason to fail.
    let _ = fmt::Write::write_str(&mut CStringWriter(&mut error.field), refusal.field());
    let _ = refusal.write_named(&mut CStringWriter(&mut error.message), &|_, _| None);
    if !place.is_null() && place.is_aligned() {
        // SAFETY: the caller's promise is passed on.
        unsafe { place.write(error) };
    }
}

/// The unwritten part of a zeroed C string. Its last byte stays zero.
struct CStringWriter<'t>(&'t mut [c_char]);

impl fmt::Write for CStringWriter<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            let [next, rest @ ..] = core::mem::take(&mut self.0) else { return Err(fmt::Error) };
            *next = if rest.is_empty() { 0 } else { byte as c_char };
            self.0 = rest;
        }
        Ok(())
    }

    // Messages need neither of these two, whose default forms would link `core::fmt`.
    fn write_char(&mut self, _: char) -> fmt::Result {
        Err(fmt::Error)
    }

    fn write_fmt(&mut self, _: fmt::Arguments) -> fmt::Result {
        Err(fmt::Error)
    }
}
