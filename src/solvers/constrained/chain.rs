//! A compound move: one step, and then a chain of steps that each make an overdrawn row just hold.
//!
//! So dropping an item makes room for one in a knapsack, a site that closes sends its clients elsewhere, and in a
//! permutation a shift becomes a swap:
//!
//! ```text
//! 1 . .      1 1 .      . 1 .      . 1 .      . 1 .
//! . 1 .      . 1 .      . 1 .      . . .      1 . .
//! start      step       repair     repair     repair
//! ```

use super::current::{Current, way};
use super::form::{Entries, Form};
use super::number::{Amount, Cost, Number, greater, lesser};
use super::proposal::{Proposal, Purse};
use super::reduced::{Entry, Variable};
use crate::random::{DefaultRng, below, happens};
use crate::workspace::{Cells, Index};
use rand_core::Rng;

/// A repair looks at this many steps, or up to eight times as many. More make better moves, and fewer of them.
const FEWEST_CANDIDATES: u32 = 8;
/// Of 256 chains, so many take any step that repairs. Without them, a small model would have few different moves.
const BLIND: u32 = 24;
/// Of 256 repairs, so many look at the start of the row, where its cheapest variables are. The others look anywhere.
const THRIFTY: u32 = 144;
/// A chain ends after this many steps, which bounds a unit of work.
const MOST_STEPS: usize = 256;
/// Of 256 chains that start at a variable, so many take it from a random row, which favours those that are in many.
const BY_ENTRY: u32 = 32;
/// Of 256 others, so many look for one that could be cheaper, in this many draws.
const CHEAPENING: u32 = 192;
const DRAWS: u32 = 64;
/// Slack is taken up only in rows of this many entries, such as `x <= y`. Longer ones take time, and seldom gain.
const SHORT_ROW: u32 = 3;

#[inline(always)]
pub(super) fn pick<T: Copy>(choices: &[T], rng: &mut DefaultRng) -> Option<T> {
    choices.get(below(rng, choices.len() as u32) as usize).copied()
}

/// All of `items`, from the one at `start` round to the one before it.
#[inline(always)]
pub(super) fn round_from<T>(items: &[T], start: u32) -> impl Iterator<Item = &T> {
    let (before, after) = items.split_at_checked(start as usize).unwrap_or_default();
    after.iter().chain(before)
}

/// Where a variable goes if it moves by `size` or more, as far as its bounds let it.
#[inline(always)]
fn advanced<N: Amount>(variable: &Variable<N>, value: N, rises: bool, size: N) -> N {
    let size = if N::IS_REAL && variable.is_integer() { N::of_real(ceil(size.into())) } else { size };
    // A size may be near the end of the integers' range.
    let size = if N::IS_REAL { size } else { lesser(size, variable.upper - variable.lower) };
    if rises { lesser(value + size, variable.upper) } else { greater(value - size, variable.lower) }
}

/// Of a number that is not negative. It is quicker than the library's, and as good below 2⁶³.
#[inline(always)]
fn ceil(size: f64) -> f64 {
    let whole = size as i64 as f64;
    if whole < size { whole + 1.0 } else { whole }
}

/// How a chain goes on. Its greed and its patience are drawn at random, since no one setting suits all models.
#[derive(Default)]
pub(super) struct Course<C> {
    /// How many steps a repair chooses from.
    candidates: u32,
    /// How many more repairs may fail to make the move cheaper than the `least` that it has cost.
    patience: u32,
    least: C,
}

pub(super) struct Chain<'c, 'a, F: Form> {
    pub state: &'c mut Current<'a, F>,
    pub proposal: &'c mut Proposal<'a, F::Amount>,
    pub course: &'c mut Course<<F::Amount as Amount>::Cost>,
    pub rng: &'c mut DefaultRng,
}

impl<N: Amount, F: Form<Amount = N>> Chain<'_, '_, F> {
    /// Starts at the violated row `focus`, or else at one of the `free` variables. Says whether it found a step.
    #[inline(always)]
    pub fn start(&mut self, focus: Option<usize>, free: &[N::Index]) -> bool {
        let bits = self.rng.next_u32();
        *self.course = Course {
            candidates: if bits & 0xff < BLIND { 1 } else { FEWEST_CANDIDATES << (bits >> 8 & 3) },
            patience: 1 + 2 * (bits >> 16 | 1 << 15).trailing_zeros(),
            least: Cost::ENDLESS,
        };
        match focus {
            Some(row) => self.repair(row),
            None => self.begin(free),
        }
    }

