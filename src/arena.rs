//! Sizing and carving the workspace.
//!
//! ```text
//! | slack | shop's tables | search's arrays | search | shop | options | solver | decoder | archive |
//!         ^ the first multiple of 64 in the host's buffer
//! ```
//!
//! Sizing runs the very code that carves, on an arena without a buffer that only counts and hands
//! out empty slices. So a `carve` function may take arrays but must not read or write them.
//!
//! # Why the buffer stays initialised
//!
//! The host gets its buffer back as plain bytes, even after `mem::forget`, when no destructor has
//! run. Arrays are `Pod`, so only a [`Placed`] value can put uninitialised bytes there: its padding.
//! Each such value is either dropped, which zeroes its bytes (so after a failed `init`, too), or
//! belongs to the [`Root`]. The root is frozen when it is made and whenever a [`RootGuard`] ends,
//! also by unwinding. It has no interior mutability, the guard is the only way to change it, and no
//! guard reaches the host. So every byte is initialised whenever the host can read the buffer.
#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::mem::{self, MaybeUninit};
use core::num::NonZero;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;

use bytemuck::Pod;

use crate::error::{Error, ErrorKind};
use crate::problem;

/// A part from [`Arena::place_if`]. Whether it is there never changes.
pub(crate) type Optional<'a, T> = Option<Placed<'a, T>>;

/// Makes public rows `Pod` without making that part of the API.
macro_rules! rows {
    ($($row:ident: $words:literal),*) => {$(
        const _: () = assert!(size_of::<problem::$row>() == 4 * $words && align_of::<problem::$row>() == 4);
        #[doc(hidden)]
        // SAFETY: it is `repr(C)`, and has that many 32-bit integers and so no padding.
        unsafe impl bytemuck::Zeroable for problem::$row {}
        #[doc(hidden)]
        // SAFETY: as above.
        unsafe impl Pod for problem::$row {}
    )*};
}
rows!(Started: 4, Operation: 7, Link: 6, Pin: 4, Planned: 3, Reduction: 5);

/// A cache line, and the widest vector.
pub(crate) const LINE: usize = 64;

pub(crate) struct Arena<'a> {
    rest: &'a mut [u8],
    /// Saturates, so that an impossible size is refused and never wraps round.
    used: usize,
}

impl<'a> Arena<'a> {
    /// An arena over `buffer`. With an empty buffer it only counts.
    pub fn new(buffer: &'a mut [u8]) -> Self {
        let slack = buffer.as_ptr().addr().wrapping_neg() % LINE;
        Self { rest: buffer.get_mut(slack..).unwrap_or_default(), used: 0 }
    }

    /// The size of a buffer that holds everything taken so far, however it is aligned.
    fn size(&self) -> usize {
        self.used.saturating_add(LINE - 1)
    }

    /// [`size`](Self::size), if a buffer can be that long.
    pub fn possible_size(&self) -> Result<usize, Error> {
        let text = "it would not fit this processor's memory";
        let fits = self.size() <= isize::MAX as usize;
        if fits { Ok(self.size()) } else { Err(Error::new(ErrorKind::TooLarge, "workspace", text)) }
    }

