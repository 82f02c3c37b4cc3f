//! Carving typed arrays out of the caller's words, and indexing them without a panic path.
#![allow(unsafe_code)]

use crate::Error;
use crate::bookmark::Bookmark;
use core::mem::MaybeUninit;
use core::sync::atomic::AtomicU32;

/// A type that any bytes may stand for.
///
/// # Safety
/// The type has no padding, no invalid bit pattern, and an alignment of at most 8.
pub(crate) unsafe trait Plain: Copy {}

macro_rules! plain {
    ($($integer:ty)*) => {$(
        // SAFETY: a primitive number of at most 8 bytes.
        unsafe impl Plain for $integer {}
    )*};
}
plain!(u8 u16 u32 u64 i8 i16 i32 i64 f32 f64);
// SAFETY: an array adds no padding to its elements.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}

/// No array has this many values.
const fn most<T>() -> usize {
    usize::MAX / 4 / size_of::<T>()
}

/// The words that [`Workspace::take`] uses for `count` values. Saturates, so that sums of a few
/// such terms cannot wrap and an absurd count asks for more memory than exists.
pub(crate) const fn words<T>(count: usize) -> usize {
    if count < most::<T>() { (count * size_of::<T>() + 7) >> 3 } else { usize::MAX / 32 }
}

/// The part of the caller's buffer that has not been handed out yet.
#[derive(Default)]
pub(crate) struct Workspace<'a>(&'a mut [u64]);

impl<'a> Workspace<'a> {
    /// Zeroes the `needed` words at the front of `buffer`.
    pub fn new(buffer: &'a mut [u64], needed: usize) -> Result<Self, Error> {
        let used = buffer.get_mut(..needed).ok_or(Error::Workspace)?;
        used.fill(0);
        Ok(Self(used))
    }

    /// The same for a `buffer` that is zeroed already.
    pub fn zeroed(buffer: &'a mut [u64], needed: usize) -> Result<Self, Error> {
        buffer.get_mut(..needed).map(Self).ok_or(Error::Workspace)
    }

    /// As [`new`](Self::new), but as a pass, so that a call which is repeated keeps what it has written.
    #[inline(never)]
    pub fn in_parts(buffer: &'a mut [u64], needed: usize, bookmark: Bookmark<'_>) -> Result<Self, Error> {
        let used = buffer.get_mut(..needed).ok_or(Error::Workspace)?;
        bookmark.parts(needed, 4, &mut (), |(), part| {
            used.part_mut(part.start, part.end).fill(0);
            Ok(())
        })?;
        Ok(Self(used))
    }

    /// The same words as scratch, which the borrower must zero again.
    pub fn borrow(&mut self) -> Workspace<'_> {
        Workspace(self.0)
    }

    /// The next `count` values. The family's `words` function must have counted them.
    #[inline(always)]
    pub fn take<T: Plain>(&mut self, count: usize) -> &'a mut [T] {
        let (first, count) = self.take_room(count.min(const { most::<T>() }), size_of::<T>());
        // SAFETY: the words are initialised, exclusively ours, 8-aligned and at least `count` values
        // long, and `Plain` accepts any bytes.
        unsafe { core::slice::from_raw_parts_mut(first.cast(), count) }
    }

    /// The first word for `count` values of `size` bytes, and `count`; or zero, if they do not fit.
    // Firmware has one copy of this for all types.
    #[inline(never)]
    fn take_room(&mut self, count: usize, size: usize) -> (*mut u64, usize) {
        let all = core::mem::take(&mut self.0);
        match all.split_at_mut_checked((count * size + 7) >> 3) {
            Some((head, rest)) => {
                self.0 = rest;
                (head.as_mut_ptr(), count)
            }
            None => (core::ptr::dangling_mut(), missed()),
        }
    }
}

/// Lends `borrower` the front of `buffer` as a place for one `T`, and the rest. If it is unfinished, what it has placed stays.
pub(crate) fn with_place<'b, T, R>(
    buffer: &'b mut [u64],
    borrower: impl FnOnce(&mut MaybeUninit<T>, &'b mut [u64]) -> Result<R, Error>,
) -> Result<R, Error> {
    /// A `T` may have padding, which must not be read as words afterwards.
    struct Place<'p, T>(&'p mut MaybeUninit<T>);
    impl<T> Drop for Place<'_, T> {
        fn drop(&mut self) {
            // SAFETY: the pointer comes from a reference to one `T`.
            unsafe { self.0.as_mut_ptr().write_bytes(0, 1) }
        }
    }
    const { assert!(align_of::<T>() <= align_of::<u64>()) };
    let (head, rest) = buffer.split_at_mut_checked(words::<T>(1)).ok_or(Error::Workspace)?;
    // SAFETY: `head` is exclusively ours, aligned, and as long as a `T`.
    let place = Place(unsafe { &mut *head.as_mut_ptr().cast() });
    let result = borrower(place.0, rest);
    if matches!(result, Err(Error::Unfinished)) {
        core::mem::forget(place);
    }
    result
}

