//! Handles: pointers to a state in the caller's buffer.
//!
//! The state holds a seal made from its own address, so a handle that was released, or that leads
//! into a copy of the buffer, is refused. The seal is off during a call, and stays off after a panic.

use core::mem::ManuallyDrop;
use core::ptr::NonNull;

use super::pointers::{Array, Out};
use super::status::{call, shoptune_status};
use crate::arena::Root;
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
#[repr(usize)]
pub(super) enum Seal {
    Ready = 0x5107_7e01,
    /// Inside a progress callback: only calls that leave the search alone are allowed.
    InCallback = 0x5107_7e02,
    Busy = 0x5107_7e03,
}

/// The seals under which a call may change the search, and those under which it may read.
pub(super) const CHANGE: &[Seal] = &[Seal::Ready];
pub(super) const READ: &[Seal] = &[Seal::Ready, Seal::InCallback];

/// A C type whose pointers lead to the state of a Rust `Owner`.
pub(super) trait Handle {
    type Owner;
    type State: 'static;
    const NAME: &'static str;
    /// Tells one type's handles from another's.
    const TAG: usize;
    /// Where the seal lies in the state.
    const SEAL_OFFSET: usize;

    fn owner(state: Root<'static, Self::State>) -> Self::Owner;
}

pub(super) fn open<H: Handle>(state: Root<'static, H::State>) -> *mut H {
    let handle = state.into_raw().as_ptr().cast();
    // SAFETY: the handle was just made from a state.
    unsafe { set_seal(handle, Seal::Ready) };
    handle
}

/// Lends the owner of a live handle to `body`, if the handle has one of `seals`.
pub(super) unsafe fn lend<H: Handle, T>(
    handle: *const H,
    seals: &[Seal],
    body: impl FnOnce(&mut H::Owner) -> Result<T>,
) -> Result<T> {
    // SAFETY: the caller's promise is passed on; the owner is never dropped, so the state lives on.
    unsafe {
        let (state, seal) = enter(handle, seals)?;
        let result = body(&mut ManuallyDrop::new(H::owner(Root::from_raw(state))));
        set_seal(handle, seal);
        result
    }
}

/// Runs the body of a call on a handle that has no `error` argument.
pub(super) unsafe fn call_on<H: Handle>(
    handle: *const H,
    seals: &[Seal],
    body: impl FnOnce(&mut H::Owner) -> Result,
) -> shoptune_status {
    // SAFETY: the caller's promise is passed on.
    call(|| unsafe { lend(handle, seals, body) })
}

/// A call that reads one value.
pub(super) unsafe fn read_one<H: Handle, T>(
    handle: *const H,
    place: *mut T,
    read: impl FnOnce(&mut H::Owner) -> Result<T>,
) -> shoptune_status {
    // SAFETY: the caller's promise is passed on.
    unsafe { call_on(handle, READ, |owner| Out::required("result", place)?.put(read(owner))) }
}

/// A call that has `copy` fill the caller's array.
pub(super) unsafe fn read_many<H: Handle, T>(
    handle: *const H,
    array: Array<T>,
    copy: impl for<'o> FnOnce(&mut H::Owner, &'o mut [T]) -> Result<&'o [T]>,
) -> shoptune_status {
    // SAFETY: the caller's promise is passed on.
    unsafe {
        call_on(handle, READ, |owner| array.fill("array", |items| Ok(copy(owner, items)?.len())))
    }
}

/// Drops the state, which zeroes its bytes and so its seal.
pub(super) unsafe fn close<H: Handle>(handle: *const H) -> Result {
    // SAFETY: the caller's promise is passed on, and the handle is dead from here on.
    unsafe { drop(Root::from_raw(enter(handle, CHANGE)?.0)) };
    Ok(())
}

#[inline(never)]
unsafe fn enter<H: Handle>(handle: *const H, seals: &[Seal]) -> Result<(NonNull<H::State>, Seal)> {
    let state = NonNull::new(handle.cast::<H::State>().cast_mut());
    let state = state.ok_or(Error::argument(H::NAME, "is NULL"))?;
    // SAFETY: a handle leads into a buffer that the caller still has.
    let found = state.is_aligned().then(|| unsafe { seal_of(handle).read() });
    let seal = seals.iter().find(|&&seal| found == Some(stamp(handle, seal)));
    let &seal =
        seal.ok_or(Error::argument(H::NAME, "is in use, released, moved, or not a handle"))?;
    // SAFETY: the seal shows that the handle is live.
    unsafe { set_seal(handle, Seal::Busy) };
    Ok((state, seal))
}

/// `handle` must be live.
pub(super) unsafe fn set_seal<H: Handle>(handle: *const H, seal: Seal) {
    // SAFETY: a live handle leads to a state.
    unsafe { seal_of(handle).write(stamp(handle, seal)) }
}

fn seal_of<H: Handle>(handle: *const H) -> *mut usize {
    handle.cast_mut().wrapping_byte_add(H::SEAL_OFFSET).cast()
}

fn stamp<H: Handle>(handle: *const H, seal: Seal) -> usize {
    handle.addr() ^ H::TAG ^ seal as usize
}
