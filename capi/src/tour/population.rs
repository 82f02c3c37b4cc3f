//! Searching for a route with a population.

use crate::arena::{Arena, Lent, bytes, room};
use crate::boundary::{output, sized, sized_or_default};
use crate::family::Running;
use crate::options::demon_options;
use crate::search::Audited;
use crate::solver::demon_solver;
use crate::status::*;
use crate::tour::costs::Source;
use crate::tour::measure::{self, AnyCosts, BestRoute, Keeper};
use crate::tour::moves::{Moves, demon_moves_tuned};
use crate::tour::route::demon_tour;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::Options;
use demon_opt::tour::{Costs, Population, Walk};

impl Audited for Population<'_, AnyCosts> {}

/// Refuses what a population has no use for, and sets the moves that the costs are fitted with.
fn check(problem: &mut demon_tour, options: &demon_options) -> Outcome {
    ensure(problem.cities as usize <= Population::MAX_CITIES, DEMON_ERROR_TOO_LARGE)?;
    ensure(problem.moves.is_null() && options.rule.is_null() && !options.has_noise(), DEMON_ERROR_OPTION_UNUSED)?;
    problem.moves = demon_moves_tuned();
    Moves::of(problem.moves)?.kind.check_radius(problem)?;
    problem.route().map(drop)
}

/// The bytes of workspace that `demon_population_init()` needs: about 1 KiB a city. It does not read `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_population_workspace_size(
    problem: *const demon_tour,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    status(|| {
        let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
        let (problem, options) = (sized(problem, places.0)?, sized_or_default(options, places.1)?);
        check(problem, options)?;
        let cities = problem.cities as usize;
        let search = room::<Population<'_, AnyCosts>>() + Population::words(cities);
        output(size)?.write(bytes::<Running<demon_tour>>(&[
            Source::of(problem)?.words(cities),
            search,
            measure::WORDS,
        ])?);
        Ok(())
    })
}

/// As `demon_tour_init()`, but it starts the strongest search: a genetic one, for up to 32,000 cities. Go on with
/// `demon_tour_run()` and the rest. It takes no `moves`, and of the options only the seed, the budget and the target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_population_init(
    problem: *const demon_tour,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        Arena::create((workspace, size), solver, |arena| {
            let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
            let (problem, given) = (sized(problem, places.0)?, sized_or_default(options, places.1)?);
            check(problem, given)?;
            let (source, route) = (Source::of(problem)?, problem.route()?);
            let costs = source.build(problem, arena)?;
            let is_real = source.real.is_some();

            let mut options = Options::default();
            given.convert(&mut options, costs.scale(), arena)?;
            if is_real && given.has_target() {
                options.target = Some(Costs::target(&costs, given.target));
            }
            let words = arena.words(Population::words(costs.cities()))?;
            let population = Lent::new(arena.place(Population::new(costs, &route, &options, words)?)?);

            let route = BestRoute {
                order: population.map(|search| search as *mut dyn Walk),
                costs,
                open: route.open,
                keeper: Keeper::Other,
            };
            let search = measure::checked(population.lend().into(), route, is_real, given.target, arena)?;
            Ok((Running::<demon_tour> { search, best: route }, costs.scale()))
        })
    })
}
