//! Taking out a variable that a maximum defines: an overtime `max(0, f)`, or a distance `max(f, -f)`.
//!
//! Its cost presses it towards a bound, and only its rows hold it back. So it can stay at that bound if those rows
//! become soft, with its cost as their penalty. The search then never has to move it along with the others.

use super::super::reduced::{Entry, Row, Slot, Traits, Variable, is_open};
use super::Presolve;
use crate::workspace::Cells;

impl Presolve<'_> {
    /// Looks for such a variable among those whose last row this is.
    #[inline(never)]
    pub(super) fn substitute_maximum(&mut self, index: usize) {
        let row = self.rows.at(index);
        for at in row.first..row.end {
            let candidate = self.entries.at(at).index as usize;
            let usage = self.usage.at(candidate);
            let Some(first) = usage.first_row.get() else { continue };
            if usage.count != 1 + u32::from(first != index) || usage.pinned != 0 {
                continue;
            }
            let [Some(one), Some(other)] = [first, index].map(|row| self.softened(row, candidate)) else { continue };
            if first == index || self.are_opposite([&one, &other], candidate) {
                self.rows.put(first, one);
                self.rows.put(index, other);
                self.change(candidate, |variable| [variable.lower, variable.upper] = [cheapest(variable); 2]);
                self.changes += 1;
                return;
            }
        }
    }

    /// The row as a soft one, if `candidate` can make up for any violation of it, exactly and at a cost.
    fn softened(&self, index: usize, candidate: usize) -> Option<Row> {
        let row = self.rows.at(index);
        let variable = self.variables.at(candidate);
        let is_plain = !variable.is_quadratic() && !variable.traits.has(Traits::AUXILIARY);
        let is_free = is_plain && variable.cost != 0.0 && !variable.is_fixed();
        (is_free && !is_open(cheapest(&variable)) && row.is_hard()).then_some(())?;

        let coefficient = self.coefficient(&row, candidate)?;
        let rises = variable.cost > 0.0;
        let only_helps = row.blocks(coefficient, !rises) && !row.blocks(coefficient, rises);
        let is_exact = !variable.is_integer() || row.traits.has(Traits::WHOLE) && coefficient.abs() == 1.0;
        (only_helps && is_exact).then_some(())?;

        let worst = if row.upper.is_finite() { self.overshoot(&row, 1.0) } else { self.overshoot(&row, -1.0) };
        let can_follow =
            is_open(variable.bound(rises)) || worst <= coefficient.abs() * (variable.upper - variable.lower);
        let weight = (variable.cost / coefficient).abs();
        can_follow.then_some(Row { power: 1, weight, paid_by: Slot::of(candidate), ..row })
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
        let overlap = (one_limit + other_limit - 2.0 * cheapest(&variable)) * variable.cost;
        // What one defines would depend on how far the other has moved the candidate.
        let defines = rows.iter().any(|row| row.defines != Slot::NONE);
        overlap <= 0.0 && !defines && one.eq(other.map(|(index, coefficient)| (index, -coefficient)))
    }
}

/// The bound that a variable's cost presses it towards.
fn cheapest(variable: &Variable) -> f64 {
    variable.bound(variable.cost < 0.0)
}
