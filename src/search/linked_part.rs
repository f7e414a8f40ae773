//! A part of a search that only some problems call for, and only some builds have.

use crate::arena::{Arena, Optional};
use crate::options::LEAN;
use crate::persist::{Persist, Tape};
use crate::problem::PLANT;
use crate::schedule::{GENERAL, RULED_KERNELS};

/// If `LINKED` is 0 it is known to be absent, so the compiler drops its code.
pub(crate) struct LinkedPart<'a, T, const LINKED: usize>([Optional<'a, T>; LINKED]);

/// A part for the Cargo feature `general`, one for [`RULED_KERNELS`], and one for `plant`.
pub(crate) type GeneralPart<'a, T> = LinkedPart<'a, T, { GENERAL as usize }>;
pub(crate) type RuledPart<'a, T> = LinkedPart<'a, T, { RULED_KERNELS as usize }>;
pub(crate) type PlantPart<'a, T> = LinkedPart<'a, T, { PLANT as usize }>;
/// A part that `compact` goes without, and so a [`LEAN`] build lacks.
pub(crate) type FullPart<'a, T> = LinkedPart<'a, T, { !LEAN as usize }>;

impl<'a, T, const LINKED: usize> LinkedPart<'a, T, LINKED> {
    #[inline(always)]
    pub fn carve(wanted: bool, arena: &mut Arena<'a>, make: impl Fn(&mut Arena<'a>) -> T) -> Self {
        Self(core::array::from_fn(|_| arena.place_if(wanted, &make)))
    }

    #[inline(always)]
    pub fn of(mut part: Optional<'a, T>) -> Self {
        Self(core::array::from_fn(|_| part.take()))
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        self.0.first()?.as_deref()
    }

    #[inline(always)]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.first_mut()?.as_deref_mut()
    }
}

impl<T: Persist, const LINKED: usize> Persist for LinkedPart<'_, T, LINKED> {
    #[inline(always)]
    fn persist(&mut self, tape: &mut Tape) {
        if let Some(part) = self.get_mut() {
            part.persist(tape);
        }
    }
}
