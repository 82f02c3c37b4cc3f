//! Whole jobs: holes, strokes and loops.

use crate::arena::{Arena, Entered, Lent, Tag, bytes, room};
use crate::boundary::{Handle, array, assert_size, copy_out, expose, handle, optional, output, sized};
use crate::family::{self, Family, Running, Started};
use crate::options::{demon_options, plain_scaled};
use crate::report::demon_report;
use crate::search::{AnySearch, Audited, Rounded};
use crate::solver::demon_solver;
use crate::status::*;
use crate::tour::costs::{Kind, Source};
use crate::tour::measure::{AnyCosts, BestOrder, Keeper, Visits};
use crate::tour::route::{demon_costs, demon_tour};
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::Options;
use demon_opt::internal::FreeSequencer;
use demon_opt::tour::{Item, Job, MAX_CITIES, Sequencer, Visit};

/// An item from its first point to its last, or the other way. With one point, it is a hole.
pub const DEMON_ITEM_STROKE: u32 = 0;
/// An item from its first point to its last.
pub const DEMON_ITEM_ONE_WAY: u32 = 1;
/// A closed loop, which is entered and left at any one of its points.
pub const DEMON_ITEM_LOOP: u32 = 2;

/// Flag: the tool comes from the point `start`.
pub const DEMON_JOB_START: u32 = 1;
/// Flag: it goes to the point `end` when the job is done.
pub const DEMON_JOB_END: u32 = 2;

/// One piece of work.
#[repr(C)]
pub struct demon_item {
    /// The index of its first point.
    pub first: u32,
    /// How many points it has, one after another; at least 1. A stroke needs only its ends.
    pub count: u32,
    /// A `DEMON_ITEM_*`.
    pub kind: u32,
    /// Its tool or pen. It never falls from one item to the next, and groups are worked through in that order.
    pub group: u32,
}
assert_size!(demon_item, 16, 16);

/// One step of a job's order.
#[repr(C)]
pub struct demon_visit {
    /// An index into `items`.
    pub item: u32,
    /// The point at which it is entered, counted from its first. A stroke is reversed unless this is zero.
    pub entry: u32,
}
assert_size!(demon_visit, 8, 8);

// The core has the same two structs.
const _: () = assert!(size_of::<demon_item>() == size_of::<Item>() && size_of::<demon_visit>() == size_of::<Visit>());

/// The search for a job with rules of precedence. A program that does not name it does not link it.
pub struct demon_precedence {}

/// Items to put in order, so that the tool travels least between them. The result keeps every rule, and is never worse
/// than the order given if that does.
#[repr(C)]
pub struct demon_job {
    /// `sizeof(demon_job)`.
    pub size: u32,
    /// `DEMON_JOB_*`.
    pub flags: u32,
    /// `demon_costs_points()` or `demon_costs_real_points()`.
    pub costs: *const demon_costs,
    /// The coordinates of the points, as `costs` says; borrowed.
    pub data: *const c_void,
    /// For real points: the speed along each axis, which makes travel a time.
    pub speeds: *const f64,
    /// `item_count` items; borrowed.
    pub items: *const demon_item,
    /// Less than half of `DEMON_MAX_CITIES`.
    pub item_count: u32,
    /// How many points there are; at most `DEMON_MAX_CITIES`.
    pub points: u32,
    /// 2 or 3. The default is 2.
    pub dimensions: u32,
    /// A `DEMON_METRIC_*`.
    pub metric: u32,
    /// With `DEMON_JOB_START`, a point. It need not belong to an item.
    pub start: u32,
    /// With `DEMON_JOB_END`, the same.
    pub end: u32,
    /// `demon_precedence_pairs()` if there are `pairs`, and else null.
    pub precedence: *const demon_precedence,
    /// Two indices into `items` for each rule: the first is done at some time before the second. Borrowed.
    pub pairs: *const u32,
    /// How many rules there are.
    pub pair_count: usize,
}
assert_size!(demon_job, 60, 88; first 48, 64);

