//! Going on with a route or a job whose stops have changed.
//!
//! The old search writes its [`Legacy`] to the end of the workspace. The new one is built in front of that, and has only the stops
//! that are left, numbered in their order so far.

pub mod job;
pub mod tour;

use crate::arena::{Arena, Entered, Object, Tag, room};
use crate::boundary::{array, assert_size, sized_or_default};
use crate::family::{Family, Running, Started};
use crate::options::{demon_options, marker};
use crate::solver::demon_solver;
use crate::status::*;
use core::mem::MaybeUninit;
use demon_opt::internal::{Heir, Legacy};
use demon_opt::tour::City;

/// What has changed in a route or a job. A *stop* is an index into its cities or its items, and never changes its number.
#[repr(C)]
pub struct demon_changes {
    /// `sizeof(demon_changes)`.
    pub size: u32,
    /// How many stops are `dropped`.
    pub dropped_count: u32,
    /// How many are `added`.
    pub added_count: u32,
    /// Stops that are done, or no longer wanted. Their rows are not used again, and may be filled anew.
    pub dropped: *const u32,
    /// Stops that are new or have moved. One that is also dropped is new.
    pub added: *const u32,
}
assert_size!(demon_changes, 20, 32; first 20, 32);

const NONE: City = City::MAX;
/// In a list of places that is being made: the stop is new.
const NEW: City = NONE - 1;

/// The legacy, and the bytes of the workspace in front of it. It is all that a refused call leaves there.
#[derive(Clone, Copy)]
struct Kept {
    legacy: &'static Legacy<'static>,
    front: usize,
    family: Tag,
}

// SAFETY: no other type has this tag.
unsafe impl Object for Kept {
    const TAG: Tag = Tag::Kept;
}

/// The part of a workspace that a legacy may take.
struct Tail {
    workspace: *mut demon_solver,
    size: usize,
}

