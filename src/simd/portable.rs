//! Lanes as plain arrays. With one lane this is the scalar code of a microcontroller.

use bytemuck::{Pod, Zeroable};

use super::vector::{Lane, Narrow, Vector};

/// The 16-bit lanes of a batch. Where the compiler can use 128-bit registers, it gets enough.
pub(super) const NARROW: usize =
    if cfg!(any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128")) {
        8
    } else {
        1
    };
pub(super) const WIDE: usize = NARROW.div_ceil(2);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Portable<L, const N: usize>([L; N]);

/// Implements binary primitives from what each does in one lane, widened to `u32`.
macro_rules! lanewise {
    ($($method:ident: $combine:expr,)*) => {$(
        #[inline(always)]
        fn $method(mut self, other: Self) -> Self {
            for lane in 0..N {
                self.0[lane] = Lane::wrap($combine(self.0[lane].into(), other.0[lane].into()));
            }
            self
        }
    )*};
}

impl<L: Lane, const N: usize> Vector for Portable<L, N> {
    type Lane = L;

    #[inline(always)]
    fn splat(value: u32) -> Self {
        Self([L::wrap(value); N])
    }

    #[inline(always)]
    fn splat_word(word: u32) -> Self {
        Self::splat(word)
    }

    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        Self(core::array::from_fn(|lane| L::wrap((bits >> lane & 1).wrapping_neg())))
    }

    #[inline(always)]
    fn at_most_bits(self, other: Self) -> u32 {
        (0..N).fold(0, |bits, lane| bits | u32::from(self.0[lane] <= other.0[lane]) << lane)
    }

    lanewise! {
        add: |a: u32, b: u32| a.wrapping_add(b).min(L::MAX),
        wrapping_add: u32::wrapping_add,
        saturating_sub: u32::saturating_sub,
        max: u32::max,
        and: |a: u32, b: u32| a & b,
        xor: |a: u32, b: u32| a ^ b,
        equal: |a: u32, b: u32| u32::from(a == b).wrapping_neg(),
    }
}

impl<const N: usize> Narrow for Portable<u16, N> {
    lanewise! { mul_high: |a: u32, b: u32| (a * b) >> 16, }
}
