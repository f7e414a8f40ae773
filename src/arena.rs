//! Sizing and carving the workspace.
//!
//! ```text
//! | slack | shop's tables | search's arrays | search | shop | options | solver | timeline | archive |
//!         ^ the first multiple of 64 in the host's buffer
//! ```
//!
//! Sizing runs the very code that carves, on an arena without a buffer that only counts and hands
//! out empty slices. So a `carve` function may take arrays but must not read or write them.
#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::mem::{self, MaybeUninit};
use core::num::NonZero;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;

use bytemuck::Pod;

use crate::error::{Error, ErrorKind};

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

    /// The last value placed, if a buffer of `given` bytes holds everything at any alignment.
    pub fn settle<T>(&self, last: Option<T>, given: usize) -> Result<T, Error> {
        Error::check_room("buffer", given, self.size())?;
        last.ok_or(Error::new(ErrorKind::ShortBuffer, "buffer", "is too short"))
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

    /// Room for a value that is still to be made. `None` while counting.
    #[inline(always)]
    pub fn slot<T>(&mut self) -> Option<Slot<'a, T>> {
        let (place, length) = self.room_for::<T>(1, Self::room);
        (length > 0).then(|| Slot { place: place.cast(), buffer: PhantomData })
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
pub(crate) struct Slot<'a, T> {
    place: NonNull<MaybeUninit<T>>,
    buffer: PhantomData<&'a mut T>,
}

impl<'a, T> Slot<'a, T> {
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
    /// Gives up ownership, as `Box::into_raw` does.
    pub fn into_raw(self) -> NonNull<T> {
        mem::ManuallyDrop::new(self).value
    }

    /// # Safety
    /// `value` came from [`into_raw`](Self::into_raw), its buffer lives for `'a`, and nothing else
    /// uses it meanwhile.
    pub unsafe fn from_raw(value: NonNull<T>) -> Self {
        Self { value, buffer: PhantomData }
    }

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
        // SAFETY: `place` wrote the value, and it lives until `self` is dropped.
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
