//! NEON. This file is compiled only for targets that always have it.

use core::arch::aarch64::*;

use super::back_end::back_end;
use super::vector::Kernel;

pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<U16x8, U32x4>()
}

static NARROW_BITS: [u16; 8] = [1, 2, 4, 8, 16, 32, 64, 128];
static WIDE_BITS: [u32; 4] = [1, 2, 4, 8];

back_end!(U16x8(uint16x8_t): u16, |x, a, b| {
    splat: vdupq_n_u16(x as u16),
    splat_word: vdupq_n_u16(x as u16),
    from_bits: vtstq_u16(vdupq_n_u16(x as u16), vld1q_u16(NARROW_BITS.as_ptr())),
    at_most_bits: vaddvq_u16(vandq_u16(vcleq_u16(a, b), vld1q_u16(NARROW_BITS.as_ptr()))).into(),
    add: vqaddq_u16(a, b),
    wrapping_add: vaddq_u16(a, b),
    saturating_sub: vqsubq_u16(a, b),
    max: vmaxq_u16(a, b),
    and: vandq_u16(a, b),
    xor: veorq_u16(a, b),
    equal: vceqq_u16(a, b),
} mul_high: vshrn_high_n_u32::<16>(vshrn_n_u32::<16>(vmull_u16(vget_low_u16(a), vget_low_u16(b))), vmull_high_u16(a, b)));

back_end!(U32x4(uint32x4_t): u32, |x, a, b| {
    splat: vdupq_n_u32(x),
    splat_word: vdupq_n_u32(x),
    from_bits: vtstq_u32(vdupq_n_u32(x), vld1q_u32(WIDE_BITS.as_ptr())),
    at_most_bits: vaddvq_u32(vandq_u32(vcleq_u32(a, b), vld1q_u32(WIDE_BITS.as_ptr()))),
    add: vaddq_u32(a, b),
    wrapping_add: vaddq_u32(a, b),
    saturating_sub: vqsubq_u32(a, b),
    max: vmaxq_u32(a, b),
    and: vandq_u32(a, b),
    xor: veorq_u32(a, b),
    equal: vceqq_u32(a, b),
});
