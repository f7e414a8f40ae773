//! From C's pointers to Rust's references.
//!
//! Each function refuses what it can see is wrong, and trusts the header's conventions for the
//! rest: a pointer that is not NULL leads to that many items, which nothing else is using.
//!
//! The checks themselves are not generic, so that firmware links each once.

use core::alloc::Layout;
use core::ptr::NonNull;
use core::{ptr, slice};

use crate::error::{Error, ErrorKind, Result};

/// Refuses a number past the `last` of its list.
#[inline(never)]
pub fn check_number(field: &'static str, number: u32, last: usize) -> Result {
    if number as usize <= last {
        return Ok(());
    }
    let unknown = Error::argument(field, "{value} is unknown; the last number is {limit}");
    Err(unknown.with_numbers(number.into(), last as i64))
}

/// Refuses an address at which `length` items, one or more, cannot lie.
#[inline(never)]
pub fn check_array(field: &'static str, address: usize, length: usize, item: &Layout) -> Result {
    let text = if address == 0 {
        "is NULL"
    } else if address & (item.align() - 1) != 0 {
        "is not aligned for its type"
    } else if length.saturating_mul(item.size()) > isize::MAX as usize {
        "has an impossible length"
    } else {
        return Ok(());
    };
    Err(Error::argument(field, text))
}

#[inline(always)]
fn checked<T>(field: &'static str, items: *const T, length: usize) -> Result<NonNull<T>> {
    if length == 0 {
        return Ok(NonNull::dangling());
    }
    check_array(field, items.addr(), length, const { &Layout::new::<T>() })?;
    // SAFETY: NULL was refused.
    Ok(unsafe { NonNull::new_unchecked(items.cast_mut()) })
}

/// An array to read. It may be NULL if it is empty.
#[inline(always)]
pub unsafe fn input<'c, T>(field: &'static str, items: *const T, length: usize) -> Result<&'c [T]> {
    // SAFETY: checked as far as can be; the rest is the caller's promise.
    Ok(unsafe { slice::from_raw_parts(checked(field, items, length)?.as_ptr(), length) })
}

/// The same for an array that is empty if it is NULL.
#[inline(always)]
pub unsafe fn optional_input<'c, T>(
    field: &'static str,
    items: *const T,
    length: usize,
) -> Result<&'c [T]> {
    // SAFETY: the caller's promise is passed on.
    unsafe { input(field, items, if items.is_null() { 0 } else { length }) }
}

/// An array to write. It may be NULL if it is empty.
#[inline(always)]
pub unsafe fn output<'c, T>(
    field: &'static str,
    items: *mut T,
    length: usize,
) -> Result<&'c mut [T]> {
    // SAFETY: as for `input`.
    Ok(unsafe { slice::from_raw_parts_mut(checked(field, items, length)?.as_ptr(), length) })
}

/// Where one result goes. It is checked first, so that a refused call has done nothing.
pub struct Out<T>(Option<NonNull<T>>);

impl<T> Out<T> {
    #[inline(always)]
    pub unsafe fn required(field: &'static str, place: *mut T) -> Result<Self> {
        checked(field, place, 1).map(Some).map(Self)
    }

    #[inline(always)]
    pub unsafe fn optional(field: &'static str, place: *mut T) -> Result<Self> {
        // SAFETY: the caller's promise is passed on.
        if place.is_null() { Ok(Self(None)) } else { unsafe { Self::required(field, place) } }
    }

    /// Writes the value of a success, and passes a refusal on.
    #[inline(always)]
    pub fn put(self, result: Result<T>) -> Result {
        // SAFETY: whoever made `self` promised that the place can be written.
        result.map(|value| self.0.map_or((), |place| unsafe { place.write(value) }))
    }
}

/// The caller's array, and where the number of items goes.
pub struct Array<T>(pub *mut T, pub usize, pub *mut usize);

impl<T> Array<T> {
    /// Has `copy` write the items and count them. A short array gets the count needed.
    pub unsafe fn fill(
        self,
        field: &'static str,
        copy: impl FnOnce(&mut [T]) -> Result<usize>,
    ) -> Result {
        // SAFETY: the caller's promise is passed on.
        let (items, count) =
            unsafe { (output(field, self.0, self.1)?, Out::optional("count", self.2)?) };
        match copy(items) {
            Err(short) if short.kind() == ErrorKind::ShortBuffer => {
                count.put(Ok(short.limit() as usize)).and(Err(short))
            }
            copied => count.put(copied),
        }
    }

    pub unsafe fn fill_from(
        self,
        field: &'static str,
        from: impl ExactSizeIterator<Item = T>,
    ) -> Result {
        let length = from.len();
        let copy = |items: &mut [T]| {
            Error::check_room(field, items.len(), length)?;
            items.iter_mut().zip(from).for_each(|(item, value)| *item = value);
            Ok(length)
        };
        // SAFETY: the caller's promise is passed on.
        unsafe { self.fill(field, copy) }
    }
}

/// Copies a struct that begins with its own size, and for which any bytes are valid. Fields that
/// an older caller lacks become zero; those that only a newer caller has must be zero.
#[inline(always)]
pub unsafe fn sized<T>(field: &'static str, given: *const T) -> Result<T> {
    // SAFETY: the caller's promise is passed on.
    unsafe { sized_up_to(size_of::<T>(), field, given) }
}

/// The same for a build that lacks the fields from `end` on.
#[inline(always)]
pub unsafe fn sized_up_to<T>(end: usize, field: &'static str, given: *const T) -> Result<T> {
    // SAFETY: zeros are a valid `T`, and the caller's promise covers the size that `given` states.
    unsafe {
        let known = known_bytes(
            field,
            checked(field, given, 1)?.cast(),
            end.min(size_of::<T>()),
            align_of::<T>(),
        )?;
        let mut copy: T = core::mem::zeroed();
        ptr::copy_nonoverlapping(given.cast::<u8>(), (&raw mut copy).cast(), known);
        Ok(copy)
    }
}

unsafe fn known_bytes(
    field: &'static str,
    given: NonNull<u32>,
    own: usize,
    alignment: usize,
) -> Result<usize> {
    /// Beyond any release's struct, so that a size that was never set is not trusted.
    const LARGEST: usize = 4096;
    // SAFETY: every such struct begins with a `u32`.
    let size = unsafe { given.read() } as usize;
    if size == 0 || size > LARGEST || size & (alignment - 1) != 0 {
        let error =
            Error::argument(field, "its size field is {value}; set it to the struct's size");
        return Err(error.with_numbers(size as i64, 0));
    }
    // SAFETY: the struct has the size that it states.
    if (own..size).any(|at| unsafe { given.cast::<u8>().add(at).read() } != 0) {
        return Err(Error::unsupported(field, "it sets a field that this build does not have"));
    }
    Ok(size.min(own))
}
