//! Iterated tabu search: short walks by the best swap that is not tabu, each from a shaken copy of a home. A demon
//! decides whether the best of a walk becomes the new home. A walk ends after as many steps without a gain as there are items.

use super::matching::{self, match_ranks};
use super::matrices::Matrices;
use super::scaling::Scaling;
use super::tables::{Job, Tables};
use crate::bookmark::Bookmark;
use crate::fixed::divide;
use crate::octaves::scaled;
use crate::random::{DefaultRng, below, seeded, shuffle};
use crate::search::{Stepped, Tally, search_by_steps};
use crate::workspace::{Cells, Workspace, words};
use crate::{Budget, Energy, Error, Method, Options, Report, Stop};
use core::mem::MaybeUninit;

/// The default budget is this many trials for each pair of items, with which up to about 25 are usually solved.
const TRIALS_A_PAIR: u64 = 400;
/// But it prices at most about this many swaps, which takes a few seconds.
const MOST_PRICED: u64 = 1 << 32;
/// The demon is given a rise that it refuses, divided by two to this power. More credit would let the home drift.
const CREDIT_BITS: u32 = 6;
/// The search starts afresh after this many walks for each item have found no better home. More would dig deeper in
/// fewer places.
const BARREN_WALKS_AN_ITEM: u32 = 2;

/// The search of a quadratic assignment. A trial judges every swap and makes one, and is one unit of work.
pub struct Swaps<'a> {
    matrices: Matrices<'a>,
    scaling: Scaling,
    tables: Tables<'a>,
    /// How many rows of the tables are read.
    loaded: usize,
    best: &'a mut [u32],
    /// The cost of `best`, from the tables as given.
    cost: f64,
    target: Option<f64>,
    home: Kept<'a>,
    walk: Walk<'a>,
    /// Pays for a worse home.
    demon: Energy,
    /// The best energy of a home since the last fresh start, and the walks since it was found.
    record: Energy,
    barren_walks: u32,
    rng: DefaultRng,
    pub(crate) tally: Tally,
}

/// An assignment, and its energy in the tables' units.
struct Kept<'a> {
    places: &'a mut [u32],
    energy: Energy,
}

struct Walk<'a> {
    best: Kept<'a>,
    /// How many items' swaps are priced. It sets out once all are.
    priced: usize,
    steps: u32,
    /// The step at which it found its best.
    last_gain: u32,
    /// The longest ban.
    tenure: u32,
}

/// What a search starts from. It is worked out apart, so that a small stack need not hold the search meanwhile.
pub(crate) struct Start<'a> {
    best: &'a mut [u32],
    cost: f64,
    scaling: Scaling,
    rng: DefaultRng,
}

impl<'a> Start<'a> {
    #[inline(never)]
    pub fn new(
        matrices: &Matrices<'_>,
        warm_start: Option<&[u32]>,
        seed: u64,
        workspace: &mut Workspace<'a>,
        bookmark: Bookmark<'_>,
    ) -> Result<Self, Error> {
        let (best, mut rng) = (workspace.take(matrices.items()), seeded(seed));
        bookmark.until(&mut rng, |rng| {
            shuffle(best, rng);
            if matching::is_worthwhile(best.len()) {
                match_ranks(matrices, best, workspace.borrow());
            }
            if let Some(start) = warm_start {
                matrices.check_places(start).map_err(|_| Error::WarmStart)?;
                best.copy_from(start);
            }
            Ok(true)
        })?;
        let cost = matrices.cost_in_parts(best, bookmark)?;
        Ok(Self { best, cost, scaling: bookmark.once(|| Scaling::of(matrices, bookmark))?, rng })
    }

    pub fn is_imprecise(&self) -> bool {
        self.scaling.is_imprecise
    }
}

impl<'a> Swaps<'a> {
    /// The workspace for this many items: about 8 words for each entry of a table.
    pub const fn words(items: usize) -> usize {
        Tables::words(items) + 3 * words::<u32>(items)
    }

