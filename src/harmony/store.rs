//! An array in the workspace that, with `std` and on request, moves to the heap to grow.

use core::ops::{Deref, DerefMut};

use bytemuck::Pod;

pub(super) enum Store<'a, T> {
    Fixed(&'a mut [T]),
    #[cfg(feature = "std")]
    Grown(std::vec::Vec<T>),
}

impl<T: Pod> Store<'_, T> {
    /// Whether `length` items fit, after growing if that is allowed and possible.
    pub fn holds(&mut self, length: usize, may_grow: bool) -> bool {
        if length > self.len() && may_grow {
            #[cfg(feature = "std")]
            self.grow(length.max(2 * self.len()));
        }
        length <= self.len()
    }

    #[cfg(feature = "std")]
    fn grow(&mut self, length: usize) {
        let mut items = std::vec::Vec::new();
        if items.try_reserve_exact(length).is_ok() {
            items.extend_from_slice(self);
            items.resize(length, T::zeroed());
            *self = Self::Grown(items);
        }
    }
}

impl<T> Deref for Store<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Fixed(items) => items,
            #[cfg(feature = "std")]
            Self::Grown(items) => items,
        }
    }
}

impl<T> DerefMut for Store<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Fixed(items) => items,
            #[cfg(feature = "std")]
            Self::Grown(items) => items,
        }
    }
}
