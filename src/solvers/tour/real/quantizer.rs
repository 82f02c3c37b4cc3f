//! From the real costs of a table to integers.
//!
//! ```text
//!  energy                                   ,------  wall: infinity
//!    |                      ,--------------'
//!    |                     /  barrier: finite, but too large to scale
//!    |                    /
//!    |                   /  in proportion
//!    '------------------'---|--------------|-------  cost
//!                          knee        barrier_top
//! ```
//!
//! No leg longer than a known route can be in a better one, so costs far above the legs that a route
//! needs may all count the same. The knee is high enough that one barrier outweighs all of those legs, and
//! one wall outweighs a whole route of barriers.

use super::bits::is_below;
use super::spacing::{Spacing, ordinary_scale};
use crate::bookmark::Bookmark;
use crate::octaves::{self, Octaves, octave, times};
use crate::solvers::tour::costs::{Rounding, truncate};
use crate::workspace::Cells;
use crate::{Energy, Error, MAX_ENERGY};
use libm::{fmax, fmin};

/// Costs this many octaves above all lower ones do not count when the scale is chosen.
const GAP: i32 = 4;
/// Two costs that differ by less than this share are the same but for rounding.
const NOISE: f64 = 1.0 / (1u64 << 48) as f64;
/// A second choice that costs this many times the first is taken for a forbidden leg.
const LEAP: f64 = 1024.0;
/// Without a route to go by, its longest leg is taken to be at most this times the longest that is certain.
const GUESS_MARGIN: f64 = 4096.0;

/// A square table, row by row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Table<'a> {
    pub cells: &'a [f64],
    pub cities: usize,
}

impl Table<'_> {
    #[inline(always)]
    pub fn at(&self, from: usize, to: usize) -> f64 {
        self.cells.at(from * self.cities + to)
    }

    fn row(&self, from: usize) -> impl Iterator<Item = f64> {
        (0..self.cities).filter(move |&to| to != from).map(move |to| self.at(from, to))
    }

    /// The effort of reading a row.
    fn effort(&self) -> usize {
        150 * self.cities
    }

    /// The least finite `measure` of the costs from a city, of those above `floor`.
    fn least(&self, from: usize, measure: impl Fn(f64) -> f64, floor: f64) -> Option<f64> {
        let mut least = f64::INFINITY;
        for (to, &cost) in self.cells.part(from * self.cities, (from + 1) * self.cities).iter().enumerate() {
            if is_below(measure(cost), least) && is_below(floor, measure(cost)) && to != from {
                least = measure(cost);
            }
        }
        least.is_finite().then_some(least)
    }

    /// How much dearer the second choice from a city is than the first, unless it is as good as forbidden.
    fn gap(&self, from: usize) -> Option<f64> {
        let cheapest = self.least(from, |cost| cost, f64::NEG_INFINITY)?;
        let gap = self.least(from, |cost| cost, cheapest + NOISE * cheapest.abs())? - cheapest;
        (gap.is_finite() && (cheapest <= 0.0 || gap < LEAP * cheapest)).then_some(gap)
    }

    /// The octave of the rows' smallest costs, from which the bulk starts.
    #[inline(never)]
    fn cheap_octave(&self, bookmark: Bookmark<'_>) -> Result<i32, Error> {
        let sizes = Spacing::measure(self.cities, bookmark, &|from| Ok(self.least(from, f64::abs, 0.0)))?;
        Ok(sizes.map_or(0, |sizes| sizes.fine))
    }

    /// The dearest leg that every closed tour has: a city's cheapest way in, or out.
    fn bottleneck(&self, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        let way_in = |to| (0..self.cities).filter(|&from| from != to).map(|from| self.at(from, to)).reduce(fmin);
        bookmark.fold(self.cities, 3 * self.effort(), 0.0, |dearest, city| {
            let cheapest = [way_in(city), self.row(city).reduce(fmin)].into_iter().flatten();
            cheapest.filter(|cost| cost.is_finite()).fold(dearest, fmax)
        })
    }

    /// The least and the greatest of the costs above `low`, up to `high`.
    #[inline(never)]
    fn span(&self, low: f64, high: f64, bookmark: Bookmark<'_>) -> Result<[f64; 2], Error> {
        bookmark.fold(self.cities, 2 * self.effort(), [f64::INFINITY, f64::NEG_INFINITY], |span, from| {
            let costs = self.row(from).filter(|&cost| low < cost && cost <= high);
            costs.fold(span, |[least, greatest], cost| [fmin(least, cost), fmax(greatest, cost)])
        })
    }

    /// The size of the largest cost below `limit`.
    fn largest_below(&self, limit: f64, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        let [least, greatest] = self.span(f64::NEG_INFINITY, limit.next_down(), bookmark)?;
        Ok(fmax(fmax(-least, greatest), 0.0))
    }

    /// Whether the costs above `low`, up to `high`, are all equal.
    fn has_one_value(&self, low: f64, high: f64, bookmark: Bookmark<'_>) -> Result<bool, Error> {
        self.span(low, high, bookmark).map(|[least, greatest]| least >= greatest)
    }

    /// A route has fewer legs than two to this power.
    fn leg_bits(&self) -> i32 {
        (usize::BITS - self.cities.leading_zeros()) as i32
    }
}

