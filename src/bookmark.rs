//! Doing a long call in short parts, for a loop that has a deadline.
//!
//! Long work is written as a sequence of *passes*, such as one over the rows of a table. Without a bookmark they simply run. With
//! one, the first pass that is not finished does one part, notes its state, and fails with [`Error::Unfinished`]. The caller then
//! makes the same call again, in which the finished passes only recall their states. So the code between passes runs in every
//! call: it must be quick, and must not write to the workspace.
//!
//! A part may have passes of its own. Their notes are dropped when it ends.
#![allow(unsafe_code)]

use crate::Error;
use core::cell::{Cell, UnsafeCell};
use core::mem::MaybeUninit;
use core::ops::Range;

/// A part takes about this many instructions on a Cortex-M0. So does the *effort* of a pass count, for each of its items.
const PART: usize = 12_000;
/// The effort of an item that is a part by itself.
pub(crate) const WHOLE: usize = PART;
/// No pass has more parts, so that the repeats of a call take time in proportion to its problem.
const MOST_PARTS: usize = 256;
/// The room for notes, in words of 32 bits. Any pass beyond it is done at once.
const ROOM: usize = 176;
/// A note starts with how many items are done, and the size of its state.
const HEAD: usize = 2;

/// Where a long call notes how far it has come, if anywhere.
#[derive(Clone, Copy)]
pub struct Bookmark<'a>(Option<&'a Notes>);

/// What a [`Bookmark`] points to: a note for each pass that the call has begun, in order.
pub struct Notes {
    /// Being pointers, these are linked only by a program that has notes.
    recall: fn(&Self, &mut Part, usize),
    record: fn(&Self, &Part) -> Result<(), Error>,
    /// The call that they are about.
    subject: Cell<usize>,
    /// Whether that call is under way.
    is_open: Cell<bool>,
    /// Where the note of the next pass starts, and where the last note ends.
    next: Cell<usize>,
    end: Cell<usize>,
    words: UnsafeCell<[MaybeUninit<u32>; ROOM]>,
}

/// The items of a pass that are to be done now, and its state.
struct Part {
    items: Range<usize>,
    state: *mut u8,
    size: usize,
    /// Its place among the notes.
    note: Range<usize>,
}

impl Notes {
    /// Those of no call.
    #[allow(clippy::declare_interior_mutable_const)]
    pub const BLANK: Self = Self {
        recall: Self::recall,
        record: Self::record,
        subject: Cell::new(0),
        is_open: Cell::new(false),
        next: Cell::new(0),
        end: Cell::new(0),
        words: UnsafeCell::new([MaybeUninit::uninit(); ROOM]),
    };

    fn word(&self, at: usize) -> *mut u32 {
        self.words.get().cast::<u32>().wrapping_add(at)
    }

    /// Restores the state of the next pass, and narrows all of its items to the next part.
    fn recall(&self, part: &mut Part, effort: usize) {
        let (first, count) = (self.next.get(), part.items.end);
        part.note = first..first + HEAD + part.size.div_ceil(4);
        self.next.set(part.note.end);
        if part.note.end > ROOM {
            return;
        }
        // SAFETY: the note lies within the words, and those before `end` are written. By the contract of `Bookmark::call`, this
        // pass wrote it.
        unsafe {
            if part.note.end <= self.end.get() && self.word(first + 1).read() as usize == part.size {
                part.items.start = self.word(first).read() as usize;
                part.state.copy_from(self.word(first + HEAD).cast(), part.size);
            } else {
                self.write(part, 0);
            }
        }
        part.items.end = count.min(part.items.start + (PART / effort.max(1)).max(count / MOST_PARTS + 1));
    }

    /// Notes a part that is done, and ends the call.
    fn record(&self, part: &Part) -> Result<(), Error> {
        debug_assert!(part.note.end <= ROOM, "the notes are full");
        if part.note.end > ROOM {
            return Ok(());
        }
        // SAFETY: it has just been checked.
        unsafe { self.write(part, part.items.end) };
        Err(Error::Unfinished)
    }

