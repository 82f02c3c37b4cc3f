//! The best assignment in the caller's own variables. Postsolve takes a pass over the model, so it may lag a little
//! behind the search.

use super::model::{Model, NO_BOUND, Value};
use super::number::{greater, lesser};
use super::reduced::Reduced;
use crate::Error;
use crate::bookmark::Bookmark;
use crate::workspace::{Cells, Workspace};

/// The start is beaten only by this share of its energy, since the search's own measure is rounded.
const CLEAR_GAIN: f64 = 1e-13;

/// How good an assignment is.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    /// Zero if it is feasible.
    pub shortfall: i64,
    /// Without the model's offset.
    pub energy: f64,
}

#[derive(Default)]
pub(super) struct Outcome<'a, V> {
    pub values: &'a mut [V],
    pub score: Score,
    /// That of the search's best assignment, if it is better than `values`.
    unwritten: Option<Score>,
    /// How often the search has offered a better assignment.
    pub improvements: u64,
}

impl<'a, V: Value> Outcome<'a, V> {
    /// It begins as the warm start, or else as near to zero as the bounds allow.
    #[inline(never)]
    pub fn start(
        &mut self,
        model: &Model<'_, V>,
        workspace: &mut Workspace<'a>,
        bookmark: Bookmark<'_>,
    ) -> Result<(), Error> {
        self.values = workspace.take(model.variables);
        bookmark.each(model.variables, 1200, |variable| {
            let given = model.warm_start.map(|given| given.at(variable));
            self.values.put(variable, given.unwrap_or_else(|| within_bounds(model, variable, 0.0)));
            Ok(())
        })?;
        self.score.shortfall = i64::from(!model.satisfies(self.values, bookmark)?);
        self.score.energy = model.energy_of(self.values, 0.0, bookmark)?;
        Ok(())
    }

    /// The score of the best assignment, whether or not it has been written.
    pub fn latest(&self) -> Score {
        self.unwritten.unwrap_or(self.score)
    }

    /// Notes that the search has a new best assignment, and says whether that is now the best of all. A feasible start
    /// may be better, since presolve can cut it off.
    pub fn offer(&mut self, score: Score) -> bool {
        let to_beat = self.score.energy - CLEAR_GAIN * self.score.energy.abs();
        let has_rival = self.improvements == 0 && self.score.shortfall == 0;
        let is_best = !has_rival || score.shortfall == 0 && score.energy < to_beat;
        if is_best {
            self.unwritten = Some(score);
            self.improvements += 1;
        }
        is_best
    }

    /// Catches up with the search, whose `best` assignment is one of the `reduced` model. Says whether it lagged.
    #[inline(never)]
    pub fn write(&mut self, model: &Model<'_, V>, reduced: &Reduced<'_>, best: &[f64]) -> bool {
        let Some(score) = self.unwritten.take() else { return false };
        self.score = score;
        reduced.expand(best, |variable, value| self.values.put(variable, within_bounds(model, variable, value)));
        true
    }
}

/// The nearest value that a variable can have.
fn within_bounds<V: Value>(model: &Model<'_, V>, variable: usize, value: f64) -> V {
    let [lower, upper] = model.bounds_of(variable);
    let value = if model.is_integer(variable) { libm::round(value) } else { value };
    V::of(greater(greater(lower, -NO_BOUND), lesser(value, lesser(upper, NO_BOUND))))
}
