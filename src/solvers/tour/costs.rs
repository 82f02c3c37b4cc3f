//! Where distances come from.

use super::walk::legs;
use super::{City, MAX_CITIES, wide};
use crate::bookmark::{Bookmark, WHOLE};
use crate::sum::Sum;
use crate::workspace::Cells;
use crate::{Energy, Error, Fixed, LEAN, MAX_ENERGY};

/// What turning real costs into integers may have done to a route.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rounding {
    /// A route whose energy is lower by this much is no longer in the caller's own units.
    pub slack: Energy,
    /// Whether the costs span so wide a range that rounding could change which route is best.
    pub imprecise: bool,
}

impl Rounding {
    pub(super) const NONE: Self = Self { slack: 0, imprecise: false };

    /// Half a unit on each of the `legs` of either route.
    pub(super) fn of_each_leg(legs: usize, imprecise: bool) -> Self {
        Self { slack: legs as Energy + 1, imprecise }
    }
}

/// `value as Energy`, within [`MAX_ENERGY`], in half the instructions: this is in every search's hot loop.
#[inline(always)]
#[allow(unsafe_code)]
pub(super) fn truncate(value: f64) -> Energy {
    const LIMIT: f64 = MAX_ENERGY as f64;
    if LEAN {
        return Fixed::from_scaled(value, -16).to_bits().clamp(-MAX_ENERGY, MAX_ENERGY);
    }
    let value = if value < LIMIT { value } else { LIMIT };
    let value = if value > -LIMIT { value } else { -LIMIT };
    // SAFETY: it is in range, and not NaN, which fails the first comparison.
    unsafe { value.to_int_unchecked() }
}

/// The nearest `i32`.
pub(crate) fn saturate(cost: Energy) -> i32 {
    cost.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

/// The cost of travelling between cities. An answer must not change during a search.
pub trait Costs {
    /// How many cities there are.
    fn cities(&self) -> usize;

    /// The cost of going from one city to another. They are never the same city.
    fn cost(&self, from: City, to: City) -> i32;

    /// The cost that searches add up: `cost`, unless that had to saturate. No route may come to more
    /// than [`MAX_ENERGY`].
    #[inline(always)]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        self.cost(from, to).into()
    }

    /// `wide_cost` if that is below `limit`, and else any value from `limit` up to it, which may be quicker to find.
    /// `i32::MAX` is no limit.
    #[doc(hidden)]
    #[inline(always)]
    fn lazy_cost(&self, from: City, to: City, _limit: i32) -> Energy {
        self.wide_cost(from, to)
    }

    /// A cheap lower bound on the change in length when the legs `a b` and `c d` give way to `a c` and `b d`.
    #[inline(always)]
    fn least_change(&self, _cities: [City; 4]) -> Energy {
        Energy::MIN
    }

    /// The cities, if costs are the rounded straight lines between these points; else none. It stands in for
    /// `least_change`, whose code firmware would link even with moves that never ask.
    #[doc(hidden)]
    #[inline(always)]
    fn plane(&self) -> &[[i32; 2]] {
        &[]
    }

    /// Whether every trip costs the same in both directions.
    fn symmetric(&self) -> bool {
        true
    }

    /// A place for the city, such that near places are cheap to travel between. Places may differ
    /// by at most 2²⁹ on each axis. Without them, finding neighbours takes `n²` calls of `cost`.
    fn position(&self, _city: City) -> Option<[i32; 3]> {
        None
    }

    /// What a step of the straight line between two positions costs at the least, but for rounding of both. Zero is
    /// always true.
    #[doc(hidden)]
    fn least_rate(&self) -> f32 {
        0.0
    }

    /// Costs are the caller's own units times `2^scale`.
    fn scale(&self) -> i32 {
        0
    }

    /// The cost in the caller's own units, if that is not simply `cost`.
    fn exact(&self, _from: City, _to: City) -> Option<f64> {
        None
    }

    /// What rounding may have done to a route whose costs add up to `length`.
    fn rounding(&self, _length: Energy) -> Rounding {
        Rounding::NONE
    }

    /// An energy that every route reaches whose length, in the caller's own units, is at most `length`.
    /// Slightly longer ones may reach it too, which [`Verified`](crate::Verified) tells apart.
    fn target(&self, length: f64) -> Energy
    where
        Self: Sized,
    {
        let scaled = libm::floor(libm::scalbn(length, self.scale())) as Energy;
        // A long route may round to `length` from more than one unit above it.
        let last_digit = (scaled.unsigned_abs() >> (f64::MANTISSA_DIGITS - 1)) as Energy;
        scaled.saturating_add(self.rounding(0).slack + last_digit)
    }

    /// The length of `tour` in the caller's own units, with the trip home unless it is `open`.
    fn length(&self, tour: &[City], open: bool) -> f64
    where
        Self: Sized,
    {
        add_up(self, 0, Bookmark::NONE, |visit| legs(&tour, open, visit)).unwrap_or_default()
    }

    /// What the tuned search adds to each edge at a node.
    #[doc(hidden)]
    #[inline(always)]
    fn potential(&self, _node: Node) -> Energy
    where
        Self: Sized,
    {
        0
    }

    /// What the tuned search may use the edge between two nodes for.
    #[doc(hidden)]
    #[inline(always)]
    fn bond(&self, _from: Node, _to: Node) -> Bond
    where
        Self: Sized,
    {
        Bond::Any
    }

    /// Positions this far apart never have a bond of [`Bond::Any`].
    #[doc(hidden)]
    #[inline(always)]
    fn horizon(&self) -> u32
    where
        Self: Sized,
    {
        u32::MAX
    }
}

