//! AVX-512: the state of a site is a mask register as it stands.

use super::vector::vector;
use core::arch::x86_64::*;

macro_rules! masked {
    ($name:ident, $count:literal, $lane:ty, $mask:ty, $add:ident, $subtract:ident, $spend:ident, $at_most:ident) => {
        vector! {
            $name: [__m512i; $count] of $lane,
            select: |bits: u64, first: usize| (bits >> first) as $mask,
            add: |sum, mask, weights| $add(sum, mask, sum, _mm512_set1_epi32(weights)),
            negate: |fields, mask| $subtract(fields, mask, _mm512_setzero_si512(), fields),
            pay: |demons, deltas| {
                let paid = $at_most(deltas, demons);
                ($spend(demons, paid, demons, deltas), u64::from(paid))
            },
        }
    };
}

masked!(Bytes, 1, i8, u64, _mm512_mask_add_epi8, _mm512_mask_sub_epi8, _mm512_mask_subs_epi8, _mm512_cmple_epi8_mask);
masked!(
    Halves,
    2,
    i16,
    u32,
    _mm512_mask_add_epi16,
    _mm512_mask_sub_epi16,
    _mm512_mask_subs_epi16,
    _mm512_cmple_epi16_mask
);
masked!(
    Fulls,
    4,
    i32,
    u16,
    _mm512_mask_add_epi32,
    _mm512_mask_sub_epi32,
    _mm512_mask_sub_epi32,
    _mm512_cmple_epi32_mask
);
