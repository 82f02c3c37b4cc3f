//! Placing objects in the caller's workspace, behind a header that lets later calls recognise them.
//!
//! ```text
//! | Header | the object | problem, solver and arrays, in the order that they were asked for ... |
//! ```
//!
//! As in [`boundary`](crate::boundary), pointers must be ones that came from C.

use crate::boundary::{check, first_word, output};
use crate::status::*;
use core::cell::Cell;
use core::ffi::c_void;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use demon_opt::internal::Bookmark;

/// What an object is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tag {
    Custom = 1,
    Tour,
    Spins,
    Continuous,
    Trainer,
    Constrained,
    Qap,
    Job,
    Sampler,
    Lattice,
    Machine,
    RealCustom,
    Space,
    Fleet,
    Mixed,
    Integer,
    Kept,
    Bookmark,
}

impl Tag {
    pub const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// What a workspace holds, after its header.
///
/// # Safety
/// No other type has the same tag.
pub(crate) unsafe trait Object: 'static {
    const TAG: Tag;
}

/// The first thing in a workspace.
#[repr(C, align(8))]
struct Header {
    /// Made from the header's own address, so that a copy does not pass for the original.
    seal: u32,
    tag: Tag,
    busy: Cell<bool>,
    /// Energies are the caller's units times `2^scale`.
    scale: i16,
}

fn seal(header: *const Header) -> u32 {
    header.addr() as u32 ^ 0x64e3_0a71
}

/// The words that one `T` takes.
pub(crate) const fn room<T>() -> usize {
    // Only a 128-bit integer asks for more than a word's alignment.
    (size_of::<T>() + align_of::<T>().saturating_sub(8)).div_ceil(8)
}

/// The bytes of a workspace that holds a header, a `T`, and each of `words`.
pub(crate) fn bytes<T>(words: &[usize]) -> Outcome<usize> {
    let total = words.iter().fold(room::<Header>() + room::<T>(), |sum, &words| sum.saturating_add(words));
    ensure(total < usize::MAX / 32, DEMON_ERROR_TOO_LARGE).map(|()| 8 * total)
}

/// What is left of a workspace.
pub(crate) struct Arena {
    next: *mut u64,
    words: usize,
    /// The caller's `demon_options`, if the call may use their bookmark. Only what takes long looks at them.
    pub options: *const c_void,
}

impl Arena {
    /// So many `words` of a workspace, which nothing else uses.
    pub fn over(first: *mut u64, words: usize) -> Self {
        Self { next: first, words, options: core::ptr::null() }
    }

    /// What is left, as [`over`](Self::over) takes it.
    pub fn rest(&self) -> (*mut u64, usize) {
        (self.next, self.words)
    }

    /// Goes on where this call, or an earlier one on the same workspace, had this [`rest`](Self::rest).
    pub fn go_on_at(&mut self, rest: (*mut u64, usize)) {
        (self.next, self.words) = rest;
    }

    /// Builds an object in `workspace`, and on success writes its address to `result`. `build` returns
    /// the state and the scale. Whatever object was there is gone either way.
    #[inline(always)]
    pub fn create<T: Object, H: 'static>(
        (workspace, size): (*mut c_void, usize),
        result: *mut *mut H,
        build: impl FnOnce(&mut Self) -> Outcome<(T, i32)>,
    ) -> Outcome {
        const { assert!(align_of::<T>() <= 8) };
        let (result, header) = (output(result)?, workspace.cast::<Header>());
        check(header.addr(), align_of::<Header>())?;
        let mut arena = Self::over(workspace.cast(), size / 8);
        let state = arena.take(room::<Header>() + room::<T>())?.wrapping_add(room::<Header>()).cast::<T>();

        // SAFETY: the workspace is aligned, and has room for the header.
        unsafe { (&raw mut (*header).seal).write(!seal(header)) };
        let (value, scale) = build(&mut arena)?;
        // SAFETY: the same, and it has room for the state, which `build` was not given.
        unsafe {
            state.write(value);
            header.write(Header { seal: seal(header), tag: T::TAG, busy: Cell::new(false), scale: scale as i16 });
        }
        result.write(workspace.cast());
        Ok(())
    }

    #[inline(always)]
    fn take(&mut self, words: usize) -> Outcome<*mut u64> {
        let Some(first) = self.try_take(words) else { return Err(refusal(DEMON_ERROR_WORKSPACE)) };
        Ok(first.as_ptr())
    }

    // Its answer fits one register.
    #[inline(never)]
    fn try_take(&mut self, words: usize) -> Option<NonNull<u64>> {
        self.words = self.words.checked_sub(words)?;
        let first = self.next;
        self.next = first.wrapping_add(words);
        NonNull::new(first)
    }

    /// Zeroed words that are not set aside: the next call hands them out again.
    #[cfg(not(any(target_os = "none", target_os = "unknown")))]
    pub fn scratch(&mut self, count: usize) -> Outcome<&mut [u64]> {
        Self::over(self.next, self.words).words(count)
    }

    /// Words that are zeroed as a pass, so that a call which is repeated keeps what it has written.
    #[inline(never)]
    pub fn words_in_parts(&mut self, count: usize, bookmark: Bookmark<'_>) -> Outcome<&'static mut [u64]> {
        let first = self.take(count)?;
        // SAFETY: `take` hands out each word of the workspace once, and the pass ends only when all are written.
        unsafe {
            bookmark.parts(count, 4, &mut (), |(), part| {
                first.add(part.start).write_bytes(0, part.len());
                Ok(())
            })?;
            Ok(core::slice::from_raw_parts_mut(first, count))
        }
    }

    /// Zeroed words.
    pub fn words(&mut self, count: usize) -> Outcome<&'static mut [u64]> {
        let first = self.take(count)?;
        // SAFETY: `take` hands out each word of the workspace once.
        unsafe {
            first.write_bytes(0, count);
            Ok(core::slice::from_raw_parts_mut(first, count))
        }
    }

    /// `count` zeros, in [`words_for`] that many.
    #[inline(always)]
    pub fn zeros<T: Integer>(&mut self, count: usize) -> Outcome<&'static mut [T]> {
        let words = self.words(words_for::<T>(count))?;
        // SAFETY: the words are long enough and aligned, and zero is a valid integer.
        Ok(unsafe { core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), count) })
    }

    /// `count` copies of `value`, in the [`room`] of that many.
    #[inline(always)]
    pub fn filled<T: Copy>(&mut self, count: usize, value: T) -> Outcome<&'static mut [T]> {
        const { assert!(align_of::<T>() <= 8) };
        let first = self.take(count.saturating_mul(room::<T>()))?.cast::<T>();
        // SAFETY: `take` hands out each word once, and these are aligned, and enough for the values.
        unsafe {
            (0..count).for_each(|at| first.add(at).write(value));
            Ok(core::slice::from_raw_parts_mut(first, count))
        }
    }

    #[inline(always)]
    pub fn reserve<T>(&mut self) -> Outcome<&'static mut MaybeUninit<T>> {
        let first = self.take(room::<T>())?;
        let padding = if align_of::<T>() > 8 { first.addr().wrapping_neg() % align_of::<T>() } else { 0 };
        // SAFETY: `take` hands out each word once, and `room` allows for the padding.
        Ok(unsafe { &mut *first.byte_add(padding).cast() })
    }

    #[inline(always)]
    pub fn place<T>(&mut self, value: T) -> Outcome<&'static mut T> {
        Ok(self.reserve()?.write(value))
    }
}