impl demon_job {
    fn describe(&self) -> Outcome<Job<'static>> {
        ensure(self.flags <= DEMON_JOB_START | DEMON_JOB_END, DEMON_ERROR_CONSTANT)?;
        ensure(self.item_count as usize <= Job::MAX_ITEMS, DEMON_ERROR_TOO_LARGE)?;
        let (starts, ends) = (self.flags & DEMON_JOB_START != 0, self.flags & DEMON_JOB_END != 0);
        ensure((starts || self.start == 0) && (ends || self.end == 0), DEMON_ERROR_OPTION_UNUSED)?;

        let mut job = Job::new(array(self.items.cast(), self.item_count as usize)?);
        job.start = starts.then_some(self.start);
        job.end = ends.then_some(self.end);
        job.precedence = array(self.pairs.cast(), self.pair_count)?;
        ensure(self.pair_count == 0 || !self.precedence.is_null(), DEMON_ERROR_NULL)?;
        Ok(job)
    }
}

/// The job.
#[inline(never)]
pub(crate) fn read(problem: *const demon_job) -> Outcome<Job<'static>> {
    sized(problem, &mut MaybeUninit::uninit())?.describe()
}

/// Makes its points the cities of `tour`, and returns how they are read.
#[inline(never)]
fn read_points(problem: *const demon_job, tour: &mut demon_tour) -> Outcome<&'static Source> {
    let demon_job { costs, data, speeds, points, dimensions, metric, .. } =
        *sized(problem, &mut MaybeUninit::uninit())?;
    ensure(points as usize <= MAX_CITIES, DEMON_ERROR_TOO_LARGE)?;
    *tour = demon_tour { costs, data, speeds, dimensions, metric, cities: points, ..demon_tour::BLANK };
    let source = Source::of(tour)?;
    ensure(matches!(source.kind, Kind::Points | Kind::RealPoints), DEMON_ERROR_OPTION_VALUE).map(|()| source)
}

/// The words that its costs take.
pub(crate) fn cost_words(problem: *const demon_job) -> Outcome<usize> {
    Ok(read_points(problem, &mut { demon_tour::BLANK })?.words(0))
}

#[inline(always)]
pub(crate) fn build_costs(problem: *const demon_job, arena: &mut Arena) -> Outcome<(AnyCosts, &'static Source)> {
    let mut tour = demon_tour::BLANK;
    let source = read_points(problem, &mut tour)?;
    Ok((source.build(&tour, arena)?, source))
}

type Start = fn(AnyCosts, &Job<'static>, &Options<'_>, &mut Arena) -> Outcome<(Lent<dyn Visits>, AnySearch)>;

/// How a job's search is sized and started.
#[repr(C)]
struct Method {
    tag: u32,
    words: fn(&Job<'_>) -> usize,
    start: Start,
}

impl Handle for Method {
    type Opaque = demon_precedence;
    const TAG: u32 = u32::from_be_bytes(*b"PREC");
}

/// Defines the method of a search.
macro_rules! method {
    ($name:ident, $search:ident) => {
        impl Audited for $search<'static, AnyCosts> {}

        impl Visits for $search<'static, AnyCosts> {
            fn visits(&self) -> &[Visit] {
                self.best()
            }
        }

        const $name: Method = Method {
            tag: Method::TAG,
            words: |job| room::<$search<'static, AnyCosts>>() + $search::words_for(job),
            start: |costs, job, options, arena| {
                let words = arena.words($search::words_for(job))?;
                let search = Lent::new($search::new_in(arena.reserve()?, costs, job, options, words)?);
                Ok((search.map(|search| search as *mut dyn Visits), search.lend().into()))
            },
        };
    };
}
method!(FREE, FreeSequencer);
method!(RULED, Sequencer);

/// Lets a job have `pairs`. A cycle among them is `DEMON_ERROR_CYCLE`, and one against the order of the groups is
/// `DEMON_ERROR_GROUP_ORDER`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_precedence_pairs() -> *const demon_precedence {
    expose(&RULED)
}

#[inline(never)]
fn method(problem: *const demon_job) -> Outcome<&'static Method> {
    let precedence = sized(problem, &mut MaybeUninit::uninit())?.precedence;
    if precedence.is_null() { Ok(&FREE) } else { handle(precedence) }
}

