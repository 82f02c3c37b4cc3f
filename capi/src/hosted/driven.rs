//! The `_drive` calls of every family, written once.

use super::driver::{Call, demon_driver};
use super::finished::Finished;
use super::settings;
use crate::arena::{Arena, Integer, bytes, room, words_for};
use crate::boundary::{output, sized_or_default};
use crate::family::{self, Family, Running, Workspace};
use crate::kind::{Holder, Input};
use crate::options::demon_options;
use crate::search::AnySearch;
use crate::solver::demon_solver;
use crate::status::*;
use core::mem::MaybeUninit;
use demon_host::Driver;
use demon_host::internal::{Found, search_in};
use demon_opt::internal::{Bookmark, Kind};

/// A search that has ended, and how it went.
pub(super) type Ended<F> = (Running<F>, demon_host::Outcome);

/// A family that the host can search.
pub(super) trait Driven: Family {
    /// The bytes of its workspace.
    fn drive_bytes(problem: *const Self, options: &demon_options, driver: &Driver<'_>) -> Outcome<usize>;

    fn drive(problem: *const Self, options: &demon_options, call: &Call, arena: &mut Arena) -> Outcome<Ended<Self>>;
}

pub(super) fn workspace_size<F: Driven>(
    problem: *const F,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    status(|| {
        let (place, call) = (&mut MaybeUninit::uninit(), Call::new(driver)?);
        output(size)?.write(F::drive_bytes(problem, sized_or_default(options, place)?, &call.driver(0)?)?);
        Ok(())
    })
}

pub(super) fn drive<F: Driven>(
    problem: *const F,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: Workspace,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        let (call, mut fault, mut verdict) = (Call::new(driver)?, None, Ok(()));
        Arena::create(workspace, solver, |arena| {
            let (running, outcome) =
                F::drive(problem, sized_or_default(options, &mut MaybeUninit::uninit())?, &call, arena)?;
            fault = outcome.fault;
            verdict = family::verdict(&running);
            Ok((running, outcome.scale))
        })?;
        call.conclude(fault.as_ref())?;
        verdict
    })
}

/// The words that [`search`] takes, if a solution has so many entries and one thread needs so many words.
pub(super) fn words<E: Integer>((entries, words): (usize, usize), driver: &Driver<'_>) -> Outcome<usize> {
    Ok(demon_host::internal::words(words, driver)?.saturating_add(words_for::<E>(entries) + room::<Finished>()))
}

/// Searches any kind, and leaves its solution in the arena.
pub(super) fn search<K: Kind<Entry: Integer>>(
    kind: &K,
    options: &demon_options,
    call: &Call,
    arena: &mut Arena,
) -> Outcome<(AnySearch, &'static [K::Entry], demon_host::Outcome)> {
    let (settings, driver) = (settings::plain(options)?, call.driver(0)?);
    let entries = arena.zeros(kind.entries())?;
    let place = arena.reserve()?;
    let workspace = arena.scratch(demon_host::internal::words(kind.words(), &driver)?)?;
    let Found { solution, value, outcome } = search_in(kind, &settings, workspace, driver)?;
    entries.copy_from_slice(&solution);
    Ok((place.write(Finished { report: outcome.report, value }).into(), entries, outcome))
}

impl<I: Input> Driven for I {
    fn drive_bytes(problem: *const Self, _options: &demon_options, driver: &Driver<'_>) -> Outcome<usize> {
        bytes::<Running<I>>(&[words::<Self::Entry>(I::sizes(problem)?, driver)?])
    }

    fn drive(problem: *const Self, options: &demon_options, call: &Call, arena: &mut Arena) -> Outcome<Ended<Self>> {
        let (search, solution, outcome) = search(&I::read(problem, Bookmark::NONE)?, options, call, arena)?;
        Ok((Running { search, best: Holder::Copy(solution) }, outcome))
    }
}
