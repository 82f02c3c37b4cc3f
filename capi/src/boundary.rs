//! The door of the library, where C's pointers become references.
//!
//! # Why these functions are safe to call
//! They check what can be checked: null, alignment, lengths, sizes and tags. The rest is *the contract* at the
//! top of the header, which every exported function demands by being `unsafe`: a pointer is null or points to
//! as much memory as its description says, nothing else changes that memory, and it outlives whatever borrows
//! it. So pass only pointers that came from C, with the lengths that came with them. `'static` then means
//! "for as long as the caller keeps using the object".

use crate::status::*;
use core::mem::MaybeUninit;

#[inline(never)]
pub(crate) fn check(address: usize, alignment: usize) -> Outcome {
    ensure(address != 0, DEMON_ERROR_NULL)?;
    ensure(address & (alignment - 1) == 0, DEMON_ERROR_ALIGNMENT)
}

/// A place for one result.
#[inline(always)]
pub(crate) fn output<T>(pointer: *mut T) -> Outcome<&'static mut MaybeUninit<T>> {
    check(pointer.addr(), align_of::<T>())?;
    // SAFETY: it is aligned and not null, and by the contract ours to write.
    Ok(unsafe { &mut *pointer.cast() })
}

/// Checks an array, which may be null if it is empty.
#[inline(never)]
fn check_array(address: usize, alignment: usize, length: usize, most: usize) -> Outcome {
    ensure(length <= most, DEMON_ERROR_TOO_LARGE)?;
    if length == 0 { Ok(()) } else { check(address, alignment) }
}

/// The start of an array that has passed [`check_array`], as a slice needs it.
#[inline(always)]
fn or_dangling<T>(pointer: *mut T, length: usize) -> *mut T {
    let pointer = if length == 0 { core::ptr::dangling_mut() } else { pointer };
    // SAFETY: only an empty one may be null. Knowing it, the compiler does not test again.
    unsafe { core::hint::assert_unchecked(!pointer.is_null()) };
    pointer
}

#[inline(always)]
pub(crate) fn array<T>(pointer: *const T, length: usize) -> Outcome<&'static [T]> {
    check_array(pointer.addr(), align_of::<T>(), length, isize::MAX as usize / size_of::<T>())?;
    // SAFETY: it is aligned, not null and not too long, and by the contract holds `length` values.
    Ok(unsafe { core::slice::from_raw_parts(or_dangling(pointer.cast_mut(), length), length) })
}

/// An array that is absent if null.
#[inline(always)]
pub(crate) fn optional<T>(pointer: *const T, length: usize) -> Outcome<Option<&'static [T]>> {
    if pointer.is_null() { Ok(None) } else { array(pointer, length).map(Some) }
}

/// The same for bytes, which need no check.
#[inline(always)]
pub(crate) fn optional_bytes(pointer: *const u8, length: u32) -> Option<&'static [u8]> {
    // SAFETY: it is not null, and by the contract holds `length` bytes.
    (!pointer.is_null()).then(|| unsafe { core::slice::from_raw_parts(pointer, length as usize) })
}

/// The first `length` places of an array that has `capacity`.
#[inline(always)]
pub(crate) fn outputs<T>(pointer: *mut T, capacity: usize, length: usize) -> Outcome<&'static mut [T]> {
    ensure(capacity >= length, DEMON_ERROR_LENGTH)?;
    check_array(pointer.addr(), align_of::<T>(), length, isize::MAX as usize / size_of::<T>())?;
    // SAFETY: as in `array`; and by the contract the places are ours to write.
    Ok(unsafe { core::slice::from_raw_parts_mut(or_dangling(pointer, length), length) })
}

/// Copies `values` to an array that has `capacity`.
#[inline(always)]
pub(crate) fn copy_out<T: Copy + 'static>(values: &[T], pointer: *mut T, capacity: usize) -> Outcome {
    outputs(pointer, capacity, values.len())?.iter_mut().zip(values).for_each(|(place, &value)| *place = value);
    Ok(())
}

/// The word that every handle, object and growing struct starts with.
#[inline(always)]
pub(crate) fn first_word(pointer: *const u32, alignment: usize) -> Outcome<u32> {
    check(pointer.addr(), alignment)?;
    // SAFETY: it is aligned and not null, and by the contract points to at least a word.
    Ok(unsafe { pointer.read() })
}

/// What one of the library's `demon_*()` functions points to. It is a `repr(C)` struct that starts with its tag.
pub(crate) trait Handle {
    /// The empty type that stands for it in the header.
    type Opaque;
    const TAG: u32;
}

#[inline(never)]
fn check_tag(pointer: *const u32, alignment: usize, tag: u32) -> Outcome {
    ensure(first_word(pointer, alignment)? == tag, DEMON_ERROR_CONSTANT)
}