/// What an edge is good for. It cannot be named outside this crate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bond {
    None,
    /// It may be a candidate, but the greedy start leaves it out.
    Candidate,
    Any,
}

/// A node of the tuned search. It cannot be named outside this crate, which keeps `potential` private.
pub struct Node(pub(crate) City);

impl<C: Costs + ?Sized> Costs for &C {
    #[inline(always)]
    fn least_change(&self, cities: [City; 4]) -> Energy {
        (**self).least_change(cities)
    }
    #[inline(always)]
    fn plane(&self) -> &[[i32; 2]] {
        (**self).plane()
    }
    fn cities(&self) -> usize {
        (**self).cities()
    }
    #[inline(always)]
    fn cost(&self, from: City, to: City) -> i32 {
        (**self).cost(from, to)
    }
    #[inline(always)]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        (**self).wide_cost(from, to)
    }
    #[inline(always)]
    fn lazy_cost(&self, from: City, to: City, limit: i32) -> Energy {
        (**self).lazy_cost(from, to, limit)
    }
    fn symmetric(&self) -> bool {
        (**self).symmetric()
    }
    #[inline(always)]
    fn position(&self, city: City) -> Option<[i32; 3]> {
        (**self).position(city)
    }
    fn least_rate(&self) -> f32 {
        (**self).least_rate()
    }
    fn scale(&self) -> i32 {
        (**self).scale()
    }
    fn exact(&self, from: City, to: City) -> Option<f64> {
        (**self).exact(from, to)
    }
    fn rounding(&self, length: Energy) -> Rounding {
        (**self).rounding(length)
    }
}

/// The sum, in the caller's own units, of the legs that `walk` visits. A bookmark splits the first `most`.
pub(crate) fn add_up(
    costs: &(impl Costs + ?Sized),
    most: usize,
    bookmark: Bookmark<'_>,
    walk: impl FnOnce(&mut dyn FnMut(City, City)),
) -> Result<f64, Error> {
    let mut length = Sum::ZERO;
    // The walk takes its share of each part.
    bookmark.parts(most.max(1), WHOLE / 2, &mut length, |length, part| {
        let mut leg = 0;
        walk(&mut |from, to| {
            if part.contains(&leg.min(most.saturating_sub(1))) {
                length.add(costs.exact(from, to).unwrap_or_else(|| costs.wide_cost(from, to) as f64));
            }
            leg += 1;
        });
        Ok(())
    })?;
    Ok(length.value())
}

