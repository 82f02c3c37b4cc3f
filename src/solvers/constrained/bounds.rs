//! Finding bounds for integer variables that have none of their own.
//!
//! Two arguments give a bound. If `2x + 5y <= 40` and neither is negative, no *feasible* assignment has x above 20.
//! And if x has a cost and serves only to meet `3x + y >= 10`, no *best* assignment needs x above 4.

use super::model::{MAX_VALUE, Model, Stated};
use crate::Error;
use crate::workspace::{Cells, Workspace, words};

/// Each bound is widened by this share of the numbers that it comes from, so that rounding cannot cut off a value.
const MARGIN: f64 = 1e-12;
/// How often the two arguments take turns. More turns would follow longer chains of costs, and take longer to fail.
const TURNS: usize = 16;

/// One side of a constraint, turned so that it reads `sum <= limit`.
#[derive(Clone, Copy)]
struct Inequality<'a> {
    row: Stated<'a>,
    sign: f64,
    limit: f64,
}

impl<'a> Inequality<'a> {
    /// The upper side of a row is number 0, and the lower side number 1.
    fn of(row: Stated<'a>, side: usize) -> Self {
        match side {
            0 => Self { row, sign: 1.0, limit: row.constraint.upper },
            _ => Self { row, sign: -1.0, limit: -row.constraint.lower },
        }
    }

    fn terms(&self) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let sign = self.sign;
        self.row.terms().filter(|term| term.1 != 0.0).map(move |(variable, coefficient)| (variable, sign * coefficient))
    }
}

/// Whether a bound is missing, or too far out to be searched.
fn is_open(bound: f64) -> bool {
    bound.abs() > f64::from(MAX_VALUE)
}

/// Which of a variable's two bounds makes its term least: 0 for the lower, and 1 for the upper.
fn low_end(coefficient: f64) -> usize {
    usize::from(coefficient < 0.0)
}

/// The least or the greatest sum of an inequality, apart from the terms that are unbounded.
#[derive(Default)]
struct Extreme {
    sum: f64,
    /// The sizes of its terms together.
    size: f64,
    unbounded: u32,
}

impl Extreme {
    /// `end` chooses a variable's bound by its coefficient.
    fn of(inequality: &Inequality<'_>, bounds: &[[f64; 2]], end: fn(f64) -> usize) -> Self {
        let mut extreme = Self::default();
        for (variable, coefficient) in inequality.terms() {
            let bound = bounds.at(variable).at(end(coefficient));
            if is_open(bound) {
                extreme.unbounded += 1;
            } else {
                extreme.sum += coefficient * bound;
                extreme.size += (coefficient * bound).abs();
            }
        }
        extreme
    }

    /// What is left of `limit` for the term whose bound is `own`, with a `margin` of 1 or -1 for rounding. It is `None`
    /// if another term is unbounded.
    fn room(&self, limit: f64, coefficient: f64, own: f64, margin: f64) -> Option<f64> {
        let others = if is_open(own) { self.sum } else { self.sum - coefficient * own };
        let room = limit - others + margin * MARGIN * (self.size + limit.abs() + coefficient.abs());
        (self.unbounded == u32::from(is_open(own))).then_some(room)
    }
}

struct Derivation<'m, 'w> {
    model: &'m Model<'m>,
    bounds: &'w mut [[f64; 2]],
    /// Where each row's members start.
    firsts: &'w mut [u32],
    /// The inequalities whose least sums wait for one open bound are a linked list. This is the first link of each
    /// bound's list, counted from 1.
    heads: &'w mut [[u32; 2]],
    /// An inequality's number, and the next link.
    links: &'w mut [[u32; 2]],
    /// For each inequality, how many open bounds its least sum waits for.
    waiting: &'w mut [u32],
    /// The first `ready_count` are inequalities that wait for one bound at most, and so can give another.
    ready: &'w mut [u32],
    ready_count: usize,
    /// The widest bounds that each variable needs, in order to meet its constraints whatever the others are.
    needs: &'w mut [[f64; 2]],
}

