//! Taking out a variable that a maximum defines: an overtime `max(0, f)`, or a distance `max(f, -f)`.
//!
//! Its cost presses it towards a bound, and only its rows hold it back. So it can stay at that bound if those rows
//! become soft, with its cost as their penalty. The search then never has to move it along with the others.

use super::super::reduced::{Entry, Row, Slot, Traits, is_open};
use super::Presolve;
use crate::workspace::Cells;

impl Presolve<'_> {
    /// Looks for such a variable among those whose last row this is. It tries the one that reaches furthest.
    #[inline(never)]
    pub(super) fn substitute_maximum(&mut self, index: usize) -> Option<()> {
        let row = self.rows.at(index);
        let candidates = self.of(&row).iter().filter(|entry| self.is_candidate(entry.index as usize, index));
        let widest =
            candidates.reduce(|widest, next| if self.reach(next) > self.reach(widest) { next } else { widest });
        let candidate = widest?.index as usize;
        let first = self.usage.at(candidate).first_row.get()?;
        let length = |row: Row| row.end - row.first;
        (length(self.rows.at(first)) == length(row)).then_some(())?;

        let [one, other] = [self.softened(first, candidate)?, self.softened(index, candidate)?];
        (first == index || self.are_opposite([&one, &other], candidate)).then_some(())?;
        self.rows.put(first, one);
        self.rows.put(index, other);
        self.change(candidate, |variable| [variable.lower, variable.upper] = [variable.cheapest(); 2]);
        self.changes += 1;
        Some(())
    }

    /// Counts the variables with a range that are the maximum of several sums, and notes the last.
    pub(super) fn note_maximum(&mut self, index: usize) {
        if self.is_held_back(index) && self.usage.at(index).count > 1 && !self.variables.at(index).is_binary() {
            self.maximum = if self.maxima == 0 { Slot::of(index) } else { Slot::NONE };
            self.maxima += 1;
        }
    }

    /// Whether a variable has a cost, and its rows keep it only from getting cheaper.
    fn is_held_back(&self, index: usize) -> bool {
        let variable = self.variables.at(index);
        let is_plain = !(variable.is_fixed() || variable.is_quadratic() || variable.traits.has(Traits::AUXILIARY));
        let only_helps = self.usage.at(index).blocked == if variable.cost > 0.0 { [1, 0] } else { [0, 1] };
        is_plain && only_helps && variable.cost != 0.0
    }

    /// Whether it is held back only by this `row` and by at most one before it.
    fn is_candidate(&self, index: usize, row: usize) -> bool {
        let usage = self.usage.at(index);
        let is_last = usage.count == 1 + u32::from(usage.first_row != Slot::of(row)) && usage.pinned == 0;
        is_last && self.is_held_back(index) && !is_open(self.variables.at(index).cheapest())
    }

    /// How much of a violation a variable can make up for.
    fn reach(&self, entry: &Entry) -> f64 {
        let variable = self.variables.at(entry.index);
        let is_open = is_open(variable.bound(variable.cost > 0.0));
        if is_open { f64::INFINITY } else { entry.coefficient.abs() * (variable.upper - variable.lower) }
    }

    /// The row as a soft one, if `candidate` can make up for any violation of it exactly.
    fn softened(&self, index: usize, candidate: usize) -> Option<Row> {
        let (row, variable) = (self.rows.at(index), self.variables.at(candidate));
        let coefficient = self.coefficient(&row, candidate)?;
        let is_exact = !variable.is_integer() || row.traits.has(Traits::WHOLE) && coefficient.abs() == 1.0;
        let worst = self.overshoot(&row, if row.upper.is_finite() { 1.0 } else { -1.0 });
        let can_follow = worst <= self.reach(&Entry { coefficient, index: candidate as u32 });
        let weight = (variable.cost / coefficient).abs();
        (row.is_hard() && row.binds() && is_exact && can_follow).then_some(Row {
            power: 1,
            weight,
            paid_by: Slot::of(candidate),
            ..row
        })
    }

    fn coefficient(&self, row: &Row, variable: usize) -> Option<f64> {
        self.of(row).iter().find(|entry| entry.index as usize == variable).map(|entry| entry.coefficient)
    }

    /// Whether two rows ask `candidate` to be at least some `f` and `-f`, so that only one can be violated at a time.
    fn are_opposite(&self, rows: [&Row; 2], candidate: usize) -> bool {
        // Each is scaled to `candidate + rest >= limit`.
        let [(one, one_limit), (other, other_limit)] = rows.map(|row| {
            let own = self.coefficient(row, candidate).unwrap_or(1.0);
            let rest = self.of(row).iter().filter(move |entry| entry.index as usize != candidate);
            let limit = if row.upper.is_finite() { row.upper } else { row.lower };
            (rest.map(move |&Entry { coefficient, index }| (index, coefficient / own)), limit / own)
        });
        let variable = self.variables.at(candidate);
        let overlap = (one_limit + other_limit - 2.0 * variable.cheapest()) * variable.cost;
        // What one defines would depend on how far the other has moved the candidate.
        let defines = rows.iter().any(|row| row.defines != Slot::NONE);
        overlap <= 0.0 && !defines && one.eq(other.map(|(index, coefficient)| (index, -coefficient)))
    }
}