/// Starts the search of a `job` by the method that `problem` names. It also gives the target as it was stated.
#[inline(always)]
pub(crate) fn start_search(
    problem: *const demon_job,
    job: &Job<'static>,
    costs: AnyCosts,
    given: *const demon_options,
    arena: &mut Arena,
) -> Outcome<(Lent<dyn Visits>, AnySearch, f64)> {
    let mut options = Options::default();
    let target = plain_scaled(given, costs.scale(), &mut options)?;
    // As `Costs::target`, in integers.
    options.target =
        options.target.map(|target| target.saturating_add(costs.rounding(0).slack + (target >> 52).max(0)));
    let (visits, search) = (method(problem)?.start)(costs, job, &options, arena)?;
    Ok((visits, search, target))
}

/// Makes a `search` check its `target` against the costs as given, if those are real.
#[inline(always)]
pub(crate) fn verified(
    search: AnySearch,
    best: BestOrder,
    source: &Source,
    target: f64,
    arena: &mut Arena,
) -> Outcome<Running<demon_job>> {
    let search = match source.real {
        Some(real) => (real.verify_job)(search, &best, target, arena)?,
        None => search,
    };
    Ok(Running { search, best })
}

// Out of line, so that the job and the options are not on the stack while the costs are read.
#[inline(never)]
fn start_whole_job(
    problem: *const demon_job,
    costs: AnyCosts,
    source: &Source,
    options: *const demon_options,
    arena: &mut Arena,
) -> Outcome<Running<demon_job>> {
    let job = read(problem)?;
    let (visits, search, target) = start_search(problem, &job, costs, options, arena)?;
    verified(search, BestOrder { visits, job, costs, keeper: Keeper::First }, source, target, arena)
}

// SAFETY: no other type has this tag.
unsafe impl Family for demon_job {
    const TAG: Tag = Tag::Job;
    type Entry = Visit;
    type Best = BestOrder;

    fn entries(problem: *const Self) -> Outcome<usize> {
        Ok(read(problem)?.items.len())
    }

    fn bytes(problem: *const Self, _options: &demon_options) -> Outcome<usize> {
        let (job, costs) = (read(problem)?, cost_words(problem)?);
        bytes::<Running<Self>>(&[costs, (method(problem)?.words)(&job), room::<Rounded<BestOrder>>()])
    }

    #[inline(always)]
    fn start(problem: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let (costs, source) = build_costs(problem, arena)?;
        Ok((start_whole_job(problem, costs, source, options, arena)?, costs.scale()))
    }

    fn write(best: &BestOrder, visits: *mut Visit, capacity: usize) -> Outcome {
        copy_out(best.visits.get().visits(), visits, capacity)
    }
}

/// Searches to the end: `_init`, `_run` and `_best` in one call. `options` and `report` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_solve(
    problem: *const demon_job,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    visits: *mut demon_visit,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(problem, options, (workspace, size), (visits.cast(), capacity), report)
}

/// The bytes of workspace that are needed. It reads `items`, but not `data`; see also `DEMON_JOB_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_workspace_size(
    problem: *const demon_job,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(problem, options, size)
}

/// Starts a search. Of the options it takes only the seed, the budget and the target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_init(
    problem: *const demon_job,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(problem, options, (workspace, size), solver)
}

/// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`.
/// A unit is at worst linear in the points and the rules.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_job>(solver, work, stop)
}

/// Writes the best order so far to `visits`, which has room for `capacity`: one for each item.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_best(
    solver: *const demon_solver,
    visits: *mut demon_visit,
    capacity: usize,
) -> demon_status {
    family::best::<demon_job>(solver, visits.cast(), capacity)
}

/// Writes the travel of any `count` visits in the job's own units, without rounding. With null `visits` and a
/// `count` of zero, it is that of the order given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_travel(
    solver: *const demon_solver,
    visits: *const demon_visit,
    count: usize,
    travel: *mut f64,
) -> demon_status {
    status(|| {
        let (travel, state) = (output(travel)?, Entered::<Running<demon_job>>::new(solver)?);
        let BestOrder { job, costs, .. } = state.best;
        ensure(count == 0 || !visits.is_null(), DEMON_ERROR_NULL)?;
        travel.write(match optional(visits.cast::<Visit>(), count)? {
            Some(visits) => job.travel(costs, visits.iter().copied())?,
            None => job.travel(costs, job.as_given())?,
        });
        Ok(())
    })
}