impl<'m> Derivation<'m, '_> {
    fn inequality(&self, number: usize) -> Inequality<'m> {
        Inequality::of(self.model.stated_at(number / 2, self.firsts.at(number / 2) as usize), number % 2)
    }

    fn link(&mut self) {
        let mut first = 0;
        let mut link_count = 0;
        for (index, constraint) in self.model.constraints.iter().enumerate() {
            self.firsts.put(index, first);
            first += constraint.count;
            for number in [2 * index, 2 * index + 1] {
                let inequality = self.inequality(number);
                if !constraint.is_hard() || inequality.limit.is_infinite() {
                    continue;
                }
                for (variable, coefficient) in inequality.terms() {
                    let end = low_end(coefficient);
                    if is_open(self.bounds.at(variable).at(end)) {
                        let mut heads = self.heads.at(variable);
                        self.links.put(link_count, [number as u32, heads.at(end)]);
                        link_count += 1;
                        heads.put(end, link_count);
                        self.heads.put(variable, heads);
                        self.waiting.update(number, |count| count + 1);
                    }
                }
                self.queue_if_ready(number);
            }
        }
    }

    fn queue_if_ready(&mut self, number: usize) {
        if self.waiting.at(number) <= 1 {
            self.ready.put(self.ready_count, number as u32);
            self.ready_count += 1;
        }
    }

    /// Sets an open bound to `value`, unless that is open too. It never crosses the variable's other bound.
    fn close(&mut self, variable: usize, end: usize, value: f64) -> bool {
        let mut bounds = self.bounds.at(variable);
        let [lower, upper] = bounds;
        let value = libm::fmin(libm::fmax(value, lower), upper);
        if !is_open(bounds.at(end)) || is_open(value) {
            return false;
        }
        bounds.put(end, value);
        self.bounds.put(variable, bounds);

        let mut link = self.heads.at(variable).at(end);
        while link != 0 {
            let [number, next] = self.links.at(link - 1);
            self.waiting.update(number, |count| count - 1);
            self.queue_if_ready(number as usize);
            link = next;
        }
        true
    }

    /// Closes the bounds beyond which a hard constraint is violated.
    fn close_by_feasibility(&mut self) {
        while let Some(last) = self.ready_count.checked_sub(1) {
            self.ready_count = last;
            let inequality = self.inequality(self.ready.at(last) as usize);
            let least = Extreme::of(&inequality, self.bounds, low_end);
            for (variable, coefficient) in inequality.terms() {
                let end = low_end(coefficient);
                if let Some(room) = least.room(inequality.limit, coefficient, self.bounds.at(variable).at(end), 1.0) {
                    self.close(variable, 1 - end, libm::floor(room / coefficient.abs()) * coefficient.signum());
                }
            }
        }
    }

    /// Closes the bounds beyond which a variable helps no constraint and gains nothing. Says whether there were any.
    fn close_by_cost(&mut self) -> bool {
        for (variable, needs) in self.needs.iter_mut().enumerate() {
            let cost = self.model.linear.get(variable).copied().unwrap_or(0.0);
            let endless_if = |gains: bool| if gains { f64::INFINITY } else { f64::NEG_INFINITY };
            *needs = [-endless_if(cost > 0.0), endless_if(cost < 0.0)];
        }
        for variable in self.model.terms.iter().flat_map(|term| [term.i, term.j]) {
            self.needs.put(variable, [f64::NEG_INFINITY, f64::INFINITY]);
        }

        let high_end = |coefficient| 1 - low_end(coefficient);
        for number in 0..self.waiting.len() {
            let inequality = self.inequality(number);
            let greatest = Extreme::of(&inequality, self.bounds, high_end);
            for (variable, coefficient) in inequality.terms().filter(|_| inequality.limit.is_finite()) {
                let own = self.bounds.at(variable).at(high_end(coefficient));
                let room = greatest.room(inequality.limit, coefficient, own, -1.0).unwrap_or(f64::NEG_INFINITY);
                let enough = libm::floor(room / coefficient.abs()) * coefficient.signum();
                self.needs.update(variable, |[lower, upper]| match low_end(coefficient) {
                    0 => [libm::fmin(lower, enough), upper],
                    _ => [lower, libm::fmax(upper, enough)],
                });
            }
        }

        let mut has_closed = false;
        for variable in 0..self.needs.len() {
            let [lower, upper] = self.needs.at(variable);
            // One that nothing draws up or down may as well be zero.
            let is_idle = lower == f64::INFINITY && upper == f64::NEG_INFINITY;
            has_closed |= self.close(variable, 1, if is_idle { 0.0 } else { upper });
            has_closed |= self.close(variable, 0, lower);
        }
        has_closed
    }
}

/// The workspace that [`derive_bounds`] needs. It is less than a search of the same model does.
pub fn derive_bounds_words(model: &Model<'_>) -> usize {
    let by_variable = words::<[u32; 2]>(model.variables) + words::<[f64; 2]>(model.variables);
    let rows = model.constraints.len();
    let by_row = words::<u32>(rows) + words::<[u32; 2]>(rows) + words::<[u32; 4]>(rows);
    by_variable + by_row + words::<[u32; 4]>(model.members.len())
}

/// Replaces each of these `bounds` that is infinite, or further from zero than [`MAX_VALUE`], by one that follows from
/// the constraints and the objective. A best assignment lies within the new bounds. Where none follows, the bound is
/// left as it is. The model's own `bounds` are not read. The time is in proportion to the size of the model.
///
/// # Errors
/// The model fails its [check](Model::check), there is not one pair of bounds in order for each variable, or the
/// workspace is short.
pub fn derive_bounds(model: &Model<'_>, bounds: &mut [[f64; 2]], workspace: &mut [u64]) -> Result<(), Error> {
    model.check()?;
    Error::Length.unless(bounds.len() == model.variables)?;
    Error::Range.unless(bounds.iter().all(|[lower, upper]| lower <= upper))?;
    let workspace = &mut Workspace::new(workspace, derive_bounds_words(model))?;
    let rows = model.constraints.len();
    let mut derivation = Derivation {
        model,
        bounds,
        firsts: workspace.take(rows),
        heads: workspace.take(model.variables),
        links: workspace.take(2 * model.members.len()),
        waiting: workspace.take(2 * rows),
        ready: workspace.take(4 * rows),
        ready_count: 0,
        needs: workspace.take(model.variables),
    };

    derivation.link();
    derivation.close_by_feasibility();
    for _ in 0..TURNS {
        if !derivation.close_by_cost() {
            break;
        }
        derivation.close_by_feasibility();
    }
    Ok(())
}