    /// Makes this the last note, which must lie within the words.
    unsafe fn write(&self, part: &Part, done: usize) {
        // SAFETY: the caller promises it, and the state has that size.
        unsafe {
            self.word(part.note.start).cast::<[u32; HEAD]>().write([done as u32, part.size as u32]);
            part.state.copy_to(self.word(part.note.start + HEAD).cast(), part.size);
        }
        self.end.set(part.note.end);
    }
}

impl<'a> Bookmark<'a> {
    /// Every pass is done at once, and none is unfinished.
    pub const NONE: Self = Self(None);

    /// Makes a call that has passes, or goes on with it. The notes of any other `subject` are dropped, as are its own when it ends.
    /// Within another call, it is a part of that.
    ///
    /// # Errors
    /// Those of `work`. For each, `is_unfinished` says whether the call will be made again.
    ///
    /// # Safety
    /// Each time, until it ends, `work` has the same passes on the same data, and no other reaches its workspace.
    #[inline(always)]
    pub unsafe fn call<T, E>(
        notes: Option<&'a Notes>,
        subject: usize,
        is_unfinished: impl FnOnce(&E) -> bool,
        work: impl FnOnce(Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let outermost = notes.filter(|notes| !notes.is_open.replace(true));
        if let Some(notes) = outermost {
            notes.next.set(0);
            if notes.subject.replace(subject) != subject {
                notes.end.set(0);
            }
        }
        let result = work(Self(notes));
        if let Some(notes) = outermost {
            notes.is_open.set(false);
            if !result.as_ref().is_err_and(is_unfinished) {
                notes.end.set(0);
            }
        }
        result
    }

    #[inline(never)]
    fn open(self, count: usize, effort: usize, state: *mut u8, size: usize) -> Part {
        let mut part = Part { items: 0..count, state, size, note: 0..0 };
        self.0.inspect(|notes| (notes.recall)(notes, &mut part, effort));
        part
    }

    #[inline(never)]
    fn close(self, part: &Part) -> Result<(), Error> {
        self.0.map_or(Ok(()), |notes| (notes.record)(notes, part))
    }

    /// A pass over `count` items, which `work` takes a range at a time. All that it changes is `state`, and the workspace.
    ///
    /// # Errors
    /// Those of `work`, or it is unfinished.
    #[inline(always)]
    pub fn parts<T: Clone>(
        self,
        count: usize,
        effort: usize,
        state: &mut T,
        work: impl FnOnce(&mut T, Range<usize>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        const { assert!(!core::mem::needs_drop::<T>()) };
        let state = core::ptr::from_mut(state);
        let part = self.open(count, effort, state.cast(), size_of::<T>());
        if part.items.is_empty() {
            return Ok(());
        }
        // SAFETY: it is the caller's reference, which the part uses only before and after.
        work(unsafe { &mut *state }, part.items.clone())?;
        self.close(&part)
    }

    /// A pass that has no state, and takes one item at a time.
    #[inline(always)]
    pub(crate) fn each(
        self,
        count: usize,
        effort: usize,
        work: impl FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.parts(count, effort, &mut (), |(), mut part| part.try_for_each(work))
    }

    /// A pass that folds the items into one value.
    #[inline(always)]
    pub(crate) fn fold<T: Copy>(
        self,
        count: usize,
        effort: usize,
        mut value: T,
        step: impl FnMut(T, usize) -> T,
    ) -> Result<T, Error> {
        self.parts(count, effort, &mut value, |value, part| {
            *value = part.fold(*value, step);
            Ok(())
        })?;
        Ok(value)
    }

    /// A pass that says whether something holds for every item.
    #[inline(always)]
    pub(crate) fn all(self, count: usize, effort: usize, holds: impl FnMut(usize) -> bool) -> Result<bool, Error> {
        let mut has_held = true;
        self.parts(count, effort, &mut has_held, |has_held, mut part| {
            *has_held = *has_held && part.all(holds);
            Ok(())
        })?;
        Ok(has_held)
    }

    /// A pass of one part, whose result later calls recall.
    ///
    /// # Errors
    /// As for [`parts`](Self::parts).
    #[inline(always)]
    pub fn once<T: Copy, E: From<Error>>(self, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let mut result = MaybeUninit::<T>::uninit();
        let place = result.as_mut_ptr();
        let part = self.open(1, WHOLE, place.cast(), size_of::<T>());
        // SAFETY: it is written here, or else the part is done and has been recalled.
        unsafe {
            if !part.items.is_empty() {
                place.write(work()?);
                self.close(&part)?;
            }
            Ok(result.assume_init())
        }
    }

    /// A pass of unknown length. `work` does one part, and says whether that was the last.
    #[inline(always)]
    pub(crate) fn until<T: Clone>(
        self,
        state: &mut T,
        mut work: impl FnMut(&mut T) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        const { assert!(!core::mem::needs_drop::<T>()) };
        let state = core::ptr::from_mut(state);
        let mut part = self.open(1, WHOLE, state.cast(), size_of::<T>());
        let mut is_done = part.items.is_empty();
        while !is_done {
            // SAFETY: as in `parts`.
            is_done = work(unsafe { &mut *state })?;
            part.items.end = is_done.into();
            self.close(&part)?;
        }
        Ok(())
    }
}

/// Repeats a call until it ends. It gives the result, and the number of calls.
#[cfg(test)]
pub(crate) fn in_parts<T>(mut work: impl FnMut(Bookmark<'_>) -> Result<T, Error>) -> (Result<T, Error>, usize) {
    let (notes, is_unfinished) = (Notes::BLANK, |error: &Error| *error == Error::Unfinished);
    // SAFETY: it is the same work each time.
    let results = core::iter::repeat_with(|| unsafe { Bookmark::call(Some(&notes), 1, is_unfinished, &mut work) });
    results.zip(1..).find(|(result, _)| !result.as_ref().is_err_and(is_unfinished)).unwrap()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sum of `i × j` over all `j < i < count`, and how many products it took.
    fn triangle(count: usize, products: &Cell<usize>, bookmark: Bookmark<'_>) -> Result<usize, Error> {
        let mut total = 0;
        bookmark.parts(count, WHOLE, &mut total, |total, mut part| {
            part.try_for_each(|i| {
                *total += bookmark.fold(i, PART / 4, 0, |sum, j| {
                    products.set(products.get() + 1);
                    sum + i * j
                })?;
                Ok(())
            })
        })?;
        bookmark.once(|| Ok(total))
    }

    #[test]
    fn every_item_is_done_once_however_passes_are_nested() {
        for count in [0usize, 1, 9, 300] {
            let (products, expected) = (Cell::new(0), (0..count).map(|i| i * i * i.saturating_sub(1) / 2).sum());
            assert_eq!(triangle(count, &products, Bookmark::NONE), Ok(expected));
            let at_once = products.take();
            let (result, calls) = in_parts(|bookmark| triangle(count, &products, bookmark));
            assert_eq!((result, products.get()), (Ok(expected), at_once));
            assert!(calls > at_once / 4 && calls <= at_once / 4 + 2 * count + 2, "{calls}");
        }
    }

    #[test]
    fn a_long_pass_takes_few_calls() {
        let (sum, calls) = in_parts(|bookmark| bookmark.fold(1_000_000, WHOLE, 0u64, |sum, at| sum + at as u64));
        assert_eq!((sum, calls), (Ok(499_999_500_000), MOST_PARTS + 1));
    }

    #[test]
    fn notes_are_dropped_by_an_end_a_refusal_or_another_subject() {
        let notes = Notes::BLANK;
        let first_item = |subject, refused| {
            let mut first = None;
            let work = |bookmark: Bookmark<'_>| {
                bookmark.each(2, WHOLE, |at| Error::Range.unless(first.replace(at).is_none() && at != refused))
            };
            // SAFETY: it has the same pass each time.
            _ = unsafe { Bookmark::call(Some(&notes), subject, |error| *error == Error::Unfinished, work) };
            first
        };
        assert_eq!([1, 1, 1, 1].map(|subject| first_item(subject, 9)), [Some(0), Some(1), None, Some(0)]);
        assert_eq!([2, 2, 2].map(|subject| first_item(subject, 1)), [Some(0), Some(1), Some(0)]);
    }
}
