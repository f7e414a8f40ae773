//! AVX-512 and AVX2.

use core::arch::x86_64::*;

use super::back_end::back_end;
use super::vector::Kernel;
use crate::options::BackEnd;

cpufeatures::new!(
    has_avx512, "avx512f", "avx512bw", "avx512dq", "avx512vl", "avx2", "bmi1", "bmi2", "popcnt"
);
cpufeatures::new!(has_avx2, "avx2", "bmi1", "bmi2", "popcnt");

pub(super) fn best(cap: Option<BackEnd>) -> BackEnd {
    match cap {
        None | Some(BackEnd::Avx512) if has_avx512::get() => BackEnd::Avx512,
        None | Some(BackEnd::Avx512 | BackEnd::Avx2) if has_avx2::get() => BackEnd::Avx2,
        _ => BackEnd::Scalar,
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx2,bmi1,bmi2,popcnt")]
pub(super) fn avx512<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<U16x32, U32x16>()
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn avx2<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<U16x16, U32x8>()
}

back_end!(U16x32(__m512i): u16, |x, a, b| {
    splat: _mm512_set1_epi16(x as i16),
    splat_word: _mm512_set1_epi32(x as i32),
    from_bits: _mm512_movm_epi16(x),
    at_most_bits: _mm512_cmple_epu16_mask(a, b),
    add: _mm512_adds_epu16(a, b),
    wrapping_add: _mm512_add_epi16(a, b),
    saturating_sub: _mm512_subs_epu16(a, b),
    max: _mm512_max_epu16(a, b),
    and: _mm512_and_si512(a, b),
    xor: _mm512_xor_si512(a, b),
    equal: _mm512_movm_epi16(_mm512_cmpeq_epi16_mask(a, b)),
} mul_high: _mm512_mulhi_epu16(a, b));

back_end!(U32x16(__m512i): u32, |x, a, b| {
    splat: _mm512_set1_epi32(x as i32),
    splat_word: _mm512_set1_epi32(x as i32),
    from_bits: _mm512_movm_epi32(x as u16),
    at_most_bits: _mm512_cmple_epu32_mask(a, b).into(),
    add: _mm512_add_epi32(a, b),
    wrapping_add: _mm512_add_epi32(a, b),
    saturating_sub: _mm512_sub_epi32(_mm512_max_epu32(a, b), b),
    max: _mm512_max_epu32(a, b),
    and: _mm512_and_si512(a, b),
    xor: _mm512_xor_si512(a, b),
    equal: _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(a, b)),
});

back_end!(U16x16(__m256i): u16, |x, a, b| {
    splat: _mm256_set1_epi16(x as i16),
    splat_word: _mm256_set1_epi32(x as i32),
    from_bits: {
        let own = _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, i16::MIN);
        _mm256_cmpeq_epi16(_mm256_and_si256(_mm256_set1_epi16(x as i16), own), own)
    },
    at_most_bits: {
        let mask = _mm256_cmpeq_epi16(_mm256_max_epu16(a, b), b);
        let bytes = _mm_packs_epi16(_mm256_castsi256_si128(mask), _mm256_extracti128_si256::<1>(mask));
        _mm_movemask_epi8(bytes) as u32
    },
    add: _mm256_adds_epu16(a, b),
    wrapping_add: _mm256_add_epi16(a, b),
    saturating_sub: _mm256_subs_epu16(a, b),
    max: _mm256_max_epu16(a, b),
    and: _mm256_and_si256(a, b),
    xor: _mm256_xor_si256(a, b),
    equal: _mm256_cmpeq_epi16(a, b),
} mul_high: _mm256_mulhi_epu16(a, b));

back_end!(U32x8(__m256i): u32, |x, a, b| {
    splat: _mm256_set1_epi32(x as i32),
    splat_word: _mm256_set1_epi32(x as i32),
    from_bits: {
        let own = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
        _mm256_cmpeq_epi32(_mm256_and_si256(_mm256_set1_epi32(x as i32), own), own)
    },
    at_most_bits: _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(_mm256_max_epu32(a, b), b))) as u32,
    add: _mm256_add_epi32(a, b),
    wrapping_add: _mm256_add_epi32(a, b),
    saturating_sub: _mm256_sub_epi32(_mm256_max_epu32(a, b), b),
    max: _mm256_max_epu32(a, b),
    and: _mm256_and_si256(a, b),
    xor: _mm256_xor_si256(a, b),
    equal: _mm256_cmpeq_epi32(a, b),
});
