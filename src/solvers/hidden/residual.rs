//! What is left of a QUBO as penalties are taken out of it, and the constraints that they were.

use crate::solvers::constrained::Constraint;
use crate::solvers::spins::{Binary, Model, Term};
use crate::workspace::{Cells, Workspace, words};

/// What a subtraction leaves is rounding if it is at most this share of what was taken.
const DUST: f64 = 16.0 * f64::EPSILON;
/// The most members, and the most new couplings, for each variable. More would find rarer structures in more memory.
const MEMBERS_A_VARIABLE: usize = 32;
const NEW_TERMS_A_VARIABLE: usize = 2;

/// A penalty `weight × (Σ coefficient × x - target)²`, whose members are the residual's `draft`.
#[derive(Clone, Copy)]
pub(super) struct Square {
    pub weight: f64,
    pub target: f64,
}

pub(super) struct Residual<'a> {
    starts: &'a mut [u32],
    neighbours: &'a mut [u32],
    weights: &'a mut [f64],
    pub biases: &'a mut [f64],
    /// The first `new_terms` are couplings that the QUBO lacked because they had cancelled.
    pub terms: &'a mut [Term],
    new_terms: usize,
    /// The first `count` are found.
    pub constraints: &'a mut [Constraint],
    pub count: usize,
    /// Theirs up to `end`, and then the `drafted` ones of the next, in ascending order.
    pub members: &'a mut [u32],
    pub coefficients: &'a mut [f64],
    pub end: usize,
    drafted: usize,
    /// One for each variable.
    pub scratch: &'a mut [f64],
}

/// Whether two numbers differ by at most `share` of the first.
pub(super) fn is_near(a: f64, b: f64, share: f64) -> bool {
    (a - b).abs() <= share * a.abs()
}

/// The lower median of a few values, spread evenly over `values`.
pub(super) fn median(values: &[f64]) -> f64 {
    let few = || values.iter().copied().step_by(values.len() / 64 + 1);
    let is_upper = |&value: &f64| 2 * few().filter(|&other| other <= value).count() >= few().count();
    few().filter(is_upper).fold(f64::INFINITY, libm::fmin)
}

fn subtract(from: f64, amount: f64) -> f64 {
    if is_near(amount, from, DUST) { 0.0 } else { from - amount }
}

impl<'a> Residual<'a> {
    pub const fn most_members(variables: usize, pairs: usize) -> usize {
        let (by_variable, by_pair) = (variables.saturating_mul(MEMBERS_A_VARIABLE), pairs.saturating_mul(2));
        variables.saturating_add(if by_variable < by_pair { by_variable } else { by_pair })
    }

    pub const fn most_terms(variables: usize, pairs: usize) -> usize {
        pairs.saturating_add(variables.saturating_mul(NEW_TERMS_A_VARIABLE))
    }

    pub const fn words(variables: usize, pairs: usize) -> usize {
        let (entries, members) = (pairs.saturating_mul(2), Self::most_members(variables, pairs));
        let rows = words::<u32>(variables.saturating_add(1)) + words::<u32>(entries) + words::<f64>(entries);
        let constraints = words::<Constraint>(variables) + words::<u32>(members) + words::<f64>(members);
        rows + 2 * words::<f64>(variables) + words::<Term>(Self::most_terms(variables, pairs)) + constraints
    }

    pub fn new(model: &Model<'_>, workspace: &mut Workspace<'a>) -> Self {
        let (binary, variables, pairs) = (Binary::of(model), model.variables(), model.pairs());
        let residual = Self {
            starts: workspace.take(variables + 1),
            neighbours: workspace.take(2 * pairs),
            weights: workspace.take(2 * pairs),
            biases: workspace.take(variables),
            terms: workspace.take(Self::most_terms(variables, pairs)),
            new_terms: 0,
            constraints: workspace.take(variables),
            count: 0,
            members: workspace.take(Self::most_members(variables, pairs)),
            coefficients: workspace.take(Self::most_members(variables, pairs)),
            end: 0,
            drafted: 0,
            scratch: workspace.take(variables),
        };
        let mut end = 0u32;
        for i in 0..variables {
            residual.biases.put(i, binary.bias(i));
            binary.for_each_coupling(i, |j, weight| {
                residual.neighbours.put(end, j as u32);
                residual.weights.put(end, weight);
                end += 1;
            });
            residual.starts.put(i + 1, end);
        }
        residual
    }

    pub fn variables(&self) -> usize {
        self.biases.len()
    }

    fn span(&self, i: usize) -> (usize, usize) {
        (self.starts.at(i) as usize, self.starts.at(i + 1) as usize)
    }