    /// Adds one more repair, unless the `purse` can pay or nothing is left to try. Then it says whether it can pay.
    #[inline(always)]
    pub fn extend(&mut self, purse: Purse<N::Cost>) -> Option<bool> {
        if self.proposal.is_paid_from(purse, self.state) {
            return Some(true);
        }
        if self.proposal.cost() < self.course.least {
            self.course.least = self.proposal.cost();
        } else if self.course.patience == 0 {
            return Some(false);
        } else {
            self.course.patience -= 1;
        }
        let Some(row) = self.overdrawn(0) else {
            let is_filled = self.proposal.steps().len() == 1 && self.fill();
            return Some(is_filled && self.proposal.is_paid_from(purse, self.state));
        };
        (self.proposal.steps().len() >= MOST_STEPS || !self.repair(row)).then_some(false)
    }

    /// Adds a random step of this variable. Says whether it moved.
    #[inline(always)]
    fn step(&mut self, index: usize) -> bool {
        let (variable, value) = (self.state.model.variable(index), self.state.value(index));
        let next = if variable.is_binary() { variable.bound(value == variable.lower) } else { self.wide_step(index) };
        let moves = next != value && self.state.ways.at(index) != 0;
        if moves {
            self.proposal.push(self.state, index, next);
        }
        moves
    }

    /// A value for a variable with a range: the least of its own parabola, one where a row is tight, a bound, or one at a
    /// distance of any order of magnitude.
    #[inline(never)]
    fn wide_step(&mut self, index: usize) -> N {
        let (variable, value) = (self.state.model.variable(index), self.state.value(index));
        let [slope, curvature] = self.state.shape(index);
        let bits = self.rng.next_u32();
        let rises = value == variable.lower || value < variable.upper && bits & 1 == 1;
        let bound = variable.bound(rises);
        // Only a step that gains may be larger than the value itself, or idle variables would drift off.
        let gains = if rises { slope < Number::ZERO } else { slope > Number::ZERO };
        let reach = lesser((bound - value).abs(), N::from(if gains { 4 } else { 1 }) * (value.abs() + 1.into()));
        let size = match bits >> 1 & 7 {
            0 | 1 if N::IS_REAL && curvature > Number::ZERO => {
                let least = Into::<f64>::into(value) - slope.real() / (2.0 * curvature.real());
                return variable.clamp(N::of_real(if variable.is_integer() { libm::round(least) } else { least }));
            }
            0..=2 if gains => self.state.slack(index, rises),
            0..=2 => lesser(self.state.slack(index, rises), reach),
            3 if !variable.is_open(bound) => return bound,
            4 if variable.is_integer() => 1.into(),
            _ => {
                let octaves = if variable.is_integer() { reach.octave() } else { 10 };
                reach.part(bits >> 8, below(self.rng, octaves))
            }
        };
        advanced(&variable, value, rises, size)
    }

    /// Adds a step that lessens the violation of this row. Says whether there was any.
    #[inline(always)]
    fn repair(&mut self, index: usize) -> bool {
        let row = self.state.model.row(index);
        let sum = self.state.accounts.at(index).pending;
        self.shift_sum(index, sum < row.lower, row.excess(sum))
    }

    /// Adds the cheapest of a few steps that each move a row's sum by `amount`, or as far as they can.
    #[inline(never)]
    fn shift_sum(&mut self, index: usize, raises: bool, amount: N) -> bool {
        if self.proposal.is_full() {
            return false;
        }
        let (state, row) = (&*self.state, self.state.model.row(index));
        // The candidates are gathered without a branch, since few entries may be able to move.
        let mut candidates = [N::Index::default(); 8 * FEWEST_CANDIDATES as usize];
        let mut count = 0;
        let entries = state.model.line(&row);
        let mut at = if happens(self.rng, THRIFTY) { 0 } else { below(self.rng, entries.count() as u32) as usize };
        let mut left = entries.count();
        while left > 0 && count < self.course.candidates as usize {
            let Entry { coefficient, index } = entries.entry(at);
            candidates[count % candidates.len()] = at.try_into().unwrap_or_default();
            count += usize::from(state.ways.at(index) & way(raises == (coefficient > N::ZERO)) != 0);
            at = if at + 1 == entries.count() { 0 } else { at + 1 };
            left -= 1;
        }

        let mut work = (entries.count() - left) / 2;
        let mut cheapest = Cost::ENDLESS;
        let mut chosen = None;
        for at in candidates.part(0, count) {
            let Entry { coefficient, index } = entries.entry(at.index());
            let (index, rises) = (index as usize, raises == (coefficient > N::ZERO));
            let (variable, value) = (state.model.variable(index), state.value(index));
            let next = if variable.is_binary() {
                variable.bound(rises)
            } else {
                let forgiven = if variable.is_integer() { row.tolerance } else { N::ZERO };
                advanced(&variable, value, rises, (amount - forgiven).over(coefficient.abs(), true))
            };
            let mut cost = state.delta(index, next - value);
            work += 4;
            if count > 1 {
                cost += Self::surcharge(state, index, next - value);
                work += state.model.column_of(index).count();
            }
            if cost < cheapest && next != value {
                cheapest = cost;
                chosen = Some((index, next));
            }
        }
        self.state.work += work as u64;
        chosen.map(|(variable, value)| self.proposal.push(self.state, variable, value)).is_some()
    }