/// The length of the closed tour `order`.
pub(super) fn cycle_length(order: &[City], cost: impl Fn(City, City) -> Energy) -> Energy {
    let [_, .., mut previous] = *order else { return 0 };
    order.iter().map(|&city| cost(core::mem::replace(&mut previous, city), city)).sum()
}

/// Checks the shape of a square table, and says whether it is symmetric.
pub(crate) fn is_symmetric<T: Copy + Default + PartialEq>(
    table: &[T],
    cities: usize,
    bookmark: Bookmark<'_>,
) -> Result<bool, Error> {
    Error::TooLarge.unless(cities <= MAX_CITIES)?;
    Error::Length.unless(cities.checked_mul(cities) == Some(table.len()))?;
    let effort = 10 * size_of::<T>() * cities;
    bookmark.all(cities, effort, |a| (0..a).all(|b| table.at(a * cities + b) == table.at(b * cities + a)))
}

/// A square table of integer costs, row by row. The diagonal is ignored.
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a> {
    table: &'a [i32],
    cities: usize,
    symmetric: bool,
}

impl<'a> Matrix<'a> {
    /// Borrows `table`, and finds out whether it is symmetric.
    ///
    /// # Errors
    /// The table is not `cities × cities`.
    pub fn new(table: &'a [i32], cities: usize) -> Result<Self, Error> {
        Self::in_parts(table, cities, Bookmark::NONE)
    }

    #[doc(hidden)]
    pub fn in_parts(table: &'a [i32], cities: usize, bookmark: Bookmark<'_>) -> Result<Self, Error> {
        Ok(Self { table, cities, symmetric: is_symmetric(table, cities, bookmark)? })
    }
}

impl Costs for Matrix<'_> {
    fn cities(&self) -> usize {
        self.cities
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn cost(&self, from: City, to: City) -> i32 {
        self.table.at(wide(from) as usize * self.cities + wide(to) as usize)
    }

    fn symmetric(&self) -> bool {
        self.symmetric
    }
}

/// Costs from a function.
#[derive(Clone, Copy, Debug)]
pub struct CostFn<F> {
    function: F,
    cities: usize,
    symmetric: bool,
}

impl<F: Fn(City, City) -> i32> CostFn<F> {
    /// Borrows nothing, and asks `function` about every pair to find out whether it is symmetric.
    pub fn new(cities: usize, function: F) -> Self {
        Self { symmetric: Self::is_symmetric(cities, &function, Bookmark::NONE) == Ok(true), function, cities }
    }

    #[doc(hidden)]
    pub fn in_parts(cities: usize, function: F, bookmark: Bookmark<'_>) -> Result<Self, Error> {
        Ok(Self { symmetric: Self::is_symmetric(cities, &function, bookmark)?, function, cities })
    }

    fn is_symmetric(cities: usize, function: &F, bookmark: Bookmark<'_>) -> Result<bool, Error> {
        let is_mirrored = |a: City| (0..a).all(|b| function(a, b) == function(b, a));
        bookmark.all(if cities <= MAX_CITIES { cities } else { 0 }, WHOLE, |a| is_mirrored(a as City))
    }

    /// Takes the caller's word that `function` is symmetric, and asks it nothing yet.
    pub const fn new_symmetric(cities: usize, function: F) -> Self {
        Self { function, cities, symmetric: true }
    }
}

impl<F: Fn(City, City) -> i32> Costs for CostFn<F> {
    fn cities(&self) -> usize {
        self.cities
    }

    #[inline(always)]
    fn cost(&self, from: City, to: City) -> i32 {
        (self.function)(from, to)
    }

    fn symmetric(&self) -> bool {
        self.symmetric
    }
}
