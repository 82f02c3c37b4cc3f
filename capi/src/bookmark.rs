//! Long calls in short parts.

use crate::arena::{Arena, Entered, Object, Tag};
use crate::status::*;
use core::ffi::c_void;
use demon_opt::internal::{Bookmark, Notes};

/// Where a long call notes how far it has come. It lives in the caller's workspace.
pub struct demon_bookmark {}

// SAFETY: no other type has this tag.
unsafe impl Object for Notes {
    const TAG: Tag = Tag::Bookmark;
}

/// Makes a bookmark for one solver's options. With it, an `_init`, a `_replan` or a last report that would be long does only a
/// short part of its work, and returns `DEMON_UNFINISHED`. Make the same call again, on the same data, until it returns
/// something else. The results are those without a bookmark. It serves one such call after another; to give one up, make the
/// bookmark anew. `_solve` and `_drive` do not use it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_bookmark_init(
    workspace: *mut c_void,
    size: usize,
    bookmark: *mut *mut demon_bookmark,
) -> demon_status {
    code(Arena::create((workspace, size), bookmark, |_| Ok((Notes::BLANK, 0))))
}

/// The notes of the caller's bookmark, if there is one.
#[derive(Clone, Copy)]
pub(crate) struct Marker(Option<&'static Notes>);

impl Marker {
    /// cbindgen:ignore
    pub const NONE: Self = Self(None);

    #[inline(always)]
    pub fn of(bookmark: *mut demon_bookmark) -> Outcome<Self> {
        Ok(Self(if bookmark.is_null() { None } else { Some(Entered::<Notes>::new(bookmark)?.leak()) }))
    }

    pub fn is_set(self) -> bool {
        self.0.is_some()
    }

    /// Makes a call that may be unfinished. The address of its `subject` tells it from other calls.
    #[inline(always)]
    pub fn call<S, T>(self, subject: *const S, work: impl FnOnce(Bookmark<'_>) -> Outcome<T>) -> Outcome<T> {
        // SAFETY: by the contract, the caller repeats it on the same data.
        unsafe { Bookmark::call(self.0, subject.addr(), Refusal::is_unfinished, work) }
    }

    /// Lets `build` place something in the `arena`. What follows it has a call of its own, in which `build` is not repeated.
    #[inline(always)]
    pub fn build<T: Copy>(
        self,
        arena: &mut Arena,
        build: impl FnOnce(&mut Arena, Bookmark<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        let (built, rest) = self
            .call(arena.rest().0, |bookmark| bookmark.once(|| Outcome::Ok((build(arena, bookmark)?, arena.rest()))))?;
        arena.go_on_at(rest);
        Ok(built)
    }
}
