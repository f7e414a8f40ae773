//! Handles: pointers to a state in the caller's buffer.
//!
//! The state holds a seal made from its own address, so a handle that was released, or that leads
//! into a copy of the buffer, is refused. The seal is off during a call, and stays off after a panic.

use core::mem::ManuallyDrop;
use core::ptr::NonNull;

use super::pointers::argument;
use crate::arena::Placed;
use crate::error::Error;

#[derive(Clone, Copy, PartialEq)]
#[repr(usize)]
pub(super) enum Seal {
    Ready = 0x5107_7e01,
    /// Inside a progress callback: only calls that leave the search alone are allowed.
    Watched = 0x5107_7e02,
    Busy = 0x5107_7e03,
}

/// The seals under which a call may change the search, and those under which it may read.
pub(super) const CHANGE: &[Seal] = &[Seal::Ready];
pub(super) const READ: &[Seal] = &[Seal::Ready, Seal::Watched];

/// The Rust owner of a state that C knows as a `Handle`.
pub(super) trait Owner: Sized {
    type Handle;
    type State: 'static;
    const NAME: &'static str;
    /// Tells one type's handles from another's.
    const TAG: usize;
    /// Where the seal lies in the state.
    const SEAL_OFFSET: usize;

    fn own(state: Placed<'static, Self::State>) -> Self;
    fn disown(self) -> Placed<'static, Self::State>;
}

pub(super) fn open<O: Owner>(owner: O) -> *mut O::Handle {
    let handle = owner.disown().into_raw().as_ptr().cast();
    // SAFETY: the handle was just made from a state.
    unsafe { set_seal::<O>(handle, Seal::Ready) };
    handle
}

/// Lends the owner of a live handle to `body`.
pub(super) unsafe fn lend<O: Owner>(
    handle: *const O::Handle,
    allowed: &[Seal],
    body: impl FnOnce(&mut O) -> Result<(), Error>,
) -> Result<(), Error> {
    // SAFETY: the caller's promise is passed on; the owner is never dropped, so the state lives on.
    unsafe {
        let (state, seal) = enter::<O>(handle, allowed)?;
        let result = body(&mut ManuallyDrop::new(O::own(Placed::from_raw(state))));
        set_seal::<O>(handle, seal);
        result
    }
}

/// Drops the state, which zeroes its bytes and so its seal.
pub(super) unsafe fn close<O: Owner>(handle: *const O::Handle) -> Result<(), Error> {
    // SAFETY: the caller's promise is passed on, and the handle is dead from here on.
    unsafe { drop(Placed::<O::State>::from_raw(enter::<O>(handle, CHANGE)?.0)) };
    Ok(())
}

#[inline(never)]
unsafe fn enter<O: Owner>(
    handle: *const O::Handle,
    allowed: &[Seal],
) -> Result<(NonNull<O::State>, Seal), Error> {
    let state = NonNull::new(handle.cast::<O::State>().cast_mut());
    let state = state.ok_or(argument(O::NAME, "is NULL"))?;
    // SAFETY: a handle leads into a buffer that the caller still has.
    let found = state.is_aligned().then(|| unsafe { seal_of::<O>(handle).read() });
    let seal = allowed.iter().find(|&&seal| found == Some(stamp::<O>(handle, seal)));
    let &seal = seal.ok_or(argument(O::NAME, "is in use, released, moved, or not a handle"))?;
    // SAFETY: the seal shows that the handle is live.
    unsafe { set_seal::<O>(handle, Seal::Busy) };
    Ok((state, seal))
}

/// `handle` must be live.
pub(super) unsafe fn set_seal<O: Owner>(handle: *const O::Handle, seal: Seal) {
    // SAFETY: a live handle leads to a state.
    unsafe { seal_of::<O>(handle).write(stamp::<O>(handle, seal)) }
}

fn seal_of<O: Owner>(handle: *const O::Handle) -> *mut usize {
    handle.cast_mut().wrapping_byte_add(O::SEAL_OFFSET).cast()
}

fn stamp<O: Owner>(handle: *const O::Handle, seal: Seal) -> usize {
    handle.addr() ^ O::TAG ^ seal as usize
}