impl Tail {
    /// Lets `write` make a legacy of so many `words`, behind `last`. All that it reads of the old search lies before that.
    fn keep<T>(
        &self,
        family: Tag,
        (last, words): (*const T, usize),
        write: impl FnOnce(&'static mut [u64]) -> Result<Legacy<'static>, demon_opt::Error>,
    ) -> Outcome<Kept> {
        let bytes = 8 * (words + room::<Legacy<'_>>());
        let front = (self.size & !7).saturating_sub(bytes);
        ensure(last.addr() + size_of::<T>() - self.workspace.addr() <= front, DEMON_ERROR_WORKSPACE)?;
        let mut arena = Arena::over(self.workspace.cast::<u8>().wrapping_add(front).cast(), bytes / 8);
        let legacy = write(arena.words(words)?)?;
        Ok(Kept { legacy: arena.place(legacy)?, front, family })
    }
}

/// The stops of the new search.
struct Stops {
    legacy: &'static Legacy<'static>,
    /// For each of the caller's stops: `NONE`, `NEW`, or else a place in `list`, once that is [numbered](Self::number).
    places: &'static mut [City],
    /// The first `count` are in use: those that are left in their order so far, and then the new ones.
    list: &'static mut [City],
    count: usize,
    /// How many of them are new.
    new: usize,
    added: &'static [u32],
}

impl Stops {
    /// Applies the `changes` to a problem that has so many `rows` for stops.
    fn new(
        legacy: &'static Legacy<'static>,
        changes: *const demon_changes,
        rows: usize,
        arena: &mut Arena,
    ) -> Outcome<Self> {
        let place = &mut MaybeUninit::uninit();
        let changes = sized_or_default(changes, place)?;
        let dropped = array(changes.dropped, changes.dropped_count as usize)?;
        let added = array(changes.added, changes.added_count as usize)?;
        let places: &mut [City] = arena.zeros(rows)?;
        for &stop in dropped.iter().chain(added) {
            *places.get_mut(stop as usize).ok_or(refusal(DEMON_ERROR_INDEX))? = NONE;
        }

        let mut stops = Self { legacy, places, list: arena.zeros(rows)?, count: 0, new: 0, added };
        for &stop in &*legacy.order {
            if *stops.places.get(stop as usize).ok_or(refusal(DEMON_ERROR_INDEX))? != NONE {
                stops.push(stop);
            }
        }
        stops.places.fill(NONE);
        added.iter().for_each(|&stop| stops.add(stop as City));
        Ok(stops)
    }

    fn push(&mut self, stop: City) {
        self.list.get_mut(self.count).into_iter().for_each(|place| *place = stop);
        self.count += 1;
    }

    /// Puts a stop last, as a new one, unless it is new already. It must not be among the others.
    fn add(&mut self, stop: City) {
        if let Some(place) = self.places.get_mut(stop as usize).filter(|place| **place != NEW) {
            *place = NEW;
            self.new += 1;
            self.push(stop);
        }
    }

    fn listed(&mut self) -> &mut [City] {
        self.list.get_mut(..self.count).unwrap_or_default()
    }

    /// Gives each stop its place, once the list is in order.
    fn number(&mut self) {
        for (&stop, at) in self.list.iter().take(self.count).zip(0..) {
            self.places.get_mut(stop as usize).into_iter().for_each(|place| *place = at);
        }
    }

    fn place(&self, stop: u32) -> Option<City> {
        self.places.get(stop as usize).copied().filter(|&place| place != NONE)
    }

    /// The list, and the heir to all but the added stops and these `others`.
    fn finish(self, others: &[Option<City>]) -> (&'static [City], Heir<'static>) {
        for stop in
            self.added.iter().map(|&stop| stop as usize).chain(others.iter().flatten().map(|&stop| stop as usize))
        {
            self.places.get_mut(stop).into_iter().for_each(|place| *place = NONE);
        }
        (self.list.get(..self.count).unwrap_or_default(), Heir::new(self.legacy, self.places, self.count, self.new))
    }
}

/// Moves the entry of a `list` at one index to another.
fn shift(list: &mut [City], from: usize, to: usize) {
    let Some(part) = list.get_mut(from.min(to)..=from.max(to)) else { return };
    let mut carried = if from < to { part.first() } else { part.last() }.copied().unwrap_or(NONE);
    let pass = |place: &mut City| core::mem::swap(place, &mut carried);
    if from < to { part.iter_mut().rev().for_each(pass) } else { part.iter_mut().for_each(pass) }
}

/// What takes the legacy of a search.
type Keep<F> = fn(&Running<F>, &Tail) -> Outcome<Kept>;

/// Leaves only `kept` in its workspace.
fn leave(kept: Kept, mut solver: *mut demon_solver) -> Outcome {
    Arena::create((solver.cast(), kept.front), &raw mut solver, |_| Ok((kept, 0)))
}

/// Replaces the search in a workspace. `keep` takes its legacy, unless that is there already, and `start` builds the new one.
#[inline(always)]
fn replan<F: Family>(
    (solver, size): (*mut demon_solver, usize),
    options: *const demon_options,
    keep: Keep<F>,
    start: impl FnOnce(&'static Legacy<'static>, &mut Arena) -> Outcome<Started<F>>,
) -> demon_status {
    status(|| {
        let left = Entered::<Kept>::new(solver).map(|kept| *kept).ok();
        let kept = match left {
            Some(kept) => ensure(kept.family == F::TAG, DEMON_ERROR_OBJECT).map(|()| kept)?,
            None => keep(&*Entered::<Running<F>>::new(solver)?, &Tail { workspace: solver, size })?,
        };
        let (workspace, mut same) = ((solver.cast(), kept.front), solver);
        let started = Arena::create(workspace, &raw mut same, |arena| {
            arena.options = options.cast();
            // Taking the legacy is a part by itself.
            ensure(left.is_some() || !marker(arena)?.is_set(), DEMON_UNFINISHED)?;
            start(kept.legacy, arena)
        });
        if started.is_err() {
            leave(kept, solver)?;
        }
        started
    })
}