/// A type that is made of integers, and has at most 8 bytes.
pub(crate) trait Integer: Copy + 'static {}
impl Integer for u8 {}
impl Integer for u16 {}
impl Integer for i16 {}
impl Integer for u32 {}
impl Integer for i32 {}
impl Integer for f64 {}
impl Integer for demon_opt::Fixed {}
impl Integer for demon_opt::tour::Visit {}

pub(crate) const fn words_for<T: Integer>(count: usize) -> usize {
    count.div_ceil(8 / size_of::<T>())
}

/// Something in a workspace that a search changes while it runs, and that is read in between.
///
/// One call at a time has [entered](Entered) an object, and it either runs the search or reads: so the search's
/// reference is never in use while one from [`get`](Self::get) lives.
pub(crate) struct Lent<T: ?Sized>(*mut T);

impl<T: ?Sized> Clone for Lent<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Lent<T> {}

impl<T: ?Sized> Lent<T> {
    #[inline(always)]
    pub fn new(value: &'static mut T) -> Self {
        Self(value)
    }

    /// The same thing as another type, such as a trait object.
    #[inline(always)]
    pub fn map<U: ?Sized>(self, cast: impl FnOnce(*mut T) -> *mut U) -> Lent<U> {
        Lent(cast(self.0))
    }

    /// The reference for its one user.
    #[inline(always)]
    pub fn lend(self) -> &'static mut T {
        // SAFETY: as the type's description argues.
        unsafe { &mut *self.0 }
    }

    #[inline(always)]
    pub fn get(&self) -> &T {
        // SAFETY: the same.
        unsafe { &*self.0 }
    }
}

/// Sole use of an object, for the length of one call.
pub(crate) struct Entered<T: 'static> {
    header: *mut Header,
    state: PhantomData<&'static mut T>,
}

/// Checks that `object` is intact and idle, and has one of the `tags`, and marks it busy.
#[inline(never)]
fn enter(object: *const c_void, tags: u32) -> Outcome {
    let pointer = object.cast::<Header>();
    ensure(first_word(pointer.cast(), align_of::<Header>())? == seal(pointer), DEMON_ERROR_OBJECT)?;
    // SAFETY: `Arena::create` wrote this seal, with the rest of the header.
    let header = unsafe { &*pointer };
    ensure(tags & header.tag.bit() != 0, DEMON_ERROR_OBJECT)?;
    ensure(!header.busy.replace(true), DEMON_ERROR_BUSY)
}

impl<T: Object> Entered<T> {
    #[inline(always)]
    pub fn new<H>(object: *const H) -> Outcome<Self> {
        // SAFETY: the state with that tag is a `T`.
        unsafe { Self::any(object.cast(), T::TAG.bit()) }
    }
}

impl<T> Entered<T> {
    /// # Safety
    /// The object with each of the `tags` is a `repr(C)` struct that starts with a `T`.
    #[inline(always)]
    pub unsafe fn any(object: *const c_void, tags: u32) -> Outcome<Self> {
        enter(object, tags).map(|()| Self { header: object.cast_mut().cast(), state: PhantomData })
    }

    fn header(&self) -> &Header {
        // SAFETY: `enter` has checked it.
        unsafe { &*self.header }
    }

    /// Energies are the caller's units times `2^scale`.
    pub fn scale(&self) -> i32 {
        self.header().scale.into()
    }

    /// The state, for another object to keep. By the contract, the caller uses one of the two at a time.
    pub fn leak(self) -> &'static mut T {
        // SAFETY: as for `deref`.
        unsafe { &mut *self.header.add(1).cast() }
    }
}

impl<T> Deref for Entered<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: a `T` follows the header, and no other call has entered it.
        unsafe { &*self.header.add(1).cast() }
    }
}

impl<T> DerefMut for Entered<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the same.
        unsafe { &mut *self.header.add(1).cast() }
    }
}

impl<T> Drop for Entered<T> {
    fn drop(&mut self) {
        self.header().busy.set(false);
    }
}
