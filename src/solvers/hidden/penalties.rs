//! A QUBO taken apart into an objective and penalties.

use super::residual::Residual;
use super::slack::{self, Slack};
use super::{groups, probe, sums};
use crate::Error;
use crate::solvers::constrained::{self, Constrained};
use crate::solvers::spins::{FREE, Model, Start};
use crate::workspace::{Cells, Workspace, words};

/// Penalties are of use if they have at least one member for this many variables.
const VARIABLES_A_MEMBER: usize = 5;

/// The one-hot groups, fixed counts, permutations and squared linear constraints of a quadratic model.
#[derive(Clone, Copy)]
pub struct Penalties<'a> {
    /// Its slack bits are held at zero.
    pub(super) model: constrained::Model<'a>,
    slack: &'a [Slack],
}

impl<'a> Penalties<'a> {
    /// The storage for a model of this many variables and [pairs](Model::pairs).
    pub const fn words(variables: usize, pairs: usize) -> usize {
        let by_variable = 2 * words::<f64>(variables) + words::<Slack>(variables) + words::<[i32; 2]>(variables);
        Residual::words(variables, pairs) + by_variable + words::<i32>(variables)
    }

    /// Whether a glance at a few variables leaves any hope. If not, [`find`](Self::find) needs no storage.
    pub fn are_likely(model: &Model<'_>) -> bool {
        probe::may_have_penalties(model)
    }

    /// Looks for penalties, in a few passes over the model. `None` means that there are too few to help.
    ///
    /// # Errors
    /// The start does not suit the model, or the storage is short.
    pub fn find(model: &Model<'_>, start: &Start<'_>, storage: &'a mut [u64]) -> Result<Option<Self>, Error> {
        let variables = model.variables();
        start.check(variables)?;
        if !Self::are_likely(model) {
            return Ok(None);
        }
        let workspace = &mut Workspace::new(storage, Self::words(variables, model.pairs()))?;

        let mut residual = Residual::new(model, workspace);
        sums::take_with_slack(&mut residual);
        sums::take_equations(&mut residual);
        groups::take_groups(&mut residual, [workspace.take(variables), workspace.take(variables)]);
        if residual.end * VARIABLES_A_MEMBER < variables {
            return Ok(None);
        }

        let terms = residual.write_terms();
        let slack: &mut [Slack] = workspace.take(variables);
        let bits = slack::extract(&mut residual, terms, start, slack);
        let slack = slack.part(0, bits);

        let bounds: &mut [[i32; 2]] = workspace.take(variables);
        let values: &mut [i32] = workspace.take(variables);
        for (variable, (bounds, value)) in bounds.iter_mut().zip(values.iter_mut()).enumerate() {
            let clamp = start.clamps.map_or(FREE, |clamps| clamps.at(variable));
            *bounds = if clamp == FREE { [0, 1] } else { [clamp.into(); 2] };
            *value = start.warm_start.map_or(0, |values| values.at(variable).into());
        }
        for bit in slack {
            bounds.put(bit.variable, [0; 2]);
            values.put(bit.variable, 0);
        }

        let Residual { biases, terms: all_terms, constraints, count, members, coefficients, end, .. } = residual;
        let mut found = constrained::Model::new(variables);
        found.bounds = bounds;
        found.linear = biases;
        found.terms = all_terms.part(0, terms);
        found.constraints = constraints.part(0, count);
        found.members = members.part(0, end);
        found.coefficients = coefficients.part(0, end);
        found.warm_start = start.warm_start.map(|_| &*values);
        Ok(found.check().is_ok().then_some(Self { model: found, slack }))
    }

    /// How many constraints were found.
    pub fn constraints(&self) -> usize {
        self.model.constraints.len()
    }

    /// The most workspace that the search of what is found can need.
    pub(super) const fn search_words(variables: usize, pairs: usize) -> usize {
        let (terms, members) = (Residual::most_terms(variables, pairs), Residual::most_members(variables, pairs));
        Constrained::words(variables, terms, variables, members)
    }

    /// Turns an assignment of the constrained model into one of the QUBO.
    pub(super) fn complete(&self, found: &[i32], values: &mut [u8]) {
        values.iter_mut().zip(found).for_each(|(value, &found)| *value = found as u8);
        slack::fill(&self.model, self.slack, values);
    }
}