#[inline(always)]
pub(crate) fn handle<T: Handle>(pointer: *const T::Opaque) -> Outcome<&'static T> {
    check_tag(pointer.cast(), align_of::<T>(), T::TAG)?;
    // SAFETY: only `expose` gives out pointers to this tag, and those are to constants.
    Ok(unsafe { &*pointer.cast() })
}

/// A handle as C sees it.
#[inline(always)]
pub(crate) fn expose<T: Handle>(handle: &'static T) -> *const T::Opaque {
    core::ptr::from_ref(handle).cast()
}

/// A struct that starts with its size, and may gain fields at its end. Any bytes are a valid one.
pub(crate) trait Growing {
    /// The size that it was first released with.
    const FIRST_SIZE: usize;
}

/// The leading `size` of such a struct, which must be one of the two that releases have had.
#[inline(always)]
pub(crate) fn size<T: Growing>(pointer: *const T) -> Outcome<usize> {
    released_size(pointer.cast(), align_of::<T>(), T::FIRST_SIZE, size_of::<T>())
}

#[inline(never)]
fn released_size(pointer: *const u32, alignment: usize, first: usize, present: usize) -> Outcome<usize> {
    let size = first_word(pointer, alignment)? as usize;
    ensure(size == first || size == present, DEMON_ERROR_STRUCT_SIZE).map(|()| size)
}

/// Copies the `given` bytes, and zeroes the rest. The words are `MaybeUninit`, so that a pointer among them keeps its
/// provenance.
#[inline(never)]
fn copy_in(from: *const u32, given: usize, to: &mut [MaybeUninit<u32>]) {
    for (at, place) in to.iter_mut().enumerate() {
        *place = MaybeUninit::new(0);
        if 4 * at < given {
            // SAFETY: by the contract, the struct is as long as its `size` says.
            *place = unsafe { from.add(at).cast::<MaybeUninit<u32>>().read() };
        }
    }
}

#[inline(always)]
fn copied<T: Growing>(pointer: *const T, given: usize, place: &mut MaybeUninit<T>) -> &mut T {
    // SAFETY: the words cover `place`, which is aligned for them, and may be uninitialised.
    let words = unsafe { core::slice::from_raw_parts_mut(place.as_mut_ptr().cast(), size_of::<T>() / 4) };
    copy_in(pointer.cast(), given, words);
    // SAFETY: every word is written, and any bytes are a valid `T`.
    unsafe { place.assume_init_mut() }
}

/// A copy of a struct in `place`. What an older caller lacks is zero.
#[inline(always)]
pub(crate) fn sized<T: Growing>(pointer: *const T, place: &mut MaybeUninit<T>) -> Outcome<&mut T> {
    Ok(copied(pointer, size(pointer)?, place))
}

/// As [`sized`], but null stands for all defaults.
#[inline(always)]
pub(crate) fn sized_or_default<T: Growing>(pointer: *const T, place: &mut MaybeUninit<T>) -> Outcome<&mut T> {
    Ok(copied(pointer, if pointer.is_null() { 0 } else { size(pointer)? }, place))
}

/// As [`sized`], for the `_init_lean` calls. Firmware is always built with its library's own header, so its struct is read where it
/// is, which spares it the copy and `place`.
#[inline(always)]
pub(crate) fn lean<T: Growing>(pointer: *const T, place: &mut MaybeUninit<T>) -> Outcome<&T> {
    if cfg!(not(target_os = "none")) {
        return sized(pointer, place).map(|copy| &*copy);
    }
    released_size(pointer.cast(), align_of::<T>(), size_of::<T>(), size_of::<T>())?;
    // SAFETY: it is aligned and not null, and by the contract as long as its `size`, which is that of a `T`.
    Ok(unsafe { &*pointer })
}

/// The place for a result struct that has no padding: the words of it that both sides know.
pub(crate) struct SizedOutput<T> {
    pointer: *mut T,
    words: usize,
}

impl<T: Growing> SizedOutput<T> {
    pub fn new(pointer: *mut T) -> Outcome<Self> {
        Ok(Self { pointer, words: size(pointer)? / 4 })
    }

    /// Writes all but the size.
    pub fn write(&self, value: &T) {
        for at in 1..self.words {
            // SAFETY: the word lies within both structs.
            unsafe { self.pointer.cast::<u32>().add(at).write(core::ptr::from_ref(value).cast::<u32>().add(at).read()) }
        }
    }
}

/// Asserts the size of a struct with 32-bit and with 64-bit pointers, as the header does. For one that can
/// grow, the sizes that it was first released with follow.
macro_rules! assert_size {
    ($name:ty, $narrow:literal, $wide:literal $(; first $first_narrow:literal, $first_wide:literal)?) => {
        const _: () = assert!(size_of::<$name>() == if size_of::<usize>() == 4 { $narrow } else { $wide });
        $(impl crate::boundary::Growing for $name {
            const FIRST_SIZE: usize = if size_of::<usize>() == 4 { $first_narrow } else { $first_wide };
        })?
    };
}
pub(crate) use assert_size;
