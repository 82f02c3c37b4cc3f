//! The three operations that a sweep needs of a vector unit, and their portable form.

use crate::solvers::spins::replicas::demons::REPLICAS;
use crate::solvers::spins::replicas::integer::width::Width;
use crate::workspace::{Cells, Plain};

pub(super) trait Lane: Plain + Default + Into<i32> {
    const WIDTH: Width;

    /// Keeps the low bits.
    fn wrap(value: i32) -> Self;

    /// Keeps at most [`Width::most`] of a value that is not negative.
    #[inline(always)]
    fn saturate(value: i32) -> Self {
        Self::wrap(value.min(Self::WIDTH.most()))
    }
}

macro_rules! lane {
    ($($integer:ty, $width:ident;)*) => {$(
        impl Lane for $integer {
            const WIDTH: Width = Width::$width;

            #[inline(always)]
            fn wrap(value: i32) -> Self {
                value as Self
            }
        }
    )*};
}
lane!(i8, Byte; i16, Half; i32, Full;);

/// 64 lanes. Bit `k` of a mask selects lane `k`.
///
/// # Safety
/// `Self` has the layout of `[Self::Lane; 64]` but for its alignment. Its unsafe methods may be
/// called whenever the CPU has its instructions.
pub(super) unsafe trait Vector: Copy {
    type Lane: Lane;
    /// How many registers it takes.
    const REGISTERS: usize;

    #[inline(always)]
    fn load(lanes: &[Self::Lane; REPLICAS]) -> Self {
        // SAFETY: the layouts agree.
        unsafe { core::mem::transmute_copy(lanes) }
    }

    #[inline(always)]
    fn lanes(self) -> [Self::Lane; REPLICAS] {
        // SAFETY: the layouts agree.
        unsafe { core::mem::transmute_copy(&self) }
    }

    /// Adds a [repeated](Width::repeat) weight to some lanes, wrapping.
    unsafe fn add_where(self, mask: u64, weights: i32) -> Self;

    /// The same for each mask and weight in turn.
    #[inline(always)]
    unsafe fn add_all(mut self, terms: impl Iterator<Item = (u64, i32)>) -> Self {
        for (mask, weights) in terms {
            // SAFETY: passed on from the caller.
            self = unsafe { self.add_where(mask, weights) };
        }
        self
    }

    unsafe fn negate_where(self, mask: u64) -> Self;

    /// The acceptance test: takes each delta from its demon if the demon can pay, saturating, and
    /// returns where it could.
    unsafe fn pay(&mut self, deltas: Self) -> u64;
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Portable<L>([L; REPLICAS]);

impl<L: Lane> Portable<L> {
    /// Changes each lane, given all ones where `mask` selects it and zero elsewhere.
    #[inline(always)]
    fn map(mut self, mask: u64, change: impl Fn(i32, i32) -> i32) -> Self {
        const BITS: [u8; 8] = [1, 2, 4, 8, 16, 32, 64, 128];
        // A byte of the mask for each lane, which a compiler turns into vector code.
        let bytes = mask.to_le_bytes().map(|byte| (u64::from(byte) * 0x0101_0101_0101_0101).to_ne_bytes());
        for (index, (lane, byte)) in self.0.iter_mut().zip(bytes.as_flattened()).enumerate() {
            *lane = L::wrap(change((*lane).into(), -i32::from(byte & [BITS; 8].as_flattened().at(index) != 0)));
        }
        self
    }
}

// SAFETY: a transparent array, and no special instruction.
unsafe impl<L: Lane> Vector for Portable<L> {
    type Lane = L;
    const REGISTERS: usize = size_of::<Self>() / 16;

    #[inline(always)]
    unsafe fn add_where(self, mask: u64, weights: i32) -> Self {
        self.map(mask, |lane, selected| lane.wrapping_add(weights & selected))
    }

    #[inline(always)]
    unsafe fn negate_where(self, mask: u64) -> Self {
        self.map(mask, |lane, selected| (lane ^ selected) - selected)
    }

    #[inline(always)]
    unsafe fn pay(&mut self, deltas: Self) -> u64 {
        let mut paid = [[0; 8]; 8];
        for ((demon, delta), paid) in self.0.iter_mut().zip(deltas.0).zip(paid.as_flattened_mut()) {
            let left = (*demon).into() - delta.into();
            (*demon, *paid) = if left >= 0 { (L::saturate(left), 1) } else { (*demon, 0) };
        }
        // The product gathers the lowest bit of each byte in the top byte.
        u64::from_le_bytes(
            paid.map(|bytes| (u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8),
        )
    }
}

/// Defines a [`Vector`] of `$count` registers from operations on one. `$select` turns the bits of
/// a `u64`, from a given one up, into whatever the other three take as a mask.
#[allow(unused_macros)]
macro_rules! vector {
    ($name:ident: [$register:ty; $count:literal] of $lane:ty,
     select: $select:expr, add: $add:expr, negate: $negate:expr, pay: $pay:expr $(, add_all: $add_all:path)? $(,)?) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(super) struct $name([$register; $count]);

        // SAFETY: the registers hold 64 lanes in all, and each intrinsic is of this file's instruction set.
        #[allow(unused_unsafe, clippy::redundant_closure_call, clippy::undocumented_unsafe_blocks)]
        unsafe impl super::vector::Vector for $name {
            type Lane = $lane;
            const REGISTERS: usize = $count;

            #[inline(always)]
            unsafe fn add_where(mut self, mask: u64, weights: i32) -> Self {
                for (index, register) in self.0.iter_mut().enumerate() {
                    *register = unsafe { $add(*register, $select(mask, index * 64 / $count), weights) };
                }
                self
            }

            $(#[inline(always)]
            unsafe fn add_all(self, terms: impl Iterator<Item = (u64, i32)>) -> Self {
                Self(unsafe { $add_all(self.0, terms) })
            })?

            #[inline(always)]
            unsafe fn negate_where(mut self, mask: u64) -> Self {
                for (index, register) in self.0.iter_mut().enumerate() {
                    *register = unsafe { $negate(*register, $select(mask, index * 64 / $count)) };
                }
                self
            }

            #[inline(always)]
            unsafe fn pay(&mut self, deltas: Self) -> u64 {
                let mut paid = 0;
                for (index, (demons, deltas)) in self.0.iter_mut().zip(deltas.0).enumerate() {
                    let (left, mask): ($register, u64) = unsafe { $pay(*demons, deltas) };
                    (*demons, paid) = (left, paid | mask << (index * 64 / $count));
                }
                paid
            }
        }
    };
}
#[allow(unused_imports)]
pub(super) use vector;
