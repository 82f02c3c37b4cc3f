//! Replanning a route.

use super::{Kept, Stops, Tail, demon_changes, replan, shift};
use crate::arena::{Arena, Lent, Tag};
use crate::boundary::sized;
use crate::family::{Running, Started};
use crate::options::demon_options;
use crate::solver::demon_solver;
use crate::status::*;
use crate::tour::costs::Source;
use crate::tour::measure::{AnyCosts, BestRoute, Keeper, Tours};
use crate::tour::moves::{Kind, Moves, or_default};
use crate::tour::route::demon_tour;
use crate::tour::search::{Built, start_with_defaults};
use core::mem::MaybeUninit;
use demon_opt::internal::{Calibration, Heir, Legacy};
use demon_opt::random::DefaultRng;
use demon_opt::tour::{City, Costs, Rounding, Route, Tuned, Walk};
use demon_opt::{Energy, Method, Problem, Proposal, Temperatures};

type AnyTuned = Tuned<'static, AnyCosts>;

/// The costs between some of a problem's cities.
struct Subset {
    costs: AnyCosts,
    stops: &'static [City],
}

impl Subset {
    fn stop(&self, city: City) -> City {
        self.stops.get(city as usize).copied().unwrap_or(0)
    }
}

impl Costs for Subset {
    fn cities(&self) -> usize {
        self.stops.len()
    }
    fn cost(&self, from: City, to: City) -> i32 {
        self.costs.cost(self.stop(from), self.stop(to))
    }
    fn wide_cost(&self, from: City, to: City) -> Energy {
        self.costs.wide_cost(self.stop(from), self.stop(to))
    }
    fn lazy_cost(&self, from: City, to: City, limit: i32) -> Energy {
        self.costs.lazy_cost(self.stop(from), self.stop(to), limit)
    }
    fn symmetric(&self) -> bool {
        self.costs.symmetric()
    }
    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.costs.position(self.stop(city))
    }
    fn rounding(&self, length: Energy) -> Rounding {
        self.costs.rounding(length)
    }
}

/// The tuned search of those, which an heir sets up.
struct Replanned {
    tuned: &'static mut AnyTuned,
    stops: &'static [City],
    heir: Heir<'static>,
}

impl Replanned {
    fn problem(&self) -> &dyn Problem {
        self.tuned
    }

    fn problem_mut(&mut self) -> &mut dyn Problem {
        self.tuned
    }
}

impl Problem for Replanned {
    fn prepare(&mut self, rng: &mut DefaultRng) -> Option<Energy> {
        self.heir.prepare(self.tuned).or_else(|| self.tuned.prepare(rng))
    }
    fn energy(&self) -> Energy {
        self.problem().energy()
    }
    fn first_energy(&self) -> Energy {
        self.problem().first_energy()
    }
    fn propose(&mut self, rng: &mut DefaultRng, demon: Energy) -> Proposal {
        self.tuned.propose(rng, demon)
    }
    fn commit(&mut self) {
        self.problem_mut().commit();
    }
    fn rollback(&mut self) {
        self.problem_mut().rollback();
    }
    fn keep_best(&mut self) {
        self.problem_mut().keep_best();
    }
    fn moves_in_place(&self) -> bool {
        self.problem().moves_in_place()
    }
    fn is_imprecise(&self, energy: Energy) -> bool {
        self.problem().is_imprecise(energy)
    }
    fn calibration(&self) -> Option<&'static Calibration> {
        self.problem().calibration()
    }
    fn method(&self) -> Method {
        self.problem().method()
    }
    fn temperatures(&self, trials: u64) -> Option<Temperatures> {
        self.problem().temperatures(trials)
    }
    fn default_trials(&self) -> u64 {
        self.problem().default_trials()
    }
}

impl Walk for Replanned {
    fn walk(&self, visit: &mut dyn FnMut(City)) {
        self.tuned.walk(&mut |city| self.stops.get(city as usize).into_iter().for_each(|&stop| visit(stop)));
    }
}

fn keep(old: &Running<demon_tour>, tail: &Tail) -> Outcome<Kept> {
    let order = core::ptr::from_ref(old.best.order.get());
    // SAFETY: the keeper says which type it has.
    let (tuned, stops): (&AnyTuned, &[City]) = unsafe {
        match old.best.keeper {
            Keeper::First => (&*order.cast(), &[]),
            Keeper::Replanned => ((*order.cast::<Replanned>()).tuned, (*order.cast::<Replanned>()).stops),
            Keeper::Other => return Err(refusal(DEMON_ERROR_OBJECT)),
        }
    };
    let words = Legacy::words(tuned.nodes(), tuned.cities());
    tail.keep(Tag::Tour, (tuned, words), |storage| Legacy::of_route(tuned, stops, storage))
}

