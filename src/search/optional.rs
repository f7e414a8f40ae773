//! A part of a search that only some problems and options call for.

use core::ops::{Deref, DerefMut};

use crate::arena::{Arena, Placed};
use crate::persist::{Persist, Tape};

/// An option that takes no room in the workspace when it is absent. It never changes after `carve`.
pub(crate) struct OptionalPart<'a, T>(Option<Placed<'a, T>>);

impl<'a, T> OptionalPart<'a, T> {
    /// Not inlined, so that the part is on the stack only while it is made.
    #[inline(never)]
    pub fn carve(
        wanted: bool,
        arena: &mut Arena<'a>,
        carve: impl FnOnce(&mut Arena<'a>) -> T,
    ) -> Self {
        if !wanted {
            return Self(None);
        }
        let part = carve(arena);
        Self(arena.place(part))
    }
}

impl<'a, T> Deref for OptionalPart<'a, T> {
    type Target = Option<Placed<'a, T>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for OptionalPart<'_, T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<T: Persist> Persist for OptionalPart<'_, T> {
    fn persist(&mut self, tape: &mut Tape) {
        if let Some(part) = self.0.as_deref_mut() {
            part.persist(tape);
        }
    }
}
