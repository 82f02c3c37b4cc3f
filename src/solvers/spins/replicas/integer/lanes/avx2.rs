//! AVX2: a mask is spread to all ones or all zeros in each lane.

use super::vector::vector;
use core::arch::x86_64::*;

/// The bytes of `bits` at these `places`, counting from bit `first`. Every register starts from the
/// same broadcast, which is then one load.
#[inline]
#[target_feature(enable = "avx2")]
fn pick(bits: u64, first: usize, places: __m256i) -> __m256i {
    _mm256_shuffle_epi8(_mm256_set1_epi64x(bits as i64), _mm256_add_epi8(places, _mm256_set1_epi8(first as i8 / 8)))
}

/// Adds up in lanes that need no shuffle: each quarter of a register tests one bit in every byte of a mask. The sums are
/// put in order once, at the end.
#[inline]
#[target_feature(enable = "avx2")]
fn add_all_bytes(start: [__m256i; 2], terms: impl Iterator<Item = (u64, i32)>) -> [__m256i; 2] {
    let quarters = |bits: [u32; 4]| {
        let [a, b, c, d] = bits.map(|bit| (0x0101_0101_0101_0101_u64 << bit) as i64);
        _mm256_setr_epi64x(a, b, c, d)
    };
    let own = [quarters([0, 1, 4, 5]), quarters([2, 3, 6, 7])];
    let (mut first, mut second) = (_mm256_setzero_si256(), _mm256_setzero_si256());
    for (mask, weights) in terms {
        let (mask, weights) = (_mm256_set1_epi64x(mask as i64), _mm256_set1_epi32(weights));
        first = _mm256_add_epi8(first, _mm256_sign_epi8(weights, _mm256_and_si256(mask, own[0])));
        second = _mm256_add_epi8(second, _mm256_sign_epi8(weights, _mm256_and_si256(mask, own[1])));
    }
    // Bit 7 is a sign, so its lanes have added up the negatives.
    second = _mm256_sign_epi8(second, own[1]);

    // Transpose 8 x 8 bytes: into pairs of bits, then fours, then eights.
    let pairs = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
    let (first, second) = (_mm256_shuffle_epi8(first, pairs), _mm256_shuffle_epi8(second, pairs));
    let eights = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    [
        _mm256_add_epi8(start[0], _mm256_permutevar8x32_epi32(_mm256_unpacklo_epi16(first, second), eights)),
        _mm256_add_epi8(start[1], _mm256_permutevar8x32_epi32(_mm256_unpackhi_epi16(first, second), eights)),
    ]
}

macro_rules! spread {
    ($name:ident, $count:literal, $lane:ty, $add:ident, $subtract:ident, $spend:ident, $above:ident, $select:expr, $gather:expr $(, $add_all:path)?) => {
        vector! {
            $name: [__m256i; $count] of $lane,
            select: $select,
            add: |sum, mask, weights| $add(sum, _mm256_and_si256(mask, _mm256_set1_epi32(weights))),
            negate: |fields, mask| $subtract(_mm256_xor_si256(fields, mask), mask),
            pay: |demons, deltas| {
                let refused = $above(deltas, demons);
                ($spend(demons, _mm256_andnot_si256(refused, deltas)), u64::from($gather(refused)))
            },
            $(add_all: $add_all,)?
        }
    };
}

spread!(
    Bytes,
    2,
    i8,
    _mm256_add_epi8,
    _mm256_sub_epi8,
    _mm256_subs_epi8,
    _mm256_cmpgt_epi8,
    |bits: u64, first: usize| {
        const ONES: i64 = 0x0101_0101_0101_0101;
        let bytes = pick(bits, first, _mm256_setr_epi64x(0, ONES, 2 * ONES, 3 * ONES));
        let own = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
        _mm256_cmpeq_epi8(_mm256_and_si256(bytes, own), own)
    },
    |refused| !_mm256_movemask_epi8(refused) as u32,
    add_all_bytes
);
spread!(
    Halves,
    4,
    i16,
    _mm256_add_epi16,
    _mm256_sub_epi16,
    _mm256_subs_epi16,
    _mm256_cmpgt_epi16,
    |bits: u64, first: usize| {
        let own = _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, i16::MIN);
        _mm256_cmpeq_epi16(_mm256_and_si256(pick(bits, first, _mm256_set1_epi16(0x0100)), own), own)
    },
    |refused| !_mm_movemask_epi8(_mm_packs_epi16(
        _mm256_castsi256_si128(refused),
        _mm256_extracti128_si256::<1>(refused)
    )) as u16
);
spread!(
    Fulls,
    8,
    i32,
    _mm256_add_epi32,
    _mm256_sub_epi32,
    _mm256_sub_epi32,
    _mm256_cmpgt_epi32,
    |bits: u64, first: usize| {
        let own = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
        _mm256_cmpeq_epi32(_mm256_and_si256(pick(bits, first, _mm256_setzero_si256()), own), own)
    },
    |refused| !_mm256_movemask_ps(_mm256_castsi256_ps(refused)) as u8
);
