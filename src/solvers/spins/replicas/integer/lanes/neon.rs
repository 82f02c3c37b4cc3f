//! NEON: a mask is spread to all ones or all zeros in each lane, by testing each lane's own bit.

use super::vector::vector;
use core::arch::aarch64::*;

const BYTE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
const HALF_BITS: [u16; 8] = [1, 2, 4, 8, 16, 32, 64, 128];
const FULL_BITS: [u32; 4] = [1, 2, 4, 8];

vector! {
    Bytes: [int8x16_t; 4] of i8,
    select: |bits: u64, first: usize| vtstq_u8(vcombine_u8(vdup_n_u8((bits >> first) as u8), vdup_n_u8((bits >> (first + 8)) as u8)), vld1q_u8(BYTE_BITS.as_ptr())),
    add: |sum, mask, weights| vaddq_s8(sum, vandq_s8(vreinterpretq_s8_u8(mask), vdupq_n_s8(weights as i8))),
    negate: |fields, mask| vbslq_s8(mask, vnegq_s8(fields), fields),
    pay: |demons, deltas| {
        let paid = vcleq_s8(deltas, demons);
        let bits = vandq_u8(paid, vld1q_u8(BYTE_BITS.as_ptr()));
        let mask = u16::from_le_bytes([vaddv_u8(vget_low_u8(bits)), vaddv_u8(vget_high_u8(bits))]);
        (vbslq_s8(paid, vqsubq_s8(demons, deltas), demons), u64::from(mask))
    },
}

vector! {
    Halves: [int16x8_t; 8] of i16,
    select: |bits: u64, first: usize| vtstq_u16(vdupq_n_u16((bits >> first) as u16), vld1q_u16(HALF_BITS.as_ptr())),
    add: |sum, mask, weights| vaddq_s16(sum, vandq_s16(vreinterpretq_s16_u16(mask), vdupq_n_s16(weights as i16))),
    negate: |fields, mask| vbslq_s16(mask, vnegq_s16(fields), fields),
    pay: |demons, deltas| {
        let paid = vcleq_s16(deltas, demons);
        let mask = vaddvq_u16(vandq_u16(paid, vld1q_u16(HALF_BITS.as_ptr())));
        (vbslq_s16(paid, vqsubq_s16(demons, deltas), demons), u64::from(mask))
    },
}

vector! {
    Fulls: [int32x4_t; 16] of i32,
    select: |bits: u64, first: usize| vtstq_u32(vdupq_n_u32((bits >> first) as u32), vld1q_u32(FULL_BITS.as_ptr())),
    add: |sum, mask, weights| vaddq_s32(sum, vandq_s32(vreinterpretq_s32_u32(mask), vdupq_n_s32(weights))),
    negate: |fields, mask| vbslq_s32(mask, vnegq_s32(fields), fields),
    pay: |demons, deltas| {
        let paid = vcleq_s32(deltas, demons);
        let mask = vaddvq_u32(vandq_u32(paid, vld1q_u32(FULL_BITS.as_ptr())));
        (vbslq_s32(paid, vsubq_s32(demons, deltas), demons), u64::from(mask))
    },
}
