//! Any [`Kind`] of the core as a family of C calls. It only has to say how its struct is read.

use crate::arena::{Arena, Integer, Lent, Tag, bytes, room};
use crate::boundary::copy_out;
use crate::family::{Family, Running, Started};
use crate::options::{demon_options, marker, plain};
use crate::report::demon_report;
use crate::search::{RealBest, Rounded};
use crate::status::*;
use demon_opt::internal::{Best, Bookmark, Kind};
use demon_opt::{Error, Options};

/// The C struct of a kind whose search takes only a seed, a budget and a target.
///
/// # Safety
/// As for [`Family`].
pub(crate) unsafe trait Input: Sized + 'static {
    const TAG: Tag;
    type Kind: Kind<Entry: Integer> + 'static;

    fn read(problem: *const Self, bookmark: Bookmark<'_>) -> Outcome<Self::Kind>;

    /// The entries of a solution, and the words of a search. It does not read the problem's arrays.
    fn sizes(problem: *const Self) -> Outcome<(usize, usize)> {
        Self::read(problem, Bookmark::NONE).map(|kind| (kind.entries(), kind.words()))
    }
}

type SearchOf<K> = <K as Kind>::Search<'static>;

/// Where the best solution is.
pub(crate) enum Holder<K: Kind + 'static> {
    Search(Lent<SearchOf<K>>),
    /// A driven search leaves only this.
    #[cfg(not(any(target_os = "none", target_os = "unknown")))]
    Copy(&'static [K::Entry]),
}

impl<S: Best> RealBest for Lent<S> {
    fn value(&self, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        self.get().value_in_parts(bookmark)
    }

    fn add_offset(&self, report: &mut demon_report) {
        report.value += self.get().offset();
    }
}

type Checked<K> = Rounded<Lent<SearchOf<K>>, Lent<SearchOf<K>>>;

// Out of line, so that the copy is off the stack during set-up.
#[inline(never)]
fn place<I: Input>(problem: *const I, arena: &mut Arena, bookmark: Bookmark<'_>) -> Outcome<&'static I::Kind> {
    Ok(arena.place(I::read(problem, bookmark)?)?)
}

// SAFETY: the input promises it.
unsafe impl<I: Input> Family for I {
    const TAG: Tag = <I as Input>::TAG;
    type Entry = <I::Kind as Kind>::Entry;
    type Best = Holder<I::Kind>;

    fn entries(problem: *const Self) -> Outcome<usize> {
        Ok(I::sizes(problem)?.0)
    }

    fn bytes(problem: *const Self, _options: &demon_options) -> Outcome<usize> {
        let fixed = room::<I::Kind>() + room::<SearchOf<I::Kind>>() + room::<Checked<I::Kind>>();
        bytes::<Running<I>>(&[fixed, I::sizes(problem)?.1])
    }

    #[inline(always)]
    fn start(problem: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let mut own = Options::default();
        let target = plain(options, &mut own)?;
        let search = marker(arena)?.build(arena, |arena, bookmark| {
            let kind = place(problem, arena, bookmark)?;
            let words = arena.words_in_parts(kind.words(), bookmark)?;
            Ok(Lent::new(kind.start(arena.reserve()?, &own, words, bookmark)?))
        })?;
        target.inspect(|&target| search.lend().aim_at(target));
        let checked = Checked::<I::Kind>::place(search, search, target.unwrap_or(f64::INFINITY), arena)?;
        Ok((Running { search: checked, best: Holder::Search(search) }, search.get().scale()))
    }

    fn write(best: &Self::Best, entries: *mut Self::Entry, capacity: usize) -> Outcome {
        match best {
            Holder::Search(search) => copy_out(search.get().solution(), entries, capacity),
            #[cfg(not(any(target_os = "none", target_os = "unknown")))]
            Holder::Copy(solution) => copy_out(solution, entries, capacity),
        }
    }
}