/// Makes `stop` one of the stops. On an open route it goes first, or else last. Gives it back if it was not there before.
fn anchor(stops: &mut Stops, stop: Option<City>, is_open: bool, is_first: bool) -> Outcome<Option<City>> {
    let Some(stop) = stop else { return Ok(None) };
    ensure((stop as usize) < stops.places.len(), DEMON_ERROR_INDEX)?;
    let found = stops.listed().iter().position(|&other| other == stop);
    if found.is_none() {
        stops.add(stop);
    }
    let from = found.unwrap_or(stops.count - 1);
    let to = if !is_open {
        from
    } else if is_first {
        0
    } else {
        stops.count - 1
    };
    shift(stops.listed(), from, to);
    Ok((found != Some(to)).then_some(stop))
}

/// The same `route` in the new numbers. A fixed edge goes with either of its stops.
fn renumbered(route: &Route<'static>, stops: &Stops, arena: &mut Arena) -> Outcome<Route<'static>> {
    let place = |stop: City| stops.place(stop as _);
    let edges = arena.zeros::<City>(2 * route.fixed_edges.len())?.as_chunks_mut().0;
    let is_known = route.fixed_edges.as_flattened().iter().all(|&stop| (stop as usize) < stops.places.len());
    ensure(is_known, DEMON_ERROR_INDEX)?;
    let left = route.fixed_edges.iter().filter_map(|&[from, to]| Some([place(from)?, place(to)?]));
    let count = edges.iter_mut().zip(left).map(|(edge, own)| *edge = own).count();

    let mut own = *route;
    (own.start, own.end) = (route.start.and_then(place), route.end.and_then(place));
    own.fixed_edges = edges.get(..count).unwrap_or_default();
    Ok(own)
}

#[inline(never)]
fn build(
    legacy: &'static Legacy<'static>,
    problem: *const demon_tour,
    changes: *const demon_changes,
    arena: &mut Arena,
) -> Outcome<Built> {
    let place = &mut MaybeUninit::uninit();
    let problem = sized(problem, place)?;
    problem.moves = or_default(problem.moves);
    ensure(Moves::of(problem.moves)?.kind == Kind::Tuned && problem.warm_start.is_null(), DEMON_ERROR_OPTION_UNUSED)?;
    Kind::Tuned.check_radius(problem)?;
    let (given, source) = (problem.route()?, Source::of(problem)?);
    let costs = source.build(problem, arena)?;

    let mut stops = Stops::new(legacy, changes, costs.cities(), arena)?;
    let moved = [anchor(&mut stops, given.start, given.open, true)?, anchor(&mut stops, given.end, given.open, false)?];
    stops.number();
    let route = renumbered(&given, &stops, arena)?;
    let (stops, mut heir) = stops.finish(&moved);

    let (subset, place): (AnyCosts, _) = (arena.place(Subset { costs, stops })?, arena.reserve()?);
    let words = arena.words(Tuned::words_for(&subset, &route))?;
    let tuned = Tuned::unmeasured_in(arena.reserve()?, subset, &route, words)?;
    // A new fixed edge has upset the order so far.
    if !tuned.is_in_input_order() {
        heir.renounce();
    }
    let tour = Lent::new(place.write(Replanned { tuned, stops, heir }) as &mut dyn Tours);
    let order = tour.map(|tour| tour as *mut dyn Walk);
    Ok(Built { tour, route: BestRoute { order, costs, open: given.open, keeper: Keeper::Replanned }, source })
}

/// Goes on from the best order so far of a tuned search, with other stops. `size` is that of the solver's workspace, which
/// needs `DEMON_TOUR_REPLAN_WORKSPACE` more bytes than `_init` does. `changes` and `options` may be null.
///
/// `problem` replaces the old one, and may have more `cities`, another `start` or another `end`; those two are always stops. The
/// other stops must be where they were, unless they are `added`. The budget begins anew. From then on, `_best` writes only the
/// stops, and still needs room for all the `cities`. If the call is refused, the order so far is kept for another one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_replan(
    solver: *mut demon_solver,
    size: usize,
    problem: *const demon_tour,
    changes: *const demon_changes,
    options: *const demon_options,
) -> demon_status {
    replan((solver, size), options, keep, |legacy, arena| -> Outcome<Started<demon_tour>> {
        start_with_defaults(&build(legacy, problem, changes, arena)?, options, arena)
    })
}
