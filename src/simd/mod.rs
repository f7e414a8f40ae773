//! Lane primitives and dispatch.
//!
//! A [`Kernel`] is written once over a [`Vector`], and a back end is only its primitives. The
//! vector types are private, so their instructions run only through [`Platform::run`], after the
//! processor was asked. A kernel's result must not depend on [`Vector::LANES`].
#![allow(unsafe_code)]

#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon")
))]
mod back_end;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod portable;
#[cfg(test)]
pub(crate) mod tests;
mod vector;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use self::portable::{NARROW, Portable, WIDE};
pub(crate) use self::vector::{Kernel, Lane, Narrow, Vector, WIDEST};
use crate::arena::{Arena, LINE};
use crate::options::BackEnd;

/// A back end that this processor is known to have.
#[derive(Clone, Copy)]
pub(crate) struct Platform(BackEnd);

impl Platform {
    /// The best back end that is no wider than `cap`.
    pub fn detect(cap: Option<BackEnd>) -> Self {
        let best = cfg_select! {
            all(target_arch = "x86_64", target_feature = "sse2") => x86::best(cap),
            all(target_arch = "aarch64", target_feature = "neon") => BackEnd::Neon,
            _ => BackEnd::Scalar,
        };
        Self(if cap == Some(BackEnd::Scalar) { BackEnd::Scalar } else { best })
    }

    pub fn back_end(self) -> BackEnd {
        self.0
    }

    /// Runs a kernel on a batch of `candidates`. One alone gets one lane, and needs scratch for no more.
    #[inline(always)]
    pub fn run<K: Kernel>(self, candidates: usize, kernel: K) -> K::Output {
        match self.0 {
            // With no wider lanes this would be a second copy of the last arm.
            _ if candidates == 1 && const { NARROW > 1 } => {
                kernel.run::<Portable<u16, 1>, Portable<u32, 1>>()
            }
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: `detect` found these instructions.
            BackEnd::Avx512 => unsafe { x86::avx512(kernel) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: as above.
            BackEnd::Avx2 => unsafe { x86::avx2(kernel) },
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            BackEnd::Neon => neon::run(kernel),
            _ => kernel.run::<Portable<u16, NARROW>, Portable<u32, WIDE>>(),
        }
    }
}

/// Scratch for vectors of any back end, so that a workspace's size does not depend on it.
pub(crate) struct Scratch<'a>(&'a mut [u32]);

impl<'a> Scratch<'a> {
    /// Room for `vectors` vectors when batches have up to `batch` candidates, or else for `words`.
    pub fn carve(arena: &mut Arena<'a>, vectors: usize, batch: usize, words: usize) -> Self {
        let lanes = if batch == 1 { 1 } else { LINE / 4 };
        arena.align(4 * lanes);
        Self(arena.unset_table(vectors.saturating_mul(lanes).max(words).div_ceil(lanes), lanes))
    }

    #[inline(always)]
    pub fn vectors<V: Vector>(&mut self) -> &mut [V] {
        bytemuck::cast_slice_mut(self.0)
    }
}
