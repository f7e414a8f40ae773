//! What a kernel is written over, and what a back end provides.

use core::slice;

use bytemuck::Pod;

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
    const MAX: u32 = u32::MAX >> (32 - 8 * size_of::<Self>());

    /// The low bits of `value`.
    fn wrap(value: u32) -> Self;

    /// A word with `value`, or [`MAX`](Self::MAX) if that is less, in each of its lanes.
    #[inline(always)]
    fn repeat(value: u32) -> u32 {
        value.min(Self::MAX) * (u32::MAX / Self::MAX)
    }
}

impl Lane for u16 {
    #[inline(always)]
    fn wrap(value: u32) -> Self {
        value as u16
    }
}

impl Lane for u32 {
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
