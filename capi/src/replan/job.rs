//! Replanning a job.

use super::{Kept, Stops, Tail, demon_changes, replan, shift};
use crate::arena::{Arena, Lent, Tag};
use crate::family::{Running, Started};
use crate::job::{self, demon_job};
use crate::options::demon_options;
use crate::search::{AnySearch, Audited};
use crate::solver::demon_solver;
use crate::status::*;
use crate::tour::measure::{AnyCosts, BestOrder, Keeper, Visits};
use demon_opt::internal::{FreeSequencer, Heir, Legacy};
use demon_opt::tour::{City, Item, Job, Sequencer, Visit};
use demon_opt::{Fixed, Report, Search, Stop};

type Free = FreeSequencer<'static, AnyCosts>;

/// The search of some of a job's items, which an heir sets up.
struct Replanned {
    search: AnySearch,
    visits: Lent<dyn Visits>,
    stops: &'static [City],
    /// Room for its best order in the caller's numbers.
    order: Lent<[Visit]>,
    heir: Heir<'static>,
    has_rules: bool,
}

/// The search without rules, which either search of a job starts with.
fn free(visits: Lent<dyn Visits>) -> Lent<Free> {
    visits.map(|visits| visits.cast())
}

impl Search for Replanned {
    fn run(&mut self, mut work: u32) -> Option<Stop> {
        while work > 0
            && self.search.run(0).is_none()
            && free(self.visits).lend().inherit(&mut self.heir, self.has_rules)
        {
            work -= 1;
        }
        self.search.run(work)
    }
    fn report(&self) -> Report {
        self.search.report()
    }
    fn set_progress(&mut self, progress: Fixed) {
        self.search.set_progress(progress);
    }
    fn cancel(&mut self) {
        self.search.cancel();
    }
    fn resume(&mut self) {
        self.search.resume();
    }
}

impl Audited for Replanned {}

impl Visits for Replanned {
    fn visits(&self) -> &[Visit] {
        for (own, visit) in self.order.lend().iter_mut().zip(self.visits.get().visits()) {
            *own = Visit { item: self.stops.get(visit.item as usize).map_or(0, |&stop| stop as _), ..*visit };
        }
        self.order.get()
    }
}

fn keep(old: &Running<demon_job>, tail: &Tail) -> Outcome<Kept> {
    let (visits, stops) = match old.best.keeper {
        Keeper::First => (old.best.visits, &[][..]),
        Keeper::Replanned => {
            let replanned: &Replanned = old.best.visits.map(|visits| visits.cast()).lend();
            (replanned.visits, replanned.stops)
        }
        Keeper::Other => return Err(refusal(DEMON_ERROR_OBJECT)),
    };
    let (search, best) = (free(visits), old.best.visits.get().visits());
    let last = core::ptr::from_ref(search.get()).cast::<Sequencer<'static, AnyCosts>>();
    let words = Legacy::words(search.get().nodes(), best.len());
    tail.keep(Tag::Job, (last, words), |storage| search.get().legacy(stops, best, storage))
}

/// The job of the `stops` alone. Each new one goes to the end of its group, and a rule goes with either of its items.
fn renumbered(given: &Job<'static>, stops: &mut Stops, arena: &mut Arena) -> Outcome<Job<'static>> {
    let item = |stop: City| given.items.get(stop as usize).copied().unwrap_or_default();
    for from in stops.count - stops.new..stops.count {
        let Some((&stop, before)) = stops.listed().get(..=from).and_then(<[City]>::split_last) else { continue };
        let to = before.iter().rposition(|&other| item(other).group() <= item(stop).group()).map_or(0, |at| at + 1);
        shift(stops.listed(), from, to);
    }
    stops.number();
    let items: &mut [Item] = arena.filled(stops.count, Item::default())?;
    items.iter_mut().zip(&*stops.list).for_each(|(own, &stop)| *own = item(stop));

    ensure(given.precedence.as_flattened().iter().all(|&stop| (stop as usize) < given.items.len()), DEMON_ERROR_INDEX)?;
    let pairs = arena.filled(given.precedence.len(), [0; 2])?;
    let left =
        given.precedence.iter().filter_map(|&[first, then]| Some([stops.place(first)? as _, stops.place(then)? as _]));
    let count = pairs.iter_mut().zip(left).map(|(pair, own)| *pair = own).count();

    let mut own = *given;
    (own.items, own.precedence) = (items, pairs.get(..count).unwrap_or_default());
    Ok(own)
}

#[inline(never)]
fn start(
    legacy: &'static Legacy<'static>,
    problem: *const demon_job,
    (changes, options): (*const demon_changes, *const demon_options),
    arena: &mut Arena,
) -> Outcome<Started<demon_job>> {
    let (costs, source) = job::build_costs(problem, arena)?;
    let given = job::read(problem)?;
    let mut stops = Stops::new(legacy, changes, given.items.len(), arena)?;
    let own = renumbered(&given, &mut stops, arena)?;
    let (order, place) = (Lent::new(arena.filled(stops.count, Visit::default())?), arena.reserve()?);

    let (visits, search, target) = job::start_search(problem, &own, costs, options, arena)?;
    for (&stop, &entry) in legacy.order.iter().zip(&*legacy.entries) {
        stops.place(stop as _).inspect(|&item| free(visits).lend().enter_as(item as _, entry as _));
    }
    let (stops, heir) = stops.finish(&[]);
    let has_rules = !own.precedence.is_empty();
    let replanned = Lent::new(place.write(Replanned { search, visits, stops, order, heir, has_rules }));
    let visits = replanned.map(|replanned| replanned as *mut dyn Visits);
    let best = BestOrder { visits, job: given, costs, keeper: Keeper::Replanned };
    Ok((job::verified(replanned.lend().into(), best, source, target, arena)?, costs.scale()))
}

/// Goes on from the best order so far, with other items, as `demon_tour_replan()` does. The workspace needs
/// `DEMON_JOB_REPLAN_WORKSPACE` more bytes than `_init` does.
///
/// `problem` may have more items and points, and its start and end may be anywhere. A new item may be of any group, wherever it
/// stands among the `items`. A rule of precedence lapses with either of its items. From then on, `_best` writes only the items
/// that are left.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_replan(
    solver: *mut demon_solver,
    size: usize,
    problem: *const demon_job,
    changes: *const demon_changes,
    options: *const demon_options,
) -> demon_status {
    replan((solver, size), options, keep, |legacy, arena| start(legacy, problem, (changes, options), arena))
}
