//! Lane primitives and dispatch.
//!
//! A [`Kernel`] is written once over a [`Vector`], and a back end is only its primitives. The
//! vector types are private, so their instructions run only through [`Platform::run`], after the
//! processor was asked. A kernel's result must not depend on [`Vector::LANES`].
#![allow(unsafe_code)]

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use core::slice;

use bytemuck::Pod;

use self::portable::Portable;
use crate::arena::{Arena, LINE};
use crate::options::BackEnd;

/// The most lanes of any vector, and the most candidates of a batch: one bit each in a `u32`.
pub(crate) const WIDEST: usize = 32;

/// Unsigned lanes of 16 or 32 bits. A *mask* has all bits of a lane set, or none.
pub(crate) trait Vector: Pod {
    type Lane: Lane;
    const LANES: usize = size_of::<Self>() / size_of::<Self::Lane>();

    /// Every lane gets the low bits of `value`.
    fn splat(value: u32) -> Self;
    /// The same for a word from [`Lane::repeat`], which some processors load faster.
    fn splat_word(word: u32) -> Self;
    /// The mask of the lanes whose bit is set.
    fn from_bits(bits: u32) -> Self;
    /// A bit for each lane that is at most `other`'s.
    fn at_most_bits(self, other: Self) -> u32;
    /// Saturates in 16 bits. In 32 bits the sum must fit.
    fn add(self, other: Self) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    fn saturating_sub(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The mask of the lanes that are equal.
    fn equal(self, other: Self) -> Self;

    /// `yes` in the lanes of this mask, and `no` in the others.
    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        yes.xor(no).and(self).xor(no)
    }

    #[inline(always)]
    fn not(self) -> Self {
        self.xor(Self::splat(u32::MAX))
    }

    /// The mask of the lanes that are at most `other`'s.
    #[inline(always)]
    fn at_most(self, other: Self) -> Self {
        self.max(other).equal(other)
    }

    #[inline(always)]
    fn lanes(&self) -> &[Self::Lane] {
        bytemuck::cast_slice(slice::from_ref(self))
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [Self::Lane] {
        bytemuck::cast_slice_mut(slice::from_mut(self))
    }
}

/// What only 16-bit lanes can do.
pub(crate) trait Narrow: Vector<Lane = u16> {
    /// The upper half of each product.
    fn mul_high(self, other: Self) -> Self;
}

pub(crate) trait Lane: Pod + Ord + Into<u32> {
    const MAX: u32;

    /// The low bits of `value`.
    fn wrap(value: u32) -> Self;

    /// A word with `value`, or [`MAX`](Self::MAX) if that is less, in each of its lanes.
    #[inline(always)]
    fn repeat(value: u32) -> u32 {
        value.min(Self::MAX) * (u32::MAX / Self::MAX)
    }
}

impl Lane for u16 {
    const MAX: u32 = u16::MAX as u32;

    #[inline(always)]
    fn wrap(value: u32) -> Self {
        value as u16
    }
}

impl Lane for u32 {
    const MAX: u32 = u32::MAX;

    #[inline(always)]
    fn wrap(value: u32) -> Self {
        value
    }
}

/// A computation in 16-bit lanes `N` or 32-bit lanes `W`. Mark `run`, and all that it calls with
/// vectors, `#[inline(always)]`: only inlined code is compiled for the back end's instructions.
pub(crate) trait Kernel {
    type Output;

    fn run<N: Narrow, W: Vector<Lane = u32>>(self) -> Self::Output;
}

/// A back end that this processor is known to have.
#[derive(Clone, Copy)]
pub(crate) struct Platform(BackEnd);

impl Platform {
    /// The best back end that is no wider than `cap`.
    pub fn detect(cap: Option<BackEnd>) -> Self {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        let best = x86::best(cap);
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        let best = BackEnd::Neon;
        #[cfg(not(any(
            all(target_arch = "x86_64", target_feature = "sse2"),
            all(target_arch = "aarch64", target_feature = "neon")
        )))]
        let best = BackEnd::Scalar;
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
            _ if candidates == 1 && const { portable::NARROW > 1 } => {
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
            _ => kernel
                .run::<Portable<u16, { portable::NARROW }>, Portable<u32, { portable::WIDE }>>(),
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

/// Implements [`Vector`] for a register type from one expression for each primitive.
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon")
))]
macro_rules! back_end {
    ($name:ident($register:ty): $lane:ty, |$x:ident, $a:ident, $b:ident| {
        splat: $splat:expr, splat_word: $word:expr, from_bits: $from_bits:expr, at_most_bits: $bits:expr,
        $($binary:ident: $body:expr,)*
    } $(mul_high: $mul_high:expr)?) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct $name($register);

        // SAFETY: a vector register is plain bytes, and any bytes are a value.
        unsafe impl bytemuck::Zeroable for $name {}
        // SAFETY: as above.
        unsafe impl bytemuck::Pod for $name {}

        impl super::Vector for $name {
            type Lane = $lane;

            super::back_end!(@from splat($x) $splat);
            super::back_end!(@from splat_word($x) $word);
            super::back_end!(@from from_bits($x) $from_bits);
            super::back_end!(@binary at_most_bits($a, $b) -> u32, $bits);
            $(super::back_end!(@binary $binary($a, $b) -> Self, Self($body));)*
        }

        $(impl super::Narrow for $name {
            super::back_end!(@binary mul_high($a, $b) -> Self, Self($mul_high));
        })?
    };
    (@from $method:ident($x:ident) $body:expr) => {
        #[inline(always)]
        fn $method($x: u32) -> Self {
            // SAFETY: this type is named only where the processor is known to have its instructions.
            Self(unsafe { $body })
        }
    };
    (@binary $method:ident($a:ident, $b:ident) -> $output:ty, $body:expr) => {
        #[inline(always)]
        fn $method(self, other: Self) -> $output {
            let ($a, $b) = (self.0, other.0);
            // SAFETY: this type is named only where the processor is known to have its instructions.
            unsafe { $body }
        }
    };
}
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon")
))]
use back_end;