    /// What a `step` of a variable would add to the charges.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn surcharge(state: &Current<'_, F>, variable: usize, step: N) -> N::Cost {
        let mut charges = N::Cost::ZERO;
        for Entry { coefficient, index } in state.model.column_of(variable).each() {
            let Some(account) = state.accounts.get(index as usize) else { continue };
            charges += state.surcharge(index as usize, account, account.pending + coefficient * step);
        }
        charges
    }

    /// Of the rows whose violation the steps from `first` on add to, the one where that costs the most.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn overdrawn(&mut self, first: usize) -> Option<usize> {
        let mut most = N::Cost::ZERO;
        let mut found = None;
        for step in self.proposal.steps().get(first..)? {
            let column = self.state.model.column_of(step.variable as usize);
            for Entry { index, .. } in column.each() {
                let Some(account) = self.state.accounts.get(index as usize) else { continue };
                if !N::IS_REAL && !account.is_violated_by(account.pending) {
                    continue;
                }
                let added = account.charge(account.pending) - account.charge(account.sum);
                if added > most {
                    most = added;
                    found = Some(index as usize);
                }
            }
            self.state.work += column.count() as u64;
        }
        found
    }

    /// Takes up the slack that the only step so far has made in tight rows, wherever that gains. So a site that opens
    /// takes its clients. Says whether it added steps.
    #[inline(never)]
    fn fill(&mut self) -> bool {
        let step = self.proposal.steps().at(0usize);
        let (column, has_risen) = (self.state.model.column_of(step.variable as usize), { step.to } > { step.from });
        let start = below(self.rng, column.count() as u32) as usize;
        for at in (start..column.count()).chain(0..start) {
            let Entry { coefficient, index } = column.entry(at);
            let (index, raises) = (index as usize, (coefficient > N::ZERO) != has_risen);
            let row = self.state.model.row(index);
            if row.end - row.first > SHORT_ROW {
                continue;
            }
            let account = self.state.accounts.at(index);
            let slack = |sum: N| if raises { row.upper - sum } else { sum - row.lower };
            let is_eased = slack(account.sum).abs() <= row.tolerance && slack(account.pending) > row.tolerance;
            let mark = self.proposal.mark();
            if !is_eased || !self.shift_sum(index, raises, slack(account.pending)) {
                continue;
            }
            self.overdrawn(mark.length).map(|row| self.repair(row));
            if self.proposal.cost() >= mark.delta + mark.charge || self.proposal.violated > mark.violated {
                self.proposal.return_to(self.state, mark);
            }
        }
        self.proposal.steps().len() > 1
    }

    /// Starts a move at a random variable, and mostly at one that could be cheaper.
    #[inline(always)]
    fn begin(&mut self, free: &[N::Index]) -> bool {
        let (model, rng) = (&self.state.model, &mut *self.rng);
        if happens(rng, BY_ENTRY) && model.all_columns().count() > 0 {
            let row = model.all_columns().entry(below(rng, model.all_columns().count() as u32) as usize).index;
            let entries = model.line(&model.row(row as usize));
            let variable = entries.entry(below(rng, entries.count() as u32) as usize).index;
            return self.step(variable as usize);
        }
        let mut index = pick(free, rng).unwrap_or_default().index();
        for _ in 0..if happens(rng, CHEAPENING) { DRAWS } else { 0 } {
            // Beside products, the linear cost says little.
            let variable = model.variable(index);
            if variable.is_quadratic() || self.state.ways.at(index) & way(variable.cost < Number::ZERO) != 0 {
                break;
            }
            index = pick(free, rng).unwrap_or_default().index();
            self.state.work += 1;
        }
        self.step(index)
    }
}