    /// The part of the buffer that has not been taken.
    pub fn into_rest(self) -> &'a mut [u8] {
        self.rest
    }

    /// Makes `last` the root, if a buffer of `given` bytes holds everything at any alignment.
    pub fn finish<T>(
        &self,
        last: Option<Placed<'a, T>>,
        given: usize,
    ) -> Result<Root<'a, T>, Error> {
        Error::check_room("buffer", given, self.size())?;
        let last = last.ok_or(Error::new(ErrorKind::ShortBuffer, "buffer", "is too short"))?;
        freeze(last.value.cast());
        Ok(Root(last))
    }

    /// `length` zeroed items.
    #[inline(never)]
    pub fn take<T: Pod>(&mut self, length: usize) -> &'a mut [T] {
        self.array(length, Self::zeroed)
    }

    /// A zeroed table of `rows × columns` items.
    #[inline(never)]
    pub fn table<T: Pod>(&mut self, rows: usize, columns: usize) -> &'a mut [T] {
        self.take(rows.saturating_mul(columns))
    }

    /// A table that holds whatever the buffer held, so that a large one adds nothing to the time
    /// of `init`. No item may be read, or saved in a checkpoint, before it is written.
    #[inline(never)]
    pub fn unset_table<T: Pod>(&mut self, rows: usize, columns: usize) -> &'a mut [T] {
        self.array(rows.saturating_mul(columns), Self::room)
    }

    /// Makes the next array begin at a multiple of `alignment`, a power of two up to [`LINE`].
    pub fn align(&mut self, alignment: usize) {
        self.room(0, 0, alignment);
    }

    /// Moves `value` into the workspace. `None` while counting.
    #[inline(always)]
    pub fn place<T>(&mut self, value: T) -> Option<Placed<'a, T>> {
        self.slot().map(|slot| slot.fill(value))
    }

    /// A part that only some problems call for, which otherwise takes no room. Not inlined, so that
    /// it is on the stack only while it is made.
    #[inline(never)]
    pub fn place_if<T>(
        &mut self,
        wanted: bool,
        make: impl FnOnce(&mut Self) -> T,
    ) -> Optional<'a, T> {
        let part = wanted.then(|| make(self))?;
        self.place(part)
    }

    /// Room for a value that is still to be made. `None` while counting.
    #[inline(always)]
    pub fn slot<T>(&mut self) -> Option<Reservation<'a, T>> {
        let (place, length) = self.room_for::<T>(1, Self::room);
        (length > 0).then(|| Reservation { place: place.cast(), buffer: PhantomData })
    }

    #[inline(always)]
    fn array<T: Pod>(&mut self, length: usize, cut: Cut<Self>) -> &'a mut [T] {
        let (first, length) = self.room_for::<T>(length, cut);
        // SAFETY: the room is aligned, holds that many items and is exclusive for `'a`, and any
        // bytes are a valid `T`.
        unsafe { NonNull::slice_from_raw_parts(first, length).as_mut() }
    }

    #[inline(always)]
    fn room_for<T>(&mut self, length: usize, cut: Cut<Self>) -> (NonNull<T>, usize) {
        const { assert!(size_of::<T>() > 0 && align_of::<T>() <= LINE) };
        let (first, length) = cut(self, length, size_of::<T>(), align_of::<T>());
        (first.cast(), length)
    }

    #[inline(never)]
    fn zeroed(&mut self, length: usize, size: usize, alignment: usize) -> Room {
        let (first, length) = self.room(length, size, alignment);
        // SAFETY: the room holds that many bytes, and nothing else has it yet.
        unsafe { first.write_bytes(0, length * size) };
        (first, length)
    }

    #[inline(never)]
    fn room(&mut self, length: usize, size: usize, alignment: usize) -> Room {
        const NONE: Room = (NonNull::without_provenance(NonZero::new(LINE).unwrap()), 0);
        let padding = self.used.wrapping_neg() & (alignment - 1);
        let total = length.saturating_mul(size).saturating_add(padding);
        self.used = self.used.saturating_add(total);
        let Some((taken, rest)) = mem::take(&mut self.rest).split_at_mut_checked(total) else {
            return NONE;
        };
        self.rest = rest;
        // An arena that only counts has no alignment, but it can be asked for no items.
        if length == 0 { NONE } else { (NonNull::from(&mut taken[padding..]).cast(), length) }
    }
}

/// An aligned address, and the items there: all that were asked for, or none. It is not generic,
/// so that firmware links the cutting once.
type Room = (NonNull<u8>, usize);
/// Cuts room for a number of items, given their size and alignment.
type Cut<A> = fn(&mut A, usize, usize, usize) -> Room;

/// Bytes of the workspace that are exclusive for `'a`, with the size and alignment of a `T`.
pub(crate) struct Reservation<'a, T> {
    place: NonNull<MaybeUninit<T>>,
    buffer: PhantomData<&'a mut T>,
}

impl<'a, T> Reservation<'a, T> {
    #[inline(always)]
    pub fn fill(mut self, value: T) -> Placed<'a, T> {
        // SAFETY: the type's invariant.
        unsafe { self.place.as_mut() }.write(value);
        Placed { value: self.place.cast(), buffer: PhantomData }
    }
}

/// Owns a value in the workspace, as a `Box` does on the heap.
pub(crate) struct Placed<'a, T: ?Sized> {
    value: NonNull<T>,
    buffer: PhantomData<(&'a mut T, T)>,
}

// SAFETY: a `Placed` is the only way to its value, like a `Box`.
unsafe impl<T: ?Sized + Send> Send for Placed<'_, T> {}

impl<'a, T> Placed<'a, T> {
    /// Turns the value into a trait object. `coerce` must be `|value| value`.
    #[inline(always)]
    pub fn erase<U: ?Sized>(self, coerce: impl FnOnce(*mut T) -> *mut U) -> Option<Placed<'a, U>> {
        let same = |erased: &NonNull<U>| erased.cast() == self.value;
        let value = NonNull::new(coerce(self.value.as_ptr())).filter(same)?;
        mem::forget(self);
        Some(Placed { value, buffer: PhantomData })
    }
}

impl<T: ?Sized> Deref for Placed<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: `fill` wrote the value, and it lives until `self` is dropped.
        unsafe { self.value.as_ref() }
    }
}

impl<T: ?Sized> DerefMut for Placed<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as for `deref`, and `self` is borrowed exclusively.
        unsafe { self.value.as_mut() }
    }
}

impl<T: ?Sized> Drop for Placed<'_, T> {
    fn drop(&mut self) {
        let size = size_of_val::<T>(self);
        // SAFETY: the value is valid and never used again. Its bytes are then zeroed, because its
        // padding is uninitialised and the host gets the buffer back as plain bytes.
        unsafe {
            self.value.drop_in_place();
            self.value.cast::<u8>().write_bytes(0, size);
        }
    }
}

/// The placed value that owns all the others, and that the host holds as a solver or a sequencer.
pub(crate) struct Root<'a, T>(Placed<'a, T>);