    /// The couplings of `i` that are left, in order.
    #[inline]
    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let (first, end) = self.span(i);
        let all = self.neighbours.part(first, end).iter().zip(self.weights.part(first, end));
        all.map(|(&j, &weight)| (j as usize, weight)).filter(|&(_, weight)| weight != 0.0)
    }

    /// Whether no penalty has taken a coupling of `i`, as holds for a slack bit until its own does.
    pub fn is_whole(&self, i: usize) -> bool {
        let (first, end) = self.span(i);
        !self.weights.part(first, end).contains(&0.0)
    }

    /// Where `j` is in the row of `i`. The place `guess` is tried first.
    #[inline]
    fn place(&self, i: usize, j: u32, guess: usize) -> Option<usize> {
        let (first, end) = self.span(i);
        if (first..end).contains(&guess) && self.neighbours.at(guess) == j {
            return Some(guess);
        }
        self.neighbours.part(first, end).binary_search(&j).ok().map(|at| first + at)
    }

    pub fn coupling(&self, i: usize, j: usize) -> f64 {
        self.place(i, j as u32, self.span(i).0 + j - usize::from(j > i)).map_or(0.0, |at| self.weights.at(at))
    }

    /// Starts the next constraint with `pivot` and those of its neighbours for which `coefficient` gives one. Says
    /// whether there is room.
    pub fn draft_row(&mut self, pivot: (usize, f64), coefficient: impl Fn(&Self, usize, f64) -> Option<f64>) -> bool {
        self.drafted = 0;
        if self.count == self.constraints.len() || self.end + self.variables() > self.members.len() {
            return false;
        }
        let (first, end) = self.span(pivot.0);
        let split = first + self.neighbours.part(first, end).partition_point(|&j| (j as usize) < pivot.0);
        for at in (first..split).map(Some).chain([None]).chain((split..end).map(Some)) {
            let member = at.map_or(Some(pivot), |at| {
                let (j, weight) = (self.neighbours.at(at) as usize, self.weights.at(at));
                (weight != 0.0).then(|| coefficient(self, j, weight)).flatten().map(|value| (j, value))
            });
            if let Some((variable, value)) = member {
                self.members.put(self.end + self.drafted, variable as u32);
                self.coefficients.put(self.end + self.drafted, value);
                self.drafted += 1;
            }
        }
        true
    }

    /// The members of the next constraint so far, and their coefficients.
    pub fn draft(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        let (first, end) = (self.end, self.end + self.drafted);
        self.members
            .part(first, end)
            .iter()
            .zip(self.coefficients.part(first, end))
            .map(|(&i, &value)| (i as usize, value))
    }

    /// Replaces each coefficient of the draft by what `change` returns, and drops the members that get zero.
    pub fn revise(&mut self, change: impl Fn(&Self, usize, f64) -> f64) {
        let mut kept = self.end;
        for at in self.end..self.end + self.drafted {
            let member = self.members.at(at);
            let value = change(self, member as usize, self.coefficients.at(at));
            self.members.put(kept, member);
            self.coefficients.put(kept, value);
            kept += usize::from(value != 0.0);
        }
        self.drafted = kept - self.end;
    }

    /// Writes what `measure` gives for each member of the draft to the scratch, and returns those values.
    pub fn survey(&mut self, measure: impl Fn(&Self, usize, f64) -> Option<f64>) -> &[f64] {
        let mut count = 0;
        for at in self.end..self.end + self.drafted {
            if let Some(value) = measure(self, self.members.at(at) as usize, self.coefficients.at(at)) {
                self.scratch.put(count, value);
                count += 1;
            }
        }
        self.scratch.part(0, count)
    }

    /// How many pairs of the draft have no place for a coupling.
    fn missing_pairs(&self) -> usize {
        let missing = |(i, _): (usize, f64)| {
            let mut guess = 0;
            let is_missing = |&(j, _): &(usize, f64)| self.place(i, j as u32, guess).map(|at| guess = at + 1).is_none();
            self.draft().take_while(|&(j, _)| j < i).filter(is_missing).count()
        };
        self.draft().map(missing).sum()
    }

    /// Takes the draft out as a penalty, and says whether it could.
    pub fn take_out(&mut self, Square { weight, target }: Square) -> bool {
        let is_sound = weight > 0.0 && weight.is_finite() && target.is_finite() && self.drafted >= 2;
        if !is_sound || self.new_terms + self.missing_pairs() > NEW_TERMS_A_VARIABLE * self.variables() {
            return false;
        }

        let draft = self.end..self.end + self.drafted;
        for at in draft.clone() {
            let (i, a) = (self.members.at(at), self.coefficients.at(at));
            self.biases.update(i, |bias| subtract(bias, weight * a * (a - 2.0 * target)));
            let mut guess = 0;
            for other in draft.clone().filter(|&other| other != at) {
                let (j, product) = (self.members.at(other), 2.0 * weight * (a * self.coefficients.at(other)));
                if let Some(place) = self.place(i as usize, j, guess) {
                    self.weights.update(place, |coupling| subtract(coupling, product));
                    guess = place + 1;
                } else if j < i {
                    self.terms.put(self.new_terms, Term { weight: -product, i, j });
                    self.new_terms += 1;
                }
            }
        }
        self.constraints.put(self.count, Constraint::equal(self.drafted as u32, target).soft_squared(weight));
        self.count += 1;
        self.end += core::mem::take(&mut self.drafted);
        true
    }

    /// Writes the couplings that are left after the new ones, and returns how many terms there are.
    pub fn write_terms(&mut self) -> usize {
        let mut count = self.new_terms;
        for i in 0..self.variables() as u32 {
            for at in self.starts.at(i)..self.starts.at(i + 1) {
                let (j, weight) = (self.neighbours.at(at), self.weights.at(at));
                if j < i && weight != 0.0 {
                    self.terms.put(count, Term { weight, i, j });
                    count += 1;
                }
            }
        }
        count
    }
}