/// What one pass over a table shows.
#[derive(Clone, Copy)]
struct Survey {
    /// The size of the largest finite cost, and of the most negative.
    largest: f64,
    most_negative: f64,
    /// The highest octave before the first gap above the cheap costs.
    bulk: i32,
    is_integer: bool,
    has_infinity: bool,
}

impl Survey {
    #[inline(never)]
    fn of(table: &Table<'_>, cheap: i32, bookmark: Bookmark<'_>) -> Result<Self, Error> {
        let blank = Self { largest: 0.0, most_negative: 0.0, bulk: cheap, is_integer: true, has_infinity: false };
        let mut state = (blank, octaves::EMPTY);
        bookmark.parts(table.cities, table.effort(), &mut state, |(found, occupied), part| {
            let mut survey = *found;
            for from in part {
                let row = table.cells.part(from * table.cities, (from + 1) * table.cities);
                for costs in [row.part(0, from), row.part(from + 1, row.len())] {
                    costs.iter().try_for_each(|&cost| survey.add(cost, occupied))?;
                }
            }
            *found = survey;
            Ok(())
        })?;

        let mut survey = state.0;
        for level in octaves::members(&state.1) {
            if level <= survey.bulk + GAP {
                survey.bulk = survey.bulk.max(level);
            }
        }
        Ok(survey)
    }