/// The same bytes as values of a type that is no more strictly aligned.
#[inline(always)]
pub(crate) fn recast<A: Plain, B: Plain>(values: &mut [A]) -> &mut [B] {
    const { assert!(align_of::<B>() <= align_of::<A>()) };
    // SAFETY: the bytes are initialised, aligned for `B`, and valid for both types whatever is written.
    unsafe { core::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), size_of_val(values) / size_of::<B>()) }
}

/// As [`recast`], only to read.
pub(crate) fn view<T: Plain>(words: &[u64]) -> &[T] {
    // SAFETY: the bytes are initialised, aligned for any `Plain` type, and valid for it.
    unsafe { core::slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words) / size_of::<T>()) }
}

/// The same values, for several threads to read and write.
pub(crate) fn shared(values: &mut [u32]) -> &[AtomicU32] {
    const { assert!(align_of::<AtomicU32>() == align_of::<u32>()) };
    // SAFETY: the two types have one layout, and nothing else reaches the values while they are borrowed.
    unsafe { core::slice::from_raw_parts(values.as_mut_ptr().cast(), values.len()) }
}

/// An owned workspace of `N × PER + BASE` words, which an array length cannot spell on stable Rust.
#[repr(C)]
pub(crate) struct Words<const N: usize, const PER: usize, const BASE: usize>([[u64; PER]; N], [u64; BASE]);

impl<const N: usize, const PER: usize, const BASE: usize> Words<N, PER, BASE> {
    pub const ZERO: Self = Self([[0; PER]; N], [0; BASE]);

    pub fn as_mut_slice(&mut self) -> &mut [u64] {
        // SAFETY: `repr(C)` lays the two arrays of `u64` end to end.
        unsafe { core::slice::from_raw_parts_mut((&raw mut *self).cast(), N * PER + BASE) }
    }
}

/// An integer that indexes an array.
pub(crate) trait Index: Copy {
    fn index(self) -> usize;
}

macro_rules! index {
    ($($integer:ty)*) => {$(
        impl Index for $integer {
            #[inline(always)]
            fn index(self) -> usize {
                self as usize
            }
        }
    )*};
}
index!(u16 u32 usize);

/// Indexing that links no panic code. An index out of bounds is a bug in this crate: debug builds
/// assert, and release builds read zero or write nothing.
pub(crate) trait Cells<T> {
    fn at(&self, index: impl Index) -> T;
    fn put(&mut self, index: impl Index, value: T);
    fn update(&mut self, index: impl Index, change: impl FnOnce(T) -> T);
    fn exchange(&mut self, a: impl Index, b: impl Index);
    fn part(&self, from: usize, to: usize) -> &[T];
    fn part_mut(&mut self, from: usize, to: usize) -> &mut [T];
    /// Copies as much of `source` as fits.
    fn copy_from(&mut self, source: &[T]);
}

#[cold]
#[inline(always)]
fn missed<T: Default>() -> T {
    debug_assert!(false, "index out of bounds");
    core::hint::cold_path();
    T::default()
}

impl<T: Copy + Default> Cells<T> for [T] {
    #[inline(always)]
    fn at(&self, index: impl Index) -> T {
        match self.get(index.index()) {
            Some(&value) => value,
            None => missed(),
        }
    }

    #[inline(always)]
    fn put(&mut self, index: impl Index, value: T) {
        self.update(index, |_| value);
    }

    #[inline(always)]
    fn update(&mut self, index: impl Index, change: impl FnOnce(T) -> T) {
        match self.get_mut(index.index()) {
            Some(cell) => *cell = change(*cell),
            None => missed(),
        }
    }

    #[inline(always)]
    fn exchange(&mut self, a: impl Index, b: impl Index) {
        let (first, second) = (self.at(a), self.at(b));
        self.put(a, second);
        self.put(b, first);
    }

    #[inline(always)]
    fn part(&self, from: usize, to: usize) -> &[T] {
        self.get(from..to).unwrap_or_else(missed)
    }

    #[inline(always)]
    fn part_mut(&mut self, from: usize, to: usize) -> &mut [T] {
        self.get_mut(from..to).unwrap_or_else(missed)
    }

    #[cfg_attr(not(any(target_os = "none", feature = "lean")), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    fn copy_from(&mut self, source: &[T]) {
        self.iter_mut().zip(source).for_each(|(cell, &value)| *cell = value);
    }
}
