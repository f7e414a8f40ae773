//! A part of a search that only problems with rules call for.

use crate::arena::{Arena, Optional};
use crate::persist::{Persist, Tape};
use crate::schedule::GENERAL;

/// Without the Cargo feature `general` it is known to be absent, so the compiler drops its code.
pub(crate) struct GeneralPart<'a, T>([Optional<'a, T>; GENERAL as usize]);

impl<'a, T> GeneralPart<'a, T> {
    #[inline(always)]
    pub fn carve(wanted: bool, arena: &mut Arena<'a>, make: impl Fn(&mut Arena<'a>) -> T) -> Self {
        Self(core::array::from_fn(|_| arena.place_if(wanted, &make)))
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

impl<T: Persist> Persist for GeneralPart<'_, T> {
    #[inline(always)]
    fn persist(&mut self, tape: &mut Tape) {
        if let Some(part) = self.get_mut() {
            part.persist(tape);
        }
    }
}
