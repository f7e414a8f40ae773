//! One walk over a search's state that saves it, restores it, or measures it.
//!
//! Numbers are little-endian and `usize` takes four bytes, so the bytes are the same everywhere.

use core::mem;

use bytemuck::Pod;

use crate::arena::{Optional, Placed};
use crate::problem::{JobId, MachineId, ModeId, OperationId};

/// The bytes that state goes to or comes from.
pub(crate) struct Tape<'t> {
    medium: Medium<'t>,
    length: usize,
    broken: bool,
}

enum Medium<'t> {
    Save(&'t mut [u8]),
    Load(&'t [u8]),
}

impl<'t> Tape<'t> {
    /// Saves what fits in `bytes`, and counts everything.
    pub fn saving(bytes: &'t mut [u8]) -> Self {
        Self { medium: Medium::Save(bytes), length: 0, broken: false }
    }

    pub fn loading(bytes: &'t [u8]) -> Self {
        Self { medium: Medium::Load(bytes), length: 0, broken: false }
    }

    pub fn is_loading(&self) -> bool {
        matches!(self.medium, Medium::Load(_))
    }

    /// The bytes walked so far.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Whether the bytes ran out, or held an impossible value.
    pub fn is_broken(&self) -> bool {
        self.broken
    }

    /// Whether that many bytes can still be walked. It keeps a forged count from taking memory.
    pub fn has_left(&self, bytes: usize) -> bool {
        match &self.medium {
            Medium::Load(tape) => bytes <= tape.len().saturating_sub(self.length),
            Medium::Save(_) => true,
        }
    }

    /// Marks the bytes as impossible unless `holds`.
    pub fn require(&mut self, holds: bool) {
        self.broken |= !holds;
    }

    /// Walks the first `count` items: the part of an array that is in use.
    pub fn first<T: Persist>(&mut self, items: &mut [T], count: usize) {
        match items.get_mut(..count) {
            Some(items) => items.persist(self),
            None => self.broken = true,
        }
    }

    fn numbers<T: Pod>(&mut self, numbers: &mut [T]) {
        self.bytes(bytemuck::cast_slice_mut(numbers), size_of::<T>());
    }

    #[inline(never)]
    fn bytes(&mut self, state: &mut [u8], width: usize) {
        let span = self.length..self.length.saturating_add(state.len());
        self.length = span.end;
        let copy = match &mut self.medium {
            Medium::Save(tape) => tape.get_mut(span).map(|to| (&*state, to)),
            Medium::Load(tape) => tape.get(span).map(|from| (from, state)),
        };
        let Some((from, to)) = copy else { return self.broken = true };
        to.copy_from_slice(from);
        if cfg!(target_endian = "big") {
            to.chunks_exact_mut(width).for_each(<[u8]>::reverse);
        }
    }
}

/// State that lasts from one piece of work to the next.
///
/// A restore begins from a solver that was just made, so whatever `carve` and `prepare` set and no
/// piece changes is left out, and so is scratch that each piece writes before it reads.
pub(crate) trait Persist {
    fn persist(&mut self, tape: &mut Tape);

    fn persist_all(items: &mut [Self], tape: &mut Tape)
    where
        Self: Sized,
    {
        items.iter_mut().for_each(|item| item.persist(tape));
    }
}

macro_rules! persist_numbers {
    ($($number:ty),*) => {$(
        impl Persist for $number {
            #[inline(never)]
            fn persist(&mut self, tape: &mut Tape) {
                tape.numbers(core::slice::from_mut(self));
            }

            fn persist_all(items: &mut [Self], tape: &mut Tape) {
                tape.numbers(items);
            }
        }
    )*};
}
persist_numbers!(u8, i8, u16, i16, u32, i32, u64, i64, JobId, MachineId, OperationId, ModeId);

/// `usize::MAX` keeps its meaning of "none" on every processor.
impl Persist for usize {
    #[inline(never)]
    fn persist(&mut self, tape: &mut Tape) {
        let mut number = *self as u32;
        number.persist(tape);
        if tape.is_loading() {
            *self = if number == u32::MAX { usize::MAX } else { number as usize };
        }
    }
}

impl Persist for bool {
    #[inline(never)]
    fn persist(&mut self, tape: &mut Tape) {
        let mut number = u8::from(*self);
        number.persist(tape);
        *self = number != 0;
    }
}

impl<T: Persist> Persist for [T] {
    fn persist(&mut self, tape: &mut Tape) {
        T::persist_all(self, tape);
    }
}

impl<T: Persist, const N: usize> Persist for [T; N] {
    fn persist(&mut self, tape: &mut Tape) {
        T::persist_all(self, tape);
    }
}

impl<T: Persist + ?Sized> Persist for &mut T {
    fn persist(&mut self, tape: &mut Tape) {
        (**self).persist(tape);
    }
}

impl<T: Persist + Default> Persist for Option<T> {
    fn persist(&mut self, tape: &mut Tape) {
        let mut present = self.is_some();
        present.persist(tape);
        *self = present.then(|| mem::take(self).unwrap_or_default());
        if let Some(value) = self {
            value.persist(tape);
        }
    }
}

impl<T: Persist + ?Sized> Persist for Placed<'_, T> {
    fn persist(&mut self, tape: &mut Tape) {
        (**self).persist(tape);
    }
}

impl<T: Persist> Persist for Optional<'_, T> {
    fn persist(&mut self, tape: &mut Tape) {
        self.iter_mut().for_each(|part| part.persist(tape));
    }
}

/// A flag that a restore sets, for caches that are not saved and must then be rebuilt.
pub(crate) struct AfterRestore(pub bool);

impl Persist for AfterRestore {
    fn persist(&mut self, tape: &mut Tape) {
        self.0 |= tape.is_loading();
    }
}

/// Implements [`Persist`]. Every field or variant must be named, so that none is forgotten.
///
/// `persist!(struct Cursor<'_> { order, at } skip { scratch })`, `persist!(enum Phase { A, B })`,
/// or with type parameters `persist!(impl[T: Persist] struct Cursor<'_, T> { order } skip {})`.
macro_rules! persist {
    ($(impl[$($generics:tt)*])? struct $name:ty { $($kept:ident),* $(,)? } $(skip { $($skipped:ident),* $(,)? })?) => {
        impl<$($($generics)*)?> $crate::persist::Persist for $name {
            fn persist(&mut self, tape: &mut $crate::persist::Tape) {
                let Self { $($kept,)* $($($skipped: _,)*)? } = self;
                $($crate::persist::Persist::persist($kept, tape);)*
            }
        }
    };
    (enum $name:ty { $($variant:ident),* $(,)? }) => {
        impl $crate::persist::Persist for $name {
            fn persist(&mut self, tape: &mut $crate::persist::Tape) {
                let mut number = match self { $(Self::$variant => Self::$variant as u8,)* };
                $crate::persist::Persist::persist(&mut number, tape);
                match [$(Self::$variant),*].into_iter().find(|&variant| variant as u8 == number) {
                    Some(variant) => *self = variant,
                    None => tape.require(false),
                }
            }
        }
    };
}
pub(crate) use persist;
