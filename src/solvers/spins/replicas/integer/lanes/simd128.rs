//! WebAssembly's SIMD: a mask is spread to all ones or all zeros in each lane, by testing each lane's own bit.

use super::vector::vector;
use core::arch::wasm32::*;

const BYTE_BITS: v128 = u64x2(0x8040_2010_0804_0201, 0x8040_2010_0804_0201);
const HALF_BITS: v128 = u16x8(1, 2, 4, 8, 16, 32, 64, 128);
const FULL_BITS: v128 = u32x4(1, 2, 4, 8);

/// Two bytes of a mask, from bit `first` on, each in eight lanes.
#[inline(always)]
fn spread(bits: u64, first: usize) -> v128 {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let byte = first as u64 / 8;
    i8x16_swizzle(u64x2_splat(bits), u64x2(EACH * byte, EACH * (byte + 1)))
}

vector! {
    Bytes: [v128; 4] of i8,
    select: |bits: u64, first: usize| i8x16_eq(v128_and(spread(bits, first), BYTE_BITS), BYTE_BITS),
    add: |sum, mask, weights| i8x16_add(sum, v128_and(mask, i32x4_splat(weights))),
    negate: |fields, mask| i8x16_sub(v128_xor(fields, mask), mask),
    pay: |demons, deltas| {
        let paid = i8x16_le(deltas, demons);
        (i8x16_sub_sat(demons, v128_and(paid, deltas)), u64::from(i8x16_bitmask(paid)))
    },
}

vector! {
    Halves: [v128; 8] of i16,
    select: |bits: u64, first: usize| i16x8_eq(v128_and(u16x8_splat((bits >> first) as u16), HALF_BITS), HALF_BITS),
    add: |sum, mask, weights| i16x8_add(sum, v128_and(mask, i32x4_splat(weights))),
    negate: |fields, mask| i16x8_sub(v128_xor(fields, mask), mask),
    pay: |demons, deltas| {
        let paid = i16x8_le(deltas, demons);
        (i16x8_sub_sat(demons, v128_and(paid, deltas)), u64::from(i16x8_bitmask(paid)))
    },
}

vector! {
    Fulls: [v128; 16] of i32,
    select: |bits: u64, first: usize| i32x4_eq(v128_and(u32x4_splat((bits >> first) as u32), FULL_BITS), FULL_BITS),
    add: |sum, mask, weights| i32x4_add(sum, v128_and(mask, i32x4_splat(weights))),
    negate: |fields, mask| i32x4_sub(v128_xor(fields, mask), mask),
    pay: |demons, deltas| {
        let paid = i32x4_le(deltas, demons);
        (i32x4_sub(demons, v128_and(paid, deltas)), u64::from(i32x4_bitmask(paid)))
    },
}
