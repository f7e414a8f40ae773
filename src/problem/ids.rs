//! A type for each kind of index, so that a job cannot be passed for a machine.
//!
//! Each indexes a slice as it is. Operations and modes are numbered over the whole problem.

use core::marker::PhantomData;
use core::ops::{Index, IndexMut, Range};

use bytemuck::{Pod, Zeroable};

pub(crate) trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($number:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
        #[repr(transparent)]
        pub(crate) struct $name(pub $number);

        impl $name {
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(index as $number)
            }

            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self::new(index)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.index()
            }
        }

        impl<T> Index<$name> for [T] {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> IndexMut<$name> for [T] {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    )*};
}

ids! {
    /// It is as wide as a note, so `JobId(note)` is the job that a note of an order names.
    JobId(u16);
    MachineId(u16);
    OperationId(u32);
    /// An operation on one of the machines that can do it.
    ModeId(u32);
}

/// Consecutive ids.
#[derive(Clone)]
pub(crate) struct Ids<I>(Range<usize>, PhantomData<I>);

impl<I: Id> Ids<I> {
    #[inline(always)]
    pub fn new(indices: Range<usize>) -> Self {
        Self(indices, PhantomData)
    }

    #[inline(always)]
    pub fn indices(&self) -> Range<usize> {
        self.0.clone()
    }

    /// The id at `position`, counted from 0.
    #[inline(always)]
    pub fn at(&self, position: usize) -> I {
        I::new(self.0.start + position)
    }

    /// The inverse of [`at`](Self::at).
    #[inline(always)]
    pub fn position_of(&self, id: I) -> usize {
        id.index() - self.0.start
    }

    #[inline(always)]
    pub fn ends_with(&self, id: I) -> bool {
        id.index() + 1 == self.0.end
    }
}

impl<I: Id> Iterator for Ids<I> {
    type Item = I;

    #[inline(always)]
    fn next(&mut self) -> Option<I> {
        self.0.next().map(I::new)
    }

    #[inline(always)]
    fn nth(&mut self, position: usize) -> Option<I> {
        self.0.nth(position).map(I::new)
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: Id> DoubleEndedIterator for Ids<I> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<I> {
        self.0.next_back().map(I::new)
    }
}

impl<I: Id> ExactSizeIterator for Ids<I> {}