impl<T> Root<'_, T> {
    #[inline(always)]
    pub fn edit(&mut self) -> RootGuard<'_, T> {
        RootGuard { value: self.0.value, root: PhantomData }
    }

    /// Gives up ownership, as `Box::into_raw` does.
    pub fn into_raw(self) -> NonNull<T> {
        mem::ManuallyDrop::new(self).0.value
    }

    /// # Safety
    /// `value` came from [`into_raw`](Self::into_raw), its buffer outlives the result, and nothing
    /// else uses it meanwhile.
    pub unsafe fn from_raw(value: NonNull<T>) -> Self {
        Self(Placed { value, buffer: PhantomData })
    }
}

impl<T> Deref for Root<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

/// Mutable access to a [`Root`], which ends with a [`freeze`]. It must not be leaked.
pub(crate) struct RootGuard<'r, T> {
    value: NonNull<T>,
    root: PhantomData<&'r mut T>,
}

impl<T> Deref for RootGuard<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the guard borrows the root exclusively, so the value is live.
        unsafe { self.value.as_ref() }
    }
}

impl<T> DerefMut for RootGuard<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as for `deref`, and `self` is borrowed exclusively.
        unsafe { self.value.as_mut() }
    }
}

impl<T> Drop for RootGuard<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        freeze(self.value.cast());
    }
}

/// Stands for: follow the pointers from `root` to every placed value, and overwrite each
/// uninitialised byte with some value. The compiler must assume that the assembly does so, and the
/// processor needs no instruction for it, because its memory always holds some value.
///
/// It is given the root and not the whole buffer, because a write through a pointer to the buffer
/// would invalidate the pointers derived from it. Where Rust has no stable assembly, `black_box` is
/// the same barrier in today's compilers, though the language does not promise that.
#[inline(always)]
fn freeze(root: NonNull<u8>) {
    #[cfg(test)]
    tests::FREEZES.set(tests::FREEZES.get() + 1);
    cfg_select! {
        any(
            target_arch = "x86", target_arch = "x86_64", target_arch = "arm", target_arch = "aarch64",
            target_arch = "arm64ec", target_arch = "riscv32", target_arch = "riscv64",
            target_arch = "loongarch64", target_arch = "s390x",
        ) => {
            // SAFETY: the block is empty, and no reference into the values is in use.
            unsafe { core::arch::asm!("/* {0} */", in(reg) root.as_ptr(), options(nostack, preserves_flags)) }
        }
        _ => { core::hint::black_box(root); }
    }
}

#[cfg(test)]
mod tests {
    use core::cell::Cell;
    use core::hint::black_box;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use super::*;

    std::thread_local!(pub(super) static FREEZES: Cell<usize> = const { Cell::new(0) });

    /// Byte 1 is padding. Copying this constant writes a zero there, but without the freeze the
    /// optimiser knows that the byte is uninitialised.
    const PADDED: Padded = Padded(1, 2, 3, 4, 5, 6);

    #[repr(C)]
    struct Padded(u8, u16, u32, u64, u8, u64);

    #[inline(always)]
    fn root_in(buffer: &mut [u8; 128], value: Padded) -> Root<'_, Padded> {
        let mut arena = Arena::new(buffer);
        let placed = arena.place(value);
        arena.finish(placed, 128).unwrap()
    }

    /// Copies the padding byte as a host might. A release build drops the copy of an
    /// uninitialised byte, so only `cargo test --release` can fail here.
    #[inline(always)]
    fn assert_padding_is_copied(root: Root<Padded>, copy: &mut u8) {
        // SAFETY: the byte lies within the value, and the freeze has initialised it.
        unsafe {
            let padding = root.into_raw().cast::<u8>().add(1);
            *copy = padding.read();
            assert_eq!(*black_box(copy), padding.read_volatile());
        }
    }

    #[test]
    fn init_and_every_edit_end_with_a_freeze_even_in_a_panic() {
        let mut buffer = [0xa5; 128];
        FREEZES.set(0);
        let mut root = root_in(&mut buffer, PADDED);
        assert_eq!(FREEZES.get(), 1);
        *root.edit() = PADDED;
        assert_eq!(FREEZES.get(), 2);
        let edit = || {
            let _guard = root.edit();
            resume_unwind(std::boxed::Box::new(()))
        };
        assert!(catch_unwind::<_, ()>(AssertUnwindSafe(edit)).is_err());
        assert_eq!(FREEZES.get(), 3);
    }

    #[test]
    fn padding_is_initialised_if_a_new_root_is_never_dropped() {
        let mut stale = 0x33;
        let copy = black_box(&mut stale);
        assert_padding_is_copied(root_in(&mut [0xa5; 128], PADDED), copy);
    }

    #[test]
    fn padding_is_initialised_if_an_edited_root_is_never_dropped() {
        let (mut buffer, mut stale) = ([0xa5; 128], 0x33);
        let mut root = root_in(&mut buffer, PADDED);
        let copy = black_box(&mut stale);
        *root.edit() = PADDED;
        assert_padding_is_copied(root, copy);
    }
}