    /// After the first few costs, every branch here goes the same way.
    #[inline(always)]
    fn add(&mut self, cost: f64, occupied: &mut Octaves) -> Result<(), Error> {
        if !cost.is_finite() {
            self.has_infinity = true;
            return Error::NotFinite.unless(cost > 0.0);
        }
        if is_below(self.largest, cost.abs()) {
            self.largest = cost.abs();
        }
        if cost.is_sign_negative() && -cost > self.most_negative {
            self.most_negative = -cost;
        }
        self.is_integer = self.is_integer && (octave(cost) > 52 || truncate(cost) as f64 == cost);
        octaves::insert(occupied, octave(cost));
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Quantizer {
    /// `2^scale`.
    factor: f64,
    /// Added before the fraction is dropped. It is zero for integer costs, the largest of which it would change.
    half: f64,
    knee: f64,
    barrier_top: f64,
    pub scale: i16,
    /// A barrier and a wall cost two to these powers.
    barrier_bits: u8,
    wall_bits: u8,
    /// No cost is rounded.
    is_integer: bool,
    /// Rounding hides differences between cheap legs.
    blurred: bool,
    /// Routes that have barriers still compare as their real lengths do.
    ordered: bool,
}

impl Quantizer {
    /// The integers for a route whose dearest finite leg is `longest`; if that is not known, for a guess at it.
    #[inline(always)]
    pub fn new(table: &Table<'_>, longest: Option<f64>, bookmark: Bookmark<'_>) -> Result<Self, Error> {
        let survey = bookmark.once(|| Survey::of(table, table.cheap_octave(bookmark)?, bookmark))?;
        Self::choose(table, &survey, longest, bookmark)
    }

    // Out of line, so that a small stack does not hold it during the survey.
    #[inline(never)]
    fn choose(table: &Table<'_>, survey: &Survey, longest: Option<f64>, bookmark: Bookmark<'_>) -> Result<Self, Error> {
        let spacing = Spacing::measure(table.cities, bookmark, &|from| Ok(table.gap(from)))?;
        let wanted = if survey.is_integer && survey.bulk <= 32 || survey.largest == 0.0 {
            0
        } else {
            let ordinary = ordinary_scale(survey.bulk);
            let refined = spacing.map_or(ordinary, |spacing| spacing.refine(ordinary).min(spacing.finest_scale()));
            if survey.is_integer { refined.min(0) } else { refined }
        };

        // One step up outweighs a whole route on the step below, negative legs included.
        let step_bits = table.leg_bits() + 1;
        let wall_bits = MAX_ENERGY.ilog2() as i32 - table.leg_bits();
        let mut barrier_bits = if survey.has_infinity { wall_bits - step_bits } else { wall_bits };
        let mut barrier_top = f64::MAX;
        let mut scale = wanted;

        let saturates = octave(survey.largest) + wanted > barrier_bits;
        if saturates {
            let needed = longest.map_or_else(|| table.bottleneck(bookmark), Ok)?;
            let mut kept = if longest.is_some() { needed } else { fmin(needed * GUESS_MARGIN, survey.largest) };

            // If the route needs one huge value that stands apart from all others, that can be the barrier.
            let step = libm::scalbn(1.0, step_bits);
            if octave(needed) + step_bits + wanted > barrier_bits
                && table.has_one_value(needed / step, fmin(needed * step, f64::MAX), bookmark)?
            {
                kept = table.largest_below(needed, bookmark)?;
                if needed < survey.largest {
                    barrier_top = needed;
                    barrier_bits = wall_bits - step_bits;
                }
            }
            let kept = fmax(kept, survey.most_negative);
            let beneath_barrier = barrier_bits - step_bits - octave(kept);
            let all_in_proportion = barrier_bits - octave(survey.largest);
            scale = wanted.min(beneath_barrier.max(all_in_proportion));
        }

        let knee = fmin(libm::scalbn(1.0, barrier_bits - scale), f64::MAX);
        let is_integer = survey.is_integer && scale == 0;
        let ordered = survey.largest <= knee
            || table.has_one_value(knee, f64::MAX, bookmark)?
                && table.largest_below(knee, bookmark)? <= libm::scalbn(knee, -step_bits);
        Ok(Self {
            factor: libm::scalbn(1.0, scale),
            half: if is_integer { 0.0 } else { 0.5 },
            knee,
            barrier_top,
            scale: scale as i16,
            barrier_bits: barrier_bits as u8,
            wall_bits: wall_bits as u8,
            is_integer,
            blurred: !is_integer && spacing.is_some_and(|spacing| spacing.is_blurred(scale)),
            ordered,
        })
    }

    /// Whether every route compares as its real length does, so that no other choice could be better.
    pub fn is_faithful(&self) -> bool {
        self.ordered && !self.blurred
    }

    #[inline(always)]
    pub fn energy(&self, cost: f64) -> Energy {
        if cost > self.knee {
            return 1 << if cost <= self.barrier_top { self.barrier_bits } else { self.wall_bits };
        }
        let scaled = times(cost, self.factor);
        truncate(scaled + self.half.copysign(scaled))
    }

    pub fn rounding(&self, legs: usize, length: Energy) -> Rounding {
        let mut rounding = if self.is_integer { Rounding::NONE } else { Rounding::of_each_leg(legs, self.blurred) };
        // Negative legs cannot bring a route with a barrier below half of one.
        let barrier_free = 1 << (self.barrier_bits - 1);
        if !self.ordered && length >= barrier_free {
            rounding.slack += length - barrier_free + 1;
            rounding.imprecise = true;
        }
        rounding
    }
}