    /// A search whose result is never worse than the `warm_start`. Of the options it takes the seed, the budget and
    /// the target, which is a cost.
    ///
    /// # Errors
    /// The warm start is not a permutation, the workspace is short, or another option is set.
    pub fn new(
        matrices: Matrices<'a>,
        warm_start: Option<&[u32]>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        Error::OptionUnused.unless(!options.steers())?;
        let workspace = &mut Workspace::new(workspace, Self::words(matrices.items()))?;
        let start = Start::new(&matrices, warm_start, options.seed, workspace, Bookmark::NONE)?;
        let mut search = Self::from_start(&matrices, start, workspace);
        search.set_budget(options.budget);
        options.target.inspect(|&target| search.set_target(target as f64));
        Ok(search)
    }

    /// As [`Swaps::new`], but built in `place`, which spares a small stack its copies.
    ///
    /// # Errors
    /// As for [`Swaps::new`].
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        matrices: &Matrices<'a>,
        warm_start: Option<&[u32]>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        Self::in_parts(place, matrices, warm_start, options, workspace, Bookmark::NONE)
    }

    #[inline(always)]
    pub(super) fn in_parts<'p>(
        place: &'p mut MaybeUninit<Self>,
        matrices: &Matrices<'a>,
        warm_start: Option<&[u32]>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
        bookmark: Bookmark<'_>,
    ) -> Result<&'p mut Self, Error> {
        Error::OptionUnused.unless(!options.steers())?;
        let workspace = &mut Workspace::in_parts(workspace, Self::words(matrices.items()), bookmark)?;
        let start = Start::new(matrices, warm_start, options.seed, workspace, bookmark)?;
        let search = Self::write(place, matrices, start, workspace);
        search.set_budget(options.budget);
        options.target.inspect(|&target| search.set_target(target as f64));
        Ok(search)
    }

    #[inline(never)]
    fn write<'p>(
        place: &'p mut MaybeUninit<Self>,
        matrices: &Matrices<'a>,
        start: Start<'a>,
        workspace: &mut Workspace<'a>,
    ) -> &'p mut Self {
        place.write(Self::from_start(matrices, start, workspace))
    }

    #[inline(always)]
    pub(crate) fn from_start(matrices: &Matrices<'a>, start: Start<'a>, workspace: &mut Workspace<'a>) -> Self {
        let (Start { best, cost, scaling, rng }, items) = (start, matrices.items());
        let mut keep = || Kept { places: workspace.take(items), energy: Energy::MAX };
        let (home, walk) = (keep(), Walk { best: keep(), priced: 0, steps: 0, last_gain: 0, tenure: items as u32 });
        Self {
            matrices: *matrices,
            scaling,
            tables: Tables::new(items, &scaling, workspace),
            loaded: 0,
            best,
            cost,
            target: None,
            home,
            walk,
            demon: 0,
            record: Energy::MAX,
            barren_walks: 0,
            rng,
            tally: Tally::blank(),
        }
    }

    /// Completes what [`from_start`](Self::from_start) has built.
    #[inline(never)]
    pub(crate) fn set_budget(&mut self, budget: Budget) {
        let pairs = self.best.len().pow(2) as u64;
        self.tally.best = scaled(self.cost, self.scale());
        self.tally.current = self.tally.best;
        self.tally.set_budget(budget, (TRIALS_A_PAIR * pairs).min(divide(MOST_PRICED, pairs)).max(1));
    }

    /// Stops the search at this cost or below, measured from the tables as given.
    pub fn set_target(&mut self, cost: f64) {
        self.target = Some(cost);
        if self.cost <= cost {
            self.tally.stop = Some(Stop::Target);
        }
    }

    /// The place of each item in the best assignment so far.
    pub fn best(&self) -> &[u32] {
        self.best
    }

    /// The cost of that assignment, from the tables as given.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The report's energies are about the costs times `2^scale`.
    pub fn scale(&self) -> i32 {
        self.scaling.scale()
    }

    #[inline]
    fn advance(&mut self) {
        let items = self.best.len();
        if items < 2 {
            self.tally.halt(Stop::Exhausted);
        } else if self.loaded < items {
            self.load();
        } else if self.walk.priced < items {
            self.tables.run(Job::Price(self.walk.priced));
            self.walk.priced += 1;
        } else if ((self.walk.steps - self.walk.last_gain) as usize) < items {
            self.step();
        } else {
            self.choose_home();
            self.set_out();
        }
    }

    #[inline(never)]
    fn load(&mut self) {
        self.tables.run(Job::Load(self.loaded, &self.matrices, &self.scaling));
        self.loaded += 1;
        if self.loaded < self.best.len() {
            return;
        }
        self.tables.run(Job::Jump(self.best));
        for kept in [&mut self.home, &mut self.walk.best] {
            kept.places.copy_from(self.best);
            kept.energy = self.tables.energy;
        }
        self.tally.best = self.tables.energy / 2;
    }

    fn step(&mut self) {
        let walk = &mut self.walk;
        walk.steps += 1;
        let bans = [0; 2].map(|_| walk.steps + 2 + below(&mut self.rng, walk.tenure));
        self.tables.run(Job::Step { now: walk.steps, record: walk.best.energy, bans });
        self.tally.trials += 1;
        self.tally.accepted += 1;
        self.tally.current = self.tables.energy / 2;

        if self.tables.energy < walk.best.energy {
            walk.best.places.copy_from(self.tables.places);
            walk.best.energy = self.tables.energy;
            walk.last_gain = walk.steps;
            if self.tally.current < self.tally.best {
                self.keep_best();
            }
        }
        self.tally.check();
    }

    fn keep_best(&mut self) {
        let cost = if self.scaling.is_exact && self.tally.current.unsigned_abs() >> f64::MANTISSA_DIGITS == 0 {
            libm::scalbn(self.tally.current as f64, -self.scale())
        } else {
            self.matrices.cost_in_parts(self.tables.places, Bookmark::NONE).unwrap_or(f64::INFINITY)
        };
        if cost < self.cost {
            self.best.copy_from(self.tables.places);
            self.cost = cost;
            self.tally.best = self.tally.current;
            self.target.inspect(|&target| self.set_target(target));
        }
    }

    fn choose_home(&mut self) {
        let rise = self.walk.best.energy - self.home.energy;
        self.barren_walks += 1;
        let is_fresh = self.record == Energy::MAX;
        if self.walk.best.energy < self.record {
            self.record = self.walk.best.energy;
            self.barren_walks = 0;
        }
        if rise <= self.demon || is_fresh {
            self.demon = (self.demon - rise.max(0)).max(0);
            self.home.places.copy_from(self.walk.best.places);
            self.home.energy = self.walk.best.energy;
        } else {
            self.demon += (rise >> CREDIT_BITS) + 1;
        }
    }

    /// Starts a walk from the home, with from an eighth to most of its items moved; or afresh.
    fn set_out(&mut self) {
        let (walk, items) = (&mut self.walk, self.best.len() as u32);
        walk.best.places.copy_from(self.home.places);
        let mut item = below(&mut self.rng, items);
        for _ in 0..2 + items / 8 + below(&mut self.rng, items - items / 4) {
            let next = below(&mut self.rng, items);
            walk.best.places.exchange(item, next);
            item = next;
        }
        if self.barren_walks > BARREN_WALKS_AN_ITEM * items {
            shuffle(walk.best.places, &mut self.rng);
            self.record = Energy::MAX;
        }
        self.tables.run(Job::Jump(walk.best.places));

        walk.best.energy = self.tables.energy;
        walk.priced = 0;
        walk.steps = 0;
        walk.last_gain = 0;
        walk.tenure = items / 4 + below(&mut self.rng, items);
        self.tally.current = self.tables.energy / 2;
        if self.tally.current < self.tally.best {
            self.keep_best();
        }
    }
}

impl Stepped for Swaps<'_> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    fn work(&mut self) {
        self.advance();
    }

    fn describe(&self) -> Report {
        let report = self.tally.report(Method::Tabu);
        let slow_set_up = report.slow_set_up && !matching::is_worthwhile(self.best.len());
        Report { demon: self.demon / 2, imprecise: self.scaling.is_imprecise, slow_set_up, ..report }
    }

    fn pass_target(&mut self) {
        self.tally.resume_own_target();
    }
}

search_by_steps!(Swaps<'_>);
