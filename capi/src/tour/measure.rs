//! The best route of a tour search or of a job, and measuring it by the costs as given.

use crate::arena::{Arena, Lent, room};
use crate::options::demon_options;
use crate::report::{DEMON_WARNING_FORBIDDEN, demon_report};
use crate::rules;
use crate::search::{AnySearch, RealBest, Rounded};
use crate::status::*;
use demon_opt::internal::Bookmark;
use demon_opt::tour::{City, Costs, Job, Measure, Visit, Walk};
use demon_opt::{Error, Problem};

pub(crate) type AnyCosts = &'static dyn Costs;

pub(crate) trait Tours: Problem + Walk {}
impl<T: Problem + Walk> Tours for T {}

fn has_points(costs: AnyCosts) -> bool {
    costs.cities() > 0 && costs.position(0).is_some()
}

/// Whether real costs are whole steps of a grid, so that an energy needs no second look.
fn is_on_grid(costs: AnyCosts) -> bool {
    has_points(costs) && costs.rounding(0).slack == 0
}

/// What holds the best solution of a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keeper {
    /// The tuned search, or that of a job.
    First,
    /// The same after a change of its stops.
    Replanned,
    /// One that cannot be handed on.
    Other,
}

/// The best route so far of a search.
#[derive(Clone, Copy)]
pub(crate) struct BestRoute {
    pub order: Lent<dyn Walk>,
    pub costs: AnyCosts,
    pub open: bool,
    pub keeper: Keeper,
}

impl BestRoute {
    pub fn measure(&self) -> Measure<'_> {
        Measure::new(self.costs, self.order.get(), self.open)
    }

    /// No leg between points is forbidden, so those are not looked at.
    fn forbidden_legs(&self, visit: &mut dyn FnMut(City, City)) {
        if !has_points(self.costs) {
            self.measure().forbidden_legs(visit);
        }
    }

    fn note_forbidden_legs(&self, report: &mut demon_report) {
        report.forbidden_legs = 0;
        self.forbidden_legs(&mut |from, to| {
            if report.forbidden_legs == 0 {
                report.forbidden_from = from as _;
                report.forbidden_to = to as _;
            }
            report.forbidden_legs += 1;
            report.warnings |= DEMON_WARNING_FORBIDDEN;
        });
    }
}

impl RealBest for BestRoute {
    fn value(&self, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        self.measure().length_in_parts(bookmark)
    }

    fn audit(&self, report: &mut demon_report) {
        self.note_forbidden_legs(report);
    }

    fn breaks_a_limit(&self) -> bool {
        let mut has_one = false;
        self.forbidden_legs(&mut |_, _| has_one = true);
        has_one
    }
}

/// The best route through a table or a callback of integers. Nothing is rounded, but a leg may be forbidden.
pub(crate) struct WholeRoute(pub BestRoute);

impl RealBest for WholeRoute {
    const IS_ROUNDED: bool = false;

    fn value(&self, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        self.0.value(bookmark)
    }

    fn audit(&self, report: &mut demon_report) {
        self.0.note_forbidden_legs(report);
    }

    fn breaks_a_limit(&self) -> bool {
        self.0.breaks_a_limit()
    }
}

/// The best order of a job's search.
pub(crate) trait Visits {
    fn visits(&self) -> &[Visit];
}

#[derive(Clone, Copy)]
pub(crate) struct BestOrder {
    pub visits: Lent<dyn Visits>,
    pub job: Job<'static>,
    pub costs: AnyCosts,
    pub keeper: Keeper,
}

impl RealBest for BestOrder {
    fn value(&self, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        self.job.travel_in_parts(self.costs, self.visits.get().visits().iter().copied(), bookmark)
    }
}

/// The words that a tour with other costs than integer points takes beyond those of the solver.
pub(crate) const WORDS: usize = room::<Rounded<BestRoute>>();
/// Starts a search whose result is checked against the costs as given.
pub(crate) type StartTour = fn(Lent<dyn Tours>, &BestRoute, &demon_options, &mut Arena) -> Outcome<AnySearch>;

/// What a search of real costs does in its own way.
pub(crate) struct Real {
    /// Makes the search of a job check its target, and its report, against the costs as given.
    pub verify_job: fn(AnySearch, &BestOrder, f64, &mut Arena) -> Outcome<AnySearch>,
}

pub(crate) const REAL: Real = Real {
    verify_job: |search, best, target, arena| {
        if is_on_grid(best.costs) { Ok(search) } else { Rounded::place(search, *best, target, arena) }
    },
};

/// Makes any `search` check its result against the costs as given, which are real or else whole.
pub(crate) fn checked(
    search: AnySearch,
    route: BestRoute,
    is_real: bool,
    target: f64,
    arena: &mut Arena,
) -> Outcome<AnySearch> {
    if is_real {
        return Rounded::place(search, route, target, arena);
    }
    Rounded::place(search, WholeRoute(route), 0.0, arena)
}

/// Starts a search whose costs are integers, of which some may forbid their legs.
pub(crate) fn start_whole(
    tour: Lent<dyn Tours>,
    route: &BestRoute,
    options: &demon_options,
    arena: &mut Arena,
) -> Outcome<AnySearch> {
    let search = rules::start(tour.lend(), options, 0, arena)?;
    Rounded::place(search, WholeRoute(*route), 0.0, arena)
}

/// Starts a search whose costs are rounded.
pub(crate) fn start_real(
    tour: Lent<dyn Tours>,
    route: &BestRoute,
    given: &demon_options,
    arena: &mut Arena,
) -> Outcome<AnySearch> {
    let (mut options, scale) = (*given, route.costs.scale());
    if given.has_target() && given.target.is_finite() {
        options.set_target(Costs::target(&route.costs, given.target), scale);
    }
    let search = rules::start(tour.lend(), &options, scale, arena)?;
    if is_on_grid(route.costs) { Ok(search) } else { Rounded::place(search, *route, given.target, arena) }
}
