//! One bit for each replica, in whatever registers the CPU has.
#![allow(unsafe_code)]

/// As stored.
pub(super) type Bits = [u64; 8];

/// [`Bits`] in registers. Only a kernel that runs on the matching instruction set may name an implementation.
pub(super) trait Wide: Copy {
    fn load(bits: Bits) -> Self;
    fn store(self) -> Bits;
    fn xor(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    /// These three work on each 64-bit word.
    fn plus(self, other: Self) -> Self;
    fn left(self, places: u32) -> Self;
    fn right(self, places: u32) -> Self;

    /// `yes` where this is set, and `no` elsewhere.
    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        no.xor(self.and(yes.xor(no)))
    }

    /// The low and the high bit of `self + b + c`.
    #[inline(always)]
    fn add(self, b: Self, c: Self) -> (Self, Self) {
        (self.xor(b).xor(c), self.xor(b).select(c, self))
    }
}

macro_rules! wide {
    ($registers:ty, |$a:ident, $b:ident| $($name:ident($operand:ty) = $body:expr;)*) => {
        #[allow(unused_unsafe, clippy::useless_transmute)]
        impl Wide for $registers {
            #[inline(always)]
            fn load(bits: Bits) -> Self {
                // SAFETY: the same size, and any bits are valid.
                unsafe { core::mem::transmute::<Bits, Self>(bits) }
            }

            #[inline(always)]
            fn store(self) -> Bits {
                // SAFETY: as for `load`.
                unsafe { core::mem::transmute::<Self, Bits>(self) }
            }

            $(#[inline(always)]
            fn $name(mut self, other: $operand) -> Self {
                for (_index, register) in self.iter_mut().enumerate() {
                    let ($a, $b) = (*register, Operand::part(other, _index));
                    // SAFETY: the trait's contract says that the CPU has the instruction.
                    *register = unsafe { $body };
                }
                self
            })*
        }
    };
}

/// What one register meets: its own part of an array, or a whole shift count.
trait Operand {
    type Part;
    fn part(self, index: usize) -> Self::Part;
}

impl<T: Copy, const N: usize> Operand for [T; N] {
    type Part = T;
    #[inline(always)]
    fn part(self, index: usize) -> T {
        self[index % N]
    }
}

impl Operand for u32 {
    type Part = i32;
    #[inline(always)]
    fn part(self, _index: usize) -> i32 {
        self as i32
    }
}

wide!(Bits, |a, b| xor(Self) = a ^ b; and(Self) = a & b; plus(Self) = a.wrapping_add(b); left(u32) = a << b; right(u32) = a >> b;);

#[cfg(target_arch = "x86_64")]
pub(super) mod x86 {
    use super::{Bits, Operand, Wide};
    use core::arch::x86_64::*;

    pub type Avx2 = [__m256i; 2];
    pub type Avx512 = [__m512i; 1];

    wide!(Avx2, |a, b|
        xor(Self) = _mm256_xor_si256(a, b);
        and(Self) = _mm256_and_si256(a, b);
        plus(Self) = _mm256_add_epi64(a, b);
        left(u32) = _mm256_sll_epi64(a, _mm_cvtsi32_si128(b));
        right(u32) = _mm256_srl_epi64(a, _mm_cvtsi32_si128(b));
    );
    wide!(Avx512, |a, b|
        xor(Self) = _mm512_xor_si512(a, b);
        and(Self) = _mm512_and_si512(a, b);
        plus(Self) = _mm512_add_epi64(a, b);
        left(u32) = _mm512_sll_epi64(a, _mm_cvtsi32_si128(b));
        right(u32) = _mm512_srl_epi64(a, _mm_cvtsi32_si128(b));
    );
}
